//! What makes an input worth keeping, and how much. None of it needs a wrong solution.

use super::pool::{Pool, PoolEntry, measures};
use super::signal::{Measure, ShapeContext, Signal};
use crate::audit::mutate::Probe;
use crate::audit::search::Record;
use crate::notation::recipes::{Aspect, Choice, Recipe, Scale};

/// An input holds a record if it comes within this share of the best.
const NEAR_A_RECORD: f64 = 0.9;
const WEIGHT_OF_WORST_CASES: u8 = 4;

impl Pool<'_> {
    pub fn signals(&self, entry: &PoolEntry) -> Vec<(Signal, f64)> {
        let seen = &entry.seen;
        let is_large = self.is_large(entry);
        let mut all: Vec<(Signal, f64)> =
            seen.stops.iter().map(|&index| (Signal::Stops(index), 100.0)).collect();
        let notation = self.oracle.package().declaration.iter().map(|declaration| &declaration.notation);
        let met = notation.flat_map(|notation| notation.bounds_met(self.subtask.into(), &seen.facts));
        all.extend(met.map(|atom| (Signal::Bound(atom), 20.0)));
        let kills = |test: fn(&Record) -> bool| {
            seen.kills.iter().filter(move |&&number| self.subjects.get(number).is_some_and(test))
        };
        all.extend(kills(Record::is_subtle).map(|&number| (Signal::Kills(number), 5.0)));
        all.extend(kills(Record::is_often_missed).map(|&number| (Signal::KillsOftenMissed(number), 1.5)));
        if seen.answer.length > 0 && self.answers.recurs(&seen.answer) {
            all.push((Signal::Answer(self.answers.kind(&seen.answer), is_large), 10.0));
        }
        for &(branch, count) in seen.counts.iter().filter(|(_, count)| *count > 0) {
            all.push((Signal::Branch(branch), 4.0));
            all.push((Signal::Count(branch, count.ilog(4)), 1.5 / seen.counts.len() as f64));
        }
        let is_of_answer = |measure: Measure| {
            matches!(measure, Measure::GreatestAnswer | Measure::LeastAnswer | Measure::Probe(_))
        };
        for (measure, value) in
            measures(seen).into_iter().filter(|&(measure, _)| is_large || is_of_answer(measure))
        {
            let weight = match measure {
                Measure::GreatestAnswer | Measure::LeastAnswer => 10.0,
                Measure::Listed(_) | Measure::Time => 5.0,
                Measure::Memory | Measure::AnswerLength => 3.0,
                Measure::Branch(_) => (24.0 / seen.counts.len() as f64).min(3.0),
                Measure::Probe(_) => (24.0 / seen.values.len() as f64).min(3.0),
            };
            // An array that is one too small fails only at the very greatest index.
            let is_index =
                matches!(measure, Measure::Probe(own) if self.oracle.probe(own) == Some(Probe::Index));
            if value >= if is_index { 1.0 } else { NEAR_A_RECORD } * self.record(measure) {
                all.push((Signal::Record(measure), weight));
            }
            let is_large_answer = measure == Measure::GreatestAnswer && 4.0 * value >= self.record(measure);
            all.extend(is_large_answer.then_some((Signal::LargeAnswer, 4.0)));
        }
        all.extend(entry.merit_id().map(|merit| (Signal::Merit(merit, is_large), 12.0)));
        entry.recipe.iter().for_each(|recipe| self.signals_of_recipe(entry, recipe, &mut all));
        all
    }

    fn signals_of_recipe(&self, entry: &PoolEntry, recipe: &Recipe, all: &mut Vec<(Signal, f64)>) {
        let (sizing, choices) =
            (self.catalogue.sizing(recipe), self.catalogue.choices(recipe).collect::<Vec<&Choice>>());
        let is_top = recipe.scale == self.top;
        let sizing_weight = if sizing.is_main { 5.0 } else { 2.0 };
        if entry.is_near_miss {
            let flaws = choices.iter().filter(|choice| choice.aspect == Aspect::Flaw);
            let weight = |flaw: &Choice| if is_top { f64::from(flaw.weight).powi(2) + 1.0 } else { 1.5 };
            all.extend(flaws.map(|flaw| (Signal::NearMiss(flaw.id, is_top), weight(flaw))));
            all.extend(is_top.then_some((Signal::NearMiss(sizing.id, true), sizing_weight)));
        }
        if let Scale::Small(level @ 0..=2) = recipe.scale
            && sizing.dimensions() > 0
            && !recipe.has_free_sizes()
        {
            all.push((Signal::Corner(level, 0), if level < 2 { 8.0 } else { 3.0 }));
            let values = choices.iter().filter(|choice| choice.aspect == Aspect::Values);
            let heavy = values.filter(|choice| choice.weight >= 3 && level < 2);
            all.extend(heavy.map(|choice| (Signal::Corner(level, choice.id), 0.5)));
        }
        if !is_top {
            return;
        }
        let is_informative = self.answers.is_informative(&entry.seen.answer);
        all.push((Signal::Sizing(entry.choice_id(sizing.id), false), sizing_weight));
        all.extend(
            is_informative.then_some((Signal::Sizing(entry.choice_id(sizing.id), true), sizing_weight)),
        );
        let clear: Vec<&Choice> =
            choices.into_iter().filter(|choice| !self.catalogue.is_blurred(recipe, choice)).collect();
        for choice in &clear {
            let weight = f64::from(choice.weight).powi(2) / 3.0;
            let id = entry.choice_id(choice.id);
            all.push((Signal::Shape(id, ShapeContext::Top), 0.2 * weight));
            let is_beside_mask = clear.iter().any(|other| other.is_masking && other.id != choice.id);
            let is_shown = sizing.is_main && !is_beside_mask && !self.is_masked(entry, id);
            if is_shown {
                // A worst case is built for the greatest sizes, and must be kept at them.
                let is_worst_case = choice.weight >= WEIGHT_OF_WORST_CASES
                    && sizing.id == self.catalogue.sizing(&self.catalogue.plain(self.top)).id;
                all.push((Signal::Shape(id, ShapeContext::Full), 0.4 * weight));
                all.extend(is_worst_case.then_some((Signal::Shape(id, ShapeContext::Greatest), weight)));
            }
            if is_shown && is_informative {
                all.push((Signal::Shape(id, ShapeContext::Informative), 0.4 * weight));
            }
        }
        let mut weighed: Vec<(u64, u8)> = clear.iter().map(|choice| (choice.id, choice.weight)).collect();
        weighed.push((sizing.id, if sizing.is_main { 4 } else { 1 }));
        for (index, &(first, one)) in weighed.iter().enumerate().filter(|_| is_informative) {
            let weight = |other: u8| f64::from(one * other).powi(2) / 80.0 / weighed.len() as f64;
            let earlier = weighed[..index].iter();
            all.extend(earlier.map(|&(second, other)| (Signal::Pair(first, second), weight(other))));
        }
    }
}
