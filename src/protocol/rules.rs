//! All that differs between protocols.

use std::ffi::OsString;
use std::ops::Range;
use std::path::Path;

use super::ruling::{ProtocolViolation, Ruling};
use crate::score::Points;

pub struct Rules {
    /// As in `package.toml`.
    pub name: &'static str,
    pub validator_arguments: fn(&ValidatorCall) -> Vec<String>,
    pub validator_input: ValidatorInput,
    /// The exit code of a validator that accepts.
    pub valid_code: i32,
    /// Before the author's own arguments.
    pub checker_arguments: fn(&Files) -> Vec<OsString>,
    /// The same, given the descriptors of its pipes: for each copy, the one to read and the one to write.
    pub interactor_arguments: fn(&Files, Range<usize>) -> Vec<OsString>,
    /// Which of the author's own arguments it takes for the name of a file to write its verdict in.
    pub report_file: fn(&[String]) -> Option<&String>,
    pub wiring: Wiring,
    pub feedback: Feedback,
    /// An interactor may leave the verdict to a checker, which reads what it wrote.
    pub hands_to_checker: bool,
    /// A file in its folder under which an interactor finds the test, as well as on its standard input.
    pub test_file: Option<&'static str>,
    /// Its scores are out of a number that `full_score` can give.
    pub has_scale: bool,
    /// With no `full_score`, it may give points in place of a share.
    pub gives_points: bool,
    pub read: fn(&Reply) -> Result<Ruling, ProtocolViolation>,
}

pub struct ValidatorCall<'a> {
    /// None for the task's own limits.
    pub subtask_number: Option<usize>,
    pub file_name: &'a str,
    /// The author's own arguments.
    pub given: Vec<String>,
}

/// A validator always gets the input on its standard input.
#[derive(Clone, Copy, PartialEq)]
pub enum ValidatorInput {
    Unnamed,
    /// It also gets a file, whose name tells the test's group.
    NamedAfterGroup,
    /// It also gets a file, to read.
    AnyFile,
}

pub struct Files<'a> {
    pub input: &'a Path,
    pub answer: &'a Path,
    /// What a checker judges.
    pub output: &'a Path,
    /// With its last slash; empty if the protocol has no feedback.
    pub feedback: &'a Path,
}

/// How an interactor reaches the solution.
#[derive(Clone, Copy, PartialEq)]
pub enum Wiring {
    /// One copy, on its standard input and output.
    Standard,
    /// Any number of copies, on further descriptors. It reads the test on its standard input.
    Descriptors {
        /// A copy is told its number even when it is the only one.
        numbers_only_copy: bool,
        /// The solution's time is the sum over its copies, and not the greatest.
        adds_times: bool,
    },
}

/// The files through which a program says more than its verdict.
#[derive(Clone, Copy, PartialEq)]
pub enum Feedback {
    None,
    /// An interactor writes this file, which is the next run's input or else goes to the checker.
    InteractorOutput(&'static str),
    /// Both get a folder, and ask for another run by writing this file there. A checker reads the output on
    /// its standard input.
    Folder {
        next_input: &'static str,
        /// The next run's folder has all the other files too.
        of_one_run: &'static [&'static str],
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Validator,
    Checker,
    Interactor,
}

impl Role {
    /// Its table in `package.toml`, and its binary in a Cargo package.
    pub fn name(self) -> &'static str {
        match self {
            Role::Validator => "validator",
            Role::Checker => "checker",
            Role::Interactor => "interactor",
        }
    }
}

/// What a checker or an interactor left when it exited.
pub struct Reply<'a> {
    pub role: Role,
    pub code: i32,
    pub stdout: &'a str,
    pub stderr: &'a str,
    /// What it wrote to its report file.
    pub report: &'a str,
    pub source: &'a Path,
    pub feedback: &'a Path,
    pub full_score: Option<&'a Points>,
    pub scores_in_points: bool,
}
