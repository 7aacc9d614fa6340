//! What happens to the files in tests-data.

use std::fs;

use serde_json::{Value, json};

use crate::support::building::files::built;
use crate::support::building::{script, scripted};
use crate::support::harness::Task;

const SUMS: &str = "tests-data/SHA256SUMS";

#[track_caller]
fn changes(task: &Task) -> Value {
    task.run("build --json").succeeds().json()["changes"].take()
}

#[test]
fn a_deleted_test_is_restored() {
    let task = built();
    fs::remove_file(task.path("tests-data/in/sum1a.in")).unwrap();
    fs::remove_dir_all(task.path("tests-data/out")).unwrap();
    task.run("build --locked").succeeds().never_says("warning");
    assert_eq!(task.read("tests-data/in/sum1a.in") + &task.read("tests-data/out/sum1a.out"), "2 2\n4\n");
}

#[test]
fn an_edited_answer_is_reported_kept_and_never_used() {
    let task = built();
    task.write("tests-data/out/sum1a.out", "5\n").run("build").succeeds().says("edited by hand");
    task.run("build").succeeds().never_says("edited by hand");
    task.write("tests-data/out/sum1a.out", "6\n").run("grade sum.sh").succeeds().says("edited by hand");
    assert_eq!(task.read("tests-data/out/sum1a.out"), "4\n");
    assert_eq!(
        task.read("tests-data/edited/sum1a.out") + &task.read("tests-data/edited/sum1a.out.2"),
        "5\n6\n"
    );
}

#[test]
fn an_edited_test_is_kept_when_it_leaves_the_package() {
    let task = built();
    task.write("tests-data/in/sum1b.in", "9 9\n").change(", \"gen 10 700\"", "");
    task.run("build").succeeds().says("edited by hand");
    assert_eq!(task.read("tests-data/edited/sum1b.in"), "9 9\n");
}

#[test]
fn a_stray_file_stays_and_is_mentioned() {
    let task = built();
    task.write("tests-data/in/sum1c.in", "7 7\n");
    task.run("build").succeeds().says("tests-data/in/sum1c.in is not part of the package");
    task.change("\"gen 10 700\"", "\"gen 10 700\", \"gen 3 3\"").run("build").exits(2).says("in the way");
    assert_eq!(task.read("tests-data/in/sum1c.in"), "7 7\n");
    assert!(!task.read(SUMS).contains("sum1c"));
}

#[test]
fn a_stray_answer_beside_an_unsolved_test_is_never_replaced() {
    let task = scripted();
    task.write("tests-data/out/sum1a.out", "mine\n").run("generate").succeeds();
    task.run("build").exits(2).says("in the way");
    assert_eq!(task.read("tests-data/out/sum1a.out"), "mine\n");
}

#[test]
fn new_changed_renamed_and_gone_tests_are_told() {
    let task = built();
    task.change("\"gen 2 2\", ", "").change("gen 500 600", "gen 501 600");
    task.change("\"gen 1000 0\"", "\"gen 1000 0\", \"gen 77 0\"");
    let expected =
        json!({ "new": ["sum2c"], "changed": ["sum2a"], "renamed": [["sum1b", "sum1a"]], "gone": ["sum1a"] });
    assert_eq!(changes(&task), expected);
    assert!(!task.has("tests-data/in/sum1b.in") && !task.has("tests-data/out/sum1b.out"));
    assert_eq!(task.read("tests-data/out/sum1a.out"), "710\n");
    task.write("sum.sh", script("echo $((a + b + (a == 77)))"));
    assert_eq!(changes(&task), json!({ "new": [], "changed": ["sum2c.out"], "renamed": [], "gone": [] }));
}

#[test]
fn only_the_building_commands_change_the_sums() {
    let task = built();
    let sums = task.read(SUMS);
    task.change("gen 2 2", "gen 3 3");
    task.run("build --locked").exits(1).says("changed: sum1a");
    assert_eq!(task.read("tests-data/in/sum1a.in"), "2 2\n");
    for command in ["validate", "tests", "grade sum.sh", "run sum.sh 1a"] {
        task.run(command).succeeds();
        assert_eq!(task.read(SUMS), sums, "{command}");
    }
    task.run("build --locked").exits(1);
    task.run("check").succeeds().says("changed: sum1a");
    task.run("build --locked").succeeds();
}

#[test]
fn locked_names_the_missing_sums() {
    let task = scripted();
    task.run("build --locked").exits(1).says("the task `sum` has no tests-data/SHA256SUMS");
    task.run("build").succeeds();
    task.change("\"gen 2 2\"", "\"gen 2 3\"").change("\"gen 1000 0\"", "\"gen 1000 0\", \"gen 999 0\"");
    task.run("tests").succeeds().says("behind the tests (new: sum2c; changed: sum1a)");
}

#[test]
fn a_fresh_clone_builds_locked_even_with_crlf_in_its_sums() {
    let clone = scripted();
    clone.run("build --locked").exits(1);
    let sums = built().read(SUMS).replace('\n', "\r\n");
    clone.write(SUMS, &sums).run("build --locked --subtask 2").succeeds();
    clone.run("build --locked").succeeds();
    assert_eq!(clone.read(SUMS), sums);
}

#[test]
fn a_moved_package_keeps_its_tests() {
    let task = built();
    fs::rename(task.path(""), task.path("../żółw i spacje")).unwrap();
    fs::create_dir(task.path("")).unwrap();
    task.run("-C '../żółw i spacje' build --locked").succeeds().never_says("warning");
    task.run("-C '../żółw i spacje' grade sum.sh").succeeds();
}
