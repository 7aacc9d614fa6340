//! The ways of writing a graph down: the numbers of its vertices, and the order and the direction of its edges.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Labels {
    Shuffled,
    /// The shape's first and last vertex get the least and the greatest number.
    Ends,
    Ordered,
    Reversed,
}

pub const LABELS: [(&str, Labels); 4] = [
    ("shuffled", Labels::Shuffled),
    ("ends", Labels::Ends),
    ("ordered", Labels::Ordered),
    ("reversed", Labels::Reversed),
];

/// The order of the edges' lines.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Listing {
    Ordered,
    Reversed,
    Shuffled,
    Sorted,
}

pub const LISTINGS: [(&str, Listing); 4] = [
    ("ordered", Listing::Ordered),
    ("reversed", Listing::Reversed),
    ("shuffled", Listing::Shuffled),
    ("sorted", Listing::Sorted),
];

/// Which way each edge points, compared with the shape's own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Arrows {
    Forward,
    Backward,
    Mixed,
}

pub const ARROWS: [(&str, Arrows); 3] =
    [("forward", Arrows::Forward), ("backward", Arrows::Backward), ("mixed", Arrows::Mixed)];
