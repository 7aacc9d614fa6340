//! What a build is asked for, and what it has made.

use typed_index_collections::TiVec;

use super::changes::Changes;
use crate::diagnostic::Diagnostic;
use crate::ids::{GroupId, TestId};
use crate::notation::Facts;
use crate::store::Hash;

/// Each goal takes in those before it.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Goal {
    Inputs,
    Validity,
    Answers,
}

/// What happens to `SHA256SUMS`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Recording {
    Leave,
    Update,
    Locked,
}

#[derive(Debug, Clone, Default)]
pub struct TestState {
    /// None for a test that was not asked for.
    pub input: Option<Hash>,
    pub facts: Facts,
    /// The groups that hold it, its own first.
    pub groups: Vec<GroupId>,
    pub is_solved: bool,
    /// An interactive test may have none.
    pub answer: Option<Hash>,
}

#[derive(Debug, Default)]
pub struct Built {
    pub tests: TiVec<TestId, TestState>,
    pub changes: Changes,
    /// Given answers that the reference does not meet.
    pub disagreements: Vec<Diagnostic>,
}
