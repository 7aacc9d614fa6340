//! What happens to the files in tests-data.

use std::fs;

use crate::building::in_shell;
use crate::support::building::files::built;
use crate::support::building::scripted;

#[test]
fn the_sums_pass_sha256sum_after_any_partial_build() {
    needs!("sha256sum");
    let task = built();
    let verified =
        || in_shell(&task, "cd tests-data && sha256sum -c SHA256SUMS").succeeds().stdout.lines().count();
    assert_eq!(verified(), 10);
    task.change("gen 2 2", "gen 3 3").change("gen 500 600", "gen 501 600");
    task.run("generate --subtask small").succeeds();
    assert!(!task.has("tests-data/out/sum1a.out"), "an answer outlived its input");
    assert_eq!(verified(), 9);
    task.run("validate").succeeds();
    task.run("solve --test 1a").succeeds();
    assert_eq!(verified(), 9);
    task.run("build").succeeds();
    assert_eq!(verified(), 10);
}

#[test]
fn a_locked_build_catches_a_generator_that_varies() {
    let task = scripted();
    let counter = task.open_to_tools().path("../counter");
    task.write("gen.sh", format!("#!/bin/sh\necho >> {counter:?}\necho $1 $(wc -l < {counter:?})\n"));
    task.run("build").succeeds();
    fs::remove_dir_all(task.path(".olympack")).unwrap();
    task.run("build --locked").exits(1).says("other bytes each time");
}
