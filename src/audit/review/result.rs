//! What a review of one task ends with.

use super::bounds::LooseBound;
use super::finding::{ClosingTest, ReviewFinding};
use crate::diagnostic::Error;

#[derive(Default)]
pub struct Review {
    /// In the order of their kinds.
    pub findings: Vec<ReviewFinding>,
    pub bounds: Vec<LooseBound>,
    pub tests: Vec<ClosingTest>,
    /// What the review left out, or could not be sure of.
    pub notes: Vec<String>,
    /// How many valid inputs were tried that were no tests.
    pub new_inputs: u64,
    /// How many listed solutions were searched.
    pub solutions: usize,
    pub planted_bugs: usize,
    /// Why the search ended early.
    pub fault: Option<Error>,
}
