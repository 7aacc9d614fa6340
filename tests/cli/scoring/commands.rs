//! Filters, JSON, `grade`, `run`, `tests` and `validate FILE`.

use serde_json::json;

use super::wrong_if;
use crate::building::{in_shell, listed, script, scripted};
use crate::harness::{Ran, verdicts};

#[test]
fn grades_json_has_the_promised_fields_in_the_order_given() {
    needs!("gcc");
    let task = scripted();
    wrong_if(&task, "a == 500").write("broken.c", "int main() { return lost; }");
    let printed = task.run("grade --json wrong.sh broken.c sum.sh").exits(1).json();
    let [wrong, broken, right] = [0, 1, 2].map(|index| &printed["results"][index]);
    assert_eq!(printed["format"], 1);
    assert_eq!([wrong, broken, right].map(|result| &result["solution"]), ["wrong.sh", "broken.c", "sum.sh"]);
    assert_eq!([wrong, broken, right].map(|result| &result["points"]), [40, 0, 100]);
    assert_eq!([wrong, broken, right].map(|result| &result["max_points"]), [100; 3]);
    assert!(wrong["compile_error"].is_null() && broken["compile_error"].as_str().unwrap().contains("lost"));
    let subtasks = json!([{ "number": 1, "points": 40, "max_points": 40 }, { "number": 2, "points": 0, "max_points": 60 }]);
    assert_eq!(wrong["subtasks"], subtasks);
    assert_eq!(verdicts(wrong), "OK OK OK WA SKIP");
    for test in wrong["tests"].as_array().unwrap() {
        assert!(test["time_ms"].is_u64() && test["memory_kib"].is_u64() && test["message"].is_string());
    }
}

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
fn filters_narrow_the_work() {
    let task = scripted();
    task.run("build --subtask small").succeeds();
    assert!(task.has("tests-data/out/sum1a.out") && !task.has("tests-data/in/sum2a.in"));
    assert_eq!(listed(&task, "--test sum1a --test '2*'", "name"), "sum1a sum2a sum2b");
    assert_eq!(listed(&task, "--subtask 2", "name"), "sum1a sum1b sum2a sum2b");
    let result = wrong_if(&task, "a == 500").run("grade wrong.sh --subtask 1 --json").succeeds().result();
    assert_eq!([&result["points"], &result["max_points"]], [40, 40]);
    task.run("grade wrong.sh --test 2b").succeeds();
    task.run("grade wrong.sh --test 2a").exits(1);
    assert_eq!(task.grade("--solution sum")["solution"], "sum.sh");
}

#[test]
fn a_filter_that_matches_nothing_is_an_error() {
    let task = scripted();
    for command in ["generate", "validate", "solve", "build", "tests", "grade sum.sh", "check"] {
        for filter in ["--subtask 3", "--subtask tiny", "--test 9z", "--subtask 1 --test 2a"] {
            task.run(&format!("{command} {filter}")).exits(2);
        }
    }
    for command in
        ["check --solution none", "grade", "grade none.c", "run sum.sh 9z", "build -j 0", "-C none build"]
    {
        task.run(command).exits(2);
    }
}

#[test]
fn tests_lists_values_subtasks_answers_and_commands() {
    let shown = scripted().run("tests 1b").succeeds().stdout;
    let row = shown.lines().find(|line| line.contains("sum1b")).unwrap();
    assert_eq!(
        row.split_whitespace().collect::<Vec<_>>().join(" "),
        "sum1b 7 B a=10 b=700 1,2 710 gen 10 700"
    );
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

#[test]
fn each_commands_help_has_examples() {
    let task = scripted();
    for command in ["new", "generate", "validate", "solve", "build", "tests", "grade", "run", "check"] {
        task.run(&format!("{command} --help")).succeeds().says("Example");
    }
}

#[test]
fn a_long_stretch_of_skipped_tests_takes_one_line() {
    needs!("gcc");
    let task = scripted();
    let more: String = (1..=6).map(|number| format!(", \"gen 600 {number}\"")).collect();
    task.change("\"gen 1000 0\"", &format!("\"gen 1000 0\"{more}"));
    wrong_if(&task, "a == 500")
        .run("grade wrong.sh")
        .exits(1)
        .says("and 6 more, to sum2h")
        .never_says("sum2c");
    wrong_if(&task, "b == 1").run("grade wrong.sh").exits(1).says("sum2e").never_says("more, to");
}
