//! Tries cases on all workers.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use crate::diagnostic::Result;
use crate::work::{Workers, lock};

/// The earliest of `cases` that gives something, so that the result is the same for any `-j`. `cases` is left with
/// those that come after it, or after the last one tried.
pub fn first_found<T: Send>(
    workers: &Workers,
    deadline: Instant,
    cases: &mut Range<u64>,
    attempt: impl Fn(u64) -> Result<Option<T>> + Sync,
) -> Result<Option<T>> {
    let (next, end, earliest) = (AtomicU64::new(cases.start), AtomicU64::new(cases.end), Mutex::new(None));
    workers.map_quietly(&vec![(); workers.jobs], |()| {
        while Instant::now() < deadline {
            let case = next.fetch_add(1, Ordering::Relaxed);
            if case >= end.load(Ordering::Relaxed) {
                break;
            }
            workers.cancel.check()?;
            if let Some(result) = attempt(case).transpose() {
                let mut earliest = lock(&earliest);
                if end.fetch_min(case, Ordering::Relaxed) > case {
                    *earliest = Some(result);
                }
            }
        }
        Ok(())
    })?;
    cases.start = next.into_inner().min(end.into_inner().saturating_add(1)).min(cases.end);
    lock(&earliest).take().transpose()
}
