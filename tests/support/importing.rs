//! What both sets of tests use for the topic `importing`.

pub mod kattis;
pub mod polygon;

use serde_json::Value;

use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};

pub const SMALL_ONLY: &str = r#"printf("%ld\n", a > 10 ? 0 : a + b);"#;
pub const LARGE_ONLY: &str = r#"printf("%ld\n", a > 10 ? a + b : 0);"#;
pub const ECHOES_ARGUMENTS: &str =
    "#include <stdio.h>\nint main(int argc, char **argv) { printf(\"%s %s\\n\", argv[1], argv[2]); }\n";

/// The files go to `../original`.
pub fn original(files: &[(&str, &str)]) -> Task {
    let task = Task::empty();
    files.iter().for_each(|(name, text)| _ = task.write(&format!("../original/{name}"), text));
    task
}

pub fn imported(files: &[(&str, &str)]) -> Task {
    let task = original(files);
    task.exchange("import ../original .").succeeds();
    task
}

/// The points of a program that is right on all tests, on those with a <= 10, and on the others.
pub fn points(task: &Task) -> [Value; 3] {
    [PRINTS_SUM, SMALL_ONLY, LARGE_ONLY]
        .map(|body| task.write("../attempt.c", sum_in_c(body)).grade("../attempt.c")["points"].take())
}
