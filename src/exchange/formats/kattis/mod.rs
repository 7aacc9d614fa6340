//! The Kattis problem package format. Exports are in the legacy version, which DOMjudge reads too.

mod config;
mod export;
mod import;
mod statements;

use crate::exchange::format::{Export, Format, Import, Shape};

pub const FORMAT: Format = Format {
    name: "Kattis",
    // DOMjudge looks for problem.yaml at the top of a zip.
    export: Some(Export { about: "Kattis and DOMjudge", write: export::write, shape: Shape::BareZip }),
    import: Some(Import { signs: &[config::FILE, "data/secret/"], read: import::read }),
};
