//! Which answers have changed under `watch` while their inputs have not.
//!
//! `SHA256SUMS` says what an answer should be. A test that it does not list is held to the first answer that was seen.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use crate::build::Changes;
use crate::judge::Suite;
use crate::package::Package;
use crate::store::Hash;

/// By the package's folder, the test's name and its input.
#[derive(Default)]
pub struct FirstAnswers(HashMap<(PathBuf, String, Hash), Option<Hash>>);

impl FirstAnswers {
    /// Adds to `changes`, which are those against `SHA256SUMS`, the changed answers of the tests that are not in it.
    pub fn add_changes(&mut self, package: &Package, suite: &Suite, changes: &mut Changes) {
        let unlisted: HashSet<String> = changes.new.iter().chain(&changes.changed).cloned().collect();
        for test in &suite.tests {
            let name = &package.tests[test.id].name;
            let key = (package.root.clone(), name.clone(), test.input);
            if !unlisted.contains(name) {
                self.0.remove(&key);
            } else if *self.0.entry(key).or_insert(test.answer) != test.answer {
                changes.add_answer(name);
            }
        }
    }
}
