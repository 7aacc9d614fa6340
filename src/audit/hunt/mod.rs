//! The search's objective of a valid input on which a program fails. Each find is made small.

mod peaks;
mod shrink;

use std::ops::ControlFlow;
use std::path::PathBuf;

use peaks::PeakRules;

use super::search::{
    Budget, Candidate, Counterexample, Draft, Finding, GivenDraft, PerStage, Record, Search, Searcher, Stage,
    Subject,
};
use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::judge::ServedProgram;
use crate::notation::recipes::Recipe;
use crate::work::{Event, lock};

pub use peaks::{Peak, Peaks};
pub use shrink::shrink;

/// So many small inputs come before anything is built for the search, since most wrong programs fail on one of them.
const OPENING: u64 = 150;
const ONLY_SMALL: PerStage<f64> = PerStage([1.0, 0.0, 0.0, 0.0]);

/// A program to break.
pub struct HuntTarget {
    pub subject: Subject,
    /// From which it can be built as a fork server.
    pub source: Option<PathBuf>,
    pub subtasks: Vec<SubtaskId>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// One failure of each program.
    AnyFailure,
    /// A failure in each subtask.
    EachSubtask,
    /// The same, and the budget starts anew with each find.
    EachWhileFinding,
    /// The costliest input, unless the program fails.
    Worst,
}

/// What came of hunting one program.
pub struct HuntedSolution {
    pub name: String,
    pub examples: Vec<Counterexample>,
    /// The subtasks in which nothing was found.
    pub clean: Vec<SubtaskId>,
    /// Those of them in which the search made no valid input that was not a test already.
    pub unsearched: Vec<SubtaskId>,
    /// None if it ran on nothing.
    pub peaks: Option<Peaks>,
}

pub struct Hunt<'a> {
    pub searcher: &'a Searcher<'a>,
    pub goal: Goal,
    /// False when the programs are known to pass the package's own tests.
    pub tries_tests: bool,
    /// If it has been built already.
    pub served_reference: Option<ServedProgram>,
    pub budget: Budget,
}

/// A hunt under way.
struct RunningHunt<'a> {
    hunt: &'a Hunt<'a>,
    search: Search<'a>,
    hunted: Vec<HuntedSolution>,
    left: Budget,
}

/// A failure as the search met it.
struct FoundFailure {
    subject: usize,
    example: Counterexample,
    /// If that was screened.
    recipe: Option<Recipe>,
}

impl Goal {
    fn shares(self) -> PerStage<f64> {
        PerStage(match self {
            Goal::AnyFailure | Goal::EachSubtask => [0.3, 0.12, 0.2, 0.38],
            Goal::EachWhileFinding => [0.5, 0.2, 0.0, 0.3],
            Goal::Worst => [0.05, 0.0, 0.4, 0.55],
        })
    }
}

impl Hunt<'_> {
    /// Each input and its answer serve all the targets.
    pub fn run(&self, targets: Vec<HuntTarget>) -> Result<Vec<HuntedSolution>> {
        let (searcher, session) = (self.searcher, self.searcher.session);
        let is_open = |subtask: &SubtaskId| targets.iter().any(|target| target.subtasks.contains(subtask));
        let subtasks: Vec<SubtaskId> = session.package.subtasks.keys().filter(is_open).collect();
        let hunted = |target: &HuntTarget| {
            let name = target.subject.program.name.clone();
            HuntedSolution {
                name,
                examples: Vec::new(),
                clean: Vec::new(),
                unsearched: Vec::new(),
                peaks: None,
            }
        };
        let subjects =
            targets.iter().map(|target| (target.subject.clone(), target.subtasks.clone())).collect();
        let mut search = Search::new(searcher, &subtasks, subjects);
        search.serve_reference(self.served_reference.clone());
        let mut running = RunningHunt {
            hunt: self,
            search,
            hunted: targets.iter().map(hunted).collect(),
            left: self.budget,
        };
        session.workers.send(Event::Stage { name: "hunting", steps: 1 });
        session.workers.send(Event::Doing(if let [only] = &targets[..] {
            &only.subject.program.name
        } else {
            "all together"
        }));
        let ended = running.pursue(&targets);
        session.workers.send(Event::StageDone);
        ended?;
        let inputs = lock(&searcher.tester.inputs);
        for (hunted, record) in running.hunted.iter_mut().zip(running.search.records()) {
            hunted.unsearched =
                record.open.iter().copied().filter(|&subtask| inputs.counts[subtask].new == 0).collect();
            hunted.clean = record.open.clone();
        }
        Ok(running.hunted)
    }
}

