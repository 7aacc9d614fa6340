//! Runs a program on a test, compares, and gives verdicts and points.
//!
//! [`Judge`] takes one [`Case`] to a [`Run`]; [`Grading`] takes a [`Suite`] of them to a [`Grade`].

mod attempt;
mod batch;
mod blame;
mod case;
mod checker;
mod clock;
mod compare;
mod conversation;
mod deadlock;
mod excerpt;
mod grade;
mod grading;
mod interact;
mod launch;
mod machine;
mod referee;
mod scorer;
mod served;
mod single;
mod starting;
mod suite;
mod timing;
mod trace;
mod transcript;
mod verdict;

#[cfg(test)]
mod tests;

pub use case::{Case, Options};
pub use clock::Timekeeper;
pub use compare::{INFINITE, NOT_A_NUMBER, compare, find_word};
pub use excerpt::{Evidence, Excerpt, Written};
pub use grade::{Grade, GroupResult, TestResult, main_result};
pub use grading::Grading;
pub use launch::{add_test_arguments, run_solution};
pub use machine::judging_options;
pub use referee::PACKAGES_FAULT;
pub use served::{ForkServers, ServedEnd, ServedOrder, ServedProgram, ServedRun};
pub use single::Judge;
pub use starting::{check_start, check_valgrind};
pub use suite::{BuiltTest, Suite, Trial};
pub use trace::{Comparison, Trace};
pub use verdict::Run;
