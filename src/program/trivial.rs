//! A program that does nothing. If it fails, a solution that fails the same way is not to blame.

use super::language::Language;
use crate::diagnostic::{Diagnostic, Error};

#[derive(Clone, Copy)]
pub struct Trivial<'a> {
    pub language: &'a Language,
    pub is_confined: bool,
}

impl Trivial<'_> {
    /// An empty source may be no program at all, so its failure shows something only if it works unconfined.
    pub fn is_guess(&self) -> bool {
        self.language.trivial.is_empty()
    }

    pub fn unconfined(self) -> Self {
        Trivial { is_confined: false, ..self }
    }
}

/// `what` it did follows its name in a sentence.
pub fn trivial_failure(trivial: Trivial, what: &str, words: String) -> Error {
    let name = &trivial.language.name;
    let (place, cure) = if trivial.is_confined {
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
