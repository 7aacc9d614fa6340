//! An expression as it was written.

use std::ops::Range;

use crate::notation::expr::{Binary, Comparison};
use crate::notation::number::Number;

#[derive(Debug, Clone)]
pub struct SyntaxNode {
    pub form: Syntax,
    pub span: Range<usize>,
    pub(super) height: usize,
}

#[derive(Debug, Clone)]
pub enum Syntax {
    Number(Number),
    Name(String),
    Quoted(String),
    Negate(Box<SyntaxNode>),
    Not(Box<SyntaxNode>),
    Binary(Binary, Box<[SyntaxNode; 2]>),
    /// There is one operand more than there are comparisons.
    Chain(Vec<SyntaxNode>, Vec<Comparison>),
    In(Box<[SyntaxNode; 2]>),
    List(Vec<SyntaxNode>),
    Tuple(Vec<SyntaxNode>),
    Range(Box<[SyntaxNode; 2]>),
    Index(Box<SyntaxNode>, Vec<SyntaxNode>),
    Call(&'static str, Vec<SyntaxNode>),
    /// The first value, the last, and the body.
    For(String, Box<[SyntaxNode; 3]>),
}

impl Syntax {
    pub fn children(&self) -> Vec<&SyntaxNode> {
        match self {
            Syntax::Number(_) | Syntax::Name(_) | Syntax::Quoted(_) => Vec::new(),
            Syntax::Negate(inner) | Syntax::Not(inner) => vec![inner],
            Syntax::Binary(_, pair) | Syntax::In(pair) | Syntax::Range(pair) => pair.iter().collect(),
            Syntax::Chain(nodes, _) | Syntax::List(nodes) | Syntax::Tuple(nodes) | Syntax::Call(_, nodes) => {
                nodes.iter().collect()
            }
            Syntax::Index(inner, nodes) => nodes.iter().chain([&**inner]).collect(),
            Syntax::For(_, parts) => parts.iter().collect(),
        }
    }

    /// A chain counts once for each operand, since each link becomes an operation.
    pub(super) fn height(&self) -> usize {
        let links = if let Syntax::Chain(nodes, _) = self { nodes.len() } else { 0 };
        1 + links + self.children().iter().map(|node| node.height).max().unwrap_or(0)
    }
}
