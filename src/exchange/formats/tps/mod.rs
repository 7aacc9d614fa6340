//! TPS, the format in which the IOI's tasks are prepared.

mod config;
mod data;
mod export;
mod import;

use crate::exchange::format::{Export, Format, Import};
use crate::exchange::import::{NewTestPlace, NewTestRule};

/// Its own scripts, what they derive, and the page around the statement.
const HARMLESS: &[&str] = &[
    "scripts",
    "scripts/*",
    "tests/*",
    "sandbox/*",
    "logs/*",
    "statement/assets*",
    "statement/*.html",
    "editorial/*.html",
    "public/tests/*",
    "*/testlib.h",
];

pub const FORMAT: Format = Format {
    name: "TPS",
    export: Some(Export::new("TPS, the IOI's task preparation system", export::write)),
    import: Some(Import {
        signs: &[config::SUBTASKS_FILE],
        tests: "gen/data",
        harmless: HARMLESS,
        read: import::read,
        new_tests: NewTestRule {
            place: |test| {
                let [input, answer] =
                    ["in", "out"].map(|extension| format!("gen/manual/review-{}.{extension}", test.hash));
                NewTestPlace { input, answer, entry: Some(format!("manual review-{}.in", test.hash)) }
            },
            advice: "Copy gen/ into the task's folder, and add each line below to its subtask in gen/data.",
        },
    }),
};
