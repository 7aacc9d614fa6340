//! The questions that recipes ask of the analysis: which variables are sizes, and which go together.

use crate::ids::Scope;
use crate::notation::analyse::is_met_by_layout;
use crate::notation::analysis::{Analysis, Variable};
use crate::notation::expr::{Binary, Expr, Operation, Total};
use crate::notation::index::{StateId, VarId};
use crate::notation::interval::{ENDLESS, Interval};
use crate::notation::model::{Atom, Moment, Notation, ValueKind};

const MOST_PARTNERS: usize = 2;
/// A number with more values than this is not taken for the kind of its line.
const MOST_KINDS: i128 = 5;

pub struct Roles<'a> {
    pub notation: &'a Notation,
    pub analysis: &'a Analysis,
}

impl<'a> Roles<'a> {
    pub fn new(notation: &'a Notation, scope: Scope) -> Roles<'a> {
        Roles { notation, analysis: notation.analysis(scope) }
    }

    pub fn name(&self, var: VarId) -> &'a str {
        &self.notation.vars[var].name
    }

    pub fn of(&self, var: VarId) -> &'a Variable {
        &self.analysis.vars[var]
    }

    pub fn is_word(&self, var: VarId) -> bool {
        self.notation.vars[var].kind.is_word()
    }

    pub fn is_number(&self, var: VarId) -> bool {
        self.notation.vars[var].kind.is_number()
    }

    /// Sizes, edges and figures are shaped as wholes, and a value that only a state bounds is taken from it.
    pub fn has_own_shapes(&self, var: VarId) -> bool {
        let is_of_step =
            self.notation.steps.as_ref().is_some_and(|steps| steps.axis == self.notation.vars[var].axis);
        let is_taken = is_of_step && self.is_number(var) && self.of(var).range.count() >= ENDLESS;
        !(self.of(var).is_count
            || self.of(var).is_edge_end
            || self.analysis.figure_of(var).is_some()
            || is_taken)
    }

    /// Whether it is said to be a vertex, and is drawn where a place in the graph can be given to it.
    pub fn is_vertex(&self, var: VarId) -> bool {
        self.notation.vertices.contains(&var) && self.notation.can_be_placed(self.analysis, var)
    }

    /// The scalars that may be a source or a target in the graph with these ends: those said to be vertices, or else
    /// those with the bounds of one.
    pub fn terminals(&self, ends: [VarId; 2]) -> Vec<VarId> {
        let scalars = (0..self.notation.vars.len()).filter(|&var| {
            self.of(var).is_parameter
                && !self.of(var).is_count
                && self.notation.encloses(self.notation.vars[var].axis, self.notation.vars[ends[0]].axis)
                && self.notation.vars[var].kind == ValueKind::Number(0)
        });
        let vertices = self.of(ends[0]).count_above.or_else(|| self.declared_vertices(ends[0]));
        let is_like_vertex = |&var: &VarId| {
            let bound = self.of(var).count_above;
            let is_bounded_alike =
                |other: VarId| Some(other) == vertices || self.of(other).count_above == vertices;
            vertices.is_some()
                && bound.is_some_and(is_bounded_alike)
                && self.of(var).range.low >= self.notation.base
        };
        let declared = Vec::from_iter(scalars.clone().filter(|var| self.notation.vertices.contains(var)));
        if declared.is_empty() { scalars.filter(is_like_vertex).collect() } else { declared }
    }

    /// What tells the kinds of its lines apart: their `one of`, or a number with few values that starts them.
    /// Where lines use states, the shapes of those set the kinds.
    pub fn kind_of_line(&self, var: VarId) -> Option<VarId> {
        let vars = &self.notation.vars;
        let mut line = (0..vars.len())
            .filter(|&other| (vars[other].axis, vars[other].pass) == (vars[var].axis, vars[var].pass));
        let first = line.next()?;
        let is_kind = match vars[first].kind {
            ValueKind::Choice => true,
            ValueKind::Number(0) => {
                (2..=MOST_KINDS).contains(&self.of(first).range.count())
                    && self.has_own_shapes(first)
                    && self.of(first).mate.is_none()
                    && line.next().is_some()
            }
            _ => false,
        };
        (is_kind && !self.of(first).is_parameter && self.notation.steps.is_none()).then_some(first)
    }

    /// Whether it is a number that every line has, whatever its kind.
    pub fn is_shared_by_kinds(&self, var: VarId) -> bool {
        let presence = self.notation.vars[var].presence;
        self.is_number(var)
            && presence.is_none_or(|own| {
                own.alternatives.count_ones() as usize == self.notation.alternatives_of(own.choice)
            })
    }

    /// Whether all the values that a shape lays out for it are written.
    pub fn is_plain_array(&self, var: VarId) -> bool {
        self.notation.vars[var].presence.is_none()
    }

    pub fn is_index_of_own_array(&self, var: VarId) -> bool {
        let length = self.notation.axes[self.notation.vars[var].axis].length.as_var();
        length.is_some() && length == self.of(var).count_above && self.is_plain_array(var)
    }

    /// Whether it has a condition that `counts` and that laying out its array does not meet.
    pub fn is_held_by(&self, var: VarId, counts: impl Fn(&Expr) -> bool) -> bool {
        let mut conditions = self.of(var).coupled.iter().map(|&index| &self.analysis.conditions[index].expr);
        conditions.any(|condition| !is_met_by_layout(condition) && counts(condition))
    }

    /// Whether a line's needs or changes name it, so that some lines take it from a state.
    pub fn is_taken_from_state(&self, var: VarId) -> bool {
        let mut of_lines = self
            .notation
            .atoms
            .iter()
            .filter(|atom| matches!(atom.moment, Some(Moment::Before(_) | Moment::Change(_))));
        self.notation.steps.as_ref().is_some_and(|steps| steps.axis == self.notation.vars[var].axis)
            && of_lines.any(|atom| atom.expr.vars().contains(&var))
    }

    /// Whether some line names the member that it removes.
    pub fn removes_by_value(&self, state: StateId) -> bool {
        self.notation.atoms.iter().any(|atom| match &atom.expr {
            Expr::State { state: own, operation: Operation::Remove, arguments } => {
                *own == state && arguments.iter().any(|part| part.as_var().is_some())
            }
            _ => false,
        })
    }

    /// Whether each line that has it compares it with a state, as in `k <= size(S)`.
    pub fn is_bounded_by_state(&self, var: VarId) -> bool {
        let compares =
            |atom: &&Atom| atom.expr.both_ways().any(|(subject, ..)| subject.as_var() == Some(var));
        let kinds = self.notation.atoms.iter().filter(compares).fold(0, |all, atom| match atom.moment {
            Some(Moment::Before(kinds)) => all | kinds,
            _ => all,
        });
        let is_of_steps =
            self.notation.steps.as_ref().is_some_and(|steps| steps.axis == self.notation.vars[var].axis);
        is_of_steps
            && self.notation.vars[var].presence.map_or(1, |presence| presence.alternatives) & !kinds == 0
    }

    pub fn is_added_to(&self, state: StateId) -> bool {
        let mut changes =
            self.notation.atoms.iter().filter(|atom| matches!(atom.moment, Some(Moment::Change(_))));
        changes.any(|atom| matches!(atom.expr, Expr::State { state: own, operation: Operation::Insert, .. } if own == state))
    }

    pub fn changes_state(&self, kind: usize) -> bool {
        self.notation.atoms.iter().any(|atom| atom.moment == Some(Moment::Change(1 << kind)))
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
            let is_length =
                self.is_word(var) && self.of(var).choices.is_empty() && self.of(var).fixed_length.is_none();
            (is_length || self.of(var).is_count) && self.of(var).range.count() > 1
        };
        (0..self.notation.vars.len()).filter(is_size).collect()
    }

    pub fn are_coupled(&self, first: VarId, second: VarId) -> bool {
        let mut conditions = self.analysis.conditions.iter();
        conditions.any(|condition| condition.vars.contains(&first) && condition.vars.contains(&second))
    }

    /// Whether more of one leaves less of the other, as under a bound on their product or on a sum of lengths.
    pub fn are_traded(&self, first: VarId, second: VarId) -> bool {
        let both_ways = [[first, second], [second, first]];
        let joins = |part: &Expr| match part {
            Expr::Binary(Binary::Multiply | Binary::Add, ..) => {
                [first, second].iter().all(|var| part.vars().contains(var))
            }
            Expr::Total { function: Total::Sum, axis, arguments, .. } => {
                let (count, each) = (self.notation.axes[*axis].length.vars(), arguments[0].vars());
                both_ways.iter().any(|[outer, inner]| count.contains(outer) && each.contains(inner))
            }
            _ => false,
        };
        let leaves_less = |[one, other]: [VarId; 2]| {
            let ranges = self.analysis.vars.iter().map(|var| var.range).collect();
            let mut solver = self.notation.solver(&self.analysis.conditions, ranges);
            solver.bounds[one] = Interval::point(self.of(one).range.high);
            !solver.settle() || solver.bounds[other].high < self.of(other).range.high
        };
        self.analysis.conditions.iter().any(|condition| condition.expr.any(&joins))
            && both_ways.into_iter().any(leaves_less)
    }

    pub fn is_in_cases(&self, var: VarId) -> bool {
        self.notation.path(self.notation.vars[var].axis).iter().any(|&axis| self.notation.axes[axis].is_cases)
    }

    pub fn counts_cases(&self, var: VarId, sizes: &[VarId]) -> bool {
        self.notation.axes.iter().any(|axis| axis.is_cases && axis.length.vars().contains(&var))
            && sizes.iter().any(|&size| self.is_in_cases(size))
    }

    /// Earlier arrays or words whose values it could take, the nearest first.
    pub fn partners(&self, var: VarId) -> Vec<VarId> {
        let vars = &self.notation.vars;
        let suits = |&other: &VarId| {
            let (own, theirs) = (self.of(var).range, self.of(other).range);
            let overlaps = 4 * own.and(theirs).count() > theirs.count().max(own.count());
            vars[other].kind == vars[var].kind
                && (self.is_word(var) || (!self.of(other).is_parameter && overlaps))
                && !self.of(other).is_size
                && !self.of(other).is_edge_end
        };
        (0..var).rev().filter(suits).take(MOST_PARTNERS).collect()
    }

    /// The sizes that count the vertices and the edges of a graph, declared or only bounded.
    pub fn vertices_and_edges(&self) -> Option<[VarId; 2]> {
        let of_ends = |var: VarId| {
            let edges = self.notation.axes[self.notation.vars[var].axis].length.as_var()?;
            let is_edge = self.of(var).is_edge_end
                || self.of(var).mate.is_some_and(|mate| {
                    !self.analysis.is_range([var, mate]) && self.notation.vars[var].presence.is_none()
                });
            Some([self.of(var).count_above.or_else(|| self.declared_vertices(var))?, edges])
                .filter(|[vertices, _]| is_edge && *vertices != edges)
        };
        let has_networks = self.analysis.graphs.iter().any(|graph| graph.is_network());
        (0..self.notation.vars.len())
            .filter(|&var| self.of(var).is_edge_end || !has_networks)
            .find_map(of_ends)
    }

    fn declared_vertices(&self, end: VarId) -> Option<VarId> {
        self.analysis.graphs[self.of(end).graph?].vertices.as_ref()?.as_var()
    }
}
