//! Judges one program on one case.

use std::collections::HashSet;
use std::fs::File;
use std::io::Seek;
use std::path::Path;
use std::sync::Mutex;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::attempt::{Attempt, memory_file};
use super::case::{Case, Options};
use super::checker::OutputChecker;
use super::clock::{Metering, Timekeeper};
use super::excerpt::Evidence;
use super::interact::Interaction;
use super::referee::{PACKAGES_FAULT, RefereeProgram};
use super::starting::check_start;
use super::timing::Stopwatch;
use super::verdict::Run;
use super::{batch, scorer};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::package::{Checker, Referee, Tool};
use crate::program::{Program, Session};
use crate::protocol::{Role, Ruling};
use crate::sandbox::{self, End};
use crate::store::{Cache, Hash, copy_into};
use crate::work::lock;

/// For a run that the machine spoils.
const MOST_TRIES: usize = 3;

pub struct Judge<'a> {
    pub(super) session: &'a Session,
    options: Options,
    timekeeper: Timekeeper,
    checker: OutputChecker<'a>,
    interactor: Option<RefereeProgram<'a>>,
    scorer: Option<Program>,
    rules: Hash,
    sources: Vec<Hash>,
    /// The languages whose runtime has been seen to start.
    started: Mutex<HashSet<String>>,
}

impl<'a> Judge<'a> {
    /// Compiles the package's checker, interactor and scorer.
    pub fn new(session: &'a Session, options: Options) -> Result<Judge<'a>> {
        Judge::with_compiler(session, options, |tool| session.compile_tool(tool))
    }

    pub(super) fn with_compiler(
        session: &'a Session,
        options: Options,
        compile: impl Fn(&Tool) -> Result<Program>,
    ) -> Result<Judge<'a>> {
        let package = &session.package;
        let referee = |role, declared: &'a Referee| -> Result<RefereeProgram<'a>> {
            Ok(RefereeProgram { session, role, declared, program: Box::new(compile(&declared.tool)?) })
        };
        let checker = match &package.checker {
            Checker::Builtin(how) => OutputChecker::Builtin(*how),
            Checker::Program(declared) => OutputChecker::Program(referee(Role::Checker, declared)?),
        };
        let interactor =
            package.interactor.as_ref().map(|own| referee(Role::Interactor, &own.referee)).transpose()?;
        let scorer = package.scorer.as_ref().map(&compile).transpose()?;
        let programs = [
            checker.referee().map(|checker| &*checker.program),
            interactor.as_ref().map(|interactor| &*interactor.program),
            scorer.as_ref(),
        ];
        Ok(Judge {
            rules: Hash::key("rules", &(programs, package.judging_rules())),
            sources: programs.iter().flatten().map(|program| program.sources).collect(),
            session,
            options,
            timekeeper: Timekeeper::for_clock(options.clock)?,
            checker,
            interactor,
            scorer,
            started: Mutex::default(),
        })
    }

    pub fn options(&self) -> Options {
        self.options
    }

    pub fn confines(&self) -> bool {
        self.session.sandbox.confines()
    }

    /// For each referee, of the package's files that went into it. They are the same on every machine.
    pub fn sources(&self) -> &[Hash] {
        &self.sources
    }

    /// The one way to keep what comes of a case. `compute` gets the very values that the key is made of.
    pub fn remembered<Subject: Serialize, T: Serialize + DeserializeOwned>(
        &self,
        cache: Cache,
        kind: &str,
        (subject, case): (Subject, Case<Hash>),
        compute: impl FnOnce(&Judge, Subject, &Case) -> Result<T>,
    ) -> Result<T> {
        let key = Hash::key(kind, &(&subject, case, self.rules, self.options, self.confines()));
        cache.get_or_compute(key, || case.in_store(&self.session.store, |case| compute(self, subject, case)))
    }

