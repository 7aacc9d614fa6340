//! Cuts one line of a declaration into tokens.

use std::ops::Range;

use super::mistake::{Mistake, Parsed};
use crate::diagnostic::one_line;
use crate::notation::number::Number;

const MOST_TOKENS: usize = 1000;

#[derive(Debug, Clone, PartialEq)]
pub enum Token<'a> {
    Name(&'a str),
    Number(Number),
    Quoted(&'a str),
    Symbol(&'static str),
    End,
}

pub type Tokens<'a> = Vec<(Token<'a>, Range<usize>)>;

/// Longer spellings first.
const SYMBOLS: [&str; 21] = [
    "+=", "-=", "<=", ">=", "==", "!=", "..", "<", ">", "+", "-", "*", "/", "%", "^", "(", ")", "[", "]",
    ",", ":",
];

/// The spellings of printed statements, and the symbols that they stand for.
const PRINTED: [(&str, &str); 9] = [
    ("≤", "<="),
    ("⩽", "<="),
    ("≥", ">="),
    ("⩾", ">="),
    ("≠", "!="),
    ("−", "-"),
    ("·", "*"),
    ("⋅", "*"),
    ("×", "*"),
];

const FOREIGN: [(&str, &str); 7] = [
    ("&&", "write `and`"),
    ("||", "write `or`"),
    ("**", "write `^` for a power"),
    ("=", "write `==` to compare"),
    ("!", "write `not`"),
    ("|", "write `abs(x)` or `len(s)`"),
    ("{", "constants need no braces here; a list is `[1, 2, 3]`"),
];

pub fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

pub fn continues_name(letter: char) -> bool {
    starts_name(letter) || letter.is_ascii_digit()
}

/// The tokens of `text[range]`, and then `End`.
pub fn tokens(text: &str, range: Range<usize>) -> Parsed<Tokens<'_>> {
    let mut tokens = Vec::new();
    let mut rest = text[range.clone()].trim_start();
    while let Some(first) = rest.chars().next().filter(|&first| first != '#') {
        let start = range.end - rest.len();
        let (token, length) = token(rest, first)
            .map_err(|(length, message, help)| Mistake::new(&(start..start + length), message, help))?;
        tokens.push((token, start..start + length));
        if tokens.len() > MOST_TOKENS {
            let message = format!("this has more than {MOST_TOKENS} words and symbols");
            return Err(Mistake::new(&range, message, "split it up"));
        }
        rest = rest[length..].trim_start();
    }
    let end = tokens.last().map_or(range.start, |(_, span)| span.end);
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

fn token(rest: &str, first: char) -> Result<(Token<'_>, usize), (usize, String, &'static str)> {
    if starts_name(first) {
        let length = rest.find(|letter| !continues_name(letter)).unwrap_or(rest.len());
        return Ok((Token::Name(&rest[..length]), length));
    }
    if first.is_ascii_digit() {
        let length = number_length(rest.as_bytes());
        let help = "write it like 300_000, 1e6 or 0.5, with at most 38 digits; a product needs its `*`";
        let number = Number::parse(&rest[..length])
            .ok_or_else(|| (length, "this is not a number that we can hold".to_owned(), help))?;
        return Ok((Token::Number(number), length));
    }
    if first == '"' || first == '\'' {
        let unclosed = (1, "this quote is never closed".to_owned(), "close it on the same line");
        let length = rest[1..].find(first).ok_or(unclosed)?;
        return Ok((Token::Quoted(&rest[1..=length]), length + 2));
    }
    let mut spellings = SYMBOLS.into_iter().map(|symbol| (symbol, symbol)).chain(PRINTED);
    match spellings.find(|(spelling, _)| rest.starts_with(spelling) && !rest.starts_with("**")) {
        Some((spelling, symbol)) => Ok((Token::Symbol(symbol), spelling.len())),
        None => {
            let unknown = (&rest[..first.len_utf8()], "the notation has no such symbol");
            let (spelling, help) =
                FOREIGN.into_iter().find(|(spelling, _)| rest.starts_with(spelling)).unwrap_or(unknown);
            Err((spelling.len(), format!("unexpected `{}`", one_line(spelling.as_bytes(), 4)), help))
        }
    }
}

fn number_length(bytes: &[u8]) -> usize {
    let digit_follows = |index: usize| bytes.get(index + 1).is_some_and(u8::is_ascii_digit);
    let belongs = |&index: &usize| match bytes[index] {
        b'.' => digit_follows(index),
        b'-' | b'+' => bytes[index - 1].eq_ignore_ascii_case(&b'e') && digit_follows(index),
        byte => byte.is_ascii_alphanumeric() || byte == b'_',
    };
    (0..bytes.len()).take_while(belongs).count()
}
