//! Whether an input meets a scope's constraints, where the answer may be out of reach.

use serde::{Deserialize, Serialize};

use crate::diagnostic::Diagnostic;
use crate::ids::Scope;
use crate::notation::eval::Evaluator;
use crate::notation::expr::{Binary, Comparison, Expr, Total, Unary};
use crate::notation::index::AtomId;
use crate::notation::model::Notation;
use crate::notation::stop::Stop;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Fit {
    Yes,
    No,
    Undecided(Undecided),
}

/// A constraint that could not be computed, in an input that breaks no other.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Undecided {
    /// Its scope, and its index there.
    pub rule: (Scope, usize),
    text: String,
    overflows: bool,
}

/// What is known of one condition.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Truth {
    /// So far.
    Holds,
    Broken,
    Unknown(Stop),
}

impl Undecided {
    /// `input` names the input in the message.
    pub fn diagnostic(&self, input: &str) -> Diagnostic {
        let (stop, cure) = match self.overflows {
            true => (Stop::Overflow, "write it so that its numbers stay smaller"),
            false => (Stop::TooMuchWork, "check it in a [validator] instead"),
        };
        Diagnostic::error(format!("cannot tell whether {input} meets `{}`: {}", self.text, stop.describe()))
            .help(format!("add a bound that rules out such inputs, or {cure}"))
    }
}

impl Notation {
    /// `truths` has an entry for each atom.
    pub(super) fn fit(&self, scope: Scope, truths: &[Truth]) -> Fit {
        if self.atoms_of(scope).any(|atom| truths[atom] == Truth::Broken) {
            return Fit::No;
        }
        for (index, rule) in self.rules(scope).iter().enumerate() {
            for &atom in &rule.atoms {
                if let Truth::Unknown(stop) = truths[atom] {
                    let (text, overflows) = (rule.text.clone(), stop == Stop::Overflow);
                    return Fit::Undecided(Undecided { rule: (scope, index), text, overflows });
                }
            }
        }
        Fit::Yes
    }

    /// Whether every scope that has this atom is ruled out by another.
    pub(super) fn is_needless(&self, atom: AtomId, truths: &[Truth]) -> bool {
        let scopes = (0..self.scopes.len()).map(Scope::from_number);
        let mut holders = scopes.filter(|&scope| self.atoms_of(scope).any(|own| own == atom));
        holders.all(|scope| self.fit(scope, truths) == Fit::No)
    }
}

impl Truth {
    /// For a condition that has no value at the cursor.
    #[cold]
    pub fn after(stop: Stop, evaluator: &mut Evaluator, condition: &Expr) -> Truth {
        match (stop, condition) {
            (Stop::Absent, _) => Truth::Holds,
            (Stop::DivisionByZero | Stop::NegativePower | Stop::IndexOutOfRange, _) => Truth::Broken,
            (Stop::NoSuchVertex | Stop::EmptyState, _) => Truth::Broken,
            (Stop::Overflow, Expr::Binary(Binary::Compare(test), left, right))
                if fails_by_size(evaluator, *test, left, right)
                    || fails_by_size(evaluator, test.mirrored(), right, left) =>
            {
                Truth::Broken
            }
            (Stop::Overflow | Stop::TooMuchWork, _) => Truth::Unknown(stop),
        }
    }
}

/// As `2 ^ n <= 1000` does for a large `n`.
fn fails_by_size(evaluator: &mut Evaluator, test: Comparison, huge: &Expr, other: &Expr) -> bool {
    match (at_least(evaluator, huge), evaluator.eval(other)) {
        (Some(huge), Ok(other)) => huge.unsigned_abs() > other.unsigned_abs() && !test.holds(huge, other),
        _ => false,
    }
}

/// A number with the sign of the expression's value, and no further from zero.
fn at_least(evaluator: &mut Evaluator, expr: &Expr) -> Option<i128> {
    match (evaluator.eval(expr), expr) {
        (Ok(value), _) => Some(value),
        (Err(Stop::Overflow), Expr::Total { function: Total::Product, axis, arguments, .. }) => {
            evaluator.bounded_product(*axis, &arguments[0]).ok().map(|(product, _)| product)
        }
        (Err(Stop::Overflow), Expr::Unary(Unary::Negate, inner)) => {
            Some(at_least(evaluator, inner)?.saturating_neg())
        }
        (Err(Stop::Overflow), Expr::Unary(Unary::Abs, inner)) => {
            Some(at_least(evaluator, inner)?.saturating_abs())
        }
        (Err(Stop::Overflow), Expr::Binary(operator, left, right)) => {
            let (first, second) = (at_least(evaluator, left)?, at_least(evaluator, right)?);
            let (is_first_exact, is_second_exact) =
                (evaluator.eval(left).is_ok(), evaluator.eval(right).is_ok());
            match operator {
                Binary::Multiply => Some(first.saturating_mul(second)),
                Binary::Power if is_second_exact && second >= 0 => {
                    Some(first.saturating_pow(second.min(200 + second % 2) as u32))
                }
                Binary::Divide if is_second_exact => first.checked_div(second).filter(|&part| part != 0),
                Binary::Add | Binary::Subtract => {
                    let second = if *operator == Binary::Add { second } else { second.saturating_neg() };
                    let keeps_sign = (first < 0) == (second < 0)
                        || (is_second_exact && first.unsigned_abs() > second.unsigned_abs())
                        || (is_first_exact && second.unsigned_abs() > first.unsigned_abs());
                    keeps_sign.then(|| first.saturating_add(second))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

/// What is known of a valid input.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    /// For each scope, whether the input meets it.
    pub(in crate::notation) fits: Vec<Fit>,
    pub scalars: Vec<(String, String)>,
    /// For each inequality, how near the input comes to it.
    pub closest: Vec<Option<Closest>>,
}

impl Facts {
    /// None if no input is declared.
    pub fn fit(&self, scope: Scope) -> Option<&Fit> {
        self.fits.get(scope.number())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Closest {
    pub slack: i128,
    pub sides: [i128; 2],
}
