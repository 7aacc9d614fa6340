//! One try of a solution on one test.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;

use super::clock::{instructions_in, time_of};
use crate::diagnostic::{IoContext, Result, printable};
use crate::program::Program;
use crate::protocol::Ruling;
use crate::sandbox::{self, End, MemoryFault, Outcome};

pub struct Attempt {
    pub end: End,
    pub time: Duration,
    pub memory: u64,
    /// None when it failed by itself, or when there is nothing to judge it against.
    pub ruling: Option<Ruling>,
    /// In a task of several runs, what the next one is to read.
    pub next_input: Option<NextInput>,
    /// The interactor was waiting for its output when it ended.
    pub was_awaited: bool,
    pub stderr: String,
    /// Its output or, in an interaction, the transcript.
    pub output: Option<File>,
}

pub struct NextInput {
    pub path: PathBuf,
    pub _folder: TempDir,
}

impl Attempt {
    /// `log` is valgrind's, if the run was under it.
    pub fn of(program: &Program, outcome: &Outcome, log: Option<&mut File>) -> Attempt {
        let of_valgrind = log.map(instructions_in);
        // With no count, valgrind was killed before it could tell, or the program got away from it.
        let counted = of_valgrind.map(|count| count.unwrap_or(0)).or(outcome.instructions);
        let end = if of_valgrind == Some(None) && outcome.succeeded() {
            End::Forbidden("that ended the counting of its instructions".to_owned())
        } else if program.rules().ran_out_of_memory(outcome) {
            End::OutOfMemory(MemoryFault::Grew)
        } else {
            outcome.end.clone()
        };
        Attempt {
            time: counted.map_or(outcome.cpu, time_of),
            memory: outcome.memory,
            stderr: printable(&outcome.stderr),
            ..Attempt::without_run(end)
        }
    }

    /// For an output that was handed in as a file.
    pub fn without_run(end: End) -> Attempt {
        Attempt {
            end,
            time: Duration::ZERO,
            memory: 0,
            ruling: None,
            next_input: None,
            was_awaited: false,
            stderr: String::new(),
            output: None,
        }
    }

    pub fn ended_by_itself(&self) -> bool {
        matches!(self.end, End::Exited(_) | End::Signaled(_))
    }
}

pub fn memory_file() -> Result<File> {
    sandbox::memory_file().on("make", Path::new("a file in memory"))
}
