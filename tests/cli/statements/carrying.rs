//! Statements in exports.

use super::pdf::text_of;
use super::{holds, with_statement};
use crate::harness::Task;

#[test]
fn each_judge_gets_each_language_afresh_and_nobody_the_editorial() {
    needs!("typst", "pdftotext", "gcc");
    let task = with_statement("# Sum\n\n{{constraints}}\n");
    task.write("text/pl.md", "# Suma 100%\n\n{{constraints}}\n").write("secret.md", "Add them.\n");
    task.add("pl = \"text/pl.md\"\n[editorial]\nen = \"secret.md\"")
        .exchange("export cms --out ../cms")
        .succeeds();
    task.change("300_000", "30_000");
    for (format, files) in [
        ("cms", ["statement/english.pdf", "statement/polish.pdf"]),
        ("sinol", ["doc/sumzad.pdf", "doc/sumzad-pl.pdf"]),
        ("public", ["statement-en.pdf", "statement-pl.pdf"]),
    ] {
        task.exchange(&format!("export {format} --out ../{format}")).succeeds().never_says("secret");
        for (file, heading) in files.into_iter().zip(["Constraints", "Ograniczenia"]) {
            holds(&text_of(&task, &format!("../{format}/{file}")), &[heading, "≤30 000•"]);
        }
    }
    task.exchange("export kattis --out ../kattis").succeeds().never_says("secret");
    holds(&text_of(&task, "../kattis/problem.pdf"), &["Constraints"]);
    let polish = task.read("../kattis/problem_statement/problem.pl.tex");
    assert!(
        polish.starts_with("\\problemname{Suma 100\\%}") && polish.contains("$0 \\le a \\le 30\\,000$"),
        "{polish}"
    );
    task.run("statement --editorial --out ../a.pdf").succeeds();
    holds(&text_of(&task, "../a.pdf"), &["Editorial", "Add them."]);
}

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
