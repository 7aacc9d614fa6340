//! Runs a program on a test, compares, and gives verdicts and points.

mod attempt;
mod checker;
mod clock;
mod compare;
mod grading;
mod interact;
mod protocol;
mod score;
mod transcript;

use std::fs::File;
use std::io::Seek;
use std::path::Path;

use serde::{Deserialize, Serialize};

pub use clock::Timekeeper;
pub use grading::{BuiltTest, Grading, Suite, Trial};
pub use protocol::{KATTIS_ACCEPTED, Ruling};
pub use score::{Grade, GroupResult, TestResult, main_result};

use crate::diagnostic::{Diagnostic, IoContext, Result, keep_start};
use crate::package::{Checker, Clock, Limits, Package, Points, Size, Time, Verdict, exactly};
use crate::program::{Compilers, Family, Program, STACK_MARGIN};
use crate::sandbox::{self, End, MemoryFault, Sandbox};
use crate::store::{Hash, Store};
use attempt::Attempt;

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Options {
    pub confines: bool,
    pub clock: Clock,
    /// A run is killed at this many limits.
    pub patience: f64,
    /// Repeats a close call with nothing else running.
    pub repeats: bool,
}

impl Options {
    /// For a judge that only looks at outputs.
    pub const UNCONFINED: Options =
        Options { confines: false, clock: Clock::Cpu, patience: 1.1, repeats: true };
}

#[derive(Clone)]
pub struct Judge<'a> {
    pub package: &'a Package,
    pub store: &'a Store,
    pub sandbox: &'a Sandbox,
    pub options: Options,
    pub timekeeper: Timekeeper,
    checker: Option<Program>,
    interactor: Option<Program>,
}

/// A test under one group's conditions.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub name: &'a str,
    pub input: &'a Path,
    /// With none, and no interactor, the program is only run.
    pub answer: Option<&'a Path>,
    pub limits: Limits,
    pub checker_args: &'a [String],
    pub interactor_args: &'a [String],
    pub keeps_output: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub verdict: Verdict,
    /// A share from 0 to 1, or points if `is_absolute`.
    #[serde(with = "exactly")]
    pub score: Points,
    pub is_absolute: bool,
    pub time_ms: u64,
    pub memory_kib: u64,
    /// It was stopped for time, so `time_ms` is only a lower bound.
    pub was_cut_off: bool,
    pub message: String,
}

/// What a run wrote, for those who asked.
pub struct Evidence {
    pub output: Option<File>,
    pub stderr: String,
}

/// Refuses where the machine cannot confine a program.
pub fn check_machine() -> Result<()> {
    let missing: Vec<String> = sandbox::protections()
        .iter()
        .filter(|feature| !feature.works)
        .map(|feature| format!("{} {}", feature.name, feature.detail))
        .collect();
    if missing.is_empty() {
        return Ok(());
    }
    let help = "see `olympack doctor`; to run programs that you trust without containment, pass --no-sandbox";
    Err(Diagnostic::error(format!("this machine cannot confine programs: {}", missing.join("; ")))
        .help(help)
        .into())
}

impl<'a> Judge<'a> {
    /// Compiles the checker and the interactor.
    pub fn new(compilers: &Compilers<'a>, options: Options) -> Result<Judge<'a>> {
        let package = compilers.package;
        let most_memory = package
            .groups
            .iter()
            .map(|group| group.limits.base.memory)
            .fold(package.limits.base.memory, u64::max);
        if let Some(ceiling) = sandbox::stack_ceiling()
            .filter(|&ceiling| options.confines && ceiling < most_memory + STACK_MARGIN)
        {
            let message = format!(
                "this shell's hard limit keeps a program's stack to {}, below the memory limit, so deep recursion will fail",
                Size(ceiling)
            );
            compilers
                .workers
                .report(Diagnostic::warning(message).help("use a shell in which `ulimit -Hs` is unlimited"));
        }
        Ok(Judge {
            package,
            store: compilers.store,
            sandbox: compilers.sandbox,
            options,
            timekeeper: Timekeeper::for_clock(options.clock)?,
            checker: package
                .checker_program()
                .map(|checker| compilers.tool(&checker.tool, "checker"))
                .transpose()?,
            interactor: package
                .interactor
                .as_ref()
                .map(|interactor| compilers.tool(&interactor.referee.tool, "interactor"))
                .transpose()?,
        })
    }

    /// All that decides about an output, besides the test.
    pub fn rules(&self) -> Hash {
        let programs =
            [&self.checker, &self.interactor].map(|program| program.as_ref().map(|program| program.identity));
        Hash::key("rules", &(programs, self.settings()))
    }

    /// The part of the rules that is the same on every machine.
    pub fn settings(&self) -> Hash {
        let package = self.package;
        let interactor = package.interactor.as_ref();
        let referees = [package.checker_program(), interactor.map(|interactor| &interactor.referee)];
        let referees = referees.map(|referee| {
            referee.map(|referee| {
                (referee.protocol, &referee.tool.args, referee.full_score.as_ref().map(Points::exact))
            })
        });
        let comparison = if let Checker::Builtin(how) = &package.checker { Some(how) } else { None };
        let shape = (
            package.runs,
            &package.input_file,
            &package.output_file,
            interactor.map(|interactor| (interactor.copies, interactor.has_pipe_args)),
        );
        Hash::lasting("settings", &(referees, comparison, shape))
    }

    /// A case under a group's conditions, or the task's own.
    pub fn case<'b>(
        &self,
        name: &'b str,
        input: &'b Path,
        answer: Option<&'b Path>,
        group: Option<usize>,
        language: &str,
    ) -> Case<'b>
    where
        'a: 'b,
    {
        let subtask = group.map(|group| &self.package.subtasks[self.package.groups[group].subtask]);
        Case {
            name,
            input,
            answer,
            limits: self.package.limits_of(group, language),
            checker_args: subtask.map_or(&[], |subtask| &subtask.checker_args),
            interactor_args: subtask.map_or(&[], |subtask| &subtask.interactor_args),
            keeps_output: false,
        }
    }

