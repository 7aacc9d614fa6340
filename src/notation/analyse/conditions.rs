//! Reads the conditions that are about a whole array, and what they imply for its length.

use crate::ids::Scope;
use crate::notation::analysis::{Analysis, Condition, Edges, Figure, Graph, Variable};
use crate::notation::expr::{Binary, Comparison, Expr, Total, Unary, binary, plus};
use crate::notation::functions::Structure;
use crate::notation::index::{AxisId, VarId};
use crate::notation::model::{Notation, ValueKind, Var};

/// Whether an array that is laid out by its demands is sure to meet the condition.
pub fn is_met_by_layout(condition: &Expr) -> bool {
    let is_once = |(total, test, limit): (&Expr, Comparison, &Expr)| {
        counted_value(total).is_some()
            && *limit == Expr::Const(1)
            && matches!(test, Comparison::Equal | Comparison::AtMost)
    };
    match (condition, condition.as_structure()) {
        (Expr::Unary(Unary::In(_), inner), _) => inner.as_var().is_some(),
        (_, Some((structure, _, [Expr::Var(_)]))) => {
            matches!(structure, Structure::Permutation | Structure::Distinct | Structure::Sorted { .. })
        }
        _ => condition.both_ways().any(is_once),
    }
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
    arguments[0].both_ways().find_map(of_side).or_else(|| counted_value(&arguments[0]))
}

pub struct ConditionReader<'a> {
    pub notation: &'a Notation,
    pub conditions: Vec<Condition>,
    pub vars: Vec<Variable>,
    graphs: Vec<Graph>,
    edges: Vec<Edges>,
    pub figures: Vec<Figure>,
    has_edges_among_lines: bool,
    /// The constraint that is being read.
    pub text: String,
}

/// The conditions of these scopes with all that they imply, and the structure that they ask for.
pub fn read(notation: &Notation, scopes: &[Scope], prefers_brackets: bool) -> Analysis {
    let (conditions, graphs, edges, figures, has_edges_among_lines, text) = Default::default();
    let vars = vec![Variable::default(); notation.vars.len()];
    let mut all =
        ConditionReader { notation, conditions, vars, graphs, edges, figures, has_edges_among_lines, text };
    let rules = Vec::from_iter(scopes.iter().flat_map(|&scope| notation.rules(scope)));
    for rule in &rules {
        all.text = rule.text.clone();
        let atoms = rule.atoms.iter().map(|&atom| &notation.atoms[atom]);
        atoms.filter(|atom| atom.moment.is_none()).for_each(|atom| all.add(atom.expr.clone(), atom.axis));
    }
    all.read_steps(&rules);
    for axis in notation.axes.iter().skip(1).filter(|axis| !axis.is_virtual) {
        all.text = format!("{} >= 0", axis.text);
        all.imply(axis.length.clone(), Comparison::AtLeast, Expr::Const(0), axis.parent);
    }
    // Graphs and permutations give their arrays bounds, which the sizes then rest on.
    for read in [ConditionReader::read_structure, ConditionReader::read_detail] {
        for condition in all.conditions.clone() {
            all.text = condition.text.clone();
            read(&mut all, &condition.expr);
        }
    }
    for var in 0..notation.vars.len() {
        if all.vars[var].is_balanced {
            all.read_brackets(var, prefers_brackets);
        }
    }
    all.bound_sizes();
    let ConditionReader { conditions, vars, graphs, edges, figures, has_edges_among_lines, .. } = all;
    Analysis { conditions, vars, graphs, edges, figures, has_edges_among_lines, ..Analysis::default() }
}

