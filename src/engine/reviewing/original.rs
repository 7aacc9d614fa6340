//! One task's copy, and what its source says that the copy does not.

use std::path::PathBuf;

use crate::diagnostic::Result;
use crate::exchange::{Imported, NewTestRule, TestNaming};

pub struct TaskCopy {
    pub root: PathBuf,
    pub new_tests: &'static NewTestRule,
    pub naming: TestNaming,
    pub notes: Vec<String>,
}

/// Each task by its name, or why it has no copy.
pub type TaskCopies = Vec<(String, Result<TaskCopy>)>;

impl TaskCopy {
    pub fn own(root: PathBuf, notes: Vec<String>) -> TaskCopy {
        TaskCopy { root, new_tests: &NewTestRule::OWN, naming: TestNaming::default(), notes }
    }

    pub fn imported(root: PathBuf, Imported { format, losses, naming, .. }: Imported) -> TaskCopy {
        let notes = losses
            .of_points()
            .into_iter()
            .map(|loss| format!("the import differs from the original: {loss}"))
            .collect();
        let new_tests = format.import.as_ref().map_or(&NewTestRule::OWN, |import| &import.new_tests);
        TaskCopy { root, new_tests, naming, notes }
    }
}
