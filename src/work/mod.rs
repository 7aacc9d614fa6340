//! The pool of workers, cancellation and progress events.

mod budget;
mod cancel;
mod graph;
pub mod litter;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

pub use budget::Budget;
pub use cancel::Cancel;
pub use graph::{StepGraph, StepId};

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

/// The threads, the cancel token and the listener of one operation.
#[derive(Clone)]
pub struct Workers {
    pub jobs: usize,
    pub cancel: Cancel,
    listener: Arc<dyn Fn(Event) + Send + Sync>,
    /// Shared by operations that run side by side; each step takes one.
    seats: Option<Arc<Budget>>,
}

impl Workers {
    pub fn new(jobs: usize, cancel: Cancel, listener: impl Fn(Event) + Send + Sync + 'static) -> Workers {
        Workers { jobs: jobs.max(1), cancel, listener: Arc::new(listener), seats: None }
    }

    /// However many graphs run on it and its copies at once, at most `jobs` steps do.
    pub fn pooled(&self) -> Workers {
        Workers { seats: Some(Arc::new(Budget::new(self.jobs as u64))), ..self.clone() }
    }

    /// For one task among several: what it says is marked with its name, and its stages are not shown.
    pub fn within(&self, task: &str) -> Workers {
        if task.is_empty() {
            return self.clone();
        }
        let (task, listener) = (task.to_owned(), self.listener.clone());
        let marked = move |event: Event| match event {
            Event::Doing(what) => listener(Event::Doing(&format!("{task}: {what}"))),
            Event::Did(what) => listener(Event::Did(&format!("{task}: {what}"))),
            Event::Diagnostic(diagnostic) => listener(Event::Diagnostic(&diagnostic.clone().within(&task))),
            Event::Stage { .. } | Event::StepDone | Event::StageDone => {}
        };
        Workers { listener: Arc::new(marked), ..self.clone() }
    }

    pub fn renewed(&self, cancel: Cancel) -> Workers {
        Workers { cancel, ..self.clone() }
    }

    pub fn overheard(&self, first: impl Fn(&Event) -> bool + Send + Sync + 'static) -> Workers {
        let listener = self.listener.clone();
        let both = move |event: Event| {
            if first(&event) {
                listener(event);
            }
        };
        Workers { listener: Arc::new(both), ..self.clone() }
    }

    pub fn send(&self, event: Event) {
        (self.listener)(event);
    }

    pub fn report(&self, diagnostic: Diagnostic) {
        self.send(Event::Diagnostic(&diagnostic));
    }

    /// Runs `job` on every item, in parallel, and keeps the order.
    pub fn map<'a, T: Sync, R: Send + Sync>(
        &self,
        stage: &str,
        items: &'a [T],
        job: impl Fn(&'a T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        self.map_in(Some(stage), items, job)
    }

    /// As `map`, but shows no progress.
    pub fn map_quietly<'a, T: Sync, R: Send + Sync>(
        &self,
        items: &'a [T],
        job: impl Fn(&'a T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        self.map_in(None, items, job)
    }

    fn map_in<'a, T: Sync, R: Send + Sync>(
        &self,
        stage: Option<&str>,
        items: &'a [T],
        job: impl Fn(&'a T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let slots: Vec<OnceLock<R>> = items.iter().map(|_| OnceLock::new()).collect();
        let mut graph = StepGraph::default();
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

/// Turns a panic into an error, so that nobody waits for a result that will never come.
pub fn without_panic<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|_| {
        Err(Diagnostic::error("olympack met a fault in its own code, and gave no result")
            .help("please report it, with the lines above")
            .into())
    })
}

/// Locks, ignoring poison: a worker's panic fails the whole operation anyway.
pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
