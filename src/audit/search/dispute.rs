//! What it means when the checker gives no verdict on an output: a fault of its own, or an output that beats the answer.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::observation::Outcome;
use super::tester::{InputTester, Judged, PreparedInput, Usage};
use crate::audit::line_kinds::unless_broken;
use crate::diagnostic::{Diagnostic, Error, IoContext, Result, one_line};
use crate::judge::{Case, Judge, Run};
use crate::program::{Program, Session};
use crate::score::{Score, Verdict};
use crate::store::{Hash, relative_to};

const SHOWN: usize = 80;

pub struct CheckerFault {
    faults: Vec<Diagnostic>,
    input: Arc<Vec<u8>>,
    origin: String,
    output: Vec<u8>,
}

impl CheckerFault {
    /// `printer` names what printed the output.
    pub fn diagnostics(&self, session: &Session, printer: &str) -> Vec<Diagnostic> {
        let shown = |bytes: &[u8], extension: &str| {
            let name = format!("checker-{}.{extension}", &Hash::of(bytes).to_string()[..8]);
            let file = session.store.exhibit(&name, bytes).ok().flatten();
            let place =
                file.map(|file| format!(" (in {})", relative_to(&file, &session.package.root).display()));
            format!("`{}`{}", one_line(bytes, SHOWN), place.unwrap_or_default())
        };
        let note = format!(
            "the input is valid, and comes from {}: {}\n{printer} printed {}; a checker must give any output a verdict",
            self.origin,
            shown(&self.input, "in"),
            shown(&self.output, "out")
        );
        self.faults.iter().map(|fault| fault.clone().help(format!("{}\n{note}", fault.help))).collect()
    }
}

impl InputTester<'_> {
    pub fn fault(&self, error: &Error, prepared: &PreparedInput, output: Vec<u8>) -> CheckerFault {
        let (input, origin) = (prepared.candidate.input.clone(), prepared.candidate.origin.clone());
        CheckerFault { faults: error.diagnostics().to_vec(), input, origin, output }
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
                Ok(Outcome::CheckerFailed(self.fault(&error, prepared, output.to_vec())))
            }
            Err(error) => Err(error),
        }
    }

    /// `error` ended the judging of `program`. None unless it was the checker's.
    pub(super) fn dispute(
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
            return Ok(Some(Judged::CheckerFailed(self.fault(error, prepared, output))));
        };
        let message = format!(
            "the checker says that this output beats the reference's, and of that: {}",
            ruling.comment
        );
        let run = Run { verdict: Verdict::Wa, score: Score::zero(), message, ..run };
        evidence.output = Some(file.reopen().on("read", file.path())?);
        let example = self.counterexample(prepared, run.clone(), evidence)?;
        let example = super::tester::Counterexample { blames_reference: true, ..example };
        Ok(Some(Judged::Ran(Usage::of(run, program, case.limits), Some(Box::new(example)))))
    }
}
