//! `dag`: directed edges with no cycle.

use super::property::{CheckResult, Elements, Property, Signature, Structure, Witness, WordedArguments};

pub const DAG: Property = Property {
    name: "dag",
    usage: "dag(n, u, v)",
    arguments: Signature::Graph,
    check: acyclic,
    structure: Structure::Acyclic,
    cpp: "return acyclic(all, count);",
    words: WordedArguments::of_graph,
};

/// Takes away vertices that no edge enters, for as long as there are any.
fn acyclic(graph: &mut dyn Elements) -> CheckResult {
    let count = graph.vertex_count()?;
    // Lists of edges, linked by indices from 1; zeroed memory costs nothing until it is touched.
    let (mut newest, mut incoming) = (vec![0u32; count], vec![0u32; count]);
    let (mut edges, mut sources) = (Vec::new(), Vec::new());
    let outside = graph.scan_edges(|[from, to]| {
        if newest[from] == 0 {
            sources.push(from as u32);
        }
        edges.push((to as u32, std::mem::replace(&mut newest[from], edges.len() as u32 + 1)));
        incoming[to] += 1;
        None
    })?;
    sources.retain(|&vertex| incoming[vertex as usize] == 0);
    while let Some(vertex) = sources.pop() {
        let mut next = newest[vertex as usize];
        while let Some(&(to, older)) = edges.get((next as usize).wrapping_sub(1)) {
            incoming[to as usize] -= 1;
            sources.extend((incoming[to as usize] == 0).then_some(to));
            next = older;
        }
    }
    let stuck =
        edges.iter().find(|(to, _)| incoming[*to as usize] > 0).map(|(to, _)| i128::from(*to) + graph.base());
    Ok(outside.or(stuck.map(|vertex| Witness::of_all(format!("a cycle leads to the vertex {vertex}")))))
}
