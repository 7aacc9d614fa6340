//! How much room the time limit leaves between the correct solutions and the slow ones.

use std::cmp::Reverse;

use indexmap::IndexSet;
use schemars::JsonSchema;
use serde::Serialize;

use super::SolutionResult;
use super::advice::{LanguageTiming, in_words, separating_limit};
use crate::diagnostic::{Diagnostic, Result};
use crate::ids::SubtaskId;
use crate::judge::{Grade, Grading, Suite, TestResult, Trial};
use crate::package::{Expect, Package};
use crate::program::Program;
use crate::score::Verdict;
use crate::store::Store;

/// A correct run should fit the limit this many times.
pub(super) const MARGIN_OF_CORRECT: f64 = 2.0;
pub(super) const MARGIN_OF_SLOW: f64 = 1.5;

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Mark {
    pub solution: String,
    pub language: String,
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
    /// For each language that has a correct run.
    pub languages: Vec<LanguageTiming>,
    /// Every solution ran in every subtask, without which no limit can be advised.
    #[serde(skip)]
    pub is_whole: bool,
}

impl Mark {
    fn new(package: &Package, program: &Program, result: &TestResult) -> Mark {
        let test = package.tests[result.test].name.clone();
        Mark {
            solution: program.name.clone(),
            language: program.language().unwrap_or_default().to_owned(),
            test,
            time_ms: result.run.time_ms,
            limit_ms: result.limit_ms,
            at_least: result.run.was_cut_off,
        }
    }

    /// In limits.
    pub(super) fn ratio(&self) -> f64 {
        (self.time_ms as f64 / self.limit_ms as f64).max(if self.at_least { MARGIN_OF_SLOW } else { 0.0 })
    }

    /// For a correct run.
    pub(super) fn is_tight(&self) -> bool {
        self.ratio() * MARGIN_OF_CORRECT > 1.0
    }

    /// For a too-slow run.
    pub(super) fn is_close(&self) -> bool {
        self.ratio() < MARGIN_OF_SLOW
    }

    pub fn describe(&self) -> String {
        let time = in_words(self.time_ms);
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

fn fastest(marks: impl Iterator<Item = Mark>) -> Option<Mark> {
    marks.min_by(|first, second| first.ratio().total_cmp(&second.ratio()))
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
                    let is_timed =
                        |result: &&TestResult| !result.run.was_blocked && result.run.verdict != Verdict::Skip;
                    correct.extend(slowest(
                        in_subtask(package, grade, subtask)
                            .filter(is_timed)
                            .map(|result| Mark::new(package, program, result)),
                    ));
                } else if solution.expected[subtask] == Expect::Fail || solution.total.is_some() {
                    slow.extend(self.deciding_run(program, grade, subtask)?);
                }
            }
        }
        let (slowest_correct, fastest_too_slow) =
            (slowest(correct.iter().cloned()), fastest(slow.iter().cloned()));
        let limit_of = |language| package.limits_of(None, language).time.as_millis() as u64;
        let both = slowest_correct.as_ref().zip(fastest_too_slow.as_ref());
        let separating_limit_ms =
            both.and_then(|(correct, slow)| separating_limit(limit_of(None), correct, slow));
        let is_whole =
            solutions.len() == package.solutions.len() && self.suite.groups.len() == package.groups.len();
        let names: IndexSet<&str> =
            correct.iter().map(|mark| mark.language.as_str()).filter(|name| !name.is_empty()).collect();
        let languages = names.into_iter().filter_map(|name| {
            let [correct, slow] =
                [&correct, &slow].map(|marks| marks.iter().filter(|mark| mark.language == name).cloned());
            let own = LanguageTiming::new(name, limit_of(Some(name)), slowest(correct)?, fastest(slow));
            Some(LanguageTiming { advised_limit_ms: own.advised_limit_ms.filter(|_| is_whole), ..own })
        });
        Ok(Timing {
            slowest_correct,
            fastest_too_slow,
            separating_limit_ms,
            languages: languages.collect(),
            is_whole,
        })
    }

    /// The run that keeps a solution out of a subtask, if only time does. The first test that was too slow
    /// need not be the slowest, so skipped ones are run, largest first, until one is stopped.
    fn deciding_run(&self, program: &Program, grade: &Grade, subtask: SubtaskId) -> Result<Option<Mark>> {
        let (package, results) = (self.package, in_subtask(self.package, grade, subtask));
        let failures = results.clone().filter(|result| result.run.verdict.is_failure());
        let is_only_slow =
            failures.clone().all(|result| result.run.verdict == Verdict::Tle && !result.run.was_blocked);
        let Some(mut mark) =
            slowest(failures.map(|result| Mark::new(package, program, result))).filter(|_| is_only_slow)
        else {
            return Ok(None);
        };
        let mut skipped: Vec<&TestResult> =
            results.filter(|result| result.run.verdict == Verdict::Skip).collect();
        skipped.sort_by_cached_key(|result| Reverse(self.store.size_of(self.suite.test(result.test).input)));
        for result in skipped {
            if !mark.is_close() {
                break;
            }
            let run =
                self.grading.run(program, &Trial { test: result.test, groups: result.groups.clone() })?;
            if run.was_blocked || ![Verdict::Ok, Verdict::Tle].contains(&run.verdict) {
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

impl Timing {
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let cure = |mark: &Mark, other: &str| {
            let own = self.languages.iter().find(|own| own.language == mark.language);
            match own.and_then(|own| own.advised_limit_ms) {
                Some(limit) => format!("give {} a limit of {}, or {other}", mark.language, in_words(limit)),
                None => other.to_owned(),
            }
        };
        let tight = self
            .languages
            .iter()
            .map(|own| &own.slowest_correct)
            .filter(|mark| mark.is_tight() && !mark.at_least);
        let close = self.fastest_too_slow.iter().filter(|mark| mark.is_close());
        let tight = tight.map(|mark| {
            Diagnostic::warning(format!(
                "{}, over half of its limit, so it could fail on a slower judge",
                mark.describe()
            ))
            .help(cure(mark, "make that solution faster"))
        });
        let close = close.map(|mark| {
            Diagnostic::warning(format!(
                "{}, under 1.5 limits, so it could pass on a faster judge",
                mark.describe()
            ))
            .help(cure(mark, "add a test on which it is slower; `olympack hunt --slowest` seeks one"))
        });
        tight.chain(close).collect()
    }
}
