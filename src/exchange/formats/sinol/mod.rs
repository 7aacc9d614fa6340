//! SIO2's format.

mod config;
mod export;
mod import;

use crate::exchange::format::{Export, ExportShape, Format, Import};

pub const FORMAT: Format = Format {
    name: "sinol",
    export: Some(Export {
        about: "SIO2, the Polish olympiad's judge",
        write: export::write,
        describe_round: None,
        shape: ExportShape::InFolder,
        versions: &[],
    }),
    import: Some(Import {
        signs: &[config::FILE, "prog/", "in/"],
        harmless: &["makefile.in", "doc/*.cls", "doc/*.sty"],
        read: import::read,
    }),
};
