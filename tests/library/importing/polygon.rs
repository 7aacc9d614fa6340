//! Points from a checker, solutions' tags, and interactive tasks without answers.

use crate::support::importing::points;
use crate::support::importing::polygon::package;

#[test]
fn a_checkers_points_are_the_tests_own_unless_they_are_percents() {
    needs!("gcc");
    assert_eq!(points(&package("", "", &[])), [100, 60, 80]);
    let task = package("treat-points-from-checker-as-percent=\"true\"", "", &[]);
    assert_eq!(points(&task), [100, 52, 68]);
    task.run("check").exits(1).says("small.c may fail only with TLE");
}
