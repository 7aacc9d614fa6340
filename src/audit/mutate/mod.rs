//! Plants one small bug at a time in the reference, and finds those that the tests miss.

mod plant;

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::hunt::{Candidate, Counterexample, Hunter, Target};
use crate::diagnostic::{Diagnostic, Result};
use crate::ids::SubtaskId;
use crate::judge::{Grading, Suite, Trial};
use crate::package::Package;
use crate::program::{Author, Compiler, Program, Recipe, overlay};
use crate::score::Verdict;
use crate::store::Store;
use crate::work::Workers;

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
    pub package: &'a Package,
    pub store: &'a Store,
    pub workers: &'a Workers,
    pub compiler: &'a Compiler<'a>,
    pub suite: &'a Suite,
    pub grading: Grading<'a>,
    pub hunter: &'a Hunter<'a>,
    /// How long to hunt for each survivor.
    pub patience: Duration,
}

struct RankedTrial {
    trial: Trial,
    input_size: u64,
    /// How many mutants it has stopped.
    kills: AtomicUsize,
}

impl Mutator<'_> {
    pub fn mutants(&self) -> Result<Vec<Mutant>> {
        let unsuited = || {
            Diagnostic::error("`mutate` needs a reference that is one file of Rust, C++ or C")
                .help("make such a solution the reference")
        };
        let listed = self.package.reference().ok_or_else(unsuited)?;
        let reference = self.compiler.required_solution(listed)?;
        let source = crate::text::read(&self.package.require(&listed.path)?).map_err(|_| unsuited())?;
        let mutations = reference
            .grammar()
            .and_then(|grammar| plant::mutations(&source, &grammar))
            .ok_or_else(unsuited)?;
        let trials = self.trials(&reference);
        if self.survived(&trials, &reference)? != self.suite.subtasks(self.package) {
            let error = Diagnostic::error(
                "the reference does not pass its own tests, so every mutant would seem stopped",
            );
            return Err(error.help("see `olympack check`").into());
        }
        let tested = self.workers.map("mutating", &mutations, |mutation| {
            let program = self.compile(&listed.path, mutation.apply(&source))?;
            let differing = program.as_ref().filter(|program| program.identity != reference.identity);
            let survives = differing.map(|program| self.survived(&trials, program)).transpose()?;
            Ok((program, survives))
        })?;
        let mut mutants: Vec<Mutant> = Vec::new();
        for (mutation, tested) in mutations.iter().zip(tested) {
            let status = match tested {
                (Some(program), Some(survives)) => {
                    MutantStatus::Tested(self.prove(&program, survives, &mutants)?)
                }
                (Some(_), None) => MutantStatus::Identical,
                (None, _) => MutantStatus::DoesNotCompile,
            };
            mutants.push(Mutant {
                kind: mutation.kind,
                lines: changed_lines(&source, &mutation.apply(&source)),
                status,
            });
        }
        Ok(mutants)
    }

    fn trials(&self, reference: &Program) -> Vec<RankedTrial> {
        let ranked = |trial: Trial| RankedTrial {
            input_size: self.store.size_of(self.suite.test(trial.test).input),
            trial,
            kills: AtomicUsize::new(0),
        };
        self.suite.trials(self.package, reference.language()).into_iter().map(ranked).collect()
    }

    fn compile(&self, path: &str, text: String) -> Result<Option<Program>> {
        let work = self.store.temporary_folder()?;
        overlay(&self.package.root, work.path(), &[(path.into(), text)])?;
        let source = work.path().join(path);
        Ok(self
            .compiler
            .prepare(&Recipe::solution("a mutant", &source, Author::Package).temporary())?
            .ready()
            .cloned())
    }

    /// The subtasks that it passes. The tests that have stopped the most go first, and then the small ones.
    fn survived(&self, trials: &[RankedTrial], program: &Program) -> Result<Vec<SubtaskId>> {
        let mut alive = self.suite.subtasks(self.package);
        let mut order: Vec<&RankedTrial> = trials.iter().collect();
        order.sort_by_cached_key(|ranked| (Reverse(ranked.kills.load(Ordering::Relaxed)), ranked.input_size));
        for RankedTrial { trial, kills, .. } in order {
            let holds = |&subtask: &SubtaskId| self.package.any_in_subtask(&trial.groups, subtask);
            if alive.iter().any(holds) && self.grading.run(program, trial)?.verdict != Verdict::Ok {
                kills.fetch_add(1, Ordering::Relaxed);
                alive.retain(|subtask| !holds(subtask));
            }
        }
        Ok(alive)
    }

    /// The holes of earlier mutants are tried first, so that one new test can close several.
    fn prove(&self, program: &Program, survives: Vec<SubtaskId>, earlier: &[Mutant]) -> Result<Survival> {
        let mut target = Target { program, subtasks: survives.clone(), tries_tests: false };
        let mut holes = Vec::new();
        for known in earlier.iter().flat_map(Mutant::holes) {
            let Some(&subtask) = target.subtasks.iter().find(|subtask| known.fits.contains(subtask)) else {
                continue;
            };
            if let Some(again) = self
                .hunter
                .try_input(program, &Candidate { subtask, ..known.with_input(known.input.clone()) })?
            {
                target.subtasks.retain(|&subtask| !again.reaches(self.package, subtask));
                holes.push(again);
            }
        }
        let hunted = self.hunter.hunt_each(target, Instant::now() + self.patience)?;
        holes.extend(hunted.examples);
        Ok(Survival { survives, holes, unproven: hunted.clean })
    }
}

fn changed_lines(old: &str, new: &str) -> Vec<ChangedLine> {
    let pairs = (1..).zip(old.lines().zip(new.lines())).filter(|(_, (old, new))| old != new);
    pairs
        .map(|(number, (old, new))| ChangedLine { number, old: old.to_owned(), new: new.to_owned() })
        .collect()
}
