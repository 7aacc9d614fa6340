//! Keeps each choice's `why` true under the constraints: it drops those that they undo, and qualifies those that they bend.

use std::ops::Range;

use super::Factors;
use crate::notation::expr::Expr;
use crate::notation::index::VarId;
use crate::notation::recipes::choices::{Aspect, Choice, Trait};

const HEDGE: &str = "as far as the constraints allow";

impl Factors<'_> {
    fn qualify(&mut self, factors: Range<usize>, words: &str, applies: impl Fn(&Choice) -> bool) {
        let choices = self.all[factors].iter_mut().flat_map(|factor| &mut factor.choices);
        for choice in choices.filter(|choice| applies(choice) && !choice.why.ends_with(words)) {
            choice.why = format!("{}, {words}", choice.why);
        }
    }

    fn withdraw(&mut self, factors: Range<usize>, applies: impl Fn(&Choice) -> bool) {
        self.all[factors].iter_mut().for_each(|factor| factor.choices.retain(|choice| !applies(choice)));
    }

    pub(super) fn hedge(&mut self, factors: Range<usize>, is_bent: bool) {
        self.qualify(factors, HEDGE, |_| is_bent);
    }

    /// For the factors of an array's values, order and flaws.
    pub(super) fn fit_to_array(&mut self, own: Range<usize>, var: VarId) {
        let (roles, demands) = (self.roles, self.roles.of(var));
        if roles.is_word(var) || demands.is_parameter {
            return self.hedge(own, !demands.regions.is_empty());
        }
        let is_values = |choice: &Choice| choice.aspect == Aspect::Values;
        let is_tie = |choice: &Choice| is_values(choice) && choice.shape.contains('@');
        if demands.most_copies == Some(1) {
            let repeats = [Trait::Coarse, Trait::Constant, Trait::Repeating, Trait::Copying];
            self.withdraw(own.clone(), |choice| repeats.into_iter().any(|own| choice.has(own)));
            self.qualify(own.clone(), "made distinct", |choice| {
                (is_values(choice) && !choice.has(Trait::Counted)) || choice.aspect == Aspect::Flaw
            });
        }
        if demands.order.is_some() {
            self.withdraw(own.clone(), |choice| match choice.aspect {
                Aspect::Flaw => choice.shape.contains('('),
                _ => choice.has(Trait::Arranged) && !choice.has(Trait::Constant) && !is_tie(choice),
            });
            self.qualify(own.clone(), "then sorted", is_tie);
        }
        if demands.is_summed {
            self.qualify(own.clone(), "within its share of the sum", |choice| {
                is_values(choice) && !choice.has(Trait::Constant) && choice.shape != "shuffled"
            });
        }
        if roles.is_taken_from_state(var) {
            return self.qualify(own, "where no state decides it", |_| true);
        }
        let is_cut = |&partner: &VarId| demands.range.or(roles.of(partner).range) != demands.range;
        let cuts_partners = roles.partners(var).iter().any(is_cut);
        self.qualify(own.clone(), HEDGE, |choice| cuts_partners && is_tie(choice));
        let is_other = |condition: &Expr| !(demands.is_summed && condition.vars() == [var]);
        self.hedge(own, !demands.regions.is_empty() || roles.is_held_by(var, is_other));
    }

    /// The shapes of pairs heed how the two compare, and those of graphs also that no pair comes twice.
    pub(super) fn fit_to_pair(&mut self, own: Range<usize>, pair: [VarId; 2]) {
        let roles = self.roles;
        if pair.iter().any(|&var| roles.is_taken_from_state(var)) {
            return self.qualify(own, "where no state decides them", |_| true);
        }
        let is_other = |condition: &Expr| {
            let compares =
                |(left, _, right): (&Expr, _, &Expr)| [left.as_var(), right.as_var()] == pair.map(Some);
            !condition.both_ways().any(compares)
        };
        let is_held = |test: &dyn Fn(&Expr) -> bool| pair.iter().any(|&var| roles.is_held_by(var, test));
        let is_arranged = |&var: &VarId| roles.of(var).order.is_some() || roles.of(var).most_copies.is_some();
        let bends_graphs = pair.iter().any(is_arranged)
            || is_held(&|condition| is_other(condition) && condition.as_structure().is_none());
        let bends_others = bends_graphs || is_held(&is_other);
        self.qualify(own, HEDGE, |choice| if choice.has(Trait::Graph) { bends_graphs } else { bends_others });
    }

    /// The kind of a line gives way to its needs, to a state's shape and to the room for edges.
    pub(super) fn fit_to_kinds(&mut self, factor: usize, var: VarId) {
        let (roles, own) = (self.roles, factor..factor + 1);
        if roles.notation.steps.is_some() {
            return self.qualify(own, "where no state decides the kind", |_| true);
        }
        let is_bent = roles.analysis.has_edges_among_lines
            || roles.of(var).order.is_some()
            || roles.is_held_by(var, |condition| condition.vars() == [var]);
        self.hedge(own, is_bent);
    }
}
