//! The declared input: parse it, then read, write, sample and shrink inputs by it. Opens no file.
//!
//! `declare` turns the text of a declaration into the [`Notation`] of `model`. An input's values sit in
//! the columns of `data`, over which `eval` computes expressions, and `validate` fills them from bytes.

mod data;
mod declare;
mod eval;
mod expr;
mod model;
mod number;
mod structure;
mod tidy;
mod validate;

#[cfg(test)]
pub mod tests;

pub use declare::{Constants, Mistake, evaluate, is_name};
pub use model::{Notation, TASK};
pub use number::Number;
pub use tidy::{decode_utf16, tidy};
pub use validate::Facts;
