//! CMS's italy_yaml format, with task-maker's additions.

mod config;
mod export;
pub(super) mod import;
pub(super) mod manager;
mod round;
mod statements;

use crate::exchange::format::{Export, Format, Import};

pub const FORMAT: Format = Format {
    name: "CMS",
    export: Some(Export {
        describe_round: Some(round::describe),
        ..Export::new("CMS, as italy_yaml", export::write)
    }),
    import: Some(Import {
        signs: &[config::FILE],
        tests: "input/input0.txt and so on, or lists them in gen/GEN",
        harmless: &["bin/*", "task.yaml.orig"],
        read: import::read,
    }),
};
