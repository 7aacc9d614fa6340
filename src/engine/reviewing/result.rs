//! What comes of a review.

use std::path::PathBuf;
use std::sync::Arc;

use crate::audit::review::Review;
use crate::diagnostic::{Error, Result};
use crate::infer::Trial;
use crate::package::Package;

pub struct ReviewResult {
    pub tasks: Vec<TaskReview>,
    pub seed: u64,
    /// Where `--tests` wrote, and how many.
    pub written_tests: Option<(PathBuf, usize)>,
}

pub struct TaskReview {
    /// Its folder in a contest, or else its id.
    pub name: String,
    /// The error says why it could not be searched.
    pub result: Result<SearchedTask>,
}

pub struct SearchedTask {
    /// The copy.
    pub package: Arc<Package>,
    pub review: Review,
    /// How the validators answered the draws of the declaration, if that was inferred.
    pub trials: Vec<Trial>,
}

impl TaskReview {
    /// Why it was not searched, or not to the end.
    pub fn fault(&self) -> Option<&Error> {
        self.result.as_ref().map_or_else(Some, |own| own.review.fault.as_ref())
    }
}

impl ReviewResult {
    pub fn finding_count(&self) -> usize {
        self.tasks.iter().flat_map(|task| &task.result).map(|own| own.review.findings.len()).sum()
    }
}
