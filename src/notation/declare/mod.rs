//! From the text of a declaration to a checked `Notation`.

mod check;
mod format;
mod functions;

use check::{Type, TypeChecker, intern};

use super::expr::Expr;
use super::model::{Notation, Rule};
use super::number::{Constants, Number};
use super::syntax::{self, Mistake, Parsed, SyntaxNode, lexer};
use crate::ids::Scope;

/// Whether `text` can name a variable or a constant.
pub fn is_name(text: &str) -> bool {
    let mut letters = text.chars();
    letters.next().is_some_and(lexer::starts_name)
        && letters.all(lexer::continues_name)
        && !syntax::KEYWORDS.contains(&text)
}

/// As `evaluate`, but `2.0` keeps its decimal, so that a division by the constant does too.
pub fn value_of_constant(text: &str, constants: &Constants) -> Parsed<Number> {
    let number = evaluate(text, constants)?;
    let has_point =
        TypeChecker::new(&mut Notation::empty(1), constants, text).has_point(&syntax::parse(text)?);
    Ok(match number.digits.checked_mul(10) {
        Some(digits) if has_point && number.scale == 0 => Number { digits, scale: 1 },
        _ => number,
    })
}

/// The value of an expression over constants alone.
pub fn evaluate(text: &str, constants: &Constants) -> Parsed<Number> {
    evaluate_part(text, &syntax::parse(text)?, constants)
}

/// The same for a part of `text` that has been parsed.
pub fn evaluate_part(text: &str, node: &SyntaxNode, constants: &Constants) -> Parsed<Number> {
    let checked = TypeChecker::new(&mut Notation::empty(1), constants, text).number(node)?;
    match (checked.expr, checked.kind) {
        (Expr::Const(digits), Type::Number(scale)) => Ok(Number { digits, scale }),
        _ => {
            let help = "use numbers, constants and arithmetic";
            Err(Mistake::new(&node.span, "this is not a constant number", help))
        }
    }
}

impl Notation {
    pub fn new(format: &str, base: i128, constants: &Constants) -> Parsed<Notation> {
        format::parse(format, Notation::empty(base), constants)
    }

    /// Makes room for scopes that may have no constraint.
    pub fn set_scope_count(&mut self, count: usize) {
        self.scopes.resize(count.max(self.scopes.len()), Vec::new());
        self.analyses = vec![Default::default(); self.scopes.len()];
    }

    pub fn constrain(&mut self, scope: Scope, text: &str, constants: &Constants) -> Parsed<()> {
        let mut atoms = Vec::new();
        for atom in TypeChecker::new(self, constants, text).atoms(&syntax::parse(text)?)? {
            atoms.push(intern(&mut self.atoms, atom, |one, other| {
                one.expr == other.expr && one.axis == other.axis
            }));
        }
        self.set_scope_count(scope.number() + 1);
        let text = text.trim();
        self.scopes[scope.number()].push(Rule { text: text.to_owned(), syntax: syntax::parse(text)?, atoms });
        Ok(())
    }
}
