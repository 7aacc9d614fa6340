//! Notices that the limits or the samples have changed, and a ready-made PDF has not.

use std::collections::BTreeSet;

use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::ids::Scope;
use crate::package::{Content, Origin, Package, PackagePath, TESTS_DATA};
use crate::store::{Destination, Hash, Store, can_write_in, extension};

const RECORD: &str = "STATEMENTS";
const SIGNATURE: &str = "# Written by olympack: each ready-made statement's SHA-256, and that of the limits when it was first seen.\n";
/// Starts the line that holds the other hash of the statement on the line above.
const SAMPLES: &str = "  samples ";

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

/// The samples as they are given, and the limits of single groups and tests.
fn samples_hash(package: &Package) -> Result<Hash> {
    let words = |content: &Content| -> Result<Vec<String>> {
        let text = match content {
            Content::Text(text) => text.clone(),
            Content::File(path) => {
                crate::text::read(&package.require(path)?).on("read", path.as_str().as_ref())?
            }
        };
        Ok(text.split_whitespace().map(str::to_owned).collect())
    };
    let mut samples = Vec::new();
    for test in package.tests.iter().filter(|test| test.group.is_none()) {
        let input = match &test.origin {
            Origin::Typed { content, .. } => words(content)?,
            _ => test.commands().concat(),
        };
        samples.push((input, test.answer.as_ref().map(words).transpose()?));
    }
    let limits = package.tests.iter().map(|test| package.limits_of_test(test, test.group, None));
    let limits: BTreeSet<_> = limits.map(|own| (own.time, own.memory)).collect();
    Ok(Hash::lasting("samples", &(samples, limits)))
}

fn pdfs(package: &Package) -> impl Iterator<Item = &PackagePath> {
    package.texts.statements.iter().map(|document| &document.path).filter(|path| extension(path) == "pdf")
}

/// The record that follows `old`, and the PDFs that it shows to be stale. A PDF that is new is noted as current.
fn compare(
    package: &Package,
    old: &str,
    pdfs: Vec<(&PackagePath, Hash)>,
) -> Result<(String, Vec<Diagnostic>)> {
    let (limits, samples) = (limits_hash(package).to_string(), samples_hash(package)?.to_string());
    let (mut new, mut stale) = (SIGNATURE.to_owned(), Vec::new());
    for (name, hash) in pdfs {
        let mut lines = old.lines().skip_while(|line| !line.starts_with(&hash.to_string()));
        let known_limits = lines.next().and_then(|line| line.split_whitespace().nth(1));
        let known_samples = lines.next().and_then(|line| line.strip_prefix(SAMPLES));
        let (known_limits, known_samples) =
            (known_limits.unwrap_or(&limits), known_samples.unwrap_or(&samples));
        new += &format!("{hash} {known_limits} {}\n{SAMPLES}{known_samples}\n", name.value);
        let changed = match (known_limits == limits, known_samples == samples) {
            (true, true) => continue,
            (true, false) => "the samples, or the limits of some tests,",
            (false, _) => "the limits or the points",
        };
        let help = format!(
            "make the PDF again; if it is still right, delete its two lines in {TESTS_DATA}/{RECORD}"
        );
        stale.push(package.source.error(
            &name.span,
            format!("{changed} have changed, and {} has not", name.value),
            help,
        ));
    }
    Ok((new, stale))
}

/// The record's name in the package and its text, for a package that has ready-made PDFs and no record yet.
pub fn first_record(package: &Package) -> Result<Option<(String, String)>> {
    let name = format!("{TESTS_DATA}/{RECORD}");
    let pdfs: Vec<_> = pdfs(package)
        .filter_map(|path| Some((path, Hash::of_file(&package.root.join(&path.value)).ok()?)))
        .collect();
    if pdfs.is_empty() || package.root.join(&name).exists() {
        return Ok(None);
    }
    Ok(Some((name, compare(package, "", pdfs)?.0)))
}

/// An error for each PDF that is older than the limits or the samples. It brings the record up to date.
pub fn stale_pdfs(package: &Package, store: &Store) -> Result<Vec<Diagnostic>> {
    update_record(package, store, true)
}

/// Notes that each PDF is true of the package as it is now.
pub fn vouch_for_pdfs(package: &Package, store: &Store) -> Result<()> {
    update_record(package, store, false).map(drop)
}

fn update_record(package: &Package, store: &Store, keeps_known: bool) -> Result<Vec<Diagnostic>> {
    let pdfs: Vec<_> = pdfs(package)
        .filter_map(|path| Some((path, store.hash_of(&package.root.join(&path.value)).ok()?)))
        .collect();
    if pdfs.is_empty() {
        return Ok(Vec::new());
    }
    let path = package.root.join(TESTS_DATA).join(RECORD);
    let old = if path.exists() { crate::text::read(&path).on("read", &path)? } else { String::new() };
    let (new, stale) = compare(package, if keeps_known { &old } else { "" }, pdfs)?;
    if new != crate::text::with_unix_line_ends(&old) && can_write_in(&path) {
        Destination::new(&package.ledger()?, &path)?
            .signed(Some(SIGNATURE.trim_end()))
            .write(new.as_bytes())?;
    }
    Ok(stale)
}
