//! `statement`: what its outputs say, and what is refused.

mod carrying;
mod pdf;

use crate::support::harness::Task;
use crate::support::statements::{holds, read_page, with_statement};

#[test]
fn a_large_sample_is_named_and_an_interaction_is_a_real_one() {
    needs!("gcc", "g++");
    let task = with_statement("{{samples}}\n");
    task.write("long.sh", "#!/bin/sh\nseq 500\n")
        .change("\"sum.c\"", "\"long.sh\"")
        .change("answer = \"3\"", "");
    holds(&read_page(&task, ""), &["1 2 The output is the attached file sum0.out"]);
    holds(&read_page(&Task::new("--kind interactive"), ""), &["Your program writes 10 ? 5 > ? 8 <"]);
}

#[test]
fn check_finds_what_a_translation_or_typed_numbers_leave_out() {
    needs!("gcc");
    let task = with_statement("At most {{N}}.\n\n{{constraints}}\n{{subtasks}}\n");
    task.add("pl = \"text/pl.md\"").write("text/pl.md", "$a \\le 30\\,000$, $b \\le 10^3$\n\n{{subtasks}}\n");
    task.run("check")
        .succeeds()
        .says("text/pl.md lacks {{N}}, {{constraints}}")
        .says("never states the bound 300000 (`0 <= a <= N`)  package.toml");
    task.add("[[waive]]\nkind = \"statement\"\nfile = \"text/pl.md\"\nreason = \"x\"");
    task.run("check").succeeds().says("2 warnings waived [statement]");
    task.write("text/pl.md", "{{M}}\n").run("check").exits(1).says("text/pl.md:1:1");
}
