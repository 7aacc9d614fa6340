//! The time that a run has lost to a busy or suspended machine, which must not count as its own sleeping.

use std::collections::HashMap;
use std::time::Duration;

use super::procfs;

/// The waits of many children overlap, so their sum alone could keep ahead of the clock for ever.
const MOST_WALL_LIMITS_FOR_CHILDREN: u32 = 10;
/// A launcher that comes back this late was not running, and cannot say that its program was.
const LEAST_ABSENCE: Duration = Duration::from_millis(100);
/// A program can wait for the disk on purpose.
const MOST_FOR_DISK: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct Delays {
    of_ended_threads: Duration,
    of_children: HashMap<i32, Duration>,
    of_launcher: Duration,
    of_absence: Duration,
    of_disk: Duration,
    launchers_last_reading: Option<Duration>,
    /// Since the last tick the program has been at a traced call, or written to a pipe that may be full.
    pub needed_launcher: bool,
}

impl Delays {
    pub fn note_ending_thread(&mut self, thread: i32) {
        self.of_ended_threads += procfs::time_thread_queued(thread);
    }

    pub fn note_child(&mut self, pid: i32) {
        let known = self.of_children.entry(pid).or_default();
        *known = procfs::time_queued(pid).max(*known);
    }

    pub fn note_wait_for_disk(&mut self, time: Duration) {
        self.of_disk = (self.of_disk + time).min(MOST_FOR_DISK);
    }

    /// `lateness` is how long after it was due the tick comes.
    pub fn tick(&mut self, lateness: Duration) {
        if lateness > LEAST_ABSENCE {
            self.of_absence += lateness;
        }
        let now = procfs::time_thread_queued(std::process::id() as i32);
        let before = self.launchers_last_reading.replace(now).unwrap_or(now);
        if std::mem::take(&mut self.needed_launcher) {
            self.of_launcher += now.saturating_sub(before);
        }
    }

    pub fn total(&self, pid: i32, wall_limit: Duration) -> Duration {
        let of_children = self.of_children.values().sum::<Duration>();
        procfs::time_queued(pid)
            + self.of_ended_threads
            + self.of_launcher
            + self.of_absence
            + self.of_disk
            + of_children.min(wall_limit.saturating_mul(MOST_WALL_LIMITS_FOR_CHILDREN))
    }
}
