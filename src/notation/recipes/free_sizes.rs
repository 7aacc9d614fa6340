//! Sizes that are drawn each by itself, so that small inputs come in every proportion and at every density.

use super::roles::Roles;
use crate::notation::SeededRng;

struct Size {
    /// Such as `n=`.
    start: String,
    /// It is drawn anew in each case.
    is_in_cases: bool,
}

pub struct FreeSizes {
    sizes: Vec<Size>,
    /// The index of the number of cases, where the cases have sizes of their own.
    cases: Option<usize>,
    /// Those of the number of vertices and of edges.
    graph: Option<[usize; 2]>,
}

impl FreeSizes {
    pub fn of(roles: &Roles) -> FreeSizes {
        let vars = roles.sizes();
        let index = |var| vars.iter().position(|&own| own == var);
        let cases = vars.iter().position(|&size| roles.counts_cases(size, &vars));
        let size = |&var| Size {
            start: roles.start_of_word(var),
            is_in_cases: cases.is_some() && roles.is_in_cases(var),
        };
        let graph =
            roles.vertices_and_edges().and_then(|[vertices, edges]| Some([index(vertices)?, index(edges)?]));
        FreeSizes { sizes: vars.iter().map(size).collect(), cases, graph }
    }

    pub fn words(&self, largest: u64, room: u64, rng: &mut SeededRng) -> Vec<String> {
        let mut order: Vec<usize> =
            (0..self.sizes.len()).filter(|&index| Some(index) != self.cases).collect();
        rng.shuffle(&mut order);
        let (mut amounts, mut left) = (vec![0; self.sizes.len()], room);
        for (rank, &index) in order.iter().enumerate() {
            // One size is near the largest, and each of the others may be much less.
            let most = largest.min(left);
            let least = if rank == 0 || rng.one_in(2) { most / 2 } else { 0 };
            amounts[index] = rng.between(least.into(), most.into()) as u64;
            left /= amounts[index].max(1);
        }
        // Any size may count pairs of what another counts, though only a declared graph says so.
        let pair = self
            .graph
            .or_else(|| Some([*order.iter().min()?, *order.iter().max()?]).filter(|_| rng.one_in(3)));
        if let Some([vertices, edges]) = pair.filter(|[one, other]| one != other) {
            let count = amounts[vertices] + 2;
            let most = if rng.one_in(2) { count * (count - 1) / 2 } else { 3 * count };
            amounts[edges] = rng.between(0, most.min(room / 4).into()) as u64;
        }
        // Cases share one run, so as many go into a file as there is room for.
        if let Some(cases) = self.cases.filter(|_| !rng.one_in(4)) {
            amounts[cases] = rng.between(0, (8 * left).min(room / 4).into()) as u64;
        }
        let has_many = self.cases.is_some_and(|cases| amounts[cases] > 0);
        let word = |index: usize| match (&self.sizes[index], amounts[index]) {
            (Size { start, .. }, 0) => format!("{start}min"),
            (Size { start, is_in_cases: true }, amount) if has_many && Some(index) != self.cases => {
                format!("{start}min..min+{amount}")
            }
            (Size { start, .. }, amount) => format!("{start}min+{amount}"),
        };
        order.sort_unstable();
        self.cases.into_iter().chain(order).map(word).collect()
    }
}
