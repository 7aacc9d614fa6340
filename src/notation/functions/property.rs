//! What a property must say about itself, and what it is given to work with.

use std::fmt;

use sha2::{Digest, Sha256};

use crate::notation::stop::Stop;

pub const MOST_VERTICES: i128 = 100_000_000;

pub struct Property {
    pub name: &'static str,
    /// How it is written, for a message about wrong arguments.
    pub usage: &'static str,
    pub arguments: Signature,
    pub check: fn(&mut dyn Elements) -> CheckResult,
    /// What the sampler builds in order to meet it.
    pub structure: Structure,
    /// The body of `V name(const Pairs &all, V count, bool of_words)`, which may use `cpp/runtime.hpp`.
    pub cpp: &'static str,
    /// The name of its phrase in the statement's language, and the values for that phrase.
    pub words: fn(&'static str, &WordedArguments) -> (&'static str, Vec<String>),
}

impl PartialEq for Property {
    fn eq(&self, other: &Property) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Property {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Signature {
    /// One array of any type, or two that pair up.
    OneOrTwo,
    /// One array of any type, or a quoted word that names a kind of line.
    Ordered,
    /// So many arrays of integers that pair up.
    Integers(usize),
    /// The number of vertices, and the two arrays of ends.
    Graph,
    /// Two arrays of numbers, with or without decimals.
    Points,
    /// A word, or a row of characters.
    Letters,
}

#[derive(Clone, Copy)]
pub enum Structure {
    Distinct,
    Permutation,
    Sorted { strictly: bool },
    Tree,
    Forest,
    Connected,
    Acyclic,
    Simple,
    SimpleDirected,
    Bipartite,
    Convex,
    SimplePolygon,
    GeneralPosition,
    Balanced,
}

/// Why a property does not hold.
#[derive(Debug, Clone)]
pub struct Witness {
    /// The flat index of the element at fault, if one is.
    pub element: Option<usize>,
    pub reason: String,
}

impl Witness {
    pub fn of_all(reason: String) -> Witness {
        Witness { element: None, reason }
    }
}

/// None if the property holds.
pub type CheckResult = Result<Option<Witness>, Stop>;

/// The values of the arrays at one position. With one array, the second value is 0.
pub struct Element<'a> {
    pub flat: usize,
    pub values: [i128; 2],
    /// The letters of each value that is a word.
    pub words: [Option<&'a [u8]>; 2],
}

impl Element<'_> {
    /// Equal for equal elements, and only for those.
    #[inline]
    pub fn keys(&self) -> [i128; 2] {
        let key = |side: usize| self.words[side].map_or(self.values[side], word_key);
        [key(0), key(1)]
    }
}

/// Equal words have different handles, so they are told apart by a hash that no two share.
pub fn word_key(word: &[u8]) -> i128 {
    Sha256::digest(word)[..16].iter().fold(0, |key, &byte| key << 8 | i128::from(byte))
}

/// The arrays that a property is asked of.
pub trait Elements {
    /// How many positions they have, including those of other kinds of line.
    fn count(&self) -> usize;
    /// What indices and vertices count from.
    fn base(&self) -> i128;
    /// The number of vertices of a graph, however large.
    fn claimed_vertices(&mut self) -> Result<i128, Stop>;
    /// Shows `visit` each element in order, until it gives a reason against one.
    fn scan(&mut self, visit: &mut dyn FnMut(Element) -> Option<String>) -> CheckResult;
}

impl dyn Elements + '_ {
    pub fn vertex_count(&mut self) -> Result<usize, Stop> {
        let count = self.claimed_vertices()?.max(0);
        if count > MOST_VERTICES { Err(Stop::TooMuchWork) } else { Ok(count as usize) }
    }

    /// Like `scan`, with vertices that are counted from 0 and known to exist.
    pub fn scan_edges(&mut self, mut visit: impl FnMut([usize; 2]) -> Option<String>) -> CheckResult {
        let first = self.base();
        let last = first + self.vertex_count()? as i128 - 1;
        self.scan(&mut |Element { values: [from, to], .. }| {
            for end in [from, to] {
                if end < first || end > last {
                    return Some(format!("the vertex {end} is outside {first}..{last}"));
                }
            }
            visit([(from - first) as usize, (to - first) as usize])
        })
    }
}

/// The arguments of a property as a statement writes them, in Markdown.
#[derive(Default)]
pub struct WordedArguments {
    /// The first array, such as `$a_1, \ldots, a_n$`.
    pub elements: String,
    /// The same without the sign, if the array is written as `-a`.
    pub negated: Option<String>,
    /// Both arrays, such as `$(u_i, v_i)$`, if there are two.
    pub pairs: Option<String>,
    /// The vertices of a graph, or else the array's indices, such as `$1, \ldots, n$`.
    pub numbers: String,
    /// The word that starts a kind of line, if the argument is one.
    pub kind_of_line: Option<String>,
}

impl WordedArguments {
    pub fn of_graph(name: &'static str, terms: &WordedArguments) -> (&'static str, Vec<String>) {
        (name, terms.pairs.iter().chain([&terms.numbers]).cloned().collect())
    }
}
