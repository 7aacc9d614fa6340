//! The built-in generator, as a step of the build.

use std::fs::File;

use super::Builder;
use crate::diagnostic::{Diagnostic, Result};

impl Builder<'_> {
    pub(super) fn draw(&self, words: &[String], _scope: usize, _output: &mut File) -> Result<()> {
        Err(Diagnostic::error(format!("the generator `{}` is not listed", words[0]))
            .help("name it in [generators]")
            .into())
    }
}
