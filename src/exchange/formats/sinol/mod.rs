//! SIO2's format.

mod config;
mod export;
mod import;

use crate::exchange::format::{Export, Format, Import};
use crate::exchange::import::{NewTestPlace, NewTestRule};

pub const FORMAT: Format = Format {
    name: "sinol",
    export: Some(Export::new("SIO2, the Polish olympiad's judge", export::write)),
    import: Some(Import {
        signs: &[config::FILE, "prog/", "in/"],
        tests: "in/, or makes them with prog/*ingen",
        harmless: &["makefile.in", "doc/*.cls", "doc/*.sty"],
        read: import::read,
        new_tests: NewTestRule {
            place: |test| {
                let name = format!("{}{}z{}", test.task, test.group, test.hash);
                NewTestPlace {
                    input: format!("in/{name}.in"),
                    answer: format!("out/{name}.out"),
                    entry: Some(format!("- {name}.in")),
                }
            },
            advice: "Copy in/ and out/ into the package. If config.yml has `sinol_static_tests`, add the lines below to it.",
        },
    }),
};
