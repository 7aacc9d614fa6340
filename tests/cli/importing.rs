//! `import`, on small packages of each format.

mod cms;
mod generators;
mod kattis;
mod latex;
mod polygon;
mod sinol;
mod tps;

use crate::support::harness::{PRINTS_SUM, sum_in_c};
use crate::support::importing::imported;

#[test]
fn a_solution_is_imported_under_any_extension_of_its_language() {
    needs!("g++");
    let task = imported(&[
        ("problem.yaml", "name: Add\n"),
        ("data/secret/1.in", "1 2\n"),
        ("data/secret/1.ans", "3\n"),
        ("submissions/accepted/a.c++", &sum_in_c(PRINTS_SUM)),
    ]);
    task.run("check").succeeds().says("a.c++");
}
