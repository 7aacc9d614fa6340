//! The built-in generator, as a step of the build.

use std::fs::File;
use std::path::Path;

use super::Builder;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::notation::RandomSettings;

impl Builder<'_> {
    pub(super) fn draw(&self, words: &[String], scope: usize, output: &mut File) -> Result<()> {
        let undeclared = || {
            Diagnostic::error("`random` draws from the declared input, and there is none")
                .help("add [input] with its `format`")
        };
        let notation = &self.package.declaration.as_ref().ok_or_else(undeclared)?.notation;
        let settings = RandomSettings::parse(notation, &words[1..])?;
        Ok(notation.sample(scope, &settings, output).on("write", Path::new("the test"))??)
    }
}
