//! CMS's italy_yaml format, with task-maker's additions.

mod config;
mod export;
pub(super) mod import;
pub(super) mod manager;
mod round;
mod statements;

use crate::exchange::format::{Export, Format, Import};
use crate::exchange::import::{NewTestPlace, NewTestRule};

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
        new_tests: NewTestRule {
            place: |test| {
                let [input, answer] =
                    ["input", "output"].map(|side| format!("gen/review-{}.{side}.txt", test.hash));
                NewTestPlace { entry: Some(format!("#COPY: {input}")), input, answer }
            },
            advice: "Copy gen/ into the task's folder, and add each line below to its subtask in gen/GEN.\n\
                     In gen/cases.gen, write `:COPY` for `#COPY:`.",
        },
    }),
};
