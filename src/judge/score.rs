//! From runs to points.

use super::Run;
use super::grading::{Suite, Trial};
use crate::diagnostic::{Diagnostic, Result};
use crate::package::{Package, Points, TimeScoring, Verdict};
use crate::program::Program;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Grade {
    /// For each group of the suite.
    pub groups: Vec<GroupResult>,
    /// For each test of the suite: first under its own group's conditions, then under others that differ.
    pub tests: Vec<Vec<TestResult>>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct GroupResult {
    pub index: usize,
    pub points: Points,
    /// Every test in it got full marks, which a group worth nothing can show in no other way.
    pub is_full: bool,
    /// The test, in the suite, with its lowest result.
    pub weakest: Option<(usize, Verdict)>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct TestResult {
    /// Its index in the package.
    pub index: usize,
    pub groups: Vec<usize>,
    pub limit_ms: u64,
    pub run: Run,
}

/// The result that stands for a test: under its own group's conditions, unless only others ran it.
pub fn main_result(results: &[TestResult]) -> Option<&TestResult> {
    results.iter().find(|result| result.run.verdict != Verdict::Skip).or(results.first())
}

impl Run {
    pub fn skipped() -> Run {
        Run {
            verdict: Verdict::Skip,
            score: Points::default(),
            is_absolute: false,
            time_ms: 0,
            memory_kib: 0,
            was_cut_off: false,
            message: String::new(),
        }
    }

    fn share(&self, worth: &Points) -> Points {
        if self.is_absolute { self.score.share_of(worth).min(Points::whole(1)) } else { self.score.clone() }
    }
}

/// The Polish olympiad's score, computed in doubles as its judge does, rounding errors included.
fn falling_score(share: &Points, worth: &Points, time_ms: u64, limit_ms: u64) -> Points {
    let most = ((share * &Points::whole(100)).as_float() / 100.0 * worth.as_float()).ceil();
    let (time, limit) = (time_ms as f64, limit_ms as f64);
    let points = if most == 0.0 || time <= limit / 2.0 {
        most
    } else {
        1.0 + ((most - 1.0) * ((limit - time) / (limit / 2.0))).trunc()
    };
    Points::whole(points as i64).min(worth.clone())
}

impl Grade {
    /// For a program that could not be run at all.
    pub fn nothing(suite: &Suite) -> Grade {
        let groups = suite.groups.iter().map(|&index| GroupResult {
            index,
            points: Points::default(),
            is_full: false,
            weakest: None,
        });
        Grade { groups: groups.collect(), tests: Vec::new() }
    }

    pub(super) fn new(
        package: &Package,
        suite: &Suite,
        program: &Program,
        runs: Vec<(Trial, Option<Run>)>,
    ) -> Result<Grade> {
        let mut lowest: Vec<Option<(Points, Points, usize, Verdict)>> = vec![None; package.groups.len()];
        let mut tests = vec![Vec::new(); suite.tests.len()];
        for (trial, run) in runs {
            let index = suite.tests[trial.test].index;
            let limit_ms =
                package.limits_of(trial.groups.first().copied(), &program.language).time.as_millis() as u64;
            let mut run = run.unwrap_or_else(Run::skipped);
            if let Some(own) =
                package.tests[index].group.filter(|own| run.is_absolute && trial.groups.contains(own))
            {
                settle_absolute(&mut run, &package.groups[own].points, &package.tests[index].name)?;
            }
            for &group in trial.groups.iter().filter(|_| run.verdict != Verdict::Skip) {
                let worth = &package.groups[group].points;
                let share = run.share(worth);
                let points = match package.scoring.time {
                    Some(TimeScoring::Oi) => falling_score(&share, worth, run.time_ms, limit_ms),
                    None => &share * worth,
                };
                if lowest[group]
                    .as_ref()
                    .is_none_or(|(least, its_share, ..)| (&points, &share) < (least, its_share))
                {
                    let verdict = if run.verdict == Verdict::Ok && !share.is_one() {
                        Verdict::Partial
                    } else {
                        run.verdict
                    };
                    lowest[group] = Some((points, share, trial.test, verdict));
                }
            }
            if package.scoring.time.is_some() && run.verdict == Verdict::Ok && 2 * run.time_ms > limit_ms {
                run.message =
                    format!("took more than half of the time limit {}", run.message).trim_end().to_owned();
            }
            tests[trial.test].push(TestResult { index, groups: trial.groups, limit_ms, run });
        }
        let group = |&index: &usize| {
            let worth = &package.groups[index].points;
            let Some((points, share, test, verdict)) = lowest[index].take() else {
                return GroupResult { index, points: Points::default(), is_full: false, weakest: None };
            };
            let is_whole = share.is_one() && points == *worth;
            let points = package.rounded(points);
            let most = package.group_points(index);
            let is_full = is_whole || (!most.is_zero() && points >= most);
            GroupResult { index, points, is_full, weakest: (!is_full).then_some((test, verdict)) }
        };
        Ok(Grade { groups: suite.groups.iter().map(group).collect(), tests })
    }

    pub fn points(&self) -> Points {
        self.groups.iter().map(|group| &group.points).sum()
    }

    pub fn is_full(&self) -> bool {
        self.groups.iter().all(|group| group.is_full)
    }

    pub fn of_subtask<'a>(
        &'a self,
        package: &'a Package,
        subtask: usize,
    ) -> impl Iterator<Item = &'a GroupResult> + Clone {
        self.groups.iter().filter(move |group| package.groups[group.index].subtask == subtask)
    }

    pub fn results(&self) -> impl Iterator<Item = &TestResult> {
        self.tests.iter().flatten()
    }
}

/// A Kattis checker may give points, not a share; the test's own group is their scale.
fn settle_absolute(run: &mut Run, worth: &Points, test: &str) -> Result<()> {
    if run.score > *worth && !worth.is_zero() {
        let message =
            format!("on {test}, the checker gave {} points, and the group has only {worth}", run.score);
        return Err(Diagnostic::error(message)
            .help("this is the package's fault, so no verdict was given: give its scale with `full_score`")
            .into());
    }
    if run.score < *worth {
        run.verdict = Verdict::Partial;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_falling_score_is_the_olympiads() {
        let score = |percent: i64, worth, time| {
            falling_score(
                &Points::whole(percent).share_of(&Points::whole(100)),
                &Points::whole(worth),
                time,
                1000,
            )
            .to_string()
        };
        assert_eq!([500, 501, 590, 750, 1000].map(|time| score(100, 10, time)), ["10", "9", "8", "5", "1"]);
        assert_eq!([score(7, 100, 1), score(0, 10, 900)], ["8", "0"]);
    }
}
