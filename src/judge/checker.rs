//! Decides whether an output is right.

use std::fs::File;
use std::io::Seek;
use std::path::Path;

use rustix::fd::AsFd;

use super::attempt::NextInput;
use super::case::Case;
use super::compare::compare;
use super::referee::{FeedbackFolder, RefereeProgram};
use crate::diagnostic::{IoContext, Result};
use crate::package::Comparison;
use crate::protocol::{Feedback, Files, Ruling};
use crate::sandbox::{Outcome, Streams};
use crate::score::Score;

pub enum OutputChecker<'a> {
    Builtin(Comparison),
    Program(RefereeProgram<'a>),
}

impl OutputChecker<'_> {
    pub fn referee(&self) -> Option<&RefereeProgram<'_>> {
        match self {
            OutputChecker::Builtin(_) => None,
            OutputChecker::Program(referee) => Some(referee),
        }
    }

    /// `path` names `output`, if there is a program to need that.
    pub fn check(&self, case: &Case, output: &mut File, path: &Path) -> Result<(Ruling, Option<NextInput>)> {
        let answer = case.answer_or_empty();
        let referee = match self {
            OutputChecker::Program(referee) => referee,
            OutputChecker::Builtin(how) => {
                let difference = File::open(answer)
                    .and_then(|expected| compare(*how, expected, output))
                    .on("compare the output with", answer)?;
                let ruling = difference
                    .map_or(Ruling::accepted(""), |comment| Ruling { score: Score::zero(), comment });
                return Ok((ruling, None));
            }
        };
        let (outcome, feedback, next_input) = OutputChecker::ask(referee, case, output, path)?;
        let ruling = referee.ruling(&outcome, &feedback.path(), case.name)?;
        Ok((ruling, next_input.and_then(|name| feedback.into_next_input(name))))
    }

    /// Whether it says that the fault is in the jury's own files.
    pub fn blames_jury(&self, case: &Case, output: &mut File, path: &Path) -> Result<bool> {
        let Some(referee) = self.referee() else { return Ok(false) };
        let (outcome, feedback, _) = OutputChecker::ask(referee, case, output, path)?;
        Ok(referee.blames_jury(&outcome, &feedback.path()))
    }

    /// With the name under which its protocol leaves the input of a next pass.
    fn ask(
        referee: &RefereeProgram,
        case: &Case,
        output: &mut File,
        path: &Path,
    ) -> Result<(Outcome, FeedbackFolder, Option<&'static str>)> {
        let answer = case.answer_or_empty();
        let next_input = match referee.rules().feedback {
            Feedback::Folder { next_input, .. } => Some(next_input),
            Feedback::None | Feedback::InteractorOutput(_) => None,
        };
        let feedback = FeedbackFolder::new(&referee.session.store, next_input.is_some())?;
        feedback.take_over(case.earlier_feedback, referee.rules().feedback)?;
        let files = Files { input: case.input, answer, output: path, feedback: &feedback.path() };
        let request =
            referee.request((referee.rules().checker_arguments)(&files), case.arguments.checker, &files);
        output.rewind().on("read", path)?;
        let streams = Streams { input: next_input.map(|_| output.as_fd()), ..Streams::default() };
        Ok((referee.session.sandbox.run(request, streams)?, feedback, next_input))
    }
}
