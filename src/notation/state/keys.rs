//! A member of a state as 64 bits, so that a million of them make a small hash table.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

pub const MOST_PARTS: usize = 4;
/// Marks a key that is an index into the members too large to pack.
const LISTED: u64 = 1 << 63;

pub type Key = u64;
/// The parts past a state's own number are 0. A word's part is its number among the state's words.
pub type Member = [i128; MOST_PARTS];

#[derive(Clone)]
pub struct Keys {
    parts: usize,
    /// For each part of a packed key.
    bits: usize,
    large: IndexSet<Member, RandomState>,
    words: IndexSet<Vec<u8>, RandomState>,
}

impl Keys {
    pub fn new(parts: usize) -> Keys {
        Keys { parts, bits: 63 / parts.max(1), large: IndexSet::default(), words: IndexSet::default() }
    }

    #[inline]
    pub fn key(&mut self, member: &Member) -> Key {
        let mut key = 0;
        for part in &member[..self.parts] {
            let raised = part.wrapping_add(1 << (self.bits - 1));
            if raised >> self.bits != 0 {
                return LISTED | self.large.insert_full(*member).0 as u64;
            }
            key = key << self.bits | raised as u64;
        }
        key
    }

    #[inline]
    pub fn member(&self, mut key: Key) -> Member {
        if key & LISTED != 0 {
            return self.large[(key ^ LISTED) as usize];
        }
        let mut member = Member::default();
        for part in member[..self.parts].iter_mut().rev() {
            *part = i128::from(key & ((1 << self.bits) - 1)) - (1 << (self.bits - 1));
            key >>= self.bits;
        }
        member
    }

    pub fn number_of(&mut self, word: Vec<u8>) -> i128 {
        self.words.insert_full(word).0 as i128
    }

    pub fn word(&self, number: i128) -> &[u8] {
        &self.words[number as usize]
    }
}
