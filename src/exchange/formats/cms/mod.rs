//! CMS's italy_yaml format, with task-maker's additions.

mod config;
mod export;
pub(super) mod import;
pub(super) mod manager;
mod round;
mod statements;

use crate::exchange::format::{Export, ExportShape, Format, Import};

pub const FORMAT: Format = Format {
    name: "CMS",
    export: Some(Export {
        about: "CMS, as italy_yaml",
        write: export::write,
        describe_round: Some(round::describe),
        shape: ExportShape::InFolder,
        versions: &[],
    }),
    import: Some(Import {
        signs: &[config::FILE],
        harmless: &["bin/*", "task.yaml.orig"],
        read: import::read,
    }),
};
