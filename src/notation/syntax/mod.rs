//! The grammar of expressions: from text to a tree that keeps each part's place in the text.

pub mod lexer;
mod mistake;
mod node;
mod parser;

pub use mistake::{Mistake, Parsed};
pub use node::{Syntax, SyntaxNode};
pub use parser::{Parser, is_name, parse, parse_change, parse_state};
