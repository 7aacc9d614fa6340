//! The weak spots that `check` reports.

mod declaring;

use serde_json::{Value, json};

use crate::harness::{PRINTS_SUM, Task, sum_in_c};

/// A package in which the audit finds nothing.
fn strong() -> Task {
    let task = Task::sum();
    task.change("\"gen 2 2\", \"gen 10 700\"", "\"gen 0 0\", \"gen 10 1000\"");
    task.write("small.c", sum_in_c(r#"printf("%ld\n", a % 600 + b);"#));
    task.add("[[solution]]\npath = \"small.c\"\npasses = [1]");
    task
}

fn messages(report: &Value, kind: &str) -> Vec<String> {
    let of_kind = report["findings"].as_array().unwrap().iter().filter(|finding| finding["kind"] == kind);
    let message = |finding: &Value| {
        assert!(finding["help"].as_str().is_some_and(|cure| !cure.is_empty()), "{finding}");
        finding["message"].as_str().unwrap().to_owned()
    };
    of_kind.map(message).collect()
}

#[track_caller]
fn found(task: &Task, kind: &str) -> Vec<String> {
    messages(&task.run("check --json").succeeds().json(), kind)
}

#[test]
fn warnings_fail_only_a_strict_check() {
    needs!("gcc");
    let task = strong();
    task.run("check --strict").succeeds().says("0 errors, 0 warnings");
    task.change("gen 10 1000", "gen 9 1000");
    task.run("check").succeeds().says("check passed").says("1 warning");
    task.run("check --strict").exits(1).says("check failed");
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

/// Works until its own clock shows `milliseconds`, on the test with the largest `a`.
fn working_for(milliseconds: u32) -> String {
    let work =
        format!("while (a == 1000 && clock() < {milliseconds}000) for (volatile int i = 0; i < 99999; i++);");
    format!("#include <time.h>\n{}", sum_in_c(&format!("{work} {PRINTS_SUM}")))
}

#[test]
fn times_near_the_limit_are_reported_from_both_sides() {
    needs!("gcc");
    let task = strong();
    task.write("small.c", working_for(1200)).write("tight.c", working_for(550));
    let report = task.add("[[solution]]\npath = \"tight.c\"").run("check --json").succeeds().json();
    let timing = &report["timing"];
    let [correct, slow] = [&timing["slowest_correct"], &timing["fastest_too_slow"]];
    assert_eq!([&correct["solution"], &slow["solution"], &slow["test"]], ["tight.c", "small.c", "sum2b"]);
    let [correct, limit, slow] = [&correct["time_ms"], &timing["separating_limit_ms"], &slow["time_ms"]]
        .map(|time| time.as_u64().unwrap());
    assert!(correct < limit && limit < slow, "{timing}");
    let warnings = messages(&report, "timing");
    assert!(warnings[0].contains("over half of its limit") && warnings[1].contains("under 1.5 limits"));
}

#[test]
fn sanitize_finds_an_overflow_that_gives_the_right_answer() {
    needs!("g++", "gcc");
    let task = strong();
    task.write("wraps.cpp", sum_in_c(&format!("volatile int big = a; big = big * 3000000; {PRINTS_SUM}")));
    task.add("[[solution]]\npath = \"wraps.cpp\"").run("check --strict").succeeds();
    let report = task.run("check --sanitize --strict --json").exits(1).json();
    assert_eq!(messages(&report, "undefined-behaviour"), ["wraps.cpp has undefined behaviour on sum2b"]);
    assert!(report["findings"][0]["output"].as_str().unwrap().contains("signed integer overflow"));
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
fn a_stopped_run_shows_in_the_time_column_and_a_blocked_one_sets_no_limit() {
    needs!("gcc");
    let task = strong();
    task.change("time = \"1s\"", "time = \"300ms\"")
        .write("small.c", sum_in_c(&format!("if (a == 1000) sleep(100); {PRINTS_SUM}")));
    task.run("check").succeeds().says("blocked").never_says("too-slow");
    task.write("small.c", working_for(9000));
    task.run("check").succeeds().says("> 0.4").says("fastest too-slow run: small.c takes more than 0.4");
}

#[test]
fn each_language_gets_its_own_advice() {
    needs!("gcc", "python3");
    let task = strong();
    let slow = "import time\na, b = map(int, input().split())\nwhile a == 1000 and time.process_time() < 1.1: pass\nprint(a + b)\n";
    task.write("slow.py", slow)
        .add("[[solution]]\npath = \"slow.py\"\n[limits.language.python]\ntime = \"2s\"");
    let ran = task.run("check").succeeds().says("c: its limit of 1s suits, and so would 0.1s");
    ran.says("python: a limit of 3.5s would suit better than its 2s").says("give python a limit of 3.5s");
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
