//! CMS's italy_yaml format.

mod config;
mod export;
mod import;
mod statements;

use crate::exchange::format::{Export, Format, Import, Shape};

pub const FORMAT: Format = Format {
    name: "CMS",
    export: Some(Export { about: "CMS, as italy_yaml", write: export::write, shape: Shape::InFolder }),
    import: Some(Import { signs: &[config::FILE], read: import::read }),
};
