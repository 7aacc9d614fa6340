//! Finds formulas, placeholders and tags, and hides them from the Markdown parser, which would read them as its own.

use std::collections::BTreeMap;
use std::ops::Range;

use pulldown_cmark::{Event, Parser, Tag};
use regex::regex;
use unicode_script::{Script, UnicodeScript};

use super::tags::{self, Html};
use crate::statement::picture::PictureSize;
use crate::statement::placeholders;

/// Stands for each byte that is hidden. Markdown takes it for a letter.
pub const MASK: u8 = 1;
/// Stands for a bar within code, which would end a table's cell.
pub const MASKED_BAR: u8 = 2;
/// The longest first. Polygon writes three dollars in a line of text, and six around a displayed formula.
const DELIMITERS: [(&str, &str, bool); 6] = [
    ("$$$$$$", "$$$$$$", true),
    ("$$$", "$$$", false),
    ("$$", "$$", true),
    ("$", "$", false),
    ("\\(", "\\)", false),
    ("\\[", "\\]", true),
];
/// The end of a formula is not sought further, so that a text full of dollars is still read quickly.
const LONGEST_FORMULA: usize = 8000;
const PLAIN_DOLLAR: &str = "a plain dollar sign is written `\\$`";

pub enum Token {
    Formula {
        latex: String,
        is_display: bool,
    },
    Placeholder,
    Html(Html),
    /// `{width=3cm}`, after a picture.
    Size(PictureSize),
    /// It has been refused, and is shown as it was typed.
    Broken,
}

pub struct Mistake {
    pub range: Range<usize>,
    pub message: String,
    pub help: String,
}

pub struct Scanned {
    /// Of the same length as the source.
    pub masked: String,
    /// Each by its start, with its end.
    pub tokens: BTreeMap<usize, (usize, Token)>,
    /// Where a sign stands that follows a backslash.
    pub escaped: Vec<usize>,
    pub mistakes: Vec<Mistake>,
}

struct Scanner<'a> {
    source: &'a str,
    /// The end of each piece of code, by its start.
    code: BTreeMap<usize, usize>,
    masked: Vec<u8>,
    tokens: BTreeMap<usize, (usize, Token)>,
    escaped: Vec<usize>,
    mistakes: Vec<Mistake>,
}

/// Chinese, Japanese, Korean and Thai put no space between a word and a mark of emphasis.
pub fn is_unspaced(letter: char) -> bool {
    use Script::{Han, Hangul, Hiragana, Katakana, Thai};
    matches!(letter.script(), Han | Hiragana | Katakana | Hangul | Thai) || letter == 'ー'
}

/// `source` has no control characters but line breaks and tabs.
pub fn scan(source: &str) -> Scanned {
    // Without its `<`, no tag can hide the code within it.
    let untagged = source.replace('<', "x");
    let code = Parser::new(&untagged)
        .into_offset_iter()
        .filter(|(event, _)| matches!(event, Event::Code(_) | Event::Start(Tag::CodeBlock(_))));
    let mut scanner = Scanner {
        source,
        code: code.map(|(_, range)| (range.start, range.end)).collect(),
        masked: source.as_bytes().to_vec(),
        tokens: BTreeMap::new(),
        escaped: Vec::new(),
        mistakes: Vec::new(),
    };
    let mut at = 0;
    while at < source.len() && scanner.mistakes.len() < super::MOST_FAULTS {
        at = scanner.step(at);
    }
    scanner.free_emphasis();
    let Scanner { masked, tokens, escaped, mistakes, .. } = scanner;
    Scanned { masked: String::from_utf8_lossy(&masked).into_owned(), tokens, escaped, mistakes }
}

