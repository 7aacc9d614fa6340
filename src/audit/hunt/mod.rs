//! Looks for a valid input on which a program fails, and makes it small.

mod candidates;
mod climb;
mod counts;
mod failures;
mod search;
mod shrink;
mod tester;

use std::sync::Mutex;
use std::time::{Duration, Instant};

use climb::Climber;
use counts::InputLedger;
use schemars::JsonSchema;
use serde::Serialize;

use super::save::{self, NewTest};
use super::sources::packs::CasePacker;
use crate::build::{Built, InputValidator, Solver};
use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::ids::SubtaskId;
use crate::judge::{Judge, Options};
use crate::notation::SeededRng;
use crate::package::Package;
use crate::program::{Program, Session};
use crate::work::{Event, lock};

pub use candidates::{Candidate, Candidates, HuntTarget};
pub use search::first_found;
pub use tester::{Counterexample, InputTester, Peak, Peaks, PreparedInput, would_hold};

/// So many numbered cases come before any climbing, unless they take a quarter of the time.
const CASES_BEFORE_CLIMBING: u64 = 600;
/// After them the two take turns, and climbing gets three parts in four.
const TURN: Duration = Duration::from_secs(2);
/// In a subtask with `answer_matches`, one numbered case in so many is a pack, for which so many cases are judged.
const RARITY_OF_PACKS: u64 = 64;
const CASES_JUDGED: usize = 60;

pub struct Hunter<'a> {
    session: &'a Session,
    pub candidates: Candidates<'a>,
    pub tester: InputTester<'a>,
    /// How long shrinking has taken, which is no part of a search's time.
    shrinking: Mutex<Duration>,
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

/// What a whole search ends with.
#[derive(Clone, Serialize, JsonSchema)]
pub struct SearchSummary {
    pub seed: u64,
    /// How many inputs were made, valid or not.
    pub made: u64,
    /// How many valid inputs were tried.
    pub tried: u64,
    /// How many of those were different from each other and from their subtask's tests.
    pub new: u64,
    /// The entries that were added to `package.toml`.
    pub saved: Vec<String>,
    /// Why none could be.
    #[serde(skip)]
    pub faults_of_saving: Vec<Diagnostic>,
}

