//! What `check` asks of a checker: its declared tests, and spoilt outputs.

use crate::support::checkers::{checked, doubling, strict};

#[test]
fn a_checkers_test_may_be_files_and_may_test_a_builtin() {
    let task = doubling();
    task.write("t.in", "4\n").write("t.out", "8.01\n").write("t.ans", "8\n");
    task.add("[checker]\nbuiltin = \"floats\"\nabsolute = 0.1\n[[checker.test]]\nverdict = \"OK\"")
        .add("input_file = \"t.in\"\noutput_file = \"t.out\"\nanswer_file = \"t.ans\"");
    task.run("check").succeeds();
    task.write("t.out", "8.2\n").run("check").exits(1).says("should say OK, but says WA");
}

#[test]
fn points_for_spoilt_outputs_are_warnings() {
    checked("testlib", "exit 0")
        .run("check")
        .succeeds()
        .says("gives points for an empty output")
        .says("gives points for the answer without its last word")
        .says("gives points for junk bytes")
        .says("gives points for huge numbers");
    let stops_early = strict("testlib", "exit 1");
    stops_early.run("check").succeeds().says("more words after it").never_says("an empty output");
    stops_early.write("check.sh", "#!/bin/sh\n[ \"$(cat $2)\" = \"$(cat $3)\" ]\n");
    stops_early.run("check").succeeds().never_says("gives points");
}
