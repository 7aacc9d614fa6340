//! The layout of a task's tests: which lines they have, and which earlier values say how many.
//!
//! `search` builds layouts one part at a time, the simplest first. `cut` finds the lines that each part takes in a test,
//! and `line` says what those lines hold. `written` turns the result into a `format` and its variables.

mod cut;
mod length;
mod line;
mod search;
mod written;

pub use search::{PartialLayout, search};
pub use written::{COUNTER, Format, Variable};

use length::Length;

#[derive(Clone, Default)]
pub struct Layout {
    parts: Vec<Part>,
    /// By the numbers that the parts name, which rise in the order of the input.
    shapes: Vec<Shape>,
}

#[derive(Clone)]
enum Part {
    /// With a `row`, it holds only a row of that length, and is missing where that is 0.
    Line {
        shape: usize,
        row: Option<Length>,
    },
    Lines {
        shape: usize,
        count: Length,
    },
    /// While it is open, more parts may join its body, and only the first case of each test is read.
    Cases {
        count: Length,
        body: Vec<Part>,
        is_open: bool,
    },
}

#[derive(Clone, Default)]
struct Shape {
    /// The items of each kind of line. Where there are several kinds, each starts with a literal.
    kinds: Vec<Vec<Item>>,
    cost: u32,
}

#[derive(Clone, PartialEq)]
enum Item {
    Literal(String),
    Value(Type),
    /// Each element has a value of each of these types.
    Row(Vec<Type>, Length),
    /// Characters with no spaces between them.
    Letters(Length),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    /// With so many decimals.
    Number(u32),
    Letter,
    Word,
    /// The rest of a line.
    Text,
}

impl Type {
    pub const INTEGER: Type = Type::Number(0);

    pub fn is_word(self) -> bool {
        matches!(self, Type::Word | Type::Text)
    }
}

#[cfg(test)]
mod tests;
