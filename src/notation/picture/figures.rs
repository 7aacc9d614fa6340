//! Which figures an input holds, by the roles of its variables.

use super::network::Network;
use super::series::{Grid, Series};
use crate::ids::Scope;
use crate::notation::analysis::{Analysis, Edges};
use crate::notation::data::Data;
use crate::notation::eval::Evaluator;
use crate::notation::expr::Expr;
use crate::notation::index::{AxisId, ROOT, VarId};
use crate::notation::model::{Notation, StateKind, ValueKind};

const MOST_CASES: usize = 3;
const MOST_IN_A_CASE: usize = 6;

pub enum Figure {
    Heading(String),
    Network(Network),
    Grid(Grid),
    Points([Series; 2]),
    Polygon([Series; 2]),
    Ranges([Series; 2]),
    Bars(Series),
}

pub struct FigureReader<'a> {
    notation: &'a Notation,
    analysis: &'a Analysis,
    evaluator: Evaluator<'a>,
    graphs: Vec<Edges>,
}

/// Pairs of indices in no fixed order are most likely edges.
fn implied_graph(notation: &Notation, analysis: &Analysis) -> Option<Edges> {
    let of_first = |first: VarId| {
        let (second, count) = (analysis.vars[first].mate?, analysis.vars[first].count_above?);
        let declared = &notation.vars[first];
        let is_edge = analysis.vars[second].count_above == Some(count)
            && !analysis.is_range([first, second])
            && !declared.name.eq_ignore_ascii_case("l")
            && declared.presence.is_none();
        is_edge.then(|| Edges {
            axis: declared.axis,
            ends: [first, second].map(Expr::Var),
            vertices: Some(Expr::Var(count)),
            is_directed: false,
        })
    };
    (0..notation.vars.len()).find_map(of_first)
}

