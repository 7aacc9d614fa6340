//! What both sets of tests use for the topic `kinds`.

use crate::support::harness::{Task, sum_in_c, verdicts};

pub const ALL_OK: &str = "OK OK OK OK OK";

/// The sum task with its answers given, so that nothing but the graded program is compiled.
pub fn sum_with(settings: &str) -> Task {
    let task = Task::sum();
    task.change("[[solution]]\npath = \"sum.c\"\nreference = true\n", settings);
    for (command, sum) in [("2 2", 4), ("10 700", 710), ("500 600", 1100), ("1000 0", 1000)] {
        task.change(
            &format!("\"gen {command}\""),
            &format!("{{ run = \"gen {command}\", answer = \"{sum}\" }}"),
        );
    }
    task
}

#[track_caller]
pub fn verdicts_of(task: &Task, name: &str, source: &str) -> String {
    let result =
        task.write(&format!("../class/{name}"), source).grade(&format!("--all-tests ../class/{name}"));
    assert!(result["compile_error"].is_null(), "{result}");
    verdicts(&result)
}

pub fn with_c_grader() -> Task {
    let task = sum_with("[grader.c]\nfiles = [\"lib/grader.c\", \"lib/add.h\"]");
    task.write("lib/add.h", "long add(long a, long b);\n");
    task.write("lib/grader.c", format!("#include \"add.h\"\n{}", sum_in_c(r#"printf("%ld\n", add(a, b));"#)));
    task
}
