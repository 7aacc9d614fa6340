//! What `--json` prints. These fields are promised: one may be added, but never removed or changed.
//!
//! The comments here are the descriptions in the schemas.

mod adoption;
mod contest;
mod strength;

use indexmap::IndexMap;
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Serialize;

use crate::audit::FindingKind;
use crate::audit::advice::Timing;
use crate::build::Changes;
use crate::contest::{DecisionsFile, Results};
use crate::diagnostic::{Diagnostic, Level, Subject};
use crate::engine::doctor::Diagnosis;
use crate::engine::new::NewPackage;
use crate::score::{Shown, Verdict};
use crate::store::Hash;

pub use self::adoption::*;
pub use self::contest::*;
pub use self::strength::*;

pub const FORMAT: u32 = 1;

/// A result of olympack.
#[derive(Serialize, JsonSchema)]
pub struct Versioned<T> {
    /// The version of these fields.
    pub format: u32,
    #[serde(flatten)]
    pub fields: T,
}

type SchemaMaker = fn() -> schemars::Schema;

fn schema<T: JsonSchema>() -> schemars::Schema {
    SchemaSettings::draft07().for_serialize().into_generator().into_root_schema_for::<T>()
}

/// Editors' TOML support knows draft 7 best.
pub fn schema_of_settings<T: JsonSchema>() -> schemars::Schema {
    SchemaSettings::draft07().into_generator().into_root_schema_for::<T>()
}

/// By command, and then for a failure and for a contest's files.
pub const SCHEMAS: [(&str, SchemaMaker); 28] = [
    ("new", schema::<Versioned<NewPackage>>),
    ("generate", schema::<Versioned<OneOf<Build, RoundBuild>>>),
    ("validate", schema::<Versioned<OneOf<OneOf<Build, RoundBuild>, ValidatedFiles>>>),
    ("solve", schema::<Versioned<OneOf<Build, RoundBuild>>>),
    ("build", schema::<Versioned<OneOf<Build, RoundBuild>>>),
    ("tests", schema::<Versioned<TestList>>),
    ("random", schema::<Versioned<Draw>>),
    ("grade", schema::<Versioned<Grades>>),
    ("run", schema::<Versioned<SingleRun>>),
    ("check", schema::<Versioned<OneOf<Check, RoundCheck>>>),
    ("watch", schema::<Versioned<WatchEvent>>),
    ("review", schema::<Versioned<Review>>),
    ("hunt", schema::<Versioned<Hunt>>),
    ("mutate", schema::<Versioned<Mutate>>),
    ("strengthen", schema::<Versioned<Strengthen>>),
    ("infer", schema::<Versioned<Infer>>),
    ("contest", schema::<Versioned<OneOf<Ranking, OneOf<ShareWritten, Submitted>>>>),
    ("merge", schema::<Versioned<Ranking>>),
    ("import", schema::<Versioned<OneOf<ImportSummary, RoundImport>>>),
    ("export", schema::<Versioned<ExportSummary>>),
    ("statement", schema::<Versioned<StatementFiles>>),
    ("doctor", schema::<Versioned<Diagnosis>>),
    ("errors", schema::<Versioned<Errors>>),
    ("results", schema::<Versioned<ResultsFile>>),
    ("share", schema::<Results>),
    ("finds", schema::<Versioned<HuntFile>>),
    ("decisions", schema_of_settings::<DecisionsFile>),
    ("round", schema_of_settings::<crate::package::RoundFile>),
];

#[derive(Serialize, JsonSchema)]
pub struct Message {
    pub level: Level,
    pub message: String,
    pub file: Option<String>,
    pub line: Option<u64>,
    pub column: Option<u64>,
    /// Another program's own words.
    pub output: String,
    pub help: String,
}

impl Message {
    pub fn of(diagnostic: &Diagnostic) -> Message {
        let Diagnostic { level, message, place, output, help, .. } = diagnostic.clone();
        let (line, column) =
            (place.as_ref().map(|place| place.line), place.as_ref().map(|place| place.column));
        Message { level, message, file: place.map(|place| place.file), line, column, output, help }
    }
}

/// What any command prints when it fails.
#[derive(Serialize, JsonSchema)]
pub struct Errors {
    pub errors: Vec<Message>,
}

impl Errors {
    pub fn of(diagnostics: &[Diagnostic]) -> Errors {
        Errors { errors: diagnostics.iter().map(Message::of).collect() }
    }
}

#[derive(Serialize, JsonSchema)]
pub struct TestList {
    pub tests: Vec<TestEntry>,
}

#[derive(Serialize, JsonSchema)]
pub struct TestEntry {
    pub name: String,
    /// Null for a sample.
    pub group: Option<usize>,
    /// Those that hold it.
    pub subtasks: Vec<usize>,
    pub origin: String,
    /// Its scalar variables.
    pub values: IndexMap<String, NumberOrText>,
    pub input: String,
    pub input_bytes: u64,
    pub input_sha256: Hash,
    pub answer: Option<String>,
    pub answer_start: Option<String>,
    /// From `tests`: how many lines of its answer are each word, such as YES; only where there are few such words.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub answer_mix: IndexMap<String, u64>,
}

#[derive(Serialize, JsonSchema)]
pub struct Draw {
    /// The command, with its braces filled in.
    pub origin: String,
    pub input: String,
}

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
pub enum NumberOrText {
    Number(serde_json::Number),
    Text(String),
}

#[derive(Serialize, JsonSchema)]
pub struct Build {
    pub tests: Vec<TestEntry>,
    pub changes: Changes,
}

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub enum OneOf<A, B> {
    First(A),
    Second(B),
}

