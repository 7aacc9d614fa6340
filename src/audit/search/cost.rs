//! What work costs, in rough microseconds. They are reckoned from sizes and steps, so that a search can be repeated.

use std::time::Duration;

/// A shorter time is mostly noise.
pub const LEAST_TIME_MS: u64 = 20;
/// Of starting an interpreter or a virtual machine.
pub const OF_SLOW_START: u64 = 25_000;
const STEPS_IN_A_MICROSECOND: u64 = 300;

pub fn of_making(bytes: usize) -> u64 {
    200 + bytes as u64 / 30
}

pub fn of_steps(steps: u64) -> u64 {
    steps / STEPS_IN_A_MICROSECOND
}

pub fn steps_in(time: Duration) -> u64 {
    time.as_micros() as u64 * STEPS_IN_A_MICROSECOND
}

pub fn of_served_run(bytes: usize, steps: u64) -> u64 {
    60 + bytes as u64 / 100 + of_steps(steps)
}

/// `time_ms` is 0 where the clock must not count.
pub fn of_ordinary_run(bytes: usize, time_ms: u64) -> u64 {
    1200 + if time_ms < LEAST_TIME_MS { bytes as u64 / 100 } else { 1000 * time_ms }
}