impl<'a> FigureReader<'a> {
    pub fn new(notation: &'a Notation, scope: Scope, data: Data) -> FigureReader<'a> {
        let analysis = notation.analysis(scope);
        let mut graphs = analysis.edges.clone();
        if graphs.is_empty() {
            graphs.extend(implied_graph(notation, analysis));
        }
        FigureReader { notation, analysis, evaluator: Evaluator::new(notation, data), graphs }
    }

    pub fn figures(mut self) -> Vec<Figure> {
        let mut figures = self.within(ROOT);
        for axis in 1..self.notation.axes.len() {
            if !self.is_frame(axis) {
                continue;
            }
            let cases = self.evaluator.span(axis);
            for flat in cases.clone().take(MOST_CASES) {
                self.evaluator.cursor[axis] = flat;
                let own = self.within(axis);
                if cases.len() > 1 && !own.is_empty() {
                    figures.push(Figure::Heading(format!("#{} / {}", flat + 1, cases.len())));
                }
                figures.extend(own);
            }
        }
        figures
    }

    /// Cases that hold more than single numbers are drawn one by one.
    fn is_frame(&self, axis: AxisId) -> bool {
        let Notation { axes, vars, .. } = self.notation;
        let holds_more = axes.iter().any(|inner| inner.parent == axis)
            || vars.iter().any(|var| var.axis == axis && var.kind.is_word());
        axes[axis].is_cases && axes[axis].parent == ROOT && holds_more
    }

    fn lies_in(&self, axis: AxisId, frame: AxisId) -> bool {
        axis != ROOT && self.notation.axes[axis].parent == frame && !self.is_frame(axis)
    }

    /// Those of the file, or of the case that the evaluator is at.
    fn within(&mut self, frame: AxisId) -> Vec<Figure> {
        let (mut figures, mut drawn) = (Vec::new(), Vec::new());
        for graph in 0..self.graphs.len() {
            if self.lies_in(self.graphs[graph].axis, frame) {
                figures.extend(self.network(graph, frame, &mut drawn).map(Figure::Network));
            }
        }
        if self.notation.steps.as_ref().is_some_and(|steps| self.lies_in(steps.axis, frame)) {
            figures.extend(self.states());
        }
        for (var, declared) in self.notation.vars.iter().enumerate() {
            if figures.len() >= MOST_IN_A_CASE || drawn.contains(&var) || declared.kind == ValueKind::Choice {
                continue;
            }
            let is_array = declared.kind.is_number() && self.lies_in(declared.axis, frame);
            figures.extend(match is_array {
                true => self.array(var, &mut drawn),
                false => self.grid(var, frame).map(Figure::Grid),
            });
        }
        figures
    }

    /// Each state's size after each line, and a graph as it is at the end.
    fn states(&mut self) -> Vec<Figure> {
        let (states, base) = (&self.notation.states, self.notation.base);
        let mut sizes = vec![Vec::new(); states.len()];
        self.evaluator.replay(|evaluator, _| {
            sizes.iter_mut().zip(&evaluator.states).for_each(|(sizes, state)| sizes.push(state.size));
        });
        let mut figures = Vec::new();
        for ((state, held), values) in states.iter().zip(&self.evaluator.states).zip(sizes) {
            let name = if state.kind == StateKind::Counter {
                state.name.clone()
            } else {
                format!("size({})", state.name)
            };
            figures.extend((!values.is_empty()).then_some(Figure::Bars(Series {
                name,
                kind: ValueKind::Number(0),
                values,
                base,
            })));
            if state.kind == StateKind::Graph && held.size > 0 {
                let mut edges: Vec<[i128; 2]> =
                    held.members().map(|edge| [edge[0] + base, edge[1] + base]).collect();
                edges.sort_unstable();
                let (name, count) = (format!("{} at the end", state.name), Some(held.vertices as i128));
                figures.extend(Network::new(name, base, count, &edges, false).map(Figure::Network));
            }
        }
        figures
    }

    fn array(&mut self, var: VarId, drawn: &mut Vec<VarId>) -> Option<Figure> {
        let series = Series::read(&mut self.evaluator, var);
        if series.values.is_empty() {
            return None;
        }
        let is_named_as_point = |&next: &VarId| {
            let [first, second] = [var, next].map(|var| self.notation.vars[var].name.to_lowercase());
            first.contains('x') && first.replace('x', "y") == second
        };
        let figure = self.analysis.figure_of(var).filter(|figure| figure.coordinates[0] == var);
        let mate = figure
            .map(|figure| figure.coordinates[1])
            .or(self.analysis.vars[var].mate)
            .or(self.notation.next_in_line(var).filter(is_named_as_point));
        let Some(mate) = mate.filter(|mate| !drawn.contains(mate)) else { return Some(Figure::Bars(series)) };
        let pair = [series, Series::read(&mut self.evaluator, mate)];
        drawn.push(mate);
        Some(match figure {
            Some(figure) if figure.is_polygon => Figure::Polygon(pair),
            None if self.analysis.is_range([var, mate]) => Figure::Ranges(pair),
            _ => Figure::Points(pair),
        })
    }

    /// A table, lines of words, or one word.
    fn grid(&mut self, var: VarId, frame: AxisId) -> Option<Grid> {
        let declared = &self.notation.vars[var];
        let of_row = match declared.kind.is_word() {
            true => declared.axis,
            false if declared.axis == frame || declared.axis == ROOT => return None,
            false => self.notation.axes[declared.axis].parent,
        };
        let rows = match of_row == frame {
            true if self.is_frame(declared.axis) && declared.axis != frame => return None,
            true => self.evaluator.cursor[frame]..self.evaluator.cursor[frame] + 1,
            false if self.lies_in(of_row, frame) => self.evaluator.span(of_row),
            false => return None,
        };
        let mut grid = Grid { cells: Series::empty(&self.evaluator, var), lengths: Vec::new() };
        for row in rows {
            self.evaluator.cursor[of_row] = row;
            if !declared.kind.is_word() {
                grid.push(Series::read(&mut self.evaluator, var).values);
            } else if let Ok(word) = self.evaluator.var(var) {
                grid.push(self.evaluator.word(word).iter().map(|&letter| letter.into()));
            }
        }
        (!grid.cells.values.is_empty()).then_some(grid)
    }

    fn network(&mut self, graph: usize, frame: AxisId, drawn: &mut Vec<VarId>) -> Option<Network> {
        let Edges { axis, ref ends, ref vertices, is_directed } = self.graphs[graph];
        // `tree(n + 1, p + 1, ...)` only renumbers the vertices, and the picture keeps the input's numbers.
        let linear =
            ends.iter().find_map(|end| end.as_linear(&Expr::as_var).filter(|(_, times, _)| *times == 1));
        let (shift, mut edges) = (linear.map_or(0, |(.., added)| added), Vec::new());
        for flat in self.evaluator.span(axis) {
            self.evaluator.cursor[axis] = flat;
            if let [Ok(from), Ok(to)] = ends.each_ref().map(|end| self.evaluator.eval(end)) {
                edges.push([from - shift, to - shift]);
            }
        }
        let count = vertices.as_ref().and_then(|count| self.evaluator.eval(count).ok());
        let mut own: Vec<VarId> = ends.iter().flat_map(Expr::vars).collect();
        own.retain(|&var| self.notation.vars[var].axis == axis);
        own.dedup();
        let name = own.iter().map(|&var| self.notation.vars[var].name.as_str()).collect::<Vec<_>>().join(" ");
        let mut network = Network::new(name, self.notation.base - shift, count, &edges, is_directed)?;
        drawn.extend(&own);
        for (var, declared) in self.notation.vars.iter().enumerate() {
            let is_label =
                network.is_small() && !declared.kind.is_word() && declared.kind != ValueKind::Choice;
            if !is_label || drawn.contains(&var) || !self.lies_in(declared.axis, frame) {
                continue;
            }
            let series = Series::read(&mut self.evaluator, var);
            let is_beside = own.iter().any(|&end| self.notation.vars[end].pass == declared.pass);
            let sizes_vertices = vertices.as_ref() == Some(&self.notation.axes[declared.axis].length);
            if declared.axis == axis && series.values.len() == edges.len() && (is_beside || !sizes_vertices) {
                network.weights.push(series);
            } else if sizes_vertices {
                network.values.push(series);
            } else {
                continue;
            }
            drawn.push(var);
        }
        Some(network)
    }
}
