//! Reads steps, figures, brackets and limits on measures, and what each implies for sizes and ranges.

use super::conditions::ConditionReader;
use crate::notation::analysis::Figure;
use crate::notation::expr::{
    Binary, Comparison, Expr, Operation, Total, Unary, binary, plus, unless_of_kinds,
};
use crate::notation::functions::{BRACKETS, Structure};
use crate::notation::index::{AxisId, VarId};
use crate::notation::model::{Atom, Moment, Notation, Rule, StateKind, Steps, ValueKind};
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
            let vars = atom.expr.vars();
            let is_asked = |&kind: &usize| {
                kinds >> kind & 1 == 1 && !vars.iter().any(|&var| notation.line_lacks(kind, var))
            };
            for kind in (0..steps.kinds.len()).filter(is_asked) {
                let vertices = vertex_bounds(notation, &surely_computed(steps, kind, &atom.expr));
                for (var, test, limit) in
                    vertices.into_iter().chain(size_bounds(notation, steps, rules, &atom.expr))
                {
                    // An earlier value is asked nothing in an input that has no such line.
                    if notation.keeps_every_input
                        && atom.axis == steps.axis
                        && notation.vars[var].axis != steps.axis
                    {
                        continue;
                    }
                    let bound = binary(Binary::Compare(test), Expr::Var(var), limit);
                    match implied.iter_mut().find(|known| known.1 == bound) {
                        Some(known) => known.2 |= 1 << kind,
                        None => implied.push((var, bound, 1 << kind, &rule.text)),
                    }
                }
            }
        }
        for (var, bound, kinds, text) in implied {
            let is_other = |&kind: &usize| kinds >> kind & 1 == 0 && !notation.line_lacks(kind, var);
            let (others, axis) =
                (Vec::from_iter((0..steps.kinds.len()).filter(is_other)), notation.vars[var].axis);
            text.clone_into(&mut self.text);
            match steps.choice.filter(|_| !others.is_empty() && axis == steps.axis) {
                Some(choice) => self.add(unless_of_kinds(choice, others, bound), axis),
                None => self.add(bound, axis),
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

    /// Brackets alone come in pairs. With `prefers_brackets`, that is also assumed where other characters are valid
    /// but the sampler's alphabet has none.
    pub(super) fn read_brackets(&mut self, var: VarId, prefers_brackets: bool) {
        let (notation, demands) = (self.notation, &mut self.vars[var]);
        let (declared, own) = (&notation.vars[var], &notation.axes[notation.vars[var].axis]);
        let are_brackets = |letters: &[i128]| {
            letters.iter().all(|&letter| BRACKETS.as_flattened().contains(&(letter as u8)))
        };
        let pattern = demands.pattern.and_then(|own| pattern::parse(notation.patterns[own].as_str()));
        let (is_sure, is_drawn_so) = match (&pattern, &demands.members) {
            (Some(own), _) => {
                (pattern::has_only(own, BRACKETS.as_flattened()), are_brackets(&pattern::alphabet(own)))
            }
            (None, Some(members)) => (are_brackets(members), false),
            (None, None) => (false, demands.choices.is_empty()),
        };
        demands.has_only_brackets = is_sure || (prefers_brackets && is_drawn_so);
        if !demands.has_only_brackets {
            if declared.kind == ValueKind::Char {
                // With no members, the sampler would take the round brackets alone.
                demands.members.get_or_insert_with(|| (b'!'..=b'~').map(i128::from).collect());
            }
            return;
        }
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
        let most = most.into_iter().map(|bound| self.allowing(bound, 0)).collect();
        for (bounds, toward, loose) in [(least, 1, Comparison::AtMost), (most, -1, Comparison::AtLeast)] {
            for bound in bounds.into_iter().filter(|_| !test.holds(toward, 0)) {
                self.imply(bound, if test == Comparison::Equal { loose } else { test }, limit.clone(), outer);
            }
        }
    }
}

type Bound = (VarId, Comparison, Expr);

/// The parts of a condition that are computed on every line of this kind.
fn surely_computed<'e>(steps: &Steps, kind: usize, expr: &'e Expr) -> Vec<&'e Expr> {
    let operands = match expr {
        Expr::Binary(operator @ (Binary::And | Binary::Or), left, _)
            if truth_by_kind(steps, kind, left) != Some(*operator == Binary::And) =>
        {
            vec![&**left]
        }
        Expr::For { range, .. } => range.iter().collect(),
        _ => expr.children(),
    };
    let inner = operands.into_iter().flat_map(|operand| surely_computed(steps, kind, operand));
    std::iter::once(expr).chain(inner).collect()
}

/// For a condition such as `not "?"`, which the kind of line decides.
fn truth_by_kind(steps: &Steps, kind: usize, condition: &Expr) -> Option<bool> {
    match condition {
        Expr::Unary(Unary::Not, inner) => truth_by_kind(steps, kind, inner).map(|truth| !truth),
        Expr::Unary(Unary::In(kinds), choice) if **choice == Expr::Var(steps.choice?) => {
            Some(kinds.contains(&(kind as i128)))
        }
        _ => None,
    }
}

/// The vertices that these parts name exist.
fn vertex_bounds(notation: &Notation, parts: &[&Expr]) -> Vec<Bound> {
    let mut bounds = Vec::new();
    for part in parts {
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
    bounds
}

/// A state has no more members than have come, and a size or a counter keeps the limits that hold at all times.
fn size_bounds(notation: &Notation, steps: &Steps, rules: &[&Rule], expr: &Expr) -> Vec<Bound> {
    let mut bounds = Vec::new();
    for (subject, test, size) in expr.both_ways() {
        let (&Expr::Var(var), &Expr::State { state, operation: Operation::Size, .. }) = (subject, size)
        else {
            continue;
        };
        if notation.vars[var].axis != steps.axis {
            continue;
        }
        if notation.states[state].kind != StateKind::Counter && !test.holds(1, 0) {
            let inserts = |atom: &&Atom| matches!(atom.expr, Expr::State { state: own, operation: Operation::Insert, .. } if own == state);
            let in_a_line = Expr::Const(notation.atoms.iter().filter(inserts).count() as i128);
            let added = binary(Binary::Multiply, notation.axes[steps.axis].length.clone(), in_a_line);
            let most = binary(Binary::Add, added, notation.states[state].first_size.clone());
            bounds.push((var, if test == Comparison::Less { test } else { Comparison::AtMost }, most));
        }
        let atoms = rules.iter().flat_map(|rule| &rule.atoms).map(|&atom| &notation.atoms[atom]);
        let lasting =
            atoms.filter(|atom| atom.moment == Some(Moment::Always)).flat_map(|atom| atom.expr.both_ways());
        for (_, own, limit) in lasting.filter(|(subject, _, limit)| *subject == size && !limit.uses_state()) {
            for (toward, loose) in [(1, Comparison::AtMost), (-1, Comparison::AtLeast)] {
                if !test.holds(toward, 0) && !own.holds(toward, 0) {
                    bounds.push((var, loose, limit.clone()));
                }
            }
        }
    }
    bounds
}
