//! How much room the time limit leaves between the correct solutions and the slow ones.

use std::cmp::Reverse;

use indexmap::IndexSet;

use super::SolutionResult;
use super::advice::{LanguageTiming, MARGIN_OF_SLOW, TimedRun, Timing, separating_limit, with_room};
use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::judge::{Grade, Grading, Suite, TestResult, Trial};
use crate::package::{Expect, Limits, Package};
use crate::program::{Program, Session};
use crate::score::Verdict;

fn slowest(marks: impl Iterator<Item = TimedRun>) -> Option<TimedRun> {
    marks.max_by(|first, second| first.ratio().total_cmp(&second.ratio()))
}

fn fastest(marks: impl Iterator<Item = TimedRun>) -> Option<TimedRun> {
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
    pub session: &'a Session,
    pub suite: &'a Suite,
    pub grading: Grading<'a>,
}

impl Margins<'_> {
    pub fn measure(&self, solutions: &[SolutionResult]) -> Result<Timing> {
        let package = &self.session.package;
        let (mut correct, mut deciding) = (Vec::new(), Vec::new());
        for SolutionResult { solution, result, .. } in solutions {
            let Some((program, grade)) = result.ready() else { continue };
            for subtask in self.suite.subtasks(package) {
                let ([least, most], full) =
                    (solution.declared_in(package, subtask), package.subtask_points(subtask));
                let must_pass =
                    solution.expected[subtask] == Expect::Pass || solution.is_correct(&package.max_points());
                let needs_points =
                    !least.is_zero() || solution.total.as_ref().is_some_and(|[least, _]| !least.is_zero());
                let earns_by = |result: &TestResult| {
                    grade
                        .of_subtask(package, subtask)
                        .any(|group| !group.points.is_zero() && result.groups.contains(&group.id))
                };
                let is_timed = |result: &&TestResult| {
                    !result.run.was_blocked
                        && result.run.verdict != Verdict::Skip
                        && (must_pass || (needs_points && earns_by(result)))
                };
                let timed = in_subtask(package, grade, subtask).filter(is_timed);
                correct.extend(slowest(timed.map(|result| TimedRun::new(package, program, result))));
                if !must_pass
                    && (solution.expected[subtask] == Expect::Fail || solution.total.is_some() || most < full)
                {
                    deciding
                        .extend(self.deciding_run(program, grade, subtask)?.map(|result| (program, result)));
                }
            }
        }
        let mut slow = Vec::new();
        for (program, result) in deciding {
            slow.push(self.followed_further(program, result, &correct)?);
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

    /// Where a longer limit may be advised, a run that was stopped goes on until it would be stopped under that one.
    fn followed_further(
        &self,
        program: &Program,
        result: TestResult,
        correct: &[TimedRun],
    ) -> Result<TimedRun> {
        let mark = TimedRun::new(&self.session.package, program, &result);
        let tight = slowest(correct.iter().filter(|own| own.language == mark.language).cloned());
        let Some(tight) = tight.filter(|tight| tight.is_tight() && !tight.at_least && mark.at_least) else {
            return Ok(mark);
        };
        let limit_ms = self.session.package.limits_of(None, program.language()).time.as_millis() as f64;
        let longer = with_room(tight.ratio() * limit_ms) as f64 / limit_ms;
        let trial = Trial { test: result.test, groups: result.groups.clone() };
        let run = self
            .grading
            .run_within(program, &trial, |limits| Limits { time: limits.time.mul_f64(longer), ..limits })?;
        Ok(if run.was_blocked {
            mark
        } else {
            TimedRun::new(&self.session.package, program, &TestResult { run, ..result })
        })
    }

    /// The run that keeps a solution out of a subtask, if only time does. The first test that was too slow
    /// need not be the slowest, so skipped ones are run, largest first, until one is stopped.
    fn deciding_run(
        &self,
        program: &Program,
        grade: &Grade,
        subtask: SubtaskId,
    ) -> Result<Option<TestResult>> {
        let (package, results) = (&self.session.package, in_subtask(&self.session.package, grade, subtask));
        let failures = results.clone().filter(|result| result.run.verdict.is_failure());
        let is_only_slow =
            failures.clone().all(|result| result.run.verdict == Verdict::Tle && !result.run.was_blocked);
        let ratio = |result: &TestResult| TimedRun::new(package, program, result).ratio();
        let longest = failures.max_by(|first, second| ratio(first).total_cmp(&ratio(second)));
        let Some(mut longest) = longest.filter(|_| is_only_slow).cloned() else {
            return Ok(None);
        };
        let mut skipped: Vec<&TestResult> =
            results.filter(|result| result.run.verdict == Verdict::Skip).collect();
        skipped.sort_by_cached_key(|result| {
            Reverse(self.session.store.size_of(self.suite.test(result.test).input))
        });
        for result in skipped {
            if ratio(&longest) >= MARGIN_OF_SLOW {
                break;
            }
            let run =
                self.grading.run(program, &Trial { test: result.test, groups: result.groups.clone() })?;
            if run.was_blocked || ![Verdict::Ok, Verdict::Tle].contains(&run.verdict) {
                return Ok(None);
            }
            let other = TestResult { run, ..result.clone() };
            if ratio(&other) >= ratio(&longest) {
                longest = other;
            }
        }
        Ok(Some(longest))
    }
}
