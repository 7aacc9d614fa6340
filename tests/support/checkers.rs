//! What both sets of tests use for the topic `checkers`.

pub mod validators;

use crate::support::harness::{Ran, Task};

pub const DOUBLE: &str = r#"format = 1

[task]
id = "dbl"

[limits]
time = "2s"
memory = "64MiB"

[input]
format = "n"
constraints = ["1 <= n <= 100"]

[[subtask]]
points = 40
include = []
tests = [{ text = "3\n" }]

[[subtask]]
points = 60
include = []
tests = [{ text = "50\n" }]

[[solution]]
path = "double.sh"
reference = true
"#;

pub fn doubling() -> Task {
    let task = Task::empty();
    task.write("package.toml", DOUBLE).write("double.sh", printing("$((2 * n))"));
    task
}

pub fn printing(words: &str) -> String {
    format!("#!/bin/sh\nread n\necho {words}\n")
}

/// The checker's `body` has the input `$n`, the output `$got`, the answer `$wanted`, and its own arguments.
pub fn checked(protocol: &str, body: &str) -> Task {
    let reads = match protocol {
        "kattis" => "read wanted <$2; read got; folder=$3",
        "cms" => "read wanted <$2; read got <$3",
        _ => "read got <$2; read wanted <$3",
    };
    let task = doubling();
    task.write("check.sh", format!("#!/bin/sh\nread n <$1; {reads}; shift 3\n{body}\n"))
        .add(&format!("[checker]\npath = \"check.sh\"\nprotocol = \"{protocol}\""));
    task
}

/// How a protocol accepts, rejects with the comment "too odd", and gives the percentage `$1`.
pub fn sayings(protocol: &str) -> [&'static str; 3] {
    match protocol {
        "testlib" => ["exit 0", "echo wrong answer too odd >&2; exit 1", "echo points 0.$1 near >&2; exit 7"],
        "sinol" => ["echo OK", "echo WRONG; echo too odd; exit 1", "echo OK; echo near; echo $1"],
        "kattis" => [
            "exit 42",
            "echo too odd >${folder}judgemessage.txt; exit 43",
            "echo 0.$1 >${folder}score_multiplier.txt; exit 42",
        ],
        _ => ["echo 1.0; echo translate:success >&2", "echo 0; echo too odd >&2", "echo 0.$1"],
    }
}

/// Accepts the answer, and does `otherwise` for any other output.
pub fn strict(protocol: &str, otherwise: &str) -> Task {
    checked(
        protocol,
        &format!("if [ \"$got\" = $wanted ]; then {}; else {otherwise}; fi", sayings(protocol)[0]),
    )
}

pub fn grade(task: &Task, words: &str) -> Ran {
    task.write("../try.sh", printing(words)).run("grade --json ../try.sh")
}
