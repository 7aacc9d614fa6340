//! Groups, shared tests, points, and the commands that show them.

mod commands;

use serde_json::json;

use crate::support::building::{script, scripted};
use crate::support::harness::verdicts;
use crate::support::scoring::subtask_points;

#[test]
fn a_shared_test_is_judged_under_each_groups_limits() {
    let task = scripted();
    task.change("points = 40", "points = 40\nlimits = { output = \"1KiB\" }");
    task.write("wordy.sh", script("printf '%d%5000s\\n' $((a + b)) ''"));
    let result = task.grade("wordy.sh");
    assert_eq!(subtask_points(&result), json!([0, 60]));
    // The second group still needs sum1b, so it is not skipped.
    assert_eq!(verdicts(&result), "OK OLE OK OK OK");
}

#[test]
fn a_shared_test_runs_once_and_only_check_reuses_results() {
    let task = scripted();
    task.write("other.sh", script(&format!("echo $a >> {:?}\necho $((a + b))", task.path("../log"))));
    task.add("[[solution]]\npath = \"other.sh\"");
    let runs = |command: &str| {
        task.write("../log", "").run(&format!("{command} --no-sandbox")).succeeds();
        task.read("../log").lines().count()
    };
    assert_eq!(
        ["check", "check", "grade other.sh", "grade other.sh", "check --fresh"].map(runs),
        [5, 0, 5, 5, 5]
    );
    task.change("gen 2 2", "gen 3 2");
    assert_eq!(runs("check"), 1);
    task.change("64MiB", "65MiB");
    assert_eq!(runs("check"), 5);
}
