//! What both sets of tests use for the topic `manifest::lists`.

use crate::support::building::scripted;
use crate::support::harness::Task;

pub fn with_tests(tests: &str) -> Task {
    let task = scripted();
    task.change("\"gen 2 2\", \"gen 10 700\"", tests);
    task
}
