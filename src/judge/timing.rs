//! Which attempts it takes to give a run its time.

use std::time::Duration;

use super::attempt::Attempt;
use super::case::{Options, USUAL_PATIENCE};
use super::clock::{INSTRUCTIONS_IN_A_MILLISECOND, Metering, Timekeeper, Valgrind};
use crate::diagnostic::{Diagnostic, Result};
use crate::sandbox::{End, Sandbox};

/// A run that ends within this share of the limit could end on the other side of it on a busy machine.
const CLOSE_CALL: std::ops::RangeInclusive<f64> = 0.9..=USUAL_PATIENCE;
/// About how far past the cut-off a run gets before it is seen there, in limits.
const OVERSHOOT: f64 = 0.01;
/// A program may be this much slower than its instructions say; sinol-make allows the same.
const SLOWEST_INSTRUCTIONS: u32 = 16;
const VALGRIND_BUDGETS: [u32; 3] = [5, 20, 80];

pub struct Stopwatch<'a> {
    pub sandbox: &'a Sandbox,
    pub options: Options,
    pub program_name: &'a str,
    pub limit: Duration,
    pub attempt: &'a dyn Fn(Metering) -> Result<Attempt>,
}

impl Stopwatch<'_> {
    pub fn measure(&self, timekeeper: &Timekeeper) -> Result<Attempt> {
        let mut attempt = match timekeeper {
            Timekeeper::Cpu => return self.by_cpu_time(),
            Timekeeper::Counters => {
                let instructions = self.cut_off().as_millis() as u64 * INSTRUCTIONS_IN_A_MILLISECOND;
                self.shared(Metering::Native { cpu: self.guard(), instructions: Some(instructions) })?
            }
            Timekeeper::Valgrind(valgrind) => self.through_valgrind(valgrind)?,
        };
        // Where a run is cut off depends on chance, and this clock's times must not.
        if attempt.time > self.cut_off() || attempt.end.is_out_of_time() {
            attempt.time = self.cut_off();
            if attempt.ended_by_itself() {
                attempt.end = End::OutOfCpuTime;
            }
        } else if !attempt.ended_by_itself() {
            attempt.time = Duration::ZERO;
        }
        Ok(attempt)
    }

    fn cut_off(&self) -> Duration {
        self.limit.mul_f64(self.options.patience)
    }

    /// The CPU time at which a run is stopped, whatever its count of instructions.
    fn guard(&self) -> Duration {
        self.limit * SLOWEST_INSTRUCTIONS + Duration::from_secs(1)
    }

    fn shared(&self, metering: Metering) -> Result<Attempt> {
        let _busy = self.sandbox.share_machine();
        (self.attempt)(metering)
    }

    fn by_cpu_time(&self) -> Result<Attempt> {
        let plain = Metering::Native { cpu: self.cut_off(), instructions: None };
        let mut first = self.shared(plain)?;
        // Whatever a run does with extra patience, the judge would have stopped it by then.
        let usual_end = self.limit.mul_f64(USUAL_PATIENCE + OVERSHOOT);
        let is_overdue = first.time > usual_end && self.cut_off() > usual_end;
        if is_overdue && !first.ended_by_itself() && first.end != End::OutOfWallTime {
            first.end = End::OutOfCpuTime;
        }
        let is_close =
            first.end != End::OutOfCpuTime && CLOSE_CALL.contains(&first.time.div_duration_f64(self.limit));
        if !is_close || !self.options.repeats {
            return Ok(first);
        }
        let _alone = self.sandbox.take_machine();
        (self.attempt)(plain)
    }

    /// Valgrind distorts memory and faults, so a native run gives those and it gives only the time.
    fn through_valgrind(&self, valgrind: &Valgrind) -> Result<Attempt> {
        let mut native = self.shared(Metering::Native { cpu: self.cut_off(), instructions: None })?;
        if !native.ended_by_itself() && native.end != End::OutOfCpuTime {
            return Ok(Attempt { time: Duration::ZERO, ..native });
        }
        let Some(counted) = self.count(valgrind)? else {
            return Ok(Attempt { end: End::OutOfCpuTime, ruling: None, ..native });
        };
        if native.end == End::OutOfCpuTime {
            native = self.shared(Metering::Native { cpu: self.guard(), instructions: None })?;
        }
        if native.end == End::Exited(0) && counted.end != End::Exited(0) && counted.end != End::Stopped {
            let (name, ending) = (self.program_name, counted.end.describe());
            let message = format!("cannot count the instructions of {name}: under valgrind it {ending}");
            let help = "use a machine with hardware counters, or `--clock cpu`";
            return Err(Diagnostic::error(message).output(counted.stderr).help(help).into());
        }
        // A program that hurries when it notices valgrind must still be right there.
        let rulings = native.ruling.take().into_iter().chain(counted.ruling);
        let worse = rulings.min_by(|first, second| first.score.value().cmp(second.score.value()));
        Ok(Attempt { time: counted.time, ruling: worse, ..native })
    }

    /// None if it is over the cut-off. Valgrind counts only when it ends, so a run that may still be within the
    /// cut-off gets longer and longer.
    fn count(&self, valgrind: &Valgrind) -> Result<Option<Attempt>> {
        for budget in VALGRIND_BUDGETS {
            let attempt = self
                .shared(Metering::Valgrind { cpu: self.limit * budget + Duration::from_secs(2), valgrind })?;
            if attempt.time > self.cut_off() {
                break;
            }
            if attempt.end != End::OutOfCpuTime {
                return Ok(Some(attempt));
            }
        }
        Ok(None)
    }
}
