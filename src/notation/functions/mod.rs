//! The functions of the notation.
//!
//! A *property* is a function that says yes or no of whole arrays, such as `sorted` or `tree`. Its file says how it is
//! checked, drawn, written in C++ and worded, and it has one entry in [`PROPERTIES`].

mod brackets;
mod dag;
mod distinct;
mod paths;
mod points;
mod property;
mod sorted;
mod trees;

pub use brackets::{BRACKETS, is_balanced};
pub use paths::{cells_apart, diameter};
pub use points::MOST_IN_GENERAL_POSITION;
pub use property::{
    CheckResult, Element, Elements, MOST_VERTICES, Property, Signature, Structure, Witness, WordedArguments,
    word_key,
};

pub const PROPERTIES: &[Property] = &[
    distinct::DISTINCT,
    distinct::PERMUTATION,
    distinct::SIMPLE,
    sorted::SORTED,
    sorted::INCREASING,
    trees::TREE,
    trees::FOREST,
    trees::CONNECTED,
    dag::DAG,
    distinct::SIMPLE_DIRECTED,
    paths::BIPARTITE,
    points::CONVEX,
    points::SIMPLE_POLYGON,
    points::NO_THREE_COLLINEAR,
    brackets::BALANCED,
];

/// The functions that are no property, and how each is written.
const OTHERS: &[(&str, &str)] = &[
    ("abs", "abs(x)"),
    ("len", "len(s)"),
    ("index", "index(a)"),
    ("matches", "matches(s, \"[a-z]+\")"),
    ("gcd", "gcd(x, y)"),
    ("prime", "prime(x)"),
    ("min", "min(a) or min(x, y)"),
    ("max", "max(a) or max(x, y)"),
    ("sum", "sum(a)"),
    ("count", "count(a > 0), or count(s, \"ab\") for a word"),
    ("all", "all(a > 0)"),
    ("any", "any(a > 0)"),
    ("freq", "freq(a)"),
    ("degree", "degree(n, u, v)"),
    ("product", "product(a)"),
    ("different", "different(a)"),
    ("diameter", "diameter(n, u, v)"),
    ("region", "region(g, \".\"), for lines of characters or of words"),
    ("ord", "ord(c), for a character"),
    ("vertex", "vertex(n, s), as a constraint by itself"),
    ("size", "size(S), for a state"),
    ("top", "top(S), for a stack"),
    ("front", "front(Q), for a queue"),
    ("linked", "linked(G, u, v), for a state that is a graph"),
    ("pop", "pop(S), in `does`"),
    ("clear", "clear(S), in `does`"),
];

/// Each function's name, and how it is written.
pub fn usages() -> impl Iterator<Item = (&'static str, &'static str)> {
    OTHERS.iter().copied().chain(PROPERTIES.iter().map(|property| (property.name, property.usage)))
}

pub fn property(name: &str) -> Option<&'static Property> {
    PROPERTIES.iter().find(|property| property.name == name)
}
