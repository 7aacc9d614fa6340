//! Groups, shared tests, points, and the commands that show them.

mod commands;

use serde_json::json;

use crate::support::building::{listed, script, scripted};
use crate::support::harness::verdicts;
use crate::support::scoring::{subtask_points, wrong_if};

#[test]
fn a_subtask_holds_every_test_that_fits_it() {
    let task = scripted();
    task.change("gen 1000 0", "gen 7 0");
    assert_eq!(listed(&task, "", "subtasks"), "[] [1,2] [1,2] [2] [1,2]");
    assert_eq!(subtask_points(&wrong_if(&task, "a == 7").grade("wrong.sh")), json!([0, 0]));
    assert_eq!(subtask_points(&wrong_if(&task, "a == 2").grade("wrong.sh")), json!([0, 0]));
    assert_eq!(subtask_points(&wrong_if(&task, "a == 500").grade("wrong.sh")), json!([40, 0]));
    task.change("points = 60", "points = 60\ninclude = []");
    assert_eq!(subtask_points(&wrong_if(&task, "a == 2").grade("wrong.sh")), json!([0, 60]));
}

#[test]
fn a_listed_include_is_transitive_and_validated() {
    let task = scripted();
    task.change("points = 40", "points = 40\ninclude = [\"samples\"]");
    task.change("points = 60", "points = 60\ninclude = [\"small\"]");
    task.add("[[subtask]]\npoints = 5\ninclude = [2]");
    assert_eq!(listed(&task, "", "subtasks"), "[1,2,3] [1,2,3] [1,2,3] [2,3] [2,3]");
    assert_eq!(wrong_if(&task, "a == 1").grade("wrong.sh")["points"], 0);
    task.change("[\"samples\"]", "[3]").run("validate").exits(1).says("sum2a is invalid").says("`include`");
}

#[test]
fn a_sample_costs_no_points_and_skips_nothing() {
    let task = scripted();
    let result = wrong_if(&task, "a == 1").run("grade wrong.sh --json").succeeds().result();
    assert_eq!((verdicts(&result), &result["points"]), ("WA OK OK OK OK".to_owned(), &json!(100)));
}

#[test]
fn the_groups_of_a_subtask_are_scored_alone() {
    let task = scripted();
    let groups = "[[subtask.group]]\npoints = 25\ntests = [\"gen 500 600\"]\n\
                  [[subtask.group]]\npoints = 35\ntests = [\"gen 1000 0\"]";
    task.change("points = 60\ntests = [\"gen 500 600\", \"gen 1000 0\"]", groups);
    assert_eq!(listed(&task, "", "name"), "sum0 sum1a sum1b sum2a sum3a");
    assert_eq!(subtask_points(&wrong_if(&task, "a == 500").grade("wrong.sh")), json!([40, 35]));
    assert_eq!(wrong_if(&task, "a == 10").grade("wrong.sh")["points"], 0);
}

#[test]
fn skips_do_not_depend_on_the_number_of_workers() {
    let task = scripted();
    task.change("\"gen 1000 0\"", "\"gen 1000 0\", \"gen 7 0\", \"gen 8 0\", \"gen 9 0\"");
    // The first failure is also the last to finish.
    task.write("wrong.sh", script("while [ $a = 500 ] && [ $((i += 1)) -lt 20000 ]; do :; done\necho $((a + b + (a == 500 || a == 8)))"));
    for jobs in [1, 8] {
        assert_eq!(verdicts(&task.grade(&format!("wrong.sh -j {jobs}"))), "OK OK OK WA SKIP OK WA SKIP");
    }
    assert_eq!(verdicts(&task.grade("wrong.sh --all-tests")), "OK OK OK WA OK OK WA OK");
}

#[test]
fn points_are_exact_until_they_are_printed() {
    let task = scripted();
    task.change("points = 40", "points = \"100/3\"").change("points = 60", "points = \"200/3\"");
    assert_eq!(task.grade("sum.sh")["points"], json!(100));
    assert_eq!(wrong_if(&task, "a == 500").grade("wrong.sh")["points"], json!(33.33));
    task.run("grade wrong.sh").exits(1).says("33.33").never_says("33.333");
}

#[test]
fn a_group_earns_its_lowest_share_rounded_as_asked() {
    let checker = "#!/bin/sh\ncmp -s $2 $3 && echo OK && exit\nread a b < $1\nprintf 'OK\\nclose\\n%d\\n' $((a == 2 ? 90 : 33))\n";
    for (round, points) in [
        ("", json!([13.2, 19.8])),
        ("round = \"up\"", json!([14, 20])),
        ("round = \"down\"", json!([13, 19])),
        ("round = \"nearest\"", json!([13, 20])),
    ] {
        let task = scripted();
        task.write("check.sh", checker).add("[checker]\npath = \"check.sh\"\nprotocol = \"sinol\"");
        let result = wrong_if(task.add(&format!("[scoring]\n{round}")), "a > 1 && a <= 10").grade("wrong.sh");
        assert_eq!(
            (verdicts(&result), subtask_points(&result)),
            ("OK PARTIAL PARTIAL OK OK".to_owned(), points)
        );
    }
}

#[test]
fn rounding_never_puts_a_correct_solution_above_or_below_the_most_points() {
    for (round, total) in [("up", 101), ("down", 99)] {
        let task = scripted();
        task.change("points = 40", "points = 12.5").change("points = 60", "points = 87.5");
        let result = task.add(&format!("[scoring]\nround = \"{round}\"")).grade("sum.sh");
        assert_eq!([&result["points"], &result["max_points"]], [total; 2]);
    }
}

#[test]
fn check_holds_each_solution_to_its_declared_result() {
    let task = scripted();
    wrong_if(&task, "a == 500").add("[[solution]]\npath = \"wrong.sh\"");
    let manifest = task.read("package.toml");
    for (declared, complaint) in [
        ("passes = [1]", ""),
        ("passes = [\"small\"]\nfails_with = [\"WA\"]", ""),
        ("passes = []\nmay_pass = [1]", ""),
        ("may_pass = [2]", ""),
        ("points = [40, 60]", ""),
        ("points = 40", ""),
        ("", "should pass subtask 2, but gets WA on sum2a"),
        ("passes = []", "should fail subtask 1"),
        ("passes = [1]\nfails_with = [\"TLE\"]", "may fail only with TLE"),
        ("points = [41, 60]", "should earn 41 to 60 points, but earns 40"),
    ] {
        let ran = task.write("package.toml", manifest.clone() + declared).run("check --json");
        assert_eq!(ran.json()["passed"], complaint.is_empty(), "{declared}");
        ran.exits(i32::from(!complaint.is_empty())).says(complaint);
    }
    task.run("check --solution sum.sh").succeeds();
}
