//! `tree`, `forest` and `connected`.

use super::property::{CheckResult, Elements, Property, Signature, Structure, Witness, WordedArguments};
use crate::notation::disjoint_sets::DisjointSets;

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
    let apart = (1..edges.vertex_count()?).find(|&vertex| components.leader(vertex) != components.leader(0));
    Ok(apart.map(|vertex| {
        Witness::of_all(format!("no path joins the vertices {base} and {}", vertex as i128 + base))
    }))
}
