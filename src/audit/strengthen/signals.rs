//! What makes an input worth keeping, and how much. None of it needs a wrong solution.

use std::sync::Arc;

use foldhash::HashSet;

use super::answer::Census;
use super::examine::{Examiner, Observation};
use super::rivals::{LARGEST_FOR_MUTANTS, MutantRecord};
use crate::audit::save::Making;
use crate::ids::SubtaskId;
use crate::notation::recipes::{Aspect, Catalogue, Choice, Recipe, Scale};
use crate::notation::{Facts, SeededRng, Unreached};
use crate::package::Package;

/// An input holds a record if it comes within this share of the best.
const NEAR_A_RECORD: f64 = 0.9;
/// With fewer large inputs tried, the search says that it was short.
const LEAST_LARGE_TRIED: usize = 30;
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

/// Where a shape occurs. A large input with a telling answer has it in all three.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Setting {
    Top,
    Full,
    Telling,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Signal {
    Stops(usize),
    Bound(usize),
    /// A subtle mutant.
    Kills(usize),
    /// A mutant that most inputs miss.
    Searches(usize),
    /// The kind of the answer, and whether the input is large.
    Answer(Option<usize>, bool),
    Branch(usize),
    /// A branch, and the magnitude of its count.
    Count(usize, u32),
    Record(Measure),
    LargeAnswer,
    /// A sizing, and whether the answer is telling.
    Sizing(u64, bool),
    Shape(u64, Setting),
    Pair(u64, u64),
    /// How far the sizes are above their least, and a choice or 0.
    Corner(u32, u64),
    /// A flaw or a sizing, and whether the input is large.
    NearMiss(u64, bool),
}

impl Signal {
    /// It is worth a test even in a subtask that has been strengthened before.
    pub fn is_essential(self) -> bool {
        matches!(
            self,
            Signal::Stops(_) | Signal::Bound(_) | Signal::Kills(_) | Signal::Answer(..) | Signal::Branch(_)
        )
    }

    /// What is left of its weight each time that a test has it.
    pub fn fading(self) -> f64 {
        match self {
            Signal::Stops(_)
            | Signal::Bound(_)
            | Signal::Branch(_)
            | Signal::Count(..)
            | Signal::Pair(..) => 0.0,
            Signal::Answer(..) | Signal::LargeAnswer => 0.45,
            Signal::Searches(_) => 0.85,
            Signal::NearMiss(..) => 0.5,
            _ => 0.25,
        }
    }
}

pub struct Findings<'a> {
    examiner: &'a Examiner<'a>,
    catalogue: &'a Catalogue<'a>,
    subtask: SubtaskId,
    pub top: Scale,
    top_bytes: u64,
    pub specimens: Vec<Specimen>,
    pub census: Census,
    pub mutants: Vec<MutantRecord>,
    /// The best value of each measure.
    records: Vec<(Measure, f64)>,
    known: HashSet<Signal>,
    /// The specimens that showed something new about the reference.
    novel: Vec<usize>,
}

