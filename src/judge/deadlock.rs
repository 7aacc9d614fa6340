//! Tells when a solution and its interactor each wait for the other, as they do when output is not flushed.
//!
//! Without this, such a run would last until its wall time is over, on every test. That is still how it ends where a
//! wait cannot be seen, as in `poll` or in a child process.

use std::time::Duration;

use crate::sandbox::BlockedRead;

pub const LOOK_EVERY: Duration = Duration::from_millis(25);
/// For programs that nothing but input can wake.
const SURELY_STUCK: Duration = Duration::from_millis(50);

pub struct DeadlockDetector {
    /// For programs that might still wake by themselves, such as a JVM.
    patience: Duration,
    last: Option<Vec<BlockedRead>>,
    unchanged_for: Duration,
}

impl DeadlockDetector {
    pub fn new(patience: Duration) -> DeadlockDetector {
        DeadlockDetector { patience, last: None, unchanged_for: Duration::ZERO }
    }

    /// `reads` has every program that still runs, if all wait for input and none is on its way. Looks are counted in
    /// place of time, so that a pause of olympack itself proves nothing.
    pub fn look(&mut self, reads: Option<Vec<BlockedRead>>, has_children: impl FnOnce() -> bool) -> bool {
        if reads.is_none() || reads != self.last {
            (self.last, self.unchanged_for) = (reads, Duration::ZERO);
            return false;
        }
        self.unchanged_for += LOOK_EVERY;
        let may_wake = reads.iter().flatten().any(|read| read.may_wake);
        if self.unchanged_for < if may_wake { self.patience } else { SURELY_STUCK } {
            return false;
        }
        // A child may be at work, and write what they are waiting for.
        self.unchanged_for = Duration::ZERO;
        !has_children()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first look that finds a deadlock, where `sleeps` gives a reader's count of sleeps at each.
    fn found_at(sleeps: impl Fn(u64) -> Option<u64>, may_wake: bool, has_children: bool) -> Option<u64> {
        let mut detector = DeadlockDetector::new(Duration::from_secs(1));
        let reads =
            |look| sleeps(look).map(|count| vec![BlockedRead { readers: vec![(7, count)], may_wake }]);
        (0..100).find(|&look| detector.look(reads(look), || has_children))
    }

    #[test]
    fn a_deadlock_is_found_at_once_unless_a_program_may_still_wake() {
        assert_eq!(found_at(|_| Some(1), false, false), Some(2));
        assert_eq!(found_at(|_| Some(1), true, false), Some(40));
        assert_eq!(found_at(|_| Some(1), false, true), None);
    }

    #[test]
    fn a_quick_exchange_is_no_deadlock_though_both_are_always_seen_waiting() {
        assert_eq!(found_at(Some, false, false), None);
        assert_eq!(found_at(|look| (look % 30 > 0).then_some(1), true, false), None);
    }
}
