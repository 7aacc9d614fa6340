//! Decides whether an output is right.

use std::ffi::OsString;
use std::fs::File;
use std::io::Seek;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::compare::compare;
use super::protocol::{self, Ruling};
use super::{Case, Judge};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::package::{Checker, Protocol, Referee};
use crate::program::Program;
use crate::sandbox::{End, Outcome, Streams};

/// A ruling, and for a task of several runs perhaps the next one's input.
pub struct Decision {
    pub ruling: Ruling,
    pub next_input: Option<(TempDir, PathBuf)>,
}

impl From<Ruling> for Decision {
    fn from(ruling: Ruling) -> Decision {
        Decision { ruling, next_input: None }
    }
}

/// Stands for the answer of a test that has none.
pub const NO_ANSWER: &str = "/dev/null";

impl Judge<'_> {
    /// Judges a ready file as if a solution had printed it.
    pub fn check_file(&self, case: &Case, output: &Path) -> Result<Ruling> {
        let mut file = File::open(output).on("read", output)?;
        Ok(self.check(case, &mut file, output)?.ruling)
    }

    /// `path` names `output`, if there is a checker program to need that.
    pub(super) fn check(&self, case: &Case, output: &mut File, path: &Path) -> Result<Decision> {
        let answer = case.answer.unwrap_or(Path::new(NO_ANSWER));
        let (referee, program) = match (&self.package.checker, &self.checker) {
            (Checker::Program(referee), Some(program)) => (referee, program),
            (Checker::Builtin(how), _) => {
                let difference = File::open(answer)
                    .and_then(|expected| compare(*how, expected, output))
                    .on("compare the output with", answer)?;
                return Ok(difference.map_or(Ruling::accepted(String::new()), Ruling::wrong).into());
            }
            (Checker::Program(_), None) => return Err(Diagnostic::error("the checker was not built").into()),
        };
        let feedback =
            (referee.protocol == Protocol::Kattis).then(|| self.store.temporary_folder()).transpose()?;
        let folder = feedback.as_ref().map_or(Path::new(""), TempDir::path).join("");
        let files = match referee.protocol {
            Protocol::Testlib | Protocol::Sinol => [case.input, path, answer],
            Protocol::Cms => [case.input, answer, path],
            Protocol::Kattis => [case.input, answer, &folder],
        };
        let arguments = files
            .into_iter()
            .map(OsString::from)
            .chain(referee.tool.args.iter().chain(case.checker_args).map(Into::into));
        output.rewind().on("read", path)?;
        let streams = Streams { input: feedback.is_some().then(|| output.as_fd()), ..Streams::default() };
        let outcome = self.sandbox.run(program.request(arguments, self.package.tool_limits), streams)?;
        let ruling = self.hear("checker", referee, program, &outcome, &folder, case)?;
        Ok(Decision::with_feedback(ruling, feedback))
    }

    /// Whatever is not a verdict blames the package, never the solution.
    pub(super) fn hear(
        &self,
        role: &str,
        referee: &Referee,
        program: &Program,
        outcome: &Outcome,
        feedback: &Path,
        case: &Case,
    ) -> Result<Ruling> {
        let heard = if program.has_thrown(outcome) {
            Err("crashed with an uncaught exception".to_owned())
        } else if role == "interactor"
            && referee.protocol == Protocol::Sinol
            && matches!(outcome.stdout.first(), None | Some(b'\n'))
        {
            // SIO2 takes silence for a rejection only from a checker.
            Err(format!("{} and printed no verdict", outcome.end.describe()))
        } else {
            protocol::read(referee, outcome, feedback)
        };
        heard.map_err(|violation| {
            let subject = format!("on {}, the {role} {}", case.name, program.name);
            let mut error = program
                .failure(&subject, outcome, self.package.tool_limits)
                .at(self.package.source.place(&referee.tool.path.span));
            if matches!(outcome.end, End::Exited(_)) {
                error.message = format!("{subject} {violation}");
            }
            if violation.contains("above the full score")
                && matches!(referee.protocol, Protocol::Testlib | Protocol::Kattis)
            {
                error.help += &format!(", or give its scale with `full_score` in [{role}]");
            }
            error.help = format!("this is the package's fault, so no verdict was given: {}", error.help);
            Error::from(error)
        })
    }
}

impl Decision {
    pub(super) fn with_feedback(ruling: Ruling, feedback: Option<TempDir>) -> Decision {
        let next = feedback.map(|folder| (folder.path().join(protocol::KATTIS_NEXT_INPUT), folder));
        Decision {
            ruling,
            next_input: next.filter(|(path, _)| path.is_file()).map(|(path, folder)| (folder, path)),
        }
    }
}
