//! What one input showed.

use super::answer::AnswerSummary;
use super::candidates::Candidate;
use super::checker_fault::CheckerFault;
use super::tester::{Counterexample, Usage};
use crate::ids::SubtaskId;
use crate::judge::Trace;
use crate::notation::Facts;
use crate::store::Hash;

/// Of an input that nothing has refused. The validators have accepted it if any program has failed on it.
pub struct Examination {
    pub candidate: Candidate,
    pub hash: Hash,
    pub facts: Facts,
    /// Every subtask whose limits it meets, if that was worked out. It is then known to be valid.
    pub fits: Option<Vec<SubtaskId>>,
    pub answer: AnswerSummary,
    /// If it has failed, no subject was run.
    pub reference: SubjectRun,
    /// With the index of each subject.
    pub runs: Vec<(usize, SubjectRun)>,
}

/// What one program did on one input.
#[derive(Default)]
pub struct SubjectRun {
    pub outcome: Outcome,
    /// Empty for a program that was not built for a search.
    pub trace: Trace,
    /// Its steps or, where the clock counts and that is more, as many as its served run had time for.
    pub work: u64,
    /// If an ordinary run was made.
    pub usage: Option<Usage>,
    /// What the search paid for it, in microseconds as `cost.rs` reckons them.
    pub cost: u64,
    /// A mutant took many more steps than the reference.
    pub has_lagged: bool,
    /// Whether its served run seemed to fail where its ordinary run passed. None if the runs do not tell.
    pub is_false_alarm: Option<bool>,
}

#[derive(Default)]
pub enum Outcome {
    #[default]
    Passed,
    /// An ordinary run has confirmed it.
    Failed(Box<Counterexample>),
    /// A mutant crashed, or its output was refused.
    Killed,
    /// A mutant took far more steps than the reference.
    Overran,
    CheckerFailed(CheckerFault),
}

impl Examination {
    /// The reference's is the last.
    pub fn all_runs(&self) -> impl Iterator<Item = &SubjectRun> {
        self.runs.iter().map(|(_, run)| run).chain([&self.reference])
    }

    pub fn size(&self) -> u64 {
        self.candidate.input.len() as u64
    }
}

impl SubjectRun {
    pub fn failure(&self) -> Option<&Counterexample> {
        if let Outcome::Failed(example) = &self.outcome { Some(example) } else { None }
    }
}
