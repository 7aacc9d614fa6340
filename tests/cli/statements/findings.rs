//! What `check` says of a statement. It sets the PDF too, so these need the real Typst where that is installed.

use crate::support::statements::{WHOLE, holds, read_page, with_statement};

#[test]
fn own_words_go_stale_as_typed_text_does() {
    needs!("gcc");
    let task = with_statement(WHOLE);
    task.add(
        "[wording.en]\nconstraints.\"0 <= a <= N\" = \"at most 300 000\"\nsubtasks.small = \"at most 10\"",
    );
    task.run("check").succeeds().never_says("never states");
    task.change("300_000", "400_000").change("\"a <= 10\"", "\"a <= 20\"");
    task.run("check")
        .succeeds()
        .says("this wording for text/en.md never states the bound 400000")
        .says("this wording for text/en.md never states the bound 20");
}

#[test]
fn check_wants_the_samples_and_the_limits() {
    needs!("gcc");
    let task = with_statement("{{constraints}}\n{{subtasks}}\n");
    task.run("check").exits(1).says("does not show the sample sum0, nor the limits");
    let typed = "{{constraints}}\n{{subtasks}}\n\n```\n1 2\n```\n\n```\n3\n```\n";
    task.write("text/en.md", typed).run("check").succeeds().says("does not state the limits");
    task.write("text/en.md", format!("1 s, 64 MiB\n\n{typed}"))
        .run("check")
        .succeeds()
        .never_says("text/en.md does");
    task.change("text = \"1 2\\n\"", "text = \"2 1\\n\"")
        .run("check")
        .exits(1)
        .says("does not show the sample sum0");
}

#[test]
fn the_tolerance_comes_from_the_checker() {
    needs!("gcc");
    let task = with_statement(&format!("{{{{tolerance}}}}, $e \\le {{{{tolerance}}}}$\n\n{WHOLE}"));
    task.run("statement --out ../a.html").exits(2).says("no value for `tolerance`");
    task.add("[checker]\nbuiltin = \"floats\"\ntolerance = 1e-6");
    holds(&read_page(&task, ""), &["10−6, e≤10−6"]);
    task.run("check").succeeds().never_says("never states");
    task.write("text/en.md", format!("$10^{{-4}}$\n\n{WHOLE}"))
        .run("check")
        .succeeds()
        .says("never states 0.000001");
    task.change("tolerance = 1e-6", "absolute = 0.5\nrelative = 0.25");
    holds(
        &read_page(task.write("text/en.md", "{{absolute_tolerance}} {{relative_tolerance}}"), ""),
        &["0.5 0.25"],
    );
    task.write("text/en.md", "{{tolerance}}")
        .run("statement --out ../a.html")
        .exits(2)
        .says("two tolerances");
}

#[test]
fn check_finds_what_a_translation_or_typed_numbers_leave_out() {
    needs!("gcc");
    let task = with_statement("At most {{N}}.\n\n{{limits}}\n{{constraints}}\n{{subtasks}}\n{{samples}}\n");
    task.add("pl = \"text/pl.md\"")
        .write("text/pl.md", "$a \\le 30\\,000$, $b \\le 10^3$\n\n{{limits}}\n{{subtasks}}\n{{samples}}\n");
    task.run("check")
        .succeeds()
        .says("text/pl.md lacks {{N}}, {{constraints}}")
        .says("never states the bound 300000 (`0 <= a <= N`)  package.toml");
    task.add("[[waive]]\nkind = \"statement\"\nfile = \"text/pl.md\"\nreason = \"x\"");
    task.run("check").succeeds().says("2 warnings waived [statement]");
    task.write("text/pl.md", "{{M}}\n").run("check").exits(1).says("text/pl.md:1:1");
}
