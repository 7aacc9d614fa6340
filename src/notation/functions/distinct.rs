//! `distinct`, `permutation`, `simple` and `simple_directed`: no value or pair comes twice.

use std::hash::BuildHasher;

use foldhash::HashSet;

use super::property::{CheckResult, Element, Elements, Property, Signature, Structure, Witness};

/// Longer arrays are searched for repeats in several passes, to bound the memory.
const KEYS_IN_A_PASS: usize = 1_500_000;
const REPEATS: &str = "it repeats an earlier one";

pub const DISTINCT: Property = Property {
    name: "distinct",
    usage: "distinct(x) or distinct(x, y)",
    arguments: Signature::OneOrTwo,
    check: |elements| first_repeat(elements, REPEATS, |element| element.keys()),
    structure: Structure::Distinct,
    cpp: "return distinct(all, false);",
    words: |name, terms| match &terms.pairs {
        Some(pairs) => ("distinct_pairs", vec![pairs.clone()]),
        None => (name, vec![terms.elements.clone()]),
    },
};

pub const PERMUTATION: Property = Property {
    name: "permutation",
    usage: "permutation(p)",
    arguments: Signature::Integers(1),
    check: permutation,
    structure: Structure::Permutation,
    cpp: "return within(all.first, static_cast<V>(all.first.size())) && distinct(all, false);",
    words: |name, terms| (name, vec![terms.elements.clone(), terms.numbers.clone()]),
};

pub const SIMPLE: Property = Property {
    name: "simple",
    usage: "simple(u, v)",
    arguments: Signature::Integers(2),
    check: |edges| simple(edges, |&Element { values: [from, to], .. }| [from.min(to), from.max(to)]),
    structure: Structure::Simple,
    cpp: "return distinct(all, true);",
    words: |name, terms| (name, Vec::from_iter(terms.pairs.clone())),
};

pub const SIMPLE_DIRECTED: Property = Property {
    name: "simple_directed",
    usage: "simple_directed(u, v)",
    check: |edges| simple(edges, |edge| edge.values),
    structure: Structure::SimpleDirected,
    cpp: "return std::equal(all.first.begin(), all.first.end(), all.second.begin(), std::not_equal_to<V>()) && distinct(all, false);",
    ..SIMPLE
};

fn first_repeat(
    elements: &mut dyn Elements,
    reason: &str,
    key: impl Fn(&Element) -> [i128; 2],
) -> CheckResult {
    let passes = elements.count().div_ceil(KEYS_IN_A_PASS) as u64;
    let share = foldhash::quality::FixedState::default();
    let (mut narrow, mut wide) = (HashSet::<u64>::default(), HashSet::<[i128; 2]>::default());
    narrow.reserve(elements.count() / passes.max(1) as usize);
    let mut earliest: Option<Witness> = None;
    for pass in 0..passes {
        let known = earliest.as_ref().and_then(|witness| witness.element);
        let found = elements.scan(&mut |element| {
            let key = key(&element);
            let is_new = match (i32::try_from(key[0]), i32::try_from(key[1])) {
                // Nothing after a known repeat can be the first.
                _ if Some(element.flat) == known => false,
                _ if passes > 1 && share.hash_one(key) % passes != pass => true,
                (Ok(first), Ok(second)) => {
                    narrow.insert(u64::from(first as u32) << 32 | u64::from(second as u32))
                }
                _ => wide.insert(key),
            };
            (!is_new).then(|| reason.to_owned())
        })?;
        earliest = found.or(earliest);
        narrow.clear();
        wide.clear();
    }
    Ok(earliest)
}

fn simple(edges: &mut dyn Elements, key: impl Fn(&Element) -> [i128; 2]) -> CheckResult {
    match edges
        .scan(&mut |edge| (edge.values[0] == edge.values[1]).then(|| "this edge is a loop".to_owned()))?
    {
        None => first_repeat(edges, "this edge repeats an earlier one", key),
        found => Ok(found),
    }
}

fn permutation(elements: &mut dyn Elements) -> CheckResult {
    let mut seen = Vec::new();
    elements.scan(&mut |_| {
        seen.push(false);
        None
    })?;
    let (first, last) = (elements.base(), elements.base() + seen.len() as i128 - 1);
    elements.scan(&mut |Element { values: [value, _], .. }| {
        if !(first..=last).contains(&value) {
            return Some(format!("it is outside {first}..{last}"));
        }
        std::mem::replace(&mut seen[(value - first) as usize], true).then(|| REPEATS.to_owned())
    })
}
