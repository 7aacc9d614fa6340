//! The clocks that time a run.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::diagnostic::{Diagnostic, Result};
use crate::package::Clock;
use crate::program::find_on_path;
use crate::sandbox;
use crate::store::parent;

pub const INSTRUCTIONS_IN_A_MILLISECOND: u64 = 2_000_000;

#[derive(Debug, Clone)]
pub enum Timekeeper {
    Cpu,
    Counters,
    Valgrind(Valgrind),
}

#[derive(Debug, Clone)]
pub struct Valgrind {
    pub launcher: PathBuf,
    pub tool: PathBuf,
}

/// How one attempt is bounded and measured.
#[derive(Clone, Copy)]
pub enum Metering<'a> {
    Native { cpu: Duration, instructions: Option<u64> },
    Valgrind { cpu: Duration, valgrind: &'a Valgrind },
}

impl Timekeeper {
    pub fn for_clock(clock: Clock) -> Result<Timekeeper> {
        if clock == Clock::Cpu {
            return Ok(Timekeeper::Cpu);
        }
        if sandbox::counts_instructions() {
            return Ok(Timekeeper::Counters);
        }
        let missing = Diagnostic::error("cannot count instructions: this machine gives no hardware counters, and valgrind is not installed")
            .help("install valgrind, or set kernel.perf_event_paranoid to 2 or less, or pass `--clock cpu`");
        Ok(Timekeeper::valgrind().ok_or(missing)?)
    }

    /// The tool is started directly, since the `valgrind` command would need a second `execve`.
    fn valgrind() -> Option<Timekeeper> {
        let launcher = find_on_path("valgrind", Path::new("."))?.canonicalize().ok()?;
        let arch = std::env::consts::ARCH;
        let name = format!("valgrind/cachegrind-{}-linux", if arch == "x86_64" { "amd64" } else { "arm64" });
        let folders =
            ["libexec".to_owned(), "lib".to_owned(), "lib64".to_owned(), format!("lib/{arch}-linux-gnu")];
        let prefix = parent(parent(&launcher));
        let tool =
            folders.iter().map(|folder| prefix.join(folder).join(&name)).find(|tool| tool.is_file())?;
        Some(Timekeeper::Valgrind(Valgrind { launcher, tool }))
    }

    pub fn describe(&self) -> &'static str {
        match self {
            Timekeeper::Cpu => "CPU time",
            Timekeeper::Counters => "instructions, from hardware counters",
            Timekeeper::Valgrind(_) => "instructions, through valgrind",
        }
    }
}

pub fn time_of(instructions: u64) -> Duration {
    Duration::from_millis(instructions / INSTRUCTIONS_IN_A_MILLISECOND)
}

/// The count in valgrind's closing summary.
pub fn instructions_in(log: &mut File) -> Option<u64> {
    let mut text = Vec::new();
    log.rewind().and_then(|()| log.read_to_end(&mut text)).ok()?;
    let text = String::from_utf8_lossy(&text);
    text.rsplit_once(" refs:")?.1.split_whitespace().next()?.replace(',', "").parse().ok()
}
