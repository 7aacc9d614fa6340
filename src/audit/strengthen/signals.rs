//! What makes an input worth keeping, and how much. None of it needs a wrong solution.

use super::findings::{Findings, Measure, Specimen, measures};
use super::rivals::MutantRecord;
use crate::notation::recipes::{Aspect, Choice, Recipe, Scale};

/// An input holds a record if it comes within this share of the best.
const NEAR_A_RECORD: f64 = 0.9;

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

impl Findings<'_> {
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
}
