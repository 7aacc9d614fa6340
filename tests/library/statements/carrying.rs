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
    task.run("check").exits(1).says(WARNING);
    task.write("ready.pdf", "new").exchange("export cms --out ../cms").succeeds().never_says(WARNING);
}

#[test]
fn an_imported_pdf_is_held_to_the_limits_and_the_samples_that_it_came_with() {
    needs!("gcc");
    let task = Task::sum();
    task.write("ready.pdf", "old").change("id = ", "statement = \"ready.pdf\"\nid = ");
    task.exchange("export cms --out ../cms").succeeds();
    for (name, file, old, new, complaint) in [
        ("slower", "package.toml", "time = \"1", "time = \"5", "the limits or the points have changed"),
        (
            "other",
            "tests-data/manual/test0.in",
            "1 2",
            "2 1",
            "the samples, or the limits of some tests, have",
        ),
    ] {
        task.run(&format!("import ../cms ../{name}")).succeeds();
        let file = format!("../{name}/{file}");
        assert!(task.read(&file).contains(old), "{}", task.read(&file));
        task.write(&file, task.read(&file).replace(old, new));
        task.run(&format!("-C ../{name} check")).exits(1).says(complaint);
    }
}

#[test]
fn a_record_without_the_samples_still_holds_its_pdf_to_the_limits() {
    needs!("gcc");
    let task = Task::sum();
    task.write("ready.pdf", "old")
        .change("id = ", "statement = \"ready.pdf\"\nid = ")
        .run("build")
        .succeeds();
    let record = task.read("tests-data/STATEMENTS");
    let first_lines: String = record.split_inclusive('\n').take(2).collect();
    task.write("tests-data/STATEMENTS", &first_lines).run("check").succeeds();
    assert_eq!(task.read("tests-data/STATEMENTS"), record);
    task.write("tests-data/STATEMENTS", &first_lines).change("b <= 1000", "b <= 900");
    task.run("check").exits(1).says("the limits or the points have changed");
}

#[test]
fn an_imported_markdown_statement_gets_the_limits_and_the_samples_that_its_judge_added() {
    let task = Task::empty();
    task.write(
        "../twice/problem.yaml",
        "problem_format_version: 2025-09\nname: Twice\nlimits:\n  time_limit: 1\n  memory: 96\n",
    );
    task.write("../twice/statement/problem.en.md", "# Twice\nDouble it.\n");
    for (name, text) in
        [("sample/1.in", "21"), ("sample/1.ans", "42"), ("secret/1.in", "1"), ("secret/1.ans", "2")]
    {
        task.write(&format!("../twice/data/{name}"), format!("{text}\n"));
    }
    task.run("import ../twice ../ours").succeeds();
    assert_eq!(task.read("../ours/statement/en.md"), "# Twice\n\n{{limits}}\n\nDouble it.\n\n{{samples}}\n");
    assert!(task.read("../ours/package.toml").contains("statement/en.md"));
}
