//! What an export needs of this machine's compilers and sandbox.

use std::path::PathBuf;

use crate::diagnostic::Result;
use crate::judge::{Run, Trial};
use crate::package::Solution;

/// For each list of trials, its runs up to the first that is too slow.
pub type Statuses = Vec<Vec<Run>>;

pub trait Services {
    /// A C++ source as a static executable, or else why not.
    fn compile_static(&self, source: &str) -> Result<Result<PathBuf, String>>;

    /// None for a solution that cannot be run here.
    fn observe(&self, solutions: &[&Solution], lists: &[Vec<Trial>]) -> Result<Vec<Option<Statuses>>>;
}
