//! What both sets of tests use for the topic `audit`.

use serde_json::Value;

use crate::support::harness::{Task, sum_in_c};

/// A package in which the audit finds nothing.
pub fn strong() -> Task {
    let task = Task::sum();
    task.change("\"gen 2 2\", \"gen 10 700\"", "\"gen 0 0\", \"gen 10 1000\"");
    task.write("small.c", sum_in_c(r#"printf("%ld\n", a % 600 + b);"#));
    task.add("[[solution]]\npath = \"small.c\"\npasses = [1]");
    task
}

pub fn messages(report: &Value, kind: &str) -> Vec<String> {
    let of_kind = report["findings"].as_array().unwrap().iter().filter(|finding| finding["kind"] == kind);
    let message = |finding: &Value| {
        assert!(finding["help"].as_str().is_some_and(|cure| !cure.is_empty()), "{finding}");
        finding["message"].as_str().unwrap().to_owned()
    };
    of_kind.map(message).collect()
}
