//! What `contest` and `merge` print and write.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Serialize;

use super::SubtaskPoints;
use crate::contest::{Decision, Machine, Status, TestFacts, TestOutcome, Ungraded};
use crate::score::{Shown, Verdict};
use crate::store::Hash;

#[derive(Serialize, JsonSchema)]
pub struct Ranking {
    pub ranking: Vec<RankedPlace>,
    pub not_graded: Vec<Ungraded>,
    /// Against the results that were in the folder.
    pub moved: Vec<Move>,
    /// How many different ones there are.
    pub submissions: usize,
    /// How many of them this run had to grade.
    pub graded: usize,
}

#[derive(Serialize, JsonSchema)]
pub struct RankedPlace {
    pub place: usize,
    pub contestant: String,
    pub total: Shown,
}

#[derive(Clone, Serialize, serde::Deserialize, JsonSchema)]
pub struct Move {
    pub contestant: String,
    pub task: String,
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct ShareWritten {
    pub share: String,
    pub submissions: usize,
    pub graded: usize,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct Submitted {
    #[serde(skip)]
    pub folder: String,
    #[serde(skip)]
    pub shares: usize,
    pub array_job: String,
    pub merge_job: String,
}

/// A contest's `results.json`.
#[derive(Serialize, JsonSchema)]
pub struct ResultsFile<'a> {
    pub tasks: Vec<TaskEntry<'a>>,
    pub contestants: Vec<ContestantEntry<'a>>,
    pub not_graded: &'a [Ungraded],
    /// In the last run that moved any points.
    pub moved: Vec<Move>,
}

#[derive(Serialize, JsonSchema)]
pub struct TaskEntry<'a> {
    pub id: &'a str,
    pub title: &'a str,
    pub max_points: Shown,
    pub tests_sha256: Hash,
    pub rules_sha256: Hash,
    pub tests: &'a [TestFacts],
}

#[derive(Serialize, JsonSchema)]
pub struct ContestantEntry<'a> {
    pub place: usize,
    pub name: &'a str,
    pub total: Shown,
    pub page: String,
    pub disqualified: bool,
    /// The roster's columns.
    pub details: IndexMap<&'a String, &'a String>,
    pub decisions: &'a [Decision],
    /// What counts for each task, with the jury's decisions.
    pub tasks: Vec<TaskPoints<'a>>,
    pub results: Vec<SubmissionEntry<'a>>,
}

#[derive(Serialize, JsonSchema)]
pub struct TaskPoints<'a> {
    pub task: &'a str,
    pub status: Status,
    /// Null if the judge failed.
    pub points: Option<Shown>,
}

/// A contest's `hunt.json`.
#[derive(Serialize, JsonSchema)]
pub struct HuntFile {
    pub seed: u64,
    /// How many runs on valid inputs there were.
    pub tried: u64,
    pub inputs: Vec<HuntedInput>,
    /// As it would be with those tests.
    pub ranking: Vec<PlaceAfterHunt>,
    pub not_searched: Vec<String>,
    /// The results have changed since this hunt, so its ranking is that of an earlier run.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schemars(default)]
    pub is_outdated: bool,
}

#[derive(Serialize, JsonSchema)]
pub struct HuntedInput {
    pub task: String,
    /// Of the tests that it would join.
    pub tests_sha256: Hash,
    /// Those that would hold it.
    pub subtasks: Vec<usize>,
    /// In the folder of results.
    pub file: String,
    /// Null if it is over 4 KiB.
    pub input: Option<String>,
    /// The start of the answer.
    pub expected: Option<String>,
    pub breaks: Vec<Broken>,
}

#[derive(Serialize, JsonSchema)]
pub struct Broken {
    pub contestant: String,
    pub file: String,
    pub verdict: Verdict,
    pub message: String,
    /// Its start.
    pub output: String,
}

#[derive(Serialize, JsonSchema)]
pub struct PlaceAfterHunt {
    pub place: usize,
    pub contestant: String,
    pub total: Shown,
    pub place_now: usize,
    pub total_now: Shown,
}

#[derive(Serialize, JsonSchema)]
pub struct SubmissionEntry<'a> {
    pub task: &'a str,
    pub file: &'a str,
    /// Null if the judge failed.
    pub points: Option<Shown>,
    pub max_points: Shown,
    pub source_sha256: Hash,
    pub tests_sha256: Hash,
    pub language: &'a str,
    pub compiler: &'a str,
    pub machines: &'a [Machine],
    pub compile_error: Option<&'a str>,
    /// That error could quote a grader that contestants do not get, so their page lacks it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schemars(default)]
    pub is_error_secret: bool,
    pub judge_error: Option<&'a str>,
    pub subtasks: Vec<SubtaskPoints>,
    pub tests: &'a [TestOutcome],
}
