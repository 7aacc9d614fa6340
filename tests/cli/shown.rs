//! What is shown is true.

use crate::support::harness::Task;

#[test]
fn check_marks_what_it_reused() {
    needs!("gcc");
    let task = Task::sum();
    task.run("check").succeeds().never_says("reused");
    task.run("check --html ../page.html").succeeds().says("as declared  reused").says("--fresh");
    assert!(task.read("../page.html").contains("reused"));
    assert_eq!(task.run("check --json").result()["tests"][0]["reused"], true);
    task.change("gen 2 2", "gen 3 3").run("check").succeeds().says("partly reused");
    task.run("check --fresh").succeeds().never_says("reused");
}
