//! Filters, JSON, `grade`, `run`, `tests` and `validate FILE`.

use serde_json::json;

use crate::support::building::{listed, scripted};
use crate::support::harness::verdicts;
use crate::support::scoring::wrong_if;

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
