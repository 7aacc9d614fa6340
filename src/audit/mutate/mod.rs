//! Plants one small bug at a time in the reference, and finds those that the tests miss.

mod harmless;
mod mutant_set;
mod plant;
mod sites;
mod switch;

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::hunt::{Counterexample, HuntTarget, Hunter};
use crate::diagnostic::{Result, refuse};
use crate::ids::SubtaskId;
use crate::judge::{Grading, Suite, Trial};
use crate::program::{Program, Session};
use crate::score::Verdict;

pub use mutant_set::{MutantSchema, MutantSet, branch_counts, leashed};

pub struct Mutant {
    pub kind: &'static str,
    pub lines: Vec<ChangedLine>,
    pub status: MutantStatus,
}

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
    pub hunter: &'a Hunter<'a>,
    /// How long the hunt for the survivors goes on without a find.
    pub patience: Duration,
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
        let listed = self.session.package.reference().ok_or_else(MutantSet::unsuited)?;
        let reference = self.session.compile_required(listed)?;
        let mutant_set =
            MutantSet::of(self.session, (listed, &reference), false)?.ok_or_else(MutantSet::unsuited)?;
        let trials = self.trials(&reference)?;
        let mut schema = mutant_set.schema()?;
        // The switches slow a program down, and one that is then too slow would make every mutant seem stopped.
        if let Some(all) = &schema
            && self.survived(&trials, &all.program)? != self.suite.subtasks(&self.session.package)
        {
            schema = None;
        }
        let mutations = &mutant_set.planted.mutations;
        let numbers: Vec<usize> = (0..mutations.len()).collect();
        let tested = self.session.workers.map("mutating", &numbers, |&number| {
            let program = match schema.as_ref().filter(|schema| schema.numbers.contains(&number)) {
                _ if mutations[number].is_harmless => return Ok((MutantStatus::SetAside, None)),
                Some(schema) => Some(schema.mutant(number)),
                None => mutant_set.alone(number)?,
            };
            Ok(match program {
                None => (MutantStatus::DoesNotCompile, None),
                Some(program) if program.identity == reference.identity => (MutantStatus::Identical, None),
                Some(program) => {
                    let survives = self.survived(&trials, &program)?;
                    (MutantStatus::Tested(Survival { survives, ..Survival::default() }), Some(program))
                }
            })
        })?;
        let (statuses, programs): (Vec<MutantStatus>, Vec<Option<Program>>) = tested.into_iter().unzip();
        let mutant = |(mutation, status): (&plant::Mutation, MutantStatus)| Mutant {
            kind: mutation.kind,
            lines: changed_lines(&mutant_set.source, &mutation.apply(&mutant_set.source)),
            status,
        };
        let mut mutants: Vec<Mutant> = mutations.iter().zip(statuses).map(mutant).collect();
        self.prove(&mut mutants, &programs)?;
        Ok(mutants)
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
    fn survived(&self, trials: &[RankedTrial], program: &Program) -> Result<Vec<SubtaskId>> {
        let mut alive = self.suite.subtasks(&self.session.package);
        let mut order: Vec<&RankedTrial> = trials.iter().collect();
        order.sort_by_cached_key(|ranked| {
            let worth =
                1000 * (ranked.kills.load(Ordering::Relaxed) as u64 + 1) / (ranked.reference_ms + 1).pow(2);
            (Reverse(worth), ranked.input_size)
        });
        for RankedTrial { trial, kills, reference_ms, .. } in order {
            let holds = |&subtask: &SubtaskId| self.session.package.any_in_subtask(&trial.groups, subtask);
            if alive.iter().any(holds)
                && self.grading.run_within(program, trial, |limits| leashed(limits, *reference_ms))?.verdict
                    != Verdict::Ok
            {
                kills.fetch_add(1, Ordering::Relaxed);
                alive.retain(|subtask| !holds(subtask));
            }
        }
        Ok(alive)
    }

    /// Hunts all survivors side by side, so that each new input and its answer serve them all.
    fn prove(&self, mutants: &mut [Mutant], programs: &[Option<Program>]) -> Result<()> {
        let mut survivors: Vec<(&mut Survival, &Program)> = Vec::new();
        for (mutant, program) in mutants.iter_mut().zip(programs) {
            if let (MutantStatus::Tested(survival), Some(program)) = (&mut mutant.status, program) {
                survivors.push((survival, program));
            }
        }
        let target = |&(ref survival, program): &(&mut Survival, _)| HuntTarget {
            program,
            subtasks: survival.survives.clone(),
            tries_tests: false,
        };
        let hunted = self.hunter.hunt_together(survivors.iter().map(target).collect(), self.patience)?;
        for ((survival, _), hunted) in survivors.into_iter().zip(hunted) {
            (survival.holes, survival.unproven) = (hunted.examples, hunted.clean);
        }
        Ok(())
    }
}

fn changed_lines(old: &str, new: &str) -> Vec<ChangedLine> {
    let pairs = (1..).zip(old.lines().zip(new.lines())).filter(|(_, (old, new))| old != new);
    pairs
        .map(|(number, (old, new))| ChangedLine { number, old: old.to_owned(), new: new.to_owned() })
        .collect()
}
