//! What both sets of tests use for the topic `contest`.

use crate::support::harness::{Task, sum_in_c};

pub const SMALL_ONLY: &str = r#"printf("%ld\n", a <= 10 ? a + b : 0);"#;
pub const GRADE: &str = "contest ../in --out ../out";

/// A built task, and submissions given by their paths and the bodies of their programs.
pub fn round(submissions: &[(&str, &str)]) -> Task {
    let task = Task::sum();
    task.run("build").succeeds();
    submissions.iter().for_each(|(name, body)| _ = task.write(&format!("../in/{name}"), sum_in_c(body)));
    task
}

pub fn ranking(task: &Task, folder: &str) -> String {
    task.read(&format!("../{folder}/ranking.csv"))
        .strip_prefix('\u{feff}')
        .expect("a byte-order mark")
        .to_owned()
}
