//! Polygon, from Codeforces. Its packages are only read.

mod import;
mod tests;
mod xml;

use crate::exchange::format::{Format, Import};
use crate::exchange::import::{NewTestPlace, NewTestRule};

/// Polygon's own helpers, and its copies of the statement and of the checker.
const HARMLESS: &[&str] = &[
    "statements/*",
    "statement-sections/*",
    "scripts/*",
    "doall.*",
    "wipe.*",
    "tags",
    "check.*",
    "*.desc",
    "*.jar",
    "files/*.ftl",
    "files/olymp.sty",
    "files/problem.tex",
    "files/tutorial.tex",
    "files/testlib.h",
];

pub const FORMAT: Format = Format {
    name: "Polygon",
    export: None,
    import: Some(Import {
        signs: &["problem.xml"],
        tests: "the testset `tests` of problem.xml",
        harmless: HARMLESS,
        read: import::read,
        new_tests: NewTestRule {
            place: |test| {
                let input = format!("tests/{:02}", test.number);
                NewTestPlace { answer: format!("{input}.a"), entry: Some(input.clone()), input }
            },
            advice: "Add the inputs on Polygon's page of tests, each in the group that it is listed under below.",
        },
    }),
};
