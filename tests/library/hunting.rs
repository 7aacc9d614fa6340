//! `hunt` and `mutate`.

mod climbing;
mod saving;
mod scripted;
mod shrinking;

use serde_json::json;

use crate::support::hunting::{caught, numbers, with_attempt};

/// Wrong only for an odd `b` from 7 on, which no test of the package has.
const MISSES_ODD: &str = r#"printf("%ld\n", a + b + (b >= 7 && b % 2));"#;

#[test]
fn it_shows_a_small_input_with_both_outputs() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b + (b >= 10));"#);
    let catch = caught(&task, "try.c --seed 1");
    assert_eq!(
        [&catch["verdict"], &catch["input"], &catch["expected"], &catch["output"]],
        ["WA", "0 10\n", "10\n", "11\n"]
    );
    assert_eq!(catch["fits"], json!([1, 2]));
    task.run("hunt try.c --seed 1")
        .exits(1)
        .says("    0 10\n  the reference's output\n  > 1 | 10\n  its output\n  > 1 | 11\n")
        .says("--seed 1; --save adds");
}

#[test]
fn a_subtask_bounds_the_search_and_the_shrinking() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b + (a > 10));"#);
    assert_eq!(
        task.run("hunt try.c --subtask small --for 0.5s --json").succeeds().result()["nothing_in"],
        json!([1])
    );
    task.change("points = 60", "points = 60\nconstraints = [\"a >= 100\"]");
    let catch = caught(&task, "try.c --subtask 2 --seed 1");
    assert_eq!((numbers(&catch), &catch["fits"]), (vec![100, 0], &json!([2])));
}

#[test]
fn a_seed_repeats_a_hunt_with_any_number_of_jobs() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b + (a > 20 && (a + 3 * b) % 7 == 5));"#);
    let [one, two, five] = [1, 2, 5].map(|jobs| caught(&task, &format!("try.c --seed 7 -j {jobs}")));
    for other in [two, five] {
        assert_eq!([&one["input"], &one["origin"]], [&other["input"], &other["origin"]]);
    }
}

#[test]
fn the_checker_decides_what_is_wrong() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", -(a + b) + (b >= 10));"#);
    let checker = "#!/bin/sh\nread got < \"$2\"\nread wanted < \"$3\"\n[ \"${got#-}\" = \"$wanted\" ]\n";
    task.write("check.sh", checker).add("[checker]\npath = \"check.sh\"\nprotocol = \"testlib\"");
    let catch = caught(&task, "try.c --seed 1");
    assert_eq!([&catch["input"], &catch["output"]], ["0 10\n", "-9\n"]);
}

#[test]
fn with_no_program_it_hunts_where_each_solution_passes() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b + (a > 10 || b == 0));"#);
    task.add("[[solution]]\npath = \"try.c\"\npasses = [1]");
    let report = task.run("hunt --for 300s --seed 1 --save --json").exits(1).json();
    assert_eq!(report["results"].as_array().unwrap().len(), 1);
    let catch = &report["results"][0]["found"][0];
    assert_eq!((&catch["subtask"], numbers(catch)), (&json!(1), vec![0, 0]));
    task.run("check").exits(1).says("NOT AS DECLARED");
    task.run("hunt").succeeds().says("no listed solution");
}

#[test]
fn without_a_declaration_the_generators_get_fresh_seeds() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b + (b % 10 == 7));"#);
    task.write("gen.sh", "#!/bin/sh\necho $1 $(($2 % 1000))\n").change("gen 10 700", "gen 10 {seed}");
    task.change("[input]\nformat = \"a b\"\nconstraints = [\"0 <= a <= 1000\", \"0 <= b <= 1000\"]\n", "");
    let catch = caught(task.change("constraints = [\"a <= 10\"]", "include = []"), "try.c --seed 1");
    assert_eq!((numbers(&catch)[0], numbers(&catch)[1] % 10), (10, 7));
}

#[test]
fn out_replaces_only_its_own_file() {
    needs!("gcc");
    let task = with_attempt(MISSES_ODD);
    task.write("mine.in", "mine").run("hunt try.c --out mine.in").exits(2).says("olympack did not write it");
    assert_eq!(task.read("mine.in"), "mine");
    for seed in [1, 2] {
        assert_eq!(
            caught(&task, &format!("try.c --seed {seed} --out found.in"))["input"],
            task.read("found.in")
        );
    }
    task.write("found.in", "edited").run("hunt try.c --out found.in").exits(2);
    assert_eq!(task.read("found.in"), "edited");
}
