//! Filters, JSON, `grade`, `run`, `tests` and `validate FILE`.

use serde_json::json;

use crate::building::in_shell;
use crate::support::building::{script, scripted};
use crate::support::harness::Ran;
use crate::support::scoring::wrong_if;

#[test]
fn a_wrong_answer_shows_the_difference_and_the_inputs_path() {
    let task = scripted();
    wrong_if(&task, "a == 500");
    let ran = Ran::of(task.command("-C task grade task/wrong.sh").current_dir(task.path("../"))).exits(1);
    for words in ["1101", "1100", "task/tests-data/in/sum2a.in"] {
        assert!(ran.stdout.contains(words), "{ran:?}");
    }
}

#[test]
fn run_takes_a_test_a_file_or_standard_input() {
    let task = scripted();
    wrong_if(&task, "a == 500").write("../mine.in", "20 22\n");
    assert_eq!(task.run("run sum.sh 2a").succeeds().says("OK").stdout, "1100\n");
    assert_eq!(task.run("run wrong.sh sum2a").exits(1).says("WA").stdout, "1101\n");
    task.run("run wrong.sh tests-data/in/sum2a.in").exits(1).says("WA");
    assert_eq!(task.run("run sum.sh ../mine.in").succeeds().stdout, "42\n");
    assert_eq!(in_shell(&task, "echo 5 6 | $0 run sum.sh").succeeds().stdout, "11\n");
    task.write("dies.sh", script("echo last words >&2; exit 3"));
    let printed = task.run("run dies.sh 1a --json").exits(1).json();
    assert_eq!([&printed["verdict"], &printed["stderr"]], ["RE", "last words\n"]);
}

#[test]
fn validate_examines_given_files_exactly_as_they_are() {
    let task = scripted();
    task.write("small.in", "1 1\n").write("large.in", "11 1\n").write("bad.in", "1 1001\n");
    task.run("validate small.in large.in").succeeds().says("small.in: valid, in subtasks 1, 2");
    task.run("validate large.in --subtask small").exits(1).says("a <= 10");
    let ran = task.run("validate bad.in large.in --json").exits(1).says("bad.in:1:3").says("1001");
    assert_eq!(ran.json()["files"][1]["subtasks"], json!([2]));
    for bytes in ["1 1\r\n", "\u{feff}1 1\n", "1 1", "1 1\n\n", "-0 1\n", ""] {
        task.write("bad.in", bytes).run("validate bad.in").exits(1);
    }
    in_shell(&task, "echo 5 6 | $0 validate /dev/stdin").succeeds();
    task.run("validate none.in").exits(2);
    task.run("validate small.in --test 1a").exits(2);
    assert!(!task.has("tests-data"));
}
