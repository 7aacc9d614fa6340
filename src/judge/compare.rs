//! The built-in comparisons. They stream, and take any bytes.

use std::io::{self, BufRead, BufReader, Read, Seek};

use num_traits::Signed;

use crate::diagnostic::one_line;
use crate::package::{Comparison, Tolerance};
use crate::score::Points;

const BUFFER: usize = 64 << 10;
/// Longer words are compared piece by piece, and never as numbers.
const PIECE: usize = 4096;
const SHOWN: usize = 32;
/// More than a double's rounding, as a share of its value.
const ROUNDING: f64 = 1e-15;

/// The first difference, in words.
pub fn compare(
    how: Comparison,
    expected: impl Read,
    output: &mut (impl Read + Seek),
) -> io::Result<Option<String>> {
    let Some(([_, offset], [expected, got])) = first_difference(how, expected, output)? else {
        return Ok(None);
    };
    output.rewind()?;
    let line = count_lines(output.take(offset))?.0 + 1;
    Ok(Some(format!("line {line}: expected {expected}, got {got}")))
}

/// How many line ends there are, and how many bytes follow the last.
pub fn count_lines(stream: impl Read) -> io::Result<(u64, u64)> {
    let (mut reader, mut ends, mut rest) = (BufReader::with_capacity(BUFFER, stream), 0, 0);
    while let chunk @ [_, ..] = reader.fill_buf()? {
        let length = chunk.len();
        ends += memchr::memchr_iter(b'\n', chunk).count() as u64;
        rest = memchr::memrchr(b'\n', chunk).map_or(rest + length as u64, |last| (length - last - 1) as u64);
        reader.consume(length);
    }
    Ok((ends, rest))
}

/// Where in the answer and in the output, and what each has there.
type Difference = Option<([u64; 2], [String; 2])>;

pub fn first_difference(
    how: Comparison,
    expected: impl Read,
    output: &mut (impl Read + Seek),
) -> io::Result<Difference> {
    output.rewind()?;
    let mut sides = [Side::new(Box::new(expected) as Box<dyn Read>, how), Side::new(Box::new(output), how)];
    if how == Comparison::Exact {
        first_unequal_byte(&mut sides)
    } else {
        first_unequal_token(&mut sides, how)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum OutputToken {
    Word,
    LineEnd,
    FileEnd,
}

struct Side<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    offset: u64,
    counts_lines: bool,
    piece: Vec<u8>,
}

/// The Polish olympiad counts NUL as a blank, and a form feed as a letter; the other rules do the opposite.
fn separates(byte: u8, counts_lines: bool) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | 0x0b) || byte == if counts_lines { 0 } else { 0x0c }
}

