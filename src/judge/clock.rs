//! How a run is timed, and when it is repeated.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::attempt::Attempt;
use super::{Case, Judge};
use crate::diagnostic::{Diagnostic, Result};
use crate::package::{Clock, MemoryMeasure};
use crate::program::{Family, Program, find_on_path, system_libraries};
use crate::sandbox::{self, End, Jail, Request};
use crate::store::parent;

pub const INSTRUCTIONS_IN_A_MILLISECOND: u64 = 2_000_000;
/// A run that ends within this share of the limit could end on the other side of it on a busy machine.
const CLOSE_CALL: std::ops::RangeInclusive<f64> = 0.9..=1.1;
/// About how far past the cut-off a run gets before it is seen there, in limits.
const OVERSHOOT: f64 = 0.01;
const LIMITS_OF_WALL_TIME: u32 = 3;
/// Starting a program takes some time however small its limit is.
const LEAST_WALL_TIME: Duration = Duration::from_millis(500);
/// A program may be this much slower than its instructions say; sinol-make allows the same.
const SLOWEST_INSTRUCTIONS: u32 = 16;
const VALGRIND_BUDGETS: [u32; 3] = [5, 20, 80];
const VALGRIND_MEMORY: u64 = 512 << 20;

#[derive(Debug, Clone)]
pub enum Timekeeper {
    Cpu,
    Counters,
    Valgrind { launcher: PathBuf, tool: PathBuf },
}

