//! Gives a test its answer: the reference's, or a given one to which the reference is then held.

use serde::{Deserialize, Serialize};

use super::error::StepError;
use super::publish::Publisher;
use super::solve::Solver;
use super::typed::TypedFiles;
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::judge::{Case, Judge, PACKAGES_FAULT};
use crate::package::{Origin, Package, Test};
use crate::protocol::Ruling;
use crate::score::Verdict;
use crate::store::{Hash, Store};
use crate::work::{Event, Workers};

pub struct Answer {
    pub hash: Option<Hash>,
    /// How the reference falls short of a given answer.
    pub disagreement: Option<Diagnostic>,
}

pub struct AnswerStep<'a> {
    pub package: &'a Package,
    pub store: &'a Store,
    pub workers: &'a Workers,
    pub solver: Option<&'a Solver<'a>>,
    pub judge: &'a Judge<'a>,
}

/// What the checker says against the reference's output.
#[derive(Serialize, Deserialize)]
struct Objection {
    comment: String,
    gives_nothing: bool,
}

impl AnswerStep<'_> {
    pub fn answer(&self, test: &Test, input: Hash) -> Result<Answer> {
        let AnswerStep { package, store, workers, .. } = *self;
        let is_verbatim = matches!(test.origin, Origin::Typed { is_verbatim: true, .. });
        let typed = TypedFiles::new(package, store, workers);
        let given = test.answer.as_ref().map(|content| typed.answer(content, is_verbatim)).transpose()?;
        let Some(solver) = self.solver else { return Ok(Answer { hash: given, disagreement: None }) };
        let announce = || workers.send(Event::Doing(&format!("solving {}", test.name)));
        let written = solver.answer(store, test, input, announce);
        let disagreeing = |fault: Diagnostic| Answer {
            hash: given,
            disagreement: Some(fault.at(package.source.place(&test.span))),
        };
        let written = match written {
            Ok(written) => written,
            Err(StepError::Program(fault)) if given.is_some() => return Ok(disagreeing(fault)),
            Err(StepError::Program(fault)) => return Err(self.failure(fault, test, input)),
            Err(StepError::Fatal(error)) => return Err(error),
        };
        let answer = given.unwrap_or(written);
        match self.objection(test, input, answer, written)? {
            Some(Objection { comment, .. }) if given.is_some() => {
                let (name, reference) = (&test.name, &solver.reference.name);
                let message = format!(
                    "on {name}, the reference {reference} is not accepted against the given answer: {comment}"
                );
                Ok(disagreeing(
                    Diagnostic::error(message).help("the given answer is kept; correct it, or the reference"),
                ))
            }
            Some(Objection { comment, gives_nothing: true }) => {
                let message =
                    format!("on {}, the checker rejects the reference's own answer: {comment}", test.name);
                let help = format!("{PACKAGES_FAULT}: correct the checker or the reference");
                Err(self.failure(Diagnostic::error(message).help(help), test, input))
            }
            _ => Ok(Answer { hash: Some(answer), disagreement: None }),
        }
    }

    fn objection(&self, test: &Test, input: Hash, answer: Hash, written: Hash) -> Result<Option<Objection>> {
        let package = self.package;
        // The first of several runs is not yet an answer.
        if package.runs > 1 || (answer == written && package.checker_program().is_none()) {
            return Ok(None);
        }
        // How many points the reference earns is for its declaration to say.
        let case = Case::of_test(package, test, (input, Some(answer)), test.group, None);
        let case = Case { worth: None, ..case }.with_limits(package.tool_limits);
        self.judge.remembered(self.store.steps(), "objection", (written, case), |judge, written, case| {
            let Ruling { score, comment } = judge.check_file(case, &self.store.path(written))?;
            Ok((score.verdict(None) != Verdict::Ok)
                .then(|| Objection { comment, gives_nothing: score.is_rejection() }))
        })
    }

    fn failure(&self, fault: Diagnostic, test: &Test, input: Hash) -> Error {
        let shown = Publisher::new(self.package, self.store, self.workers).show_input(test, input);
        let help = format!("{}; the input is {shown}", fault.help);
        fault.at(self.package.source.place(&test.span)).help(help).into()
    }
}
