//! From the text of a declaration to a checked `Notation`.

mod check;
mod format;
mod functions;
mod state;
mod steps;

use check::{Type, TypeChecker, intern};

use super::expr::Expr;
use super::model::{Atom, Moment, Notation, Purpose, Rule};
use super::number::{Constants, Number};
use super::syntax::{self, Mistake, Parsed, SyntaxNode};
use crate::ids::Scope;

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
        let node = syntax::parse(text)?;
        let mut atoms = TypeChecker::new(self, constants, text).atoms(&node)?;
        for atom in atoms.iter_mut().filter(|atom| atom.expr.uses_state()) {
            atom.moment = Some(self.moment_of_constraint(atom, &node.span)?);
        }
        self.add_rule(scope, (text, syntax::parse(text.trim())?), atoms, Purpose::Constraint);
        Ok(())
    }

    /// The places in `syntax` are those in the trimmed text.
    fn add_rule(
        &mut self,
        scope: Scope,
        (text, syntax): (&str, SyntaxNode),
        atoms: Vec<Atom>,
        purpose: Purpose,
    ) {
        // A change that is written twice is made twice.
        let are_alike = |one: &Atom, other: &Atom| {
            (&one.expr, one.axis, one.moment) == (&other.expr, other.axis, other.moment)
                && !matches!(one.moment, Some(Moment::Change(_)))
        };
        let atoms = atoms.into_iter().map(|atom| intern(&mut self.atoms, atom, are_alike)).collect();
        self.set_scope_count(scope.number() + 1);
        self.scopes[scope.number()].push(Rule { text: text.trim().to_owned(), syntax, atoms, purpose });
    }
}
