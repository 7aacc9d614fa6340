//! A result that is reused equals the one that would be computed.

use crate::support::building::scripted;

#[test]
fn a_test_follows_a_file_that_its_generator_is_granted() {
    let task = scripted();
    task.write("gen.sh", format!("#!/bin/sh\ncat {:?}\n", task.path("../data/pair")))
        .add("[sandbox]\nreads = [\"../data\"]");
    for pair in ["1 2\n", "3 4\n"] {
        task.write("../data/pair", pair).run("build").succeeds();
        assert_eq!(task.read("tests-data/in/sum1a.in"), pair);
    }
}
