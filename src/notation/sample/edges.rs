//! Draws the edges of trees and graphs.

use foldhash::HashSet;

use crate::notation::analysis::Graph;
use crate::notation::interval::Interval;
use crate::notation::rng::SeededRng;

/// When there are no more pairs than this many for each edge, they are listed and not guessed.
const DENSE: i128 = 4;
const GUESSES: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TreeShape {
    Random,
    Deep,
    Path,
    Star,
    Binary,
    Caterpillar,
    Broom,
    Tall,
    Bushy,
    Comb,
    Spider,
    Dumbbell,
    Seesaw,
}

pub const TREE_SHAPES: [(&str, TreeShape); 13] = [
    ("random", TreeShape::Random),
    ("deep", TreeShape::Deep),
    ("path", TreeShape::Path),
    ("star", TreeShape::Star),
    ("binary", TreeShape::Binary),
    ("caterpillar", TreeShape::Caterpillar),
    ("broom", TreeShape::Broom),
    ("tall", TreeShape::Tall),
    ("bushy", TreeShape::Bushy),
    ("comb", TreeShape::Comb),
    ("spider", TreeShape::Spider),
    ("dumbbell", TreeShape::Dumbbell),
    ("seesaw", TreeShape::Seesaw),
];

impl TreeShape {
    /// For a vertex from 1 to `count - 1`, one before it.
    pub fn parent(self, vertex: usize, count: usize, rng: &mut SeededRng) -> usize {
        let (spine, root, third) = (count.div_ceil(2), count.isqrt().max(1), count / 3);
        match self {
            TreeShape::Random => rng.below(vertex),
            TreeShape::Deep => vertex - 1 - rng.below(vertex.min(5)),
            TreeShape::Star => 0,
            TreeShape::Binary => (vertex - 1) / 2,
            TreeShape::Caterpillar if vertex >= spine => rng.below(spine),
            TreeShape::Broom if vertex >= spine => spine - 1,
            TreeShape::Tall => vertex - 1 - rng.below(vertex.min(root)),
            TreeShape::Bushy => (vertex - 1) / root,
            TreeShape::Comb if vertex >= spine => vertex - spine,
            TreeShape::Spider => vertex.saturating_sub(root),
            TreeShape::Dumbbell if vertex <= third + 1 => 0,
            TreeShape::Dumbbell if vertex > 2 * third + 1 => 2 * third + 1,
            TreeShape::Seesaw if vertex >= spine => (vertex - spine) % 2 * (spine - 1),
            TreeShape::Path
            | TreeShape::Seesaw
            | TreeShape::Caterpillar
            | TreeShape::Broom
            | TreeShape::Comb
            | TreeShape::Dumbbell => vertex - 1,
        }
    }
}

pub struct EdgeRequest<'a> {
    pub graph: &'a Graph,
    pub count: usize,
    /// The values that each end may take; the same range twice for a true graph.
    pub ranges: [Interval; 2],
    pub most_degree: Option<usize>,
    /// What the diameter of its tree may be.
    pub diameter: Interval,
    pub shape: TreeShape,
    /// Leaves vertices and edges in the order of the shape, which some subtasks ask for.
    pub is_plain: bool,
}

impl EdgeRequest<'_> {
    /// Of the vertices from 1 on. A tree whose diameter is not allowed gets the nearest that is.
    pub fn parents(
        &self,
        count: usize,
        rng: &mut SeededRng,
        mut parent: impl FnMut(usize, &mut SeededRng) -> usize,
    ) -> Vec<usize> {
        let mut parents: Vec<usize> = (1..count).map(|vertex| parent(vertex, rng)).collect();
        if self.graph.diameter.is_empty() || count < 3 {
            return parents;
        }
        let (mut heights, mut diameter) = (vec![0; count], 0);
        for (index, &parent) in parents.iter().enumerate().rev() {
            diameter = diameter.max(heights[parent] + heights[index + 1] + 1);
            heights[parent] = heights[parent].max(heights[index + 1] + 1);
        }
        if self.diameter.holds(diameter) {
            return parents;
        }
        // The first vertices make a longest path, and each has room for branches as deep as its nearer end is far.
        let length =
            diameter.min(self.diameter.high).max(self.diameter.low).clamp(2, count as i128 - 1) as usize;
        let (mut room, mut roomy) = (
            Vec::from_iter((0..=length).map(|vertex| vertex.min(length - vertex))),
            Vec::from_iter(1..length),
        );
        for (vertex, parent) in (1..).zip(&mut parents) {
            if vertex <= length {
                *parent = vertex - 1;
                continue;
            }
            if room[*parent] == 0 {
                *parent =
                    if self.shape == TreeShape::Star { length / 2 } else { roomy[rng.below(roomy.len())] };
            }
            room.push(room[*parent] - 1);
            roomy.extend((room[vertex] > 0).then_some(vertex));
        }
        parents
    }
}

