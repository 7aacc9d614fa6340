//! The inputs examined in one subtask, and the records that they hold.

use std::sync::Arc;

use foldhash::HashSet;

use super::answer::Census;
use super::examine::{Examiner, Observation};
use super::rivals::MutantRecord;
use super::signals::Signal;
use crate::audit::save::Making;
use crate::ids::SubtaskId;
use crate::notation::SeededRng;
use crate::notation::recipes::{Catalogue, Recipe, Scale};

/// A count, a time in milliseconds or a memory in KiB below these is no record of anything.
const LEAST_COUNT: u64 = 20;
const LEAST_TIME: u64 = 20;
const LEAST_MEMORY: u64 = 8 << 10;

#[derive(Clone)]
pub struct Specimen {
    pub seen: Observation,
    pub recipe: Option<Recipe>,
    /// None for a test that the subtask holds already.
    pub making: Option<Making>,
    /// Kept if it is small.
    pub input: Option<Arc<Vec<u8>>>,
    /// One changed value gave it a stock answer.
    pub is_near_miss: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Measure {
    GreatestAnswer,
    LeastAnswer,
    AnswerLength,
    Time,
    Memory,
    Branch(usize),
    Listed(usize),
}

pub struct Findings<'a> {
    pub examiner: &'a Examiner<'a>,
    pub catalogue: &'a Catalogue<'a>,
    pub subtask: SubtaskId,
    pub top: Scale,
    pub top_bytes: u64,
    pub specimens: Vec<Specimen>,
    pub census: Census,
    pub mutants: Vec<MutantRecord>,
    /// The best value of each measure.
    records: Vec<(Measure, f64)>,
    known: HashSet<Signal>,
    /// The specimens that showed something new about the reference.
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
    all.extend(
        seen.counts
            .iter()
            .enumerate()
            .map(|(branch, &count)| (Measure::Branch(branch), least(count, LEAST_COUNT))),
    );
    all.extend(seen.costs.iter().map(|&(index, time)| (Measure::Listed(index), least(time, LEAST_TIME))));
    all.retain(|&(_, value)| value > 0.0);
    all
}

impl<'a> Findings<'a> {
    pub fn new(
        examiner: &'a Examiner<'a>,
        catalogue: &'a Catalogue<'a>,
        subtask: SubtaskId,
        top: Scale,
        top_bytes: usize,
    ) -> Findings<'a> {
        Findings {
            examiner,
            catalogue,
            subtask,
            top,
            top_bytes: top_bytes as u64,
            specimens: Vec::new(),
            census: Census::default(),
            mutants: Vec::new(),
            records: Vec::new(),
            known: HashSet::default(),
            novel: Vec::new(),
        }
    }

    pub fn record(&self, measure: Measure) -> f64 {
        self.records.iter().find(|(own, _)| *own == measure).map_or(0.0, |(_, best)| *best)
    }

    /// Says whether the specimen, which is to be the next one, shows anything that no other has.
    pub fn note_novelty(&mut self, specimen: &Specimen) -> bool {
        let mut is_record = false;
        for (measure, value) in measures(&specimen.seen) {
            is_record |= value > self.record(measure);
            match self.records.iter_mut().find(|(own, _)| *own == measure) {
                Some((_, best)) => *best = best.max(value),
                None => self.records.push((measure, value)),
            }
        }
        let mut new = self.signals(specimen);
        new.retain(|&(signal, _)| self.known.insert(signal));
        let is_of_reference =
            new.iter().any(|(signal, _)| signal.is_essential() || matches!(signal, Signal::Count(..)));
        let is_novel = is_of_reference || !specimen.seen.kills.is_empty();
        self.novel.extend(is_novel.then_some(self.specimens.len()));
        is_record || is_novel || !new.is_empty()
    }

    /// One that showed something new, most often a late one.
    pub fn promising(&self, rng: &mut SeededRng) -> Option<&Specimen> {
        let rank = rng.below(self.novel.len()).max(rng.below(self.novel.len()));
        self.specimens.get(*self.novel.get(rank)?).filter(|specimen| specimen.input.is_some())
    }

    pub fn is_top(&self, specimen: &Specimen) -> bool {
        specimen.recipe.as_ref().is_some_and(|recipe| recipe.scale == self.top)
    }

    pub fn large_and_telling(&self, rng: &mut SeededRng) -> Option<&Specimen> {
        let fitting =
            self.specimens.iter().filter(|own| self.is_top(own) && self.census.is_telling(&own.seen.answer));
        rng.pick(&fitting.collect::<Vec<_>>()).copied()
    }

    /// The large recipe that is best by some measure.
    pub fn record_holder(&self, rng: &mut SeededRng) -> Option<&Recipe> {
        let is_branch = rng.one_in(2);
        let of_kind =
            self.records.iter().filter(|(measure, _)| matches!(measure, Measure::Branch(_)) == is_branch);
        let &(measure, _) = *rng.pick(&of_kind.collect::<Vec<_>>())?;
        let value = |specimen: &Specimen| {
            measures(&specimen.seen)
                .into_iter()
                .find(|(own, _)| *own == measure)
                .map_or(0.0, |(_, value)| value)
        };
        let large = self.specimens.iter().rev().filter(|specimen| self.is_top(specimen)).take(500);
        large
            .map(|specimen| (value(specimen), specimen))
            .max_by(|first, second| first.0.total_cmp(&second.0))?
            .1
            .recipe
            .as_ref()
    }
}
