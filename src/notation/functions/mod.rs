//! The functions of the notation.
//!
//! A *property* is a function that says yes or no of whole arrays, such as `sorted` or `tree`. Its file says how it is
//! checked, drawn, written in C++ and worded, and it has one entry in [`PROPERTIES`].

mod dag;
mod distinct;
mod property;
mod sorted;
mod trees;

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
];

/// The functions that are no property, and how each is written.
const OTHERS: [(&str, &str); 14] = [
    ("abs", "abs(x)"),
    ("len", "len(s)"),
    ("index", "index(a)"),
    ("matches", "matches(s, \"[a-z]+\")"),
    ("gcd", "gcd(x, y)"),
    ("prime", "prime(x)"),
    ("min", "min(a) or min(x, y)"),
    ("max", "max(a) or max(x, y)"),
    ("sum", "sum(a)"),
    ("count", "count(a > 0)"),
    ("all", "all(a > 0)"),
    ("any", "any(a > 0)"),
    ("freq", "freq(a)"),
    ("degree", "degree(n, u, v)"),
];

/// Each function's name, and how it is written.
pub fn usages() -> impl Iterator<Item = (&'static str, &'static str)> {
    OTHERS.into_iter().chain(PROPERTIES.iter().map(|property| (property.name, property.usage)))
}

pub fn property(name: &str) -> Option<&'static Property> {
    PROPERTIES.iter().find(|property| property.name == name)
}
