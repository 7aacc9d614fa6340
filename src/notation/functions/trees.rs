//! `tree`, `forest` and `connected`.

use super::property::{CheckResult, Elements, Property, Signature, Structure, Witness, WordedArguments};

pub const TREE: Property = Property {
    name: "tree",
    usage: "tree(n, u, v)",
    arguments: Signature::Graph,
    check: |edges| connected(edges, true),
    structure: Structure::Tree,
    cpp: "return joins(all, count, true, true);",
    words: WordedArguments::of_graph,
};

pub const FOREST: Property = Property {
    name: "forest",
    usage: "forest(n, u, v)",
    check: |edges| {
        let mut components = DisjointSets::new(edges.vertex_count()?);
        join_edges(edges, &mut components, true)
    },
    structure: Structure::Forest,
    cpp: "return joins(all, count, false, true);",
    ..TREE
};

pub const CONNECTED: Property = Property {
    name: "connected",
    usage: "connected(n, u, v)",
    check: |edges| connected(edges, false),
    structure: Structure::Connected,
    cpp: "return joins(all, count, true, false);",
    ..TREE
};

fn join_edges(edges: &mut dyn Elements, components: &mut DisjointSets, forbids_cycles: bool) -> CheckResult {
    edges.scan_edges(|[from, to]| {
        (!components.join(from, to) && forbids_cycles).then(|| "this edge closes a cycle".to_owned())
    })
}

fn connected(edges: &mut dyn Elements, forbids_cycles: bool) -> CheckResult {
    let (vertices, count, base) = (edges.claimed_vertices()?, edges.count(), edges.base());
    if vertices > count as i128 + 1 {
        return Ok(Some(Witness::of_all(format!("{count} edges cannot connect {vertices} vertices"))));
    }
    let mut components = DisjointSets::new(edges.vertex_count()?);
    if let Some(witness) = join_edges(edges, &mut components, forbids_cycles)? {
        return Ok(Some(witness));
    }
    let apart = (1..components.0.len()).find(|&vertex| components.leader(vertex) != components.leader(0));
    Ok(apart.map(|vertex| {
        Witness::of_all(format!("no path joins the vertices {base} and {}", vertex as i128 + base))
    }))
}

/// A leader holds 1 less its size, and others their parent plus 1, so that it starts as
/// zeroed memory, which costs nothing until it is touched.
struct DisjointSets(Vec<i32>);

impl DisjointSets {
    fn new(count: usize) -> DisjointSets {
        DisjointSets(vec![0; count])
    }

    fn leader(&self, mut vertex: usize) -> usize {
        while self.0[vertex] > 0 {
            vertex = self.0[vertex] as usize - 1;
        }
        vertex
    }

    fn join(&mut self, first: usize, second: usize) -> bool {
        let (mut large, mut small) = (self.leader(first), self.leader(second));
        if large == small {
            return false;
        }
        if self.0[large] > self.0[small] {
            std::mem::swap(&mut large, &mut small);
        }
        self.0[large] += self.0[small] - 1;
        for vertex in [small, first, second].into_iter().filter(|&vertex| vertex != large) {
            self.0[vertex] = large as i32 + 1;
        }
        true
    }
}
