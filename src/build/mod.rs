//! Generate, validate, solve: a graph of cached steps, three for each test.
//!
//! [`Generator`], [`Validator`] and [`Solver`] each do one of these on any input; [`Pipeline`] puts the package's
//! tests through them, and [`Publisher`] writes the result to `tests-data`.

mod answer;
mod changes;
mod error;
mod generate;
mod patterns;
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
pub use generate::Generator;
pub use pipeline::Pipeline;
pub use prepare::prepare;
pub use publish::{Publisher, is_published};
pub use select::{Selection, no_such_test, solutions_named, tests_named};
pub use solve::Solver;
pub use state::{Built, Goal, Recording, TestState};
pub use typed::TypedFiles;
pub use validate::{InputFile, Validator, in_file};
