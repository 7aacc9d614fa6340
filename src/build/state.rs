//! What a build is asked for, and what it has made.

use typed_index_collections::TiVec;

use super::changes::Changes;
use crate::diagnostic::Diagnostic;
use crate::ids::{GroupId, TestId};
use crate::notation::Facts;
use crate::store::Hash;

/// How far a build goes. Each goal includes the work of the goals listed before it.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Goal {
    Inputs,
    Validity,
    Answers,
}

/// What happens to `SHA256SUMS`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ChecksumMode {
    Leave,
    Update,
    /// The build fails if the file would have to change.
    Locked,
}

/// What a build has produced for one test. The hashes name files in the store.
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
    /// One diagnostic for each test where the reference solution fails, or disagrees with the answer the author gave.
    pub disagreements: Vec<Diagnostic>,
}
