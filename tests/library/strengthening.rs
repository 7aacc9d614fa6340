//! `strengthen`. Under `--for`, these rest only on the steps that it takes whatever the time.

use crate::support::strengthening::{MANIFEST, bare};

#[test]
fn a_second_run_adds_nothing_where_the_first_saw_all() {
    needs!("gcc");
    let task = bare();
    task.change(
        "\"n * m <= N\", \"-50 <= a <= 50\", \"sum(sum(abs(a))) <= 40 * N + 1\"",
        "\"n * m <= 1\", \"a == 7\"",
    );
    task.change("constants = { N = 12 }", "include = []");
    task.run("strengthen --for 0.2s --save").succeeds().says("added 1 test");
    task.run("strengthen --for 0.2s").succeeds().says("nothing to add");
}

#[test]
fn a_reference_in_any_language_will_do() {
    let task = bare();
    task.change("top.c", "top.sh").write("top.sh", "#!/bin/sh\nread n m\necho $n\n");
    task.run("strengthen --for 0.5s --save").succeeds().says("branches and mutants were not used");
    task.run("check").succeeds();
}

#[test]
fn it_says_what_it_lacks() {
    needs!("gcc");
    let task = bare();
    task.change("\"-50 <= a <= 50\", \"sum(sum(abs(a))) <= 40 * N + 1\"", "\"a != 0\"");
    task.run("strengthen").exits(2).says("cannot draw an input for subtask 1: nothing bounds a");
    task.write("package.toml", MANIFEST.replace("reference = true", ""));
    task.run("strengthen").exits(2).says("add `reference = true`");
}
