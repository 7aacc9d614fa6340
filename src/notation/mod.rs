//! The declared input: parse it, then read, write, sample and shrink inputs by it. Opens no file.
//!
//! `declare` turns the text of a declaration into the [`Notation`] of `model`. An input's values sit in
//! the columns of `data`, over which `eval` computes expressions, and `validate` fills them from bytes.

mod cpp;
mod data;
mod declare;
mod dice;
mod eval;
mod expr;
mod model;
mod number;
mod reach;
mod sample;
mod sheet;
mod shrink;
mod structure;
mod tidy;
mod validate;
mod vary;

#[cfg(test)]
pub mod tests;

pub use cpp::cpp_string;
pub use declare::{Constants, Mistake, evaluate, is_name};
pub use dice::Dice;
pub use model::{Notation, TASK};
pub use number::Number;
pub use sample::Wishes;
pub use sheet::Sheet;
pub use tidy::{decode_text, decode_utf16, tidy};
pub use validate::Facts;