impl RunningHunt<'_> {
    fn is_over(&mut self) -> bool {
        self.left.is_spent() || self.search.records().iter().all(|record| record.open.is_empty())
    }

    fn pursue(&mut self, targets: &[HuntTarget]) -> Result<()> {
        let Hunt { searcher, goal, tries_tests, .. } = *self.hunt;
        if goal != Goal::Worst {
            // Slow programs must leave time for the rest.
            self.pass(Vec::new(), ONLY_SMALL, self.left.part(0.25).at_most(OPENING))?;
        }
        if self.is_over() {
            return Ok(());
        }
        self.build_servers(targets)?;
        self.search.survey()?;
        let open: Vec<SubtaskId> =
            self.search.records().iter().flat_map(|record| record.open.clone()).collect();
        let mut tests = if tries_tests { searcher.candidates.own_tests(&open) } else { Vec::new() };
        if goal == Goal::Worst {
            tests.reverse();
        }
        let given = |(test, subtask)| GivenDraft {
            subtask,
            stage: Stage::Top,
            draft: Draft::Test(test),
            is_held: false,
        };
        // A search for the worst needs time to climb, so it may see only the largest tests.
        let share = if goal == Goal::Worst { 0.25 } else { 1.0 };
        self.pass(tests.into_iter().map(given).collect(), PerStage::default(), self.left.part(share))?;
        while !self.is_over() && self.pass(Vec::new(), goal.shares(), self.left)? {}
        Ok(())
    }

    /// Compiling takes none of the budget.
    fn build_servers(&mut self, targets: &[HuntTarget]) -> Result<()> {
        let (searcher, package) = (self.hunt.searcher, &self.hunt.searcher.session.package);
        let mut sources = vec![None];
        if let Some(reference) = package.reference().filter(|_| self.hunt.served_reference.is_none()) {
            sources[0] = Some((reference.path.as_str(), package.require(&reference.path)?));
        }
        for (target, record) in targets.iter().zip(self.search.records()) {
            let source = target.source.clone().filter(|_| !record.open.is_empty());
            sources.push(source.map(|source| (target.subject.program.name.as_str(), source)));
        }
        let mut served = searcher.session.workers.map_quietly(&sources, |source| {
            source.as_ref().map_or(Ok(None), |(name, path)| searcher.served(name, path))
        })?;
        self.search.serve_reference(served.remove(0).or(self.hunt.served_reference.clone()));
        for (subject, served) in self.search.subjects().iter_mut().zip(served) {
            subject.served = served.or(subject.served.take());
        }
        Ok(())
    }

    /// Searches until the next find, and says whether there was one.
    fn pass(&mut self, given: Vec<GivenDraft>, shares: PerStage<f64>, budget: Budget) -> Result<bool> {
        let Hunt { searcher, goal, .. } = *self.hunt;
        let rules = PeakRules { uses_clock: searcher.tester.uses_clock, keeps_slowest: goal == Goal::Worst };
        let (hunted, mut failures) = (&mut self.hunted, Vec::new());
        let spent = self.search.run(given, shares, budget, |finding: Finding, _: &mut [Record]| {
            for (subject, run) in finding.examination.runs.iter().filter(|_| finding.is_validated) {
                rules.note(&mut hunted[*subject].peaks, &finding.examination.candidate, run);
                let recipe = finding.recipe.clone().filter(|_| finding.stage == Stage::Screening);
                failures.extend(run.failure().map(|example| FoundFailure {
                    subject: *subject,
                    example: example.clone(),
                    recipe,
                }));
            }
            Ok(if failures.is_empty() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        self.left.spend(spent);
        let has_found = !failures.is_empty();
        if has_found && goal == Goal::EachWhileFinding {
            self.left = self.hunt.budget;
        }
        failures.into_iter().try_for_each(|failure| self.settle(failure)).map(|()| has_found)
    }

    fn settle(&mut self, FoundFailure { subject, example, recipe }: FoundFailure) -> Result<()> {
        let searcher = self.hunt.searcher;
        if !self.search.records()[subject].open.contains(&example.subtask) {
            return Ok(());
        }
        let own = self.search.subjects()[subject].clone();
        // An input that breaks a limit is wanted at its largest.
        let largest = recipe
            .filter(|_| example.is_of_limits())
            .and_then(|own| searcher.candidates.at_top(example.subtask, &own));
        let larger = largest.map(|candidate| searcher.try_input(&own, &candidate)).transpose()?.flatten();
        let shrunk = shrink(searcher, &own, larger.unwrap_or(example))?;
        self.close(subject, shrunk.clone());
        (0..self.hunted.len()).try_for_each(|other| self.try_again(other, &shrunk))
    }

    fn close(&mut self, subject: usize, example: Counterexample) {
        let package = &self.hunt.searcher.session.package;
        let goes_on =
            matches!(self.hunt.goal, Goal::EachSubtask | Goal::EachWhileFinding) && !example.blames_reference;
        self.search.records()[subject].open.retain(|&subtask| goes_on && !example.reaches(package, subtask));
        self.hunted[subject].examples.push(example);
    }

    /// Tries a find in each open subtask that it fits, so that one new test can close several holes.
    fn try_again(&mut self, subject: usize, known: &Counterexample) -> Result<()> {
        for &subtask in &known.fits {
            // A command gives this input only in its own subtask, and only before shrinking.
            let command = known.command.clone().filter(|_| !known.is_shrunk && subtask == known.subtask);
            let candidate = Candidate { subtask, command, ..known.candidate() };
            if self.search.records()[subject].open.contains(&subtask)
                && let Some(failure) =
                    self.hunt.searcher.try_input(&self.search.subjects()[subject], &candidate)?
            {
                self.close(subject, Counterexample { is_shrunk: known.is_shrunk, ..failure });
            }
        }
        Ok(())
    }
}
