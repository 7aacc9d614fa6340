//! The further processes of a confined program that may fork. Their time and memory count as its own.

use std::collections::HashMap;
use std::time::Duration;

use super::procfs::{self, MemoryUse};

/// Each may stay a zombie, and so keep a process number, until the run ends.
const MOST_FORKS: usize = 1000;

#[derive(Default)]
pub struct Forks {
    /// With the CPU time of each when it was last seen.
    living: HashMap<i32, Duration>,
    /// Of those that have ended.
    spent: Duration,
    asked: usize,
}

impl Forks {
    pub fn allows_another(&mut self) -> bool {
        self.asked += 1;
        self.asked <= MOST_FORKS
    }

    /// At the first stop of a new thread or process.
    pub fn note_start(&mut self, thread: i32, leader: i32) {
        if self.asked > 0 && thread != leader && procfs::is_process(thread) {
            self.living.entry(thread).or_default();
        }
    }

    pub fn note_end(&mut self, thread: i32) {
        self.spent += self.living.remove(&thread).unwrap_or_default();
    }

    pub fn living(&self) -> impl Iterator<Item = i32> {
        self.living.keys().copied()
    }

    /// Asked also as each thread ends, so that no process takes its time with it.
    pub fn cpu_time(&mut self) -> Duration {
        for (&pid, time) in &mut self.living {
            *time = procfs::cpu_time(pid).max(*time);
        }
        self.spent + self.living.values().sum::<Duration>()
    }

    /// Pages that they share count once for each.
    pub fn memory_with(&self, own: MemoryUse) -> MemoryUse {
        let others: u64 = self.living().filter_map(procfs::memory).map(|memory| memory.resident).sum();
        MemoryUse { resident: own.resident + others, ..own }
    }
}
