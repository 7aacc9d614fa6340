//! Says why a test is there, and what a subtask's tests still lack.

use super::answer::AnswerKind;
use super::corpus::{Corpus, CorpusEntry};
use super::signal::{Measure, Signal};
use super::tracker::LARGEST_FOR_MUTANTS;
use crate::notation::recipes::Aspect;
use crate::notation::{Facts, Unreached};
use crate::package::Package;

/// With fewer large inputs tried, the search says that it was short.
const LEAST_LARGE_TRIED: usize = 30;

impl Corpus<'_> {
    /// A few words for a test's comment.
    pub fn describe(&self, signal: Signal, entry: &CorpusEntry) -> Option<String> {
        let recipe = entry.recipe.as_ref();
        let choice = |id: u64| {
            self.catalogue.choices(recipe?).find(|choice| choice.id == id).map(|choice| choice.why.clone())
        };
        let name = |index: usize| &self.oracle.listed[index].program.name;
        Some(match signal {
            Signal::Stops(index) => format!("stops {}", name(index)),
            Signal::Bound(atom) => {
                let notation = &self.oracle.package().declaration.as_ref()?.notation;
                format!("meets the bound {}", notation.bound_text(atom)?)
            }
            Signal::KillsOftenMissed(_) | Signal::Kills(_) => {
                "shows bugs planted in the reference".to_owned()
            }
            Signal::Answer(AnswerKind::Stock(_), _) if !entry.seen.answer.is_all_stock => {
                format!("most answers are {}", entry.seen.answer.stock.as_ref()?)
            }
            Signal::Sizing(..) | Signal::Corner(..) if self.catalogue.sizing(recipe?).dimensions() == 0 => {
                return None;
            }
            Signal::Answer(AnswerKind::Stock(_), _) => {
                format!("the answer {}", entry.seen.answer.stock.as_ref()?)
            }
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
            Signal::Answer(AnswerKind::Computed, _)
            | Signal::Corner(..)
            | Signal::Branch(_)
            | Signal::Count(..)
            | Signal::Pair(..) => {
                return None;
            }
        })
    }

    /// What must be said of a recipe, or its other reasons would not be true.
    pub fn flaws(&self, entry: &CorpusEntry) -> Vec<String> {
        let choices = entry.recipe.iter().flat_map(|recipe| self.catalogue.choices(recipe));
        choices.filter(|choice| choice.aspect == Aspect::Flaw).map(|choice| choice.why.clone()).collect()
    }

    /// The held tests, and the new ones whose index `counts` accepts.
    fn kept(&self, counts: impl Fn(usize) -> bool) -> impl Iterator<Item = &CorpusEntry> {
        let entries = self.entries.iter().enumerate();
        entries.filter(move |(index, own)| own.spec.is_none() || counts(*index)).map(|(_, entry)| entry)
    }

    /// The bounds that the held tests, and the new ones that `counts` accepts, leave untouched.
    pub fn unreached(&self, counts: impl Fn(usize) -> bool) -> Vec<Unreached> {
        let facts: Vec<&Facts> = self.kept(counts).map(|entry| &entry.seen.facts).collect();
        let declaration = self.oracle.package().declaration.as_ref();
        declaration.map(|own| own.notation.unreached(self.subtask.into(), &facts)).unwrap_or_default()
    }

    /// What is still lacking once `picks` are added.
    pub fn gaps(&self, package: &Package, picks: &[usize]) -> Vec<String> {
        let is_picked = |index| picks.contains(&index);
        let bounds = self.unreached(is_picked);
        let mut gaps: Vec<String> =
            bounds.iter().map(|own| format!("no test reaches `{}`: {}", own.bound, own.nearest)).collect();
        for (index, listed) in self.oracle.listed.iter().enumerate() {
            let is_stopped = || self.kept(is_picked).any(|own| own.seen.stops.contains(&index));
            if listed.should_fail.contains(&self.subtask) && !is_stopped() {
                let name = &listed.program.name;
                gaps.push(format!("no test was seen to stop {name}, which is declared to fail"));
            }
        }
        let large = self.entries.iter().filter(|own| self.is_top(own) && own.spec.is_some());
        let (count, has_informative) =
            (large.clone().count(), large.clone().any(|own| self.answers.is_informative(&own.seen.answer)));
        let are_all_small = self.entries.iter().all(|own| own.spec.is_none() || own.input.is_some());
        if count == 0 && are_all_small && !package.validators.is_empty() {
            let gap = "the validator refused every large input; declare what it checks, or write a generator";
            gaps.push(gap.to_owned());
        } else if count < LEAST_LARGE_TRIED && self.top_bytes > LARGEST_FOR_MUTANTS {
            gaps.push(format!("only {count} large inputs were tried; a longer --for gives stronger tests"));
        } else if count > 0 && !has_informative {
            gaps.push(format!(
                "all {count} large inputs tried have a stock answer; others may need a generator"
            ));
        }
        gaps
    }
}
