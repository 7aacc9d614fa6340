//! Whether two vertices are linked, in a graph that gains and loses edges.
//!
//! A spanning forest is held in Sleator and Tarjan's link-cut trees, so a graph with no cycle costs logarithmic time for
//! each change. When an edge of the forest is cut from a graph with cycles, its two sides are searched in turn for
//! another edge that joins them, which costs the size of the smaller side at most.

use std::collections::BTreeMap;

use crate::notation::disjoint_sets::DisjointSets;

#[derive(Clone)]
pub enum Connectivity {
    Growing(DisjointSets),
    Changing(ChangingGraph),
}

impl Connectivity {
    pub fn new(vertices: usize, is_cut: bool) -> Connectivity {
        if !is_cut {
            return Connectivity::Growing(DisjointSets::new(vertices));
        }
        let forest = LinkCutTrees { nodes: vec![[0; 4]; vertices + 1], path: Vec::new(), last_answer: None };
        Connectivity::Changing(ChangingGraph { forest, arcs: None, spare_edges: 0 })
    }

    pub fn are_linked(&mut self, [from, to]: [usize; 2]) -> bool {
        match self {
            Connectivity::Growing(sets) => sets.leader(from) == sets.leader(to),
            Connectivity::Changing(graph) => graph.forest.are_linked([from, to].map(node_of)),
        }
    }

    /// The edge must be new, and be among `all`.
    pub fn link(&mut self, edge @ [from, to]: [usize; 2], all: impl Iterator<Item = [usize; 2]>) {
        match self {
            _ if from == to => {}
            Connectivity::Growing(sets) => _ = sets.join(from, to),
            Connectivity::Changing(graph) => graph.link(edge.map(node_of), all.map(|edge| edge.map(node_of))),
        }
    }

    /// The edge must be there. Returns how many edges were searched.
    pub fn cut(&mut self, edge: [usize; 2]) -> u64 {
        match self {
            Connectivity::Changing(graph) if edge[0] != edge[1] => graph.cut(edge.map(node_of)),
            _ => 0,
        }
    }
}

/// Counted from 1, so that 0 can mean none.
type Node = u32;

fn node_of(vertex: usize) -> Node {
    vertex as Node + 1
}

#[derive(Clone)]
pub struct ChangingGraph {
    forest: LinkCutTrees,
    /// Each edge in both directions, and whether it is in the forest. None until there has been a cycle.
    arcs: Option<BTreeMap<[Node; 2], bool>>,
    spare_edges: usize,
}

/// A vertex in a search, the one that it was reached from, and the least neighbour still to be seen.
type Visit = [Node; 3];

impl ChangingGraph {
    fn link(&mut self, edge @ [from, to]: [Node; 2], all: impl Iterator<Item = [Node; 2]>) {
        let is_spare = self.forest.are_linked(edge);
        if !is_spare {
            self.forest.link(edge);
        } else if self.arcs.is_none() {
            let arcs = all.filter(|[from, to]| from != to).flat_map(|[from, to]| [[from, to], [to, from]]);
            self.arcs = Some(arcs.map(|arc| (arc, true)).collect());
        }
        self.spare_edges += usize::from(is_spare);
        self.arcs.iter_mut().for_each(|arcs| arcs.extend([([from, to], !is_spare), ([to, from], !is_spare)]));
    }

    fn cut(&mut self, edge @ [from, to]: [Node; 2]) -> u64 {
        let was_in_forest =
            self.arcs.as_mut().and_then(|arcs| arcs.remove(&edge).and(arcs.remove(&[to, from])));
        if was_in_forest == Some(false) {
            self.spare_edges -= 1;
            return 0;
        }
        self.forest.cut(edge);
        let Some(arcs) = self.arcs.as_mut().filter(|_| self.spare_edges > 0) else { return 0 };
        let (mut sides, mut searched): ([Vec<Visit>; 2], u64) = (edge.map(|end| vec![[end, 0, 0]]), 0);
        loop {
            searched += 1;
            let side = &mut sides[searched as usize % 2];
            let Some([vertex, parent, least]) = side.pop() else { return searched };
            let Some((&[_, next], &is_in_forest)) = arcs.range([vertex, least]..[vertex + 1, 0]).next()
            else {
                continue;
            };
            side.push([vertex, parent, next + 1]);
            if is_in_forest {
                side.extend((next != parent).then_some([next, vertex, 0]));
            } else if !self.forest.are_linked([vertex, next]) {
                self.forest.link([vertex, next]);
                arcs.extend([([vertex, next], true), ([next, vertex], true)]);
                self.spare_edges -= 1;
                return searched;
            }
        }
    }
}

