//! Turns a statement in LaTeX into our Markdown, wholly or not at all.
//!
//! `lexer` makes tokens, and `input` expands the macros in them. `reader` builds the tree of `document` from what is
//! left, and stops at anything that it does not know. `markdown` writes that tree.

mod commands;
mod definitions;
mod dialect;
mod document;
mod environments;
mod examples;
mod figures;
mod files;
mod folder;
mod formulas;
mod input;
mod lexer;
mod lists;
mod markdown;
mod reader;
mod source;
mod symbols;
mod tables;
#[cfg(test)]
mod tests;

pub use document::{Document, Example, ExampleContent};
pub use files::{drawing_of, files_used};
pub use folder::{Folder, PackageFolder, TreeFolder};
pub use markdown::SamplesAs;
pub use source::{ConversionError, Dialect, LatexSources, Source};

/// As in LaTeX, a first pass finds the numbers that references need.
pub fn convert(source: &Source) -> Result<Document, ConversionError> {
    let (_, labels) = reader::read(source, None)?;
    Ok(reader::read(source, Some(labels))?.0)
}
