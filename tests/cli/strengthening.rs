//! `strengthen`. Its search runs on the clock, so these rest only on the steps that it takes whatever the time.

use serde_json::{Value, json};

use crate::support::harness::Task;
use crate::support::strengthening::{MANIFEST, bare, program};

fn counts(report: &Value) -> Vec<usize> {
    report["subtasks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|subtask| subtask["tests"].as_array().unwrap().len())
        .collect()
}

#[test]
fn it_fills_empty_subtasks_with_commands_that_follow_a_constant() {
    needs!("gcc");
    let task = bare();
    task.run("check").exits(2).says("`olympack strengthen --save` writes them");
    task.run("strengthen --for 1s --seed 1").exits(1).says("the least sizes").says("--save adds");
    assert_eq!(task.read("package.toml"), MANIFEST);
    let report = task.run("strengthen --for 2s --seed 1 --save --json").succeeds().json();
    assert!(counts(&report).iter().all(|count| (1..=40).contains(count)), "{report:#}");
    assert_eq!(report["note"], Value::Null);
    let manifest = task.read("package.toml");
    assert!(manifest.contains("[[subtask]] # kept") && manifest.contains("tests = [\n  # "), "{manifest}");
    task.run("check").succeeds().never_says("reaches the bound").never_says("same input");
    task.change("N = 300", "N = 200");
    task.run("check").succeeds().never_says("`n * m <= N`");
}

#[test]
fn it_adds_no_more_than_it_is_allowed() {
    needs!("gcc");
    let task = bare();
    let report = task.run("strengthen --for 0.5s --most 2 --subtask 2 --json").exits(1).json();
    assert_eq!((counts(&report), &report["subtasks"][0]["number"]), (vec![2], &json!(2)));
    let report = task.run("strengthen --for 0.5s --room 100B --json").exits(1).json();
    let tests = report["subtasks"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|subtask| subtask["tests"].as_array().unwrap());
    assert!(tests.map(|test| test["bytes"].as_u64().unwrap()).sum::<u64>() <= 100);
    assert!(report["subtasks"][1]["gaps"].to_string().contains("no test reaches `n * m <= N`"));
}

#[test]
fn a_reference_that_fails_comes_first_and_nothing_is_saved() {
    needs!("gcc");
    let task = bare();
    task.write("top.c", program("if (n * m == 1) abort();"));
    let ran = task.run("strengthen --for 1s --save").exits(1).says("nothing is saved");
    assert!(ran.stdout.starts_with("the reference top.c fails on a valid input: RE"), "{}", ran.stdout);
    assert_eq!(task.read("package.toml"), MANIFEST);
}

#[test]
fn a_correct_solution_that_disagrees_comes_first() {
    needs!("gcc");
    let task = bare();
    task.write("other.c", program("best = 77;")).add("[[solution]]\npath = \"other.c\"");
    let report = task.run("strengthen --for 2s --save --json").exits(1).json();
    let failure = &report["failures"][0];
    assert_eq!([&failure["solution"], &failure["found"]["input"]], ["other.c", "1 1\n0\n"]);
    assert_eq!(report["saved"], json!([]));
}

#[test]
fn a_listed_wrong_solution_gets_a_test_or_is_named() {
    needs!("gcc");
    let task = bare();
    task.write("wrong.c", program("best = 77;")).add("[[solution]]\npath = \"wrong.c\"\npasses = []");
    task.write("right.c", program("")).add("[[solution]]\npath = \"right.c\"\npasses = []");
    task.run("strengthen --for 2s --subtask 1")
        .exits(1)
        .says("# stops wrong.c")
        .says("no test was seen to stop right.c");
}

#[test]
fn the_authors_validator_has_its_say() {
    needs!("gcc");
    let task = bare();
    task.write("odd.sh", "#!/bin/sh\nread n m\n[ $((n % 2)) = 1 ]\n")
        .add("[validator]\npath = \"odd.sh\"\nprotocol = \"testlib\"");
    task.run("strengthen --for 1s --subtask 1 --save").succeeds().says("added");
    task.run("validate --subtask 1").succeeds();
}

#[test]
fn empty_groups_share_the_tests_and_an_including_subtask_accepts_them() {
    needs!("gcc");
    let task = bare();
    task.change(
        "points = 40\nconstants = { N = 12 }\ntests = []",
        "constants = { N = 12 }\ngroup = [{ points = 20 }, { points = 20 }]",
    );
    task.change("points = 60", "points = 60\ninclude = [1]\nconstraints = [\"a < 50\"]");
    let report = task.run("strengthen --for 1s --save --json").succeeds().json();
    assert_eq!(report["subtasks"][1]["held"], counts(&report)[0]);
    task.run("check").succeeds();
}

#[test]
fn an_interactive_task_needs_no_marked_reference() {
    needs!("g++");
    let task = Task::new("--kind interactive");
    task.run("strengthen --for 1s --save").succeeds().never_says("sizes");
    task.run("check").succeeds();
}
