//! `bipartite`, `diameter` and `region`, which are about paths.

use super::property::{CheckResult, Elements, Property, Signature, Structure, WordedArguments};
use crate::notation::adjacency::Adjacency;
use crate::notation::disjoint_sets::DisjointSets;
use crate::notation::stop::{MOST_STEPS, Stop};

pub const BIPARTITE: Property = Property {
    name: "bipartite",
    usage: "bipartite(n, u, v)",
    arguments: Signature::Graph,
    check: bipartite,
    structure: Structure::Bipartite,
    cpp: "return bipartite(all, count);",
    words: WordedArguments::of_graph,
};

/// Each vertex has a copy for each side, and an edge joins the copies on opposite sides.
fn bipartite(graph: &mut dyn Elements) -> CheckResult {
    let mut sides = DisjointSets::new(2 * graph.vertex_count()?);
    graph.scan_edges(|[from, to]| {
        sides.join(2 * from, 2 * to + 1);
        sides.join(2 * from + 1, 2 * to);
        (sides.leader(2 * from) == sides.leader(2 * from + 1))
            .then(|| "this edge closes a cycle of odd length".to_owned())
    })
}

/// The most edges on a shortest path, among the vertices that have a path between them.
pub fn diameter(graph: &mut dyn Elements) -> Result<i128, Stop> {
    let mut edges = Vec::new();
    let outside = graph.scan_edges(|ends| {
        edges.push(ends.map(|end| end as i128));
        None
    })?;
    if outside.is_some() {
        return Err(Stop::NoSuchVertex);
    }
    let mut graph = Adjacency::new(&edges);
    let (mut is_seen, mut greatest, mut steps) = (vec![false; graph.labels.len()], 0, 0);
    for start in 0..is_seen.len() {
        if is_seen[start] {
            continue;
        }
        let component = graph.search(start);
        component.iter().for_each(|&(vertex, _)| is_seen[vertex] = true);
        let ends: usize = component.iter().map(|&(vertex, _)| graph.degree(vertex)).sum();
        // In a tree, the farthest from any vertex is an end of a longest path.
        let is_tree = ends == 2 * (component.len() - 1);
        let sources = &component[if is_tree { component.len() - 1 } else { 0 }..];
        steps += sources.len() as u64 * ends as u64;
        if steps > MOST_STEPS {
            return Err(Stop::TooMuchWork);
        }
        for &(source, _) in sources {
            greatest = graph.search(source).last().map_or(0, |&(_, distance)| distance).max(greatest);
        }
    }
    Ok(greatest as i128)
}

/// The rows and columns of two marked cells that no path of marked cells joins by their sides.
pub fn cells_apart(rows: &[Vec<bool>]) -> Option<[[usize; 2]; 2]> {
    let mut sets = DisjointSets::new(rows.iter().map(Vec::len).sum());
    let (mut starts, mut cells) = (vec![0], Vec::new());
    for (row, marks) in rows.iter().enumerate() {
        starts.push(starts[row] + marks.len());
        for column in (0..marks.len()).filter(|&column| marks[column]) {
            if column > 0 && marks[column - 1] {
                sets.join(starts[row] + column, starts[row] + column - 1);
            } else {
                cells.push([row, column]);
            }
            if row > 0 && rows[row - 1].get(column) == Some(&true) {
                sets.join(starts[row] + column, starts[row - 1] + column);
            }
        }
    }
    let (&first, leader) = (cells.first()?, |[row, column]: [usize; 2]| sets.leader(starts[row] + column));
    cells.iter().find(|&&cell| leader(cell) != leader(first)).map(|&cell| [first, cell])
}
