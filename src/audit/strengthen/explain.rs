//! Says why a test is there, and what a subtask's tests still lack.

use super::pool::{Pool, PoolEntry};
use super::signal::{Measure, Signal};
use crate::audit::mutate::Probe;
use crate::audit::search::LARGEST_CHEAP;
use crate::audit::search::answer::AnswerKind;
use crate::notation::recipes::{Aspect, Recipe, Scale};
use crate::notation::{Facts, Unreached};
use crate::package::Package;

/// With fewer large inputs tried, the search says that it was short.
const LEAST_LARGE_TRIED: usize = 30;

/// What a recipe says is true of the draw, which a `then` may have changed.
fn of_draw(entry: &PoolEntry, words: &str) -> String {
    if entry.merit.is_some() { format!("in the draw, {words}") } else { words.to_owned() }
}

impl Pool<'_> {
    /// A few words for a test's comment, which are true of that very test.
    pub fn describe(&self, signal: Signal, entry: &PoolEntry) -> Option<String> {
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
            Signal::Answer(AnswerKind::Stock(_), _) => {
                format!("the answer {}", entry.seen.answer.stock.as_ref()?)
            }
            // The record among inputs that are all tiny says nothing of the subtask.
            Signal::Record(_) | Signal::LargeAnswer if self.are_all_tiny() => return None,
            Signal::Record(Measure::GreatestAnswer) => "about the greatest answer".to_owned(),
            Signal::Record(Measure::LeastAnswer) => "about the least answer".to_owned(),
            Signal::Record(Measure::AnswerLength) => "about the longest answer".to_owned(),
            Signal::Record(Measure::Time | Measure::Branch(_)) => "much work for the reference".to_owned(),
            Signal::Record(Measure::Probe(own)) if self.oracle.probe(own) == Some(Probe::Index) => {
                "reaches far into the reference's arrays".to_owned()
            }
            Signal::Record(Measure::Probe(_)) => "large values inside the reference".to_owned(),
            Signal::Record(Measure::Memory) => "much memory for the reference".to_owned(),
            Signal::Record(Measure::Listed(index)) => format!("slow for {}", name(index)),
            Signal::LargeAnswer => "a large answer".to_owned(),
            Signal::NearMiss(..) => "one value decides the answer".to_owned(),
            Signal::Merit(..) => entry.merit.as_ref()?.why.clone(),
            Signal::Sizing(..) | Signal::Corner(..) | Signal::Shape(..) => {
                of_draw(entry, &self.describe_recipe(signal, entry, entry.recipe.as_ref()?)?)
            }
            Signal::Answer(AnswerKind::Computed, _)
            | Signal::Branch(_)
            | Signal::Count(..)
            | Signal::Pair(..) => {
                return None;
            }
        })
    }

    /// Whether no valid input came near the largest sizes.
    fn are_all_tiny(&self) -> bool {
        matches!(self.top, Scale::Small(_)) || !self.entries.iter().any(|entry| self.is_large(entry))
    }

    fn describe_recipe(&self, signal: Signal, entry: &PoolEntry, recipe: &Recipe) -> Option<String> {
        let sizing = self.catalogue.sizing(recipe);
        let sizes = sizing.words(recipe.scale);
        match (signal, recipe.scale) {
            // An array of other sizes, or of a few values, may be too short for a shape to show.
            (Signal::Shape(id, _), Scale::Part(_)) if sizing.is_main => {
                let choice =
                    self.catalogue.choices(recipe).find(|choice| entry.choice_id(choice.id) == id)?;
                Some(choice.why.clone())
            }
            _ if sizes.is_empty() => None,
            // A sizing's words are of the full sizes.
            (Signal::Sizing(..), Scale::Part(1)) => Some(sizing.why.clone()),
            (Signal::Corner(_, 0), _) if sizes.iter().all(|word| word.ends_with("min")) => {
                Some("the least sizes".to_owned())
            }
            (Signal::Corner(_, 0), _) => Some("very small sizes".to_owned()),
            _ => None,
        }
    }

    /// What must be said of a recipe, or its other reasons would not be true.
    pub fn flaws(&self, entry: &PoolEntry) -> Vec<String> {
        let choices = entry.recipe.iter().flat_map(|recipe| self.catalogue.choices(recipe));
        choices
            .filter(|choice| choice.aspect == Aspect::Flaw)
            .map(|choice| of_draw(entry, &choice.why))
            .collect()
    }

    /// The held tests, and the new ones whose index `counts` accepts.
    pub fn kept(&self, counts: impl Fn(usize) -> bool) -> impl Iterator<Item = &PoolEntry> {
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
        if self.are_all_tiny() && count == 0 && !package.validators.is_empty() {
            let gap = "the validator refused every large input; declare what it checks, or write a generator";
            gaps.push(gap.to_owned());
        } else if count < LEAST_LARGE_TRIED && self.top_bytes > LARGEST_CHEAP as u64 {
            gaps.push(format!("only {count} large inputs were tried; a longer --for gives stronger tests"));
        } else if count > 0 && !has_informative {
            gaps.push(format!(
                "all {count} large inputs tried have a stock answer; others may need a generator"
            ));
        }
        gaps
    }
}
