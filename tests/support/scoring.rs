//! What both sets of tests use for the topic `scoring`.

use serde_json::Value;

use crate::support::building::script;
use crate::support::harness::Task;

/// Writes `wrong.sh`, which is wrong where the shell's `condition` holds.
pub fn wrong_if<'a>(task: &'a Task, condition: &str) -> &'a Task {
    task.write("wrong.sh", script(&format!("echo $((a + b + ({condition})))")))
}

pub fn subtask_points(result: &Value) -> Value {
    result["subtasks"].as_array().unwrap().iter().map(|subtask| subtask["points"].clone()).collect()
}
