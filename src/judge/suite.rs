//! The tests being judged, and the runs that they take.

use crate::ids::{GroupId, SubtaskId, TestId};
use crate::package::Package;
use crate::store::Hash;

#[derive(Debug, Clone)]
pub struct BuiltTest {
    pub id: TestId,
    pub input: Hash,
    pub answer: Option<Hash>,
    /// The groups that hold it, its own first.
    pub groups: Vec<GroupId>,
}

/// In the package's order.
#[derive(Debug, Clone, Default)]
pub struct Suite {
    pub tests: Vec<BuiltTest>,
    pub groups: Vec<GroupId>,
    /// Some of those groups' tests are left out.
    pub is_partial: bool,
}

/// One run of a test, which serves all the groups whose conditions agree.
#[derive(Debug, Clone)]
pub struct Trial {
    pub test: TestId,
    pub groups: Vec<GroupId>,
}

impl Suite {
    /// The test must be in the suite.
    pub fn test(&self, id: TestId) -> &BuiltTest {
        &self.tests[self.tests.partition_point(|test| test.id < id)]
    }

    pub fn subtasks(&self, package: &Package) -> Vec<SubtaskId> {
        let mut subtasks: Vec<SubtaskId> =
            self.groups.iter().map(|&group| package.groups[group].subtask).collect();
        subtasks.dedup();
        subtasks
    }

    pub fn trials(&self, package: &Package, language: Option<&str>) -> Vec<Trial> {
        let mut trials: Vec<Trial> = Vec::new();
        for test in &self.tests {
            let (first, declared) = (trials.len(), &package.tests[test.id]);
            let conditions = |group: GroupId| {
                let limits = package.limits_of_test(declared, Some(group), language);
                (limits, package.arguments_of_test(declared, Some(group)))
            };
            for &group in &test.groups {
                let agrees = |trial: &&mut Trial| conditions(trial.groups[0]) == conditions(group);
                match trials[first..].iter_mut().find(agrees) {
                    Some(trial) => trial.groups.push(group),
                    None => trials.push(Trial { test: test.id, groups: vec![group] }),
                }
            }
            if test.groups.is_empty() {
                trials.push(Trial { test: test.id, groups: Vec::new() });
            }
        }
        trials
    }
}

impl Trial {
    /// The group whose conditions it runs under; none for a sample.
    pub fn group(&self) -> Option<GroupId> {
        self.groups.first().copied()
    }

    /// The test's own group, if that is among those served.
    pub fn own_group(&self, package: &Package) -> Option<GroupId> {
        package.tests[self.test].group.filter(|own| self.groups.contains(own))
    }
}
