//! Looks for a valid input on which a program fails, and makes it small.

mod candidates;
mod save;
mod search;
mod shrink;
mod tester;

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

pub use candidates::{Candidate, Candidates, Target};
use schemars::JsonSchema;
use serde::Serialize;
pub use tester::{Counterexample, InputTester};

use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::package::Package;
use crate::program::Program;
use crate::work::{Event, Workers};

pub struct Hunter<'a> {
    package: &'a Package,
    workers: &'a Workers,
    candidates: Candidates<'a>,
    tester: InputTester<'a>,
}

/// What came of hunting one program.
pub struct Hunted {
    pub name: String,
    pub examples: Vec<Counterexample>,
    /// The subtasks in which nothing was found.
    pub clean: Vec<SubtaskId>,
}

/// What a whole search ends with.
#[derive(Clone, Serialize, JsonSchema)]
pub struct SearchSummary {
    pub seed: u64,
    /// How many valid inputs were tried.
    pub tried: u64,
    /// The entries that were added to `package.toml`.
    pub saved: Vec<String>,
}

impl<'a> Hunter<'a> {
    pub fn new(
        package: &'a Package,
        workers: &'a Workers,
        candidates: Candidates<'a>,
        tester: InputTester<'a>,
    ) -> Hunter<'a> {
        Hunter { package, workers, candidates, tester }
    }

    pub fn try_input(&self, program: &Program, candidate: &Candidate) -> Result<Option<Counterexample>> {
        self.tester.try_input(program, candidate)
    }

    /// The first counterexample, shrunk.
    pub fn hunt(&self, target: &Target, deadline: Instant) -> Result<Option<Counterexample>> {
        let Hunter { package, workers, ref candidates, ref tester } = *self;
        workers.send(Event::Stage { name: "hunting", steps: 1 });
        workers.send(Event::Doing(&target.program.name));
        let found = search::first_found(workers, deadline, u64::MAX, |case| {
            match candidates.numbered(target, case)? {
                Some(candidate) => tester.try_input(target.program, &candidate),
                None => Ok(None),
            }
        });
        let shrinker = shrink::Shrinker { package, workers, candidates, tester, program: target.program };
        let shrunk = found.and_then(|found| found.map(|example| shrinker.shrink(example)).transpose());
        workers.send(Event::StageDone);
        shrunk
    }

    /// Hunts on until every subtask has a counterexample.
    pub fn hunt_each(&self, mut target: Target, deadline: Instant) -> Result<Hunted> {
        let mut examples = Vec::new();
        while !target.subtasks.is_empty()
            && let Some(example) = self.hunt(&target, deadline)?
        {
            target.subtasks.retain(|&subtask| !example.reaches(self.package, subtask));
            examples.push(example);
        }
        Ok(Hunted { name: target.program.name.clone(), examples, clean: target.subtasks })
    }

    /// Each program gets an even share of the time that is left, and at least of a quarter of `time`.
    pub fn hunt_all(&self, targets: Vec<Target>, time: Duration) -> Result<Vec<Hunted>> {
        let (end, count) = (Instant::now() + time, targets.len());
        let mut hunted = Vec::new();
        for target in targets {
            let left = end.saturating_duration_since(Instant::now()).max(time / 4);
            let share = left / (count - hunted.len()) as u32;
            hunted.push(self.hunt_each(target, Instant::now() + share)?);
        }
        Ok(hunted)
    }

    /// Adds `to_save` to `package.toml`, but for those that would repeat a test.
    pub fn conclude(&self, to_save: &[&Counterexample]) -> Result<SearchSummary> {
        let mut kept: Vec<&Counterexample> = Vec::new();
        for example in to_save {
            let is_same = |other: &&Counterexample| {
                other.input == example.input && other.reaches(self.package, example.subtask)
            };
            if !kept.iter().any(is_same) && !self.candidates.is_a_test(&example.input, example.subtask) {
                kept.push(example);
            }
        }
        let saved =
            kept.into_iter().map(|example| save::save(self.package, example)).collect::<Result<_>>()?;
        Ok(SearchSummary {
            seed: self.candidates.seed,
            tried: self.tester.tried.load(Ordering::Relaxed),
            saved,
        })
    }
}
