//! Tests that need no generator of the usual kind: `answer_matches`, `every`, `then`, ranges and `random`.

mod searching;

use serde_json::{Value, json};

use crate::support::harness::Task;

/// Says for each number whether 7 divides it.
const SEVENS: &str = r#"format = 1
task.id = "s"
limits = { time = "5s", memory = "64MiB" }
solution = [{ path = "sevens.c", reference = true }]
[generators]
plant = "plant.sh"
[input]
format = "t\nt times: x"
constraints = ["1 <= t <= 10", "1 <= x <= 1000"]
[[subtask]]
name = "yes"
points = 40
answer_matches = '(YES\n)+'
tests = [{ text = "1\n7\n" }]
[[subtask]]
points = 60
tests = [{ text = "2\n14\n21\n" }, { text = "3\n7\n8\n9\n" }]
"#;

fn divisible(condition: &str) -> String {
    format!(
        "#include <stdio.h>\nint main(void) {{\n  int t, x;\n  scanf(\"%d\", &t);\n  \
         while (t-- && scanf(\"%d\", &x)) puts({condition} ? \"YES\" : \"NO\");\n}}\n"
    )
}

fn sevens() -> Task {
    let task = Task::empty();
    task.write("package.toml", SEVENS).write("sevens.c", divisible("x % 7 == 0"));
    task.write(
        "plant.sh",
        "#!/bin/sh\nread t\necho $t\nwhile read x; do echo $(((x % 100 + 1) * $1)); done\n",
    );
    task
}

const FIRST_TESTS: &str = r#"{ text = "1\n7\n" }"#;

fn listed(task: &Task, field: &str) -> Value {
    let report = task.run("tests --json").succeeds().json();
    report["tests"].as_array().unwrap().iter().map(|test| test[field].clone()).collect()
}

#[test]
fn the_answer_decides_which_subtasks_hold_a_test() {
    needs!("gcc");
    let task = sevens();
    assert_eq!(listed(&task, "subtasks"), json!([[1, 2], [1, 2], [2]]));
    assert_eq!(listed(&task, "answer_mix"), json!([{"YES": 1}, {"YES": 2}, {"NO": 2, "YES": 1}]));
    task.run("tests").says("2 NO, 1 YES").says("answers in subtask 2: 4 YES, 2 NO");
    task.write("a.in", "1\n8\n").run("validate a.in").succeeds().says("in subtasks 2");
    task.run("validate a.in --subtask yes").exits(1).says(r"its answer `NO\n` does not match `(YES\n)+`");
    task.write("sevens.c", divisible("x % 7 == 0 && x != 21"));
    assert_eq!(listed(&task, "subtasks"), json!([[1, 2], [2], [2]]), "a changed reference is asked again");
}

#[test]
fn a_test_with_another_answer_is_refused_wherever_it_is_named() {
    needs!("gcc");
    sevens().change(r"1\n7\n", r"1\n8\n").run("build").exits(1).says("s1a is invalid for subtask 1");
    sevens()
        .change("points = 40", "points = 40\ninclude = [2]")
        .run("build")
        .exits(1)
        .says("through `include`");
    sevens().change(r"'(YES\n)+'", "'YES'").run("validate").exits(1).says("for the whole answer");
    sevens().change(r"'(YES\n)+'", "'a)|(b'").run("build").exits(2).says("this is no pattern");
    sevens().change(", reference = true", "").run("validate").exits(2).says("there is no reference");
    sevens()
        .exchange("export kattis --out ../out")
        .succeeds()
        .says("`answer_matches`: the tests are grouped by it");
}

