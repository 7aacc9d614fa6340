//! A program that does nothing. If it fails, a solution that fails the same way is not to blame.

use super::language::Language;
use crate::diagnostic::{Diagnostic, Error};

impl Language {
    /// An empty source may be no program at all, so its failure shows something only if more freedom cures it.
    pub fn lacks_trivial(&self) -> bool {
        self.trivial.is_empty()
    }
}

/// `what` it did follows its name in a sentence.
pub fn trivial_failure(language: &Language, is_confined: bool, what: &str, words: String) -> Error {
    let name = &language.name;
    let (place, cure) = if is_confined {
        (
            " in the sandbox",
            "; list what else it must read in `reads` there, or pass --no-sandbox if you trust the programs",
        )
    } else {
        ("", "")
    };
    let error = Diagnostic::error(format!("even a {name} program that does nothing {what} here{place}"))
        .output(words);
    error.help(format!("so no solution was blamed: repair the compiler, or [languages.{name}]{cure}")).into()
}
