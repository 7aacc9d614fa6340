//! What a judge is asked.

use std::path::Path;

use serde::Serialize;

use crate::ids::GroupId;
use crate::package::{Arguments, Clock, Limits, Package, Test};
use crate::score::Points;
use crate::store::{Hash, Store};

/// A run is killed at this many limits.
pub const USUAL_PATIENCE: f64 = 1.1;

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Options {
    pub clock: Clock,
    /// A run is killed at this many limits.
    pub patience: f64,
    /// Repeats a close call with nothing else running.
    pub repeats: bool,
}

impl Options {
    pub const USUAL: Options = Options { clock: Clock::Cpu, patience: USUAL_PATIENCE, repeats: true };
}

/// A test under one group's conditions. Its files are paths, or hashes where its result is to be kept.
#[derive(Clone, Copy, Serialize)]
pub struct Case<'a, File = &'a Path> {
    /// Only messages have it, and a folder of outputs.
    #[serde(skip)]
    pub name: &'a str,
    pub input: File,
    /// With none, and no interactor, the program is only run.
    pub answer: Option<File>,
    pub limits: Limits,
    /// What full marks are, where the checker or the interactor may give points.
    #[serde(serialize_with = "exactly")]
    pub worth: Option<&'a Points>,
    pub arguments: Arguments<'a>,
    /// In a later run, the folder of the run before.
    pub earlier_feedback: Option<&'a Path>,
    pub keeps_output: bool,
}

fn exactly<S: serde::Serializer>(worth: &Option<&Points>, out: S) -> Result<S::Ok, S::Error> {
    worth.map(Points::exact).serialize(out)
}

impl<'a, File> Case<'a, File> {
    /// Under a group's conditions, or with none the task's own; in no particular language.
    pub fn new(
        package: &'a Package,
        name: &'a str,
        input: File,
        answer: Option<File>,
        group: Option<GroupId>,
    ) -> Self {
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
        (input, answer): (File, Option<File>),
        group: Option<GroupId>,
        language: Option<&str>,
    ) -> Self {
        Case {
            limits: package.limits_of_test(test, group, language),
            arguments: package.arguments_of_test(test, group),
            ..Case::new(package, &test.name, input, answer, group)
        }
    }

    pub fn with_limits(self, limits: Limits) -> Self {
        Case { limits, ..self }
    }
}

impl Case<'_, Hash> {
    /// Gives `act` the case with the paths that its files have in the cache.
    pub fn in_store<T>(&self, store: &Store, act: impl FnOnce(&Case) -> T) -> T {
        let Case { name, input, answer, limits, worth, arguments, earlier_feedback, keeps_output } = *self;
        let (input, answer) = (store.path(input), answer.map(|answer| store.path(answer)));
        act(&Case {
            name,
            input: &input,
            answer: answer.as_deref(),
            limits,
            worth,
            arguments,
            earlier_feedback,
            keeps_output,
        })
    }
}

impl<'a> Case<'a> {
    /// A test with no answer has an empty one.
    pub(super) fn answer_or_empty(&self) -> &'a Path {
        self.answer.unwrap_or(Path::new("/dev/null"))
    }
}
