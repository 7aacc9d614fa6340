//! What contestants get.

use crate::diagnostic::Result;
use crate::exchange::export::{Exporter, Item};
use crate::exchange::format::{Export, Format, Shape};

pub const FORMAT: Format = Format {
    name: "public",
    export: Some(Export {
        about: "What contestants get: the statement, the samples and the public files",
        write,
        shape: Shape::InFolder,
    }),
    import: None,
};

fn write(exporter: &mut Exporter) -> Result<()> {
    if let Some((path, extension)) = exporter.statement()? {
        exporter.bundle.add(format!("statement.{extension}"), Item::Copy(path));
    }
    exporter.add_public_tests("");
    exporter.add_public_files("")
}
