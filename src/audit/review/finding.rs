//! What a review reports.

use std::path::PathBuf;
use std::sync::Arc;

use crate::audit::mutate::ChangedLine;
use crate::audit::search::Counterexample;
use crate::ids::SubtaskId;
use crate::score::Points;

pub enum FindingCause {
    /// It is labelled correct, at least in these subtasks.
    CorrectFails,
    /// Both are labelled correct, and no majority says which is right. This one wrote the answer.
    Disagrees {
        other: String,
    },
    KeepsPoints(Points),
    PlantedBug {
        kind: &'static str,
        lines: Vec<ChangedLine>,
        /// How many other planted bugs the same input exposes.
        others: usize,
    },
}

pub struct ReviewFinding {
    pub cause: FindingCause,
    /// For a planted bug, the solution that it is planted in.
    pub program: String,
    /// In which the input is valid, and the tests let the program through.
    pub subtasks: Vec<SubtaskId>,
    pub example: Counterexample,
    /// The correct solutions that pass on the input; the first wrote the answer.
    pub agreeing: Vec<String>,
    /// What a reader must know before blaming the program.
    pub caveats: Vec<String>,
    /// The arguments of the olympack command that repeats it.
    pub repeat: Vec<String>,
    pub input_file: PathBuf,
}

/// An input that closes a hole, with an answer on which the correct solutions agree.
pub struct ClosingTest {
    pub subtask: SubtaskId,
    pub input: Arc<Vec<u8>>,
    /// None in an interactive task that has no answers.
    pub answer: Option<Arc<Vec<u8>>>,
}

impl FindingCause {
    /// Findings are reported in this order.
    pub fn kind(&self) -> u8 {
        match self {
            FindingCause::CorrectFails | FindingCause::Disagrees { .. } => 1,
            FindingCause::KeepsPoints(_) => 2,
            FindingCause::PlantedBug { .. } => 3,
        }
    }
}
