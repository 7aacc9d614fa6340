//! Reads from the declaration what each variable is: a size, an end of edges or of ranges, a table, an index.

use crate::ids::Scope;
use crate::notation::expr::{Binary, Expr, Total};
use crate::notation::model::{Kind, Notation, VarId};
use crate::notation::rng::SeededRng;
use crate::notation::sample::{Interval, SamplingPlan, comparison_between};

const MOST_PARTNERS: usize = 2;

pub struct Roles<'a> {
    pub notation: &'a Notation,
    pub plan: SamplingPlan,
}

impl<'a> Roles<'a> {
    pub fn new(notation: &'a Notation, scope: Scope) -> Roles<'a> {
        Roles { notation, plan: SamplingPlan::settled(notation, scope) }
    }

    pub fn name(&self, var: VarId) -> &'a str {
        &self.notation.vars[var].name
    }

    pub fn range(&self, var: VarId) -> Interval {
        self.plan.bounds[var]
    }

    pub fn is_word(&self, var: VarId) -> bool {
        self.notation.vars[var].kind.is_word()
    }

    pub fn is_number(&self, var: VarId) -> bool {
        matches!(self.notation.vars[var].kind, Kind::Number(_))
    }

    /// Such as `n=`, or `s:` for a word, whose `=` takes a pattern.
    pub fn start_of_word(&self, var: VarId) -> String {
        format!("{}{}", self.name(var), if self.is_number(var) { '=' } else { ':' })
    }

    pub fn describe_size(&self, var: VarId) -> String {
        format!("{}{}", if self.is_word(var) { "length of " } else { "" }, self.name(var))
    }

    /// The lengths of arrays and of words, and the numbers of vertices, that the constraints leave open.
    pub fn sizes(&self) -> Vec<VarId> {
        let is_size = |&var: &VarId| {
            let is_length = self.is_word(var)
                && self.plan.demands[var].choices.is_empty()
                && self.fixed_length(var).is_none();
            (is_length || self.is_count(var)) && self.range(var).count() > 1
        };
        (0..self.notation.vars.len()).filter(is_size).collect()
    }

    /// The variable that a word's length must equal.
    pub fn fixed_length(&self, word: VarId) -> Option<VarId> {
        self.plan.conditions.iter().find_map(|condition| match &condition.expr {
            Expr::Binary(Binary::Compare(test), left, right)
                if test.holds(0, 0) && test.slack(0, 0).is_none() =>
            {
                let mut vars = [left, right].map(|side| side.vars()).concat().into_iter();
                vars.find(|&var| var < word && self.is_number(var)).filter(|_| condition.vars.contains(&word))
            }
            _ => None,
        })
    }

    pub fn is_count(&self, var: VarId) -> bool {
        let vars = 0..self.notation.vars.len();
        self.plan.is_size[var]
            || self
                .plan
                .graphs
                .iter()
                .any(|graph| graph.vertices.as_ref().is_some_and(|count| count.vars().contains(&var)))
            || vars.clone().any(|word| self.is_word(word) && self.fixed_length(word) == Some(var))
            || (self.plan.is_parameter[var]
                && vars
                    .into_iter()
                    .any(|index| !self.plan.is_parameter[index] && self.count_above(index) == Some(var)))
    }

    /// The scalar that bounds an array from above, as `n` bounds an index.
    pub fn count_above(&self, var: VarId) -> Option<VarId> {
        let is_above = |&other: &VarId| {
            comparison_between(&self.plan.conditions, [var, other])
                .is_some_and(|test| test.holds(0, 1) && !test.holds(1, 0))
        };
        (0..self.notation.vars.len()).filter(|&other| self.plan.is_parameter[other]).find(is_above)
    }

    pub fn are_coupled(&self, first: VarId, second: VarId) -> bool {
        self.plan
            .conditions
            .iter()
            .any(|condition| [first, second].iter().all(|var| condition.vars.contains(var)))
    }

