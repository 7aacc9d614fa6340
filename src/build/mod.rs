//! Generate, validate, solve: a graph of cached steps, three for each test.
//!
//! [`InputGenerator`], [`InputValidator`] and [`Solver`] each do one of these on any input; `pipeline` puts the
//! package's tests through them, and `publish` writes the result to `tests-data`.

mod answer;
mod answer_rule;
mod changes;
mod error;
mod every;
mod generate;
mod pipeline;
mod prepare;
mod publish;
mod select;
mod shared;
mod solve;
mod state;
mod typed;
mod validate;

pub use changes::{Changes, sums_of_suite};
pub use error::StepError;
pub use every::EveryPacker;
pub use generate::{InputGenerator, Purpose};
pub use pipeline::build;
pub use prepare::{copy_shared_files, prepare};
pub use publish::{is_published, rejected_path};
pub use select::{Filter, Selection, SolutionFilter, no_such_test, solutions_named, tests_named};
pub use solve::Solver;
pub use state::{Built, ChecksumMode, Goal, TestState};
pub use typed::{typed_answer, typed_input, verbatim_copy};
pub use validate::{InputFile, InputValidator, in_file};
