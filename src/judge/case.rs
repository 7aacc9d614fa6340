//! What a judge is asked.

use std::path::Path;

use serde::Serialize;

use crate::ids::GroupId;
use crate::package::{Arguments, Clock, Limits, Package, Test};
use crate::score::Points;

/// A run is killed at this many limits.
pub const USUAL_PATIENCE: f64 = 1.1;

// Contests hash these fields as they stand.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Options {
    pub confines: bool,
    pub clock: Clock,
    /// A run is killed at this many limits.
    pub patience: f64,
    /// Repeats a close call with nothing else running.
    pub repeats: bool,
}

impl Options {
    /// For a judge that only looks at outputs.
    pub const UNCONFINED: Options =
        Options { confines: false, clock: Clock::Cpu, patience: USUAL_PATIENCE, repeats: true };
}

/// A test under one group's conditions.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub name: &'a str,
    pub input: &'a Path,
    /// With none, and no interactor, the program is only run.
    pub answer: Option<&'a Path>,
    pub limits: Limits,
    /// What full marks are, where the checker or the interactor may give points.
    pub worth: Option<&'a Points>,
    pub arguments: Arguments<'a>,
    /// In a later run, the folder of the run before.
    pub earlier_feedback: Option<&'a Path>,
    pub keeps_output: bool,
}

impl<'a> Case<'a> {
    /// Under a group's conditions, or with none the task's own; in no particular language.
    pub fn new(
        package: &'a Package,
        name: &'a str,
        input: &'a Path,
        answer: Option<&'a Path>,
        group: Option<GroupId>,
    ) -> Case<'a> {
        let gives_points = package.referees().any(|referee| referee.gives_points());
        Case {
            name,
            input,
            answer,
            limits: package.limits_of(group, None),
            worth: group.filter(|_| gives_points).map(|group| &package.groups[group].points),
            arguments: package.arguments_of(group),
            earlier_feedback: None,
            keeps_output: false,
        }
    }

    /// One of the package's tests as a group holds it, for a solution in a language.
    pub fn of_test(
        package: &'a Package,
        test: &'a Test,
        (input, answer): (&'a Path, Option<&'a Path>),
        group: Option<GroupId>,
        language: Option<&str>,
    ) -> Case<'a> {
        Case {
            limits: package.limits_of_test(test, group, language),
            arguments: package.arguments_of_test(test, group),
            ..Case::new(package, &test.name, input, answer, group)
        }
    }

    pub fn with_limits(self, limits: Limits) -> Case<'a> {
        Case { limits, ..self }
    }

    /// A test with no answer has an empty one.
    pub(super) fn answer_or_empty(&self) -> &'a Path {
        self.answer.unwrap_or(Path::new("/dev/null"))
    }
}