impl ConditionReader<'_> {
    pub(super) fn add(&mut self, expr: Expr, axis: AxisId) {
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

    pub(super) fn imply(&mut self, left: Expr, test: Comparison, right: Expr, axis: AxisId) {
        self.add(binary(Binary::Compare(test), left, right), axis);
    }

    pub(super) fn imply_length(&mut self, axis: AxisId, test: Comparison, bound: Expr) {
        let declared = &self.notation.axes[axis];
        let bound =
            if test.holds(1, 0) { bound } else { self.allowing(bound, (test == Comparison::Less).into()) };
        self.imply(declared.length.clone(), test, bound, declared.parent);
    }

    /// An upper bound on a count, which its formula puts below `least` for a graph or a range that is empty.
    pub(super) fn allowing(&self, bound: Expr, least: i128) -> Expr {
        if self.notation.keeps_every_input { binary(Binary::Max, bound, Expr::Const(least)) } else { bound }
    }

    fn imply_index(&mut self, value: &Expr, count: &Expr, axis: AxisId) {
        self.imply(value.clone(), Comparison::AtLeast, Expr::Const(self.notation.base), axis);
        self.imply(value.clone(), Comparison::AtMost, plus(count.clone(), self.notation.base - 1), axis);
    }

    /// Whether some lines of the axis have no edge.
    fn is_among_lines(&mut self, arguments: &[Expr]) -> bool {
        let notation = self.notation;
        let mut presences = arguments.iter().take(2).flat_map(Expr::vars).filter_map(|var| {
            notation.vars[var]
                .presence
                .filter(|presence| notation.vars[presence.choice].axis == notation.vars[var].axis)
        });
        let is_so = presences.any(|presence| {
            (presence.alternatives.count_ones() as usize) < notation.alternatives_of(presence.choice)
        });
        self.has_edges_among_lines |= is_so;
        is_so && !notation.takes_each_line_for_edge
    }

    pub(super) fn graph(&mut self, arguments: &[Expr]) -> Option<&mut Graph> {
        let ends = [arguments[0].as_var()?, arguments.get(1)?.as_var()?];
        let [from, to] = ends.map(|end| &self.notation.vars[end]);
        // The ends of a state's edges, or of its members, are drawn line by line.
        let is_step = self
            .notation
            .steps
            .as_ref()
            .is_some_and(|steps| steps.axis == from.axis && from.presence.is_some());
        let may_be_absent = self.is_among_lines(arguments) && from.presence == to.presence && !is_step;
        let is_plain_number = |end: &Var| end.kind.is_number() && (end.presence.is_none() || may_be_absent);
        if !is_plain_number(from) || !is_plain_number(to) || from.axis != to.axis {
            return None;
        }
        let index = self.vars[ends[0]].graph.unwrap_or(self.graphs.len());
        self.graphs.extend((index == self.graphs.len()).then(|| Graph { ends, ..Graph::default() }));
        self.graphs[index].ends.into_iter().for_each(|end| self.vars[end].graph = Some(index));
        self.graphs.get_mut(index)
    }

    fn note_edges(&mut self, axis: AxisId, arguments: &[Expr], is_directed: bool) {
        let (ends, vertices) = ([arguments[0].clone(), arguments[1].clone()], arguments.get(2).cloned());
        match self.edges.iter_mut().find(|known| ends.iter().all(|end| known.ends.contains(end))) {
            Some(known) if is_directed => {
                *known = Edges { axis, ends, vertices: vertices.or(known.vertices.take()), is_directed }
            }
            Some(known) => known.vertices = known.vertices.take().or(vertices),
            None => self.edges.push(Edges { axis, ends, vertices, is_directed }),
        }
    }

    fn read_graph(&mut self, structure: Structure, axis: AxisId, arguments @ [from, to, count]: &[Expr; 3]) {
        let is_directed = matches!(structure, Structure::Acyclic);
        self.note_edges(axis, arguments, is_directed);
        [from, to].into_iter().for_each(|end| self.imply_index(end, count, axis));
        let is_among_lines = self.is_among_lines(arguments);
        match structure {
            Structure::Tree if !is_among_lines => {
                self.imply_length(axis, Comparison::Equal, plus(count.clone(), -1))
            }
            Structure::Tree | Structure::Connected => {
                self.imply_length(axis, Comparison::AtLeast, plus(count.clone(), -1))
            }
            Structure::Forest if !is_among_lines => self.imply_length(axis, Comparison::Less, count.clone()),
            _ => {}
        }
        if let Some(graph) = self.graph(arguments) {
            graph.vertices = Some(count.clone());
            graph.is_acyclic |= is_directed;
            graph.is_bipartite |= matches!(structure, Structure::Bipartite);
            graph.is_spanning |= matches!(structure, Structure::Tree | Structure::Connected);
            graph.is_connected |= graph.is_spanning || matches!(structure, Structure::Forest);
            graph.is_forest |= matches!(structure, Structure::Tree | Structure::Forest);
        } else if matches!(structure, Structure::Tree | Structure::Connected)
            && !self.notation.keeps_every_input
        {
            // One end is a position, as in `tree(n, p, index(p) + 1)`, so each vertex gets an earlier parent.
            let [parent, child] = if to.vars().is_empty() { [from, to] } else { [to, from] };
            self.imply(parent.clone(), Comparison::Less, child.clone(), axis);
        }
    }

    fn read_structure(&mut self, expr: &Expr) {
        if let Expr::Total { function: Total::Contains { .. }, arguments, .. } = expr
            && let [Expr::Var(array), Expr::Var(sought)] = arguments[..]
        {
            self.vars[sought].source = Some(array);
        }
        if let Expr::Total { function: Total::Region { letters, .. }, arguments, .. } = expr {
            arguments[0].vars().into_iter().for_each(|grid| self.vars[grid].regions.push(*letters));
        }
        if let Expr::Unary(Unary::Balanced, word) = expr {
            word.as_var().into_iter().for_each(|word| self.vars[word].is_balanced = true);
        }
        let Some((structure, axis, arguments)) = expr.as_structure() else { return };
        if let Ok(of_graph) = arguments.try_into() {
            return self.read_graph(structure, axis, of_graph);
        }
        match (structure, arguments) {
            (Structure::Simple, _) => {
                self.note_edges(axis, arguments, false);
                self.graph(arguments).into_iter().for_each(|graph| graph.is_simple = true);
            }
            (Structure::SimpleDirected, _) => {
                self.note_edges(axis, arguments, true);
                if let Some(graph) = self.graph(arguments) {
                    (graph.is_directed, graph.is_distinct, graph.lacks_loops) = (true, true, true);
                }
            }
            (Structure::Convex | Structure::SimplePolygon | Structure::GeneralPosition, _) => {
                self.read_figure(structure, axis, arguments)
            }
            (Structure::Balanced, [Expr::Var(var)]) => self.vars[*var].is_balanced = true,
            (Structure::Distinct, [_, _]) => {
                self.graph(arguments).into_iter().for_each(|graph| graph.is_distinct = true)
            }
            (Structure::Distinct, [Expr::Var(var)]) => self.vars[*var].most_copies = Some(1),
            (Structure::Permutation, [values @ Expr::Var(var)]) => {
                (self.vars[*var].most_copies, self.vars[*var].is_permutation) = (Some(1), true);
                self.imply_index(values, &self.notation.axes[axis].length, axis);
            }
            (Structure::Sorted { strictly }, [values]) => {
                let (var, order) = if let Expr::Unary(Unary::Negate, inner) = values {
                    (inner.as_var(), -1)
                } else if let Expr::Unary(Unary::In(alternatives), inner) = values
                    && let Expr::Var(choice) = **inner
                    && self.notation.vars[choice].kind == ValueKind::Choice
                {
                    // One kind of line comes last, which works when it is the first or the last declared.
                    (Some(choice), if alternatives.contains(&0) { -1 } else { 1 })
                } else {
                    (values.as_var(), 1)
                };
                if let Some(demands) = var.map(|var| &mut self.vars[var]) {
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
                    let known = self.vars[var].members.get_or_insert_with(|| values.clone());
                    known.retain(|value| values.contains(value));
                }
            }
            Expr::Unary(Unary::Matches(pattern), inner) => {
                if let Expr::Var(var) = **inner {
                    self.vars[var].pattern = Some(*pattern);
                }
            }
            Expr::Unary(Unary::Not, test) => {
                if let Expr::Unary(Unary::Matches(pattern), inner) = &**test
                    && let Expr::Var(var) = **inner
                {
                    self.vars[var].forbidden.push(*pattern);
                }
            }
            Expr::For { body, .. } => self.read_detail(body),
            Expr::Binary(Binary::And, left, right) => {
                [left, right].into_iter().for_each(|side| self.read_detail(side))
            }
            _ => {}
        }
        if let Some(choices) = literals(expr) {
            self.vars[choices[0].0].choices = choices.iter().map(|(_, word)| *word).collect();
        }
        for (subject, test, other) in expr.both_ways() {
            self.read_comparison(subject, test, other);
        }
    }

    pub(super) fn read_comparison(&mut self, subject: &Expr, test: Comparison, other: &Expr) {
        let is_upper = matches!(test, Comparison::Less | Comparison::AtMost | Comparison::Equal);
        if let Some((var, value)) = counted_value(subject).filter(|_| *other == Expr::Const(1) && is_upper) {
            self.vars[var].counted.push(value);
        }
        match (subject, other) {
            (
                Expr::Total {
                    function: function @ (Total::Different { .. } | Total::Product | Total::Diameter),
                    axis,
                    arguments,
                    ..
                },
                _,
            ) => self.read_limit(*function, *axis, arguments, (test, other)),
            (Expr::Unary(Unary::Count(letters), word), _) if test != Comparison::Unequal => {
                let Some(counts) = word.as_var().map(|var| &mut self.vars[var].letter_counts) else { return };
                match counts.iter_mut().find(|(known, _)| known == letters) {
                    Some((_, limits)) => limits.push((test, other.clone())),
                    None => counts.push((*letters, vec![(test, other.clone())])),
                }
            }
            (Expr::Total { function: Total::Max, arguments, .. }, _) if test != Comparison::Equal => {
                self.read_comparison(&arguments[0], test, other)
            }
            (
                Expr::Total { function: Total::Frequency { .. }, arguments, axis, .. },
                &Expr::Const(copies @ 1..),
            ) if is_upper => {
                if let Some(demands) = arguments[0].as_var().map(|var| &mut self.vars[var]) {
                    demands.most_copies = Some((copies - i128::from(test == Comparison::Less)).max(1));
                    demands.has_exact_copies = test == Comparison::Equal;
                }
                if test == Comparison::Equal {
                    let declared = &self.notation.axes[*axis];
                    let rest = binary(Binary::Remainder, declared.length.clone(), other.clone());
                    self.imply(rest, test, Expr::Const(0), declared.parent);
                }
            }
            (Expr::Total { function: Total::Degree(_), arguments, axis, .. }, _) if is_upper => {
                let most = plus(other.clone(), -i128::from(test == Comparison::Less));
                let ends = binary(Binary::Multiply, arguments[2].clone(), most.clone());
                let test = if test == Comparison::Equal { test } else { Comparison::AtMost };
                if !self.is_among_lines(arguments) {
                    self.imply_length(*axis, test, binary(Binary::Divide, ends, Expr::Const(2)));
                }
                self.graph(arguments).into_iter().for_each(|graph| {
                    (graph.most_degree, graph.vertices) = (Some(most.clone()), Some(arguments[2].clone()))
                });
            }
            (Expr::Binary(Binary::Remainder, value, modulus), &Expr::Const(rest))
                if test == Comparison::Equal =>
            {
                if let (Some(var), &Expr::Const(modulus @ 1..)) = (value.as_var(), &**modulus) {
                    self.vars[var].stride = Some((modulus, rest));
                }
            }
            (Expr::Var(first), Expr::Var(second)) => {
                let Some(graph) = self.graphs.iter_mut().find(|graph| graph.ends == [*first, *second]) else {
                    return;
                };
                graph.lacks_loops |= !test.holds(0, 0);
                graph.order = graph.order.or(Some(test).filter(|test| test.holds(0, 1) != test.holds(1, 0)));
            }
            _ if is_upper
                && other.any(&|part| matches!(part, Expr::Position(_) | Expr::Loop(_)))
                && other.vars().iter().all(|var| !subject.vars().contains(var)) =>
            {
                subject.vars().into_iter().for_each(|var| self.vars[var].is_parent = true);
            }
            _ => {}
        }
    }

    /// The tightest bound, from above or below, that is the same for a variable's whole array.
    fn limit(&self, var: VarId, is_upper: bool, depth: usize) -> Option<Expr> {
        let (notation, toward) = (self.notation, if is_upper { 1 } else { -1 });
        let is_inner = |part: &Expr| match *part {
            Expr::Var(other) => notation.encloses(notation.vars[var].axis, notation.vars[other].axis),
            _ => matches!(part, Expr::Position(_) | Expr::Total { .. } | Expr::At { .. }),
        };
        let comparisons = self.conditions.iter().flat_map(|condition| condition.expr.both_ways());
        let limits = comparisons
            .filter(|(subject, test, _)| subject.as_var() == Some(var) && !test.holds(toward, 0))
            .filter_map(|(_, test, other)| {
                let limit = match other {
                    _ if !other.any(&is_inner) => other.clone(),
                    Expr::Var(other) if depth < 2 => self.limit(*other, is_upper, depth + 1)?,
                    _ => return None,
                };
                Some(plus(limit, if test.holds(0, 0) { 0 } else { -toward }))
            });
        limits.reduce(|first, second| binary(if is_upper { Binary::Min } else { Binary::Max }, first, second))
    }

    /// How many values the variables have between them.
    pub(super) fn value_count(&self, vars: &[VarId]) -> Option<Expr> {
        let end = |is_upper: bool, operator| {
            vars.iter()
                .map(|&var| self.limit(var, is_upper, 0))
                .reduce(|first, second| Some(binary(operator, first?, second?)))?
        };
        Some(plus(binary(Binary::Subtract, end(true, Binary::Max)?, end(false, Binary::Min)?), 1))
    }

    fn bound_sizes(&mut self) {
        let times = |left, right| binary(Binary::Multiply, left, right);
        let vars = self.notation.vars.iter().enumerate();
        for (var, declared) in vars.filter(|(_, var)| var.presence.is_none() && !var.kind.is_word()) {
            let listed = self.vars[var].members.as_ref().map(|members| Expr::Const(members.len() as i128));
            let count = listed.or_else(|| self.value_count(&[var]));
            if let (Some(copies), Some(count)) = (self.vars[var].most_copies, count) {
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
            if from.presence.is_some() {
                continue;
            }
            let across = binary(Binary::Divide, times(all.clone(), all.clone()), Expr::Const(4));
            let lacks_loops = graph.lacks_loops || graph.is_simple || graph.is_acyclic;
            let doubled = times(all.clone(), plus(all, if lacks_loops { -1 } else { 1 }));
            let pairs = match graph.is_simple || graph.is_acyclic || graph.order.is_some() {
                true if graph.is_bipartite => across,
                false if graph.is_bipartite => times(across, Expr::Const(2)),
                true => binary(Binary::Divide, doubled, Expr::Const(2)),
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