/// The fields of a node after its two children. A node is an array so that all can start as zeroed memory.
const PARENT: usize = 2;
const IS_FLIPPED: usize = 3;

#[derive(Clone)]
struct LinkCutTrees {
    nodes: Vec<[u32; 4]>,
    /// Kept only to be used again.
    path: Vec<Node>,
    /// A line that asks whether two vertices are linked often links them next, which asks again.
    last_answer: Option<([Node; 2], bool)>,
}

impl LinkCutTrees {
    fn at(&mut self, node: Node) -> &mut [u32; 4] {
        &mut self.nodes[node as usize]
    }

    /// Which child it is in its splay tree. None for that tree's root.
    fn side(&self, node: Node) -> Option<usize> {
        let parent = self.nodes[node as usize][PARENT];
        self.nodes[parent as usize][..2].iter().position(|&child| child == node)
    }

    fn push_flip(&mut self, node: Node) {
        if let [left, right, parent, 1] = *self.at(node) {
            *self.at(node) = [right, left, parent, 0];
            self.at(left)[IS_FLIPPED] ^= 1;
            self.at(right)[IS_FLIPPED] ^= 1;
        }
    }

    fn rotate(&mut self, node: Node, side: usize) {
        let [parent, inner] = [PARENT, 1 - side].map(|field| self.at(node)[field]);
        let above = self.at(parent)[PARENT];
        if let Some(upper_side) = self.side(parent) {
            self.at(above)[upper_side] = node;
        }
        (self.at(node)[PARENT], self.at(node)[1 - side]) = (above, parent);
        (self.at(parent)[PARENT], self.at(parent)[side]) = (node, inner);
        self.at(inner)[PARENT] = parent;
    }

    fn splay(&mut self, node: Node) {
        let mut top = node;
        self.path.push(top);
        while self.side(top).is_some() {
            top = self.at(top)[PARENT];
            self.path.push(top);
        }
        while let Some(next) = self.path.pop() {
            self.push_flip(next);
        }
        while let Some(side) = self.side(node) {
            let parent = self.at(node)[PARENT];
            let upper_side = self.side(parent);
            self.rotate(if upper_side == Some(side) { parent } else { node }, side);
            upper_side.into_iter().for_each(|upper_side| self.rotate(node, upper_side));
        }
    }

    /// Makes the path from the root to `node` one splay tree, with `node` on top.
    fn expose(&mut self, node: Node) {
        let (mut below, mut next) = (0, node);
        while next != 0 {
            self.splay(next);
            self.at(next)[1] = below;
            (below, next) = (next, self.at(next)[PARENT]);
        }
        self.splay(node);
    }

    fn make_root(&mut self, node: Node) {
        self.expose(node);
        self.at(node)[IS_FLIPPED] ^= 1;
    }

    fn are_linked(&mut self, edge @ [from, to]: [Node; 2]) -> bool {
        if let Some((_, answer)) = self.last_answer.filter(|(asked, _)| *asked == edge) {
            return answer;
        }
        // Only an exposure in the same tree takes the first from the top.
        self.expose(from);
        self.expose(to);
        let answer = from == to || self.at(from)[PARENT] != 0;
        self.last_answer = Some((edge, answer));
        answer
    }

    fn link(&mut self, [from, to]: [Node; 2]) {
        self.make_root(from);
        self.expose(to);
        (self.at(from)[PARENT], self.last_answer) = (to, None);
    }

    fn cut(&mut self, [from, to]: [Node; 2]) {
        self.make_root(from);
        self.expose(to);
        (self.at(to)[0], self.at(from)[PARENT], self.last_answer) = (0, 0, None);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::notation::SeededRng;

    #[test]
    fn it_agrees_with_joining_all_edges_anew() {
        let rng = &mut SeededRng::new(1, 0);
        for (vertices, most_edges) in [(2, 3), (6, 5), (9, 12), (30, 25), (30, 40)] {
            let (mut graph, mut edges) = (Connectivity::new(vertices, true), BTreeSet::new());
            for _ in 0..2000 {
                let mut edge = [rng.below(vertices), rng.below(vertices)];
                edge.sort_unstable();
                if edges.len() >= most_edges {
                    edge = *edges.iter().nth(rng.below(edges.len())).unwrap();
                }
                if edges.remove(&edge) {
                    graph.cut(edge);
                } else {
                    edges.insert(edge);
                    graph.link(edge, edges.iter().copied());
                }
                let mut sets = DisjointSets::new(vertices);
                edges.iter().for_each(|&[from, to]| _ = sets.join(from, to));
                let [from, to] = [rng.below(vertices), rng.below(vertices)];
                assert_eq!(graph.are_linked([from, to]), sets.leader(from) == sets.leader(to), "{edges:?}");
            }
        }
    }
}
