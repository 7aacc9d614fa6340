//! What both sets of tests use for the topic `building::files`.

use crate::support::building::scripted;
use crate::support::harness::Task;

pub fn built() -> Task {
    let task = scripted();
    task.run("build").succeeds();
    task
}