    /// The protections that its runs would have elsewhere.
    pub fn lacking(&self) -> Vec<&'static str> {
        if self.confines() || sandbox::is_portable() { sandbox::lacking() } else { Vec::new() }
    }

    pub fn describe_clock(&self) -> &'static str {
        self.timekeeper.describe()
    }

    /// All that decides about an output, besides the test.
    pub fn rules(&self) -> Hash {
        self.rules
    }

    /// Judges a ready file as if a solution had printed it.
    pub fn check_file(&self, case: &Case, output: &Path) -> Result<Ruling> {
        let mut file = File::open(output).on("read", output)?;
        Ok(self.checker.check(case, &mut file, output)?.0)
    }

    /// Whether the checker, given this output, says that the fault is in the jury's own files.
    pub fn blames_jury(&self, case: &Case, output: &Path) -> Result<bool> {
        self.checker.blames_jury(case, &mut File::open(output).on("read", output)?, output)
    }

    pub fn judge(&self, program: &Program, case: &Case) -> Result<(Run, Evidence)> {
        let timing = Stopwatch {
            sandbox: &self.session.sandbox,
            options: self.options,
            program_name: &program.name,
            limit: case.limits.time,
            attempt: &|metering| self.attempt(program, case, metering),
        };
        let mut measured = timing.measure(&self.timekeeper);
        for _ in 1..MOST_TRIES {
            if matches!(measured, Err(Error::Machine(_))) {
                measured = timing.measure(&self.timekeeper);
            }
        }
        let mut attempt = measured?;
        // An interactor may reject a solution for the silence of a runtime that never started.
        let has_crashed =
            matches!(attempt.end, End::Exited(1..) | End::Signaled(_) | End::Forbidden(_) | End::Stopped);
        if let Some(language) = program.language().filter(|_| has_crashed && program.needs_runtime) {
            let mut started = lock(&self.started);
            if !started.contains(language) {
                check_start(self.session, language, case.limits)?;
                started.insert(language.to_owned());
            }
        }
        if let Some(scorer) = &self.scorer {
            let apply = |ruling| scorer::apply(self.session, scorer, ruling, case);
            attempt.ruling = attempt.ruling.map(apply).transpose()?;
        }
        if let Some(output) = &mut attempt.output {
            output.rewind().on("read", Path::new("the output"))?;
        }
        Ok((Run::of(&attempt, program, case), Evidence { output: attempt.output, stderr: attempt.stderr }))
    }

    /// Copies to `output` what the interactor has for the checker, or says why the program did not get so far.
    pub fn write_interactor_output(
        &self,
        program: &Program,
        case: &Case,
        output: &mut File,
    ) -> Result<Option<String>> {
        let metering = Metering::Native { cpu: case.limits.time, instructions: None };
        let attempt = self.run_once(program, case, metering, None, false)?;
        let Some(written) = &attempt.next_input else {
            return Ok(Some(Run::of(&attempt, program, case).message));
        };
        copy_into(&written.path, output).on("read", &written.path)?;
        Ok(None)
    }

    /// In a task of several runs, time and memory are the greatest of any run, and the score the least.
    fn attempt(&self, program: &Program, case: &Case, metering: Metering) -> Result<Attempt> {
        let transcript = (case.keeps_output && self.interactor.is_some()).then(memory_file).transpose()?;
        let mut earlier: Option<Attempt> = None;
        let runs = self.session.package.runs;
        for run in 1..=runs {
            let next_input = earlier.as_ref().and_then(|earlier| earlier.next_input.as_ref());
            let case = Case {
                input: next_input.map_or(case.input, |next| &next.path),
                earlier_feedback: next_input.and_then(|next| next.path.parent()),
                ..*case
            };
            let mut attempt = self.run_once(program, &case, metering, transcript.as_ref(), run == runs)?;
            if let Some(earlier) = earlier {
                attempt.time = attempt.time.max(earlier.time);
                attempt.memory = attempt.memory.max(earlier.memory);
                attempt.ruling = attempt.ruling.map(|ruling| ruling.capped_by(earlier.ruling));
            }
            if attempt.next_input.is_none()
                || attempt.ruling.as_ref().is_none_or(|ruling| ruling.score.is_rejection())
            {
                return Ok(Attempt { output: transcript.or(attempt.output), ..attempt });
            }
            earlier = Some(attempt);
        }
        let message = format!("on {}, the judge asks for more than {runs} run(s) of the solution", case.name);
        Err(Diagnostic::error(message).help(format!("{PACKAGES_FAULT}: raise `runs` in [task]")).into())
    }

    fn run_once(
        &self,
        program: &Program,
        case: &Case,
        metering: Metering,
        transcript: Option<&File>,
        is_last: bool,
    ) -> Result<Attempt> {
        let (session, checker) = (self.session, &self.checker);
        match session.package.interactor.as_ref().zip(self.interactor.as_ref()) {
            Some((settings, interactor)) => {
                Interaction { settings, interactor, session, checker, transcript, is_last }
                    .attempt(program, case, metering)
            }
            None => batch::attempt(session, checker, program, case, metering),
        }
    }
}
