//! The best input for each thing that a run can show, from which further inputs are made.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use foldhash::fast::FixedState;
use indexmap::IndexMap;

use super::answer::AnswerKind;
use crate::judge::Comparison;
use crate::notation::SeededRng;
use crate::notation::recipes::Recipe;

/// So many of the latest improvements are remembered.
const MOST_RECENT: usize = 24;
/// For each kind. A program has far fewer, so this only bounds the memory.
const MOST_FEATURES: usize = 30_000;
/// The best of so many features is taken, where a higher score is more worth following.
const RIVALS: usize = 10;
const LEAP: f64 = 2.0;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kind {
    /// An edge with the magnitude of its count, or a killed mutant. The smallest input is the best.
    Coverage,
    /// How often an edge is taken.
    Count,
    /// How near the operands of a comparison come.
    Distance,
    /// How large an intermediate value, the answer or the memory gets.
    Magnitude,
    /// A kind of answer, or a choice of a recipe that gives an informative one.
    Answer,
    /// A program's work, in all and for each choice of a recipe.
    Cost,
}

/// Something that a run shows, and how strongly.
#[derive(Clone, Copy)]
pub struct Feature {
    pub kind: Kind,
    pub key: Key,
    pub score: f64,
}

impl Feature {
    /// It is a program's whole cost.
    pub fn is_total(&self) -> bool {
        self.kind == Kind::Cost && self.key.place == 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    /// Scores with the same scale can be compared: they are of one program, and in one unit.
    pub scale: u32,
    pub place: u64,
}

/// What is kept of an input.
pub struct CorpusEntry {
    /// If it is small.
    pub input: Option<Arc<Vec<u8>>>,
    pub recipe: Option<Recipe>,
    /// What it was first made from, before any change.
    pub origin: String,
    pub answer: AnswerKind,
    pub comparisons: Vec<Comparison>,
    /// Its recipe has been tried at the next larger size.
    pub is_promoted: AtomicBool,
}

#[derive(Default)]
pub struct Corpus {
    best: [IndexMap<Key, (f64, Arc<CorpusEntry>), FixedState>; 6],
    recent: VecDeque<Arc<CorpusEntry>>,
    /// The latest input that multiplied a program's greatest cost, until it is taken.
    leap: Option<Arc<CorpusEntry>>,
}

impl Corpus {
    fn score(&self, feature: &Feature) -> Option<f64> {
        self.best[feature.kind as usize].get(&feature.key).map(|(score, _)| *score)
    }

    /// Whether an input that shows it would be the best at it.
    pub fn wants(&self, feature: &Feature) -> bool {
        match self.score(feature) {
            Some(score) => feature.score > score,
            None => self.best[feature.kind as usize].len() < MOST_FEATURES,
        }
    }

    /// `kept` is called only if the input is the best at something.
    pub fn offer(&mut self, features: &[Feature], kept: impl FnOnce() -> CorpusEntry) {
        let better: Vec<&Feature> = features.iter().filter(|feature| self.wants(feature)).collect();
        if better.is_empty() {
            return;
        }
        // A smaller input for what is covered already is worth keeping, but is no news.
        let is_news =
            better.iter().any(|feature| feature.kind != Kind::Coverage || self.score(feature).is_none());
        let is_leap = better
            .iter()
            .any(|own| own.is_total() && self.score(own).is_some_and(|score| own.score > LEAP * score));
        let kept = Arc::new(kept());
        if is_leap {
            self.leap = Some(kept.clone());
        }
        for feature in better {
            self.best[feature.kind as usize].insert(feature.key, (feature.score, kept.clone()));
        }
        if is_news {
            self.recent.truncate(MOST_RECENT - 1);
            self.recent.push_front(kept);
        }
    }

    /// The best input for some feature of this kind. Among counts and costs, the greater ones are the likelier.
    pub fn pick(&self, kind: Kind, rng: &mut SeededRng) -> Option<&Arc<CorpusEntry>> {
        let features = &self.best[kind as usize];
        let (key, mut best) = features.get_index(rng.below(features.len()))?;
        let rivals = if matches!(kind, Kind::Count | Kind::Cost) && !rng.one_in(4) { RIVALS } else { 0 };
        for (other, rival) in (0..rivals).filter_map(|_| features.get_index(rng.below(features.len()))) {
            if other.scale == key.scale && rival.0 > best.0 {
                best = rival;
            }
        }
        Some(&best.1)
    }

    /// One of the latest improvements, or else the best for a feature of one of these kinds.
    pub fn parent(&self, kinds: &[Kind], rng: &mut SeededRng) -> Option<&Arc<CorpusEntry>> {
        let rank = rng.below(self.recent.len()).min(rng.below(self.recent.len()));
        let chosen = rng.pick(kinds).filter(|_| !rng.one_in(3)).and_then(|&kind| self.pick(kind, rng));
        chosen.or(self.recent.get(rank))
    }

    pub fn take_leap(&mut self) -> Option<Recipe> {
        self.leap.take().filter(|kept| !kept.is_promoted.swap(true, Ordering::Relaxed))?.recipe.clone()
    }

    /// A costly recipe that has not been tried at a larger size: that of a program's costliest input first.
    pub fn promote(&self, rng: &mut SeededRng) -> Option<&Recipe> {
        let costs = &self.best[Kind::Cost as usize];
        let costliest = costs.iter().filter(|(key, _)| key.place == 0).map(|(_, (_, kept))| kept);
        let others =
            [Kind::Cost, Kind::Count, Kind::Count].into_iter().filter_map(|kind| self.pick(kind, rng));
        let mut new = costliest.chain(others).filter(|kept| !kept.is_promoted.swap(true, Ordering::Relaxed));
        new.find_map(|kept| kept.recipe.as_ref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn offer(corpus: &mut Corpus, name: &str, counts: [f64; 2]) {
        let feature = |place: u64| Feature {
            kind: Kind::Count,
            key: Key { scale: 0, place },
            score: counts[place as usize],
        };
        corpus.offer(&[feature(0), feature(1)], || CorpusEntry {
            input: None,
            recipe: None,
            origin: name.to_owned(),
            answer: AnswerKind::Computed,
            comparisons: Vec::new(),
            is_promoted: AtomicBool::new(false),
        });
    }

    #[test]
    fn each_edge_keeps_its_own_best_input() {
        let (mut corpus, rng) = (Corpus::default(), &mut SeededRng::new(1, 0));
        offer(&mut corpus, "beaten", [5.0, 1.0]);
        offer(&mut corpus, "costly", [900.0, 1.0]);
        offer(&mut corpus, "cheap, but high on one edge", [1.0, 7.0]);
        offer(&mut corpus, "best at nothing", [800.0, 6.0]);
        let picked = (0..200).map(|_| corpus.pick(Kind::Count, rng).unwrap().origin.as_str());
        let picked: std::collections::BTreeSet<&str> = picked.collect();
        assert_eq!(Vec::from_iter(picked), ["cheap, but high on one edge", "costly"]);
    }
}
