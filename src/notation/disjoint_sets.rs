//! The components of a graph that only gains edges.

/// A leader holds 1 less its size, and others their parent plus 1, so that it starts as
/// zeroed memory, which costs nothing until it is touched.
#[derive(Clone)]
pub struct DisjointSets(Vec<i32>);

impl DisjointSets {
    pub fn new(count: usize) -> DisjointSets {
        DisjointSets(vec![0; count])
    }

    pub fn leader(&self, mut vertex: usize) -> usize {
        while self.0[vertex] > 0 {
            vertex = self.0[vertex] as usize - 1;
        }
        vertex
    }

    pub fn join(&mut self, first: usize, second: usize) -> bool {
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