/// One task of a round.
#[derive(Serialize, JsonSchema)]
pub struct RoundTask<T> {
    pub folder: String,
    /// What the command prints in that folder; null if it failed.
    pub result: Option<T>,
    pub errors: Vec<Message>,
}

#[derive(Serialize, JsonSchema)]
pub struct RoundBuild {
    pub round: String,
    pub tasks: Vec<RoundTask<Build>>,
}

#[derive(Serialize, JsonSchema)]
pub struct RoundCheck {
    pub round: String,
    pub passed: bool,
    pub tasks: Vec<RoundTask<Check>>,
    /// Those of the round itself.
    pub findings: Vec<Message>,
}

#[derive(Serialize, JsonSchema)]
pub struct RoundImport {
    pub round: String,
    pub folder: String,
    pub tasks: Vec<ImportSummary>,
    /// Of the round itself.
    pub not_carried: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct ValidatedFiles {
    pub files: Vec<FileEntry>,
}

#[derive(Serialize, JsonSchema)]
pub struct FileEntry {
    pub file: String,
    pub valid: bool,
    /// Those that a valid file fits.
    pub subtasks: Option<Vec<usize>>,
    pub error: Option<Message>,
}

#[derive(Serialize, JsonSchema)]
pub struct Grades {
    pub results: Vec<ProgramGrade>,
}

#[derive(Serialize, JsonSchema)]
pub struct ProgramGrade {
    pub solution: String,
    pub points: Shown,
    pub max_points: Shown,
    pub compile_error: Option<String>,
    pub subtasks: Vec<SubtaskPoints>,
    pub groups: Vec<GroupPoints>,
    pub tests: Vec<TestRun>,
}

#[derive(Serialize, JsonSchema)]
pub struct SubtaskPoints {
    pub number: usize,
    pub points: Shown,
    pub max_points: Shown,
}

#[derive(Serialize, JsonSchema)]
pub struct GroupPoints {
    pub number: usize,
    pub subtask: usize,
    pub points: Shown,
    pub max_points: Shown,
}

#[derive(Serialize, JsonSchema)]
pub struct TestRun {
    pub name: String,
    pub verdict: Verdict,
    pub time_ms: u64,
    pub memory_kib: u64,
    pub message: String,
    /// It comes from an earlier `check`, with its time.
    pub reused: bool,
    /// Those that this run served.
    pub groups: Vec<usize>,
    /// Its runs under other groups' conditions.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub in_other_groups: Vec<TestRun>,
}

#[derive(Serialize, JsonSchema)]
pub struct SingleRun {
    pub verdict: Verdict,
    /// False if there was no answer to compare with.
    pub judged: bool,
    pub time_ms: u64,
    pub memory_kib: u64,
    pub message: String,
    /// Its first 16 MiB.
    pub output: String,
    pub stderr: String,
    /// The line of its source at which it crashed, where that is known.
    pub crash_line: Option<u64>,
}

#[derive(Serialize, JsonSchema)]
pub struct Check {
    pub passed: bool,
    pub changes: Changes,
    pub timing: Timing,
    pub results: Vec<CheckedSolution>,
    pub findings: Vec<CheckFinding>,
}

/// `watch` prints one of these on each line.
#[derive(Serialize, JsonSchema)]
#[serde(tag = "event", rename_all = "lowercase")]
pub enum WatchEvent {
    /// With `--port`, it comes first.
    Serving { address: String },
    /// Files were saved, and a check begins.
    Changed { files: Vec<String> },
    /// The first run of the solution that was saved last. `task` is its folder in a round.
    Verdict {
        task: Option<String>,
        solution: String,
        test: String,
        verdict: Verdict,
        time_ms: u64,
        message: String,
    },
    /// The answers of these tests have changed, and their inputs have not.
    Answers { task: Option<String>, tests: Vec<String> },
    /// The results of the saved solutions alone.
    Graded { task: Option<String>, result: Box<Check> },
    /// What `check` would print.
    Checked { result: Box<OneOf<Check, RoundCheck>> },
    /// The check could not be finished.
    Failed { errors: Vec<Message> },
}

#[derive(Serialize, JsonSchema)]
pub struct CheckedSolution {
    #[serde(flatten)]
    pub grade: ProgramGrade,
    /// Its compiler is missing.
    pub skipped: bool,
    /// With `--all-tests`, the tests on which it loses points.
    pub stopped_by: Option<Vec<String>>,
    pub as_declared: bool,
    pub used: Vec<Usage>,
}

/// The greatest value that the checker or the interactor gave as `name=value` in one subtask.
#[derive(Serialize, JsonSchema)]
pub struct Usage {
    pub name: String,
    pub subtask: usize,
    pub most: f64,
}

#[derive(Serialize, JsonSchema)]
pub struct CheckFinding {
    #[serde(flatten)]
    pub message: Message,
    pub kind: FindingKind,
    /// What it is about, under the keys that a waiver has.
    pub subjects: IndexMap<Subject, Vec<String>>,
    /// The reason in its waiver, which makes it a note.
    pub waived: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct ImportSummary {
    pub source_format: String,
    pub id: String,
    pub folder: String,
    pub not_carried: Vec<String>,
    /// Those of `not_carried` through which a solution can earn different points.
    pub changes_points: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct ExportSummary {
    pub out: String,
    pub not_carried: Vec<String>,
    /// Those of `not_carried` through which a solution can earn different points.
    pub changes_points: Vec<String>,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct StatementFiles {
    /// Those that were written.
    pub files: Vec<String>,
}
