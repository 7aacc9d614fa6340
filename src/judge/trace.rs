//! What a program that was built for a search did in one run.

/// Starts the last line of standard error, where there is no server.
const COUNTS: &str = "olympack-counts";

#[derive(Clone, Default, Debug, PartialEq)]
pub struct Trace {
    /// How often it took each edge that it took, in the order of their numbers.
    pub edges: Vec<(u16, u32)>,
    pub comparisons: Vec<Comparison>,
    /// The greatest magnitude that each probe in its source saw.
    pub values: Vec<(u16, u64)>,
}

/// The operands that came nearest to each other at one place, without being equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Comparison {
    pub site: u16,
    pub left: i64,
    pub right: i64,
}

impl Trace {
    /// From an ordinary run of a source with switched mutants.
    pub fn of_stderr(stderr: &str) -> Trace {
        let line = stderr.rsplit_once(COUNTS).map_or("", |(_, line)| line);
        let counts = (0..).zip(line.split_whitespace().map_while(|count| count.parse().ok()));
        Trace { edges: counts.filter(|&(_, count)| count > 0).collect(), ..Trace::default() }
    }

    /// The greatest magnitude that a probe saw.
    pub fn magnitude(&self, probe: Option<usize>) -> u64 {
        self.values
            .iter()
            .find(|(own, _)| Some(usize::from(*own)) == probe)
            .map_or(0, |(_, magnitude)| *magnitude)
    }

    /// A cost that needs no clock.
    pub fn steps(&self) -> u64 {
        self.edges.iter().map(|&(_, count)| u64::from(count)).sum()
    }
}
