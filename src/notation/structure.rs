//! The functions that look at a whole axis: sums, order, repeats and graphs.

use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use sha2::{Digest, Sha256};

use super::eval::{Computed, Fold, Machine, Value};
use super::expr::{Expr, Stop, Total};
use super::model::AxisId;

pub(super) const MOST_VERTICES: i128 = 100_000_000;
/// Longer arrays are searched for repeats in several passes, to bound the memory.
const KEYS_IN_A_PASS: usize = 1_500_000;

pub enum Table {
    Frequencies(HashMap<i128, u32>),
    Degrees(Vec<u32>),
}

#[derive(Debug, Clone)]
pub struct Witness {
    /// The flat index of the element at fault, if one is.
    pub element: Option<usize>,
    pub reason: String,
}

type Failure = Option<Witness>;

fn whole(reason: String) -> Failure {
    Some(Witness { element: None, reason })
}

impl Machine<'_> {
    pub(super) fn along(
        &mut self,
        function: Total,
        axis: AxisId,
        arguments: &[Expr],
    ) -> Result<Computed, Stop> {
        let failure = match function {
            Total::Sum | Total::Min | Total::Max | Total::All | Total::Any => {
                let mut total = Fold::new(function);
                for flat in self.span(axis) {
                    self.cursor[axis] = flat;
                    if total.add(self.eval(&arguments[0]))? {
                        self.witness = Some(Witness { element: Some(flat), reason: String::new() });
                        break;
                    }
                }
                return total.result().map(Computed::One);
            }
            Total::Frequency { words } | Total::Contains { words } => {
                let mut counts = HashMap::default();
                self.scan(axis, &arguments[..1], |machine, [value, _]| {
                    *counts.entry(machine.key(value, words)).or_default() += 1;
                    None
                })?;
                return Ok(Computed::Table(Rc::new(Table::Frequencies(counts))));
            }
            Total::Degree(_) => {
                let mut degrees = vec![0; self.vertex_count(arguments)?];
                let outside = self.scan_edges(axis, arguments, |ends| {
                    ends.into_iter().for_each(|end| degrees[end] += 1);
                    None
                })?;
                return outside.map_or(Ok(Computed::Table(Rc::new(Table::Degrees(degrees)))), |_| {
                    Err(Stop::IndexOutOfRange)
                });
            }
            Total::Distinct { words } => self.first_repeat(
                axis,
                arguments,
                "it repeats an earlier one",
                &|machine, [first, second]| [machine.key(first, words[0]), machine.key(second, words[1])],
            )?,
            Total::Simple => self.simple(axis, arguments)?,
            Total::Sorted { strictly, words } => self.sorted(axis, arguments, strictly, words)?,
            Total::Permutation => self.permutation(axis, arguments)?,
            Total::Tree | Total::Connected => self.connected(axis, arguments, function == Total::Tree)?,
            Total::Forest => self.join_edges(axis, arguments, true)?.1,
            Total::Dag => self.acyclic(axis, arguments)?,
        };
        let holds = failure.is_none();
        self.witness = failure;
        Ok(Computed::One(holds.into()))
    }

    pub(super) fn look_up(&mut self, table: &Table, function: Total, arguments: &[Expr]) -> Value {
        let count = match (table, function) {
            (Table::Frequencies(counts), Total::Frequency { words }) => {
                let value = self.eval(&arguments[0])?;
                counts.get(&self.key(value, words))
            }
            (Table::Frequencies(counts), Total::Contains { words }) => {
                let value = self.eval(arguments.get(1).ok_or(Stop::Absent)?)?;
                return Ok(counts.contains_key(&self.key(value, words)).into());
            }
            (Table::Degrees(degrees), Total::Degree(vertices)) => degrees.get(self.position(vertices)),
            _ => None,
        };
        count.map(|&count| count.into()).ok_or(Stop::Absent)
    }

    /// Equal words have different handles, so they are told apart by a hash that no two share.
    fn key(&self, value: i128, is_word: bool) -> i128 {
        if !is_word {
            return value;
        }
        Sha256::digest(self.word(value))[..16].iter().fold(0, |key, &byte| key << 8 | i128::from(byte))
    }

    /// Shows `act` the first two arguments at each element that has them, until it objects.
    fn scan(
        &mut self,
        axis: AxisId,
        arguments: &[Expr],
        mut act: impl FnMut(&Self, [i128; 2]) -> Option<String>,
    ) -> Result<Failure, Stop> {
        for flat in self.span(axis) {
            self.cursor[axis] = flat;
            let first = self.eval(&arguments[0]);
            let second = arguments.get(1).map_or(Ok(0), |second| self.eval(second));
            if first == Err(Stop::Absent) || second == Err(Stop::Absent) {
                continue;
            }
            if let Some(reason) = act(self, [first?, second?]) {
                return Ok(Some(Witness { element: Some(flat), reason }));
            }
        }
        Ok(None)
    }

    fn first_repeat(
        &mut self,
        axis: AxisId,
        arguments: &[Expr],
        reason: &str,
        key: &impl Fn(&Self, [i128; 2]) -> [i128; 2],
    ) -> Result<Failure, Stop> {
        let passes = self.span(axis).len().div_ceil(KEYS_IN_A_PASS) as u64;
        let share = foldhash::quality::FixedState::default();
        let (mut narrow, mut wide) = (HashSet::<u64>::default(), HashSet::<[i128; 2]>::default());
        let mut earliest: Failure = None;
        for pass in 0..passes {
            let known = earliest.as_ref().and_then(|witness| witness.element);
            let found = self.scan(axis, arguments, |machine, values| {
                // Nothing after a known repeat can be the first.
                if Some(machine.cursor[axis]) == known {
                    return Some(reason.to_owned());
                }
                let key = key(machine, values);
                let is_new = match (i32::try_from(key[0]), i32::try_from(key[1])) {
                    _ if passes > 1 && share.hash_one(key) % passes != pass => true,
                    (Ok(first), Ok(second)) => {
                        narrow.insert(u64::from(first as u32) << 32 | u64::from(second as u32))
                    }
                    _ => wide.insert(key),
                };
                (!is_new).then(|| reason.to_owned())
            })?;
            earliest = earliest.into_iter().chain(found).min_by_key(|witness| witness.element);
            narrow.clear();
            wide.clear();
        }
        Ok(earliest)
    }

    fn simple(&mut self, axis: AxisId, arguments: &[Expr]) -> Result<Failure, Stop> {
        match self
            .scan(axis, arguments, |_, [from, to]| (from == to).then(|| "this edge is a loop".to_owned()))?
        {
            None => {
                self.first_repeat(axis, arguments, "this edge repeats an earlier one", &|_, [from, to]| {
                    [from.min(to), from.max(to)]
                })
            }
            found => Ok(found),
        }
    }

    fn sorted(
        &mut self,
        axis: AxisId,
        arguments: &[Expr],
        strictly: bool,
        words: bool,
    ) -> Result<Failure, Stop> {
        let mut previous = None;
        self.scan(axis, arguments, |machine, [value, _]| {
            let before = previous.replace(value)?;
            let order =
                if words { machine.word(value).cmp(machine.word(before)) } else { value.cmp(&before) };
            let relation = if order.is_lt() { "less than" } else { "equal to" };
            (order.is_lt() || (strictly && order.is_eq()))
                .then(|| format!("it is {relation} the one before it"))
        })
    }

    fn permutation(&mut self, axis: AxisId, arguments: &[Expr]) -> Result<Failure, Stop> {
        let mut seen = Vec::new();
        self.scan(axis, arguments, |_, _| {
            seen.push(false);
            None
        })?;
        let (first, last) = (self.notation.base, self.notation.base + seen.len() as i128 - 1);
        self.scan(axis, arguments, |_, [value, _]| match value {
            _ if !(first..=last).contains(&value) => Some(format!("it is outside {first}..{last}")),
            _ => std::mem::replace(&mut seen[(value - first) as usize], true)
                .then(|| "it repeats an earlier one".to_owned()),
        })
    }

    fn vertex_count(&mut self, arguments: &[Expr]) -> Result<usize, Stop> {
        let count = self.eval(&arguments[2])?.max(0);
        if count > MOST_VERTICES { Err(Stop::TooMuchWork) } else { Ok(count as usize) }
    }

    /// Like `scan`, with vertices counted from 0 and known to exist.
    fn scan_edges(
        &mut self,
        axis: AxisId,
        arguments: &[Expr],
        mut act: impl FnMut([usize; 2]) -> Option<String>,
    ) -> Result<Failure, Stop> {
        let first = self.notation.base;
        let last = first + self.vertex_count(arguments)? as i128 - 1;
        self.scan(axis, arguments, |_, ends| {
            match ends.into_iter().find(|end| !(first..=last).contains(end)) {
                Some(end) => Some(format!("the vertex {end} is outside {first}..{last}")),
                None => act(ends.map(|end| (end - first) as usize)),
            }
        })
    }

    fn join_edges(
        &mut self,
        axis: AxisId,
        arguments: &[Expr],
        forbids_cycles: bool,
    ) -> Result<(Parts, Failure), Stop> {
        let mut parts = Parts::new(self.vertex_count(arguments)?);
        let failure = self.scan_edges(axis, arguments, |[from, to]| {
            (!parts.join(from, to) && forbids_cycles).then(|| "this edge closes a cycle".to_owned())
        })?;
        Ok((parts, failure))
    }

    fn connected(&mut self, axis: AxisId, arguments: &[Expr], as_tree: bool) -> Result<Failure, Stop> {
        let (claimed, edges) = (self.eval(&arguments[2])?, self.span(axis).len());
        if claimed > edges as i128 + 1 {
            return Ok(whole(format!("{edges} edges cannot connect {claimed} vertices")));
        }
        let (parts, closing) = self.join_edges(axis, arguments, as_tree)?;
        let base = self.notation.base;
        let apart = || (1..parts.0.len()).find(|&vertex| parts.leader(vertex) != parts.leader(0));
        Ok(closing.or_else(|| {
            whole(format!("no path joins the vertices {base} and {}", { apart }()? as i128 + base))
        }))
    }

    fn acyclic(&mut self, axis: AxisId, arguments: &[Expr]) -> Result<Failure, Stop> {
        let count = self.vertex_count(arguments)?;
        // Lists of edges, linked by indices from 1; zeroed memory costs nothing until it is touched.
        let (mut newest, mut incoming, mut edges) = (vec![0u32; count], vec![0u32; count], Vec::new());
        let mut sources = Vec::new();
        let outside = self.scan_edges(axis, arguments, |[from, to]| {
            if newest[from] == 0 {
                sources.push(from as u32);
            }
            edges.push((to as u32, std::mem::replace(&mut newest[from], edges.len() as u32 + 1)));
            incoming[to] += 1;
            None
        })?;
        sources.retain(|&vertex| incoming[vertex as usize] == 0);
        while let Some(vertex) = sources.pop() {
            let mut next = newest[vertex as usize];
            while let Some(&(to, older)) = edges.get((next as usize).wrapping_sub(1)) {
                incoming[to as usize] -= 1;
                sources.extend((incoming[to as usize] == 0).then_some(to));
                next = older;
            }
        }
        let stuck = edges.iter().find(|(to, _)| incoming[*to as usize] > 0);
        Ok(outside.or_else(|| {
            whole(format!("a cycle leads to the vertex {}", i128::from(stuck?.0) + self.notation.base))
        }))
    }
}

/// Disjoint sets. A leader holds 1 less its size, and others their parent plus 1, so that it starts as
/// zeroed memory, which costs nothing until it is touched.
struct Parts(Vec<i32>);

impl Parts {
    fn new(count: usize) -> Parts {
        Parts(vec![0; count])
    }

    fn leader(&self, mut vertex: usize) -> usize {
        while self.0[vertex] > 0 {
            vertex = self.0[vertex] as usize - 1;
        }
        vertex
    }

    fn join(&mut self, first: usize, second: usize) -> bool {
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