impl Scanner<'_> {
    /// Reads what starts at `at`, and returns its end.
    fn step(&mut self, at: usize) -> usize {
        if let Some(&end) = self.code.get(&at) {
            self.mask_bars(at..end);
            return end;
        }
        let rest = &self.source[at..];
        match rest.as_bytes()[0] {
            b'$' => self.formula(at),
            b'\\' => self.backslash(at),
            b'{' => self.brace(at),
            b'<' => self.tag(at),
            // An address may hold any sign.
            b']' => {
                at + regex!(r"(?-u)^\]\(https?://[!-(*-~]*").find(rest).map_or(1, |address| address.end())
            }
            _ => self.source.ceil_char_boundary(at + 1),
        }
    }

    fn hide(&mut self, range: Range<usize>, token: Token) -> usize {
        self.masked[range.clone()].fill(MASK);
        self.tokens.insert(range.start, (range.end, token));
        range.end
    }

    fn refuse(&mut self, range: Range<usize>, message: impl Into<String>, help: impl Into<String>) -> usize {
        self.mistakes.push(Mistake { range: range.clone(), message: message.into(), help: help.into() });
        self.hide(range, Token::Broken)
    }

    fn mask_bars(&mut self, code: Range<usize>) {
        for at in code {
            if self.masked[at] == b'|' && self.masked[..at].last() != Some(&b'\\') {
                self.masked[at] = MASKED_BAR;
            }
        }
    }

    fn backslash(&mut self, at: usize) -> usize {
        let (before, rest) = (&self.source[..at], &self.source[at..]);
        let is_index = before.ends_with(|letter: char| letter.is_ascii_alphanumeric() || letter == ']');
        if rest.starts_with("\\(") || (rest.starts_with("\\[") && !is_index) {
            return self.formula(at);
        }
        if let Some(begin) = regex!(r"^\\begin\{(?:align|alignat|gather|equation)\*?\}").find(rest) {
            let closing = begin.as_str().replace("begin", "end");
            if let Some(end) = self.end_of_formula(at + begin.end(), &closing) {
                let latex = self.latex(at..end + closing.len());
                return self.hide(at..end + closing.len(), Token::Formula { latex, is_display: true });
            }
        }
        if let Some(command) = regex!(r"^\\[A-Za-z]+|^\\\\ *(?m:$)").find(rest) {
            let help = "put it in a formula, as in `$n \\le 5$`, or in code; `<br>` breaks a line";
            return self.refuse(at..at + command.end(), "this LaTeX is outside any formula", help);
        }
        if before.ends_with(|letter: char| letter.is_ascii_digit())
            && regex!(r"^\\[,;:! ][0-9]").is_match(rest)
        {
            return self.refuse(
                at..at + 2,
                "this LaTeX is outside any formula",
                "write the number as `$100\\,000$`",
            );
        }
        if [("'", "'"), ("\"", "\""), ("(", ")")]
            .iter()
            .any(|(left, right)| before.ends_with(left) && rest[1..].starts_with(right))
        {
            return self.refuse(
                at..at + 1,
                "this backslash is read as an escape, and not printed",
                "write it as code, or as `\\\\`",
            );
        }
        if rest[1..].starts_with(|letter: char| letter.is_ascii_punctuation()) {
            self.escaped.push(at + 1);
            return at + 2;
        }
        at + 1
    }

    fn formula(&mut self, at: usize) -> usize {
        let rest = &self.source[at..];
        let Some((opening, closing, is_display)) =
            DELIMITERS.into_iter().find(|(opening, ..)| rest.starts_with(opening))
        else {
            return at + 1;
        };
        let start = at + opening.len();
        let Some(end) = self.end_of_formula(start, closing) else {
            let plain =
                if closing.starts_with('$') { PLAIN_DOLLAR } else { "a plain bracket needs no backslash" };
            let help =
                format!("end it with `{closing}` in this paragraph, and close each of its braces; {plain}");
            return self.refuse(at..start, "this formula has no end", help);
        };
        let (latex, range) = (self.latex(start..end), at..end + closing.len());
        let has_signs = latex.contains(['\\', '^', '_', '{', '=', '<', '>', '+']);
        if opening == "\\[" && !has_signs {
            let help = "write a formula between `$$`, and plain brackets with no backslash";
            return self.refuse(range, "this may be a formula or text in brackets", help);
        }
        if opening == "$" && may_be_prices(&self.source[..at], &latex, has_signs, &self.source[range.end..]) {
            let help = format!("write a formula with no space inside its dollar signs; {PLAIN_DOLLAR}");
            return self.refuse(range, "this may be a formula or text between two dollar signs", help);
        }
        self.hide(range, Token::Formula { latex, is_display })
    }

    /// Where `closing` stands outside all braces. None if code or the paragraph's end comes first.
    fn end_of_formula(&self, start: usize, closing: &str) -> Option<usize> {
        let (bytes, mut at, mut depth) = (self.source.as_bytes(), start, 0);
        let next_block = regex!(r"^\n[ \t>]*(?:\n|\||#+ )");
        let next_item = regex!(r"^\n[ \t>]*(?:[-*]|[0-9]+\.) ");
        while at < bytes.len().min(start + LONGEST_FORMULA) && (depth > 0 || !self.code.contains_key(&at)) {
            if depth == 0 && bytes[at..].starts_with(closing.as_bytes()) {
                return Some(at);
            }
            match bytes[at] {
                b'\\' if bytes.get(at + 1) != Some(&b'\n') => at += 1,
                b'{' => depth += 1,
                b'}' => depth -= 1,
                // A line of a displayed formula may well start with a minus or a bar.
                b'\n' if regex!(r"^\n[ \t>]*\n").is_match(&self.source[at..]) && closing != "$" => {
                    return None;
                }
                b'\n'
                    if closing == "$"
                        && [next_block, next_item].iter().any(|next| next.is_match(&self.source[at..])) =>
                {
                    return None;
                }
                _ => {}
            }
            at += 1;
        }
        None
    }

    /// Within a quotation, the `>` that starts each line is not the formula's.
    fn latex(&self, range: Range<usize>) -> String {
        let written = &self.source[range.clone()];
        if !written.contains('\n') {
            return written.to_owned();
        }
        let first_line = self.source[..range.start].rsplit('\n').next().unwrap_or_default();
        let depth = first_line
            .chars()
            .take_while(|letter| " >".contains(*letter))
            .filter(|&letter| letter == '>')
            .count();
        (0..depth)
            .fold(written.to_owned(), |latex, _| regex!(r"\n *>").replace_all(&latex, "\n").into_owned())
    }

    fn brace(&mut self, at: usize) -> usize {
        let rest = &self.source[at..];
        if let Some(length) = placeholders::length_at_start(rest) {
            return self.hide(at..at + length, Token::Placeholder);
        }
        let Some(found) = regex!(r"^\{[ :]*((?:width|height) *=[^{}\n]*)\}").captures(rest) else {
            return at + 1;
        };
        let range = at..at + found[0].len();
        match PictureSize::of_attributes(&found[1]) {
            Ok(size) => self.hide(range, Token::Size(size)),
            Err((message, help)) => self.refuse(range, message, help),
        }
    }

    fn tag(&mut self, at: usize) -> usize {
        let rest = &self.source[at..];
        if let Some(address) = regex!(r"(?-u)^<https?://[!-;=?-~]*>").find(rest) {
            return at + address.end();
        }
        match tags::read(rest) {
            Some((length, Ok(html))) => self.hide(at..at + length, Token::Html(html)),
            Some((length, Err((message, help)))) => self.refuse(at..at + length, message, help),
            None => at + 1,
        }
    }

    /// Markdown sees no emphasis where a mark has punctuation on one side and a letter on the other. A formula, and a
    /// letter of a script with no spaces, is therefore shown to it as punctuation there.
    fn free_emphasis(&mut self) {
        let text = String::from_utf8_lossy(&self.masked).into_owned();
        for marks in regex!(r"\*+|_+").find_iter(&text) {
            let before = text[..marks.start()]
                .chars()
                .next_back()
                .map(|letter| (letter, marks.start() - letter.len_utf8()));
            let after = text[marks.end()..].chars().next().map(|letter| (letter, marks.end()));
            let is_in_code =
                self.code.range(..=marks.start()).next_back().is_some_and(|(_, &end)| marks.start() < end);
            let is_punctuation = |letter: char| {
                !letter.is_alphanumeric() && !letter.is_whitespace() && letter != char::from(MASK)
            };
            for (near, far) in [(before, after), (after, before)] {
                let Some((letter, at)) = near.filter(|_| !is_in_code) else { continue };
                let is_hidden = letter == char::from(MASK);
                let is_in_the_way =
                    far.is_some_and(|(far, _)| is_punctuation(far)) || marks.as_str().starts_with('_');
                if (is_hidden || is_unspaced(letter)) && is_in_the_way {
                    self.masked[at..at + letter.len_utf8()].fill(b',');
                }
            }
        }
    }
}

/// Whether what stands between two single dollars may be text, as in "$5 or $6".
fn may_be_prices(before: &str, between: &str, has_signs: bool, after: &str) -> bool {
    let starts_with_digit = |text: &str| text.starts_with(|letter: char| letter.is_ascii_digit());
    let has_word =
        between.split_whitespace().any(|word| word.len() > 1 && word.chars().all(char::is_alphabetic));
    let is_padded = between.starts_with(char::is_whitespace)
        || (between.ends_with(char::is_whitespace) && !between.ends_with("\\ "));
    let follows_number = before.trim_end().ends_with(|letter: char| letter.is_ascii_digit());
    let is_evenly_padded = between.starts_with(' ') && between.ends_with(' ') && !follows_number;
    let is_surely_formula = between.contains('\\')
        || between.split_whitespace().count() == 1
        || (!has_word && (has_signs || is_evenly_padded));
    let starts_as_price =
        starts_with_digit(between) && (starts_with_digit(after) || (has_word && !has_signs));
    starts_as_price || (is_padded && !is_surely_formula)
}
