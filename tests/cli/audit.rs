//! The weak spots that `check` reports.

mod declaring;

use crate::support::audit::{messages, strong};
use crate::support::harness::{PRINTS_SUM, sum_in_c};

#[test]
fn warnings_fail_only_a_strict_check() {
    needs!("gcc");
    let task = strong();
    task.run("check --strict").succeeds().says("0 errors, 0 warnings");
    task.change("gen 10 1000", "gen 9 1000");
    task.run("check").succeeds().says("check passed").says("1 warning");
    task.run("check --strict").exits(1).says("check failed");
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
