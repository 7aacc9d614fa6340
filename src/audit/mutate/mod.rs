//! Plants one small bug at a time in the reference, and finds those that the tests miss.

mod plant;

use std::cmp::Reverse;
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::hunt::{Counterexample, Hunter, Target};
use crate::build::Builder;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::judge::{Grading, Trial};
use crate::package::{PackagePath, Verdict};
use crate::program::{Author, Program, Recipe};
use crate::store::CACHE;

pub struct Mutant {
    pub kind: &'static str,
    /// Each changed line: its number, its old text and its new.
    pub lines: Vec<(usize, String, String)>,
    pub status: MutantStatus,
}

pub enum MutantStatus {
    DoesNotCompile,
    /// The compiler made the very same program of it.
    Identical,
    /// It was stopped in every subtask but these.
    Tested {
        holes: Vec<Counterexample>,
        unproven: Vec<usize>,
        survives: Vec<usize>,
    },
}

struct Trials<'a> {
    grading: Grading<'a>,
    /// Each with the size of its input and the number of mutants that it has stopped.
    all: Vec<(Trial, u64, AtomicUsize)>,
}

/// `patience` is how long to hunt for each survivor.
pub fn mutate(
    builder: &Builder,
    grading: Grading,
    hunter: &Hunter,
    patience: Duration,
) -> Result<Vec<Mutant>> {
    let (package, compilers) = (builder.package, builder.compilers);
    let unsuited = || {
        Diagnostic::error("`mutate` needs a reference that is one file of Rust, C++ or C")
            .help("make such a solution the reference")
    };
    let path = &package.reference().ok_or_else(unsuited)?.path;
    let reference = compilers.demand(path, compilers.listed_solution(path)?)?;
    let source =
        String::from_utf8_lossy(&fs::read(package.require(path)?).map_err(|_| unsuited())?).into_owned();
    let mutations = plant::mutations(&source, reference.family).ok_or_else(unsuited)?;
    let all = grading.suite.trials(package, &reference.language).into_iter().map(|trial| {
        let size = builder.store.size_of(grading.suite.tests[trial.test].input);
        (trial, size, AtomicUsize::new(0))
    });
    let trials = Trials { grading, all: all.collect() };
    if trials.survived(&reference)? != trials.subtasks() {
        return Err(Diagnostic::error(
            "the reference does not pass its own tests, so every mutant would seem stopped",
        )
        .help("see `olympack check`")
        .into());
    }
    let tested = builder.workers.map("mutating", &mutations, |mutation| {
        let program = compile(builder, path, &mutation.apply(&source))?;
        let survives = program
            .as_ref()
            .filter(|program| program.identity != reference.identity)
            .map(|program| trials.survived(program))
            .transpose()?;
        Ok((program, survives))
    })?;
    let (mut mutants, mut caught) = (Vec::new(), Vec::new());
    for (mutation, tested) in mutations.iter().zip(tested) {
        let status = match tested {
            (Some(program), Some(survives)) => {
                let (holes, unproven) = prove(hunter, &program, &survives, &caught, patience)?;
                caught.extend(holes.iter().cloned());
                MutantStatus::Tested { holes, unproven, survives }
            }
            (Some(_), None) => MutantStatus::Identical,
            (None, _) => MutantStatus::DoesNotCompile,
        };
        let changed = mutation.apply(&source);
        let lines = (1..).zip(source.lines().zip(changed.lines())).filter(|(_, (old, new))| old != new);
        mutants.push(Mutant {
            kind: mutation.kind,
            lines: lines.map(|(number, (old, new))| (number, old.to_owned(), new.to_owned())).collect(),
            status,
        });
    }
    Ok(mutants)
}

/// Compiles it among links to the package's files, so that it finds the same headers and modules.
fn compile(builder: &Builder, path: &PackagePath, text: &str) -> Result<Option<Program>> {
    let work = builder.store.temporary_folder()?;
    let (mut real, mut copy) = (builder.package.root.clone(), work.path().to_owned());
    for part in Path::new(path.as_str()) {
        fs::create_dir_all(&copy).on("make", &copy)?;
        for entry in real
            .read_dir()
            .on("read", &real)?
            .flatten()
            .filter(|entry| entry.file_name() != part && entry.file_name() != CACHE)
        {
            std::os::unix::fs::symlink(entry.path(), copy.join(entry.file_name())).on("write in", &copy)?;
        }
        (real, copy) = (real.join(part), copy.join(part));
    }
    fs::write(&copy, text).on("write", &copy)?;
    let program = builder.compilers.prepare(&Recipe::solution("", &copy, Author::Package))?.ok();
    Ok(program.map(|mut program| {
        program.name = "a mutant".to_owned();
        program
    }))
}

impl Trials<'_> {
    fn subtasks(&self) -> Vec<usize> {
        self.grading.suite.subtasks(self.grading.judge.package)
    }

    /// The subtasks that it passes. The tests that have stopped the most go first, and then the small ones.
    fn survived(&self, program: &Program) -> Result<Vec<usize>> {
        let package = self.grading.judge.package;
        let mut alive = self.subtasks();
        let mut order: Vec<_> = self.all.iter().collect();
        order.sort_by_cached_key(|(_, size, kills)| (Reverse(kills.load(Ordering::Relaxed)), *size));
        for (trial, _, kills) in order {
            let holds = |&subtask: &usize| package.any_in_subtask(&trial.groups, subtask);
            if alive.iter().any(holds) && self.grading.run(program, trial)?.verdict != Verdict::Ok {
                kills.fetch_add(1, Ordering::Relaxed);
                alive.retain(|subtask| !holds(subtask));
            }
        }
        Ok(alive)
    }
}

/// Inputs that stop a survivor, and the subtasks for which none was found. Earlier finds are tried first,
/// so that one new test can close several holes.
fn prove(
    hunter: &Hunter,
    program: &Program,
    survives: &[usize],
    earlier: &[Counterexample],
    patience: Duration,
) -> Result<(Vec<Counterexample>, Vec<usize>)> {
    let mut target = Target { program, subtasks: survives.to_vec(), tries_tests: false };
    let mut holes = Vec::new();
    for example in earlier {
        if let Some(&subtask) = target.subtasks.iter().find(|subtask| example.fits.contains(subtask))
            && let Some(again) = hunter.try_again(program, example, subtask)?
        {
            target.subtasks.retain(|&subtask| !hunter.reaches(&again, subtask));
            holes.push(again);
        }
    }
    holes.extend(hunter.hunt_each(&mut target, Instant::now() + patience)?);
    Ok((holes, target.subtasks))
}
