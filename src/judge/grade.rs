//! From runs to points.

use std::collections::{BTreeMap, HashMap};

use super::suite::{Suite, Trial};
use super::verdict::Run;
use crate::diagnostic::Result;
use crate::ids::{GroupId, SubtaskId, TestId};
use crate::package::{IncludeAs, Package, TimeScoring};
use crate::score::{Points, Verdict};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Grade {
    /// For each group of the suite.
    pub groups: Vec<GroupResult>,
    /// For each test of the suite: first under its own group's conditions, then under others that differ.
    pub tests: Vec<Vec<TestResult>>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct GroupResult {
    pub id: GroupId,
    pub points: Points,
    /// Every test in it got full marks, which a group worth nothing can show in no other way.
    pub is_full: bool,
    /// The test with its lowest result.
    pub weakest: Option<(TestId, Verdict)>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct TestResult {
    pub test: TestId,
    pub groups: Vec<GroupId>,
    pub limit_ms: u64,
    pub run: Run,
}

/// What one test would give a group, were it the group's only one.
struct Earning {
    points: Points,
    share: Points,
    test: TestId,
    verdict: Verdict,
}

/// The result that stands for a test: under its own group's conditions, unless only others ran it.
pub fn main_result(results: &[TestResult]) -> Option<&TestResult> {
    results.iter().find(|result| result.run.verdict != Verdict::Skip).or(results.first())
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

/// A test is in a part only in its own group.
pub(super) fn part_of(package: &Package, test: TestId, group: GroupId) -> Option<&str> {
    let test = &package.tests[test];
    test.overrides.part.as_deref().filter(|_| test.group == Some(group))
}

impl Earning {
    fn is_below(&self, other: &Earning) -> bool {
        (&self.points, &self.share) < (&other.points, &other.share)
    }

    /// It is named after the weakest test.
    fn mean_of(part: Vec<Earning>) -> Option<Earning> {
        let count = Points::whole(part.len() as i64);
        let mean =
            |value: fn(&Earning) -> &Points| Points(part.iter().map(value).sum::<Points>().0 / &count.0);
        let (points, share) = (mean(|own| &own.points), mean(|own| &own.share));
        let weakest = part.into_iter().reduce(|least, own| if own.is_below(&least) { own } else { least })?;
        Some(Earning { points, share, ..weakest })
    }

    fn of(package: &Package, group: GroupId, result: &TestResult) -> Earning {
        let (run, worth) = (&result.run, &package.groups[group].points);
        let subtask = package.groups[group].subtask;
        let own_worth = package.tests[result.test].group.map(|own| &package.groups[own].points);
        let whole_if = |is_so: bool| Points::whole(is_so.into());
        let share = match package.subtasks[subtask].include_as {
            _ if package.subtask_of(result.test) == Some(subtask) => run.score.share(Some(worth)),
            IncludeAs::Score => run.score.share(Some(worth)),
            IncludeAs::Full => whole_if(run.score.share(own_worth).is_one()),
            IncludeAs::Accepted => whole_if(!run.score.is_rejection()),
        };
        let points = match package.scoring.time {
            Some(TimeScoring::Oi) => falling_score(&share, worth, run.time_ms, result.limit_ms),
            None => &share * worth,
        };
        let verdict = if run.verdict == Verdict::Ok { run.score.verdict(Some(worth)) } else { run.verdict };
        Earning { points, share, test: result.test, verdict }
    }
}

impl GroupResult {
    fn new(package: &Package, id: GroupId, lowest: Option<&Earning>) -> GroupResult {
        let Some(lowest) = lowest else { return GroupResult::nothing(id) };
        let is_whole = lowest.share.is_one() && lowest.points == package.groups[id].points;
        let (points, most) = (package.rounded(lowest.points.clone()), package.group_points(id));
        let is_full = is_whole || (!most.is_zero() && points >= most);
        GroupResult { id, points, is_full, weakest: (!is_full).then_some((lowest.test, lowest.verdict)) }
    }

    fn nothing(id: GroupId) -> GroupResult {
        GroupResult { id, points: Points::default(), is_full: false, weakest: None }
    }
}

impl Grade {
    /// For a program that could not be run at all.
    pub fn nothing(suite: &Suite) -> Grade {
        Grade { groups: suite.groups.iter().copied().map(GroupResult::nothing).collect(), tests: Vec::new() }
    }

    /// `runs` are in the order of the suite's trials.
    pub(super) fn new(
        package: &Package,
        suite: &Suite,
        language: Option<&str>,
        runs: Vec<(Trial, Run)>,
    ) -> Result<Grade> {
        let mut earnings: Vec<(GroupId, Earning)> = Vec::new();
        let mut parts: BTreeMap<(GroupId, &str), Vec<Earning>> = BTreeMap::new();
        let mut tests: Vec<Vec<TestResult>> = Vec::new();
        for (trial, mut run) in runs {
            let test = &package.tests[trial.test];
            if let Some(own) = trial.own_group(package) {
                run.check_scale(&package.groups[own].points, &test.name)?;
            }
            let limit_ms = package.limits_of_test(test, trial.group(), language).time.as_millis() as u64;
            if package.scoring.time.is_some() && run.verdict == Verdict::Ok && 2 * run.time_ms > limit_ms {
                run.message =
                    format!("took more than half of the time limit {}", run.message).trim_end().to_owned();
            }
            let result = TestResult { test: trial.test, groups: trial.groups, limit_ms, run };
            for &group in result.groups.iter().filter(|_| result.run.verdict != Verdict::Skip) {
                let earning = Earning::of(package, group, &result);
                match part_of(package, result.test, group) {
                    Some(part) => parts.entry((group, part)).or_default().push(earning),
                    None => earnings.push((group, earning)),
                }
            }
            match tests.last_mut().filter(|results| results[0].test == result.test) {
                Some(results) => results.push(result),
                None => tests.push(vec![result]),
            }
        }
        earnings.extend(
            parts.into_iter().filter_map(|((group, _), part)| Some((group, Earning::mean_of(part)?))),
        );
        let mut lowest: HashMap<GroupId, Earning> = HashMap::new();
        for (group, earning) in earnings {
            if lowest.get(&group).is_none_or(|least| earning.is_below(least)) {
                lowest.insert(group, earning);
            }
        }
        let groups = suite.groups.iter().map(|&id| GroupResult::new(package, id, lowest.get(&id)));
        Ok(Grade { groups: groups.collect(), tests })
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
        subtask: SubtaskId,
    ) -> impl Iterator<Item = &'a GroupResult> + Clone {
        self.groups.iter().filter(move |group| package.groups[group.id].subtask == subtask)
    }

    pub fn passes(&self, package: &Package, subtask: SubtaskId) -> bool {
        self.of_subtask(package, subtask).all(|group| group.is_full)
    }

    pub fn results(&self) -> impl Iterator<Item = &TestResult> + Clone {
        self.tests.iter().flatten()
    }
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
