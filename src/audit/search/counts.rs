//! How many of a search's inputs were valid, and how many of those it had not met before.

use foldhash::HashMap;
use typed_index_collections::TiVec;

use crate::build::Built;
use crate::ids::SubtaskId;
use crate::package::Package;
use crate::store::Hash;

/// The inputs that recur are the tiny ones, and a search meets those early.
const MOST_REMEMBERED: usize = 100_000;
const WORDS_OF_FILTER: usize = 1 << 19;

#[derive(Clone, Copy, Default)]
pub struct InputCounts {
    pub made: u64,
    pub valid: u64,
    /// How many of those only the declaration has seen.
    pub unvalidated: u64,
    /// Valid, and neither one of the subtask's tests nor met in it before.
    pub new: u64,
    /// How many came straight from `random` and were validated before any run, and how many of those a validator refused.
    pub draws: u64,
    pub refused_draws: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ValidationOutcome {
    Valid,
    /// The declaration accepts it, and the author's validators were not asked.
    Unvalidated,
    /// The declaration refuses it, or there is none and a validator does.
    Invalid,
    /// The declaration accepts it, and a validator does not.
    RefusedByValidator,
    /// Its answer is not the subtask's.
    OtherAnswer,
}

impl ValidationOutcome {
    pub fn is_refusal(self) -> bool {
        !matches!(self, ValidationOutcome::Valid | ValidationOutcome::Unvalidated)
    }
}

pub struct InputLedger {
    pub counts: TiVec<SubtaskId, InputCounts>,
    /// A Bloom filter, so that a long search stays small. It may take a new input for an old one, but never the reverse.
    met: Vec<u64>,
}

/// For each input that a search has tried, the number of the step that did.
#[derive(Default)]
pub struct TriedInputs(HashMap<u64, u64>);

fn key_of(subtask: SubtaskId, hash: Hash) -> u64 {
    let start = hash.bytes().into_iter().take(8).fold(0, |start, byte| start << 8 | u64::from(byte));
    start ^ subtask.number() as u64
}

impl TriedInputs {
    /// Whether a step before number `horizon` has tried it.
    pub fn has(&self, subtask: SubtaskId, hash: Hash, horizon: u64) -> bool {
        self.0.get(&key_of(subtask, hash)).is_some_and(|&step| step < horizon)
    }

    /// Whether no earlier step is known to have tried it.
    pub fn note(&mut self, subtask: SubtaskId, hash: Hash, step: u64) -> bool {
        let (key, has_room) = (key_of(subtask, hash), self.0.len() < MOST_REMEMBERED);
        if has_room { *self.0.entry(key).or_insert(step) == step } else { !self.0.contains_key(&key) }
    }
}

impl InputLedger {
    pub fn new(package: &Package, built: &Built) -> InputLedger {
        let counts = package.subtasks.iter().map(|_| InputCounts::default()).collect();
        let mut ledger = InputLedger { counts, met: vec![0; WORDS_OF_FILTER] };
        for (test, hash) in built.tests.iter().filter_map(|test| Some((test, test.input?))) {
            for &group in &test.groups {
                ledger.meet(package.groups[group].subtask, hash);
            }
        }
        ledger
    }

    /// Whether it is new.
    fn meet(&mut self, subtask: SubtaskId, hash: Hash) -> bool {
        let key = key_of(subtask, hash);
        let (word, bits) =
            (&mut self.met[key as usize % WORDS_OF_FILTER], [40, 46, 52, 58].map(|at| 1 << (key >> at & 63)));
        let before = *word;
        bits.into_iter().for_each(|bit| *word |= bit);
        *word != before
    }

    /// `is_fair_draw`: it came straight from `random`, and was validated whatever it showed.
    pub fn note(&mut self, subtask: SubtaskId, hash: Hash, outcome: ValidationOutcome, is_fair_draw: bool) {
        let is_new = !outcome.is_refusal() && self.meet(subtask, hash);
        let counts = &mut self.counts[subtask];
        counts.made += 1;
        counts.valid += u64::from(!outcome.is_refusal());
        counts.unvalidated += u64::from(outcome == ValidationOutcome::Unvalidated);
        counts.new += u64::from(is_new);
        counts.draws += u64::from(is_fair_draw);
        counts.refused_draws += u64::from(is_fair_draw && outcome == ValidationOutcome::RefusedByValidator);
    }

    pub fn total(&self, of: fn(&InputCounts) -> u64) -> u64 {
        self.counts.iter().map(of).sum()
    }
}
