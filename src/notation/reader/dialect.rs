//! What a language must say for a reader to be written in it.

use super::records::FieldType;
use crate::notation::expr::Binary;

/// A field's name, its type, and how many lists deep that lies.
pub type FieldDeclaration<'a> = (&'a str, &'a FieldType, usize);

/// Each statement is one line, or none if it is empty. A `place` is an expression that can be assigned to, and
/// arithmetic is on signed integers of 64 bits.
pub trait Dialect {
    /// Starts a comment.
    fn comment(&self) -> &'static str;
    /// The words that cannot name a field, with spaces between.
    fn reserved(&self) -> &'static str;
    /// How many decimal digits its floating point keeps.
    fn exact_digits(&self) -> u32 {
        f64::DIGITS
    }
    /// The file, in which `$RECORDS`, `$READ` and `$WRITE` each stand on a line of their own.
    fn frame(&self) -> &'static str;
    fn record(&self, name: &str, fields: &[FieldDeclaration]) -> String;
    fn string(&self, text: &str) -> String;

    /// Opens a block in which `counter` goes from 0 to below `length`.
    fn repeat(&self, counter: &str, length: &str) -> String;
    /// Opens a block that runs if `place` holds this text.
    fn when(&self, place: &str, text: &str) -> String;
    fn end_block(&self) -> &'static str;
    /// `inner` is how many lists deep each new element is.
    fn resize(&self, place: &str, length: &str, element: &FieldType, inner: usize) -> String;
    fn declare(&self, name: &str, value: &str) -> String;
    fn assign(&self, place: &str, value: &str) -> String;

    /// Comes before the values of a line.
    fn begin_line(&self) -> &'static str {
        ""
    }
    /// Comes before a row of `length` characters that has no spaces.
    fn begin_letters(&self, _length: &str) -> String {
        String::new()
    }
    fn read(&self, place: &str, element: &FieldType) -> String;
    /// The rest of the line, after the space before it if it `follows` another item. That is a condition in C's syntax.
    fn read_text(&self, place: &str, follows: &str) -> String;
    fn skip_line_end(&self) -> &'static str;
    /// Adds a space and the next word to `place`.
    fn read_more(&self, place: &str) -> String;
    fn skip_word(&self) -> &'static str;

    /// `is_apart` is a condition that says whether a space goes before it, unless it starts its line.
    fn write(&self, value: &str, element: &FieldType, is_apart: Option<&str>) -> String;
    fn end_line(&self) -> &'static str;

    /// A counter, or a value of another type of integer, as an operand.
    fn signed(&self, value: &str) -> String;
    /// An operand as an index.
    fn index(&self, value: &str) -> String;
    /// The bytes of a word, as an operand.
    fn length(&self, place: &str) -> String;
    /// None if it has no such operation.
    fn operation(&self, operator: Binary, left: &str, right: &str) -> Option<String>;
}

/// The operators that all three languages write alike.
pub fn infix(operator: Binary, left: &str, right: &str) -> Option<String> {
    let symbol = match operator {
        Binary::Add => "+",
        Binary::Subtract => "-",
        Binary::Multiply => "*",
        Binary::And => "&",
        Binary::Or => "|",
        Binary::Compare(test) => test.symbol(),
        _ => return None,
    };
    Some(format!("({left} {symbol} {right})"))
}

/// An operand without the brackets around the whole of it, for where it stands alone.
pub fn bare(operand: &str) -> &str {
    let Some(inner) = operand.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else {
        return operand;
    };
    let mut depths = inner.chars().scan(0, |depth, letter| {
        *depth += i32::from(letter == '(') - i32::from(letter == ')');
        Some(*depth)
    });
    if depths.all(|depth| depth >= 0) { inner } else { operand }
}
