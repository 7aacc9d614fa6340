//! Gives a test its answer: the reference's, or a given one to which the reference is then held.

use serde::{Deserialize, Serialize};

use super::error::StepError;
use super::publish::show_input;
use super::solve::Solver;
use super::typed::typed_answer;
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::judge::{Case, Judge, PACKAGES_FAULT};
use crate::package::{Origin, Test};
use crate::program::Session;
use crate::protocol::Ruling;
use crate::score::Verdict;
use crate::store::Hash;
use crate::work::Event;

pub struct Answer {
    pub hash: Option<Hash>,
    /// How the reference falls short of a given answer.
    pub disagreement: Option<Diagnostic>,
}

/// What the checker says against the reference's output.
#[derive(Serialize, Deserialize)]
struct CheckerComplaint {
    comment: String,
    gives_nothing: bool,
}

pub fn answer(
    session: &Session,
    judge: &Judge,
    solver: Option<&Solver>,
    test: &Test,
    input: Hash,
) -> Result<Answer> {
    let Session { package, workers, .. } = session;
    let is_verbatim = matches!(test.origin, Origin::Typed { is_verbatim: true, .. });

    let given =
        test.answer.as_ref().map(|content| typed_answer(session, content, is_verbatim)).transpose()?;
    let Some(solver) = solver else { return Ok(Answer { hash: given, disagreement: None }) };
    let announce = || workers.send(Event::Doing(&format!("solving {}", test.name)));
    let written = solver.answer(test, input, announce);
    let disagreeing = |fault: Diagnostic| Answer {
        hash: given,
        disagreement: Some(fault.at(package.source.place(&test.span))),
    };
    let written = match written {
        Ok(written) => written,
        Err(StepError::Program(fault)) if given.is_some() => return Ok(disagreeing(fault)),
        Err(StepError::Program(fault)) => return Err(failure(session, fault, test, input)),
        Err(StepError::Fatal(error)) => return Err(error),
    };
    let answer = given.unwrap_or(written);
    match complaint(session, judge, test, [input, answer, written])? {
        Some(CheckerComplaint { comment, .. }) if given.is_some() => {
            let (name, reference) = (&test.name, &solver.reference.name);
            let message = format!(
                "on {name}, the reference {reference} is not accepted against the given answer: {comment}"
            );
            let help = "the given answer is kept; correct it, or the reference";
            Ok(disagreeing(Diagnostic::error(message).help(help)))
        }
        Some(CheckerComplaint { comment, gives_nothing: true }) => {
            let message =
                format!("on {}, the checker rejects the reference's own answer: {comment}", test.name);
            let help = format!("{PACKAGES_FAULT}: correct the checker or the reference");
            Err(failure(session, Diagnostic::error(message).help(help), test, input))
        }
        _ => Ok(Answer { hash: Some(answer), disagreement: None }),
    }
}

fn complaint(
    session: &Session,
    judge: &Judge,
    test: &Test,
    [input, answer, written]: [Hash; 3],
) -> Result<Option<CheckerComplaint>> {
    let package = &session.package;
    // The first of several runs is not yet an answer.
    if package.runs > 1 || (answer == written && package.checker_program().is_none()) {
        return Ok(None);
    }
    // How many points the reference earns is for its declaration to say.
    let case = Case::of_test(package, test, (input, Some(answer)), test.group, None);
    let case = Case { worth: None, ..case }.with_limits(package.tool_limits);
    judge.remembered(session.store.steps(), "objection", (written, case), |judge, written, case| {
        let Ruling { score, comment } = judge.check_file(case, &session.store.path(written))?;
        Ok((score.verdict(None) != Verdict::Ok)
            .then(|| CheckerComplaint { comment, gives_nothing: score.is_rejection() }))
    })
}

pub(super) fn failure(session: &Session, fault: Diagnostic, test: &Test, input: Hash) -> Error {
    let shown = show_input(session, test, input);
    let help = format!("{}; the input is {shown}", fault.help);
    fault.at(session.package.source.place(&test.span)).help(help).into()
}