pub struct EdgeSet<'a> {
    pub request: &'a EdgeRequest<'a>,
    pub rng: &'a mut SeededRng,
    pub edges: Vec<[i128; 2]>,
    seen: HashSet<[i128; 2]>,
    degrees: Vec<usize>,
}

/// Fewer edges than requested if no more could be found.
pub fn draw(request: &EdgeRequest, rng: &mut SeededRng) -> Vec<[i128; 2]> {
    let (graph, first) = (request.graph, request.ranges[0].low);
    let vertices = graph.vertices.as_ref().map_or(0, |_| request.ranges[0].count() as usize);
    let mut drawing = EdgeSet::new(request, rng);
    let spanned = if graph.is_connected { vertices } else { 0 };
    let parents =
        request.parents(spanned, drawing.rng, |vertex, rng| request.shape.parent(vertex, vertices, rng));
    for (vertex, parent) in (1..).zip(parents) {
        // The vertex before always has room.
        if !drawing.add([first + parent as i128, first + vertex as i128]) {
            drawing.add([first + vertex as i128 - 1, first + vertex as i128]);
        }
    }
    drawing.fill();
    let EdgeSet { mut edges, rng, .. } = drawing;
    if !request.is_plain {
        let mut labels: Vec<u32> = (0..vertices as u32).collect();
        rng.shuffle(&mut labels);
        for end in edges.iter_mut().flatten().filter(|_| vertices > 0) {
            *end = first + i128::from(labels[(*end - first) as usize]);
        }
        rng.shuffle(&mut edges);
    }
    edges.truncate(request.count);
    let may_turn = !request.is_plain
        && !graph.is_acyclic
        && (graph.is_simple || (graph.is_connected && !graph.is_distinct));
    for edge in &mut edges {
        if graph.order.map_or_else(|| may_turn && rng.one_in(2), |test| !test.holds(edge[0], edge[1])) {
            edge.reverse();
        }
    }
    edges
}

impl<'a> EdgeSet<'a> {
    pub fn new(request: &'a EdgeRequest<'a>, rng: &'a mut SeededRng) -> EdgeSet<'a> {
        let counted = request.most_degree.and(request.graph.vertices.as_ref());
        let degrees = vec![0; counted.map_or(0, |_| request.ranges[0].count() as usize)];
        EdgeSet { request, rng, edges: Vec::new(), seen: HashSet::default(), degrees }
    }

    fn has_room(&self, vertex: i128) -> bool {
        let Some(most) = self.request.most_degree else { return true };
        self.degrees[(vertex - self.request.ranges[0].low) as usize] < most
    }

    pub fn add(&mut self, mut edge: [i128; 2]) -> bool {
        let graph = self.request.graph;
        // The two sides are the even and the odd vertices. Any forest has two sides of its own.
        if graph.is_bipartite && !graph.is_forest && (edge[0] - edge[1]) % 2 == 0 {
            if edge[0] == edge[1] {
                return false;
            }
            edge[usize::from(edge[1] < edge[0])] += 1;
        }
        if graph.is_simple || graph.is_acyclic || graph.order.is_some() {
            edge.sort_unstable();
        }
        let bans_loops =
            graph.lacks_loops || graph.is_simple || graph.is_acyclic || self.request.most_degree.is_some();
        let is_unique = (graph.is_simple || graph.is_distinct)
            && (!graph.is_connected || self.request.count as i128 >= self.request.ranges[0].count());
        if (bans_loops && edge[0] == edge[1])
            || !edge.into_iter().all(|end| self.has_room(end))
            || (is_unique && !self.seen.insert(edge))
        {
            return false;
        }
        for end in edge.into_iter().filter(|_| self.request.most_degree.is_some()) {
            self.degrees[(end - self.request.ranges[0].low) as usize] += 1;
        }
        self.edges.push(edge);
        true
    }

    pub fn fill(&mut self) {
        let ([from, to], count) = (self.request.ranges, self.request.count);
        if self.edges.len() < count && from.count().saturating_mul(to.count()) <= DENSE * count as i128 {
            let mut pairs: Vec<u32> = (0..(from.count() * to.count()) as u32).collect();
            self.rng.shuffle(&mut pairs);
            for pair in pairs.into_iter().map(i128::from) {
                if self.edges.len() < count {
                    self.add([from.low + pair / to.count(), to.low + pair % to.count()]);
                }
            }
        }
        let mut open: Vec<i128> = (from.low..).take(self.degrees.len()).collect();
        let mut misses = 0;
        while self.edges.len() < count && misses < GUESSES && !from.is_empty() && !to.is_empty() {
            let edge = [from, to].map(|range| {
                self.rng.pick(&open).copied().unwrap_or_else(|| self.rng.between(range.low, range.high))
            });
            misses = if self.add(edge) { 0 } else { misses + 1 };
            if misses == 8 {
                open.retain(|&vertex| self.has_room(vertex));
            }
        }
    }
}
