//! How many of a search's inputs were valid, and how many of those it had not met before.

use foldhash::HashSet;
use typed_index_collections::TiVec;

use super::candidates::Candidate;
use crate::build::Built;
use crate::ids::SubtaskId;
use crate::package::Package;
use crate::store::Hash;

#[derive(Clone, Copy, Default)]
pub struct InputCounts {
    pub made: u64,
    pub valid: u64,
    /// Valid, and neither one of the subtask's tests nor met in it before.
    pub new: u64,
    /// How many came straight from `random`, and how many of those a validator refused.
    pub draws: u64,
    pub refused_draws: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Valid,
    Invalid,
    /// Its answer is not the subtask's.
    OtherAnswer,
}

pub struct InputLedger {
    pub counts: TiVec<SubtaskId, InputCounts>,
    /// The start of each input's hash is enough to count by, and keeps a long search small.
    met: HashSet<(SubtaskId, u64)>,
}

fn start_of(hash: Hash) -> u64 {
    hash.bytes().into_iter().take(8).fold(0, |start, byte| start << 8 | u64::from(byte))
}

impl InputLedger {
    pub fn new(package: &Package, built: &Built) -> InputLedger {
        let held = built.tests.iter().flat_map(|test| {
            test.groups
                .iter()
                .filter_map(|&group| Some((package.groups[group].subtask, start_of(test.input?))))
        });
        InputLedger {
            counts: package.subtasks.iter().map(|_| InputCounts::default()).collect(),
            met: held.collect(),
        }
    }

    /// `hash` is that of its input.
    pub fn note(&mut self, candidate: &Candidate, hash: Hash, fate: Fate) {
        let counts = &mut self.counts[candidate.subtask];
        let is_draw = candidate.facts.is_some() && candidate.command.is_some();
        counts.made += 1;
        counts.valid += u64::from(fate == Fate::Valid);
        counts.new += u64::from(fate == Fate::Valid && self.met.insert((candidate.subtask, start_of(hash))));
        counts.draws += u64::from(is_draw);
        counts.refused_draws += u64::from(is_draw && fate == Fate::Invalid);
    }

    pub fn total(&self, of: fn(&InputCounts) -> u64) -> u64 {
        self.counts.iter().map(of).sum()
    }
}
