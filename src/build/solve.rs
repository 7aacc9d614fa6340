//! Runs the reference, under the limits of the author's tools.

use std::fs::File;
use std::io::Seek;
use std::path::Path;

use super::error::StepError;
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::judge::{Case, Judge, NOT_A_NUMBER, Options, add_test_arguments, find_word, run_solution};
use crate::package::{Arguments, Test};
use crate::program::{Program, Session};
use crate::store::{Hash, copy_into};

pub struct Solver<'a> {
    session: &'a Session,

    /// In an interactive task, it has the interactor.
    judge: Option<Judge<'a>>,
    pub reference: Program,
}

impl<'a> Solver<'a> {
    pub fn new(session: &'a Session, reference: Program) -> Result<Solver<'a>> {
        let judge = session.package.interactor.is_some().then(|| Judge::new(session, Options::USUAL));
        Ok(Solver { session, judge: judge.transpose()?, reference })
    }

    /// None if there is no reference, or it writes no answers.
    pub fn of_reference(session: &'a Session) -> Result<Option<Solver<'a>>> {
        let reference = session.package.reference().filter(|_| session.package.reference_writes_answers());
        reference.map(|reference| Solver::new(session, session.compile_required(reference)?)).transpose()
    }

    /// Of all that decides an answer, besides the input and its case.
    pub fn key(&self) -> Hash {
        let package = &self.session.package;
        let files = (&package.input_file, &package.output_file, package.has_tolerance());
        Hash::key("solver", &(&self.reference, files, self.judge.as_ref().map(Judge::rules)))
    }

    /// Those of a test's arguments that decide its answer.
    pub(super) fn arguments<'t>(&'t self, test: &'t Test) -> Arguments<'t> {
        Arguments { checker: &[], scorer: None, ..self.session.package.arguments_of_test(test, test.group) }
    }

    /// The answer to one of the package's tests, in the store.
    pub(super) fn answer(&self, test: &Test, input: Hash, announce: impl Fn()) -> Result<Hash, StepError> {
        let Session { package, store, .. } = self.session;
        let case =
            Case { arguments: self.arguments(test), ..Case::new(package, &test.name, input, None, None) }
                .with_limits(package.tool_limits);
        let name = self.reference.outputs.is_some().then_some(case.name);
        store.cached_file(Hash::key("solve", &(self.key(), case, name)), |file| {
            announce();
            case.in_store(store, |case| self.solve(case, file))
        })
    }

    /// For an input that is no test.
    pub fn write_answer(&self, name: &str, input: &Path, output: &mut File) -> Result<(), StepError> {
        let package = &self.session.package;
        self.solve(&Case::new(package, name, input, None, None).with_limits(package.tool_limits), output)
    }

    /// For an input that may become a part of `test`.
    pub(super) fn write_answer_as(
        &self,
        test: &Test,
        name: &str,
        input: &Path,
        output: &mut File,
    ) -> Result<(), StepError> {
        let package = &self.session.package;
        let case = Case { arguments: self.arguments(test), ..Case::new(package, name, input, None, None) };
        self.solve(&case.with_limits(package.tool_limits), output)
    }

    fn solve(&self, case: &Case, output: &mut File) -> Result<(), StepError> {
        let (reference, Case { name, input, limits, .. }) = (&self.reference, *case);
        if let Some(outputs) = &reference.outputs {
            let missing = format!("the reference {} has no file {name}.out", reference.name);
            let path =
                outputs.get(name).ok_or_else(|| Error::from(Diagnostic::error(missing).help("add it")))?;
            copy_into(path, output).on("make a copy of", path)?;
            return Ok(reference.check_needs()?);
        }
        let subject = format!("on {name}, the reference {}", reference.name);
        let _busy = self.session.sandbox.share_machine();
        if let Some(judge) = &self.judge {
            return judge.write_interactor_output(reference, case, output)?.map_or(Ok(()), |reason| {
                let fault = Diagnostic::error(format!("{subject} fails with the interactor: {reason}"));
                Err(StepError::Program(fault.help("correct the reference or the interactor")))
            });
        }
        let mut request = reference.request([""; 0], limits);
        add_test_arguments(self.session, &mut request, case);
        let outcome = run_solution(self.session, request, input, output, None)?;
        reference.check_undisturbed(&outcome)?;
        if !outcome.succeeded() {
            return Err(StepError::Program(reference.failure(&subject, &outcome, limits)));
        }
        if let Some(file) = self.session.package.output_file.as_ref().filter(|_| !outcome.has_output) {
            let fault = Diagnostic::error(format!("{subject} did not write {file}"))
                .help("[task] names it as `output_file`");
            return Err(StepError::Program(fault));
        }
        if self.session.package.has_tolerance() {
            let found = output.rewind().and_then(|()| find_word(&*output, NOT_A_NUMBER));
            if let Some(word) = found.on("read", Path::new("the answer"))? {
                let fault = Diagnostic::error(format!("{subject} prints `{word}`, which is no number"));
                let help = "it may divide 0 by 0: correct it, or rule that input out";
                return Err(StepError::Program(fault.help(help)));
            }
        }
        Ok(())
    }
}
