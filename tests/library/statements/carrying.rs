//! Statements in exports.

use crate::support::harness::Task;

#[test]
fn a_ready_made_pdf_is_carried_with_a_warning_once_it_is_behind_the_limits() {
    needs!("gcc");
    const WARNING: &str = "have changed, and ready.pdf has not";
    let task = Task::sum();
    task.write("ready.pdf", "old")
        .change("id = ", "statement = \"ready.pdf\"\nid = ")
        .run("build")
        .succeeds();
    task.change("gen 2 2", "gen 3 3").run("build").succeeds();
    task.exchange("export cms --out ../cms").succeeds().never_says(WARNING);
    std::fs::remove_dir_all(task.path(".olympack")).unwrap();
    task.change("b <= 1000", "b <= 900").run("build").succeeds();
    task.exchange("export cms --out ../cms").succeeds().says(WARNING);
    assert_eq!(task.read("../cms/statement/statement.pdf"), "old");
    task.run("check").succeeds().says(WARNING);
    task.write("ready.pdf", "new").exchange("export cms --out ../cms").succeeds().never_says(WARNING);
}
