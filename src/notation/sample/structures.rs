//! Reads the conditions that are about a whole array, and what they imply for its length.

use super::solver::Condition;
use crate::ids::Scope;
use crate::notation::expr::{Binary, Comparison, Expr, Total, Unary, binary, plus};
use crate::notation::model::{AxisId, Kind, Notation, VarId};

/// What is asked of one variable beyond ranges.
#[derive(Clone, Default)]
pub struct Demands {
    /// The only values that it may take.
    pub members: Option<Vec<i128>>,
    /// A modulus and the remainder.
    pub stride: Option<(i128, i128)>,
    /// How often a value may occur along the axis.
    pub most_copies: Option<i128>,
    pub has_exact_copies: bool,
    /// 1 for rising and -1 for falling.
    pub order: Option<i128>,
    pub pattern: Option<usize>,
    /// For a word: the patterns that it must not match.
    pub(super) forbidden: Vec<usize>,
    /// For a word: the literals among which it is chosen.
    pub choices: Vec<usize>,
    /// It is bounded by its own index, as a parent is.
    pub is_parent: bool,
    pub graph: Option<usize>,
    /// The array among whose values it must be.
    pub source: Option<VarId>,
    /// The values that may occur only once, such as a grid's start.
    pub counted: Vec<i128>,
}

/// Two arrays that are drawn together, as the ends of edges.
#[derive(Clone, Default)]
pub struct Graph {
    pub ends: [VarId; 2],
    pub vertices: Option<Expr>,
    /// It starts from a tree; a forest is one with edges taken away.
    pub is_connected: bool,
    pub is_acyclic: bool,
    pub is_simple: bool,
    pub is_distinct: bool,
    pub lacks_loops: bool,
    /// How the first end compares with the second.
    pub order: Option<Comparison>,
    pub most_degree: Option<Expr>,
}

impl Graph {
    /// Whether it is more than pairs that differ.
    pub fn is_network(&self) -> bool {
        self.vertices.is_some() || self.is_simple
    }
}

/// Whether an array that is laid out by its demands is sure to meet the condition.
pub fn is_met_by_layout(condition: &Expr) -> bool {
    let is_once = |(total, test, limit): (&Expr, Comparison, &Expr)| {
        counted_value(total).is_some()
            && *limit == Expr::Const(1)
            && matches!(test, Comparison::Equal | Comparison::AtMost)
    };
    match condition {
        Expr::Unary(Unary::In(_), inner) => inner.as_var().is_some(),
        Expr::Total {
            function: Total::Permutation | Total::Distinct { .. } | Total::Sorted { .. },
            arguments,
            ..
        } => {
            matches!(arguments[..], [Expr::Var(_)])
        }
        _ => sides(condition).into_iter().any(is_once),
    }
}

/// How the conditions compare the first variable with the second.
pub fn comparison_between(conditions: &[Condition], [first, second]: [VarId; 2]) -> Option<Comparison> {
    let comparisons = conditions.iter().flat_map(|condition| sides(&condition.expr));
    let own =
        comparisons.filter(|(left, _, right)| (left.as_var(), right.as_var()) == (Some(first), Some(second)));
    own.map(|(_, test, _)| test).min_by_key(|&test| test == Comparison::Unequal)
}

/// The variable and the value of `count(g == "S")`, summed over any number of axes.
fn counted_value(expr: &Expr) -> Option<(VarId, i128)> {
    let Expr::Total { function: Total::Sum, arguments, .. } = expr else { return None };
    if let Expr::Unary(Unary::In(values), inner) = &arguments[0]
        && let (Some(var), &[value]) = (inner.as_var(), &values[..])
    {
        return Some((var, value));
    }
    let of_side = |(left, test, right): (&Expr, Comparison, &Expr)| match (left, test, right) {
        (Expr::Var(var), Comparison::Equal, Expr::Const(value)) => Some((*var, *value)),
        _ => None,
    };
    sides(&arguments[0]).into_iter().find_map(of_side).or_else(|| counted_value(&arguments[0]))
}

