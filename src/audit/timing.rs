//! How much room the time limit leaves between the correct solutions and the slow ones.

use std::cmp::Reverse;
use std::time::Duration;

use schemars::JsonSchema;
use serde::Serialize;

use super::SolutionResult;
use crate::diagnostic::{Diagnostic, Result};
use crate::ids::SubtaskId;
use crate::judge::{Grade, Grading, Suite, TestResult, Trial};
use crate::package::{Expect, Package, Time};
use crate::program::Program;
use crate::score::Verdict;
use crate::store::Store;

/// A correct run should fit the limit this many times.
const MARGIN_OF_CORRECT: f64 = 2.0;
const MARGIN_OF_SLOW: f64 = 1.5;

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Mark {
    pub solution: String,
    pub test: String,
    pub time_ms: u64,
    pub limit_ms: u64,
    /// It was stopped there.
    pub at_least: bool,
}

#[derive(Debug, Clone, Default, Serialize, JsonSchema)]
pub struct Timing {
    pub slowest_correct: Option<Mark>,
    pub fastest_too_slow: Option<Mark>,
    /// For the task's own limit, with the others in proportion; none if nothing separates them.
    pub separating_limit_ms: Option<u64>,
}

impl Mark {
    fn new(package: &Package, program: &Program, result: &TestResult) -> Mark {
        let test = package.tests[result.test].name.clone();
        Mark {
            solution: program.name.clone(),
            test,
            time_ms: result.run.time_ms,
            limit_ms: result.limit_ms,
            at_least: result.run.was_cut_off,
        }
    }

    /// In limits. A run that was stopped while it slept is slow under any limit.
    fn ratio(&self) -> f64 {
        (self.time_ms as f64 / self.limit_ms as f64).max(if self.at_least { 2.0 } else { 0.0 })
    }

    pub fn describe(&self) -> String {
        let time = Time(Duration::from_millis(self.time_ms));
        format!(
            "{} takes {}{time} on {}",
            self.solution,
            if self.at_least { "more than " } else { "" },
            self.test
        )
    }
}

fn slowest(marks: impl Iterator<Item = Mark>) -> Option<Mark> {
    marks.max_by(|first, second| first.ratio().total_cmp(&second.ratio()))
}

fn in_subtask<'a>(
    package: &'a Package,
    grade: &'a Grade,
    subtask: SubtaskId,
) -> impl Iterator<Item = &'a TestResult> + Clone {
    grade.tests.iter().flatten().filter(move |result| package.any_in_subtask(&result.groups, subtask))
}

pub struct Margins<'a> {
    pub package: &'a Package,
    pub store: &'a Store,
    pub suite: &'a Suite,
    pub grading: Grading<'a>,
}

impl Margins<'_> {
    pub fn measure(&self, solutions: &[SolutionResult]) -> Result<Timing> {
        let package = self.package;
        let (mut correct, mut slow) = (Vec::new(), Vec::new());
        for SolutionResult { solution, result, .. } in solutions {
            let Some((program, grade)) = result.ready() else { continue };
            for subtask in self.suite.subtasks(package) {
                if solution.expected[subtask] == Expect::Pass || solution.is_correct(&package.max_points()) {
                    correct.extend(slowest(
                        in_subtask(package, grade, subtask).map(|result| Mark::new(package, program, result)),
                    ));
                } else if solution.expected[subtask] == Expect::Fail || solution.total.is_some() {
                    slow.extend(self.deciding_run(program, grade, subtask)?);
                }
            }
        }
        let slowest_correct = slowest(correct.into_iter());
        let fastest_too_slow =
            slow.into_iter().min_by(|first, second| first.ratio().total_cmp(&second.ratio()));
        let both = slowest_correct.as_ref().zip(fastest_too_slow.as_ref());
        let separating_limit_ms = both.and_then(|(correct, slow)| separating_limit(package, correct, slow));
        Ok(Timing { slowest_correct, fastest_too_slow, separating_limit_ms })
    }

    /// The run that keeps a solution out of a subtask, if only time does. The first test that was too slow
    /// need not be the slowest, so skipped ones are run, largest first, until one is stopped.
    fn deciding_run(&self, program: &Program, grade: &Grade, subtask: SubtaskId) -> Result<Option<Mark>> {
        let (package, results) = (self.package, in_subtask(self.package, grade, subtask));
        let failures = results.clone().filter(|result| result.run.verdict.is_failure());
        let is_only_slow = failures.clone().all(|result| result.run.verdict == Verdict::Tle);
        let Some(mut mark) =
            slowest(failures.map(|result| Mark::new(package, program, result))).filter(|_| is_only_slow)
        else {
            return Ok(None);
        };
        let mut skipped: Vec<&TestResult> =
            results.filter(|result| result.run.verdict == Verdict::Skip).collect();
        skipped.sort_by_cached_key(|result| Reverse(self.store.size_of(self.suite.test(result.test).input)));
        for result in skipped {
            if mark.ratio() >= MARGIN_OF_SLOW {
                break;
            }
            let run =
                self.grading.run(program, &Trial { test: result.test, groups: result.groups.clone() })?;
            if ![Verdict::Ok, Verdict::Tle].contains(&run.verdict) {
                return Ok(None);
            }
            let other = Mark::new(package, program, &TestResult { run, ..result.clone() });
            if other.ratio() >= mark.ratio() {
                mark = other;
            }
        }
        Ok(Some(mark))
    }
}

/// As far from both runs as can be, in proportion, and then a round number.
fn separating_limit(package: &Package, correct: &Mark, slow: &Mark) -> Option<u64> {
    let limit = package.limits.base.time.as_millis() as f64;
    let (least, most) = ((correct.ratio() * limit).max(1.0), slow.ratio() * limit);
    let between_margins = (least * MARGIN_OF_CORRECT * most / MARGIN_OF_SLOW).sqrt();
    let highest = (least * most).sqrt().max(most / MARGIN_OF_SLOW);
    let middle = between_margins.max(most / 8.0).min(highest);
    let steps = [500.0, 100.0, 10.0, 1.0].into_iter().filter(|step| middle >= 2.0 * step);
    steps
        .map(|step| (middle / step).round() * step)
        .find(|&rounded| least < rounded && rounded < most)
        .map(|rounded| rounded as u64)
}

impl Timing {
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let cure = |other: &str| match self.separating_limit_ms {
            Some(limit) => format!(
                "a limit of {} would separate the correct solutions from the slow ones; or {other}",
                Time(Duration::from_millis(limit))
            ),
            None => format!("change the limit, or {other}"),
        };
        let tight = self.slowest_correct.iter().filter(|mark| mark.ratio() * MARGIN_OF_CORRECT > 1.0);
        let close = self.fastest_too_slow.iter().filter(|mark| mark.ratio() < MARGIN_OF_SLOW);
        let tight = tight.map(|mark| {
            Diagnostic::warning(format!(
                "{}, over half of its limit, so it could fail on a slower judge",
                mark.describe()
            ))
            .help(cure("give its language more time"))
        });
        let close = close.map(|mark| {
            Diagnostic::warning(format!(
                "{}, under 1.5 limits, so it could pass on a faster judge",
                mark.describe()
            ))
            .help(cure("add a test on which it is slower"))
        });
        tight.chain(close).collect()
    }
}
