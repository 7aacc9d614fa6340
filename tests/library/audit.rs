//! The weak spots that `check` reports.

mod declaring;

use serde_json::json;

use crate::support::audit::{messages, strong};
use crate::support::harness::Task;

#[track_caller]
fn found(task: &Task, kind: &str) -> Vec<String> {
    messages(&task.run("check --json").succeeds().json(), kind)
}

#[test]
fn bounds_are_held_to_each_subtask_with_products() {
    needs!("gcc");
    let task = strong();
    task.change("\"a <= 10\"", "\"a <= 10\", \"a * b <= 5000\"").change("gen 10 1000", "gen 4 1000");
    assert_eq!(
        found(&task, "bound"),
        [
            "no test of subtask 1 \"small\" reaches the bound `a <= 10`: the nearest is a = 4, against 10",
            "no test of subtask 1 \"small\" reaches the bound `a * b <= 5000`: the nearest is a * b = 4000, against 5000"
        ]
    );
    task.change("\"gen 4 1000\"", "\"gen 4 1000\", \"random a=max b=max\"");
    assert_eq!(found(&task, "bound"), [""; 0]);
}

#[test]
fn duplicates_and_constant_answers_are_named() {
    needs!("gcc");
    let task = strong();
    task.change("\"gen 0 0\", \"gen 10 1000\"", "\"gen 1 2\", \"gen 2 1\", { text = \"2 1\\n\" }");
    let report = task.run("check --json").succeeds().json();
    assert_eq!(messages(&report, "duplicate"), ["sum1c has the same input as sum1b"]);
    assert_eq!(
        messages(&report, "constant-answer"),
        ["all tests of group 1 have the same answer, so a program that only prints it earns 40 points"]
    );
}

#[test]
fn a_generator_seeded_by_the_clock_is_caught() {
    needs!("gcc");
    let task = strong();
    task.write("gen.sh", "#!/bin/sh\n[ $1 = 500 ] && echo $1 $(($(date +%s) % 1000)) || echo $1 $2\n");
    assert_eq!(
        found(&task, "generator"),
        ["the generator `gen` gives different bytes on a second run, for sum2a"]
    );
}

#[test]
fn subtasks_that_no_solution_tells_apart_are_named() {
    needs!("gcc");
    assert_eq!(
        found(&Task::sum(), "alike-subtasks"),
        ["no listed solution tells subtask 2 from subtask 1 \"small\""]
    );
}

#[test]
fn all_tests_shows_where_one_test_alone_stops_a_solution() {
    needs!("gcc");
    let task = strong();
    task.run("check").succeeds().never_says("rests on one test");
    task.run("check --all-tests").succeeds().says("rests on one test").says("subtask 2: sum2b");
    let results = task.run("check --all-tests --json").succeeds().json()["results"].take();
    assert_eq!([&results[0]["stopped_by"], &results[1]["stopped_by"]], [&json!([]), &json!(["sum2b"])]);
}

#[test]
fn the_page_replaces_only_its_own_file() {
    needs!("gcc");
    let task = strong();
    task.write("mine.html", "mine").run("check --html mine.html").exits(2).says("olympack did not write it");
    assert_eq!(task.read("mine.html"), "mine");
    task.run("check --html audit.html").succeeds();
    task.run("check --html audit.html").succeeds();
}

#[test]
fn the_table_comes_first_and_warnings_are_grouped_by_cause() {
    needs!("gcc");
    let text =
        Task::sum().run("check").succeeds().says("warnings: no test reaches some bounds [bound]").stdout;
    assert!(text.starts_with("solution \\ subtask"), "{text}");
    assert!(
        text.matches("reaches the bound").count() > 3 && text.matches("olympack strengthen").count() == 1,
        "{text}"
    );
}

#[test]
fn a_large_sample_is_run_only_where_it_can_matter() {
    needs!("gcc");
    let task = strong();
    task.change("format = \"a b\"", "format = \"a b\\ns:string\"")
        .change("text = \"1 2\\n\"", "run = \"gen 1 2 200000\"");
    task.write("gen.sh", "#!/bin/sh\necho $1 $2\nprintf \"%0${3:-1}d\\n\" 0\n");
    let on_sample = |flags: &str| {
        let results = task.run(&format!("check --json {flags}")).succeeds().json()["results"].take();
        [0, 1].map(|solution| results[solution]["tests"][0]["verdict"].clone())
    };
    assert_eq!([on_sample(""), on_sample("--all-tests")], [["OK", "SKIP"], ["OK", "OK"]]);
}