pub struct Structures<'a> {
    notation: &'a Notation,
    pub conditions: Vec<Condition>,
    pub demands: Vec<Demands>,
    pub graphs: Vec<Graph>,
    text: String,
}

/// A comparison both ways round, so that callers can look at the left side only.
fn sides(expr: &Expr) -> Vec<(&Expr, Comparison, &Expr)> {
    match expr {
        Expr::Binary(Binary::Compare(test), left, right) => {
            vec![(left, *test, right), (right, test.mirrored(), left)]
        }
        _ => Vec::new(),
    }
}

impl<'a> Structures<'a> {
    pub fn of(notation: &'a Notation, scopes: &[Scope]) -> Structures<'a> {
        let demands = vec![Demands::default(); notation.vars.len()];
        let mut all =
            Structures { notation, conditions: Vec::new(), demands, graphs: Vec::new(), text: String::new() };
        for rule in scopes.iter().flat_map(|&scope| notation.rules(scope)) {
            all.text = rule.text.clone();
            rule.atoms
                .iter()
                .for_each(|&atom| all.add(notation.atoms[atom].expr.clone(), notation.atoms[atom].axis));
        }
        for axis in notation.axes.iter().skip(1).filter(|axis| !axis.is_virtual) {
            all.text = format!("{} >= 0", axis.text);
            all.imply(axis.length.clone(), Comparison::AtLeast, Expr::Const(0), axis.parent);
        }
        // Graphs and permutations give their arrays bounds, which the sizes then rest on.
        for read in [Structures::read_structure, Structures::read_detail] {
            for condition in all.conditions.clone() {
                all.text = condition.text.clone();
                read(&mut all, &condition.expr);
            }
        }
        all.bound_sizes();
        all
    }

    fn add(&mut self, expr: Expr, axis: AxisId) {
        let mut vars = expr.vars();
        let mut lengths = vec![&expr];
        while let Some(part) = lengths.pop() {
            if let Expr::Total { axis, .. } = part {
                vars.extend(self.notation.axes[*axis].length.vars());
            }
            lengths.extend(part.children());
        }
        vars.sort_unstable();
        vars.dedup();
        if self.conditions.iter().all(|known| known.expr != expr) {
            self.conditions.push(Condition { expr, axis, vars, text: self.text.clone() });
        }
    }

    fn imply(&mut self, left: Expr, test: Comparison, right: Expr, axis: AxisId) {
        self.add(binary(Binary::Compare(test), left, right), axis);
    }

    fn imply_length(&mut self, axis: AxisId, test: Comparison, bound: Expr) {
        let declared = &self.notation.axes[axis];
        self.imply(declared.length.clone(), test, bound, declared.parent);
    }

    fn imply_index(&mut self, value: &Expr, count: &Expr, axis: AxisId) {
        self.imply(value.clone(), Comparison::AtLeast, Expr::Const(self.notation.base), axis);
        self.imply(value.clone(), Comparison::AtMost, plus(count.clone(), self.notation.base - 1), axis);
    }

    fn graph(&mut self, arguments: &[Expr]) -> Option<&mut Graph> {
        let ends = [arguments[0].as_var()?, arguments.get(1)?.as_var()?];
        let is_number = |var: VarId| {
            matches!(self.notation.vars[var].kind, Kind::Number(_))
                && self.notation.vars[var].presence.is_none()
        };
        if !ends.into_iter().all(is_number)
            || self.notation.vars[ends[0]].axis != self.notation.vars[ends[1]].axis
        {
            return None;
        }
        let index = self.demands[ends[0]].graph.unwrap_or(self.graphs.len());
        self.graphs.extend((index == self.graphs.len()).then(|| Graph { ends, ..Graph::default() }));
        self.graphs[index].ends.into_iter().for_each(|end| self.demands[end].graph = Some(index));
        self.graphs.get_mut(index)
    }

    fn read_structure(&mut self, expr: &Expr) {
        let Expr::Total { function, axis, arguments, .. } = expr else { return };
        let (function, axis) = (*function, *axis);
        if matches!(function, Total::Tree | Total::Forest | Total::Connected | Total::Dag) {
            arguments[..2].iter().for_each(|end| self.imply_index(end, &arguments[2], axis));
        }
        match (function, &arguments[..]) {
            (Total::Tree | Total::Connected, [from, to, count]) => {
                self.imply_length(
                    axis,
                    if function == Total::Tree { Comparison::Equal } else { Comparison::AtLeast },
                    plus(count.clone(), -1),
                );
                match self.graph(arguments) {
                    Some(graph) => (graph.is_connected, graph.vertices) = (true, Some(count.clone())),
                    None if to.vars().is_empty() => {
                        self.imply(from.clone(), Comparison::Less, to.clone(), axis)
                    }
                    None => self.imply(to.clone(), Comparison::Less, from.clone(), axis),
                }
            }
            (Total::Forest, [.., count]) => {
                self.imply_length(axis, Comparison::Less, count.clone());
                self.graph(arguments)
                    .into_iter()
                    .for_each(|graph| (graph.is_connected, graph.vertices) = (true, Some(count.clone())));
            }
            (Total::Contains { .. }, [Expr::Var(array), Expr::Var(sought)]) => {
                self.demands[*sought].source = Some(*array)
            }
            (Total::Dag, [.., count]) => self
                .graph(arguments)
                .into_iter()
                .for_each(|graph| (graph.is_acyclic, graph.vertices) = (true, Some(count.clone()))),
            (Total::Simple, _) => self.graph(arguments).into_iter().for_each(|graph| graph.is_simple = true),
            (Total::Distinct { .. }, [_, _]) => {
                self.graph(arguments).into_iter().for_each(|graph| graph.is_distinct = true)
            }
            (Total::Distinct { .. }, [Expr::Var(var)]) => self.demands[*var].most_copies = Some(1),
            (Total::Permutation, [values @ Expr::Var(var)]) => {
                self.demands[*var].most_copies = Some(1);
                self.imply_index(values, &self.notation.axes[axis].length, axis);
            }
            (Total::Sorted { strictly, .. }, [values]) => {
                let (var, order) = if let Expr::Unary(Unary::Negate, inner) = values {
                    (inner.as_var(), -1)
                } else if let Expr::Unary(Unary::In(alternatives), inner) = values
                    && let Expr::Var(choice) = **inner
                    && self.notation.vars[choice].kind == Kind::Choice
                {
                    // One kind of line comes last, which works when it is the first or the last declared.
                    (Some(choice), if alternatives.contains(&0) { -1 } else { 1 })
                } else {
                    (values.as_var(), 1)
                };
                if let Some(demands) = var.map(|var| &mut self.demands[var]) {
                    demands.order = Some(order);
                    demands.most_copies = demands.most_copies.or(strictly.then_some(1));
                }
            }
            _ => {}
        }
    }

    fn read_detail(&mut self, expr: &Expr) {
        match expr {
            Expr::Unary(Unary::In(values), inner) => {
                if let Expr::Var(var) = **inner {
                    let known = self.demands[var].members.get_or_insert_with(|| values.clone());
                    known.retain(|value| values.contains(value));
                }
            }
            Expr::Unary(Unary::Matches(pattern), inner) => {
                if let Expr::Var(var) = **inner {
                    self.demands[var].pattern = Some(*pattern);
                }
            }
            Expr::Unary(Unary::Not, test) => {
                if let Expr::Unary(Unary::Matches(pattern), inner) = &**test
                    && let Expr::Var(var) = **inner
                {
                    self.demands[var].forbidden.push(*pattern);
                }
            }
            Expr::For { body, .. } => self.read_detail(body),
            Expr::Binary(Binary::And, left, right) => {
                [left, right].into_iter().for_each(|side| self.read_detail(side))
            }
            _ => {}
        }
        if let Some(choices) = literals(expr) {
            self.demands[choices[0].0].choices = choices.iter().map(|(_, word)| *word).collect();
        }
        for (subject, test, other) in sides(expr) {
            self.read_comparison(subject, test, other);
        }
    }

    fn read_comparison(&mut self, subject: &Expr, test: Comparison, other: &Expr) {
        let most = || {
            Some(plus(other.clone(), -i128::from(test == Comparison::Less)))
                .filter(|_| matches!(test, Comparison::Less | Comparison::AtMost | Comparison::Equal))
        };
        if let Some((var, value)) =
            counted_value(subject).filter(|_| *other == Expr::Const(1) && most().is_some())
        {
            self.demands[var].counted.push(value);
        }
        match (subject, other) {
            (Expr::Total { function: Total::Max, arguments, .. }, _) if test != Comparison::Equal => {
                self.read_comparison(&arguments[0], test, other)
            }
            (
                Expr::Total { function: Total::Frequency { .. }, arguments, axis, .. },
                &Expr::Const(copies @ 1..),
            ) if most().is_some() => {
                if let Some(demands) = arguments[0].as_var().map(|var| &mut self.demands[var]) {
                    (demands.most_copies, demands.has_exact_copies) = (
                        Some((copies - i128::from(test == Comparison::Less)).max(1)),
                        test == Comparison::Equal,
                    );
                }
                if test == Comparison::Equal {
                    let declared = &self.notation.axes[*axis];
                    self.imply(
                        binary(Binary::Remainder, declared.length.clone(), other.clone()),
                        test,
                        Expr::Const(0),
                        declared.parent,
                    );
                }
            }
            (Expr::Total { function: Total::Degree(_), arguments, axis, .. }, _) if most().is_some() => {
                let Some(most) = most() else { return };
                let edges = binary(
                    Binary::Divide,
                    binary(Binary::Multiply, arguments[2].clone(), most.clone()),
                    Expr::Const(2),
                );
                self.imply_length(
                    *axis,
                    if test == Comparison::Equal { test } else { Comparison::AtMost },
                    edges,
                );
                self.graph(arguments).into_iter().for_each(|graph| {
                    (graph.most_degree, graph.vertices) = (Some(most.clone()), Some(arguments[2].clone()))
                });
            }
            (Expr::Binary(Binary::Remainder, value, modulus), &Expr::Const(rest))
                if test == Comparison::Equal =>
            {
                if let (Some(var), &Expr::Const(modulus @ 1..)) = (value.as_var(), &**modulus) {
                    self.demands[var].stride = Some((modulus, rest));
                }
            }
            (Expr::Var(first), Expr::Var(second))
                if self.graphs.iter().any(|graph| graph.ends == [*first, *second]) =>
            {
                let Some(graph) = self.graphs.iter_mut().find(|graph| graph.ends == [*first, *second]) else {
                    return;
                };
                graph.lacks_loops |= !test.holds(0, 0);
                graph.order = graph.order.or(Some(test).filter(|test| test.holds(0, 1) != test.holds(1, 0)));
            }
            _ if most().is_some()
                && other.any(&|part| matches!(part, Expr::Position(_) | Expr::Loop(_)))
                && other.vars().iter().all(|var| !subject.vars().contains(var)) =>
            {
                subject.vars().into_iter().for_each(|var| self.demands[var].is_parent = true);
            }
            _ => {}
        }
    }

    /// The tightest bound, from above or below, that is the same for a variable's whole array.
    fn limit(&self, var: VarId, is_upper: bool, depth: usize) -> Option<Expr> {
        let (notation, toward) = (self.notation, if is_upper { 1 } else { -1 });
        let is_outer = |expr: &Expr| {
            !expr.any(&|part| matches!(part, Expr::Position(_) | Expr::Total { .. } | Expr::At { .. }))
                && expr
                    .vars()
                    .iter()
                    .all(|&other| !notation.encloses(notation.vars[var].axis, notation.vars[other].axis))
        };
        let comparisons = self.conditions.iter().flat_map(|condition| sides(&condition.expr));
        let limits = comparisons
            .filter(|(subject, test, _)| subject.as_var() == Some(var) && !test.holds(toward, 0))
            .filter_map(|(_, test, other)| {
                let limit = if is_outer(other) {
                    Some(other.clone())
                } else {
                    other
                        .as_var()
                        .filter(|_| depth < 2)
                        .and_then(|other| self.limit(other, is_upper, depth + 1))
                };
                Some(plus(limit?, if test.holds(0, 0) { 0 } else { -toward }))
            });
        limits.reduce(|first, second| binary(if is_upper { Binary::Min } else { Binary::Max }, first, second))
    }

    /// How many values the variables have between them.
    fn value_count(&self, vars: &[VarId]) -> Option<Expr> {
        let end = |is_upper: bool, operator| {
            vars.iter()
                .map(|&var| self.limit(var, is_upper, 0))
                .reduce(|first, second| Some(binary(operator, first?, second?)))?
        };
        Some(plus(binary(Binary::Subtract, end(true, Binary::Max)?, end(false, Binary::Min)?), 1))
    }

    fn bound_sizes(&mut self) {
        let times = |left, right| binary(Binary::Multiply, left, right);
        for (var, declared) in self
            .notation
            .vars
            .iter()
            .enumerate()
            .filter(|(_, var)| var.presence.is_none() && !var.kind.is_word())
        {
            let count = self.demands[var]
                .members
                .as_ref()
                .map(|members| Expr::Const(members.len() as i128))
                .or_else(|| self.value_count(&[var]));
            if let (Some(copies), Some(count)) = (self.demands[var].most_copies, count) {
                self.text = format!("there are enough different values for {}", declared.name);
                self.imply_length(declared.axis, Comparison::AtMost, times(count, Expr::Const(copies)));
            }
        }
        for graph in self.graphs.clone() {
            let [from, to] = graph.ends.map(|end| &self.notation.vars[end]);
            let [Some(all), Some(first), Some(second)] =
                [&graph.ends[..], &graph.ends[..1], &graph.ends[1..]].map(|vars| self.value_count(vars))
            else {
                continue;
            };
            let lacks_loops = graph.lacks_loops || graph.is_simple || graph.is_acyclic;
            let pairs = match graph.is_simple || graph.is_acyclic || graph.order.is_some() {
                true => binary(
                    Binary::Divide,
                    times(all.clone(), plus(all.clone(), if lacks_loops { -1 } else { 1 })),
                    Expr::Const(2),
                ),
                false => times(first, plus(second, -i128::from(lacks_loops))),
            };
            self.text = format!("there are enough different pairs for {} and {}", from.name, to.name);
            let repeats = if graph.is_simple || graph.is_distinct { 1 } else { 1 << 40 };
            self.imply_length(from.axis, Comparison::AtMost, times(pairs, Expr::Const(repeats)));
        }
    }
}

/// The variable and the literals of `s == "a" or s == "b"`.
fn literals(expr: &Expr) -> Option<Vec<(VarId, usize)>> {
    match expr {
        Expr::Binary(Binary::Or, left, right) => Some([literals(left)?, literals(right)?].concat())
            .filter(|all| all.iter().all(|(var, _)| *var == all[0].0)),
        Expr::Binary(Binary::CompareWords(Comparison::Equal), left, right) => match (&**left, &**right) {
            (Expr::Var(var), Expr::Const(handle)) | (Expr::Const(handle), Expr::Var(var)) => {
                Some(vec![(*var, *handle as u64 as usize)])
            }
            _ => None,
        },
        _ => None,
    }
}
