//! Runs programs on a suite of tests, in parallel, with a result that does not depend on the order of events.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use super::case::Case;
use super::excerpt::Written;
use super::grade::{Grade, part_of};
use super::launch::LEAST_WALL_TIME;
use super::single::Judge;
use super::suite::{Suite, Trial};
use super::verdict::Run;
use crate::diagnostic::{Error, Result};
use crate::ids::{GroupId, TestId};
use crate::package::{Limits, Package, Solution};
use crate::program::{Prepared, Program, Session};
use crate::score::Verdict;
use crate::store::Cache;
use crate::work::{StepGraph, fill, lock};

const LARGEST_SAMPLE_FOR_ALL: u64 = 100_000;
const SLOWDOWN_BY_TRANSCRIPT: u32 = 4;

#[derive(Clone, Copy)]
pub struct Grading<'a> {
    session: &'a Session,
    judge: &'a Judge<'a>,
    suite: &'a Suite,
    all_tests: bool,
    is_audit: bool,
    cache: Option<Cache<'a>>,
}

/// For each group, the earliest test on which it has scored nothing.
#[derive(Default)]
struct FirstZeros(HashMap<GroupId, TestId>);

impl FirstZeros {
    /// The other tests of a part can still earn its group something.
    fn note(&mut self, package: &Package, trial: &Trial) {
        for &group in trial.groups.iter().filter(|&&group| part_of(package, trial.test, group).is_none()) {
            let first = self.0.entry(group).or_insert(trial.test);
            *first = trial.test.min(*first);
        }
    }

    /// Whether the trial can no longer change any points.
    fn settle(&self, trial: &Trial) -> bool {
        let is_lost = |group| self.0.get(group).is_some_and(|&first| first < trial.test);
        !trial.groups.is_empty() && trial.groups.iter().all(is_lost)
    }
}

struct GradingProgress<'a> {
    program: &'a Program,
    is_declared_wrong: bool,
    trials: Vec<Trial>,
    runs: Vec<OnceLock<Result<Run>>>,
    first_zeros: Mutex<FirstZeros>,
}

impl<'a> Grading<'a> {
    /// It skips the tests that cannot change the points, and keeps no result.
    pub fn new(judge: &'a Judge<'a>, suite: &'a Suite) -> Grading<'a> {
        Grading { session: judge.session, judge, suite, all_tests: false, is_audit: false, cache: None }
    }

    pub fn on_all_tests(self, all_tests: bool) -> Grading<'a> {
        Grading { all_tests, ..self }
    }

