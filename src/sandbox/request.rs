//! What to run, and what came of it.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::signals::describe_signal;
use crate::diagnostic::printable;

const END_OF_GAP: &str = " bytes left out]";

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Request {
    /// For messages.
    pub name: String,
    /// The first word is the program's full path.
    pub words: Vec<OsString>,
    pub environment: Vec<(OsString, OsString)>,
    /// What it needs in place of the user's environment.
    pub bare_environment: Vec<(OsString, OsString)>,
    /// Adds `environment` to the user's own, and not to a bare one.
    pub inherits_environment: bool,
    /// The files and folders that it may read, besides its input and the targets of its links.
    pub reads: Vec<OsString>,
    /// Those that a tool may change, besides its scratch folder and `writes_in`.
    pub writes: Vec<OsString>,
    /// Where it runs; by default, in an empty scratch folder.
    pub folder: Option<OsString>,
    /// Links to make in its folder: name and target.
    pub links: Vec<(OsString, OsString)>,
    /// The same, but copied, so that the program may write to them.
    pub copies: Vec<(OsString, OsString)>,
    /// A folder besides its scratch folder in which a tool writes, and so needs room.
    pub writes_in: Option<OsString>,
    /// A file in the scratch folder whose start comes back in the outcome.
    pub report_file: Option<OsString>,
    /// The file in the scratch folder that is the output, in place of standard output.
    pub output_file: Option<OsString>,
    pub limits: Limits,
    pub jail: Jail,
    /// A process whose working time is not this one's waiting time.
    pub partner: Option<i32>,
    /// Its wall time starts only with `Running::start_clock`.
    pub holds_clock: bool,
    /// Ends a run that is out of CPU time with SIGTERM first, so that it can report.
    pub warns_before_kill: bool,
    /// Its runtime tries sockets unasked, as Java's does to read a file, so that fails and is no offence.
    pub probes_sockets: bool,
    /// A confined solution may start copies of its process.
    pub forks: bool,
    /// A tool is traced, so that a child which is killed from outside spoils the run.
    pub watches_children: bool,
    /// A tool may make its own files executable. Otherwise `chmod` does nothing, and the tool need not be traced.
    pub sets_modes: bool,
    /// As sanitizers and valgrind must.
    pub reads_own_proc: bool,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Limits {
    pub cpu: Duration,
    /// Time spent waiting for a free core does not count.
    pub wall: Duration,
    pub memory: u64,
    /// Measures memory as the address space, touched or not.
    pub counts_address_space: bool,
    pub stack: Option<u64>,
    pub output: u64,
    /// Counts instructions in hardware, and ends the run past this many.
    pub instructions: Option<u64>,
}

/// No program has the network, and a request that names no file gets none.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub enum Jail {
    /// Many processes, such as a compiler or a generator.
    #[default]
    Tool,
    /// One process, which writes only a few small files, and cannot tell that any other file exists.
    Solution {
        /// The folder of its own files. It runs from a copy, whose path tells it nothing.
        program: Option<OsString>,
        /// It has no loader and no runtime.
        is_static: bool,
    },
    /// For `--no-sandbox`, and for a download that runs none of the package's code.
    Open,
}

/// Where standard output goes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Output<T> {
    /// Its start and end come back in the outcome.
    #[default]
    Excerpt,
    /// Copied to this file, up to the limit.
    Copied(T),
    /// Handed to the program as it is, with no limit: for pipes between programs.
    Direct(T),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum End {
    Exited(i32),
    Signaled(i32),
    OutOfCpuTime,
    OutOfWallTime,
    OutOfMemory(MemoryFault),
    TooMuchOutput,
    /// The name of the call.
    Forbidden(String),
    /// The caller asked for it.
    Stopped,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum MemoryFault {
    Grew,
    Refused(u64),
    StackOverflow,
    TooLargeToLoad,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Outcome {
    pub end: End,
    pub cpu: Duration,
    pub memory: u64,
    pub instructions: Option<u64>,
    pub output_size: u64,
    /// False when `output_file` was asked for and the program did not write it.
    pub has_output: bool,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// The start of `report_file`.
    pub report: Vec<u8>,
}

impl Request {
    /// One of the machine's programs, run in `folder`. It may read nothing yet.
    pub fn command(
        program: &Path,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
        folder: &Path,
        limits: Limits,
    ) -> Request {
        Request {
            name: program.display().to_string(),
            words: [program.into()].into_iter().chain(arguments.into_iter().map(Into::into)).collect(),

            folder: Some(folder.into()),
            limits,
            ..Request::default()
        }
    }
}

impl Jail {
    pub fn is_solutions(&self) -> bool {
        matches!(self, Jail::Solution { .. })
    }
}

impl Limits {
    /// With the same `time` for working and for waiting.
    pub fn new(time: Duration, memory: u64, output: u64) -> Limits {
        Limits { cpu: time, wall: time, memory, output, ..Limits::default() }
    }
}

impl Outcome {
    pub fn succeeded(&self) -> bool {
        self.end == End::Exited(0)
    }

    /// The line that stands for the middle of a long excerpt.
    pub(super) fn gap(bytes: u64) -> String {
        format!("[{bytes}{END_OF_GAP}")
    }

    pub fn is_gap(line: &str) -> bool {
        line.starts_with('[') && line.ends_with(END_OF_GAP)
    }

    /// Whatever it printed on the streams that went nowhere else.
    pub fn words(&self) -> String {
        printable(&[self.stdout.as_slice(), &self.stderr].concat()).trim_end().to_owned()
    }
}

impl End {
    pub fn is_out_of_time(&self) -> bool {
        matches!(self, End::OutOfCpuTime | End::OutOfWallTime)
    }

    /// What the program did, to follow its name in a sentence.
    pub fn describe(&self) -> String {
        match self {
            End::Exited(code) => format!("ended with exit code {code}"),
            End::Signaled(signal) => format!("was killed by {}", describe_signal(*signal)),
            End::OutOfCpuTime => "ran out of time".to_owned(),
            End::OutOfWallTime => "ran out of time while it slept or waited".to_owned(),
            End::OutOfMemory(MemoryFault::Grew) => "ran out of memory".to_owned(),
            End::OutOfMemory(MemoryFault::Refused(bytes)) => {
                format!("asked for {} MiB of memory at once", bytes >> 20)
            }
            End::OutOfMemory(MemoryFault::StackOverflow) => "overflowed its stack".to_owned(),
            End::OutOfMemory(MemoryFault::TooLargeToLoad) => "has static data too large to load".to_owned(),
            End::TooMuchOutput => "wrote too much output".to_owned(),
            End::Forbidden(call) => format!("made the forbidden system call {call}"),
            End::Stopped => "was stopped".to_owned(),
        }
    }
}

/// A program at one moment.
pub struct ProcessSample {
    pub resident: u64,
    pub cpu: Duration,
    /// One of its threads runs, or waits for a core or the disk.
    pub is_working: bool,
}

/// A program whose threads all sleep, some of them in reading a pipe. If two samples of it are equal, those have
/// not woken in between.
#[derive(Debug, Clone, PartialEq)]
pub struct BlockedRead {
    /// Each reading thread, and how often it has gone to sleep.
    pub readers: Vec<(i32, u64)>,
    /// It has other threads or a handler for alarms, so it may go on without input.
    pub may_wake: bool,
}

/// One of the ways in which a run is confined, and whether this machine has it.
pub struct Protection {
    pub name: &'static str,
    pub works: bool,
    /// Its version, or what would make it work.
    pub detail: String,
    /// What happens without it.
    pub loss: &'static str,
}
