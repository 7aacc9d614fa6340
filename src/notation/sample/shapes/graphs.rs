//! Shapes of graphs.

use super::distinct_values;
use super::labels::{Arrows, Labels, Listing};
use crate::notation::interval::Interval;
use crate::notation::rng::SeededRng;
use crate::notation::sample::edges::{EdgeRequest, EdgeSet, TreeShape};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum GraphShape {
    /// A spanning tree, and random edges.
    Tree(TreeShape),
    Local,
    Cycle,
    Grid,
    Clique,
    Bipartite,
    Layers,
    Parts,
    Repeated,
    Spfa,
    Dijkstra,
    Deque,
}

const NAMES: [(&str, GraphShape); 11] = [
    ("local", GraphShape::Local),
    ("cycle", GraphShape::Cycle),
    ("grid", GraphShape::Grid),
    ("clique", GraphShape::Clique),
    ("bipartite", GraphShape::Bipartite),
    ("layers", GraphShape::Layers),
    ("parts", GraphShape::Parts),
    ("repeated", GraphShape::Repeated),
    ("spfa", GraphShape::Spfa),
    ("dijkstra", GraphShape::Dijkstra),
    ("deque", GraphShape::Deque),
];

pub fn names() -> impl Iterator<Item = (&'static str, GraphShape)> {
    let trees = crate::notation::sample::edges::TREE_SHAPES;
    trees.into_iter().map(|(name, tree)| (name, GraphShape::Tree(tree))).chain(NAMES)
}

const ROWS_AGAINST_SPFA: usize = 10;
/// A shape stops offering edges after so many tries for each that is wanted.
const TRIES_FOR_AN_EDGE: usize = 8;

pub struct GraphRequest<'a> {
    /// Its ranges are those of the vertices, counted from 0.
    pub order: &'a EdgeRequest<'a>,
    pub shape: GraphShape,
    pub amount: Option<i128>,
    pub labels: Labels,
    pub listing: Option<Listing>,
    pub arrows: Option<Arrows>,
    /// The labels that the shape's first and last vertex must have.
    pub terminals: [Option<i128>; 2],
    /// What the vertices are numbered from.
    pub names: Interval,
    pub weights: Interval,
}

pub struct Edge {
    pub ends: [i128; 2],
    /// None where the shape does not mind.
    pub weight: Option<i128>,
}

struct Builder<'a> {
    drawing: EdgeSet<'a>,
    weights: Vec<Option<i128>>,
    vertices: usize,
    wanted: usize,
    tries_left: usize,
}

