//! Plants one small bug at a time in the reference, and finds those that the tests miss.

mod harmless;
mod mutant_set;
mod plant;
mod sites;
mod stand_ins;
mod switch;

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::hunt::{Goal, Hunt, HuntTarget};
use super::line_kinds::unless_broken;
use super::search::{Budget, CheckerFault, Counterexample, Judged, Role, Searcher, Subject};
use crate::diagnostic::{Error, Result, refuse};
use crate::ids::SubtaskId;
use crate::judge::{Grading, Suite, Trial};
use crate::package::Limits;
use crate::program::{Program, Session};
use crate::score::Verdict;

pub use mutant_set::{MutantSchema, MutantSet};
pub use sites::Probe;

/// A switched mutant that runs this much longer than so many times the reference is compiled by itself, and judged so.
const PATIENCE_WITH_SWITCHES: (Duration, u64) = (Duration::from_millis(100), 4);

/// Of a limited time, the rest is for hunting the survivors.
const SHARE_OF_TESTING: f64 = 0.6;

pub struct Mutant {
    pub kind: &'static str,
    pub source: String,
    pub lines: Vec<ChangedLine>,
    pub status: MutantStatus,
}

#[derive(Clone)]
pub struct ChangedLine {
    pub number: usize,
    pub old: String,
    pub new: String,
}

pub enum MutantStatus {
    DoesNotCompile,
    /// The compiler made the very same program of it.
    Identical,
    /// It cannot matter, and was not compiled.
    SetAside,
    Tested(Survival),
}

#[derive(Default)]
pub struct Survival {
    /// The subtasks whose tests do not stop it.
    pub survives: Vec<SubtaskId>,
    /// New inputs that do.
    pub holes: Vec<Counterexample>,
    /// The subtasks for which no such input was found.
    pub unproven: Vec<SubtaskId>,
}

impl Mutant {
    pub fn survival(&self) -> Option<&Survival> {
        if let MutantStatus::Tested(survival) = &self.status { Some(survival) } else { None }
    }

    pub fn holes(&self) -> &[Counterexample] {
        self.survival().map_or(&[], |survival| &survival.holes)
    }
}

pub struct Mutator<'a> {
    pub session: &'a Session,
    pub suite: &'a Suite,
    pub grading: Grading<'a>,
    pub searcher: &'a Searcher<'a>,
    /// How long the hunt for the survivors goes on without a find.
    pub patience: Budget,
}

struct RankedTrial {
    trial: Trial,
    input_size: u64,
    reference_ms: u64,
    /// How many mutants it has stopped.
    kills: AtomicUsize,
}

