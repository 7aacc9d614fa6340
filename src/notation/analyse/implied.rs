//! Reads steps, figures, brackets and limits on measures, and what each implies for sizes and ranges.

use super::conditions::ConditionReader;
use crate::notation::analysis::Figure;
use crate::notation::expr::{
    Binary, Comparison, Expr, Operation, Total, Unary, binary, plus, unless_of_kinds,
};
use crate::notation::functions::{BRACKETS, Structure};
use crate::notation::index::{AxisId, VarId};
use crate::notation::model::{Atom, Moment, Notation, Rule, StateKind, Steps};
use crate::notation::pattern;

impl ConditionReader<'_> {
    /// Adds the bounds that hold whatever the states are. One that only some of its variable's kinds of line imply is
    /// asked of those alone.
    pub(super) fn read_steps(&mut self, rules: &[&Rule]) {
        let notation = self.notation;
        let Some(steps) = &notation.steps else { return };
        let mut implied: Vec<(VarId, Expr, u64, &str)> = Vec::new();
        for (rule, atom) in
            rules.iter().flat_map(|rule| rule.atoms.iter().map(move |&atom| (rule, &notation.atoms[atom])))
        {
            let kinds = match atom.moment {
                Some(Moment::Before(kinds) | Moment::Change(kinds)) => kinds,
                Some(_) => u64::MAX,
                None => continue,
            };
            for (var, test, limit) in bounds_in(notation, steps, &atom.expr) {
                let bound = binary(Binary::Compare(test), Expr::Var(var), limit);
                match implied.iter_mut().find(|known| known.1 == bound) {
                    Some(known) => known.2 |= kinds,
                    None => implied.push((var, bound, kinds, &rule.text)),
                }
            }
        }
        for (var, bound, kinds, text) in implied {
            let declared = &notation.vars[var];
            let has_it = |kind: &usize| {
                declared.presence.is_none_or(|presence| presence.alternatives >> kind & 1 == 1)
            };
            let others =
                Vec::from_iter((0..steps.kinds.len()).filter(|kind| kinds >> kind & 1 == 0).filter(has_it));
            text.clone_into(&mut self.text);
            match steps.choice.filter(|_| !others.is_empty()) {
                Some(choice) if declared.axis == steps.axis => {
                    self.add(unless_of_kinds(choice, others, bound), steps.axis)
                }
                _ => self.add(bound, declared.axis),
            }
        }
    }

    pub(super) fn read_figure(&mut self, structure: Structure, axis: AxisId, arguments: &[Expr]) {
        let is_polygon = !matches!(structure, Structure::GeneralPosition);
        if is_polygon {
            self.imply_length(axis, Comparison::AtLeast, Expr::Const(3));
        }
        let [Expr::Var(x), Expr::Var(y)] = *arguments else { return };
        let vars = &self.notation.vars;
        if x == y
            || vars[x].axis != vars[y].axis
            || [x, y]
                .iter()
                .any(|&var| vars[var].presence.is_some() && self.notation.axes[axis].within.is_none())
        {
            return;
        }
        let index =
            self.figures.iter().position(|figure| figure.coordinates == [x, y]).unwrap_or_else(|| {
                self.figures.push(Figure { coordinates: [x, y], ..Figure::default() });
                self.figures.len() - 1
            });
        self.figures[index].is_convex |= matches!(structure, Structure::Convex);
        self.figures[index].is_polygon |= is_polygon;
        self.figures[index].is_in_general_position |= !is_polygon;
    }

    /// Brackets alone come in pairs.
    pub(super) fn read_brackets(&mut self, var: VarId) {
        let (notation, demands) = (self.notation, &self.vars[var]);
        let of_pattern = demands.pattern.and_then(|own| pattern::parse(notation.patterns[own].as_str()));
        let letters = of_pattern.map(|own| pattern::alphabet(&own)).or(demands.members.clone());
        if letters.iter().flatten().any(|&letter| !BRACKETS.as_flattened().contains(&(letter as u8))) {
            return;
        }
        let (declared, own) = (&notation.vars[var], &notation.axes[notation.vars[var].axis]);
        let (length, axis) = match declared.kind.is_word() {
            true => (Expr::Unary(Unary::Length, Box::new(Expr::Var(var))), declared.axis),
            false => (own.length.clone(), own.parent),
        };
        self.text = format!("balanced({})", declared.name);
        let is_even = binary(Binary::Remainder, length, Expr::Const(2));
        self.read_comparison(&is_even, Comparison::Equal, &Expr::Const(0));
        self.imply(is_even, Comparison::Equal, Expr::Const(0), axis);
    }

    /// A limit on `different`, `product` or `diameter`, and what it implies for the sizes.
    pub(super) fn read_limit(
        &mut self,
        function: Total,
        axis: AxisId,
        arguments: &[Expr],
        (test, limit): (Comparison, &Expr),
    ) {
        let (outer, length) = (self.notation.axes[axis].parent, &self.notation.axes[axis].length);
        let is_inner = |&var: &VarId| !self.notation.encloses(self.notation.vars[var].axis, outer);
        if test == Comparison::Unequal || limit.vars().iter().any(is_inner) {
            return;
        }
        let var = arguments[0].as_var().filter(|&var| {
            self.notation.vars[var].presence.is_none() && !self.notation.vars[var].kind.is_word()
        });
        let (mut least, mut most) = (Vec::new(), Vec::new());
        match (function, var) {
            (Total::Different { .. }, Some(var)) => {
                self.vars[var].different.push((test, limit.clone()));
                least.push(binary(Binary::Min, length.clone(), Expr::Const(1)));
                most.extend(self.value_count(&[var]).into_iter().chain([length.clone()]));
            }
            (Total::Product, Some(var)) => {
                self.vars[var].product.push((test, limit.clone()));
                let bounds = self.conditions.iter().filter_map(|condition| condition.expr.as_bound());
                let lower =
                    bounds.filter(|(subject, test, _)| **subject == arguments[0] && !test.holds(-1, 0));
                let floor =
                    lower.filter_map(|(_, test, limit)| test.edge(limit)).max().filter(|&floor| floor > 0);
                least.extend(floor.map(|floor| binary(Binary::Power, Expr::Const(floor), length.clone())));
            }
            (Total::Diameter, _) => {
                let Some(graph) = self.graph(arguments) else { return };
                graph.vertices = Some(arguments[2].clone());
                graph.diameter.push((test, limit.clone()));
                most.push(plus(arguments[2].clone(), -1));
                if graph.is_forest && graph.is_spanning {
                    least.push(binary(Binary::Min, most[0].clone(), Expr::Const(2)));
                }
            }
            _ => {}
        }
        for (bounds, toward, loose) in [(least, 1, Comparison::AtMost), (most, -1, Comparison::AtLeast)] {
            for bound in bounds.into_iter().filter(|_| !test.holds(toward, 0)) {
                self.imply(bound, if test == Comparison::Equal { loose } else { test }, limit.clone(), outer);
            }
        }
    }
}

