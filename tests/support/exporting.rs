//! What both sets of tests use for the topic `exporting`.

use std::collections::BTreeMap;
use std::fs;

use crate::support::harness::Task;

/// Every file under a folder, by its path there.
pub fn files(task: &Task, folder: &str) -> BTreeMap<String, String> {
    let top = task.path(folder);
    let entries = walkdir::WalkDir::new(&top).into_iter().map(Result::unwrap);
    entries
        .filter(|entry| entry.path().is_file())
        .map(|entry| {
            let name = entry.path().strip_prefix(&top).unwrap().to_str().unwrap().to_owned();
            (name, String::from_utf8_lossy(&fs::read(entry.path()).unwrap()).into_owned())
        })
        .collect()
}

pub fn names(task: &Task, folder: &str) -> String {
    files(task, folder).into_keys().collect::<Vec<_>>().join(" ")
}
