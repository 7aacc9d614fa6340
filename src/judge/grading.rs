//! Runs programs on a suite of tests, in parallel, with a result that does not depend on the order of events.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::score::Grade;
use super::{Case, Judge, Run};
use crate::diagnostic::{Error, Result};
use crate::package::Package;
use crate::program::Program;
use crate::store::{Hash, Journal};
use crate::work::{Graph, Workers};

#[derive(Debug, Clone)]
pub struct BuiltTest {
    /// Its index in the package.
    pub index: usize,
    pub input: Hash,
    pub answer: Option<Hash>,
    /// The groups that hold it, its own first.
    pub groups: Vec<usize>,
}

/// The tests and groups being judged, in the package's order.
#[derive(Debug, Clone, Default)]
pub struct Suite {
    pub tests: Vec<BuiltTest>,
    pub groups: Vec<usize>,
    /// Some of those groups' tests are left out.
    pub is_partial: bool,
}

/// One run of a test, which serves all the groups whose conditions agree.
#[derive(Debug, Clone)]
pub struct Trial {
    /// Its index in the suite.
    pub test: usize,
    pub groups: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct Grading<'a> {
    pub judge: &'a Judge<'a>,
    pub suite: &'a Suite,
    pub all_tests: bool,
    /// Where results are kept, and whether those already there are used.
    pub journal: Option<(&'a Journal, bool)>,
}

impl Suite {
    pub fn subtasks(&self, package: &Package) -> Vec<usize> {
        let mut subtasks: Vec<usize> =
            self.groups.iter().map(|&group| package.groups[group].subtask).collect();
        subtasks.dedup();
        subtasks
    }

    pub fn trials(&self, package: &Package, language: &str) -> Vec<Trial> {
        let conditions: Vec<_> = package
            .groups
            .iter()
            .map(|group| {
                let subtask = &package.subtasks[group.subtask];
                (group.limits.for_language(language), &subtask.checker_args, &subtask.interactor_args)
            })
            .collect();
        let mut trials = Vec::new();
        for (index, test) in self.tests.iter().enumerate() {
            let first = trials.len();
            for &group in &test.groups {
                match trials[first..]
                    .iter_mut()
                    .find(|trial: &&mut Trial| conditions[trial.groups[0]] == conditions[group])
                {
                    Some(trial) => trial.groups.push(group),
                    None => trials.push(Trial { test: index, groups: vec![group] }),
                }
            }
            if test.groups.is_empty() {
                trials.push(Trial { test: index, groups: Vec::new() });
            }
        }
        trials
    }
}

impl Trial {
    /// `first_zero` gives the earliest test on which a group scored nothing.
    fn is_moot(&self, first_zero: impl Fn(usize) -> usize) -> bool {
        !self.groups.is_empty() && self.groups.iter().all(|&group| first_zero(group) < self.test)
    }
}

struct Progress<'a> {
    program: &'a Program,
    trials: Vec<Trial>,
    runs: Vec<OnceLock<Result<Run>>>,
    first_zeros: Vec<AtomicUsize>,
}

impl Grading<'_> {
    /// Test by test across the programs, so that few runs are started in vain.
    pub fn all(&self, workers: &Workers, programs: &[&Program]) -> Result<Vec<Grade>> {
        let progress: Vec<Progress> = programs.iter().map(|program| self.begin(program)).collect();
        let mut graph = Graph::default();
        for index in 0..progress.iter().map(|progress| progress.trials.len()).max().unwrap_or(0) {
            for progress in progress.iter().filter(|progress| index < progress.trials.len()) {
                graph.add(&[], move || self.step(progress, index));
            }
        }
        graph.run(workers, Some("grading"))?;
        progress.into_iter().map(|progress| self.finish(progress)).collect()
    }

    /// On the calling thread alone.
    pub fn one(&self, program: &Program) -> Result<Grade> {
        let progress = self.begin(program);
        (0..progress.trials.len()).try_for_each(|index| self.step(&progress, index))?;
        self.finish(progress)
    }

    fn begin<'p>(&self, program: &'p Program) -> Progress<'p> {
        let trials = self.suite.trials(self.judge.package, &program.language);
        let first_zeros = self.judge.package.groups.iter().map(|_| AtomicUsize::new(usize::MAX)).collect();
        Progress { program, runs: trials.iter().map(|_| OnceLock::new()).collect(), trials, first_zeros }
    }

    fn step(&self, progress: &Progress, index: usize) -> Result<()> {
        let trial = &progress.trials[index];
        if !self.all_tests && trial.is_moot(|group| progress.first_zeros[group].load(Ordering::Relaxed)) {
            return Ok(());
        }
        let run = self.run(progress.program, trial);
        // After a judge's error, either the command fails or this trial was moot; later ones are moot both ways.
        if run.as_ref().map_or(true, |run| run.score.is_zero()) {
            trial
                .groups
                .iter()
                .for_each(|&group| _ = progress.first_zeros[group].fetch_min(trial.test, Ordering::Relaxed));
        }
        let is_certain = self.all_tests || trial.groups.is_empty() || matches!(run, Err(Error::Interrupted));
        let failure = run.as_ref().err().filter(|_| is_certain).cloned();
        let _ = progress.runs[index].set(run);
        failure.map_or(Ok(()), Err)
    }

    /// Replays the trials in order, so that what a worker ran too eagerly is skipped all the same.
    fn finish(&self, progress: Progress) -> Result<Grade> {
        let mut first_zeros = vec![usize::MAX; progress.first_zeros.len()];
        let mut results = Vec::new();
        for (trial, run) in progress.trials.into_iter().zip(progress.runs) {
            let is_skipped = !self.all_tests && trial.is_moot(|group| first_zeros[group]);
            let run = run.into_inner().filter(|_| !is_skipped).transpose()?;
            if run.as_ref().is_some_and(|run| run.score.is_zero()) {
                trial
                    .groups
                    .iter()
                    .for_each(|&group| first_zeros[group] = first_zeros[group].min(trial.test));
            }
            results.push((trial, run));
        }
        Grade::new(self.judge.package, self.suite, progress.program, results)
    }

    pub fn run(&self, program: &Program, trial: &Trial) -> Result<Run> {
        let (judge, test) = (self.judge, &self.suite.tests[trial.test]);
        let (input, answer) =
            (judge.store.path(test.input), test.answer.map(|answer| judge.store.path(answer)));
        let name = &judge.package.tests[test.index].name;
        let case =
            judge.case(name, &input, answer.as_deref(), trial.groups.first().copied(), &program.language);
        let Some((journal, reuses)) = self.journal else { return Ok(judge.judge(program, &case)?.0) };
        let key = self.key(program, test, &case);
        if let Some(run) = journal.get(key).filter(|_| reuses) {
            return Ok(run);
        }
        let run = judge.judge(program, &case)?.0;
        journal.put(key, &run).map(|()| run)
    }

    fn key(&self, program: &Program, test: &BuiltTest, case: &Case) -> Hash {
        let judge = self.judge;
        let conditions = (
            case.limits,
            case.checker_args,
            case.interactor_args,
            judge.package.referees().next().map(|_| judge.package.tool_limits),
            judge.options,
            judge.package.memory_measure,
            judge.timekeeper.describe(),
        );
        let name = program.outputs.is_some().then_some(case.name);
        Hash::key(
            "verdict",
            &(
                program.identity,
                program.memory_allowance,
                name,
                test.input,
                test.answer,
                judge.rules(),
                conditions,
            ),
        )
    }
}
