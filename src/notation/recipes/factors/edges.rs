//! The factors of trees and graphs, whether they are declared or are only two indices in a line.

use super::{EntryLists, Factors};
use crate::notation::analysis::Graph;
use crate::notation::expr::Expr;
use crate::notation::index::VarId;
use crate::notation::recipes::choices::{self, Aspect, Choice, Trait};

/// So many scalars that may be vertices are tried as the source of a search.
const MOST_SOURCES: usize = 3;
/// The most that a shape weighs where the shape of the edges matters far more.
const MINOR: u8 = 2;

impl Factors<'_> {
    pub(super) fn of_declared_edges(&mut self) {
        let analysis = self.roles.analysis;
        let graph = analysis.networks().find(|graph| !graph.is_forest);
        if let Some(graph) = graph {
            let factor = self.add(Aspect::Structure, ("", ""), &vec![(choices::GRAPHS, "")]);
            self.add_weighted_graphs(factor, graph.ends, "graph=");
            self.fit_to_graph(factor, graph);
        }
        // `graph=` would take the place of `tree=` in a declared tree, but not in an array of parents.
        let forest = analysis.networks().find(|_| graph.is_none());
        let parent = (0..analysis.vars.len()).find(|&var| analysis.vars[var].is_parent);
        if forest.is_none() && parent.is_none() {
            return;
        }
        let factor = self.add(Aspect::Structure, ("", ""), &vec![(choices::TREES, "")]);
        if let Some(parent) = parent {
            self.add_phased(factor, parent, choices::VERSIONS);
            self.fit_to_parent(factor, parent);
        }
        forest.into_iter().for_each(|forest| self.fit_to_graph(factor, forest));
    }

    /// A construction against a search for shortest paths works only from its own start, so it places the source too.
    pub(super) fn add_weighted_graphs(&mut self, factor: usize, ends: [VarId; 2], start: &str) {
        let roles = self.roles;
        let Some(weight) = roles.notation.next_in_line(ends[0].max(ends[1])) else { return };
        let lists: EntryLists = vec![(choices::WEIGHTED_GRAPHS, roles.name(weight))];
        let (plain, terminals) =
            (self.choices(Aspect::Structure, ("", start), &lists), roles.terminals(ends));
        for source in 0..terminals.len().clamp(1, MOST_SOURCES) {
            let places = terminals[source..].iter().zip(["start", "end"]);
            let places = Vec::from_iter(places.map(|(&var, place)| format!("{}={place}", roles.name(var))));
            let placed = |own: &Choice| Choice {
                weight: if source == 0 { own.weight } else { own.weight / 2 },
                ..own.with_words(&places)
            };
            self.all[factor].choices.extend(plain.iter().map(placed));
        }
    }

    /// Labels, the order and direction of edges, and the places of scalars. These words must follow those of the edges.
    pub(super) fn of_numbering(&mut self) {
        let (roles, first) = (self.roles, self.all.len());
        let declared = roles.analysis.networks().next();
        let Some(ends) = declared.map(|graph| graph.ends).or(self.named_edges) else { return };
        let own = roles.of(ends[0]).graph.map(|graph| &roles.analysis.graphs[graph]);
        self.add(Aspect::Detail, ("", ""), &vec![(choices::LABELS, "")]);
        self.add(Aspect::Rarity, ("", ""), &vec![(choices::LISTINGS, "")]);
        if !roles.analysis.is_range(ends) && !roles.analysis.is_range([ends[1], ends[0]]) {
            let is_acyclic = own.is_some_and(|graph| graph.is_acyclic);
            let arrows = &choices::ARROWS[..choices::ARROWS.len() - usize::from(is_acyclic)];
            let factor = self.add(Aspect::Rarity, ("", ""), &vec![(arrows, "")]);
            // Where edges go one way, turning them cuts a construction off from its source.
            let is_one_way = |graph: &Graph| graph.is_directed || graph.is_acyclic || graph.is_distinct;
            self.all[factor].yields_to.extend(own.is_some_and(is_one_way).then_some(Trait::Weighing));
        }
        for (var, is_first) in
            roles.terminals(ends).into_iter().zip([true].into_iter().chain([false; MOST_SOURCES]))
        {
            let aspect = if roles.notation.vertices.contains(&var) { Aspect::Detail } else { Aspect::Rarity };
            let mut places: EntryLists = vec![(choices::PLACES, "")];
            places.extend(is_first.then_some((choices::SOURCES, "")));
            let factor = self.add(aspect, (roles.name(var), &roles.start_of_word(var)), &places);
            self.all[factor].yields_to.push(Trait::Weighing);
        }
        for factor in &mut self.all[first..] {
            factor.needs = declared.is_none().then_some(Trait::Graph);
            factor.yields_to.push(Trait::Labelled);
        }
    }

    /// Labels and lines are mostly shuffled, so neither the values in a pair of vertices nor the order of weights show
    /// much. The factors from `first` on are those of `var`, and `second` ends the pair that it is in.
    pub(super) fn lighten_beside_edges(&mut self, first: usize, var: VarId, second: Option<VarId>) {
        let roles = self.roles;
        let ends_edge =
            |var: VarId| roles.of(var).is_edge_end || self.named_edges.is_some_and(|ends| ends[1] == var);
        let has_network = roles.analysis.networks().next().is_some();
        let is_vertex = second.is_some_and(|second| {
            ends_edge(second) || (has_network && roles.of(second).count_above.is_some())
        });
        let is_weight = var > 0 && ends_edge(var - 1) && roles.notation.next_in_line(var - 1) == Some(var);
        let is_minor = |choice: &Choice| match is_vertex {
            true => choices::PLACES.iter().all(|place| place.0 != choice.shape),
            false => is_weight && (choice.aspect == Aspect::Order || choice.has(Trait::Counted)),
        };
        for choice in self.all[first..].iter_mut().flat_map(|factor| &mut factor.choices) {
            if is_minor(choice) {
                choice.weight = choice.weight.min(MINOR);
            }
        }
    }

    pub(super) fn fit_to_graph(&mut self, factor: usize, graph: &Graph) {
        let is_ruled_out = |own: &Choice| match own.shape {
            "graph=repeated" => graph.is_simple || graph.is_distinct,
            "graph=cycle" => graph.is_acyclic,
            "graph=parts" | "graph=parts(300)" => graph.is_spanning,
            _ => false,
        };
        self.all[factor].choices.retain(|own| !is_ruled_out(own));
        let is_limited = graph.most_degree.is_some()
            || !graph.diameter.is_empty()
            || (graph.is_bipartite && !graph.is_forest)
            || (graph.is_forest && !graph.is_spanning);
        self.hedge(factor..factor + 1, is_limited);
    }

    /// The bound that makes it a parent bends no tree.
    fn fit_to_parent(&mut self, factor: usize, parent: VarId) {
        let is_other = |condition: &Expr| condition.as_comparison().is_none() || condition.vars().len() > 1;
        self.hedge(factor..factor + 1, self.roles.is_held_by(parent, is_other));
    }
}
