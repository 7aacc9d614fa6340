//! What the search makes of them, and what it says when its tests are weak. These rest only on the steps that are taken
//! whatever the time.

use super::{FIRST_TESTS, divisible, sevens};
use crate::support::harness::Task;
use crate::support::hunting::{caught, numbers, with_attempt};

#[test]
fn a_hunt_keeps_to_the_subtasks_answer_and_its_find_can_be_saved() {
    needs!("gcc");
    let task = sevens();
    task.write("try.c", divisible("x < 30"));
    let found = numbers(&caught(&task, "try.c --subtask yes --seed 1 --save"));
    assert!(found[0] == 1 && found[1] % 7 == 0 && found[1] >= 30, "{found:?}");
    task.run("build").succeeds();
    assert_eq!(task.grade("try.c")["points"], 0);
}

#[test]
fn strengthen_adds_every_tiny_case_once() {
    needs!("gcc");
    let task = sevens();
    task.change("t <= 10", "t <= 100").write("try.c", divisible("x % 7 == 0 && x != 42"));
    assert_eq!(task.grade("try.c")["points"], 100);
    task.run("strengthen --for 0.2s --seed 1 --subtask yes --save").succeeds().says("{ every = \"x=1..");
    assert_eq!(task.grade("try.c")["points"], 0);
    task.run("strengthen --for 0.2s --seed 1 --subtask yes").never_says("every =");
    task.run("check").succeeds();
}

#[test]
fn a_hunt_tries_the_packages_then_on_its_own_draws() {
    needs!("gcc");
    let task = sevens();
    task.change("x <= 1000", "x <= 1e9")
        .change(FIRST_TESTS, r#"{ run = "random t=1 x=1", then = "plant 7000007" }"#);
    task.write("try.c", divisible("x % 7 == 0 && (x % 1000001 != 0 || x < 20000000)"));
    let found = caught(&task, "try.c --subtask 2 --seed 1");
    assert!(found["origin"].as_str().unwrap().contains("plant 7000007"), "{found}");
}

#[test]
fn a_generator_is_tried_within_its_ranges() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b + (a == 7 && b == 613));"#);
    task.change("\"gen.sh\"", "{ path = \"gen.sh\", args = \"{a:0..1000} {b:5|613}\" }");
    assert_eq!(caught(&task, "try.c --seed 1")["origin"], "`gen 7 613`");
    task.change("0..1000", "0..TOP").run("build").exits(2).says("unknown name `TOP`");
}

#[test]
fn a_generator_that_never_works_is_named() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b + (a == 777));"#);
    task.write("bad.sh", "#!/bin/sh\nexit 3\n").change("gen 1000 0", "gen 777 0");
    task.change("[generators]", "[generators]\nbad = { path = \"bad.sh\", args = \"{n:1..9}\" }");
    task.run("hunt try.c --seed 1 --for 300s").exits(1).says("`bad` failed all");
}

#[test]
fn a_hunt_packs_cases_with_a_rare_answer() {
    needs!("gcc");
    let task = sevens();
    task.change("1 <= t <= 10", "1 <= t <= 100").change("1 <= x <= 1000", "1 <= x <= 70");
    // It is wrong only for a file of eight different cases, which no draw and no copying of a case gives.
    let program =
        divisible("(count += !seen[x]++) < 8").replace("int t, x;", "int t, x, count = 0, seen[71] = {0};");
    let found = caught(task.write("try.c", program), "try.c --subtask yes --seed 1");
    assert!(found["origin"].as_str().unwrap().contains("judged one by one"), "{found}");
    assert!(numbers(&found)[1..].iter().all(|x| x % 7 == 0), "{found}");
}

#[test]
fn a_hunt_that_tried_nothing_new_does_not_say_that_it_found_nothing() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b);"#);
    task.change("\"a <= 10\"", "\"a == 2\", \"b == 2\"").change(", \"gen 10 700\"", "");
    let ran = task.run("hunt try.c --subtask 1 --for 0.2s").succeeds().never_says("no failure found");
    ran.says("nothing new was tried in subtask 1").says("and 0 of those new");
}

/// Keeps a sum. A `-` line takes back the number that the line before it added.
const UNDO: &str = r#"format = 1
task.id = "u"
limits = { time = "5s", memory = "64MiB" }
solution = [{ path = "undo.sh", reference = true }]
[input]
format = "q\nq lines, one of:\n  \"+\" x\n  \"-\" x\n  \"?\""
constraints = ["1 <= q <= 300", "1 <= x <= 1000"]
[[subtask]]
points = 100
tests = [TESTS]
"#;

fn undo(tests: &str) -> Task {
    let task = Task::empty();
    let reference =
        "#!/bin/sh\nread q\nwhile read c x; do\n[ \"$c\" = '?' ] && echo $((s)) || s=$((s $c x))\ndone\n";
    task.write("package.toml", UNDO.replace("TESTS", tests)).write("undo.sh", reference);
    task
}

#[test]
fn check_warns_of_a_kind_of_line_that_is_missing_idle_or_scarce() {
    undo("'random q=max'").run("check").succeeds().never_says("line-kind");
    undo("'random q=max mix=1:0:1'").run("check").says("no test has a `-` line");
    let idle = r#"'random q=max mix=1:0:1', { text = "3\n?\n+ 5\n- 5\n" }"#;
    undo(idle).run("check").says("no test's answer changes when its `-` lines are taken out");
    undo(&idle.replace(r"?\n+ 5\n- 5", r"+ 5\n- 5\n?"))
        .run("check")
        .says("rests on `-` lines has more than 1 of them");
    let task = undo("'random q=max mix=1:0:1'");
    task.add("constraints = ['count(\"-\") == 0']").run("check").succeeds().never_says("line-kind");
}

#[test]
fn a_validator_that_refuses_most_draws_is_said_first() {
    let task = undo("'random q=1 mix=0:0:1'");
    task.write("short.sh", "#!/bin/sh\nread q\n[ $q -le 1 ]\n").add("[validator]\npath = \"short.sh\"");
    task.run("check").succeeds().says("[refused-draws]").says("so every test is far below it");
    let ran = task.run("strengthen --for 0.2s --seed 1").never_says("the greatest sizes");
    assert!(
        ran.stdout.starts_with("still weak: in subtask 1, every test is far below the bound `q <= 300`"),
        "{ran:?}"
    );
    ran.says("  help: list a large test");
}
