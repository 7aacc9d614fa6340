//! Look it up, else compute and keep it: the one place that decides what is kept.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Hash, Journal, Store};
use crate::diagnostic::Error;

#[derive(Clone, Copy)]
pub struct Cache<'a> {
    journal: &'a Journal,
    /// During a build, its lock is made exclusive before any work.
    store: Option<&'a Store>,
    reuses: bool,
}

impl Store {
    /// The results of compiling, generating, validating and solving.
    pub fn steps(&self) -> Cache<'_> {
        Cache { store: Some(self), ..Cache::new(&self.steps) }
    }

    pub fn verdicts(&self) -> Cache<'_> {
        Cache::new(&self.verdicts)
    }
}

impl<'a> Cache<'a> {
    pub fn new(journal: &'a Journal) -> Cache<'a> {
        Cache { journal, store: None, reuses: true }
    }

    /// It keeps new results, but gives out no old one.
    pub fn afresh(self) -> Cache<'a> {
        Cache { reuses: false, ..self }
    }

    /// For a result that rests on its key alone.
    pub fn get_or_compute<T: Serialize + DeserializeOwned, E: From<Error>>(
        &self,
        key: Hash,
        compute: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        self.get_or_compute_if(key, |_| true, compute)
    }

    /// `is_current` says whether what a result rests on besides its key still holds. An old result is used only
    /// then, and a new one kept only then. An error is never kept.
    pub fn get_or_compute_if<T: Serialize + DeserializeOwned, E: From<Error>>(
        &self,
        key: Hash,
        is_current: impl Fn(&T) -> bool,
        compute: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let known = || self.reuses.then(|| self.journal.get(key)).flatten().filter(&is_current);
        if let Some(result) = known() {
            return Ok(result);
        }
        if let Some(store) = self.store {
            store.claim()?;
            // Another process may have done it while we waited for the lock.
            if let Some(result) = known() {
                return Ok(result);
            }
        }
        let result = compute()?;
        if is_current(&result) {
            self.journal.put(key, &result)?;
        }
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Result;

    #[test]
    fn only_a_current_result_is_kept_or_reused() {
        let folder = tempfile::tempdir().unwrap();
        let journal = Journal::new(folder.path().join("journal"));
        let (cache, key) = (Cache::new(&journal), Hash::of(b"key"));
        let get = |cache: Cache, stale: u32, result: Result<u32>| {
            cache.get_or_compute_if(key, |&value| value != stale, || result).ok()
        };
        assert_eq!(get(cache, 0, Err(Error::Interrupted)), None);
        assert_eq!(get(cache, 1, Ok(1)), Some(1));
        assert_eq!(get(cache, 0, Ok(2)), Some(2));
        assert_eq!(get(cache, 0, Ok(3)), Some(2));
        assert_eq!(get(cache, 2, Ok(4)), Some(4));
        assert_eq!(get(cache.afresh(), 0, Ok(5)), Some(5));
        assert_eq!(get(cache, 0, Ok(6)), Some(5));
    }
}