fn measures(seen: &Observation) -> Vec<(Measure, f64)> {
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

    fn record(&self, measure: Measure) -> f64 {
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

    fn is_top(&self, specimen: &Specimen) -> bool {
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

    pub fn signals(&self, specimen: &Specimen) -> Vec<(Signal, f64)> {
        let seen = &specimen.seen;
        let is_large = self.is_top(specimen) || 8 * seen.size >= self.top_bytes;
        let mut all: Vec<(Signal, f64)> =
            seen.stops.iter().map(|&index| (Signal::Stops(index), 100.0)).collect();
        let notation = self.examiner.package().declaration.iter().map(|declaration| &declaration.notation);
        let met = notation.flat_map(|notation| notation.bounds_met(self.subtask.into(), &seen.facts));
        all.extend(met.map(|atom| (Signal::Bound(atom), 20.0)));
        let subtle = seen
            .kills
            .iter()
            .filter(|&&number| self.mutants.get(number).is_some_and(MutantRecord::is_subtle));
        all.extend(subtle.map(|&number| (Signal::Kills(number), 5.0)));
        let choosy = seen
            .kills
            .iter()
            .filter(|&&number| self.mutants.get(number).is_some_and(MutantRecord::is_choosy));
        all.extend(choosy.map(|&number| (Signal::Searches(number), 1.5)));
        if seen.answer.length > 0 && self.census.recurs(&seen.answer) {
            all.push((Signal::Answer(self.census.kind(&seen.answer), is_large), 10.0));
        }
        for (branch, &count) in seen.counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            all.extend([
                (Signal::Branch(branch), 4.0),
                (Signal::Count(branch, count.ilog(4)), 1.5 / seen.counts.len() as f64),
            ]);
        }
        let is_of_answer =
            |measure: Measure| matches!(measure, Measure::GreatestAnswer | Measure::LeastAnswer);
        for (measure, value) in
            measures(seen).into_iter().filter(|&(measure, _)| is_large || is_of_answer(measure))
        {
            let weight = match measure {
                Measure::GreatestAnswer | Measure::LeastAnswer => 10.0,
                Measure::Listed(_) | Measure::Time => 5.0,
                Measure::Memory | Measure::AnswerLength => 3.0,
                Measure::Branch(_) => (24.0 / seen.counts.len() as f64).min(3.0),
            };
            all.extend(
                (value >= NEAR_A_RECORD * self.record(measure)).then_some((Signal::Record(measure), weight)),
            );
            let is_large_answer = measure == Measure::GreatestAnswer && 4.0 * value >= self.record(measure);
            all.extend(is_large_answer.then_some((Signal::LargeAnswer, 4.0)));
        }
        specimen.recipe.iter().for_each(|recipe| self.signals_of_recipe(specimen, recipe, &mut all));
        all
    }

    fn signals_of_recipe(&self, specimen: &Specimen, recipe: &Recipe, all: &mut Vec<(Signal, f64)>) {
        let (sizing, choices) =
            (self.catalogue.sizing(recipe), self.catalogue.choices(recipe).collect::<Vec<&Choice>>());
        let is_top = recipe.scale == self.top;
        if specimen.is_near_miss {
            let flaws = choices.iter().filter(|choice| choice.aspect == Aspect::Flaw);
            let weight = |flaw: &Choice| if is_top { f64::from(flaw.weight).powi(2) + 1.0 } else { 1.5 };
            all.extend(flaws.map(|flaw| (Signal::NearMiss(flaw.id, is_top), weight(flaw))));
            all.extend(
                is_top.then_some((Signal::NearMiss(sizing.id, true), if sizing.is_main { 5.0 } else { 2.0 })),
            );
        }
        if let Scale::Small(level @ 0..=2) = recipe.scale
            && sizing.dimensions() > 0
        {
            all.push((Signal::Corner(level, 0), if level < 2 { 8.0 } else { 3.0 }));
            let heavy = choices
                .iter()
                .filter(|choice| choice.weight >= 3 && choice.aspect == Aspect::Values && level < 2);
            all.extend(heavy.map(|choice| (Signal::Corner(level, choice.id), 0.5)));
        }
        if !is_top {
            return;
        }
        let is_telling = self.census.is_telling(&specimen.seen.answer);
        let weight = if sizing.is_main { 5.0 } else { 2.0 };
        all.push((Signal::Sizing(sizing.id, false), weight));
        all.extend(is_telling.then_some((Signal::Sizing(sizing.id, true), weight)));
        let clear: Vec<&Choice> =
            choices.into_iter().filter(|choice| !self.catalogue.is_blurred(recipe, choice)).collect();
        for choice in &clear {
            let weight = f64::from(choice.weight).powi(2) / 3.0;
            all.push((Signal::Shape(choice.id, Setting::Top), 0.2 * weight));
            all.extend(sizing.is_main.then_some((Signal::Shape(choice.id, Setting::Full), 0.4 * weight)));
            all.extend(
                (sizing.is_main && is_telling)
                    .then_some((Signal::Shape(choice.id, Setting::Telling), 0.4 * weight)),
            );
        }
        let mut weighed: Vec<(u64, u8)> = clear.iter().map(|choice| (choice.id, choice.weight)).collect();
        weighed.push((sizing.id, if sizing.is_main { 4 } else { 1 }));
        for (index, &(first, one)) in weighed.iter().enumerate().filter(|_| is_telling) {
            let weight = |other: u8| f64::from(one * other).powi(2) / 80.0 / weighed.len() as f64;
            all.extend(
                weighed[..index].iter().map(|&(second, other)| (Signal::Pair(first, second), weight(other))),
            );
        }
    }

    /// A few words for a test's comment.
    pub fn describe(&self, signal: Signal, specimen: &Specimen) -> Option<String> {
        let recipe = specimen.recipe.as_ref();
        let choice = |id: u64| {
            self.catalogue.choices(recipe?).find(|choice| choice.id == id).map(|choice| choice.why.clone())
        };
        let name = |index: usize| &self.examiner.listed[index].program.name;
        Some(match signal {
            Signal::Stops(index) => format!("stops {}", name(index)),
            Signal::Bound(atom) => format!(
                "meets the bound {}",
                self.examiner.package().declaration.as_ref()?.notation.bound_text(atom)?
            ),
            Signal::Searches(_) => "shows many bugs planted in the reference".to_owned(),
            Signal::Kills(_) => "shows a subtle bug planted in the reference".to_owned(),
            Signal::Answer(Some(_), _) if !specimen.seen.answer.is_all_stock => {
                format!("most answers are {}", specimen.seen.answer.stock.as_ref()?)
            }
            Signal::Sizing(..) | Signal::Corner(..) if self.catalogue.sizing(recipe?).dimensions() == 0 => {
                return None;
            }
            Signal::Answer(Some(_), _) => format!("the answer {}", specimen.seen.answer.stock.as_ref()?),
            Signal::Record(Measure::GreatestAnswer) => "about the greatest answer".to_owned(),
            Signal::Record(Measure::LeastAnswer) => "about the least answer".to_owned(),
            Signal::Record(Measure::AnswerLength) => "about the longest answer".to_owned(),
            Signal::Record(Measure::Time | Measure::Branch(_)) => "much work for the reference".to_owned(),
            Signal::Record(Measure::Memory) => "much memory for the reference".to_owned(),
            Signal::Record(Measure::Listed(index)) => format!("slow for {}", name(index)),
            Signal::LargeAnswer => "a large answer".to_owned(),
            Signal::Sizing(..) => self.catalogue.sizing(recipe?).why.clone(),
            Signal::Corner(0, 0) => "the least sizes".to_owned(),
            Signal::Corner(_, 0) => "very small sizes".to_owned(),
            // An array of other sizes may be too short for a shape to show.
            Signal::Shape(id, _) => {
                choice(id).filter(|_| recipe.is_some_and(|own| self.catalogue.sizing(own).is_main))?
            }
            Signal::NearMiss(..) => "one value decides the answer".to_owned(),
            Signal::Answer(None, _)
            | Signal::Corner(..)
            | Signal::Branch(_)
            | Signal::Count(..)
            | Signal::Pair(..) => {
                return None;
            }
        })
    }

    /// What must be said of a recipe, or its other reasons would not be true.
    pub fn flaws(&self, specimen: &Specimen) -> Vec<String> {
        let choices = specimen.recipe.iter().flat_map(|recipe| self.catalogue.choices(recipe));
        choices.filter(|choice| choice.aspect == Aspect::Flaw).map(|choice| choice.why.clone()).collect()
    }

    /// The bounds that the held tests, and the new ones that `counts` accepts, leave untouched.
    pub fn unreached(&self, counts: impl Fn(usize) -> bool) -> Vec<Unreached> {
        let counted =
            self.specimens.iter().enumerate().filter(|(index, own)| own.making.is_none() || counts(*index));
        let facts: Vec<&Facts> = counted.map(|(_, specimen)| &specimen.seen.facts).collect();
        let declaration = self.examiner.package().declaration.as_ref();
        declaration.map(|own| own.notation.unreached(self.subtask.into(), &facts)).unwrap_or_default()
    }

    /// What is still lacking once `picks` are added.
    pub fn gaps(&self, package: &Package, picks: &[usize]) -> Vec<String> {
        let bounds = self.unreached(|index| picks.contains(&index));
        let mut gaps: Vec<String> =
            bounds.iter().map(|own| format!("no test reaches `{}`: {}", own.bound, own.nearest)).collect();
        let kept = || {
            self.specimens
                .iter()
                .enumerate()
                .filter(|(index, own)| own.making.is_none() || picks.contains(index))
        };
        for (index, listed) in self.examiner.listed.iter().enumerate() {
            if listed.should_fail.contains(&self.subtask)
                && kept().all(|(_, own)| !own.seen.stops.contains(&index))
            {
                gaps.push(format!(
                    "no test was seen to stop {}, which is declared to fail",
                    listed.program.name
                ));
            }
        }
        let large = self.specimens.iter().filter(|own| self.is_top(own) && own.making.is_some());
        let (count, has_telling) =
            (large.clone().count(), large.clone().any(|own| self.census.is_telling(&own.seen.answer)));
        if count == 0
            && self.specimens.iter().all(|own| own.making.is_none() || own.input.is_some())
            && !package.validators.is_empty()
        {
            gaps.push(
                "the validator refused every large input; declare what it checks, or write a generator"
                    .to_owned(),
            );
        } else if count < LEAST_LARGE_TRIED && self.top_bytes > LARGEST_FOR_MUTANTS {
            gaps.push(format!("only {count} large inputs were tried; a longer --for gives stronger tests"));
        } else if count > 0 && !has_telling {
            gaps.push(format!(
                "all {count} large inputs tried have a stock answer; others may need a generator"
            ));
        }
        gaps
    }
}
