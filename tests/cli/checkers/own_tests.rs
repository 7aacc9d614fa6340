//! What `check` asks of a checker: its declared tests, and spoilt outputs.

use super::{PROTOCOLS, checked, doubling, sayings, strict};

fn test_of(output: &str, rest: &str) -> String {
    format!("[[checker.test]]\ninput = \"4\\n\"\noutput = \"{output}\\n\"\n{rest}")
}

#[test]
fn a_checker_is_held_to_its_tests_in_each_protocol() {
    for protocol in PROTOCOLS {
        let [_, rejects, shares] = sayings(protocol);
        let task = strict(protocol, &format!("if [ \"$got\" = $n ]; then {shares}; else {rejects}; fi"));
        task.change("points = 60", "points = 60\nchecker_args = \"25\"")
            .add(&test_of("8", "verdict = \"OK\""))
            .add(&test_of("8", "answer = \"9\"\nverdict = \"WA\""))
            .add(&test_of("4", "verdict = \"PARTIAL\"\nscore = 0.25\nsubtask = 2"));
        task.run("check").succeeds();
        task.change("score = 0.25", "score = 0.5").change("verdict = \"WA\"", "verdict = \"OK\"");
        task.run("check").exits(1).says("should say OK, but says WA").says("too odd").says("should give");
    }
}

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

#[test]
fn a_crash_on_a_spoilt_output_is_an_error() {
    let task = strict("testlib", "case $got in -*) kill -FPE $$;; esac; exit 1");
    task.run("build").succeeds();
    task.run("check").exits(2).says("huge numbers").says("SIGFPE");
}
