//! Building: what is redone, and what happens to the files in tests-data.

mod files;
mod redoing;

use serde_json::json;

use crate::support::building::{listed, scripted};
use crate::support::harness::{Task, sum_in_c};

#[test]
fn each_command_does_its_own_part() {
    let task = scripted();
    task.run("generate").succeeds().says("5 tests generated");
    assert_eq!(task.read("tests-data/in/sum1b.in"), "10 700\n");
    assert!(!task.has("tests-data/out/sum1b.out"));
    task.run("validate").succeeds().says("5 tests valid");
    assert!(!task.has("tests-data/out/sum1b.out"));
    task.run("solve").succeeds();
    assert_eq!(task.read("tests-data/out/sum1b.out"), "710\n");
    assert_eq!(task.read("tests-data/out/sum0.out"), "3\n");
}

#[test]
fn a_compiler_error_in_the_reference_is_shown() {
    needs!("gcc");
    let task = Task::sum();
    task.write("sum.c", sum_in_c("return no_such_name;"));
    task.run("build").exits(2).says("sum.c:8").says("no_such_name");
    task.run("generate").succeeds();
}

#[test]
fn the_order_is_natural_everywhere_with_any_number_of_workers() {
    let mut names = vec!["sum0".to_owned(), "sum1a".to_owned(), "sum1b".to_owned()];
    names.extend(('a'..='z').map(|letter| format!("sum2{letter}")));
    names.extend(('a'..='d').map(|letter| format!("sum2a{letter}")));
    names.extend((3..=12).map(|group| format!("sum{group}a")));
    for jobs in [1, 5] {
        let task = scripted();
        let sweep = format!("[{{ run = \"gen 11 {{b}}\", each = {{ b = {:?} }} }}]", Vec::from_iter(0..30));
        task.change("[\"gen 500 600\", \"gen 1000 0\"]", &sweep);
        for group in 3..=12 {
            task.add(&format!("[[subtask]]\npoints = 0\ninclude = []\ntests = [\"gen 99 {group}\"]"));
        }
        assert_eq!(
            task.run(&format!("build --json -j {jobs}")).succeeds().json()["changes"]["new"],
            json!(names)
        );
        assert_eq!(listed(&task, "", "name"), names.join(" "));
        let sums = task.read("tests-data/SHA256SUMS");
        let summed = sums.lines().filter_map(|line| line.split_once("  in/")?.1.strip_suffix(".in"));
        assert_eq!(summed.collect::<Vec<_>>(), names);
        let result = task.grade(&format!("sum.sh -j {jobs}"));
        let graded = result["tests"].as_array().unwrap().iter().map(|test| test["name"].as_str().unwrap());
        assert_eq!(graded.collect::<Vec<_>>(), names);
    }
}

#[test]
fn an_invalid_test_is_named_and_nothing_is_published() {
    let task = scripted();
    task.change("gen 10 700", "gen 11 700");
    task.run("build").exits(1).says("sum1b is invalid").says("a <= 10").says("gen 11 700");
    assert!(!task.has("tests-data/in/sum1b.in"));
    assert_eq!(task.read(".olympack/rejected/sum1b.in"), "11 700\n");
    task.run("grade sum.sh").exits(2);
}

#[test]
fn a_generators_output_is_never_tidied() {
    let task = scripted();
    task.write("gen.sh", "#!/bin/sh\necho \"$1 $2 \"\n");
    task.run("validate").exits(1).says("sum1a is invalid");
}

#[test]
fn a_given_answer_is_kept_and_a_disagreement_fails_only_the_check() {
    let task = scripted();
    task.change("answer = \"3\"", "answer = \"4\"");
    task.run("build").succeeds().says("warning").says("not accepted against the given answer");
    assert_eq!(task.read("tests-data/out/sum0.out"), "4\n");
    task.run("build").succeeds().says("not accepted against the given answer");
    task.run("check").exits(1).says("sum0");
}

#[test]
fn a_package_that_checks_no_input_is_warned() {
    let task = scripted();
    task.change("[input]\nformat = \"a b\"\nconstraints = [\"0 <= a <= 1000\", \"0 <= b <= 1000\"]", "");
    task.change("constraints = [\"a <= 10\"]", "include = []");
    task.run("build").succeeds().says("nothing checks the inputs");
}
