//! What both sets of tests use for the topic `random`.

use crate::support::harness::Task;

pub fn declaring(format: &str, constraints: &str, command: &str) -> Task {
    let task = Task::empty();
    let head = "format = 1\n[task]\nid = \"t\"\n[limits]\ntime = \"1s\"\nmemory = \"64MiB\"\n";
    task.write("package.toml", format!("{head}[input]\nformat = '''\n{format}'''\nconstraints = [{constraints}]\n[[subtask]]\npoints = 1\ntests = ['random {command}']\n"));
    task
}

#[track_caller]
pub fn drawn(format: &str, constraints: &str, command: &str) -> Vec<Vec<i64>> {
    let task = declaring(format, constraints, command);
    task.run("validate").succeeds();
    task.read("tests-data/in/t1a.in")
        .lines()
        .map(|line| line.split_whitespace().map(|word| word.parse().unwrap()).collect())
        .collect()
}