impl<'a> Hunter<'a> {
    /// `built` has the package's own tests. With `keeps_slowest`, each program's slowest input stays in memory.
    pub fn new(
        session: &'a Session,
        built: &'a Built,
        options: Options,
        seed: u64,
        keeps_slowest: bool,
    ) -> Result<Hunter<'a>> {
        let solver = Solver::of_reference(session)?;
        check_can_hunt(&session.package, solver.as_ref())?;
        let tester = InputTester {
            session,
            validator: InputValidator::new(session)?,
            solver,
            judge: Judge::new(session, options)?,
            inputs: Mutex::new(InputLedger::new(&session.package, built)),
            keeps_slowest,
            sought: None,
            peaks: Mutex::default(),
        };
        let candidates = Candidates::new(session, built, seed)?;
        Ok(Hunter { session, candidates, tester, shrinking: Mutex::default() })
    }

    pub fn try_input(&self, program: &Program, candidate: &Candidate) -> Result<Option<Counterexample>> {
        self.tester.try_input(program, candidate)
    }

    /// The first counterexample, shrunk.
    pub fn hunt(&self, target: &HuntTarget, deadline: Instant) -> Result<Option<Counterexample>> {
        self.staged(&target.program.name, || {
            self.search(target, deadline)?.map(|found| self.shrink(target.program, found)).transpose()
        })
    }

    fn staged<T>(&self, name: &str, work: impl FnOnce() -> T) -> T {
        self.session.workers.send(Event::Stage { name: "hunting", steps: 1 });
        self.session.workers.send(Event::Doing(name));
        let result = work();
        self.session.workers.send(Event::StageDone);
        result
    }

    fn numbered(&self, target: &HuntTarget, case: u64) -> Result<Option<Candidate>> {
        let (candidates, tester) = (&self.candidates, &self.tester);
        if (case + 1).is_multiple_of(RARITY_OF_PACKS) && !candidates.own_test_cases().contains(&case) {
            let rng = &mut SeededRng::new(candidates.seed, 1 << 60 | case);
            let subtask =
                rng.pick(&target.subtasks).filter(|&&own| tester.validator.has_answer_pattern(own.into()));
            if let Some(&subtask) = subtask {
                let pack = CasePacker { candidates, tester, subtask }.pack(CASES_JUDGED, None, rng)?;
                return Ok(pack.map(|pack| pack.candidate));
            }
        }
        candidates.numbered(target, case)
    }

    /// A change to the input that has cost the program the most of the measure that is sought.
    fn near_the_most(&self, target: &HuntTarget, case: u64) -> Option<Candidate> {
        let rng = &mut SeededRng::new(self.candidates.seed, 1 << 59 | case);
        let &subtask = rng.pick(&target.subtasks)?;
        let best =
            lock(&self.tester.peaks).get(&target.program.identity)?.most.get(&subtask)?.input.clone()?;
        let input = self.candidates.varied(&best, subtask, rng)?;
        Some(Candidate::new(input, subtask, "a change to a costly input".to_owned()))
    }

    fn try_case(&self, target: &HuntTarget, case: u64) -> Result<Option<Counterexample>> {
        let Some(candidate) = self.numbered(target, case)? else { return Ok(None) };
        self.try_input(target.program, &candidate)
    }

    fn search(&self, target: &HuntTarget, deadline: Instant) -> Result<Option<Counterexample>> {
        let workers = &self.session.workers;
        let numbered = |case| self.try_case(target, case);
        let after = |time: Duration| deadline.min(Instant::now() + time);
        let mut cases = 0..CASES_BEFORE_CLIMBING;
        let quarter = deadline.saturating_duration_since(Instant::now()) / 4;
        let mut found = first_found(workers, after(quarter), &mut cases, numbered)?;
        if found.is_some() {
            return Ok(found);
        }
        let climber = Climber::new(&self.candidates, &self.tester, target.program, &target.subtasks);
        let (mut steps, turn) = (0..if climber.can_climb() { u64::MAX } else { 0 }, TURN.min(quarter / 2));
        cases.end = u64::MAX;
        while found.is_none() && Instant::now() < deadline {
            found = first_found(workers, after(3 * turn), &mut steps, |step| climber.step(step))?;
            if found.is_none() {
                found = first_found(workers, after(turn), &mut cases, numbered)?;
            }
        }
        Ok(found)
    }

    pub fn shrink(&self, program: &Program, example: Counterexample) -> Result<Counterexample> {
        let (Session { package, workers, .. }, Hunter { candidates, tester, .. }) = (self.session, self);
        let began = Instant::now();
        let shrunk = shrink::CounterexampleShrinker { package, workers, candidates, tester, program, began }
            .shrink(example);
        *lock(&self.shrinking) += began.elapsed();
        shrunk
    }

    pub fn hunted(&self, target: HuntTarget, examples: Vec<Counterexample>) -> HuntedSolution {
        let peaks = lock(&self.tester.peaks).get(&target.program.identity).cloned();
        let inputs = lock(&self.tester.inputs);
        let unsearched =
            target.subtasks.iter().copied().filter(|&subtask| inputs.counts[subtask].new == 0).collect();
        HuntedSolution {
            name: target.program.name.clone(),
            examples,
            clean: target.subtasks,
            unsearched,
            peaks,
        }
    }

    /// Only climbs, after the package's own tests. It ends early if the program fails.
    pub fn slowest(&self, mut target: HuntTarget, deadline: Instant) -> Result<HuntedSolution> {
        let climber = Climber::new(&self.candidates, &self.tester, target.program, &target.subtasks);
        let own_tests = self.candidates.own_test_cases();
        let first = own_tests.start;
        let found = self.staged(&target.program.name, || {
            first_found(&self.session.workers, deadline, &mut (first..u64::MAX), |case| {
                // The largest tests come first, in turn with climbing.
                let own = (own_tests.end - 1).checked_sub((case - first) / 4);
                let own = own.filter(|own| own_tests.contains(own) && case % 4 == 0);
                if let Some(near) = (case % 4 == 2).then(|| self.near_the_most(&target, case)).flatten() {
                    return self.try_input(target.program, &near);
                }
                match (own, climber.can_climb()) {
                    (None, true) => climber.step(case),
                    _ => self.try_case(&target, own.unwrap_or(case)),
                }
            })
        })?;
        let example = found.map(|found| self.shrink(target.program, found)).transpose()?;
        target.subtasks.retain(|_| example.is_none());
        Ok(self.hunted(target, Vec::from_iter(example)))
    }

    /// Hunts on until every subtask has a counterexample.
    pub fn hunt_each(&self, mut target: HuntTarget, deadline: Instant) -> Result<HuntedSolution> {
        let mut examples = Vec::new();
        while !target.subtasks.is_empty()
            && let Some(example) = self.hunt(&target, deadline)?
        {
            target.subtasks.retain(|&subtask| !example.reaches(&self.session.package, subtask));
            examples.push(example);
        }
        Ok(self.hunted(target, examples))
    }

    /// Each program gets an even share of the time that is left.
    pub fn hunt_all(
        &self,
        targets: Vec<HuntTarget>,
        time: Duration,
        hunt: impl Fn(HuntTarget, Instant) -> Result<HuntedSolution>,
    ) -> Result<Vec<HuntedSolution>> {
        let (began, count) = (Instant::now(), targets.len());
        let mut hunted = Vec::new();
        for target in targets {
            let left = (time + *lock(&self.shrinking)).saturating_sub(began.elapsed());
            hunted.push(hunt(target, Instant::now() + left / (count - hunted.len()) as u32)?);
        }
        Ok(hunted)
    }

    /// Gives each input to all the programs, until `patience` passes without a find.
    pub fn hunt_together(
        &self,
        mut targets: Vec<HuntTarget>,
        patience: Duration,
    ) -> Result<Vec<HuntedSolution>> {
        let (mut examples, mut cases) = (vec![Vec::new(); targets.len()], 0..u64::MAX);
        while let Some((index, found)) =
            self.staged("the survivors", || self.first_to_fail(&targets, patience, &mut cases))?
        {
            let shrunk = self.shrink(targets[index].program, found)?;
            targets[index].subtasks.retain(|&subtask| !shrunk.reaches(&self.session.package, subtask));
            examples[index].push(shrunk.clone());
            for (target, own) in targets.iter_mut().zip(&mut examples) {
                own.extend(self.try_again(target, &shrunk)?);
            }
        }
        let finds = targets.into_iter().zip(examples);
        Ok(finds.map(|(target, examples)| self.hunted(target, examples)).collect())
    }

    /// Tries a find in each open subtask that it fits, so that one new test can close several holes.
    fn try_again(&self, target: &mut HuntTarget, known: &Counterexample) -> Result<Vec<Counterexample>> {
        let mut failures = Vec::new();
        for &subtask in &known.fits {
            // A command gives this input only in its own subtask, and only before shrinking.
            let command = known.command.clone().filter(|_| !known.is_shrunk && subtask == known.subtask);
            if target.subtasks.contains(&subtask)
                && let Some(failure) =
                    self.try_input(target.program, &Candidate { subtask, command, ..known.candidate() })?
            {
                target.subtasks.retain(|&open| !failure.reaches(&self.session.package, open));
                failures.push(Counterexample { is_shrunk: known.is_shrunk, ..failure });
            }
        }
        Ok(failures)
    }

    fn first_to_fail(
        &self,
        targets: &[HuntTarget],
        patience: Duration,
        cases: &mut std::ops::Range<u64>,
    ) -> Result<Option<(usize, Counterexample)>> {
        let Some(first) = targets.iter().find(|target| !target.subtasks.is_empty()) else { return Ok(None) };
        let is_open = |subtask: &SubtaskId| targets.iter().any(|target| target.subtasks.contains(subtask));
        let all =
            HuntTarget { subtasks: self.session.package.subtasks.keys().filter(is_open).collect(), ..*first };
        first_found(&self.session.workers, Instant::now() + patience, cases, |case| {
            let Some(candidate) = self.numbered(&all, case)? else { return Ok(None) };
            let Some(prepared) = self.tester.answered(&candidate)? else { return Ok(None) };
            for (index, target) in targets.iter().enumerate() {
                if target.subtasks.contains(&candidate.subtask)
                    && let (_, Some(failure)) = self.tester.run(target.program, &prepared)?
                {
                    return Ok(Some((index, failure)));
                }
            }
            Ok(None)
        })
    }

    /// The tests that these finds make, but for those that would repeat one.
    pub fn new_tests(&self, examples: &[&Counterexample]) -> Vec<NewTest> {
        let mut kept: Vec<&Counterexample> = Vec::new();
        for example in examples {
            let is_same = |other: &&Counterexample| {
                other.input == example.input && other.reaches(&self.session.package, example.subtask)
            };
            if !kept.iter().any(is_same) && !self.candidates.is_a_test(&example.input, example.subtask) {
                kept.push(example);
            }
        }
        kept.into_iter().filter_map(|example| NewTest::of_example(&self.session.package, example)).collect()
    }

    /// Adds `tests` to `package.toml`, and warns of generators that never worked.
    pub fn conclude(&self, tests: &[NewTest]) -> SearchSummary {
        lock(&self.candidates.failures)
            .warnings()
            .into_iter()
            .for_each(|own| self.session.workers.report(own));
        let saving = save::save(&self.session.package, tests, &self.session.workers);
        let inputs = lock(&self.tester.inputs);
        SearchSummary {
            seed: self.candidates.seed,
            made: inputs.total(|own| own.made),
            tried: inputs.total(|own| own.valid),
            new: inputs.total(|own| own.new),
            saved: saving.added,
            faults_of_saving: saving.faults,
        }
    }
}

fn check_can_hunt(package: &Package, solver: Option<&Solver>) -> Result<()> {
    if solver.is_none() && package.reference_writes_answers() {
        let help = "add `reference = true` to one [[solution]]";
        return refuse("new inputs need a reference to give their answers", help);
    }
    if let Some(test) = package.tests.iter().find(|test| test.overrides.solution != Default::default()) {
        let message = "a new input would lack the arguments and files that this test gives the solution";
        let help = "such a task cannot be searched; write its tests yourself";
        return package.source.refuse(&test.span, message, help);
    }
    if package.subtasks.is_empty() || solver.is_some_and(|solver| solver.reference.outputs.is_some()) {
        let help = "the package needs a subtask, and a reference that is a program";
        return refuse("there is nothing to hunt in", help);
    }
    Ok(())
}