impl Mutator<'_> {
    pub fn mutants(&self) -> Result<Vec<Mutant>> {
        Ok(self.run(Goal::EachWhileFinding)?.0)
    }

    /// With `patience` as the budget of the whole, which begins after compiling. It also says how many went untried.
    pub fn mutants_in_all(&self) -> Result<(Vec<Mutant>, usize)> {
        self.run(Goal::EachSubtask)
    }

    fn run(&self, goal: Goal) -> Result<(Vec<Mutant>, usize)> {
        let time = self.patience.time.filter(|_| goal == Goal::EachSubtask);
        let listed = self.session.package.reference().ok_or_else(MutantSet::unsuited)?;
        let reference = self.session.compile_required(listed)?;
        let mutant_set =
            MutantSet::of(self.session, (listed, &reference), false)?.ok_or_else(MutantSet::unsuited)?;
        let trials = self.trials(&reference)?;
        let mut schema = mutant_set.schema()?;
        // The switches slow a program down, and are of no use if that makes it too slow.
        if let Some(all) = &schema
            && self.survived(&trials, &planted(&all.program), true)?
                != Some(self.suite.subtasks(&self.session.package))
        {
            schema = None;
        }
        let mutations = &mutant_set.planted.mutations;
        let numbers: Vec<usize> = (0..mutations.len()).collect();
        let began = Instant::now();
        let test = |number: usize| {
            if mutations[number].is_harmless {
                return Ok((MutantStatus::SetAside, None));
            }
            let tested = |survives, subject| {
                (MutantStatus::Tested(Survival { survives, ..Survival::default() }), Some(subject))
            };
            let switched = schema.as_ref().filter(|schema| schema.mutants.contains_key(&number));
            if let Some(subject) = switched.map(|schema| schema.subject(number, Role::Suspect))
                && let Some(survives) = self.survived(&trials, &subject, true)?
            {
                return Ok(tested(survives, subject));
            }
            Ok(match mutant_set.alone(number)? {
                None => (MutantStatus::DoesNotCompile, None),
                Some(program) if program.identity == reference.identity => (MutantStatus::Identical, None),
                Some(program) => tested(
                    self.survived(&trials, &planted(&program), false)?.unwrap_or_default(),
                    planted(&program),
                ),
            })
        };
        let has_time = || time.is_none_or(|time| began.elapsed() < time.mul_f64(SHARE_OF_TESTING));
        let tested: Vec<Option<(MutantStatus, Option<Subject>)>> =
            self.session
                .workers
                .map("mutating", &numbers, |&number| has_time().then(|| test(number)).transpose())?;
        let (mut tried, mut mutants, mut subjects) = (Vec::new(), Vec::new(), Vec::new());
        for (number, (status, subject)) in
            tested.into_iter().enumerate().filter_map(|(number, own)| Some((number, own?)))
        {
            let (kind, source) = (mutations[number].kind, mutations[number].apply(&mutant_set.source));
            mutants.push(Mutant { kind, lines: changed_lines(&mutant_set.source, &source), source, status });
            subjects.push(subject);
            tried.push(number);
        }
        let left =
            time.map(|time| time.saturating_sub(began.elapsed()).max(time.mul_f64(1.0 - SHARE_OF_TESTING)));
        let budget = Budget { time: left.or(self.patience.time), ..self.patience };
        let served_reference = schema.and_then(|schema| schema.served);
        prove(
            &mut mutants,
            subjects,
            Hunt { searcher: self.searcher, goal, tries_tests: false, served_reference, budget },
        )?;
        for (&number, mutant) in tried.iter().zip(&mut mutants) {
            if let MutantStatus::Tested(survival) = &mut mutant.status
                && survival.holes.iter().any(Counterexample::is_of_limits)
                && let Some(alone) = mutant_set.alone(number)?
            {
                self.confirm(survival, &planted(&alone))?;
            }
        }
        Ok((mutants, numbers.len() - tried.len()))
    }

    fn trials(&self, reference: &Program) -> Result<Vec<RankedTrial>> {
        let trials = self.suite.trials(&self.session.package, reference.language());
        self.session.workers.map_quietly(&trials, |trial| {
            let run = self.grading.run(reference, trial)?;
            if run.verdict != Verdict::Ok && !trial.groups.is_empty() {
                let message = "the reference does not pass its own tests, so every mutant would seem stopped";
                return refuse(message, "see `olympack check`");
            }
            Ok(RankedTrial {
                trial: trial.clone(),
                input_size: self.session.store.size_of(self.suite.test(trial.test).input),
                reference_ms: run.time_ms,
                kills: AtomicUsize::new(0),
            })
        })
    }

    /// The subtasks that it passes. The tests that have stopped the most for their time go first.
    ///
    /// None if it has switches and breaks a limit, for which they may be to blame.
    fn survived(
        &self,
        trials: &[RankedTrial],
        subject: &Subject,
        has_switches: bool,
    ) -> Result<Option<Vec<SubtaskId>>> {
        let mut alive = self.suite.subtasks(&self.session.package);
        let mut order: Vec<&RankedTrial> = trials.iter().collect();
        order.sort_by_cached_key(|ranked| {
            let worth =
                1000 * (ranked.kills.load(Ordering::Relaxed) as u64 + 1) / (ranked.reference_ms + 1).pow(2);
            (Reverse(worth), ranked.input_size)
        });
        for RankedTrial { trial, kills, reference_ms, .. } in order {
            let holds = |&subtask: &SubtaskId| self.session.package.any_in_subtask(&trial.groups, subtask);
            let Some(subtask) = alive.iter().copied().find(holds) else { continue };
            let patience =
                PATIENCE_WITH_SWITCHES.0 + Duration::from_millis(PATIENCE_WITH_SWITCHES.1 * reference_ms);
            let within = |limits: Limits| {
                if has_switches { Limits { time: limits.time.min(patience), ..limits } } else { limits }
            };
            let verdict = match self.grading.run_within(&subject.program, trial, within) {
                Ok(run) => run.verdict,
                Err(error) => self.blame_checker(error, subject, trial, subtask).map(|()| Verdict::Wa)?,
            };
            if has_switches && matches!(verdict, Verdict::Tle | Verdict::Mle) {
                return Ok(None);
            }
            if verdict != Verdict::Ok {
                kills.fetch_add(1, Ordering::Relaxed);
                alive.retain(|subtask| !holds(subtask));
            }
        }
        Ok(Some(alive))
    }

    /// Warns of the checker if it is what failed on this test, which the mutant then does not pass.
    fn blame_checker(
        &self,
        error: Error,
        subject: &Subject,
        trial: &Trial,
        subtask: SubtaskId,
    ) -> Result<()> {
        let (tester, candidate) =
            (&self.searcher.tester, self.searcher.candidates.test(trial.test, subtask)?);
        let Some(prepared) = tester.answered(&candidate)? else { return Err(error) };
        let fault = match unless_broken(tester.run_by(&tester.judge, &subject.program, &prepared))? {
            Some(Judged::CheckerFailed(fault)) => fault,
            Some(Judged::Ran(_, Some(found))) if found.blames_reference => {
                CheckerFault::new(&error, &candidate, found.got)
            }
            _ => return Err(error),
        };
        self.searcher.warn_of_checker(&fault);
        Ok(())
    }

    /// Keeps a hole at a limit only if the mutant breaks that without its switches too.
    fn confirm(&self, survival: &mut Survival, alone: &Subject) -> Result<()> {
        for hole in std::mem::take(&mut survival.holes) {
            if !hole.is_of_limits() || self.searcher.try_input(alone, &hole.candidate())?.is_some() {
                survival.holes.push(hole);
            }
        }
        let is_proven =
            |subtask| survival.holes.iter().any(|hole| hole.reaches(&self.session.package, subtask));
        survival.unproven =
            survival.survives.iter().copied().filter(|&subtask| !is_proven(subtask)).collect();
        Ok(())
    }
}

/// Hunts all survivors side by side, so that each new input and its answer serve them all.
fn prove(mutants: &mut [Mutant], subjects: Vec<Option<Subject>>, hunt: Hunt) -> Result<()> {
    let (mut survivals, mut targets) = (Vec::new(), Vec::new());
    for (mutant, subject) in mutants.iter_mut().zip(subjects) {
        if let (MutantStatus::Tested(survival), Some(subject)) = (&mut mutant.status, subject) {
            targets.push(HuntTarget { subject, source: None, subtasks: survival.survives.clone() });
            survivals.push(survival);
        }
    }
    for (survival, hunted) in survivals.into_iter().zip(hunt.run(targets)?) {
        (survival.holes, survival.unproven) = (hunted.examples, hunted.clean);
    }
    Ok(())
}

fn planted(program: &Program) -> Subject {
    Subject { is_planted: true, ..Subject::of(program, Role::Suspect) }
}

fn changed_lines(old: &str, new: &str) -> Vec<ChangedLine> {
    let pairs = (1..).zip(old.lines().zip(new.lines())).filter(|(_, (old, new))| old != new);
    pairs
        .map(|(number, (old, new))| ChangedLine { number, old: old.to_owned(), new: new.to_owned() })
        .collect()
}
