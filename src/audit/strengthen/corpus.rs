//! The inputs examined in one subtask, and the records that they hold.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::HashSet;

use super::answer::AnswerCounts;
use super::oracle::{Observation, Oracle};
use super::signal::{Measure, Signal};
use super::tracker::MutantRecord;
use crate::audit::save::TestSpec;
use crate::ids::SubtaskId;
use crate::notation::SeededRng;
use crate::notation::recipes::{Catalogue, Recipe, Scale};
use crate::package::{Package, TestCommand};

/// A count, a time in milliseconds or a memory in KiB below these is no record of anything.
const LEAST_COUNT: u64 = 20;
const LEAST_TIME: u64 = 20;
const LEAST_MEMORY: u64 = 8 << 10;

#[derive(Clone)]
pub struct CorpusEntry {
    pub seen: Observation,
    pub recipe: Option<Recipe>,
    /// None for a test that the subtask holds already.
    pub spec: Option<TestSpec>,
    /// Kept if it is small.
    pub input: Option<Arc<Vec<u8>>>,
    /// One changed value gave it a stock answer.
    pub is_near_miss: bool,
    pub merit: Option<Merit>,
}

/// What an input has by its source, and no recipe gives.
#[derive(Clone)]
pub struct Merit {
    /// The same for inputs that have the same.
    pub id: u64,
    pub why: String,
}

impl Merit {
    pub fn new(name: &str, why: String) -> Merit {
        Merit { id: foldhash::fast::FixedState::with_seed(0).hash_one(name), why }
    }

    /// Each `then` has one, and so has each generator with `args` for each choice of its words that are no numbers.
    pub fn of_command(package: &Package, command: &TestCommand) -> Option<Merit> {
        let words = command.then.as_ref().unwrap_or(&command.words);
        let generator = package.generators.get(&words[0])?;
        let name = words.join(" ").replace(|letter: char| letter.is_ascii_digit() || letter == '-', "");
        let why = if command.then.is_some() { "a draw changed by" } else { "from the ranges of" };
        (command.then.is_some() || generator.ranges.is_some())
            .then(|| Merit::new(&name, format!("{why} `{}`", words[0])))
    }
}

impl CorpusEntry {
    /// A test that the subtask holds, or is sure to get.
    pub fn held(seen: Observation) -> CorpusEntry {
        CorpusEntry { seen, recipe: None, spec: None, input: None, is_near_miss: false, merit: None }
    }

    /// A recipe with a merit went through a `then`. Its choices are counted apart from the same ones without it.
    pub fn choice_id(&self, id: u64) -> u64 {
        id ^ self.merit.as_ref().map_or(0, |merit| merit.id)
    }
}

pub struct Corpus<'a> {
    pub oracle: &'a Oracle<'a>,
    pub catalogue: &'a Catalogue<'a>,
    pub subtask: SubtaskId,
    pub top: Scale,
    pub top_bytes: u64,
    pub entries: Vec<CorpusEntry>,
    pub answers: AnswerCounts,
    pub mutants: Vec<MutantRecord>,
    /// The best value of each measure.
    records: Vec<(Measure, f64)>,
    known: HashSet<Signal>,
    /// The entries that showed something new about the reference.
    novel: Vec<usize>,
}

pub fn measures(seen: &Observation) -> Vec<(Measure, f64)> {
    let least = |value: u64, least: u64| if value < least { 0.0 } else { value as f64 };
    let [least_number, greatest] = seen.answer.numbers.unwrap_or_default();
    let mut all = vec![
        (Measure::GreatestAnswer, greatest),
        (Measure::LeastAnswer, -least_number - 1.0),
        (Measure::AnswerLength, least(seen.answer.length, 100)),
        (Measure::Time, least(seen.time_ms, LEAST_TIME)),
        (Measure::Memory, least(seen.memory_kib, LEAST_MEMORY)),
    ];
    for (branch, &count) in seen.counts.iter().enumerate() {
        all.push((Measure::Branch(branch), least(count, LEAST_COUNT)));
    }
    all.extend(seen.costs.iter().map(|&(index, time)| (Measure::Listed(index), least(time, LEAST_TIME))));
    all.retain(|&(_, value)| value > 0.0);
    all
}