#[test]
fn every_packs_the_cases_that_have_the_subtasks_answer() {
    needs!("gcc");
    let task = sevens();
    task.change(FIRST_TESTS, r#"{ every = "x<={7*12}" }"#).run("build").succeeds();
    assert_eq!(task.read("tests-data/in/s1a.in"), "10\n7\n14\n21\n28\n35\n42\n49\n56\n63\n70\n");
    assert_eq!(task.read("tests-data/in/s1b.in"), "2\n77\n84\n");
    assert_eq!(listed(&task, "origin")[1], "every x<=84 (2 of 2)");
    task.write("odd.sh", "#!/bin/sh\nread t\nwhile read x; do [ $x != 28 ] || exit 1; done\n");
    task.change("{7*12}", "35").change("[generators]", "[validator]\npath = \"odd.sh\"\n[generators]");
    task.run("build").succeeds();
    assert_eq!(task.read("tests-data/in/s1a.in"), "4\n7\n14\n21\n35\n");
}

#[test]
fn every_judges_cases_with_the_arguments_of_its_test() {
    needs!("gcc");
    let task = sevens();
    task.write(
        "by.sh",
        "#!/bin/sh\nread t\nwhile read x; do [ $((x % ${1:-7})) = 0 ] && echo YES || echo NO; done\n",
    );
    task.write("but.sh", "#!/bin/sh\nread t\nwhile read x; do [ $x != \"$2\" ] || exit 1; done\n");
    task.change("sevens.c", "by.sh").change("[generators]", "[validator]\npath = \"but.sh\"\n[generators]");
    task.change(FIRST_TESTS, r#"{ every = "x<=9", solution_args = ["3"], validator_args = ["6"] }"#);
    for (old, new, cases) in
        [("x<=9", "x<=9", "3\n9"), ("[\"6\"]", "[\"3\"]", "6\n9"), ("= [\"3\"],", "= [\"4\"],", "4\n8")]
    {
        task.change(old, new).run("build").succeeds();
        assert_eq!(task.read("tests-data/in/s1a.in"), format!("2\n{cases}\n"));
    }
}

#[test]
fn every_makes_a_file_of_each_input_or_says_how_many_there_are() {
    needs!("gcc");
    let task = Task::sum();
    task.change("\"gen 2 2\", \"gen 10 700\"", "{ every = \"a<=1 b=5..6\" }").run("build").succeeds();
    let inputs = ["a", "b", "c", "d"].map(|letter| task.read(&format!("tests-data/in/sum1{letter}.in")));
    assert_eq!(inputs, ["0 5\n", "0 6\n", "1 5\n", "1 6\n"]);
    task.change("b=5..6", "").run("build").exits(2).says("there are 2002 such inputs, and at most 500");
    task.change("a<=1", "a>10").run("build").exits(2).says("no valid input meets these words");
    task.change("a>10", "c<2").run("build").exits(2).says("in `c<2`, unknown name `c`");
    task.run("export reader --out ../reader.py").succeeds();
}

#[test]
fn then_changes_a_draw_and_only_its_output_is_held_to_the_subtask() {
    needs!("gcc");
    let task = sevens();
    task.change(FIRST_TESTS, r#"{ run = "random t=2 x=3", then = "plant {k}", each = { k = [7, 14] } }"#);
    task.run("check").succeeds().never_says("different bytes");
    assert_eq!(
        ["a", "b"].map(|own| task.read(&format!("tests-data/in/s1{own}.in"))),
        ["2\n28\n28\n", "2\n56\n56\n"]
    );
    assert_eq!(listed(&task, "origin")[0], "random t=2 x=3, then plant 7");
    task.write("plant.sh", "#!/bin/sh\ncat\n").run("build").exits(1).says("does not match");
    task.change("plant {k}", "random").run("build").exits(2).says("`random` reads no input");
    task.change("run = \"random t=2 x=3\"", "text = \"1\"")
        .run("build")
        .exits(2)
        .says("`then` goes with a `run`");
}

#[test]
fn random_prints_what_the_same_command_gives_as_a_test() {
    needs!("gcc");
    let task = sevens();
    task.change(
        "points = 60\ntests = [",
        "points = 60\nconstants = { K = 4 }\ntests = [\"random t={K} 'x>500' --seed {seed}\", ",
    );
    task.run("build").succeeds();
    let drawn = task.run("random --subtask 2 t={K} x>500 --seed {seed}").succeeds();
    assert_eq!((drawn.stdout, drawn.stderr), (task.read("tests-data/in/s2a.in"), String::new()));
    assert_eq!(task.run("random t=1 x=2 --then 'plant 7' --json").succeeds().json()["input"], "1\n21\n");
    task.run("random t=1 x=2 --subtask yes").succeeds().says("1\n2\n").says("does not match");
    task.run("random y=2").exits(2).says("the input has no variable `y`");
}

#[test]
fn an_invalid_input_may_be_typed_and_may_name_the_subtask_that_refuses_it() {
    needs!("gcc");
    let checked =
        |entry: &str| sevens().change("[input]", &format!("[input]\ninvalid = [{entry}]")).run("check");
    checked(r#"{ text = "1\n0" }, { text = "1\n8", subtask = "yes" }"#).succeeds();
    checked(r#"{ text = "1\n8" }"#).exits(1).says("listed as invalid, but validation accepts it");
    checked(r#"{ text = "1\n8\n", subtask = 2 }"#)
        .exits(1)
        .says("invalid for subtask 2, but that accepts it");
    checked(r#"{ text = "1\n0\n", subtask = 1 }"#).exits(1).says("the whole task refuses it");
    checked("{ subtask = 1 }").exits(2).says("exactly one of `text` and `file`");
}
