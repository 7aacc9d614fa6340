//! What both sets of tests use for the topic `building`.

pub mod files;
pub mod redoing;

use crate::support::harness::Task;

/// The sum task with a script for its reference, so that nothing is compiled.
pub fn scripted() -> Task {
    let task = Task::sum();
    task.change("sum.c", "sum.sh").write("sum.sh", script("echo $((a + b))"));
    task
}

/// A script that reads `a` and `b`, and then does `body`.
pub fn script(body: &str) -> String {
    format!("#!/bin/sh\nread a b\n{body}\n")
}

/// A field of each test that `tests` lists, with spaces between.
#[track_caller]
pub fn listed(task: &Task, arguments: &str, field: &str) -> String {
    let listing = task.run(&format!("tests --json {arguments}")).succeeds().json();
    let text = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), str::to_owned);
    listing["tests"].as_array().unwrap().iter().map(|test| text(&test[field])).collect::<Vec<_>>().join(" ")
}
