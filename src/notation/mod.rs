//! The declared input: parse it, then read, write, sample and shrink inputs by it. Opens no file.
//!
//! `declare` turns the text of a declaration into the [`Notation`] of `model`. An input's values sit in
//! the columns of `data`, over which `eval` computes expressions, and `validate` fills them from bytes.

mod bounds;
mod cpp;
mod data;
mod declare;
mod editable;
mod eval;
mod expr;
mod model;
mod number;
mod picture;
pub mod recipes;
mod rng;
mod sample;
mod scalar;
mod shrink;
mod structure;
mod tidy;
mod validate;
mod vary;
mod wording;

#[cfg(test)]
pub mod tests;

pub use bounds::Unreached;
pub use cpp::cpp_string;
pub use declare::{Constants, Mistake, evaluate, is_name, value_of_constant};
pub use editable::EditableInput;
pub use model::Notation;
pub use number::Number;
pub use picture::{LARGEST_DRAWN, PICTURE_SIGNATURE};
pub use rng::SeededRng;
pub use sample::{RandomSettings, SampleError};
pub use scalar::Scalar;
pub use tidy::tidy;
pub use validate::{Facts, Fit, Undecided, Validity};
pub use wording::{Style, code_span};
