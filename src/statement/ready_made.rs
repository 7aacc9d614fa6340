//! Notices that the limits have changed, and a ready-made PDF has not.

use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::ids::Scope;
use crate::package::{Package, TESTS_DATA};
use crate::store::{Destination, Hash, Store, can_write_in, extension};

const RECORD: &str = "STATEMENTS";
const SIGNATURE: &str = "# Written by olympack: each ready-made statement's SHA-256, and that of the limits when it was first seen.\n";

/// All that a statement says of the package, and nothing that only generators use.
fn limits_hash(package: &Package) -> Hash {
    let subtasks = package.subtasks.iter_enumerated().map(|(id, subtask)| (id.into(), &subtask.constants));
    let scopes = [(Scope::Task, &package.constants)].into_iter().chain(subtasks).map(|(scope, constants)| {
        let notation = package.declaration.as_ref().map(|declaration| &declaration.notation);
        let rules: Vec<&str> =
            notation.iter().flat_map(|notation| notation.written_constraints(scope)).collect();
        let is_named =
            |name: &str| rules.iter().any(|rule| crate::text::words(rule).any(|word| word == name));
        let values = constants.iter().filter(|(name, _)| notation.is_none() || is_named(name));
        let values: Vec<String> = values.map(|(name, value)| format!("{name}={value}")).collect();
        (rules.iter().map(|rule| rule.replace(' ', "")).collect::<Vec<_>>(), values)
    });
    let of_subtasks = package.subtasks.iter_enumerated().map(|(id, subtask)| {
        let table = &package.groups[subtask.first_group()].limits;
        let languages = table.languages.iter().map(|(name, _)| Some(name.as_str())).chain([None]);
        let limits =
            languages.map(|name| (name, table.for_language(name).time, table.for_language(name).memory));
        (package.subtask_points(id).exact(), limits.collect::<Vec<_>>())
    });
    Hash::lasting("limits", &(scopes.collect::<Vec<_>>(), of_subtasks.collect::<Vec<_>>()))
}

/// A warning for each PDF that is older than the limits. A PDF that is new is noted as current.
pub fn stale_pdfs(package: &Package, store: &Store) -> Result<Vec<Diagnostic>> {
    let documents = package.texts.statements.iter().filter(|document| extension(&document.path) == "pdf");
    let pdfs: Vec<_> = documents
        .filter_map(|document| {
            Some((&document.path, store.hash_of(&package.root.join(&*document.path)).ok()?))
        })
        .collect();
    if pdfs.is_empty() {
        return Ok(Vec::new());
    }
    let (path, limits) = (package.root.join(TESTS_DATA).join(RECORD), limits_hash(package).to_string());
    let old = if path.exists() { crate::text::read(&path).on("read", &path)? } else { String::new() };
    let (mut new, mut warnings) = (SIGNATURE.to_owned(), Vec::new());
    for (name, hash) in pdfs {
        let recorded =
            old.lines().find_map(|line| line.strip_prefix(&hash.to_string())?.split_whitespace().next());
        new += &format!("{hash} {} {}\n", recorded.unwrap_or(&limits), name.value);
        if recorded.is_some_and(|recorded| recorded != limits) {
            let warning = Diagnostic::warning(format!(
                "the limits or the points have changed, and {} has not",
                name.value
            ));
            let help =
                format!("make the PDF again; if it is still right, delete its line in {TESTS_DATA}/{RECORD}");
            warnings.push(warning.at(package.source.place(&name.span)).help(help));
        }
    }
    if new != crate::text::with_unix_line_ends(&old) && can_write_in(&path) {
        Destination::new(&package.ledger()?, &path)?
            .signed(Some(SIGNATURE.trim_end()))
            .write(new.as_bytes())?;
    }
    Ok(warnings)
}
