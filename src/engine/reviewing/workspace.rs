//! The folder in which a review has its copy of the source.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::original::{TaskCopies, TaskCopy};
use super::own_package;
use crate::diagnostic::{IoContext, Result};
use crate::engine::exchanging::import_for_review;
use crate::engine::operation::Operation;
use crate::exchange::ImportResult;
use crate::store::{NewFolder, user_cache};

const PREFIX: &str = "review-";
const KEPT_FOR: Duration = Duration::from_secs(7 * 24 * 3600);

pub struct Workspace {
    root: PathBuf,
    is_in_cache: bool,
    /// Otherwise a folder in the cache is removed at the end.
    pub is_wanted: bool,
}

fn forget_old(cache: &Path) {
    for entry in cache.read_dir().into_iter().flatten().flatten() {
        let age = entry.metadata().and_then(|own| own.modified()).ok().and_then(|time| time.elapsed().ok());
        if entry.file_name().to_string_lossy().starts_with(PREFIX) && age.is_some_and(|age| age > KEPT_FOR) {
            // It is tried again next time.
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

impl Workspace {
    pub fn new(given: Option<&Path>) -> Result<Workspace> {
        if let Some(given) = given {
            return NewFolder::at(given).map(|_| Workspace {
                root: given.to_owned(),
                is_in_cache: false,
                is_wanted: true,
            });
        }
        let cache = user_cache().filter(|cache| crate::store::can_write_in(cache));
        let cache = cache.map_or_else(std::env::temp_dir, |cache| cache.join("reviews"));
        fs::create_dir_all(&cache).on("write in", &cache)?;
        if cache != std::env::temp_dir() {
            forget_old(&cache);
        }
        let root = tempfile::Builder::new().prefix(PREFIX).tempdir_in(&cache).on("write in", &cache)?.keep();
        Ok(Workspace { root, is_in_cache: true, is_wanted: false })
    }

    pub fn fill(&self, operation: &Operation, source: &Path) -> Result<TaskCopies> {
        if let Some(tasks) = own_package::copy(source, &self.root, operation.sandbox.confines())? {
            return Ok(tasks);
        }
        Ok(match import_for_review(operation, source, &self.root)? {
            ImportResult::Task(task) => {
                vec![(task.package.id.clone(), Ok(TaskCopy::imported(self.root.clone(), *task)))]
            }
            ImportResult::Round(round) => {
                let tasks = round
                    .tasks
                    .into_iter()
                    .map(|(name, task)| (name.clone(), Ok(TaskCopy::imported(self.root.join(name), task))));
                tasks.chain(round.failures.into_iter().map(|(name, error)| (name, Err(error)))).collect()
            }
        })
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        if self.is_in_cache && !self.is_wanted {
            // A later review removes what is left.
            let _ = fs::remove_dir_all(&self.root);
        }
    }
}