    /// Whether more of one leaves less of the other, as under a bound on their product or on a sum of lengths.
    pub fn are_traded(&self, first: VarId, second: VarId) -> bool {
        let joins = |part: &Expr| match part {
            Expr::Binary(Binary::Multiply | Binary::Add, ..) => {
                [first, second].iter().all(|var| part.vars().contains(var))
            }
            Expr::Total { function: Total::Sum, axis, arguments, .. } => {
                let (count, each) = (self.notation.axes[*axis].length.vars(), arguments[0].vars());
                [[first, second], [second, first]]
                    .iter()
                    .any(|[outer, inner]| count.contains(outer) && each.contains(inner))
            }
            _ => false,
        };
        let leaves_less = |[one, other]: [VarId; 2]| {
            let mut solver = self.plan.solver(self.notation, |_| true, SeededRng::new(0, 0));
            solver.bounds[one] = Interval::point(self.range(one).high);
            !solver.settle() || solver.bounds[other].high < self.range(other).high
        };
        self.plan.conditions.iter().any(|condition| condition.expr.any(&joins))
            && [[first, second], [second, first]].into_iter().any(leaves_less)
    }

    pub fn is_summed(&self, var: VarId) -> bool {
        self.plan.is_summed[var]
    }

    pub fn is_in_cases(&self, var: VarId) -> bool {
        self.notation.path(self.notation.vars[var].axis).iter().any(|&axis| self.notation.axes[axis].is_cases)
    }

    pub fn counts_cases(&self, var: VarId, sizes: &[VarId]) -> bool {
        self.notation.axes.iter().any(|axis| axis.is_cases && axis.length.vars().contains(&var))
            && sizes.iter().any(|&size| self.is_in_cases(size))
    }

    pub fn is_table(&self, var: VarId) -> bool {
        let path = self.notation.path(self.notation.vars[var].axis);
        path.iter().filter(|&&axis| !self.notation.axes[axis].is_cases).count()
            + usize::from(self.is_word(var))
            > 1
    }

    /// Earlier arrays or words whose values it could take, the nearest first.
    pub fn partners(&self, var: VarId) -> Vec<VarId> {
        let vars = &self.notation.vars;
        let suits = |&other: &VarId| {
            let (own, theirs) = (self.range(var), self.range(other));
            let overlaps = 4 * own.and(theirs).count() > theirs.count().max(own.count());
            vars[other].kind == vars[var].kind
                && (self.is_word(var) || (!self.plan.is_parameter[other] && overlaps))
                && !self.plan.is_size[other]
                && !self.is_edge_end(other)
        };
        (0..var).rev().filter(suits).take(MOST_PARTNERS).collect()
    }

    pub fn is_edge_end(&self, var: VarId) -> bool {
        self.plan.demands[var].graph.is_some_and(|graph| self.plan.graphs[graph].is_network())
    }

    /// The number after `var` in its line, or the next array of its length, if the two make ranges or points.
    pub fn mate(&self, var: VarId) -> Option<VarId> {
        let vars = &self.notation.vars;
        let is_ordered = |other| comparison_between(&self.plan.conditions, [var, other]).is_some();
        let next = self.notation.next_in_line(var);
        let next = next.or(Some(var + 1)
            .filter(|&next| next < vars.len() && vars[next].axis == vars[var].axis && is_ordered(next)))?;
        let is_alike = self.range(var) == self.range(next)
            || self.count_above(var).zip(self.count_above(next)).is_some();
        let is_free =
            |var: VarId| !self.plan.is_parameter[var] && !self.plan.is_size[var] && !self.is_edge_end(var);
        let is_pair =
            self.is_number(var) && vars[var].kind == vars[next].kind && is_free(var) && is_free(next);
        (is_pair && (is_ordered(next) || is_alike)).then_some(next)
    }

    /// The sizes that count the vertices and the edges of a graph, declared or only bounded.
    pub fn vertices_and_edges(&self) -> Option<[VarId; 2]> {
        let of_ends = |var: VarId| {
            let edges = self.notation.axes[self.notation.vars[var].axis].length.as_var()?;
            let is_edge = self.is_edge_end(var)
                || self.mate(var).is_some_and(|mate| {
                    !self.is_range([var, mate]) && self.notation.vars[var].presence.is_none()
                });
            Some([self.count_above(var).or_else(|| self.declared_vertices(var))?, edges])
                .filter(|[vertices, _]| is_edge && *vertices != edges)
        };
        (0..self.notation.vars.len())
            .filter(|&var| self.is_edge_end(var) || !self.plan.graphs.iter().any(|own| own.is_network()))
            .find_map(of_ends)
    }

    fn declared_vertices(&self, end: VarId) -> Option<VarId> {
        self.plan.graphs[self.plan.demands[end].graph?].vertices.as_ref()?.as_var()
    }

    pub fn is_range(&self, pair: [VarId; 2]) -> bool {
        comparison_between(&self.plan.conditions, pair).is_some_and(|test| !test.holds(1, 0))
    }
}
