//! Following time and memory upward, and saving what is found as a command.

use crate::support::hunting::climbing::slow_where;

#[test]
fn slowest_takes_the_reference_and_writes_its_input() {
    needs!("gcc");
    let task = slow_where("0");
    let result = task.run("hunt --slowest --for 1s --out slow.in --json").succeeds().result();
    assert_eq!(result["solution"], "zero.c");
    task.run("validate slow.in").succeeds();
}
