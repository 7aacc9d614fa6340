//! What one state holds. It keeps only the tables that its declaration's rules ask of it.

use std::collections::hash_map::Entry;
use std::collections::{BinaryHeap, VecDeque};

use foldhash::HashMap;

use super::connectivity::Connectivity;
use super::keys::{Key, Keys, Member};
use crate::notation::expr::Operation;
use crate::notation::index::StateId;
use crate::notation::model::{Notation, StateKind};
use crate::notation::rng::SeededRng;

/// Which member is wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pick {
    Any,
    Newest,
    Oldest,
    Least,
    Greatest,
}

#[derive(Clone)]
pub struct Collection {
    /// For a counter, its value.
    pub size: i128,
    pub keys: Keys,
    /// Set by the sampler, which picks among the members and among those that have left.
    pub has_history: bool,
    /// A graph's vertices are counted from 0 here.
    pub vertices: usize,
    kind: StateKind,
    counts_copies: bool,
    /// Whether `linked` is asked of it, and then whether it ever loses an edge.
    is_cut: Option<bool>,
    copies: HashMap<Key, u32>,
    /// A stack's or a queue's members. In a history, it may also have some that have left.
    arrivals: VecDeque<Key>,
    departures: Vec<Key>,
    /// For the least and the greatest, once they are asked for. Members that have left are dropped from the top.
    heaps: [Option<BinaryHeap<(i128, Key)>>; 2],
    connectivity: Option<Connectivity>,
}

/// The greater it is, the nearer the top of that heap.
fn priority(member: &Member, is_greatest: bool) -> i128 {
    if is_greatest { member[0] } else { !member[0] }
}

fn ends(member: &Member) -> [usize; 2] {
    [member[0] as usize, member[1] as usize]
}

impl Collection {
    pub fn new(notation: &Notation, state: StateId) -> Collection {
        let (declared, uses) = (&notation.states[state], |operation| notation.uses(state, operation));
        let searches = [Operation::Contains, Operation::Least, Operation::Greatest];
        Collection {
            size: 0,
            keys: Keys::new(declared.parts.len()),
            has_history: false,
            vertices: 0,
            kind: declared.kind,
            counts_copies: !declared.kind.is_sequence() || searches.into_iter().any(uses),
            is_cut: uses(Operation::Linked).then(|| uses(Operation::Remove)),
            copies: HashMap::default(),
            arrivals: VecDeque::new(),
            departures: Vec::new(),
            heaps: [None, None],
            connectivity: None,
        }
    }

    /// The tables are made anew, since emptying a large one in place would cost its size each time.
    pub fn clear(&mut self) {
        (self.size, self.copies, self.arrivals, self.departures, self.heaps) = Default::default();
        self.connectivity = self.is_cut.map(|is_cut| Connectivity::new(self.vertices, is_cut));
    }

    #[inline]
    pub fn contains(&mut self, member: &Member) -> bool {
        self.copies.contains_key(&self.keys.key(member))
    }

    pub fn are_linked(&mut self, edge: &Member) -> bool {
        self.connectivity.as_mut().is_some_and(|graph| graph.are_linked(ends(edge)))
    }

    #[inline]
    pub fn insert(&mut self, member: &Member) {
        let key = self.keys.key(member);
        if self.counts_copies {
            let copies = self.copies.entry(key).or_default();
            if *copies > 0 && matches!(self.kind, StateKind::Set | StateKind::Graph) {
                return;
            }
            *copies += 1;
        }
        self.size += 1;
        if self.has_history || self.kind.is_sequence() {
            self.arrivals.push_back(key);
        }
        for (heap, is_greatest) in self.heaps.iter_mut().zip([false, true]) {
            heap.iter_mut().for_each(|heap| heap.push((priority(member, is_greatest), key)));
        }
        if let Some(graph) = &mut self.connectivity {
            graph.link(ends(member), self.copies.keys().map(|&key| ends(&self.keys.member(key))));
        }
    }

    /// Takes out one copy, if there is any. Returns the steps that a graph spent on it.
    #[inline]
    pub fn remove(&mut self, member: &Member) -> u64 {
        let key = self.keys.key(member);
        if self.counts_copies {
            let Entry::Occupied(mut copies) = self.copies.entry(key) else { return 0 };
            *copies.get_mut() -= 1;
            if *copies.get() == 0 {
                copies.remove();
            }
        }
        self.size -= 1;
        self.departures.extend(self.has_history.then_some(key));
        self.connectivity.as_mut().map_or(0, |graph| graph.cut(ends(member)))
    }

    /// The top of a stack, or the front of a queue.
    pub fn next(&self) -> Option<Member> {
        let key = if self.kind == StateKind::Stack { self.arrivals.back() } else { self.arrivals.front() };
        key.map(|&key| self.keys.member(key))
    }

    pub fn pop(&mut self) {
        if let Some(member) = self.next() {
            self.remove(&member);
            let _ = if self.kind == StateKind::Stack {
                self.arrivals.pop_back()
            } else {
                self.arrivals.pop_front()
            };
        }
    }

    /// By the first part.
    pub fn extreme(&mut self, is_greatest: bool) -> Option<Member> {
        let entry = |&key: &Key| (priority(&self.keys.member(key), is_greatest), key);
        let heap = self.heaps[usize::from(is_greatest)]
            .get_or_insert_with(|| self.copies.keys().map(entry).collect());
        while !self.copies.contains_key(&heap.peek()?.1) {
            heap.pop();
        }
        heap.peek().map(|&(_, key)| self.keys.member(key))
    }

    /// In no fixed order, and each once. A stack or a queue may give none.
    pub fn members(&self) -> impl Iterator<Item = Member> {
        self.copies.keys().map(|&key| self.keys.member(key))
    }

    /// It needs a history. None if it is empty.
    pub fn pick(&mut self, pick: Pick, rng: &mut SeededRng) -> Option<Member> {
        if matches!(pick, Pick::Least | Pick::Greatest) {
            return self.extreme(pick == Pick::Greatest);
        }
        if self.size == 0 {
            return None;
        }
        loop {
            let place = match pick {
                Pick::Newest => self.arrivals.len() - 1,
                Pick::Oldest => 0,
                _ => rng.below(self.arrivals.len()),
            };
            let key = self.arrivals[place];
            if self.kind.is_sequence() || self.copies.contains_key(&key) {
                return Some(self.keys.member(key));
            }
            let _ = match pick {
                Pick::Oldest => self.arrivals.pop_front(),
                _ => self.arrivals.swap_remove_back(place),
            };
        }
    }

    /// Any member, found without disturbing the order of arrival. It may miss where most have left.
    pub fn glance(&self, rng: &mut SeededRng) -> Option<Member> {
        const TRIES: usize = 4;
        let keys = (0..TRIES).map_while(|_| self.arrivals.get(rng.below(self.arrivals.len())));
        let mut present = keys.filter(|key| self.kind.is_sequence() || self.copies.contains_key(key));
        present.next().map(|&key| self.keys.member(key))
    }

    /// The last member to leave that has not been given yet. It needs a history.
    pub fn take_departed(&mut self) -> Option<Member> {
        self.departures.pop().map(|key| self.keys.member(key))
    }
}
