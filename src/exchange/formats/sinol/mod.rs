//! SIO2's format.

mod config;
mod export;
mod import;

use crate::exchange::format::{Export, Format, Import};

pub const FORMAT: Format = Format {
    name: "sinol",
    export: Some(Export::new("SIO2, the Polish olympiad's judge", export::write)),
    import: Some(Import {
        signs: &[config::FILE, "prog/", "in/"],
        tests: "in/, or makes them with prog/*ingen",
        harmless: &["makefile.in", "doc/*.cls", "doc/*.sty"],
        read: import::read,
    }),
};
