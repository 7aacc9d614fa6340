//! How much room the time limit leaves between the correct solutions and the slow ones.

use std::cmp::Reverse;
use std::time::Duration;

use serde::Serialize;

use super::{Audit, SolutionResult};
use crate::diagnostic::{Diagnostic, Result};
use crate::judge::{Grade, Grading, TestResult, Trial};
use crate::package::{Expect, Package, Time, Verdict};
use crate::program::Program;

/// A correct run should fit the limit this many times.
const MARGIN_OF_CORRECT: f64 = 2.0;
const MARGIN_OF_SLOW: f64 = 1.5;

#[derive(Debug, Clone, Serialize)]
pub struct Mark {
    pub solution: String,
    pub test: String,
    pub time_ms: u64,
    pub limit_ms: u64,
    /// It was stopped there.
    pub at_least: bool,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Timing {
    pub slowest_correct: Option<Mark>,
    pub fastest_too_slow: Option<Mark>,
    /// For the task's own limit, with the others in proportion; none if nothing separates them.
    pub separating_limit_ms: Option<u64>,
}

impl Mark {
    fn new(package: &Package, program: &Program, result: &TestResult) -> Mark {
        let test = package.tests[result.index].name.clone();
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
    subtask: usize,
) -> impl Iterator<Item = &'a TestResult> + Clone {
    grade.tests.iter().flatten().filter(move |result| package.any_in_subtask(&result.groups, subtask))
}

/// The run that keeps a solution out of a subtask, if only time does. The first test that was too slow
/// need not be the slowest, so skipped ones are run, largest first, until one is stopped.
fn deciding_run(grading: &Grading, program: &Program, grade: &Grade, subtask: usize) -> Result<Option<Mark>> {
    let package = grading.judge.package;
    let mut failures = in_subtask(package, grade, subtask).filter(|result| result.run.verdict.is_failure());
    let Some(mut mark) = slowest(failures.clone().map(|result| Mark::new(package, program, result))) else {
        return Ok(None);
    };
    if failures.any(|result| result.run.verdict != Verdict::Tle) {
        return Ok(None);
    }
    let mut skipped: Vec<&TestResult> =
        in_subtask(package, grade, subtask).filter(|result| result.run.verdict == Verdict::Skip).collect();
    let place = |result: &TestResult| grading.suite.tests.partition_point(|test| test.index < result.index);
    skipped.sort_by_cached_key(|result| {
        Reverse(grading.judge.store.size_of(grading.suite.tests[place(result)].input))
    });
    for result in skipped {
        if mark.ratio() >= MARGIN_OF_SLOW {
            break;
        }
        let run = grading.run(program, &Trial { test: place(result), groups: result.groups.clone() })?;
        if ![Verdict::Ok, Verdict::Tle].contains(&run.verdict) {
            return Ok(None);
        }
        mark = slowest(
            [mark.clone(), Mark::new(package, program, &TestResult { run, ..result.clone() })].into_iter(),
        )
        .unwrap_or(mark);
    }
    Ok(Some(mark))
}

pub fn measure(grading: &Grading, audit: &Audit) -> Result<Timing> {
    let package = grading.judge.package;
    let (mut correct, mut slow) = (Vec::new(), Vec::new());
    for SolutionResult { solution, result, .. } in &audit.entries {
        let Ok((program, grade)) = result else { continue };
        for subtask in audit.suite.subtasks(package) {
            if solution.expected[subtask] == Expect::Pass || solution.is_correct(&package.max_points()) {
                correct.extend(slowest(
                    in_subtask(package, grade, subtask).map(|result| Mark::new(package, program, result)),
                ));
            } else if solution.expected[subtask] == Expect::Fail || solution.total.is_some() {
                slow.extend(deciding_run(grading, program, grade, subtask)?);
            }
        }
    }
    let (slowest_correct, fastest_too_slow) = (
        slowest(correct.into_iter()),
        slow.into_iter().min_by(|first, second| first.ratio().total_cmp(&second.ratio())),
    );
    let limit = package.limits.base.time.as_millis() as f64;
    let separating = slowest_correct.as_ref().zip(fastest_too_slow.as_ref()).and_then(|(correct, slow)| {
        let (least, most) = ((correct.ratio() * limit).max(1.0), slow.ratio() * limit);
        // As far from both as can be, in proportion, and then a round number.
        let middle = (least * MARGIN_OF_CORRECT * most / MARGIN_OF_SLOW)
            .sqrt()
            .max(most / 8.0)
            .min((least * most).sqrt().max(most / MARGIN_OF_SLOW));
        let rounded = [500.0, 100.0, 10.0, 1.0]
            .into_iter()
            .filter(|step| middle >= 2.0 * step)
            .map(|step| (middle / step).round() * step);
        { rounded }.find(|&rounded| least < rounded && rounded < most).map(|rounded| rounded as u64)
    });
    Ok(Timing { slowest_correct, fastest_too_slow, separating_limit_ms: separating })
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
