//! Rough readings of sources and of runtimes' messages, which several families share.

use std::collections::HashSet;
use std::path::PathBuf;

use crate::diagnostic::keep_start;
use crate::sandbox::{End, Outcome};
pub use crate::text::words;

pub fn words_after<'a>(text: &'a str, keywords: &[&str]) -> Vec<&'a str> {
    let pairs = words(text).zip(words(text).skip(1));
    pairs.filter(|(first, _)| keywords.contains(first)).map(|(_, name)| name).collect()
}

/// What stands in double quotes on the lines that hold `sign`.
pub fn quoted_paths(text: &str, sign: &str) -> HashSet<PathBuf> {
    let lines = text.lines().filter(|line| line.contains(sign));
    lines.flat_map(|line| line.split('"').skip(1).step_by(2)).map(PathBuf::from).collect()
}

pub fn exited_saying(outcome: &Outcome, code: i32, sign: &str) -> bool {
    outcome.end == End::Exited(code) && memchr::memmem::find(&outcome.stderr, sign.as_bytes()).is_some()
}

/// The name that starts `line`, if it is an exception's.
pub fn exception_name(line: &str) -> Option<String> {
    let name = line.split(|letter: char| !letter.is_ascii_alphabetic()).next()?;
    (name.ends_with("Error") || name.ends_with("Exception")).then(|| keep_start(name, 40))
}

/// The numbers that follow `sign`, where that is not the end of a longer name.
pub fn numbers_after<'a>(text: &'a str, sign: &'a str) -> impl Iterator<Item = usize> {
    text.match_indices(sign).filter_map(move |(start, _)| {
        let is_whole =
            !text[..start].ends_with(|letter: char| letter.is_alphanumeric() || "_-".contains(letter));
        let digits = text[start + sign.len()..].split(|letter: char| !letter.is_ascii_digit()).next()?;
        digits.parse().ok().filter(|_| is_whole)
    })
}
