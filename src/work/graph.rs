//! Steps that wait for one another, run on all workers with no barrier between them.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Condvar, Mutex, PoisonError};

use super::{Event, Workers, lock, without_panic};
use crate::diagnostic::{Error, Result};

thread_local! {
    /// A step that starts a graph of its own runs all of that on its own seat, or it could wait for ever.
    static HAS_SEAT: Cell<bool> = const { Cell::new(false) };
}

#[derive(Debug, Clone, Copy)]
pub struct StepId(usize);

struct GraphStep<'a> {
    job: Option<Box<dyn FnOnce() -> Result<()> + Send + 'a>>,
    waits_for: usize,
    followers: Vec<usize>,
}

/// Among the steps that are ready, the one added first runs first.
#[derive(Default)]
pub struct StepGraph<'a> {
    steps: Vec<GraphStep<'a>>,
    ready: BinaryHeap<Reverse<usize>>,
    running: usize,
    failure: Option<(usize, Error)>,
}

impl<'a> StepGraph<'a> {
    pub fn add(&mut self, after: &[StepId], job: impl FnOnce() -> Result<()> + Send + 'a) -> StepId {
        let id = self.steps.len();
        for earlier in after {
            self.steps[earlier.0].followers.push(id);
        }
        if after.is_empty() {
            self.ready.push(Reverse(id));
        }
        self.steps.push(GraphStep {
            job: Some(Box::new(job)),
            waits_for: after.len(),
            followers: Vec::new(),
        });
        StepId(id)
    }

    /// Returns the error of the earliest step that fails, so the result is the same for any `-j`.
    /// With no `stage` it shows no progress.
    pub fn run(self, workers: &Workers, stage: Option<&str>) -> Result<()> {
        let (steps, shown) = (self.steps.len(), stage.is_some());
        let (graph, changed) = (Mutex::new(self), Condvar::new());
        if let Some(name) = stage {
            workers.send(Event::Stage { name, steps });
        }
        std::thread::scope(|scope| {
            let threads = if HAS_SEAT.get() { 1 } else { workers.jobs.min(steps) };
            for _ in 1..threads {
                // If no more threads can be had, those that exist do all the work.
                let _ = std::thread::Builder::new()
                    .spawn_scoped(scope, || work(&graph, &changed, workers, shown));
            }
            work(&graph, &changed, workers, shown);
        });
        if shown {
            workers.send(Event::StageDone);
        }
        workers.cancel.check()?;
        lock(&graph).failure.take().map_or(Ok(()), |(_, error)| Err(error))
    }

    fn next(&mut self) -> Option<usize> {
        let Reverse(id) = self.ready.pop()?;
        self.failure.as_ref().is_none_or(|(failed, _)| id < *failed).then_some(id)
    }

    fn finish(&mut self, id: usize, result: Result<()>) {
        self.running -= 1;
        match result {
            Ok(()) => {
                for follower in std::mem::take(&mut self.steps[id].followers) {
                    self.steps[follower].waits_for -= 1;
                    if self.steps[follower].waits_for == 0 {
                        self.ready.push(Reverse(follower));
                    }
                }
            }
            Err(error) if self.failure.as_ref().is_none_or(|(failed, _)| id < *failed) => {
                self.failure = Some((id, error));
            }
            Err(_) => {}
        }
    }
}

fn seated(workers: &Workers, job: impl FnOnce() -> Result<()>) -> Result<()> {
    let Some(seats) = workers.seats.as_ref().filter(|_| !HAS_SEAT.get()) else { return job() };
    HAS_SEAT.set(true);
    let result = seats.spend(1, job);
    HAS_SEAT.set(false);
    result
}

fn work(shared: &Mutex<StepGraph>, changed: &Condvar, workers: &Workers, shown: bool) {
    let mut graph = lock(shared);
    loop {
        let Some(id) = graph.next() else {
            if graph.running == 0 {
                return;
            }
            graph = changed.wait(graph).unwrap_or_else(PoisonError::into_inner);
            continue;
        };
        let job = graph.steps[id].job.take();
        graph.running += 1;
        drop(graph);
        let result =
            seated(workers, || workers.cancel.check().and_then(|()| job.map_or(Ok(()), without_panic)));
        if shown {
            workers.send(Event::StepDone);
        }
        graph = lock(shared);
        graph.finish(id, result);
        changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Diagnostic;
    use crate::work::Cancel;

    #[test]
    fn the_earliest_failure_wins_whatever_the_number_of_workers() {
        for jobs in [1, 2, 8] {
            let workers = Workers::new(jobs, Cancel::new().unwrap(), |_| {});
            let items: Vec<u64> = (0..20).collect();
            let result = workers.map_quietly(&items, |&item| {
                std::thread::sleep(std::time::Duration::from_millis(20 - item));
                if item >= 3 { Err(Diagnostic::error(item.to_string()).into()) } else { Ok(()) }
            });
            assert_eq!(result.unwrap_err().diagnostics()[0].message, "3");
        }
    }

    #[test]
    fn graphs_in_a_pool_share_its_seats_and_may_nest() {
        let workers = Workers::new(3, Cancel::new().unwrap(), |_| {});
        let (pool, running) = (workers.pooled(), Mutex::new([0, 0]));
        let step = |_: &()| {
            let mut counts = lock(&running);
            *counts = [counts[0] + 1, counts[1].max(counts[0] + 1)];
            drop(counts);
            std::thread::sleep(std::time::Duration::from_millis(2));
            lock(&running)[0] -= 1;
            Ok(())
        };
        let task = |_: &()| pool.map_quietly(&[(); 4], |_| pool.map_quietly(&[(); 3], step));
        assert_eq!(workers.map_quietly(&[(); 5], task).unwrap().concat().concat().len(), 60);
        assert!(lock(&running)[1] <= 3);
    }

    #[test]
    fn a_panic_in_any_worker_is_an_error_and_hangs_nobody() {
        for jobs in [1, 2, 8] {
            let workers = Workers::new(jobs, Cancel::new().unwrap(), |_| {});
            let items: Vec<u64> = (0..20).collect();
            let result =
                workers.map_quietly(&items, |&item| if item == 7 { panic!("a bug") } else { Ok(()) });
            assert!(result.unwrap_err().diagnostics()[0].message.contains("its own code"));
        }
    }

    #[test]
    fn cancelling_ends_one_operation_and_not_another() {
        let [first, second] = [(); 2].map(|()| Workers::new(2, Cancel::new().unwrap(), |_| {}));
        first.cancel.cancel();
        assert!(matches!(first.map_quietly(&[1], |_| Ok(())), Err(Error::Interrupted)));
        assert!(second.map_quietly(&[1], |_| Ok(())).is_ok());
    }

    #[test]
    fn a_step_runs_after_those_that_it_waits_for() {
        let order = Mutex::new(Vec::new());
        let mut graph = StepGraph::default();
        let mut last = Vec::new();
        for index in 0..50 {
            let order = &order;
            last = vec![graph.add(&last, move || {
                lock(order).push(index);
                Ok(())
            })];
        }
        graph.run(&Workers::new(4, Cancel::new().unwrap(), |_| {}), None).unwrap();
        assert_eq!(*lock(&order), (0..50).collect::<Vec<_>>());
    }
}
