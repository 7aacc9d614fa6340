//! The names of the tests in a list of sums, and how two such lists differ.

use std::collections::HashMap;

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
    pub fn between(old: &Sums, new: &Sums) -> Changes {
        let (before, after) = (old.by_name(), new.by_name());
        let mut vacated: HashMap<Hash, Vec<&str>> = HashMap::new();
        for (name, hash) in inputs(old).filter(|(name, hash)| after.get(&*input_file(name)) != Some(hash)) {
            vacated.entry(hash).or_default().insert(0, name);
        }
        let mut changes = Changes::default();
        let mut unexplained = Vec::new();
        for (name, hash) in inputs(new) {
            let old_name = if before.get(&*input_file(name)) == Some(&hash) {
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
            if before.get(&*answer_file(old_name)) != after.get(&*answer_file(name)) {
                changes.changed.push(format!("{name}.out"));
            }
        }
        let mut left: Vec<&str> = inputs(old)
            .filter(|(name, hash)| vacated.get(hash).is_some_and(|names| names.contains(name)))
            .map(|(name, _)| name)
            .collect();
        for name in unexplained {
            match left.iter().position(|old| *old == name) {
                Some(index) => changes.changed.push(left.remove(index).to_owned()),
                None => changes.new.push(name.to_owned()),
            }
        }
        Changes { gone: left.into_iter().map(str::to_owned).collect(), ..changes }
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