    /// Each run comes with what it wrote, unless that is just the answer. A solution that is declared to lose points
    /// is spared the large samples, which say nothing about its declaration.
    pub fn for_audit(self) -> Grading<'a> {
        Grading { is_audit: true, ..self }
    }

    pub fn kept_in(self, cache: Cache<'a>) -> Grading<'a> {
        Grading { cache: Some(cache), ..self }
    }

    /// Test by test across the programs, so that few runs are started in vain.
    pub fn all(&self, programs: &[&Program]) -> Result<Vec<Grade>> {
        let workers = &self.session.workers;
        let progress: Vec<GradingProgress> = programs.iter().map(|program| self.begin(program)).collect();
        // Two runs at once of a program that is bound to fail mostly waste the second.
        let takes_turns =
            progress.iter().filter(|progress| progress.is_declared_wrong).count() >= workers.jobs;
        let (mut graph, mut latest) = (StepGraph::default(), vec![None; progress.len()]);
        for index in 0..progress.iter().map(|progress| progress.trials.len()).max().unwrap_or(0) {
            for (progress, latest) in
                progress.iter().zip(&mut latest).filter(|(own, _)| index < own.trials.len())
            {
                let step = graph.add(latest.as_slice(), move || self.step(progress, index));
                *latest = (takes_turns && progress.is_declared_wrong).then_some(step);
            }
        }
        graph.run(workers, Some("grading"))?;
        progress.into_iter().map(|progress| self.finish(progress)).collect()
    }

    /// Grades those that compiled, all at once.
    pub fn all_prepared(&self, prepared: Vec<Prepared<Program>>) -> Result<Vec<Prepared<(Program, Grade)>>> {
        let ready: Vec<&Program> = prepared.iter().filter_map(Prepared::ready).collect();
        let mut grades = self.all(&ready)?.into_iter();
        let mut with_grade = |program| (program, grades.next().unwrap_or_default());
        Ok(prepared.into_iter().map(|prepared| prepared.map(&mut with_grade)).collect())
    }

    /// On the calling thread alone.
    pub fn one(&self, program: &Program) -> Result<Grade> {
        let progress = self.begin(program);
        (0..progress.trials.len()).try_for_each(|index| self.step(&progress, index))?;
        self.finish(progress)
    }

    fn begin<'p>(&self, program: &'p Program) -> GradingProgress<'p> {
        let trials = self.suite.trials(&self.session.package, program.language());
        let is_it =
            |solution: &&Solution| self.is_audit && !self.all_tests && solution.path.value == program.name;
        let listed = self.session.package.solutions.iter().find(is_it);
        GradingProgress {
            program,
            is_declared_wrong: listed
                .is_some_and(|solution| !solution.is_correct(&self.session.package.max_points())),
            runs: trials.iter().map(|_| OnceLock::new()).collect(),
            trials,
            first_zeros: Mutex::default(),
        }
    }

    fn step(&self, progress: &GradingProgress, index: usize) -> Result<()> {
        let trial = &progress.trials[index];
        let is_spared = progress.is_declared_wrong
            && trial.groups.is_empty()
            && self.session.store.size_of(self.suite.test(trial.test).input) > LARGEST_SAMPLE_FOR_ALL;
        if is_spared || (!self.all_tests && lock(&progress.first_zeros).settle(trial)) {
            return Ok(());
        }
        let run = self.run(progress.program, trial);
        // An error fails the command unless an earlier zero makes this trial needless. Later trials are needless
        // in both cases.
        if !run.as_ref().is_ok_and(|run| !run.score.is_rejection()) {
            lock(&progress.first_zeros).note(&self.session.package, trial);
        }
        let is_needed = self.all_tests || trial.groups.is_empty();
        match run {
            Err(error) if is_needed || matches!(error, Error::Interrupted) => Err(error),
            run => fill(&progress.runs[index], Ok(run)),
        }
    }

    /// Replays the trials in order, so that what a worker ran too eagerly is skipped all the same.
    fn finish(&self, progress: GradingProgress) -> Result<Grade> {
        let mut first_zeros = FirstZeros::default();
        let mut results = Vec::new();
        for (trial, run) in progress.trials.into_iter().zip(progress.runs) {
            let is_skipped = !self.all_tests && first_zeros.settle(&trial);
            let run = run.into_inner().filter(|_| !is_skipped).transpose()?;
            if run.as_ref().is_some_and(|run| run.score.is_rejection()) {
                first_zeros.note(&self.session.package, &trial);
            }
            results.push((trial, run.unwrap_or_else(Run::skipped)));
        }
        Grade::new(&self.session.package, self.suite, progress.program.language(), results)
    }

    pub fn run(&self, program: &Program, trial: &Trial) -> Result<Run> {
        self.run_within(program, trial, |limits| limits)
    }

    /// Under what `change` makes of the trial's limits.
    pub fn run_within(
        &self,
        program: &Program,
        trial: &Trial,
        change: impl Fn(Limits) -> Limits,
    ) -> Result<Run> {
        let (package, test) = (&self.session.package, self.suite.test(trial.test));

        let (declared, files) = (&package.tests[test.id], (test.input, test.answer));
        let mut case = Case::of_test(package, declared, files, trial.group(), program.language());
        case.limits = change(case.limits);
        // A test's points are on the scale of its own group, unless a scorer gives them.
        case.worth =
            case.worth.filter(|_| trial.own_group(package).is_some() || case.arguments.scorer.is_some());
        let mut is_reused = true;
        let mut judge = |judge: &Judge, (program, is_audit): (&Program, bool), case: &Case| {
            is_reused = false;
            match is_audit {
                true => self.run_keeping_written(program, case, trial.groups.is_empty()),
                false => judge.judge(program, case).map(|(run, _)| run),
            }
        };
        let subject = (program, self.is_audit);
        let run = match self.cache {
            Some(cache) => {
                let name = program.outputs.is_some().then_some(case.name);
                let setting =
                    (self.judge.describe_clock(), self.judge.lacking(), name, trial.groups.is_empty());
                let key = ((subject, setting), case);
                self.judge
                    .remembered(cache, "verdict", key, |own, (subject, _), case| judge(own, subject, case))
            }
            None => case.in_store(&self.session.store, |case| judge(self.judge, subject, case)),
        }?;
        Ok(Run { is_reused, ..run })
    }

    fn run_keeping_written(&self, program: &Program, case: &Case, is_sample: bool) -> Result<Run> {
        let (package, kept) = (&self.session.package, Case { keeps_output: true, ..*case });
        // Recording a transcript slows the exchange, so the verdict comes from a run without one.
        let is_interactive = package.interactor.is_some();
        let (run, mut evidence) = self.judge.judge(program, if is_interactive { case } else { &kept })?;
        let is_right = run.verdict == Verdict::Ok;
        if is_interactive && (is_sample || !is_right) && (run.was_blocked || !run.was_cut_off) {
            // A run that only waited has soon said all that it will, and need not wait so long again.
            let enough = (Duration::from_millis(run.time_ms) * SLOWDOWN_BY_TRANSCRIPT).max(LEAST_WALL_TIME);
            let time = if run.was_blocked { case.limits.time.min(enough) } else { case.limits.time };
            let recorded = kept.with_limits(Limits { time, ..case.limits });
            evidence.output = self.judge.judge(program, &recorded)?.1.output;
        } else if is_right && package.checker_program().is_none() {
            evidence.output = None;
        }
        let written = Written::of(package, case.answer, &mut evidence)?;
        Ok(Run { written: (written != Written::default()).then(|| Box::new(written)), ..run })
    }
}
