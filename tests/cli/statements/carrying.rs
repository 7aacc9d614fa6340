//! Statements in exports.

use crate::statements::pdf::text_of;
use crate::support::statements::{holds, png, with_statement};

#[test]
fn each_judge_gets_each_language_afresh_and_nobody_the_editorial() {
    needs!("typst", "pdftotext", "gcc");
    let task = with_statement("# Sum\n\n{{constraints}}\n");
    task.write("text/pl.md", "# Suma 100%\n\n{{constraints}}\n\n```\na ≤ b\n```\n")
        .write("secret.md", "Add them.\n");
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
    assert!(polish.contains("\\texttt{a~\\ensuremath{\\le}~b}"), "{polish}");
    task.run("statement --editorial --out ../a.pdf").succeeds();
    holds(&text_of(&task, "../a.pdf"), &["Editorial", "Add them."]);
}

#[test]
fn latex_for_kattis_has_inner_environments_and_each_pictures_own_size() {
    needs!("gcc");
    let task = with_statement(
        "\\begin{align*}a &= 1\\end{align*}\n\n![](icon.png) ![](icon.png){width=50%}\n\n3. third\n",
    );
    task.write("text/icon.png", png(12)).exchange("export kattis --out ../kattis").succeeds();
    let latex = task.read("../kattis/problem_statement/problem.en.tex");
    for part in [
        "\\[\\begin{aligned}a &= 1\\end{aligned}\\]",
        "[width=0.026\\textwidth]",
        "[width=0.500\\textwidth]",
        "\\item[3.] third",
    ] {
        assert!(latex.contains(part), "no {part} in {latex}");
    }
}
