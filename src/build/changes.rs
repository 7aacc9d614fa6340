//! The names of the tests in a list of sums, and how two such lists differ.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;
use schemars::JsonSchema;
use serde::Serialize;

use crate::diagnostic::some_of;
use crate::judge::Suite;
use crate::package::Package;
use crate::store::{Hash, Sums};

#[derive(Debug, Clone, Default, Serialize, JsonSchema)]
pub struct Changes {
    pub new: Vec<String>,
    pub changed: Vec<String>,
    /// The old name and the new.
    pub renamed: Vec<(String, String)>,
    pub gone: Vec<String>,
}

pub fn input_file(test: &str) -> String {
    format!("in/{test}.in")
}

pub fn answer_file(test: &str) -> String {
    format!("out/{test}.out")
}

/// The test that a path belongs to; none for any path that we could not have written.
pub fn test_of(path: &str) -> Option<&str> {
    let name = [("in/", ".in"), ("out/", ".out")]
        .into_iter()
        .find_map(|(folder, extension)| path.strip_prefix(folder)?.strip_suffix(extension))?;
    name.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter)).then_some(name)
}

/// Any other name could lead anywhere, and is never acted on.
pub fn only_tests(sums: &Sums) -> Sums {
    Sums(sums.0.iter().filter(|(name, _)| test_of(name).is_some()).cloned().collect())
}

pub fn sums_of_suite(package: &Package, suite: &Suite) -> Sums {
    let mut sums = Sums::default();
    for test in &suite.tests {
        let name = &package.tests[test.id].name;
        sums.0.push((input_file(name), test.input));
        sums.0.extend(test.answer.map(|hash| (answer_file(name), hash)));
    }
    sums
}

fn inputs(sums: &Sums) -> impl Iterator<Item = (&str, Hash)> {
    sums.0
        .iter()
        .filter(|(name, _)| name.starts_with("in/"))
        .filter_map(|(name, hash)| Some((test_of(name)?, *hash)))
}

impl Changes {
    /// After a merge with conflicts, `old` has the lines of both sides, and so a name may have two contents.
    pub fn between(old: &Sums, new: &Sums) -> Changes {
        let (before, after): (IndexSet<_>, IndexSet<_>) = (inputs(old).collect(), inputs(new).collect());
        let (old_lines, new_lines) =
            (old.0.iter().map(|(name, hash)| (name.as_str(), *hash)).collect::<HashSet<_>>(), new.by_name());
        let answered = old.by_name();
        let mut vacated: HashMap<Hash, Vec<&str>> = HashMap::new();
        for &(name, hash) in before.difference(&after).rev() {
            vacated.entry(hash).or_default().push(name);
        }
        let mut changes = Changes::default();
        let mut unexplained = Vec::new();
        for &(name, hash) in &after {
            let old_name = if before.contains(&(name, hash)) {
                Some(name)
            } else {
                vacated.get_mut(&hash).and_then(Vec::pop)
            };
            let Some(old_name) = old_name else {
                unexplained.push(name);
                continue;
            };
            if old_name != name {
                changes.renamed.push((old_name.to_owned(), name.to_owned()));
            }
            let is_same = match new_lines.get(&*answer_file(name)) {
                Some(answer) => old_lines.contains(&(&*answer_file(old_name), *answer)),
                None => !answered.contains_key(&*answer_file(old_name)),
            };
            if !is_same {
                changes.add_answer(name);
            }
        }
        // Two sides may have given one test two names.
        let is_merged = before.iter().map(|(name, _)| name).collect::<HashSet<_>>().len() < before.len();
        let kept: HashSet<Hash> = after.iter().map(|(_, hash)| *hash).filter(|_| is_merged).collect();
        let is_left = |(name, hash): &&(&str, Hash)| {
            !kept.contains(hash) && vacated.get(hash).is_some_and(|names| names.contains(name))
        };
        let mut left: IndexSet<&str> = before.iter().filter(is_left).map(|(name, _)| *name).collect();
        for name in unexplained {
            let list = if left.shift_remove(name) { &mut changes.changed } else { &mut changes.new };
            list.push(name.to_owned());
        }
        Changes { gone: left.into_iter().map(str::to_owned).collect(), ..changes }
    }

    pub fn add_answer(&mut self, test: &str) {
        self.changed.push(format!("{test}.out"));
    }

    /// The tests that have the same input as before, and another answer.
    pub fn answers(&self) -> Vec<&str> {
        self.changed.iter().filter_map(|name| name.strip_suffix(".out")).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.new.is_empty() && self.changed.is_empty() && self.renamed.is_empty() && self.gone.is_empty()
    }

    /// One line for each kind of change, naming at most `most` tests.
    pub fn describe(&self, most: usize) -> Vec<String> {
        let renamed: Vec<String> = self.renamed.iter().map(|(old, new)| format!("{old} -> {new}")).collect();
        let kinds =
            [("new", &self.new), ("changed", &self.changed), ("renamed", &renamed), ("gone", &self.gone)];
        kinds
            .iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(kind, names)| format!("{kind}: {}", some_of(*names, most)))
            .collect()
    }
}
