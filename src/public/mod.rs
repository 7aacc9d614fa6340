//! What contestants may see. Every kit, statement, page and export asks here, and what is not named stays out.

mod comments;
mod files;

pub use comments::{
    Uncommented, html_without_comments, svg_without_notes, tex_for_contestants, tex_without_comments,
};
pub use files::{PublicFile, files};

use std::path::Path;

use crate::judge::{BuiltTest, Suite};
use crate::package::{Grader, Package, Test};
use crate::score::Points;
use crate::store::Hash;

/// What the jury has chosen to put on a contest's pages, beyond the points and the verdicts.
#[derive(Default)]
pub struct Disclosure {
    /// What the judge said on secret tests.
    pub messages: bool,
    /// Those that a hunt found.
    pub inputs: bool,
    /// Of the roster.
    pub columns: Vec<String>,
}

fn is_sample(test: &Test) -> bool {
    test.group.is_none()
}

pub fn input(package: &Package, test: &BuiltTest) -> Option<Hash> {
    (is_sample(&package.tests[test.id]) || package.is_output_only).then_some(test.input)
}

/// A sample's, unless only the jury's interactor reads it, or it could be handed in for points.
pub fn answer(package: &Package, suite: &Suite, test: &BuiltTest) -> Option<Hash> {
    let is_interactors = package.interactor.as_ref().is_some_and(|interactor| interactor.public.is_none());
    let is_public = is_sample(&package.tests[test.id]) && !is_interactors;
    test.answer.filter(|_| is_public && scored_twin(package, suite, test).is_none())
}

/// In an output-only task, a test that earns points and has this sample's input.
pub fn scored_twin<'a>(package: &'a Package, suite: &Suite, sample: &BuiltTest) -> Option<&'a Test> {
    let earns = |test: &BuiltTest| package.points_of(test.groups.iter().copied()) > Points::default();
    let mut twins = suite.tests.iter().filter(|test| test.input == sample.input && earns(test));
    twins.next().filter(|_| package.is_output_only).map(|twin| &package.tests[twin.id])
}

/// Whether a contestant may read what the judge said of a run. A checker quotes the answer, and a program can put
/// its input into its output, its error message or its exit code.
pub fn shows_messages(package: &Package, test: &Test) -> bool {
    is_sample(test) && package.interactor.is_none() && !package.is_output_only
}

/// Whether a compiler's message about a submission could quote a grader that contestants do not get.
pub fn has_secret_grader(package: &Package, language: &str) -> bool {
    let is_secret = |grader: &Grader| {
        grader.files.iter().any(|file| grader.public.iter().all(|own| own.value != file.value))
    };
    package.graders.get(language).is_some_and(is_secret)
}

/// Whether a source for contestants must not take in this file, which is given by its real path.
pub fn is_jurys_source(package: &Package, file: &Path) -> bool {
    let public = package.interactor.as_ref().and_then(|interactor| interactor.public.as_deref());
    let mut listed = package.programs().map(|(path, _)| path).filter(|path| Some(&path.value) != public);
    listed
        .any(|path| package.root.join(path.as_str()).canonicalize().is_ok_and(|real| file.starts_with(real)))
}

/// The interactor's arguments that the contestants' tester gets: for the task, and then for each subtask.
pub fn interactor_arguments(package: &Package) -> Vec<Vec<String>> {
    let Some(interactor) = package.interactor.as_ref().filter(|interactor| interactor.has_public_args) else {
        return vec![Vec::new()];
    };
    let own = &interactor.referee.tool.args;
    let of_subtasks = package.subtasks.iter().map(|subtask| [&own[..], &subtask.interactor_args].concat());
    [own.clone()].into_iter().chain(of_subtasks).collect()
}

/// Whether the tester lacks some of the real interactor's arguments.
pub fn withholds_arguments(package: &Package) -> bool {
    package.interactor.as_ref().is_some_and(|interactor| {
        let has_any = !interactor.referee.tool.args.is_empty()
            || package.subtasks.iter().any(|subtask| !subtask.interactor_args.is_empty());
        interactor.public.is_some() && has_any && !interactor.has_public_args
    })
}
