//! A checker or an interactor that is ready to run, and the reading of its answer.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use walkdir::WalkDir;

use super::attempt::NextInput;
use crate::diagnostic::{Error, IoContext, Result};
use crate::package::Referee;
use crate::program::{Program, Session};
use crate::protocol::{Feedback, Files, ProtocolViolation, Reply, Role, Rules, Ruling};
use crate::sandbox::{End, Outcome, Request};
use crate::store::{Store, relative_to};

/// Starts the help of every error that blames the package for a missing verdict.
pub const PACKAGES_FAULT: &str = "this is the package's fault, so no verdict was given";

pub struct RefereeProgram<'a> {
    pub session: &'a Session,
    pub role: Role,
    pub declared: &'a Referee,
    pub program: Box<Program>,
}

/// The folder in which a referee leaves files, if its protocol has one.
pub struct FeedbackFolder(Option<TempDir>);

impl FeedbackFolder {
    pub fn new(store: &Store, is_wanted: bool) -> Result<FeedbackFolder> {
        Ok(FeedbackFolder(is_wanted.then(|| store.temporary_folder()).transpose()?))
    }

    /// With its last slash.
    pub fn path(&self) -> PathBuf {
        self.0.as_ref().map_or(PathBuf::new(), |folder| folder.path().join(""))
    }

    /// Copies what a referee left for itself in the run before.
    pub fn take_over(&self, earlier: Option<&Path>, feedback: Feedback) -> Result<()> {
        let (Some(earlier), Feedback::Folder { next_input, of_one_run }) = (earlier, feedback) else {
            return Ok(());
        };
        for entry in WalkDir::new(earlier).min_depth(1) {
            let entry = entry.on("read", earlier)?;
            let name = relative_to(entry.path(), earlier);
            let copy = self.path().join(name);
            if entry.file_type().is_dir() {
                fs::create_dir(&copy).on("write", &copy)?;
            } else if !of_one_run.iter().chain([&next_input]).any(|own| name == *own) {
                fs::copy(entry.path(), &copy).on("write", &copy)?;
            }
        }
        Ok(())
    }

    /// None if there is no such file.
    pub fn into_next_input(self, name: &str) -> Option<NextInput> {
        let folder = self.0?;
        let path = folder.path().join(name);
        path.is_file().then_some(NextInput { path, _folder: folder })
    }
}

impl RefereeProgram<'_> {
    pub fn rules(&self) -> &'static Rules {
        self.declared.protocol.rules()
    }

    /// It is an interactor whose standard output is no verdict, but goes to the checker.
    pub fn prints_output(&self) -> bool {
        self.role == Role::Interactor
            && self.rules().feedback == Feedback::None
            && self.session.package.checker_program().is_some()
    }

    pub fn feedback(&self) -> Feedback {
        if self.prints_output() { Feedback::InteractorOutput("printed") } else { self.rules().feedback }
    }

    /// With the protocol's arguments, then the package's, then the subtask's.
    pub fn request(&self, mut arguments: Vec<OsString>, of_subtask: &[String], files: &Files) -> Request {
        let given = [&self.declared.tool.args[..], of_subtask].concat();
        arguments.extend(given.iter().map(OsString::from));
        let mut request = self.program.request(arguments, self.session.package.tool_limits);
        request.reads.extend([files.input, files.output, files.answer].map(Into::into));
        request.writes_in = Some(files.feedback.as_os_str().to_owned()).filter(|folder| !folder.is_empty());
        request.report_file = (self.rules().report_file)(&given).map(Into::into);
        if let Some(report) = &request.report_file {
            // Through a link, the report would overwrite the package's file of that name.
            let is_overwritten =
                |(name, _): &mut (OsString, OsString)| path_clean::clean(report).starts_with(name);
            request.copies = request.links.extract_if(.., is_overwritten).collect();
        }
        request
    }

    /// Whatever is not a verdict blames the package, never the solution.
    pub fn ruling(&self, outcome: &Outcome, feedback: &Path, test: &str) -> Result<Ruling> {
        self.program.check_as_referee(outcome)?;
        let End::Exited(code) = outcome.end else { return Err(self.failure(outcome, test, None)) };
        if self.program.rules().has_thrown(outcome) {
            return Err(self.failure(outcome, test, Some(ProtocolViolation::UncaughtException)));
        }
        if self.program.rules().failed_to_start(outcome) {
            return Err(self.failure(outcome, test, None));
        }
        if self.prints_output() {
            return match code {
                0 => Ok(Ruling::accepted("")),
                _ => Err(self.failure(outcome, test, Some(ProtocolViolation::UnknownExitCode(code)))),
            };
        }
        self.read(outcome, code, feedback).map_err(|violation| self.failure(outcome, test, Some(violation)))
    }

    pub fn blames_jury(&self, outcome: &Outcome, feedback: &Path) -> bool {
        let End::Exited(code) = outcome.end else { return false };
        matches!(self.read(outcome, code, feedback), Err(ProtocolViolation::BlamesJury))
    }

    fn read(&self, outcome: &Outcome, code: i32, feedback: &Path) -> Result<Ruling, ProtocolViolation> {
        let reply = Reply {
            role: self.role,
            code,
            stdout: &String::from_utf8_lossy(&outcome.stdout),
            stderr: &String::from_utf8_lossy(&outcome.stderr),
            report: &String::from_utf8_lossy(&outcome.report),
            source: &self.session.package.root.join(&*self.declared.tool.path),
            feedback,
            scores_in_points: self.declared.scores_in_points,
            full_score: self.declared.full_score.as_ref(),
        };
        (self.rules().read)(&reply)
    }

    fn failure(&self, outcome: &Outcome, test: &str, violation: Option<ProtocolViolation>) -> Error {
        let role = self.role.name();
        let subject = format!("on {test}, the {role} {}", self.program.name);
        let mut error = self.program.failure(&subject, outcome, self.session.package.tool_limits);
        if let Some(violation) = &violation {
            error.message = format!("{subject} {violation}");
        }
        if matches!(violation, Some(ProtocolViolation::AboveFullScore { .. })) && self.rules().has_scale {
            error.help += &format!(", or give its scale with `full_score` in [{role}]");
        }
        error.help = format!("{PACKAGES_FAULT}: {}", error.help);
        error.at(self.session.package.source.place(&self.declared.tool.path.span)).into()
    }
}
