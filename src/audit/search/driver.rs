//! Runs steps on all workers, with the same result as on one.
//!
//! Outcomes are absorbed in the order in which their steps were planned, and steps are planned only right after an
//! outcome is absorbed, until the window of unfinished ones is full. So what each step is planned from does not depend on
//! which worker is quick.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Instant;

use super::budget::{Budget, BudgetSpent};
use crate::diagnostic::Result;
use crate::work::{Workers, lock, without_panic};

/// The most that the unfinished steps weigh together. A wider window keeps more workers busy, and learns later.
const WINDOW: u32 = 64;

pub trait StepPlanner: Send {
    type Step: Send;
    type Outcome: Send;

    /// The next step, with its weight in the window. None if there is nothing to do.
    fn plan(&mut self) -> Option<(Self::Step, u32)>;

    fn absorb(&mut self, outcome: Self::Outcome) -> Result<ControlFlow<()>>;
}

struct Progress<'c, C: StepPlanner> {
    planner: &'c mut C,
    most_runs: u64,
    absorbed: u64,
    /// The steps from number `absorbed` on: the weight of each, and its outcome once it has one.
    window: VecDeque<(u32, Option<Result<C::Outcome>>)>,
    /// Those that no worker has taken, with their numbers.
    waiting: VecDeque<(u64, C::Step)>,
    end: Option<Result<()>>,
}

impl<C: StepPlanner> Progress<'_, C> {
    fn refill(&mut self) -> ControlFlow<()> {
        let mut weight: u32 = self.window.iter().map(|(weight, _)| weight).sum();
        while weight < WINDOW
            && let number = self.absorbed + self.window.len() as u64
            && number < self.most_runs
            && let Some((step, own)) = self.planner.plan()
        {
            weight += own;
            self.window.push_back((own, None));
            self.waiting.push_back((number, step));
        }
        if self.window.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn finish(&mut self, number: u64, outcome: Result<C::Outcome>) -> Result<ControlFlow<()>> {
        self.window[(number - self.absorbed) as usize].1 = Some(outcome);
        while let Some(outcome) = self.window.front_mut().and_then(|(_, outcome)| outcome.take()) {
            self.window.pop_front();
            self.absorbed += 1;
            if self.planner.absorb(outcome?)?.is_break() || self.refill().is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// Until the planner breaks off or has no more steps, or the budget is spent. Later steps are then dropped.
pub fn drive<C: StepPlanner>(
    workers: &Workers,
    budget: Budget,
    planner: &mut C,
    execute: impl Fn(C::Step) -> Result<C::Outcome> + Sync,
) -> Result<BudgetSpent> {
    let (began, most_runs) = (Instant::now(), budget.runs.unwrap_or(u64::MAX));
    let (window, waiting) = (VecDeque::new(), VecDeque::new());
    let mut progress = Progress { planner, most_runs, absorbed: 0, window, waiting, end: None };
    progress.end = progress.refill().break_value().map(Ok);
    let (progress, changed) = (Mutex::new(progress), Condvar::new());
    let next = || {
        let is_idle = |own: &mut Progress<C>| own.end.is_none() && own.waiting.is_empty();
        let mut own = changed.wait_while(lock(&progress), is_idle).unwrap_or_else(PoisonError::into_inner);
        let has_time = budget.time.is_none_or(|time| began.elapsed() < time);
        if own.end.is_none() && has_time { own.waiting.pop_front() } else { None }
    };
    workers.map_quietly(&vec![(); workers.jobs], |()| {
        while let Some((number, step)) = next() {
            let outcome = workers.cancel.check().and_then(|()| without_panic(|| execute(step)));
            let mut own = lock(&progress);
            if own.end.is_none() {
                own.end =
                    without_panic(|| own.finish(number, outcome)).map(ControlFlow::break_value).transpose();
            }
            changed.notify_all();
        }
        Ok(())
    })?;
    let Progress { absorbed, end, .. } = progress.into_inner().unwrap_or_else(PoisonError::into_inner);
    end.unwrap_or(Ok(())).map(|()| BudgetSpent { time: began.elapsed(), runs: absorbed })
}

struct FirstFound<T> {
    planned: u64,
    found: Option<T>,
}

impl<T: Send> StepPlanner for FirstFound<T> {
    type Step = u64;
    type Outcome = Option<T>;

    fn plan(&mut self) -> Option<(u64, u32)> {
        self.planned += 1;
        Some((self.planned - 1, 1))
    }

    fn absorb(&mut self, outcome: Option<T>) -> Result<ControlFlow<()>> {
        self.found = outcome;
        Ok(if self.found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }
}

/// What the earliest number gives that gives anything.
pub fn first_found<T: Send>(
    workers: &Workers,
    budget: Budget,
    attempt: impl Fn(u64) -> Result<Option<T>> + Sync,
) -> Result<Option<T>> {
    let mut planner = FirstFound { planned: 0, found: None };
    drive(workers, budget, &mut planner, attempt).map(|_| planner.found)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::diagnostic::refuse;
    use crate::work::Cancel;

    /// Each step is made of all the outcomes before it, so any change of order shows.
    #[derive(Default)]
    struct Chain {
        state: u64,
        absorbed: Vec<u64>,
    }

    impl StepPlanner for Chain {
        type Step = u64;
        type Outcome = u64;

        fn plan(&mut self) -> Option<(u64, u32)> {
            self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1);
            Some((self.state, 1 + (self.state >> 61) as u32))
        }

        fn absorb(&mut self, outcome: u64) -> Result<ControlFlow<()>> {
            self.state ^= outcome;
            self.absorbed.push(outcome);
            Ok(ControlFlow::Continue(()))
        }
    }

    fn workers(jobs: usize) -> Workers {
        Workers::new(jobs, Cancel::new().unwrap(), |_| {})
    }

    #[test]
    fn the_steps_are_the_same_on_any_number_of_workers() {
        let steps = |jobs| {
            let mut chain = Chain::default();
            let uneven = |step: u64| {
                std::thread::sleep(Duration::from_micros(step >> 55));
                Ok(step >> 7)
            };
            let spent = drive(&workers(jobs), Budget::ENDLESS.at_most(300), &mut chain, uneven).unwrap();
            assert_eq!((spent.runs, chain.absorbed.len()), (300, 300));
            chain.absorbed
        };
        assert_eq!(steps(1), steps(3));
        assert_eq!(steps(1), steps(16));
    }

    #[test]
    fn the_earliest_find_or_error_wins_though_it_comes_last() {
        let attempt = |error_at: u64| {
            first_found(&workers(4), Budget::ENDLESS, |number| {
                std::thread::sleep(Duration::from_millis(if number < 7 { 5 } else { 0 }));
                if number == error_at {
                    refuse("broken", "mend it")
                } else {
                    Ok((number >= 6).then_some(number))
                }
            })
        };
        assert_eq!(attempt(8).unwrap(), Some(6));
        assert!(attempt(5).is_err());
    }

    #[test]
    fn a_spent_budget_runs_nothing() {
        for budget in [Budget::ENDLESS.at_most(0), Budget { time: Some(Duration::ZERO), runs: None }] {
            assert_eq!(first_found(&workers(2), budget, |number| Ok(Some(number))).unwrap(), None);
        }
    }
}
