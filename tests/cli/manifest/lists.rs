//! Sets, sweeps, counts, seeds and patterns.

use crate::support::building::listed;
use crate::support::manifest::lists::with_tests;

#[test]
fn one_run_of_a_generator_can_write_the_tests_of_several_groups() {
    let task = with_tests("{ run = \"gen\", files = \"s1*.in\" }");
    task.change("\"gen 500 600\", \"gen 1000 0\"", "{ run = \"gen\", files = \"s10*.in\" }");
    let writes = "echo 1 1 > s1a.in; echo 2 2 > s1b.in; echo 3 3 > s1ocen.in; echo 40 4 > s10a.in";
    task.open_to_tools()
        .write("gen.sh", format!("#!/bin/sh\necho run >> {:?}\n{writes}\n", task.path("../log")));
    assert_eq!(listed(&task, "", "name"), "sum0 sum1a sum1b sum2a");
    assert_eq!(listed(&task, "", "answer_start"), "3 2 4 44");
    assert_eq!(task.read("../log"), "run\n");
    task.write("gen.sh", task.read("gen.sh").replace("s1b", "other")).run("build").succeeds();
    assert!(!task.has("tests-data/in/sum1b.in"));
    task.change("s10*", "s2*").run("build").exits(2).says("no file that matches `s2*.in`").says("s10a.in");
}
