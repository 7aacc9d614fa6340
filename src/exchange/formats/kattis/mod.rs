//! The Kattis problem package format, and DOMjudge's dialect of it.

mod config;
mod export;
mod import;
mod round;

use crate::exchange::format::{Export, ExportLayout, Format, Import};
use crate::exchange::import::{NewTestPlace, NewTestRule};

pub const FORMAT: Format = Format {
    name: "Kattis",
    export: Some(Export {
        shape: ExportLayout::BareZip,
        versions: &["legacy", config::NEWEST_VERSION],
        ..Export::new("Kattis and problemtools", export::write_for_kattis)
    }),
    import: Some(Import {
        signs: &[config::FILE, "data/secret/", "domjudge-problem.ini"],
        tests: "data/sample/ and data/secret/",
        harmless: &["problem.html", "problem.txt"],
        read: import::read,
        new_tests: NewTestRule {
            place: |test| {
                let [input, answer] = ["in", "ans"]
                    .map(|extension| format!("data/{}/review-{}.{extension}", test.group, test.hash));
                NewTestPlace { input, answer, entry: None }
            },
            advice: "Copy data/ into the problem's folder. If a script or generators.yaml rewrites data/, list the tests there.",
        },
    }),
};

pub const DOMJUDGE: Format = Format {
    name: "DOMjudge",
    // It looks for problem.yaml at the top of a zip.
    export: Some(Export {
        describe_round: Some(round::describe),
        shape: ExportLayout::BareZip,
        ..Export::new("DOMjudge", export::write_for_domjudge)
    }),
    import: None,
};
