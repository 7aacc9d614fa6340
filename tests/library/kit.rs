//! What contestants get, values in tools' arguments, and points declared for single subtasks.

use serde_json::json;

use crate::support::harness::{Task, sum_in_c};

/// It gives half of the points for a sum that is too large by its argument.
const CHECKER: &str = "#!/bin/sh\nread want <$2; read got <$3; case $got in *[!0-9]* | '') got=-1;; esac\n\
    echo \"off=$((got - want)) $4 $5\" >&2\n\
    if [ $got = $want ]; then echo 1; elif [ $got = $((want + $4)) ]; then echo 0.5; else echo 0; fi\n";

fn with_checker(args: &str) -> Task {
    let task = Task::sum();
    task.write("check.sh", CHECKER).write("more.c", sum_in_c(r#"printf("%ld\n", a + b + 3);"#));
    task.add(&format!("[checker]\npath = \"check.sh\"\nprotocol = \"cms\"\nargs = {args}"));
    task
}

#[test]
fn an_argument_may_be_a_value_and_braces_stay_text() {
    needs!("gcc");
    let task = with_checker(r#"[{ value = "N - N + 3" }, "{N}"]"#);
    task.add("[constants]\nN = 5").change("points = 40", "points = 40\nconstants.N = 3");
    assert_eq!(task.grade("more.c")["tests"][0]["message"], "off=3 3 {N}");
    task.change("N - N + 3", "N").run("build").exits(2).says("changes a constant of these arguments");
    task.change("value = \"N\"", "value = \"X\"").run("build").exits(2).says("unknown name `X`");
}

#[test]
fn a_solution_declares_its_points_in_a_subtask_and_shows_what_it_used() {
    needs!("gcc");
    let task = with_checker("[3]");
    task.add("[[solution]]\npath = \"more.c\"\nearns = { 1 = 20, 2 = [25, 35] }");
    let used = task.run("check --json").succeeds().json()["results"][1]["used"][1].take();
    assert_eq!(used, json!({"name": "off", "subtask": 2, "most": 3.0}));
    task.change("[25, 35]", "31")
        .run("check")
        .exits(1)
        .says("should earn 31 points in subtask 2, but earns 30");
}

#[test]
fn a_secret_among_the_attachments_is_reported() {
    needs!("gcc");
    let task = Task::sum();
    task.write("start.c", task.read("sum.c")).write("big.in", "1000 0\n");
    task.change("[task]", "[task]\nattachments = [\"start.c\", \"big.in\"]");
    task.run("check --strict")
        .exits(1)
        .says("start.c, which is the solution sum.c")
        .says("big.in, which is the input of sum2b");
}
