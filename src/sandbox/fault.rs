//! What the machine, or someone outside, did to a run. Such a run has no outcome.

use serde::{Deserialize, Serialize};

use super::signals::describe_signal;
use crate::diagnostic::{Diagnostic, Error};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum MachineFault {
    /// By a signal that was not its own, or that cannot be shown to be.
    Killed(i32),
    LauncherEnded,
    /// It ran out of wall time while it, its partner or olympack was stopped.
    Suspended,
    /// The folder, in which its writes may have failed.
    DiskFull(String),
    /// It may have met a limit of the user's shell: the flag that `ulimit` has for it.
    Ulimit(char),
}

impl MachineFault {
    /// `subject` starts the sentence.
    pub fn into_error(self, subject: &str) -> Error {
        let (what, cure) = match self {
            MachineFault::Killed(signal) => (
                format!("was killed from outside, by {}", describe_signal(signal)),
                "see whether the machine is short of memory".to_owned(),
            ),
            MachineFault::LauncherEnded => (
                "was ended from outside, with the process that started it".to_owned(),
                "see what ends processes here".to_owned(),
            ),
            MachineFault::Suspended => {
                ("was suspended until its time was up".to_owned(), "let the job go on".to_owned())
            }
            MachineFault::DiskFull(folder) => (
                format!("ran out of disk space in {folder}"),
                "free some there, or point TMPDIR elsewhere if it is that folder".to_owned(),
            ),
            MachineFault::Ulimit(flag) => (
                format!("failed under this shell's `ulimit -{flag}`, which is below what the task allows"),
                format!("use a shell in which `ulimit -H{flag}` is higher"),
            ),
        };
        let help =
            format!("this is the machine's doing, so no result was kept: {cure}, and run the command again");
        Error::Machine(vec![Diagnostic::error(format!("{subject} {what}")).help(help)])
    }
}