/// How one attempt is bounded and measured.
#[derive(Clone, Copy)]
pub enum Metering {
    Native { cpu: Duration, instructions: Option<u64> },
    Valgrind { cpu: Duration },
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
        let tool = folders
            .iter()
            .map(|folder| parent(parent(&launcher)).join(folder).join(&name))
            .find(|tool| tool.is_file())?;
        Some(Timekeeper::Valgrind { launcher, tool })
    }

    pub fn describe(&self) -> &'static str {
        match self {
            Timekeeper::Cpu => "CPU time",
            Timekeeper::Counters => "instructions, from hardware counters",
            Timekeeper::Valgrind { .. } => "instructions, through valgrind",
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

impl Judge<'_> {
    pub(super) fn timed(&self, program: &Program, case: &Case) -> Result<Attempt> {
        let (limit, cut_off) = (case.limits.time, case.limits.time.mul_f64(self.options.patience));
        let guard = limit * SLOWEST_INSTRUCTIONS + Duration::from_secs(1);
        let shared = |metering| {
            let _busy = self.sandbox.share_machine();
            self.attempt(program, case, metering)
        };
        let plain = Metering::Native { cpu: cut_off, instructions: None };
        let mut attempt = match self.timekeeper {
            Timekeeper::Cpu => {
                let mut first = shared(plain)?;
                // Whatever a run does with extra patience, the judge would have stopped it by then.
                let is_overdue = first.time > limit.mul_f64(CLOSE_CALL.end() + OVERSHOOT)
                    && cut_off > limit.mul_f64(CLOSE_CALL.end() + OVERSHOOT);
                if is_overdue && !matches!(first.end, End::Exited(_) | End::Signaled(_) | End::OutOfWallTime)
                {
                    first.end = End::OutOfCpuTime;
                }
                if first.end == End::OutOfCpuTime
                    || !CLOSE_CALL.contains(&first.time.div_duration_f64(limit))
                    || !self.options.repeats
                {
                    return Ok(first);
                }
                let _alone = self.sandbox.take_machine();
                return self.attempt(program, case, plain);
            }
            Timekeeper::Counters => shared(Metering::Native {
                cpu: guard,
                instructions: Some(cut_off.as_millis() as u64 * INSTRUCTIONS_IN_A_MILLISECOND),
            })?,
            Timekeeper::Valgrind { .. } => {
                self.through_valgrind(&shared, program, limit, [cut_off, guard])?
            }
        };
        // Where a run is cut off depends on chance, and this clock's times must not.
        if attempt.time > cut_off || matches!(attempt.end, End::OutOfCpuTime | End::OutOfWallTime) {
            attempt.time = cut_off;
            attempt.end = if matches!(attempt.end, End::Exited(_) | End::Signaled(_)) {
                End::OutOfCpuTime
            } else {
                attempt.end
            };
        } else if !matches!(attempt.end, End::Exited(_) | End::Signaled(_)) {
            attempt.time = Duration::ZERO;
        }
        Ok(attempt)
    }

    /// Valgrind distorts memory and faults, so a native run gives those and it gives only the time.
    fn through_valgrind(
        &self,
        run: &dyn Fn(Metering) -> Result<Attempt>,
        program: &Program,
        limit: Duration,
        [cut_off, guard]: [Duration; 2],
    ) -> Result<Attempt> {
        let mut native = run(Metering::Native { cpu: cut_off, instructions: None })?;
        if !matches!(native.end, End::Exited(_) | End::Signaled(_) | End::OutOfCpuTime) {
            return Ok(Attempt { time: Duration::ZERO, ..native });
        }
        // It counts only when it ends, so a run that is still within the limit gets longer and longer.
        let mut counted = None;
        for budget in VALGRIND_BUDGETS {
            let attempt = run(Metering::Valgrind { cpu: limit * budget + Duration::from_secs(2) })?;
            if attempt.end != End::OutOfCpuTime || attempt.time > cut_off {
                counted = Some(attempt);
                break;
            }
        }
        let Some(counted) = counted.filter(|counted| counted.time <= cut_off) else {
            return Ok(Attempt { end: End::OutOfCpuTime, ruling: None, ..native });
        };
        if native.end == End::OutOfCpuTime {
            native = run(Metering::Native { cpu: guard, instructions: None })?;
        }
        if native.end == End::Exited(0) && counted.end != End::Exited(0) && counted.end != End::Stopped {
            let message = format!(
                "cannot count the instructions of {}: under valgrind it {}",
                program.name,
                counted.end.describe()
            );
            return Err(Diagnostic::error(message)
                .output(counted.stderr)
                .help("use a machine with hardware counters, or `--clock cpu`")
                .into());
        }
        // A program that hurries when it notices valgrind must still be right there.
        let worse = native
            .ruling
            .take()
            .into_iter()
            .chain(counted.ruling)
            .min_by(|first, second| first.score.cmp(&second.score));
        Ok(Attempt { time: counted.time, ruling: worse, ..native })
    }

    /// A solution's run. Under valgrind, descriptor 3 must take the log.
    pub(super) fn solution_request(
        &self,
        program: &Program,
        case: &Case,
        metering: Metering,
        arguments: &[String],
    ) -> Request {
        let mut request = program.request(arguments, case.limits);
        request.inherits_environment = false;
        // A language that a package adds has an allowance when it runs on the JVM or its like.
        request.probes_sockets = program.family == Family::Java || program.memory_allowance > 0;
        let mut reads = program.reads.clone();
        // So that it can open /dev/stdin, or its named input.
        reads.extend(self.interactor.is_none().then(|| case.input.into()));
        let limits = &mut request.limits;
        limits.wall = (case.limits.time * LIMITS_OF_WALL_TIME).max(LEAST_WALL_TIME);
        match (metering, &self.timekeeper) {
            (Metering::Valgrind { cpu }, Timekeeper::Valgrind { launcher, tool }) => {
                (limits.cpu, limits.memory) = (cpu, 2 * limits.memory + VALGRIND_MEMORY);
                let stack = format!("--main-stacksize={}", limits.stack.take().unwrap_or(8 << 20));
                let flags = [
                    "--tool=cachegrind",
                    "--cache-sim=no",
                    "--vgdb=no",
                    "--log-fd=3",
                    "--cachegrind-out-file=/dev/null",
                    &stack,
                ];
                request.words.splice(0..0, [tool.into()].into_iter().chain(flags.map(OsString::from)));
                request.environment.extend([
                    ("VALGRIND_LAUNCHER".into(), launcher.into()),
                    ("VALGRIND_LIB".into(), parent(tool).into()),
                ]);
                request.warns_before_kill = true;
                reads.extend(system_libraries().into_iter().chain([parent(tool).into()]));
            }
            (Metering::Native { cpu, instructions }, _) => {
                (limits.cpu, limits.instructions) = (cpu, instructions);
                // A runtime with its own heap reserves gigabytes whatever the program does.
                limits.counts_address_space = self.package.memory_measure == MemoryMeasure::AddressSpace
                    && program.memory_allowance == 0;
            }
            (Metering::Valgrind { .. }, _) => {}
        }
        if limits.cpu > limits.wall {
            limits.wall += limits.cpu;
        }
        if self.options.confines {
            request.jail =
                Jail::Solution { reads, reads_own_proc: matches!(metering, Metering::Valgrind { .. }) };
        }
        request
    }
}
