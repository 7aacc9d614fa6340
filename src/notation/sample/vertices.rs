//! Puts a variable that names a vertex at a place in the graph, and makes room for edges among other kinds of line.

use super::sampler::Sampler;
use super::settings::{Place, Shaping};
use crate::notation::adjacency::Adjacency;
use crate::notation::analysis::Graph;
use crate::notation::index::VarId;
use crate::notation::interval::Interval;
use crate::notation::model::Presence;

/// The vertices at a place, the most marked first. Of the variables that are `far`, every second is at the other end.
fn vertices_at(place: Place, edges: &[[i128; 2]], is_second: bool) -> Vec<i128> {
    let mut graph = Adjacency::new(edges);
    let mut vertices: Vec<usize> = (0..graph.labels.len()).collect();
    if place == Place::Far && !vertices.is_empty() {
        for _ in 0..2 + usize::from(is_second) {
            vertices = graph.search(vertices[0]).into_iter().rev().map(|(vertex, _)| vertex).collect();
        }
        vertices.truncate(vertices.len().isqrt() / 2 + 1);
    } else {
        let degrees = vertices.iter().map(|&vertex| graph.degree(vertex));
        let wanted = if place == Place::Hubs { degrees.max() } else { degrees.min() };
        vertices.retain(|&vertex| Some(graph.degree(vertex)) == wanted);
    }
    vertices.into_iter().map(|vertex| graph.labels[vertex]).collect()
}

impl Sampler<'_> {
    /// Whether these are the ends of the graph that places are in: the first declared one, or else the first named.
    pub(super) fn has_places(&self, ends: [VarId; 2]) -> bool {
        self.analysis.networks().next().map(|first| first.ends).or(self.settings.named_edges()) == Some(ends)
    }

    /// The values of the scalars that are at the start and at the end of the graph's shape.
    pub(super) fn terminals(&self) -> [Option<i128>; 2] {
        [Place::Start, Place::End].map(|wanted| {
            let (var, _) = self.places().find(|&(_, place)| place == wanted)?;
            self.solver.evaluator.var(var).ok()
        })
    }

    fn places(&self) -> impl Iterator<Item = (VarId, Place)> {
        let of_var = |var: VarId| {
            self.settings.shapings(var).find_map(|(shaping, _)| {
                if let Shaping::Place(place) = shaping { Some((var, *place)) } else { None }
            })
        };
        (0..self.notation.vars.len()).filter_map(of_var)
    }

    /// Each variable whose place is found from the edges, and whether it is the second of a pair there.
    fn placed(&self) -> Vec<(VarId, Place, bool)> {
        let placed =
            self.places().filter(|(_, place)| !matches!(place, Place::Start | Place::End)).enumerate();
        placed.map(|(rank, (var, place))| (var, place, rank % 2 == 1)).collect()
    }

    /// For an array, which comes after the edges. A scalar is drawn before them, and they are renumbered to suit it.
    pub(super) fn place_values(&mut self, var: VarId, values: &mut [i128]) {
        let Some(graph) = self.analysis.networks().next().filter(|_| !self.analysis.vars[var].is_parameter)
        else {
            return;
        };
        let [from, to] = graph.ends.map(|end| &self.layouts[end].values);
        let edges: Vec<[i128; 2]> = from.iter().zip(to).map(|(&from, &to)| [from, to]).collect();
        for (_, place, is_second) in self.placed().into_iter().filter(|(own, ..)| *own == var) {
            let vertices = vertices_at(place, &edges, is_second);
            values.iter_mut().for_each(|value| *value = *self.solver.rng.pick(&vertices).unwrap_or(value));
        }
    }

    pub(super) fn renumber_for_scalars(&self, graph: &Graph, edges: &mut [[i128; 2]]) {
        let mut fixed = Vec::from_iter(self.terminals().into_iter().flatten());
        for (var, place, is_second) in
            self.placed().into_iter().filter(|(var, ..)| self.analysis.vars[*var].is_parameter)
        {
            let Some(own) = self.solver.evaluator.var(var).ok().filter(|own| !fixed.contains(own)) else {
                continue;
            };
            let Some(other) =
                vertices_at(place, edges, is_second).into_iter().find(|other| !fixed.contains(other))
            else {
                continue;
            };
            for edge in edges.iter_mut() {
                *edge = edge.map(|end| {
                    if end == own {
                        other
                    } else if end == other {
                        own
                    } else {
                        end
                    }
                });
                if graph.order.is_some_and(|test| !test.holds(edge[0], edge[1])) {
                    edge.reverse();
                }
            }
            fixed.push(own);
        }
    }

    /// Changes the kinds of some lines until those with edges are as many as the graph may have, and returns that number.
    pub(super) fn count_edge_lines(&mut self, graph: &Graph, presence: Presence) -> usize {
        let [from, to] = graph.ends.map(|end| self.solver.bounds[end]);
        let vertices = graph
            .vertices
            .as_ref()
            .and_then(|count| self.solver.evaluator.eval(count).ok())
            .unwrap_or(from.or(to).count());
        let pairs = vertices.saturating_mul(vertices - 1);
        let most = match graph {
            Graph { is_forest: true, .. } => vertices - 1,
            Graph { is_simple: true, is_bipartite: true, .. } => vertices.saturating_mul(vertices) / 4,
            Graph { is_simple: true, .. } => pairs / 2,
            Graph { is_distinct: true, .. } if graph.is_acyclic || graph.order.is_some() => pairs / 2,
            Graph { is_distinct: true, .. } if graph.lacks_loops => pairs,
            Graph { is_distinct: true, .. } => from.count().saturating_mul(to.count()),
            _ => i128::MAX,
        };
        let allowed = Interval::new(if graph.is_spanning { vertices - 1 } else { 0 }, most);
        let has_edge = |kind: &i128| presence.alternatives >> kind & 1 == 1;
        let (layout, rng) = (&mut self.layouts[presence.choice], &mut self.solver.rng);
        let count = layout.values.iter().filter(|kind| has_edge(kind)).count() as i128;
        let wanted = count.min(allowed.high).max(allowed.low);
        let is_surplus = |kind: &i128| has_edge(kind) == (count > wanted);
        let others = Vec::from_iter(
            (0..self.notation.alternatives_of(presence.choice) as i128).filter(|kind| !is_surplus(kind)),
        );
        let mut places =
            Vec::from_iter((0..layout.values.len()).filter(|&place| is_surplus(&layout.values[place])));
        rng.shuffle(&mut places);
        for place in places.into_iter().take(count.abs_diff(wanted) as usize) {
            layout.values[place] = others[rng.below(others.len())];
        }
        if let Some(sign) = self.analysis.vars[presence.choice].order {
            layout.values.sort_unstable_by_key(|kind| kind * sign);
        }
        layout.values.iter().filter(|kind| has_edge(kind)).count()
    }
}
