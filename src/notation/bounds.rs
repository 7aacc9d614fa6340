//! Which of a scope's bounds a set of inputs leaves untouched.

use std::collections::BTreeSet;

use super::expr::{Binary, Comparison, Expr, binary, plus};
use super::model::{AtomId, Notation};
use super::number::Number;
use super::validate::Facts;
use crate::ids::Scope;

pub struct Unreached {
    /// The scope and index of the constraint.
    pub rule: (Scope, usize),
    /// Such as `n * m <= CELLS`.
    pub bound: String,
    /// Such as `the nearest is n * m = 4998, against 5000`.
    pub nearest: String,
    /// A constraint that holds just where the bound is met, such as `n * m == CELLS`.
    pub touch: String,
}

impl Notation {
    /// `tests` are all valid for `scope`. A bound that no valid input could reach is left out.
    pub fn unreached(&self, scope: Scope, tests: &[&Facts]) -> Vec<Unreached> {
        let rules = [scope, Scope::Task].into_iter().flat_map(|scope| {
            self.rules(scope).iter().enumerate().map(move |(index, rule)| ((scope, index), rule))
        });
        let mut seen = Vec::new();
        let unreached = |(rule, atom): ((Scope, usize), AtomId)| {
            let (Expr::Binary(Binary::Compare(test), left, _), Some((texts, scale))) =
                (&self.atoms[atom].expr, &self.atoms[atom].sides)
            else {
                return None;
            };
            let closest = tests
                .iter()
                .filter_map(|facts| *facts.closest.get(atom)?)
                .min_by_key(|closest| closest.slack)?;
            let subject = usize::from(matches!(**left, Expr::Const(_)));
            // For decimals, the last digit is not asked for.
            let is_near = *scale > 0 && closest.slack <= closest.sides[1 - subject].abs() / 1000;
            if closest.slack == 0 || is_near || seen.contains(&atom) || !self.can_reach(scope, atom) {
                return None;
            }
            seen.push(atom);
            let [own, limit] =
                [subject, 1 - subject].map(|side| Number { digits: closest.sides[side], scale: *scale });
            let last_digit = Number { digits: 1, scale: *scale };
            let touch = match test {
                Comparison::Less => format!("{} + {last_digit} == {}", texts[0], texts[1]),
                Comparison::Greater => format!("{} - {last_digit} == {}", texts[0], texts[1]),
                _ => format!("{} == {}", texts[0], texts[1]),
            };
            Some(Unreached {
                rule,
                bound: self.bound_text(atom)?,
                touch,
                nearest: format!("the nearest is {} = {own}, against {limit}", texts[subject]),
            })
        };
        rules
            .flat_map(|(place, rule)| rule.atoms.iter().map(move |&atom| (place, atom)))
            .filter_map(unreached)
            .collect()
    }

    pub fn bound_text(&self, atom: AtomId) -> Option<String> {
        let (Expr::Binary(Binary::Compare(test), ..), Some((texts, _))) =
            (&self.atoms[atom].expr, &self.atoms[atom].sides)
        else {
            return None;
        };
        Some(format!("{} {} {}", texts[0], test.symbol(), texts[1]))
    }

    /// The inequalities of `scope` that an input meets exactly, each once.
    pub fn bounds_met(&self, scope: Scope, facts: &Facts) -> BTreeSet<AtomId> {
        let is_met = |atom: &AtomId| {
            facts.closest.get(*atom).is_some_and(|own| own.is_some_and(|closest| closest.slack == 0))
        };
        self.atoms_of(scope).chain(self.atoms_of(Scope::Task)).filter(is_met).collect()
    }

    /// Whether the scope bounds the same expression more tightly, as when a subtask lowers a constant.
    fn is_outdone(&self, scope: Scope, atom: AtomId) -> bool {
        let bound = |atom: AtomId| {
            let Expr::Binary(Binary::Compare(test), left, right) = &self.atoms[atom].expr else {
                return None;
            };
            let (subject, test, limit) = match (&**left, &**right) {
                (subject, &Expr::Const(limit)) => (subject, *test, limit),
                (&Expr::Const(limit), subject) => (subject, test.mirrored(), limit),
                _ => return None,
            };
            Some((subject, test, limit))
        };
        let Some((subject, test, limit)) = bound(atom) else { return false };
        let edge = match test {
            Comparison::Less => limit.saturating_sub(1),
            Comparison::Greater => limit.saturating_add(1),
            _ => limit,
        };
        let mut others = self.atoms_of(scope).chain(self.atoms_of(Scope::Task)).filter_map(bound);
        others.any(|(other, test, limit)| other == subject && !test.holds(edge, limit))
    }

    fn can_reach(&self, scope: Scope, atom: AtomId) -> bool {
        let Expr::Binary(Binary::Compare(test), left, right) = &self.atoms[atom].expr else { return false };
        let gap = match test {
            Comparison::Less => 1,
            Comparison::Greater => -1,
            _ => 0,
        };
        if self.is_outdone(scope, atom) {
            return false;
        }
        let touches = binary(Binary::Compare(Comparison::Equal), plus(*left.clone(), gap), *right.clone());
        self.may_hold(scope, touches, self.atoms[atom].axis)
    }
}
