//! From the constraints of a scope to their [`Analysis`].
//!
//! `conditions` reads the structure that they ask for, `solver` tightens each variable's range, and `roles` says what
//! each variable is for.

mod conditions;
mod contradiction;
mod implied;
mod roles;
mod solver;
mod totals;

pub use conditions::is_met_by_layout;
use regex_syntax::hir::Hir;

use super::analysis::{Analysis, Condition};
use super::data::Data;
use super::eval::Evaluator;
use super::expr::Expr;
use super::index::{AxisId, ROOT, VarId};
use super::interval::{ANYTHING, Interval};
use super::model::{Notation, ValueKind};
use super::pattern;
use super::rng::SeededRng;
use crate::ids::Scope;

pub use solver::RangeSolver;

impl Notation {
    /// Of the task's constraints together with those of `scope`.
    pub(super) fn analysis(&self, scope: Scope) -> &Analysis {
        self.analyses[scope.number()].get_or_init(|| {
            let analysis = self.analysed(scope, !self.keeps_every_input);
            let is_odd =
                !analysis.contradiction.is_empty() && analysis.vars.iter().any(|var| var.has_only_brackets);
            if is_odd { self.analysed(scope, false) } else { analysis }
        })
    }

    /// With `prefers_brackets`, what is balanced gets no other characters unless its alphabet has some.
    fn analysed(&self, scope: Scope, prefers_brackets: bool) -> Analysis {
        let mut analysis = conditions::read(self, &[Scope::Task, scope], prefers_brackets);
        roles::find_dependencies(self, &mut analysis);
        let mut solver = self.solver(&analysis.conditions, self.natural_ranges(&analysis));
        solver.settle();
        for (var, range) in analysis.vars.iter_mut().zip(solver.bounds) {
            var.range = range;
        }
        roles::find_roles(self, &mut analysis);
        analysis.contradiction =
            contradiction::among(self, &analysis.conditions, &self.natural_ranges(&analysis));
        analysis
    }

    /// For asking what is possible, and not for drawing.
    pub(super) fn solver<'a>(
        &'a self,
        conditions: &'a [Condition],
        ranges: Vec<Interval>,
    ) -> RangeSolver<'a> {
        let evaluator = Evaluator::new(self, Data::new(self, |_| true));
        RangeSolver::new(evaluator, conditions, ranges, SeededRng::new(0, 0))
    }

    /// For a word: the pattern that is `wished`, or else the declared one, or else small letters.
    pub(super) fn pattern_of(&self, analysis: &Analysis, var: VarId, wished: Option<&str>) -> Option<Hir> {
        let declared = analysis.vars[var].pattern.map(|pattern| self.patterns[pattern].as_str());
        let usual = match (analysis.vars[var].is_balanced, self.vars[var].has_free_spaces) {
            (true, _) if analysis.vars[var].has_only_brackets => "[()]*",
            (true, _) => "[()a]*",
            (false, true) => "[a-z ]*",
            (false, false) => pattern::DEFAULT_PATTERN,
        };
        let text = wished.or(declared).unwrap_or(usual);
        self.vars[var].kind.is_word().then(|| pattern::parse(text))?
    }

    /// What a variable's type allows, whatever the constraints say.
    pub(super) fn natural_range(&self, var: VarId, pattern: Option<&Hir>) -> Interval {
        match (self.vars[var].kind, pattern) {
            (ValueKind::Char, _) => Interval::new(b'!'.into(), b'~'.into()),
            (ValueKind::Choice, _) => Interval::new(0, self.alternatives_of(var) as i128 - 1),
            (_, Some(pattern)) => {
                pattern::lengths(pattern).and(Interval::at_least((!self.vars[var].has_free_spaces).into()))
            }
            _ => ANYTHING,
        }
    }

    fn natural_ranges(&self, analysis: &Analysis) -> Vec<Interval> {
        (0..self.vars.len())
            .map(|var| self.natural_range(var, self.pattern_of(analysis, var, None).as_ref()))
            .collect()
    }

    /// False only if ranges alone show that no input of `scope` has `condition` true at an element of `axis`.
    pub(super) fn may_hold(&self, scope: Scope, condition: Expr, axis: AxisId) -> bool {
        let analysis = self.analysis(scope);
        let mut solver = self.solver(&analysis.conditions, self.natural_ranges(analysis));
        let holds =
            solver.settle() && solver.value(&condition, Some(ROOT)).is_none_or(|truth| truth.high > 0);
        // A condition on scalars can be asked together with all the rest.
        let mut all = analysis.conditions.clone();
        all.push(Condition { vars: condition.vars(), expr: condition, axis, text: String::new() });
        holds && (axis != ROOT || self.solver(&all, solver.bounds).settle())
    }

    /// Whether a variable can be put at a place in the first graph: it is a scalar, or an array after the edges.
    pub(super) fn can_be_placed(&self, analysis: &Analysis, var: VarId) -> bool {
        let follows = |&end: &VarId| self.vars[end].pass < self.vars[var].pass;
        analysis
            .networks()
            .next()
            .is_some_and(|graph| analysis.vars[var].is_parameter || graph.ends.iter().all(follows))
    }

    /// Whether `scope` has edges that start from a tree.
    pub fn has_trees(&self, scope: Scope) -> bool {
        self.analysis(scope).graphs.iter().any(|graph| graph.is_connected)
    }
}
