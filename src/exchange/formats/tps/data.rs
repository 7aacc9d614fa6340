//! `gen/data`: sets of tests, which include each other.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::config::DATA_FILE;
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::import::manifest::TestTable;
use crate::exchange::import::{Draft, by_preference, is_source};
use crate::store::{file_name, normalized, stem};

const FRAME: [&str; 2] = ["gen/input.header", "gen/input.footer"];

/// Some collections keep only the script that prints the file.
fn text(draft: &mut Draft) -> Result<String> {
    const SCRIPT: &str = "gen/data.py";
    if let Some(text) = draft.read(DATA_FILE)? {
        return Ok(text);
    }
    let missing = |reason: &str| {
        Diagnostic::error(format!("the package has no {DATA_FILE}{reason}"))
            .help("make it with `tps gen`, and import the package again")
    };
    if !draft.tree.has(SCRIPT) {
        return Err(missing("").into());
    }
    let trial = draft.try_program(SCRIPT).map_err(|error| match error.diagnostics().first() {
        Some(fault) => {
            missing(&format!(", and {SCRIPT} did not run in the sandbox: {}", fault.message)).into()
        }
        None => error,
    })?;
    draft.leave_out(SCRIPT, "it was run once, in the sandbox, and its commands are in package.toml");
    Ok(trial.printed)
}

fn test(draft: &mut Draft, words: &[&str]) -> Option<TestTable> {
    let tree = draft.tree;
    if let ["manual" | "copy", path] = words {
        let original =
            normalized(&format!("gen/{}{path}", if words[0] == "manual" { "manual/" } else { "" }))?;
        let content = tree.has(&original).then(|| draft.joined(&[FRAME[0], &original, FRAME[1]]))?;
        let file = draft.place(&format!("tests-data/manual/{}", file_name(&original)), content);
        return Some(TestTable { file: Some(file), ..TestTable::default() });
    }
    let generator = words[0].strip_suffix(".exe").unwrap_or(words[0]);
    if !draft.manifest.generators.contains_key(generator) {
        let named = tree.names("gen/").filter(|name| [stem(name), file_name(name)].contains(&generator));
        let source = by_preference(named.collect())
            .into_iter()
            .find(|name| is_source(name) || name.ends_with(".sh"))?;
        draft.generator(generator, source, "generators");
        let [header, footer] = FRAME
            .map(|name| tree.has(name).then(|| draft.copy(name, &format!("generators/{}", file_name(name)))));
        let table = &mut draft.manifest.generators[generator];
        (table.header, table.footer) = (header, footer);
    }
    let command: Vec<String> = [generator].iter().chain(&words[1..]).map(|word| word.to_string()).collect();
    Some(TestTable::default().running(&crate::package::show_command(&command)))
}

/// The tests of each subtask and set, by its name.
pub fn read(draft: &mut Draft) -> Result<HashMap<String, IndexSet<TestTable>>> {
    let (mut sets, mut current) = (HashMap::<String, IndexSet<TestTable>>::new(), None);
    for (line, number) in text(draft)?.lines().zip(1..) {
        let broken = |fault: String| {
            Diagnostic::error(format!("line {number} of {DATA_FILE} {fault}"))
                .help("correct it in the original package")
        };
        let words: Vec<&str> = line.split_whitespace().take_while(|word| !word.starts_with('#')).collect();
        let added: Vec<TestTable> = match words[..] {
            [] => continue,
            ["@subtask" | "@testset", name, ..] => {
                current = Some(name.to_owned());
                Vec::new()
            }
            ["@include", ref names @ ..] => {
                let unknown = || broken("includes a set that is not defined above it".to_owned());
                let included: Vec<_> =
                    names.iter().map(|name| sets.get(*name).ok_or_else(unknown)).collect::<Result<_, _>>()?;
                included.into_iter().flatten().cloned().collect()
            }
            _ => vec![test(draft, &words).ok_or_else(|| {
                broken(format!("names a file or generator that is not in gen/: `{}`", line.trim()))
            })?],
        };
        sets.entry(current.clone().ok_or_else(|| broken("is in no subtask".to_owned()))?)
            .or_default()
            .extend(added);
    }
    Ok(sets)
}
