//! The samples as Kattis prints them after a statement.

use std::collections::BTreeSet;

use crate::exchange::import::Draft;
use crate::exchange::latex::{Example, ExampleContent};
use crate::store::file_name;

const FOLDER: &str = "data/sample/";
/// Files that are printed in place of a sample's own.
const FOR_STATEMENT: [&str; 3] = [".interaction", ".in.statement", ".ans.statement"];

/// The files that are only printed are copied beside the statements.
pub fn read(draft: &mut Draft) -> Vec<Example> {
    let names: Vec<&str> =
        draft.tree.names(FOLDER).filter(|name| !name[FOLDER.len()..].contains('/')).collect();
    for name in names.iter().filter(|name| FOR_STATEMENT.iter().any(|ending| name.ends_with(ending))) {
        draft.copy(name, &format!("statement/samples/{}", file_name(name)));
    }
    let stem = |name: &&str| {
        [".in", ".in.statement", ".interaction"]
            .iter()
            .find_map(|ending| Some(name.strip_suffix(ending)?.to_owned()))
    };
    let stems: BTreeSet<String> = names.iter().filter_map(stem).collect();
    (1..).zip(&stems).map(|(number, stem)| example(draft, stem, number)).collect()
}

fn example(draft: &Draft, stem: &str, number: usize) -> Example {
    let first_of = |endings: &[&str]| {
        let name =
            endings.iter().map(|ending| format!("{stem}{ending}")).find(|name| draft.tree.has(name))?;
        Some(crate::text::with_unix_line_ends(&draft.text_of(&name)))
    };
    let Some(interaction) = first_of(&[".interaction"]) else {
        let sides = [first_of(&[".in.statement", ".in"]), first_of(&[".ans.statement", ".out", ".ans"])];
        return Example {
            headings: ["Input", "Output"].map(|side| format!("Sample {side} {number}")),
            content: ExampleContent::Sides(sides.map(Option::unwrap_or_default)),
        };
    };
    let line = |line: &str| match line.split_at_checked(1)? {
        (sign @ ("<" | ">"), said) => Some((sign == ">", said.to_owned())),
        // It parts the passes of a solution that runs several times.
        _ => (line == "---").then(|| (false, "\u{2014} next pass \u{2014}".to_owned())),
    };
    Example {
        headings: [format!("Sample Interaction {number}: Read"), "Write".to_owned()],
        content: ExampleContent::Interaction(interaction.lines().filter_map(line).collect()),
    }
}
