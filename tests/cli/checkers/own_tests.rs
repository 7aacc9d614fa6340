//! What `check` asks of a checker: its declared tests, and spoilt outputs.

use crate::checkers::PROTOCOLS;
use crate::support::checkers::{sayings, strict};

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
fn a_crash_on_a_spoilt_output_is_an_error() {
    let task = strict("testlib", "case $got in -*) kill -FPE $$;; esac; exit 1");
    task.run("build").succeeds();
    task.run("check").exits(2).says("huge numbers").says("SIGFPE");
}
