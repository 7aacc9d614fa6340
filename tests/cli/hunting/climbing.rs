//! Following time and memory upward, and saving what is found as a command.

use crate::support::hunting::caught;
use crate::support::hunting::climbing::slow_where;

#[test]
fn a_slowdown_at_one_shape_is_found_and_saved_as_a_command() {
    needs!("gcc");
    let task = slow_where("n == 5000 && falls > 4900");
    let catch = caught(&task, "try.c --seed 1 --save");
    assert_eq!(catch["verdict"], "TLE");
    assert!(task.read("package.toml").contains("\"random n=") && !task.has("tests-data/manual"));
    assert_eq!(task.grade("try.c")["points"], 0);
}

#[test]
fn the_worst_input_is_reported_when_nothing_is_found() {
    needs!("gcc");
    let task = slow_where("0");
    let result = task.run("hunt try.c --for 1s --json").succeeds().result();
    assert!(result["slowest"]["share_of_limit"].as_f64().unwrap() < 1.0);
    assert!(result["most_memory"]["share_of_limit"].as_f64().unwrap() > 0.0);
    task.run("hunt try.c --for 1s").succeeds().says("the worst inputs seen").says("% of the limit");
}

#[test]
fn the_slowest_input_is_one_that_the_validator_accepts() {
    needs!("gcc");
    let task = slow_where("0");
    // Only the longest inputs are refused, so most large ones run unvalidated.
    task.write("valid.sh", "#!/bin/sh\n[ $(wc -c) -lt 52000 ]\n")
        .add("[validator]\npath = \"valid.sh\"\nprotocol = \"testlib\"");
    task.run("hunt try.c --slowest --runs 300 --seed 1 --out worst.in").succeeds();
    assert!((20_000..52_000).contains(&task.read("worst.in").len()));
}