impl Builder<'_> {
    /// Says whether more edges are worth offering.
    fn offer(&mut self, from: usize, to: usize, weight: Option<i128>) -> bool {
        if self.is_open() && from.max(to) < self.vertices && self.drawing.add([from as i128, to as i128]) {
            self.weights.push(weight);
        }
        self.tries_left = self.tries_left.saturating_sub(1);
        self.is_open()
    }

    fn is_open(&self) -> bool {
        self.weights.len() < self.wanted && self.tries_left > 0
    }

    fn offer_all(&mut self, mut edges: impl Iterator<Item = (usize, usize)>) {
        edges.all(|(from, to)| self.offer(from, to, None));
    }

    fn offer_random(&mut self, mut edge: impl FnMut(&mut SeededRng) -> (usize, usize)) {
        while self.is_open() {
            let (from, to) = edge(self.drawing.rng);
            self.offer(from, to, None);
        }
    }

    fn tree(&mut self, vertices: usize, parent: impl FnMut(usize, &mut SeededRng) -> usize) {
        for (vertex, parent) in (1..).zip(self.drawing.request.parents(vertices, self.drawing.rng, parent)) {
            let before = self.weights.len();
            // Under a bound on degrees, the vertex before always has room.
            if self.offer(parent, vertex, None) && self.weights.len() == before {
                self.offer(vertex - 1, vertex, None);
            }
        }
    }

    fn local(&mut self, vertices: usize, least_distance: usize) {
        let at = move |distance: usize| (distance..vertices).map(move |to| (to - distance, to));
        self.offer_all((least_distance..vertices).flat_map(at));
    }

    /// Columns of `rows` vertices. Edges within a column weigh `light`, and the others what `heavy` gives.
    fn grid(&mut self, vertices: usize, rows: usize, weights: Option<Interval>) {
        let light = weights.map(|range| range.low);
        let heavy = |builder: &mut Self, to: usize| {
            let weight = weights.map(|range| builder.drawing.rng.between(range.low, range.high));
            builder.offer(to - rows, to, weight)
        };
        for to in 1..vertices {
            let _ = if to % rows == 0 { heavy(self, to) } else { self.offer(to - 1, to, light) };
        }
        (rows..vertices).filter(|to| to % rows != 0).all(|to| heavy(self, to));
        // In a directed graph, the way back along each column.
        (1..vertices).filter(|to| to % rows != 0).all(|to| self.offer(to, to - 1, light));
    }

    /// Each vertex of a path gives the hub a shorter distance, which the hub hands on to all its leaves.
    fn hub(&mut self, vertices: usize, weights: Interval) {
        let spare = self.wanted.saturating_sub(vertices - 1);
        let drop = weights.low.max(0) + 1;
        let steps = (vertices / 2).min(spare + 1).min((weights.count() / drop).min(1 << 30) as usize).max(1);
        let toll = |vertex: usize| Some(weights.low + drop * (steps - 1 - vertex) as i128);
        (1..steps).all(|to| self.offer(to - 1, to, Some(weights.low)));
        self.offer(0, steps.min(vertices - 1), toll(0));
        (steps + 1..vertices).all(|leaf| self.offer(steps, leaf, Some(weights.high)));
        (1..steps).all(|from| self.offer(from, steps, toll(from)));
        self.join_leaves(steps + 1, vertices);
    }

    /// The same, with a dead end at each vertex of the path. It is nearer than the next vertex, so a deque that puts
    /// the nearer vertex first sends the path to the back, behind the leaves.
    fn hub_with_dead_ends(&mut self, vertices: usize, weights: Interval) {
        let spare = self.wanted.saturating_sub(vertices - 1);
        let light = 0.clamp(weights.low, weights.high);
        let (step, drop) = (light + 1, light.abs() + 2);
        let affordable = ((weights.high - step) / drop).clamp(0, 1 << 30) as usize + 1;
        let steps = (vertices / 4).min(spare + 1).min(affordable).max(1);
        let (hub, capped) = (2 * steps, |weight: i128| Some(weight.min(weights.high)));
        let toll = |vertex: usize| capped(step + drop * (steps - 1 - vertex) as i128);
        for from in 0..steps {
            let mut onward = [(steps + from, light), (from + 1, step)];
            // The dead end must be seen first, and a program may go through a vertex's edges in either order.
            onward.rotate_left(from % 2);
            for (to, weight) in onward.into_iter().filter(|&own| own != (steps, step)) {
                self.offer(from, to, capped(weight));
            }
        }
        self.offer(0, hub, toll(0));
        (hub + 1..vertices).all(|leaf| self.offer(hub, leaf, Some(weights.high)));
        (1..steps).all(|from| self.offer(from, hub, toll(from)));
        self.join_leaves(hub + 1, vertices);
    }

    /// Spends the edges that are left where they make no shortcut to a hub.
    fn join_leaves(&mut self, first: usize, vertices: usize) {
        let leaves = vertices.saturating_sub(first);
        if leaves > 1 {
            self.offer_random(|rng| (first + rng.below(leaves), first + rng.below(leaves)));
        }
    }
}

/// Fewer edges than requested if no more could be found.
pub fn draw(request: &GraphRequest, rng: &mut SeededRng) -> Result<Vec<Edge>, &'static str> {
    let GraphRequest { order, shape, .. } = *request;
    let (graph, wanted, all) = (order.graph, order.count, order.ranges[0].count() as usize);
    if shape == GraphShape::Parts && graph.is_connected && wanted + 1 >= all {
        return Err("the graph must be connected");
    }
    if shape == GraphShape::Repeated && (graph.is_simple || graph.is_distinct) {
        return Err("no edge may occur twice");
    }
    // With too few edges for all the vertices, the shape is made of some of them.
    let edges_for_a_vertex = match shape {
        _ if graph.is_connected => 1,
        GraphShape::Grid
        | GraphShape::Spfa
        | GraphShape::Layers
        | GraphShape::Dijkstra
        | GraphShape::Deque => 2,
        _ => 1,
    };
    let vertices = all
        .min(wanted / edges_for_a_vertex + usize::from(shape != GraphShape::Cycle || graph.is_connected))
        .max(1);
    let amount =
        |usual: usize| request.amount.map_or(usual, |amount| amount.min(1 << 30) as usize).clamp(1, vertices);
    let tries_left = TRIES_FOR_AN_EDGE * (wanted + 8);
    let mut builder =
        Builder { drawing: EdgeSet::new(order, rng), weights: Vec::new(), vertices: all, wanted, tries_left };
    match shape {
        GraphShape::Tree(tree) => builder.tree(vertices, |vertex, rng| tree.parent(vertex, vertices, rng)),
        GraphShape::Local => builder.local(vertices, 1),
        GraphShape::Cycle => {
            builder.offer_all((0..vertices).map(|from| (from, (from + 1) % vertices)));
            builder.local(vertices, 2);
        }
        GraphShape::Grid => builder.grid(vertices, amount(vertices.isqrt()), None),
        GraphShape::Spfa => builder.grid(vertices, amount(ROWS_AGAINST_SPFA), Some(request.weights)),
        GraphShape::Dijkstra => builder.hub(vertices, request.weights),
        GraphShape::Deque => builder.hub_with_dead_ends(vertices, request.weights),
        GraphShape::Clique => {
            builder.tree(if graph.is_connected { vertices } else { 0 }, |vertex, _| vertex - 1);
            let distance = 1 + usize::from(graph.is_connected);
            builder.offer_all((distance..all).flat_map(|to| (0..=to - distance).map(move |from| (from, to))));
        }
        GraphShape::Bipartite => {
            let across = |vertex: usize, rng: &mut SeededRng| vertex - 1 - 2 * rng.below(vertex.div_ceil(2));
            builder.tree(vertices, across);
            builder.offer_random(|rng| {
                let to = 1 + rng.below(vertices - 1);
                (across(to, rng), to)
            });
        }
        GraphShape::Layers => {
            let width = amount((wanted / vertices).max(2));
            builder.tree(vertices, |vertex, _| vertex.saturating_sub(width));
            let before =
                |to: usize| (1 + (to - 1) / width * width - width..).take(width).map(move |from| (from, to));
            builder.offer_all((width + 1..vertices).flat_map(before).filter(|(from, to)| to - from != width));
        }
        GraphShape::Parts => {
            let parts = amount(2);
            builder.offer_all((parts..vertices).map(|to| (to - parts, to)));
            builder.offer_random(|rng| {
                let from = rng.below(vertices);
                (from, from % parts + parts * rng.below((vertices - from % parts).div_ceil(parts)))
            });
        }
        GraphShape::Repeated => {
            let spanned = if graph.is_connected { vertices } else { vertices.div_ceil(2) };
            builder.tree(spanned, |vertex, _| vertex - 1);
            builder.offer_random(|rng| {
                let from = rng.below(amount(spanned.isqrt() + 1));
                (from, (from + rng.below(2)).min(all - 1))
            });
        }
    }
    builder.drawing.fill();
    let weights = builder.weights.into_iter().chain(std::iter::repeat(None));
    let EdgeSet { edges, rng, .. } = builder.drawing;
    let edges = edges.into_iter().zip(weights).map(|(ends, weight)| Edge { ends, weight });
    labelled(edges.collect(), request, vertices - 1, rng)
}

