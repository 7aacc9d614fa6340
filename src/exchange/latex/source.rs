//! What a conversion is given, and why it may stop.

use indexmap::IndexMap;

use super::document::Example;
use super::folder::Folder;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// problemtools' `problemset.cls`.
    Kattis,
    /// `olymp.sty`.
    Polygon,
    /// The Italian olympiad's `cms-contest.cls`, or a whole document.
    Cms,
}

pub struct Source<'a> {
    pub folder: &'a dyn Folder,
    pub name: &'a str,
    pub dialect: Dialect,
    pub language: &'a str,
    /// The files that a solution reads and writes, unless it uses the standard streams.
    pub streams: [Option<&'a str>; 2],
    /// Those that the judge adds to the source.
    pub examples: &'a [Example],
    pub draw: Draw<'a>,
}

/// From the name of a PDF picture to that of a PNG file that shows it, with its width in centimetres.
pub type Draw<'a> = &'a dyn Fn(&str) -> Result<(String, f64), String>;

/// Why a source has no Markdown.
#[derive(Debug)]
pub struct ConversionError {
    /// From the source's folder.
    pub file: String,
    pub line: usize,
    pub reason: String,
}

pub type Converted<T> = Result<T, ConversionError>;

/// What a format's import has handed over.
#[derive(Default)]
pub struct LatexSources {
    pub dialect: Option<Dialect>,
    /// The path of each in the new package, by its language, which is empty if it is not known.
    pub paths: IndexMap<String, String>,
    /// Those that the judge adds to each statement.
    pub examples: Vec<Example>,
}