    pub fn judge(&self, program: &Program, case: &Case) -> Result<(Run, Evidence)> {
        let mut attempt = self.timed(program, case)?;
        let run = verdict(&attempt, program, case.limits);
        attempt
            .output
            .iter_mut()
            .try_for_each(|output| output.rewind())
            .on("read", Path::new("the output"))?;
        Ok((run, Evidence { output: attempt.output, stderr: attempt.stderr }))
    }
}

fn verdict(attempt: &Attempt, program: &Program, limits: Limits) -> Run {
    let time_ms = attempt.time.as_millis() as u64;
    let is_late = time_ms > limits.time.as_millis() as u64;
    let did = attempt.end.describe();
    let (verdict, message) = match (&attempt.end, &attempt.ruling) {
        (End::Forbidden(_), _) => (Verdict::Rv, did),
        (End::TooMuchOutput, _) => {
            (Verdict::Ole, format!("wrote more than {} of output, or too large a file", Size(limits.output)))
        }
        (End::OutOfMemory(MemoryFault::Grew), _) => {
            (Verdict::Mle, format!("used more than {} of memory", Size(limits.memory)))
        }
        (End::OutOfMemory(_), _) => (Verdict::Mle, did),
        (End::OutOfWallTime, _) => (Verdict::Tle, did),
        (End::Stopped, Some(ruling)) => (Verdict::Wa, ruling.comment.clone()),
        (end, _) if is_late || *end == End::OutOfCpuTime => {
            (Verdict::Tle, format!("took more than {}", Time(limits.time)))
        }
        (End::Exited(0), None) => (Verdict::Ok, String::new()),
        (End::Exited(0), Some(ruling)) if ruling.score.is_zero() => (Verdict::Wa, ruling.comment.clone()),
        (End::Exited(0), Some(ruling)) if ruling.score.is_one() || ruling.is_absolute => {
            (Verdict::Ok, ruling.comment.clone())
        }
        (End::Exited(0), Some(ruling)) => (Verdict::Partial, ruling.comment.clone()),
        _ => (
            Verdict::Re,
            exception(program.family, &attempt.stderr).map_or(did.clone(), |name| format!("{did} ({name})")),
        ),
    };
    let ruling = attempt.ruling.as_ref().filter(|_| matches!(verdict, Verdict::Ok | Verdict::Partial));
    Run {
        verdict,
        score: ruling.map_or(Points::whole((verdict == Verdict::Ok).into()), |ruling| ruling.score.clone()),
        is_absolute: ruling.is_some_and(|ruling| ruling.is_absolute),
        time_ms,
        memory_kib: attempt.memory >> 10,
        was_cut_off: matches!(attempt.end, End::OutOfCpuTime | End::OutOfWallTime),
        message,
    }
}

/// The kind of an uncaught exception. Its text is left out: reports are handed to contestants, and it could quote a test.
fn exception(family: Family, stderr: &str) -> Option<String> {
    let line = match family {
        Family::Python => stderr.lines().next_back()?,
        Family::Java => stderr.split_once("Exception in thread \"main\" java.")?.1.split_once('.')?.1,
        Family::Rust => return stderr.contains(" panicked at ").then(|| "a panic".to_owned()),
        _ => return None,
    };
    let name = line.split(|letter: char| !letter.is_ascii_alphabetic()).next()?;
    (name.ends_with("Error") || name.ends_with("Exception")).then(|| keep_start(name, 40))
}
