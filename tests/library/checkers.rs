//! Checkers, validators and comparisons in each protocol.

mod comparisons;
mod own_tests;
mod validators;

use crate::support::checkers::{doubling, grade, printing, strict};

#[test]
fn a_shared_test_is_checked_under_each_holders_arguments() {
    let task = strict("cms", "[ $1 = first ] && [ $n = 3 ] && echo $2 || echo 1");
    task.add("args = \"first\"")
        .change("points = 40", "points = 40\nchecker_args = \"0.5\"")
        .change("points = 60\ninclude = []", "points = 60\ninclude = [1]\nchecker_args = \"0.25\"");
    let result = grade(&task, "0").result();
    assert_eq!([&result["subtasks"][0]["points"], &result["subtasks"][1]["points"]], [20, 15]);
}

#[test]
fn adding_and_removing_a_checker_changes_the_result_each_time() {
    let task = doubling();
    task.write("signed.sh", printing("+$((2 * n))")).add("[[solution]]\npath = \"signed.sh\"");
    let plain = task.read("package.toml");
    task.run("check").exits(1).says("signed.sh").says("WA");
    task.write("check.sh", "#!/bin/sh\nread got <$2; read wanted <$3\n[ \"${got#+}\" = $wanted ]\n")
        .add("[checker]\npath = \"check.sh\"\nprotocol = \"testlib\"");
    task.run("check").succeeds();
    task.write("package.toml", plain).run("check").exits(1).says("signed.sh").says("WA");
}

#[test]
fn a_testlib_comment_leaves_out_what_was_logged_before_it() {
    for (said, code, comment) in
        [("wrong answer odd", 1, "odd"), ("wrong output format odd", 2, "wrong output format odd")]
    {
        let task = strict("testlib", &format!("echo ok so far >&2; echo {said} >&2; exit {code}"));
        assert_eq!(grade(&task, "0").result()["tests"][0]["message"], comment);
    }
}

#[test]
fn a_checkers_comment_is_short_and_escaped() {
    let task = strict("sinol", "printf 'WRONG\\n\\033[2J\\377%09000d\\n' 1");
    let result = grade(&task, "0").result();
    let message = result["tests"][0]["message"].as_str().unwrap();
    assert!(message.len() < 400 && message.starts_with("\\") && !message.contains('\x1b'), "{message}");
}

#[test]
fn run_and_grade_agree_on_points_that_are_not_full() {
    for (points, verdict, code) in [(0, "PARTIAL", 1), (30, "PARTIAL", 1), (40, "OK", 0)] {
        let task = strict("kattis", &format!("echo {points} >${{folder}}score.txt; exit 42"));
        assert_eq!(grade(&task, "0").result()["tests"][0]["verdict"], verdict);
        assert_eq!(task.run("run --json ../try.sh 1a").exits(code).json()["verdict"], verdict);
    }
}
