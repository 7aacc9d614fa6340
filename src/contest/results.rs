//! A round and its outcomes, as shares store them.

use std::collections::{BTreeMap, BTreeSet};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::shard::Shard;
use crate::score::{Points, Shown, Verdict, exactly};
use crate::store::Hash;

/// Who handed in what, for which tests. It is the same on every machine that grades a share.
#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Entries {
    /// The round's, if the tasks are in one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    pub tasks: Vec<TaskFacts>,
    pub contestants: Vec<Contestant>,
    pub not_graded: Vec<Ungraded>,
    /// The roster's, but for that of the names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<String>,
    /// A roster or decisions were given.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_jury_files: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct TaskFacts {
    pub id: String,
    pub title: String,
    pub subtasks: Vec<ExactPoints>,
    pub tests: Vec<TestFacts>,
    pub tests_sha256: Hash,
    /// Of the groups, points and limits, the sources of the checker, interactor and graders, and the build of olympack.
    pub rules_sha256: Hash,
    pub counts_instructions: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ExactPoints(
    #[serde(with = "exactly")]
    #[schemars(with = "String")]
    pub Points,
);

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct TestFacts {
    pub name: String,
    pub input_sha256: Hash,
    pub answer_sha256: Option<Hash>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Contestant {
    pub name: String,
    /// For each task.
    pub entries: Vec<Option<Submission>>,
    /// The tasks for which they have files, of which none is graded.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub not_graded_in: Vec<String>,
    /// For each column of the roster.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub details: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub decisions: Vec<Decision>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Decision {
    #[serde(flatten)]
    pub action: JuryAction,
    pub reason: String,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum JuryAction {
    Use { file: String },
    SameAs { other_name: String },
    Points { task: String, points: ExactPoints },
    Disqualified,
}

impl Decision {
    pub fn points_in(&self, wanted: &str) -> Option<&Points> {
        match &self.action {
            JuryAction::Points { task, points } if task == wanted => Some(&points.0),
            _ => None,
        }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Submission {
    pub file: String,
    pub source_sha256: Hash,
    /// The same for identical submissions to one task.
    pub work: Hash,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Ungraded {
    pub file: String,
    pub contestant: Option<String>,
    pub reason: String,
}

/// What came of one piece of work.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
pub struct SubmissionResult {
    pub language: String,
    pub compiler: String,
    pub machines: Vec<Machine>,
    pub compile_error: Option<String>,
    /// That error could quote a grader that contestants do not get.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_error_secret: bool,
    /// The judge failed, so there is no result.
    pub judge_error: Option<String>,
    pub subtasks: Vec<ExactPoints>,
    pub tests: Vec<TestOutcome>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Machine {
    pub host: String,
    pub processor: String,
    pub kernel: String,
    pub clock: String,
    /// It had every protection.
    pub sandbox: bool,
    /// The protections that the machine lacked.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lacked: Vec<String>,
    pub olympack: String,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub struct TestOutcome {
    pub name: String,
    pub verdict: Verdict,
    pub time_ms: u64,
    pub memory_kib: u64,
    pub time_limit_ms: u64,
    pub memory_limit_kib: u64,
    pub message: String,
    /// The contestant may read the message.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_public: bool,
}

/// A round with the outcomes of all its work, or of one share of it.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub struct Results {
    pub format: u32,
    pub shard: Shard,
    pub round: Entries,
    pub outcomes: BTreeMap<Hash, SubmissionResult>,
}

impl SubmissionResult {
    /// None if the judge failed.
    pub fn points(&self, task: &TaskFacts) -> Option<Shown> {
        self.judge_error.is_none().then(|| Shown::out_of(&total(&self.subtasks), &total(&task.subtasks)))
    }
}

pub fn total(subtasks: &[ExactPoints]) -> Points {
    subtasks.iter().map(|worth| &worth.0).sum()
}

impl Results {
    pub(super) fn submissions(&self) -> impl Iterator<Item = &Submission> {
        self.round.contestants.iter().flat_map(|contestant| contestant.entries.iter().flatten())
    }

    /// The file of each submission that has no result, and why.
    pub fn judge_errors(&self) -> impl Iterator<Item = (&str, &str)> {
        self.submissions().filter_map(|entry| {
            Some((entry.file.as_str(), self.outcomes.get(&entry.work)?.judge_error.as_deref()?))
        })
    }

    /// The processors on which CPU time was measured, if they differ.
    pub fn mixed_processors(&self) -> Vec<&str> {
        let Entries { contestants, tasks, .. } = &self.round;
        let entries = contestants.iter().flat_map(|contestant| contestant.entries.iter().zip(tasks));
        let timed = entries.filter(|(_, task)| !task.counts_instructions);
        let outcomes = timed.filter_map(|(entry, _)| self.outcomes.get(&entry.as_ref()?.work));
        let machines = outcomes.flat_map(|outcome| &outcome.machines);
        let processors: BTreeSet<&str> = machines.map(|machine| machine.processor.as_str()).collect();
        if processors.len() > 1 { processors.into_iter().collect() } else { Vec::new() }
    }
}