/// `last` is the shape's last vertex.
fn labelled(
    mut edges: Vec<Edge>,
    request: &GraphRequest,
    last: usize,
    rng: &mut SeededRng,
) -> Result<Vec<Edge>, &'static str> {
    let graph = request.order.graph;
    if request.arrows.is_some() && graph.order.is_some() {
        return Err("the constraints give each edge its direction");
    }
    if request.terminals.iter().flatten().any(|&label| !request.names.holds(label)) {
        return Err("its start or its end is no vertex");
    }
    let labels = numbering(request, last, rng);
    let is_random = matches!(request.labels, Labels::Shuffled | Labels::Ends);
    match request.listing.unwrap_or(if is_random { Listing::Shuffled } else { Listing::Ordered }) {
        Listing::Shuffled => rng.shuffle(&mut edges),
        Listing::Reversed => edges.reverse(),
        Listing::Ordered | Listing::Sorted => {}
    }
    let may_turn =
        request.labels == Labels::Shuffled && !graph.is_acyclic && (graph.is_simple || !graph.is_distinct);
    // An edge turns if its ends are on different sides, so that two opposite edges never become the same.
    let sided = if request.arrows == Some(Arrows::Mixed) { labels.len() } else { 0 };
    let sides = Vec::from_iter((0..sided).map(|_| rng.one_in(2)));
    for Edge { ends, .. } in &mut edges {
        let [from, to] = ends.map(|vertex| vertex as usize);
        *ends = [labels[from], labels[to]];
        let turns = match (graph.order, request.arrows) {
            (Some(test), _) => !test.holds(ends[0], ends[1]),
            (_, Some(Arrows::Mixed)) => sides[from] != sides[to],
            (_, Some(arrows)) => arrows == Arrows::Backward,
            (_, None) => may_turn && rng.one_in(2),
        };
        if turns {
            ends.reverse();
        }
    }
    if request.listing == Some(Listing::Sorted) {
        edges.sort_by_key(|edge| edge.ends);
    }
    Ok(edges)
}

/// The label of each vertex.
fn numbering(request: &GraphRequest, last: usize, rng: &mut SeededRng) -> Vec<i128> {
    let (names, all) = (request.names, request.order.ranges[0].count() as usize);
    let mut labels: Vec<i128> = match request.labels {
        Labels::Ordered => (names.low..).take(all).collect(),
        Labels::Reversed => (0..all as i128).map(|vertex| names.high - vertex).collect(),
        Labels::Shuffled | Labels::Ends => distinct_values(all, names, rng),
    };
    let bounds = [names.low, names.high].map(|label| (request.labels == Labels::Ends).then_some(label));
    for (vertex, label) in
        [bounds, request.terminals].into_iter().flat_map(|[start, end]| [(last, end), (0, start)])
    {
        let Some(label) = label else { continue };
        match labels.iter().position(|&own| own == label) {
            Some(holder) => labels.swap(holder, vertex),
            None => labels[vertex] = label,
        }
    }
    labels
}
