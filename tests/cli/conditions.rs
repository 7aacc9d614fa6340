//! A test's own limits and arguments, single included tests, further validators, and the scorer.

use crate::binary::HOLDS_20_MIB;
use crate::support::harness::{PRINTS_SUM, Task, sum_in_c, verdicts};

#[test]
fn a_tests_own_limit_beats_its_groups() {
    needs!("gcc");
    let task = Task::sum();
    task.change("\"gen 1000 0\"", "{ run = \"gen 1000 0\", limits = { memory = \"8MiB\" } }");
    let body = format!("{HOLDS_20_MIB} {PRINTS_SUM}");
    assert_eq!(verdicts(&task.write("../big.c", sum_in_c(&body)).grade("../big.c")), "OK OK OK OK MLE");
}
