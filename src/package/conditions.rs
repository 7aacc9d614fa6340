//! What a test is judged under: its own limits and arguments, or else those of the group that holds it.

use serde::Serialize;

use super::model::{ForSolution, Limits, Package, Test};
use crate::ids::GroupId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub struct Arguments<'a> {
    pub checker: &'a [String],
    pub interactor: &'a [String],
    /// None where the scorer is not used.
    pub scorer: Option<&'a [String]>,
    /// Only a test has any.
    pub solution: Option<&'a ForSolution>,
}

impl Package {
    /// With no group, as for a sample, the task's own.
    pub fn limits_of(&self, group: Option<GroupId>, language: Option<&str>) -> Limits {
        group.map_or(&self.limits, |group| &self.groups[group].limits).for_language(language)
    }

    /// A language's limits beat the test's too.
    pub fn limits_of_test(&self, test: &Test, group: Option<GroupId>, language: Option<&str>) -> Limits {
        let table = group.map_or(&self.limits, |group| &self.groups[group].limits);
        table.adapted(table.base.with(&test.overrides.limits), language)
    }

    pub fn arguments_of(&self, group: Option<GroupId>) -> Arguments<'_> {
        let subtask = group.map(|group| &self.subtasks[self.groups[group].subtask]);
        Arguments {
            checker: subtask.map_or(&[], |subtask| &subtask.checker_args),
            interactor: subtask.map_or(&[], |subtask| &subtask.interactor_args),
            scorer: subtask.and_then(|subtask| subtask.scorer_args.as_deref()),
            solution: None,
        }
    }

    pub fn arguments_of_test<'a>(&'a self, test: &'a Test, group: Option<GroupId>) -> Arguments<'a> {
        let (own, of_group) = (&test.overrides, self.arguments_of(group));
        Arguments {
            checker: own.checker_args.as_deref().unwrap_or(of_group.checker),
            interactor: own.interactor_args.as_deref().unwrap_or(of_group.interactor),
            solution: Some(&own.solution).filter(|given| **given != ForSolution::default()),
            ..of_group
        }
    }
}
