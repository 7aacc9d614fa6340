//! An error in the text of a declaration.

use std::ops::Range;

/// Something wrong in a declaration, at a byte range of the text that was given.
#[derive(Debug, Clone, PartialEq)]
pub struct Mistake {
    pub message: String,
    pub help: String,
    pub span: Range<usize>,
}

impl Mistake {
    pub fn new(span: &Range<usize>, message: impl Into<String>, help: impl Into<String>) -> Mistake {
        Mistake { message: message.into(), help: help.into(), span: span.clone() }
    }
}

pub type Parsed<T> = Result<T, Mistake>;
