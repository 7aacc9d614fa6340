//! The time and the memory, in words: the task's, and those of the groups and tests that have others.

use indexmap::IndexSet;

use super::words::Vocabulary;
use crate::ids::{GroupId, SubtaskId};
use crate::package::{LimitTable, Package};

pub const NAMES: [&str; 2] = ["time_limit", "memory_limit"];

/// The time and the memory of each of a group's own tests, or with no group, of each sample.
fn of_tests(package: &Package, words: &Vocabulary, group: Option<GroupId>) -> IndexSet<[String; 2]> {
    let table = group.map_or(&package.limits, |group| &package.groups[group].limits);
    let tests = package.tests.iter().filter(|test| test.group == group);
    let own: IndexSet<_> = tests.map(|test| package.limits_of_test(test, group, None)).collect();
    own.into_iter().map(|base| words.limits(&LimitTable { base, ..table.clone() })).collect()
}

/// Each with the other values that any test has, so that no limit goes unsaid.
pub fn of_task(package: &Package, words: &Vocabulary) -> [String; 2] {
    let usual = words.limits(&package.limits);
    let mut all: IndexSet<[String; 2]> =
        package.groups.iter().map(|group| words.limits(&group.limits)).collect();
    for group in package.groups.keys().map(Some).chain([None]) {
        all.extend(of_tests(package, words, group));
    }
    [0, 1].map(|which| {
        let others: IndexSet<&str> =
            all.iter().map(|own| own[which].as_str()).filter(|own| *own != usual[which]).collect();
        if others.is_empty() {
            return usual[which].clone();
        }
        format!("{}; {}", usual[which], words.phrase("some_tests", &[&Vec::from_iter(others).join(" / ")]))
    })
}

/// Those of its limits that are not the task's, such as "group 2, Time limit: 3 s".
pub fn of_subtask(package: &Package, words: &Vocabulary, subtask: SubtaskId) -> IndexSet<String> {
    let (usual, groups) = (words.limits(&package.limits), &package.subtasks[subtask].groups);
    let mut lines = IndexSet::new();
    for (which, name) in NAMES.into_iter().enumerate() {
        let of_group = |group: GroupId| words.limits(&package.groups[group].limits)[which].clone();
        let are_alike = groups.iter().all(|&group| of_group(group) == of_group(groups[0]));
        for &group in groups {
            let (name, value) = (words.get(name), of_group(group));
            if value != usual[which] {
                let label = if are_alike {
                    String::new()
                } else {
                    format!(" ({})", words.phrase("group", &[&group.number().to_string()]))
                };
                lines.insert(format!("{name}{label}: {value}"));
            }
            for own in of_tests(package, words, Some(group)).iter().filter(|own| own[which] != value) {
                lines.insert(format!("{name}: {}", words.phrase("some_tests", &[&own[which]])));
            }
        }
    }
    lines
}