impl<'a> Corpus<'a> {
    pub fn new(
        oracle: &'a Oracle<'a>,
        catalogue: &'a Catalogue<'a>,
        subtask: SubtaskId,
        top: Scale,
        top_bytes: usize,
    ) -> Corpus<'a> {
        Corpus {
            oracle,
            catalogue,
            subtask,
            top,
            top_bytes: top_bytes as u64,
            entries: Vec::new(),
            answers: AnswerCounts::default(),
            mutants: Vec::new(),
            records: Vec::new(),
            known: HashSet::default(),
            novel: Vec::new(),
        }
    }

    pub fn record(&self, measure: Measure) -> f64 {
        self.records.iter().find(|(own, _)| *own == measure).map_or(0.0, |(_, best)| *best)
    }

    /// Says whether the entry, which is to be the next one, shows anything that no other has.
    pub fn note_novelty(&mut self, entry: &CorpusEntry) -> bool {
        let mut is_record = false;
        for (measure, value) in measures(&entry.seen) {
            is_record |= value > self.record(measure);
            match self.records.iter_mut().find(|(own, _)| *own == measure) {
                Some((_, best)) => *best = best.max(value),
                None => self.records.push((measure, value)),
            }
        }
        let mut new = self.signals(entry);
        new.retain(|&(signal, _)| self.known.insert(signal));
        let is_of_reference =
            new.iter().any(|(signal, _)| signal.is_essential() || matches!(signal, Signal::Count(..)));
        let is_novel = is_of_reference || !entry.seen.kills.is_empty();
        self.novel.extend(is_novel.then_some(self.entries.len()));
        is_record || is_novel || !new.is_empty()
    }

    /// One that showed something new, most often a late one.
    pub fn promising(&self, rng: &mut SeededRng) -> Option<&CorpusEntry> {
        let rank = rng.below(self.novel.len()).max(rng.below(self.novel.len()));
        self.entries.get(*self.novel.get(rank)?).filter(|entry| entry.input.is_some())
    }

    pub fn is_top(&self, entry: &CorpusEntry) -> bool {
        entry.recipe.as_ref().is_some_and(|recipe| recipe.scale == self.top)
    }

    pub fn is_large(&self, entry: &CorpusEntry) -> bool {
        self.is_top(entry) || 8 * entry.seen.size >= self.top_bytes
    }

    pub fn large_and_informative(&self, rng: &mut SeededRng) -> Option<&CorpusEntry> {
        let large = self.entries.iter().filter(|own| self.is_top(own));
        let fitting = large.filter(|own| self.answers.is_informative(&own.seen.answer));
        rng.pick(&fitting.collect::<Vec<_>>()).copied()
    }

    /// The large recipe that is best by some measure.
    pub fn record_holder(&self, rng: &mut SeededRng) -> Option<&Recipe> {
        let is_branch = rng.one_in(2);
        let of_kind =
            self.records.iter().filter(|(measure, _)| matches!(measure, Measure::Branch(_)) == is_branch);
        let &(measure, _) = *rng.pick(&of_kind.collect::<Vec<_>>())?;
        let value = |entry: &CorpusEntry| {
            measures(&entry.seen).into_iter().find(|(own, _)| *own == measure).map_or(0.0, |(_, value)| value)
        };
        let large = self.entries.iter().rev().filter(|entry| self.is_top(entry)).take(500);
        let valued = large.map(|entry| (value(entry), entry));
        let (_, best) = valued.max_by(|first, second| first.0.total_cmp(&second.0))?;
        best.recipe.as_ref()
    }
}
