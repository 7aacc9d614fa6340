//! The steps of a build that come before all others: they decide which files and tests the package has.

use std::collections::HashMap;
use std::sync::Arc;

use wildmatch::WildMatch;

use super::every::every_files;
use super::generate::InputGenerator;
use super::shared::copy_shared;
use crate::diagnostic::{Result, some_of};
use crate::ids::TestId;
use crate::package::{Origin, Package, show_command};
use crate::program::Session;
use crate::store::Hash;

pub fn copy_shared_files(package: &Package) -> Result<()> {
    package.round()?.map_or(Ok(()), |round| copy_shared(&round, package))
}

/// Copies the round's shared files, runs the generators that write files and lists each `every`, since only they can
/// tell which tests there are.
pub fn prepare(session: &mut Session) -> Result<()> {
    copy_shared_files(&session.package)?;
    if session.package.tests.iter().any(|test| matches!(test.origin, Origin::Written { .. })) {
        let generator = InputGenerator::new(session);
        let matches = session.store.building(|| match_patterns(&session.package, &generator))?;
        package_of(session)
            .expand_patterns(|test| matches.get(&test.describe_origin()).cloned().unwrap_or_default());
    }
    if session.package.tests.iter().any(|test| matches!(test.origin, Origin::Every { .. })) {
        let files = session.store.building(|| list_every(session))?;
        package_of(session).expand_every(&files);
    }
    Ok(())
}

fn package_of(session: &mut Session) -> &mut Package {
    Arc::get_mut(&mut session.package).expect("a new session shares its package with nothing")
}

fn list_every(session: &Session) -> Result<Vec<(TestId, Vec<Hash>)>> {
    let mut files = Vec::new();
    for (id, test) in session.package.tests.iter_enumerated() {
        if let Origin::Every { words, .. } = &test.origin {
            files.push((id, every_files(session, test, words)?));
        }
    }
    Ok(files)
}

/// The names that each pattern matches, by the description of its origin.
fn match_patterns(package: &Package, generator: &InputGenerator) -> Result<HashMap<String, Vec<String>>> {
    let mut matches = HashMap::new();
    for test in &package.tests {
        let Origin::Written { words, name: pattern, is_pattern: true, except } = &test.origin else {
            continue;
        };
        let written: Vec<String> =
            generator.listing(test, words)?.into_iter().map(|(name, _)| name).collect();
        let is_excepted = |name: &String| except.as_ref().is_some_and(|except| except.contains(name));
        let names: Vec<String> =
            written.iter().filter(|name| is_match(pattern, name) && !is_excepted(name)).cloned().collect();
        if names.is_empty() && except.is_none() {
            let message = format!("`{}` wrote no file that matches `{pattern}`", show_command(words));
            let help = format!("it wrote: {}", some_of(&written, 10));
            return package.source.refuse(&test.span, message, help);
        }
        matches.insert(test.describe_origin(), names);
    }
    Ok(matches)
}

/// `a1*.in` is group 1, and neither group 10 nor the sample `a1ocen.in`.
fn is_match(pattern: &str, name: &str) -> bool {
    let number_end = pattern
        .split_once('*')
        .map(|(start, _)| start)
        .filter(|start| start.ends_with(|last: char| last.is_ascii_digit()));
    let rest = number_end.and_then(|start| name.get(start.len()..)).unwrap_or("");
    let is_other_group = rest.starts_with(|next: char| next.is_ascii_digit())
        || (rest.contains("ocen") && !pattern.contains("ocen"));
    WildMatch::new(pattern).matches(name) && !is_other_group
}
