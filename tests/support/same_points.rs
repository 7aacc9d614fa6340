//! What both sets of tests use for the topic `same_points`.

use crate::support::harness::Task;

pub fn kattis(settings: &str, files: &[(&str, &str)]) -> Task {
    let task = Task::empty();
    task.write("../add/problem.yaml", format!("problem_format_version: 2025-09\nname: Add\n{settings}"));
    files.iter().for_each(|(name, text)| _ = task.write(&format!("../add/{name}"), text));
    task
}

pub const LIMIT: &str = "limits: {time_limit: 1}\n";
pub const ONE_TEST: [(&str, &str); 2] = [("data/secret/1.in", "1 2\n"), ("data/secret/1.ans", "3\n")];
