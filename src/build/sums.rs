//! Lists of files with their hashes, in the form of `sha256sum`, and how two such lists differ.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use serde::Serialize;

use crate::diagnostic::{IoContext, Result};
use crate::judge::Suite;
use crate::package::Package;
use crate::store::Hash;

/// Paths are relative to `tests-data`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Sums(pub Vec<(String, Hash)>);

#[derive(Debug, Clone, Default, Serialize)]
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

impl Sums {
    pub fn of_suite(package: &Package, suite: &Suite) -> Sums {
        let files = suite.tests.iter().flat_map(|test| {
            let name = &package.tests[test.index].name;
            [(input_file(name), test.input)]
                .into_iter()
                .chain(test.answer.map(|hash| (answer_file(name), hash)))
        });
        Sums(files.collect())
    }

    /// Lines that are not sums, such as the marks of a merge, are passed over.
    pub fn read(path: &Path) -> Result<Sums> {
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Vec::new(),
            other => other.on("read", path)?,
        };
        let entry = |line: &str| {
            let (hash, path) = line.split_once(' ')?;
            let path = path.trim_start_matches([' ', '*']).trim_end();
            test_of(path).and(Some((path.to_owned(), Hash::parse(hash)?)))
        };
        Ok(Sums(crate::text::decode(&bytes).lines().filter_map(entry).collect()))
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|(path, hash)| format!("{hash}  {path}\n")).collect()
    }

    pub fn by_path(&self) -> HashMap<&str, Hash> {
        self.0.iter().map(|(path, hash)| (path.as_str(), *hash)).collect()
    }

    fn inputs(&self) -> impl Iterator<Item = (&str, Hash)> {
        self.0
            .iter()
            .filter(|(path, _)| path.starts_with("in/"))
            .filter_map(|(path, hash)| Some((test_of(path)?, *hash)))
    }

    pub fn changes_to(&self, new: &Sums) -> Changes {
        let (before, after) = (self.by_path(), new.by_path());
        let mut vacated: HashMap<Hash, Vec<&str>> = HashMap::new();
        self.inputs()
            .filter(|(name, hash)| after.get(&*input_file(name)) != Some(hash))
            .for_each(|(name, hash)| vacated.entry(hash).or_default().insert(0, name));
        let mut changes = Changes::default();
        let mut unexplained = Vec::new();
        for (name, hash) in new.inputs() {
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
        let mut left: Vec<&str> = self
            .inputs()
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
}

impl Changes {
    /// One line for each kind of change, naming at most `most` tests.
    pub fn describe(&self, most: usize) -> Vec<String> {
        let renamed: Vec<String> = self.renamed.iter().map(|(old, new)| format!("{old} -> {new}")).collect();
        let kinds =
            [("new", &self.new), ("changed", &self.changed), ("renamed", &renamed), ("gone", &self.gone)];
        kinds
            .iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(kind, names)| format!("{kind}: {}", crate::diagnostic::some_of(*names, most)))
            .collect()
    }
}
