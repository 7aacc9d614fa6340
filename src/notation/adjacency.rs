//! The neighbours of each vertex that an undirected edge touches.

pub struct Adjacency {
    /// In rising order. A vertex is its index here.
    pub labels: Vec<i128>,
    /// Where each vertex's neighbours start, and then where the last one's end.
    starts: Vec<usize>,
    neighbours: Vec<usize>,
    is_reached: Vec<bool>,
}

impl Adjacency {
    pub fn new(edges: &[[i128; 2]]) -> Adjacency {
        let mut labels = edges.concat();
        labels.sort_unstable();
        labels.dedup();
        let ends = edges.iter().map(|edge| edge.map(|end| labels.partition_point(|&label| label < end)));
        let mut arcs: Vec<[usize; 2]> = ends.flat_map(|[from, to]| [[from, to], [to, from]]).collect();
        arcs.sort_unstable();
        Adjacency {
            starts: (0..=labels.len()).map(|vertex| arcs.partition_point(|arc| arc[0] < vertex)).collect(),
            neighbours: arcs.into_iter().map(|[_, to]| to).collect(),
            is_reached: vec![false; labels.len()],
            labels,
        }
    }

    pub fn degree(&self, vertex: usize) -> usize {
        self.starts[vertex + 1] - self.starts[vertex]
    }

    /// The vertices that `start` has a path to, each with its distance, the nearest first.
    pub fn search(&mut self, start: usize) -> Vec<(usize, usize)> {
        let (mut reached, mut next) = (vec![(start, 0)], 0);
        self.is_reached[start] = true;
        while let Some(&(vertex, distance)) = reached.get(next) {
            for &neighbour in &self.neighbours[self.starts[vertex]..self.starts[vertex + 1]] {
                if !std::mem::replace(&mut self.is_reached[neighbour], true) {
                    reached.push((neighbour, distance + 1));
                }
            }
            next += 1;
        }
        reached.iter().for_each(|&(vertex, _)| self.is_reached[vertex] = false);
        reached
    }
}