/// Vertices exist, and a state has no more members than have come.
fn bounds_in(notation: &Notation, steps: &Steps, expr: &Expr) -> Vec<(VarId, Comparison, Expr)> {
    let mut bounds = Vec::new();
    for part in expr.parts() {
        if let Expr::State { state, operation, arguments } = part
            && let Some(count) =
                notation.states[*state].vertices.as_ref().filter(|_| *operation != Operation::Begin)
        {
            let below = if notation.base == 0 { Comparison::Less } else { Comparison::AtMost };
            for end in arguments.iter().filter_map(Expr::as_var) {
                bounds.extend([
                    (end, Comparison::AtLeast, Expr::Const(notation.base)),
                    (end, below, count.clone()),
                ]);
            }
        }
    }
    for (subject, test, limit) in expr.both_ways().filter(|(_, test, _)| !test.holds(1, 0)) {
        if let (&Expr::Var(var), &Expr::State { state, operation: Operation::Size, .. }) = (subject, limit)
            && notation.states[state].kind != StateKind::Counter
            && notation.vars[var].axis == steps.axis
        {
            let inserts = |atom: &&Atom| matches!(atom.expr, Expr::State { state: own, operation: Operation::Insert, .. } if own == state);
            let in_a_line = Expr::Const(notation.atoms.iter().filter(inserts).count() as i128);
            let added = binary(Binary::Multiply, notation.axes[steps.axis].length.clone(), in_a_line);
            let most = binary(Binary::Add, added, notation.states[state].first_size.clone());
            bounds.push((var, if test == Comparison::Less { test } else { Comparison::AtMost }, most));
        }
    }
    bounds
}
