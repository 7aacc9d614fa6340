//! Judges a program or its output on a new input. Where the checker gives no verdict, it finds out why: the checker has a
//! fault of its own, or the output beats the answer.

use std::io::Read;
use std::path::Path;

use super::checker_fault::CheckerFault;
use super::observation::Outcome;
use super::tester::{Counterexample, InputTester, PreparedInput, Usage};
use crate::audit::line_kinds::unless_broken;
use crate::diagnostic::{Error, IoContext, Result};
use crate::judge::{Case, Judge, Run};
use crate::program::{Program, Session};
use crate::score::{Score, Verdict};
use crate::work::lock;

pub enum Judged {
    /// With its failure, if it failed.
    Ran(Usage, Option<Box<Counterexample>>),
    CheckerFailed(CheckerFault),
}

impl Judged {
    pub fn into_result(self, session: &Session) -> Result<(Usage, Option<Counterexample>)> {
        match self {
            Judged::Ran(usage, failure) => Ok((usage, failure.map(|failure| *failure))),
            Judged::CheckerFailed(fault) => Err(Error::Broken(fault.diagnostics(session, "the program"))),
        }
    }
}

impl InputTester<'_> {
    pub fn run_by(&self, judge: &Judge, program: &Program, prepared: &PreparedInput) -> Result<Judged> {
        let case = Case { keeps_output: true, ..prepared.case(&self.session.package, program) };
        let (run, evidence) = match judge.judge(program, &case) {
            Ok(judged) => judged,
            Err(error) => {
                return self
                    .dispute(judge, program, prepared, &error)?
                    .ok_or_else(|| self.keeping_input(error, prepared));
            }
        };
        let transcript = evidence.output.as_ref().filter(|_| self.session.package.interactor.is_some());
        let amount =
            self.sought.as_ref().map(|sought| sought.amount(&run, transcript)).transpose()?.flatten();
        let failure = (run.verdict != Verdict::Ok)
            .then(|| self.counterexample(prepared, run.clone(), evidence).map(Box::new));
        Ok(Judged::Ran(Usage { amount, ..Usage::of(run, program, case.limits) }, failure.transpose()?))
    }

    fn verdict_on(&self, prepared: &PreparedInput, answer: &Path, output: &[u8]) -> Result<Verdict> {
        let case = Case { answer: Some(answer), ..prepared.case_in(&self.session.package, None) };
        Ok(self.judge.check_file(&case, self.file_of(output)?.path())?.score.verdict(case.worth))
    }

    /// False if the checker fails, which the ordinary run that follows then shows.
    pub fn accepts(&self, prepared: &PreparedInput, answer: &Path, output: &[u8]) -> Result<bool> {
        Ok(unless_broken(self.verdict_on(prepared, answer, output))? == Some(Verdict::Ok))
    }

    pub fn outcome_of_planted(
        &self,
        prepared: &PreparedInput,
        answer: &Path,
        output: &[u8],
    ) -> Result<Outcome> {
        match self.verdict_on(prepared, answer, output) {
            Ok(Verdict::Ok) => Ok(Outcome::Passed),
            Ok(_) => Ok(Outcome::Killed),
            Err(error @ Error::Broken(_)) => {
                Ok(Outcome::CheckerFailed(CheckerFault::new(&error, prepared.candidate, output.to_vec())))
            }
            Err(error) => Err(error),
        }
    }

    /// `error` ended the judging of `program`. None unless it was the checker's.
    fn dispute(
        &self,
        judge: &Judge,
        program: &Program,
        prepared: &PreparedInput,
        error: &Error,
    ) -> Result<Option<Judged>> {
        let package = &self.session.package;
        let is_checked =
            package.checker_program().is_some() && package.interactor.is_none() && package.runs == 1;
        let Some(answer) =
            prepared.answer.as_ref().filter(|_| is_checked && matches!(error, Error::Broken(_)))
        else {
            return Ok(None);
        };
        let case = Case { keeps_output: true, ..prepared.case(package, program) };
        let Some((run, mut evidence)) = unless_broken(judge.judge(program, &Case { answer: None, ..case }))?
        else {
            return Ok(None);
        };
        let mut output = Vec::new();
        if let Some(file) = &mut evidence.output {
            file.read_to_end(&mut output).on("read", Path::new("the output"))?;
        }
        let file = self.file_of(&output)?;
        if unless_broken(judge.check_file(&case, file.path()))?.is_some() {
            return Ok(None);
        }
        // With the two swapped, an honest complaint about the jury's answer turns into a plain refusal of it.
        let swapped =
            unless_broken(judge.check_file(&Case { answer: Some(file.path()), ..case }, answer.path()))?;
        let refusal = swapped.filter(|ruling| ruling.score.verdict(case.worth) != Verdict::Ok);
        let Some(ruling) = refusal.filter(|_| judge.blames_jury(&case, file.path()).unwrap_or(false)) else {
            if !prepared.is_unvalidated {
                *lock(&self.unsettled) = Some(prepared.candidate.clone());
            }
            return Ok(Some(Judged::CheckerFailed(CheckerFault::new(error, prepared.candidate, output))));
        };
        let message = format!(
            "the checker says that this output beats the reference's, and of that: {}",
            ruling.comment
        );
        let run = Run { verdict: Verdict::Wa, score: Score::zero(), message, ..run };
        evidence.output = Some(file.reopen().on("read", file.path())?);
        let example = self.counterexample(prepared, run.clone(), evidence)?;
        let example = Counterexample { blames_reference: true, ..example };
        Ok(Some(Judged::Ran(Usage::of(run, program, case.limits), Some(Box::new(example)))))
    }
}
