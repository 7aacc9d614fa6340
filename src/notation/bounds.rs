//! Which of a scope's bounds a set of inputs leaves untouched.

use std::collections::BTreeSet;

use super::expr::{Binary, Comparison, Expr, binary, plus};
use super::index::AtomId;
use super::model::Notation;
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
            let (left, test, _) = self.atoms[atom].expr.as_comparison()?;
            let (texts, scale) = self.atoms[atom].sides.as_ref()?;
            let closest = tests
                .iter()
                .filter_map(|facts| *facts.closest.get(atom)?)
                .min_by_key(|closest| closest.slack)?;
            let subject = usize::from(matches!(left, Expr::Const(_)));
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
        let ((_, test, _), (texts, _)) =
            self.atoms[atom].expr.as_comparison().zip(self.atoms[atom].sides.as_ref())?;
        Some(format!("{} {} {}", texts[0], test.symbol(), texts[1]))
    }

    /// The inequalities of `scope` that an input meets exactly, each once.
    pub fn bounds_met(&self, scope: Scope, facts: &Facts) -> BTreeSet<AtomId> {
        let is_met = |atom: &AtomId| {
            facts.closest.get(*atom).is_some_and(|own| own.is_some_and(|closest| closest.slack == 0))
        };
        self.all_atoms(scope).filter(is_met).collect()
    }

    /// Whether the scope bounds the same expression more tightly, as when a subtask lowers a constant.
    fn is_outdone(&self, scope: Scope, atom: AtomId) -> bool {
        let Some((subject, test, limit)) = self.atoms[atom].expr.as_bound() else { return false };
        let edge = test.edge(limit).unwrap_or(limit);
        let mut others = self.all_atoms(scope).filter_map(|other| self.atoms[other].expr.as_bound());
        others.any(|(other, test, limit)| other == subject && !test.holds(edge, limit))
    }

    /// Whether the task's own constraints already ask for this atom, or for a tighter bound.
    pub(super) fn task_implies(&self, atom: AtomId) -> bool {
        let is_as_tight = |own: AtomId| {
            let (subject, test, limit) = self.atoms[atom].expr.as_bound()?;
            let (own_subject, own_test, own_limit) = self.atoms[own].expr.as_bound()?;
            let is_same_side = test.edge(limit).is_some() && test.holds(0, 1) == own_test.holds(0, 1);
            let is_at_same_time = self.atoms[own].moment == self.atoms[atom].moment;
            Some(
                own_subject == subject
                    && is_at_same_time
                    && is_same_side
                    && test.holds(own_test.edge(own_limit)?, limit),
            )
        };
        self.atoms_of(Scope::Task).any(|own| own == atom || is_as_tight(own) == Some(true))
    }

    fn can_reach(&self, scope: Scope, atom: AtomId) -> bool {
        let Some((left, test, right)) = self.atoms[atom].expr.as_comparison() else { return false };
        let gap = -test.edge(0).unwrap_or(0);
        let touches = binary(Binary::Compare(Comparison::Equal), plus(left.clone(), gap), right.clone());
        !self.is_outdone(scope, atom) && self.may_hold(scope, touches, self.atoms[atom].axis)
    }
}
