//! The declared input: parse it, then read, write, sample and shrink inputs by it. Opens no file.
//!
//! The phases each read the last one's result. `syntax` parses the text, `declare` checks it into the [`Notation`] of
//! `model`, and `analyse` works out each variable's bounds, role and structure, as an `analysis`. An input's values sit
//! in the columns of `data`, over which `eval` computes expressions. `validate`, `sample` and `editable` go through an
//! input by `walk`; `cpp`, `wording`, `picture` and `recipes` each make one thing of the declaration.

mod adjacency;
mod analyse;
mod analysis;
mod bounds;
mod cases;
mod cpp;
mod data;
mod declare;
mod disjoint_sets;
mod editable;
mod enumerate;
mod eval;
mod expr;
mod functions;
mod geometry;
mod index;
mod interval;
mod letters;
mod lines;
mod model;
mod number;
mod pattern;
mod picture;
mod reach;
mod reader;
pub mod recipes;
mod repair;
mod rng;
mod sample;
mod scalar;
mod shrink;
mod state;
mod steer;
mod stop;
mod survey;
mod syntax;
mod tidy;
mod totals;
mod validate;
mod vary;
mod walk;
mod wording;

#[cfg(test)]
pub mod tests;

pub use bounds::Unreached;
pub use cases::{CaseLayout, PackedFile, SingleCase};
pub use cpp::cpp_string;
pub use declare::{evaluate, value_of_constant};
pub use editable::EditableInput;
pub use enumerate::{Enumeration, TinyLimits};
pub use lines::LineKind;
pub use model::{Notation, SamplerVersion};
pub use number::{Constants, MOST_DECIMALS, Number};
pub use picture::{LARGEST_DRAWN, PICTURE_SIGNATURE};
pub use reader::ReaderLanguage;
pub use rng::SeededRng;
pub use sample::{RandomSettings, Rewritable, SampleError};
pub use scalar::Scalar;
pub use survey::{Extent, Survey, Surveyed};
pub use syntax::{Mistake, is_name};
pub use tidy::tidy;
pub use validate::{Facts, Fit, Undecided, Validity};
pub use wording::{Style, Worded, code_span};
