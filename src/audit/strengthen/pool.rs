//! The inputs examined in one subtask, and the records that they hold.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::oracle::{Observation, Oracle};
use super::signal::{Measure, Signal};
use crate::audit::save::TestSpec;
use crate::audit::search::answer::AnswerCounts;
use crate::audit::search::{Merit, Record};
use crate::ids::SubtaskId;
use crate::notation::recipes::{Catalogue, Recipe, Scale};
use crate::package::Inclusion;

/// Past so many inputs of the greatest sizes, and as many others, one is kept only if it shows something new.
const MOST_KEPT_FREELY: usize = 1500;
/// A count, a time in milliseconds or a memory in KiB below these is no record of anything.
const LEAST_COUNT: u64 = 20;
const LEAST_TIME: u64 = 20;
const LEAST_MEMORY: u64 = 8 << 10;
/// Of the most steps that any input with the same choice takes.
const UNMASKED_SHARE: f64 = 0.7;

#[derive(Clone)]
pub struct PoolEntry {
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

impl PoolEntry {
    pub fn merit_id(&self) -> Option<u64> {
        self.merit.as_ref().map(|merit| foldhash::fast::FixedState::with_seed(0).hash_one(&merit.name))
    }
    /// A test that the subtask holds, or is sure to get.
    pub fn held(seen: Observation) -> PoolEntry {
        PoolEntry { seen, recipe: None, spec: None, input: None, is_near_miss: false, merit: None }
    }

    /// A recipe with a merit went through a `then`. Its choices are counted apart from the same ones without it.
    pub fn choice_id(&self, id: u64) -> u64 {
        id ^ self.merit_id().unwrap_or(0)
    }
}

pub struct Pool<'a> {
    pub oracle: &'a Oracle<'a>,
    pub catalogue: &'a Catalogue<'a>,
    pub subtask: SubtaskId,
    /// The subtasks that include this one.
    includers: Vec<SubtaskId>,
    pub top: Scale,
    pub top_bytes: u64,
    pub entries: Vec<PoolEntry>,
    pub answers: AnswerCounts,
    /// What the listed solutions and the mutants did, once the search has ended.
    pub subjects: Vec<Record>,
    /// The best value of each measure.
    records: HashMap<Measure, f64>,
    /// For each choice, the most steps that the reference took on an input that has it.
    most_steps: HashMap<u64, u64>,
    known: HashSet<Signal>,
    /// How many inputs were offered: below the greatest sizes, and at them.
    offered: [usize; 2],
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
    all.extend(
        seen.counts
            .iter()
            .map(|&(branch, count)| (Measure::Branch(branch), least(count.into(), LEAST_COUNT))),
    );
    all.extend(
        seen.values.iter().map(|&(probe, magnitude)| (Measure::Probe(probe), least(magnitude, LEAST_COUNT))),
    );
    all.extend(seen.costs.iter().map(|&(index, time)| (Measure::Listed(index), least(time, LEAST_TIME))));
    all.retain(|&(_, value)| value > 0.0);
    all
}

impl<'a> Pool<'a> {
    pub fn new(
        oracle: &'a Oracle<'a>,
        catalogue: &'a Catalogue<'a>,
        subtask: SubtaskId,
        top: Scale,
        top_bytes: usize,
    ) -> Pool<'a> {
        let (package, inclusion) = (oracle.package(), Inclusion::of(oracle.package()));
        Pool {
            includers: package.subtasks.keys().filter(|&other| inclusion.includes(other, subtask)).collect(),
            oracle,
            catalogue,
            subtask,
            top,
            top_bytes: top_bytes as u64,
            entries: Vec::new(),
            answers: AnswerCounts::default(),
            subjects: Vec::new(),
            records: HashMap::default(),
            most_steps: HashMap::default(),
            known: HashSet::default(),
            offered: [0; 2],
        }
    }

    pub fn record(&self, measure: Measure) -> f64 {
        self.records.get(&measure).copied().unwrap_or(0.0)
    }

    /// With `is_wanted`, it is kept whatever it shows.
    pub fn offer(&mut self, entry: PoolEntry, is_wanted: bool) {
        self.answers.note(&entry.seen.answer);
        let mut is_novel = self.note_records(&entry);
        for (signal, _) in self.signals(&entry) {
            is_novel |= self.known.insert(signal);
        }
        let offered = &mut self.offered
            [usize::from(entry.recipe.as_ref().is_some_and(|recipe| recipe.scale == self.top))];
        *offered += 1;
        if is_wanted || is_novel || *offered <= MOST_KEPT_FREELY {
            self.entries.push(entry);
        }
    }

    /// A subtask that includes this one would get the test too, and must accept it.
    pub fn is_unfit(&self, seen: &Observation) -> bool {
        let needed = || self.includers.iter().chain([&self.subtask]);
        seen.fits.as_ref().is_some_and(|fits| needed().any(|subtask| !fits.contains(subtask)))
    }

    /// The records that they held pass to the best of the others.
    pub fn drop_unfit(&mut self) {
        let mut entries = std::mem::take(&mut self.entries);
        entries.retain(|entry| entry.spec.is_none() || !self.is_unfit(&entry.seen));
        self.records.clear();
        self.most_steps.clear();
        entries.iter().for_each(|entry| _ = self.note_records(entry));
        self.entries = entries;
    }

    /// Whether it sets any.
    fn note_records(&mut self, entry: &PoolEntry) -> bool {
        let recipe = entry.recipe.as_ref().filter(|_| self.is_top(entry));
        for choice in recipe.into_iter().flat_map(|recipe| self.catalogue.choices(recipe)) {
            let most = self.most_steps.entry(entry.choice_id(choice.id)).or_default();
            *most = entry.seen.steps().max(*most);
        }
        let mut is_novel = false;
        for (measure, value) in measures(&entry.seen) {
            let best = self.records.entry(measure).or_default();
            is_novel |= value > *best;
            *best = best.max(value);
        }
        is_novel
    }

    /// Whether its other choices undo this one, as short queries do a deep tree. That shows in the reference's work.
    pub fn is_masked(&self, entry: &PoolEntry, choice_id: u64) -> bool {
        let most = self.most_steps.get(&choice_id).copied().unwrap_or(0);
        (entry.seen.steps() as f64) < UNMASKED_SHARE * most as f64
    }

    pub fn is_top(&self, entry: &PoolEntry) -> bool {
        entry.recipe.as_ref().is_some_and(|recipe| recipe.scale == self.top)
    }

    pub fn is_large(&self, entry: &PoolEntry) -> bool {
        self.is_top(entry) || 8 * entry.seen.size >= self.top_bytes
    }
}
