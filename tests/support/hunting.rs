//! What both sets of tests use for the topic `hunting`.

pub mod climbing;
pub mod shrinking;

use serde_json::Value;

use crate::support::harness::{Task, sum_in_c};

pub fn with_attempt(body: &str) -> Task {
    let task = Task::sum();
    task.write("try.c", sum_in_c(body));
    task
}

/// A hunt ends at its first find, so the long time costs nothing.
#[track_caller]
pub fn caught(task: &Task, arguments: &str) -> Value {
    task.run(&format!("hunt --json --for 300s {arguments}")).exits(1).result()["found"][0].take()
}

pub fn numbers(catch: &Value) -> Vec<i64> {
    catch["input"].as_str().unwrap().split_whitespace().map(|word| word.parse().unwrap()).collect()
}
