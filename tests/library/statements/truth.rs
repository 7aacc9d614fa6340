//! A statement says what the judge does.

use crate::support::harness::Task;
use crate::support::statements::{WHOLE, holds, read_page, with_statement};

#[test]
fn every_limit_of_a_group_or_a_test_is_stated() {
    let task = with_statement("{{limits}}\n{{subtasks}}\n");
    task.change("\"gen 2 2\"", "{ run = \"gen 2 2\", limits.time = \"370ms\" }").change(
        "points = 60\ntests = [\"gen 500 600\", \"gen 1000 0\"]",
        "group = [{ points = 30, tests = [\"gen 500 600\"] }, { points = 30, limits.memory = \"23MiB\", tests = [\"gen 1000 0\"] }]",
    );
    let parts = [
        "Time limit 1 s; in some tests, 0.37 s Memory limit 64 MiB; in some tests, 23 MiB",
        "1 a≤10; Time limit: in some tests, 0.37 s 40 2 Memory limit (group 3): 23 MiB 60",
    ];
    holds(&read_page(&task, ""), &parts);
}

#[test]
fn a_subtask_that_a_program_restricts_needs_words() {
    let refused = |task: &Task, reason: &str| {
        task.run("statement --out ../page.html").exits(2).says("has no words for subtask").says(reason);
    };
    let task = with_statement("{{subtasks}}\n");
    task.write("even.sh", "#!/bin/sh\n")
        .add("[[extra_validator]]\npath = \"even.sh\"\nsubtasks = [\"small\"]");
    refused(&task, "even.sh validates it and not every subtask");
    task.add("[wording.en]\nsubtasks.small = \"{{constraints}}; $a$ is even\"");
    holds(&read_page(&task, ""), &["1 a≤10; a is even 40 2 none 60"]);
    refused(task.change("\nsubtasks = [\"small\"]", ""), "even.sh is told which subtask it validates");
    task.add("[typesetting]\nvalidators_ignore_subtask = true");
    holds(&read_page(&task, ""), &["2 none 60"]);
    task.change("[[extra_validator]]", "[validator]");
    refused(task.change("points = 60", "points = 60\nvalidator_args = [\"odd\"]"), "`validator_args`");
}

#[test]
fn a_sample_that_the_reference_gets_wrong_is_never_printed() {
    needs!("gcc");
    let task = with_statement(WHOLE);
    task.change("answer = \"3\"", "answer = \"7777\"");
    task.run("statement --out ../page.html").exits(2).says("in doubt: on sum0");
    task.exchange("export public --out ../kit").exits(2).says("in doubt: on sum0");
    assert!(!task.has("../page.html") && !task.has("../kit"));
}

#[test]
fn a_sample_can_be_shown_otherwise_than_it_is_judged() {
    needs!("gcc");
    let task = with_statement("{{samples}}\n");
    task.add("[typesetting.shown]\n0 = { input = \"add(1, 2)\" }");
    holds(&read_page(&task, ""), &["Input Output add(1, 2) 3"]);
    task.change("input = \"add(1, 2)\"", "transcript = \"< 1\\n> ? 2\"");
    holds(&read_page(&task, ""), &["Your program writes 1 ? 2"]);
    task.change("> ? 2", "? 2")
        .run("statement --out ../a.html")
        .exits(2)
        .says("`? 2` of this transcript is on neither side");
    task.change("0 = { transcript = \"< 1\\n? 2\"", "0b = { output = \"1\"");
    task.run("statement --out ../a.html").exits(2).says("the sample `0b` does not exist");
}