impl<'a> Side<'a> {
    fn new(input: Box<dyn Read + 'a>, how: Comparison) -> Side<'a> {
        Side {
            input: BufReader::with_capacity(BUFFER, input),
            offset: 0,
            counts_lines: how == Comparison::Oi,
            piece: Vec::new(),
        }
    }

    fn skip(&mut self, length: usize) {
        self.input.consume(length);
        self.offset += length as u64;
    }

    /// Takes a line end, but stops before a word.
    fn next(&mut self) -> io::Result<OutputToken> {
        loop {
            let (counts_lines, ahead) = (self.counts_lines, self.input.fill_buf()?);
            let blanks = ahead
                .iter()
                .take_while(|&&byte| separates(byte, counts_lines) && !(counts_lines && byte == b'\n'))
                .count();
            let (is_end, next) = (ahead.is_empty(), ahead.get(blanks).copied());
            self.skip(blanks + usize::from(next == Some(b'\n')));
            match next {
                Some(b'\n') => return Ok(OutputToken::LineEnd),
                Some(_) => return Ok(OutputToken::Word),
                None if is_end => return Ok(OutputToken::FileEnd),
                None => {}
            }
        }
    }

    fn next_past_line_ends(&mut self, mut token: OutputToken) -> io::Result<OutputToken> {
        while token == OutputToken::LineEnd {
            token = self.next()?;
        }
        Ok(token)
    }

    /// A piece shorter than `PIECE` is the word's last.
    fn read_piece(&mut self) -> io::Result<()> {
        self.piece.clear();
        loop {
            let (counts_lines, ahead) = (self.counts_lines, self.input.fill_buf()?);
            let length = ahead
                .iter()
                .take(PIECE - self.piece.len())
                .take_while(|&&byte| !separates(byte, counts_lines))
                .count();
            self.piece.extend_from_slice(&ahead[..length]);
            let is_done = length < ahead.len() || ahead.is_empty();
            self.skip(length);
            if is_done {
                return Ok(());
            }
        }
    }

    fn describe(&mut self, token: OutputToken) -> io::Result<String> {
        Ok(match token {
            OutputToken::Word => self.read_piece().map(|()| quoted(&self.piece, 0, false))?,
            OutputToken::LineEnd => "the end of the line".to_owned(),
            OutputToken::FileEnd => "the end of the output".to_owned(),
        })
    }
}

fn quoted(bytes: &[u8], from: usize, is_continued: bool) -> String {
    format!("\"{}{}\"", if from > 0 || is_continued { "..." } else { "" }, one_line(&bytes[from..], SHOWN))
}

fn common_length(first: &[u8], second: &[u8]) -> usize {
    let mut length = 0;
    for step in [1024, 16, 1] {
        let near = |length: usize| {
            let part = first.get(length..length + step);
            part.is_some() && part == second.get(length..length + step)
        };
        if step < 1024 || first.get(..16) == second.get(..16) {
            while near(length) {
                length += step;
            }
        }
    }
    length
}

fn first_unequal_byte([expected, output]: &mut [Side; 2]) -> io::Result<Difference> {
    loop {
        let ahead = [expected.input.fill_buf()?, output.input.fill_buf()?];
        let show = |bytes: &[u8]| {
            if bytes.is_empty() { "the end of the output".to_owned() } else { quoted(bytes, 0, false) }
        };
        match common_length(ahead[0], ahead[1]) {
            0 if ahead[0].is_empty() && ahead[1].is_empty() => return Ok(None),
            0 => {
                let shown = ahead.map(show);
                return Ok(Some(([expected.offset, output.offset], shown)));
            }
            length => [&mut *expected, &mut *output].into_iter().for_each(|side| side.skip(length)),
        }
    }
}

fn first_unequal_token([expected, output]: &mut [Side; 2], how: Comparison) -> io::Result<Difference> {
    loop {
        // Equal bytes are equal tokens, up to the last separator among them.
        let (counts_lines, ahead) = (output.counts_lines, expected.input.fill_buf()?);
        let same = &ahead[..common_length(ahead, output.input.fill_buf()?)];
        let length = same.iter().rposition(|&byte| separates(byte, counts_lines)).map_or(0, |last| last + 1);
        expected.skip(length);
        output.skip(length);

        let (mut wanted, mut got) = (expected.next()?, output.next()?);
        if wanted == OutputToken::FileEnd || got == OutputToken::FileEnd {
            (wanted, got) = (expected.next_past_line_ends(wanted)?, output.next_past_line_ends(got)?);
        }
        let offset = [(&*expected, wanted), (&*output, got)]
            .map(|(side, token)| side.offset - u64::from(token == OutputToken::LineEnd));
        match (wanted, got) {
            (OutputToken::FileEnd, OutputToken::FileEnd) => return Ok(None),
            (OutputToken::LineEnd, OutputToken::LineEnd) => {}
            (OutputToken::Word, OutputToken::Word) => {
                if let Some(shown) = unequal_words(expected, output, how)? {
                    return Ok(Some((offset, shown)));
                }
            }
            _ => return Ok(Some((offset, [expected.describe(wanted)?, output.describe(got)?]))),
        }
    }
}

fn unequal_words(expected: &mut Side, output: &mut Side, how: Comparison) -> io::Result<Option<[String; 2]>> {
    let (ignores_case, tolerance) = match how {
        Comparison::Tokens { ignores_case, tolerance } => (ignores_case, tolerance),
        _ => (false, None),
    };
    for is_continued in std::iter::once(false).chain(std::iter::repeat(true)) {
        expected.read_piece()?;
        output.read_piece()?;
        let (wanted, got) = (&expected.piece, &output.piece);
        let is_whole = !is_continued && wanted.len().max(got.len()) < PIECE;
        let is_near = || tolerance.is_some_and(|tolerance| is_within(tolerance, wanted, got) == Some(true));
        if !(wanted == got || (ignores_case && wanted.eq_ignore_ascii_case(got)) || (is_whole && is_near())) {
            let common = common_length(wanted, got);
            let from = if common < SHOWN - 4 { 0 } else { common - SHOWN / 2 };
            return Ok(Some([wanted, got].map(|word| quoted(word, from, is_continued))));
        }
        if wanted.len() < PIECE {
            break;
        }
    }
    Ok(None)
}

/// `nan`, `inf` and hexadecimal forms are plain words.
fn number(word: &[u8]) -> Option<f64> {
    str::from_utf8(word).ok()?.parse().ok().filter(|value: &f64| value.is_finite())
}

/// None unless both are numbers. Doubles decide where their rounding cannot matter, and else exact fractions.
fn is_within(tolerance: Tolerance, wanted: &[u8], got: &[u8]) -> Option<bool> {
    let (near_wanted, near_got) = (number(wanted)?, number(got)?);
    let allowed = tolerance.absolute.max(tolerance.relative * near_wanted.abs());
    let error = (near_got - near_wanted).abs();
    if (error - allowed).abs() > ROUNDING * (near_wanted.abs() + near_got.abs() + allowed) {
        return Some(error < allowed);
    }
    let exact = |word: &[u8]| Some(Points::parse(str::from_utf8(word).ok()?)?.0);
    let as_written = |number: f64| exact(format!("{number:e}").as_bytes());
    let (wanted, got) = (exact(wanted)?, exact(got)?);
    let allowed = as_written(tolerance.absolute)?.max(as_written(tolerance.relative)? * wanted.abs());
    Some((got - wanted).abs() <= allowed)
}

/// What programs print for 0 / 0, and for 1 / 0.
pub const NOT_A_NUMBER: &[&str] = &["nan", "NaN", "nan(ind)"];
pub const INFINITE: &[&str] = &["inf", "Infinity"];

/// The first word of an answer that is one of `words`, with or without a minus.
pub fn find_word(answer: impl Read, words: &[&str]) -> io::Result<Option<String>> {
    let mut side = Side::new(Box::new(answer), Comparison::Exact);
    while side.next()? == OutputToken::Word {
        side.read_piece()?;
        let word = side.piece.strip_prefix(b"-").unwrap_or(&side.piece);
        if words.iter().any(|sought| sought.as_bytes() == word) {
            return Ok(Some(one_line(&side.piece, SHOWN)));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use proptest::prelude::*;

    use super::*;

    fn difference(how: Comparison, expected: &[u8], output: &[u8]) -> Option<String> {
        compare(how, expected, &mut Cursor::new(output)).unwrap()
    }

    #[test]
    fn the_olympiads_rules() {
        let oi =
            |expected: &str, output: &str| difference(Comparison::Oi, expected.as_bytes(), output.as_bytes());
        for (expected, output) in
            [("1 2\r\n3\r\n", "1 2\n3"), ("1 2\n", " 1\t\x0b\0 2 \r\n\n \n"), ("", " \n\n")]
        {
            assert_eq!((oi(expected, output), oi(output, expected)), (None, None));
        }
        for (expected, output, message) in [
            ("1\n2\n", "1\n\n2\n", "line 2: expected \"2\", got the end of the line"),
            ("1 2\n", "1\r2\n3", "line 2: expected the end of the output, got \"3\""),
            ("1\n2\n", "1 2\n", "line 1: expected the end of the line, got \"2\""),
            ("1\n0\n", "1\n", "line 2: expected \"0\", got the end of the output"),
            ("1\n", "1\x0c\n", "line 1: expected \"1\", got \"1\\x0c\""),
            ("NIE\n", "\u{feff}NIE\n", "line 1: expected \"NIE\", got \"\\u{feff}NIE\""),
            ("1\n", "1.0\n", "line 1: expected \"1\", got \"1.0\""),
        ] {
            assert_eq!(oi(expected, output).as_deref(), Some(message));
        }
    }

    #[test]
    fn words_have_no_length_limit() {
        for length in [PIECE - 1, PIECE, BUFFER, 3 * BUFFER + 5] {
            let word = vec![b'a'; length];
            assert_eq!(difference(Comparison::Oi, &word, &[b" ", &word[..]].concat()), None);
            assert!(difference(Comparison::Oi, &word, &[&word[..], b"b"].concat()).unwrap().ends_with("b\""));
        }
    }

    #[test]
    fn tokens_case_and_tolerances() {
        let tokens = |ignores_case, tolerance| Comparison::Tokens { ignores_case, tolerance };
        let near = |absolute, relative| tokens(false, Some(Tolerance { absolute, relative }));
        for (how, expected, output, is_equal) in [
            (tokens(false, None), "1 2\n", "\n1\n2", true),
            (tokens(false, None), "YES", "yes", false),
            (tokens(true, None), "YES", "yes", true),
            (Comparison::Exact, "1\n", "1\n", true),
            (Comparison::Exact, "1\n", "1", false),
            (near(1e-3, 0.0), "0.3 a", "0.301 a", true),
            (near(1e-3, 0.0), "0.3", "0.3011", false),
            (near(1e-3, 0.0), "1000", "1.0001e3", false),
            (near(0.0, 1e-3), "1000", "1.0001e3", true),
            (near(0.0, 1e-3), "0", "1e-9", false),
            (near(1e9, 1e9), "1", "nan", false),
            (near(1e9, 1e9), "1", "inf", false),
        ] {
            assert_eq!(
                difference(how, expected.as_bytes(), output.as_bytes()).is_none(),
                is_equal,
                "{expected:?} and {output:?}"
            );
        }
    }

    /// Hands out one byte at a time, so that every token crosses a buffer's end.
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    proptest! {
        #![proptest_config(crate::notation::tests::seeded(5000))]
        #[test]
        fn streaming_agrees_with_the_definition(start in "[a \n]{0,30}", first in "[a\n \r\0]{0,5}", second in "[a\n \r\0]{0,5}") {
            let lines = |text: &str| {
                let words = |line: &str| line.split([' ', '\r', '\0']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
                text.split('\n').map(words).collect::<Vec<_>>().join("\n").trim_end().to_owned()
            };
            let (first, second) = (start.clone() + &first, start + &second);
            let whole = difference(Comparison::Oi, first.as_bytes(), second.as_bytes());
            prop_assert_eq!(whole.is_none(), lines(&first) == lines(&second));
            prop_assert_eq!(compare(Comparison::Oi, Trickle(first.as_bytes()), &mut Cursor::new(&second)).unwrap(), whole);
        }
    }
}
