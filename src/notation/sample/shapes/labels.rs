//! The ways of writing a graph down: the numbers of its vertices, and the order and the direction of its edges.

use super::distinct_values;
use super::graphs::{Edge, GraphRequest};
use crate::notation::rng::SeededRng;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Labels {
    Shuffled,
    /// The shape's first and last vertex get the least and the greatest number.
    Ends,
    Ordered,
    Reversed,
}

pub const LABELS: [(&str, Labels); 4] = [
    ("shuffled", Labels::Shuffled),
    ("ends", Labels::Ends),
    ("ordered", Labels::Ordered),
    ("reversed", Labels::Reversed),
];

/// The order of the edges' lines.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Listing {
    Ordered,
    Reversed,
    Shuffled,
    Sorted,
}

pub const LISTINGS: [(&str, Listing); 4] = [
    ("ordered", Listing::Ordered),
    ("reversed", Listing::Reversed),
    ("shuffled", Listing::Shuffled),
    ("sorted", Listing::Sorted),
];

/// Which way each edge points, compared with the shape's own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Arrows {
    Forward,
    Backward,
    Mixed,
}

pub const ARROWS: [(&str, Arrows); 3] =
    [("forward", Arrows::Forward), ("backward", Arrows::Backward), ("mixed", Arrows::Mixed)];

/// `last` is the shape's last vertex.
pub fn labelled(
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
