//! Holds the reference's answer to a subtask's `answer_matches`.

use std::fs;
use std::path::{Path, PathBuf};

use super::error::StepError;
use super::solve::Solver;
use crate::diagnostic::{Diagnostic, IoContext, Result, one_line};
use crate::ids::SubtaskId;
use crate::package::{MANIFEST, Test};
use crate::program::Session;
use crate::store::Hash;

const SHOWN_ANSWER: usize = 40;

pub struct AnswerRule<'a> {
    session: &'a Session,
    pub solver: Solver<'a>,
}

impl<'a> AnswerRule<'a> {
    /// None if no subtask has a pattern. It compiles the reference.
    pub fn of(session: &'a Session) -> Result<Option<AnswerRule<'a>>> {
        let package = &session.package;
        let Some(pattern) = package.subtasks.iter().find_map(|subtask| subtask.answer_matches.as_ref())
        else {
            return Ok(None);
        };
        let Some(solver) = Solver::of_reference(session)? else {
            let message = "`answer_matches` is about the reference's answer, and there is no reference";
            return package.source.refuse(
                &pattern.text.span,
                message,
                "add `reference = true` to one [[solution]]",
            );
        };
        Ok(Some(AnswerRule { session, solver }))
    }

    /// The file of the reference's answer to a test, through the cache.
    pub fn answer_to(&self, test: &Test, input: Hash) -> Result<PathBuf> {
        match self.solver.answer(test, input, || ()) {
            Ok(answer) => Ok(self.session.store.path(answer)),
            Err(StepError::Program(fault)) => Err(super::answer::failure(self.session, fault, test, input)),
            Err(StepError::Fatal(error)) => Err(error),
        }
    }

    /// Why the input `name` is not of this subtask, if its answer says so. With no `answer`, the reference is run, with
    /// the arguments of `test` if there is one.
    pub fn fault(
        &self,
        name: &str,
        input: &Path,
        answer: Option<&Path>,
        subtask: SubtaskId,
        test: Option<&Test>,
    ) -> Result<Option<Diagnostic>> {
        let Session { package, store, .. } = self.session;
        let Some(pattern) = &package.subtasks[subtask].answer_matches else { return Ok(None) };
        let answer = match answer {
            Some(path) => fs::read(path).on("read", path)?,
            None => {
                let mut file = store.temporary_file()?;
                match test {
                    Some(test) => self.solver.write_answer_as(test, name, input, file.as_file_mut())?,
                    None => self.solver.write_answer(name, input, file.as_file_mut())?,
                }
                fs::read(file.path()).on("read", file.path())?
            }
        };
        if pattern.matches(&answer) {
            return Ok(None);
        }
        let (owner, line) =
            (package.describe_subtask(subtask), package.source.place(&pattern.text.span).line);
        let (shown, wanted) = (one_line(&answer, SHOWN_ANSWER), pattern.shown());
        let message =
            format!("{name} is invalid for {owner}: its answer `{shown}` does not match `{wanted}`");
        let help = format!(
            "this is the subtask's `answer_matches` ({MANIFEST}:{line}), which is for the whole answer, with every case and \
             the last newline; correct the input or the pattern"
        );
        Ok(Some(Diagnostic::error(message).help(help)))
    }
}
