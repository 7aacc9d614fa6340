//! Which side of an interaction is at fault. It runs nothing and reads no clock.
//!
//! The programs talk over plain pipes, but we hold ends of them too. So neither side is ever killed by
//! a closed pipe, and the interactor does not see the end of a failed solution's output until we let it.
//! A rejection that comes before then was earned by what the solution wrote, and stands; anything that
//! the interactor says afterwards is only an echo of the failure. Blame thus follows cause, not timing.

use std::time::Duration;

use crate::sandbox::End;

/// How long an interactor must have waited on empty pipes to have nothing more to say.
const SURELY_WAITING: Duration = Duration::from_millis(10);
/// The same when it has unread input, or has closed its output.
const PERHAPS_FINISHING: Duration = Duration::from_secs(1);
/// One that sleeps so long with all its input closed will never wake.
const SURELY_HUNG: Duration = Duration::from_secs(3);

#[derive(Debug, Clone, Copy)]
pub enum InteractorState {
    Working,
    /// It and all the copies that still run wait for one another; this is the first of those.
    Deadlocked {
        copy: usize,
    },
    Asleep {
        time: Duration,
        has_more_to_do: bool,
    },
    Ended {
        gave_points: bool,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    Wait,
    StopSolution,
    /// Stop the other copies, and close the failed one's output.
    ShowFailure,
    StopInteractor,
}

#[derive(Default)]
pub struct Blame {
    /// The first copy that failed by itself.
    pub failed_copy: Option<usize>,
    /// Whether the interactor was shown that failure before it ended.
    pub was_shown: bool,
    pub interactor_hangs: bool,
    /// The failed copy was stopped in a deadlock.
    pub is_deadlock: bool,
    solution_was_stopped: bool,
}

impl Blame {
    pub fn note_end(&mut self, copy: usize, end: &End) {
        if !matches!(end, End::Exited(0) | End::Stopped) {
            self.failed_copy.get_or_insert(copy);
        }
    }

    /// An interactor counts as asleep only once a copy has failed or all have ended.
    pub fn next(&mut self, interactor: InteractorState) -> Action {
        let has_failed = self.failed_copy.is_some();
        match interactor {
            InteractorState::Ended { gave_points }
                if (has_failed || !gave_points) && !self.solution_was_stopped =>
            {
                self.solution_was_stopped = true;
                Action::StopSolution
            }
            InteractorState::Deadlocked { copy } => {
                (self.failed_copy, self.is_deadlock, self.was_shown) = (Some(copy), true, true);
                Action::ShowFailure
            }
            InteractorState::Asleep { time, has_more_to_do } if has_failed && !self.was_shown => {
                self.was_shown = time > if has_more_to_do { PERHAPS_FINISHING } else { SURELY_WAITING };
                if self.was_shown { Action::ShowFailure } else { Action::Wait }
            }
            InteractorState::Asleep { time, .. } if time > SURELY_HUNG && !self.interactor_hangs => {
                self.interactor_hangs = true;
                Action::StopInteractor
            }
            _ => Action::Wait,
        }
    }

    /// Running out of time is never an echo of the solution's failure.
    pub fn interactor_counts(&self, its_end: &End) -> bool {
        !self.was_shown || its_end.is_out_of_time()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn asleep(millis: u64, has_more_to_do: bool) -> InteractorState {
        InteractorState::Asleep { time: Duration::from_millis(millis), has_more_to_do }
    }

    fn after_a_crash() -> Blame {
        let mut blame = Blame::default();
        blame.note_end(2, &End::Stopped);
        blame.note_end(1, &End::Signaled(11));
        blame.note_end(0, &End::Exited(1));
        assert_eq!(blame.failed_copy, Some(1));
        blame
    }

    #[test]
    fn a_rejection_that_a_crashed_solution_earned_stands() {
        let mut blame = after_a_crash();
        assert_eq!(blame.next(InteractorState::Working), Action::Wait);
        assert_eq!(blame.next(asleep(900, true)), Action::Wait);
        assert_eq!(blame.next(InteractorState::Ended { gave_points: false }), Action::StopSolution);
        assert!(blame.interactor_counts(&End::Exited(1)));
    }

    #[test]
    fn what_the_interactor_says_after_seeing_a_crash_does_not_count() {
        let mut blame = after_a_crash();
        assert_eq!(blame.next(asleep(5, false)), Action::Wait);
        assert_eq!(blame.next(asleep(11, false)), Action::ShowFailure);
        assert!(!blame.interactor_counts(&End::Exited(1)) && blame.interactor_counts(&End::OutOfCpuTime));
    }

    #[test]
    fn a_deadlock_is_the_solutions_fault_whatever_the_interactor_says_afterwards() {
        let mut blame = Blame::default();
        assert_eq!(blame.next(InteractorState::Deadlocked { copy: 1 }), Action::ShowFailure);
        assert!(blame.failed_copy == Some(1) && !blame.interactor_counts(&End::Exited(3)));
    }

    #[test]
    fn an_accepted_solution_runs_on_and_a_rejected_one_is_stopped_once() {
        let mut blame = Blame::default();
        assert_eq!(blame.next(InteractorState::Ended { gave_points: true }), Action::Wait);
        let rejected = InteractorState::Ended { gave_points: false };
        assert_eq!([blame.next(rejected), blame.next(rejected)], [Action::StopSolution, Action::Wait]);
    }

    #[test]
    fn an_interactor_that_sleeps_on_with_nothing_to_wait_for_hangs() {
        let mut blame = Blame::default();
        assert_eq!(blame.next(asleep(2900, false)), Action::Wait);
        assert_eq!(blame.next(asleep(3100, false)), Action::StopInteractor);
        assert!(blame.interactor_hangs);
    }
}
