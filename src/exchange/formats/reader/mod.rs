//! Code that reads and writes the declared input, for a solution's template, a checker or a `then`.

use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::exchange::export::Exporter;
use crate::exchange::format::{Export, ExportLayout, Format};
use crate::notation::ReaderLanguage;

pub const FORMAT: Format = Format {
    name: "reader",
    export: Some(Export {
        about: "Code that reads and writes the declared input; PATH ends in .hpp, .cpp, .py or .rs",
        write,
        describe_round: None,
        shape: ExportLayout::Templates,
        versions: &[],
    }),
    import: None,
};

const NOTE: &str = "Written by `olympack export reader`, from [input] in package.toml.";
const FILES: [(&str, ReaderLanguage); 3] = [
    ("reader.h", ReaderLanguage::Cpp),
    ("reader.py", ReaderLanguage::Python),
    ("reader.rs", ReaderLanguage::Rust),
];

fn write(exporter: &mut Exporter) -> Result<()> {
    let Some(declaration) = &exporter.package.declaration else {
        return refuse("a reader is written from the declared input", "add [input] with its `format`");
    };
    for (name, language) in FILES {
        let code = declaration.notation.reader(language, NOTE);
        let help = "write that part of the format more simply, or write the reader yourself";
        exporter.bundle.text(name, code.map_err(|reason| Diagnostic::error(reason).help(help))?);
    }
    Ok(())
}
