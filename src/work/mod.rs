//! The pool of workers, cancellation and progress events.

mod budget;
mod cancel;
mod graph;

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

pub use budget::Budget;
pub use cancel::Cancel;
pub use graph::{Graph, StepId};

use crate::diagnostic::{Diagnostic, Error, Result};

pub enum Event<'a> {
    /// A stage of so many steps begins.
    Stage {
        name: &'a str,
        steps: usize,
    },
    /// A worker turns to something that takes a noticeable time.
    Doing(&'a str),
    /// Something worth a line in a log has been done.
    Did(&'a str),
    StepDone,
    StageDone,
    Diagnostic(&'a Diagnostic),
}

pub struct Workers {
    pub jobs: usize,
    pub cancel: Cancel,
    listener: Box<dyn Fn(Event) + Send + Sync>,
}

impl Workers {
    pub fn new(jobs: usize, cancel: Cancel, listener: impl Fn(Event) + Send + Sync + 'static) -> Workers {
        Workers { jobs: jobs.max(1), cancel, listener: Box::new(listener) }
    }

    pub fn send(&self, event: Event) {
        (self.listener)(event);
    }

    pub fn report(&self, diagnostic: Diagnostic) {
        self.send(Event::Diagnostic(&diagnostic));
    }

    /// Runs `job` on every item, in parallel, and keeps the order. An empty `stage` shows no progress.
    pub fn map<'a, T: Sync, R: Send + Sync>(
        &self,
        stage: &str,
        items: &'a [T],
        job: impl Fn(&'a T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let slots: Vec<OnceLock<R>> = items.iter().map(|_| OnceLock::new()).collect();
        let mut graph = Graph::default();
        for (item, slot) in items.iter().zip(&slots) {
            graph.add(&[], || fill(slot, job(item)));
        }
        graph.run(self, stage)?;
        slots.into_iter().map(|slot| slot.into_inner().ok_or(Error::Interrupted)).collect()
    }
}

/// Stores a step's result for the steps that follow it.
pub fn fill<T>(slot: &OnceLock<T>, result: Result<T>) -> Result<()> {
    result.map(|value| drop(slot.set(value)))
}

/// Locks, ignoring poison: a worker's panic ends the process anyway.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
