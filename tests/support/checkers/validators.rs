//! What both sets of tests use for the topic `checkers::validators`.

use crate::support::checkers::doubling;
use crate::support::harness::Task;

pub fn validated(protocol: &str, body: &str) -> Task {
    let task = doubling();
    let protocol = if protocol.is_empty() { String::new() } else { format!("protocol = \"{protocol}\"") };
    task.write("valid.sh", format!("#!/bin/sh\nread n\n{body}\n"))
        .add(&format!("[validator]\npath = \"valid.sh\"\n{protocol}"));
    task
}
