//! What `--json` prints. These fields are promised: one may be added, but never removed or changed.
//!
//! The comments here are the descriptions in the schemas.

use indexmap::IndexMap;
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Serialize;

use crate::audit::FindingKind;
use crate::audit::timing::Timing;
use crate::build::Changes;
use crate::contest::{Decision, DecisionsFile, Machine, Results, Status, TestFacts, TestOutcome, Ungraded};
use crate::diagnostic::{Diagnostic, Level};
use crate::engine::doctor::Diagnosis;
use crate::engine::new::NewPackage;
use crate::score::{Shown, Verdict};
use crate::store::Hash;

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
pub const SCHEMAS: [(&str, SchemaMaker); 25] = [
    ("new", schema::<Versioned<NewPackage>>),
    ("generate", schema::<Versioned<OneOf<Build, RoundBuild>>>),
    ("validate", schema::<Versioned<OneOf<OneOf<Build, RoundBuild>, Files>>>),
    ("solve", schema::<Versioned<OneOf<Build, RoundBuild>>>),
    ("build", schema::<Versioned<OneOf<Build, RoundBuild>>>),
    ("tests", schema::<Versioned<Tests>>),
    ("grade", schema::<Versioned<Grades>>),
    ("run", schema::<Versioned<SingleRun>>),
    ("check", schema::<Versioned<OneOf<Check, RoundCheck>>>),
    ("watch", schema::<Versioned<WatchEvent>>),
    ("hunt", schema::<Versioned<Hunt>>),
    ("mutate", schema::<Versioned<Mutate>>),
    ("strengthen", schema::<Versioned<Strengthen>>),
    ("contest", schema::<Versioned<OneOf<Ranking, OneOf<ShareWritten, Submitted>>>>),
    ("merge", schema::<Versioned<Ranking>>),
    ("import", schema::<Versioned<OneOf<Import, RoundImport>>>),
    ("export", schema::<Versioned<Export>>),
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
        let Diagnostic { level, message, place, output, help } = diagnostic.clone();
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
pub struct Tests {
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
#[expect(dead_code, reason = "it only joins two results in one schema")]
#[schemars(inline)]
enum OneOf<A, B> {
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
    pub tasks: Vec<Import>,
    /// Of the round itself.
    pub not_carried: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct Files {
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
    /// The results of the saved solutions alone.
    Graded { task: Option<String>, result: Box<Check> },
    /// What `check` would print.
    Checked { result: Box<Checked> },
    /// The check could not be finished.
    Failed { errors: Vec<Message> },
}

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Checked {
    Package(Box<Check>),
    Round(RoundCheck),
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
    /// The reason in its waiver, which makes it a note.
    pub waived: Option<String>,
}

/// A valid input on which a program fails.
#[derive(Serialize, JsonSchema)]
pub struct Found {
    pub verdict: Verdict,
    pub message: String,
    pub subtask: usize,
    pub fits: Vec<usize>,
    pub origin: String,
    /// Null if it is over 1 MiB.
    pub input: Option<String>,
    pub expected: Option<String>,
    pub output: String,
    /// From `hunt`: the input as an SVG file, which is kept for a while.
    pub picture: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct Hunt {
    pub results: Vec<HuntedProgram>,
    #[serde(flatten)]
    pub summary: crate::audit::hunt::SearchSummary,
}

#[derive(Serialize, JsonSchema)]
pub struct HuntedProgram {
    pub solution: String,
    pub found: Vec<Found>,
    /// The subtasks in which nothing was found.
    pub nothing_in: Vec<usize>,
    /// Null if it ran on no input.
    pub slowest: Option<WorstInput>,
    pub most_memory: Option<WorstInput>,
}

#[derive(Serialize, JsonSchema)]
pub struct WorstInput {
    /// Of the time limit for `slowest`, and of the memory limit for `most_memory`.
    pub share_of_limit: f64,
    pub time_ms: u64,
    pub memory_kib: u64,
    pub subtask: usize,
    pub origin: String,
}

#[derive(Serialize, JsonSchema)]
pub struct Strengthen {
    /// Valid inputs on which a program fails that is declared to pass.
    pub failures: Vec<FailedClaim>,
    pub subtasks: Vec<StrengthenedSubtask>,
    /// Why the search knew less of the reference than it might have.
    pub note: Option<&'static str>,
    #[serde(flatten)]
    pub summary: crate::audit::hunt::SearchSummary,
}

#[derive(Serialize, JsonSchema)]
pub struct FailedClaim {
    pub solution: String,
    pub is_reference: bool,
    pub found: Found,
}

#[derive(Serialize, JsonSchema)]
pub struct StrengthenedSubtask {
    pub number: usize,
    /// How many tests it held already, counting those proposed for other subtasks.
    pub held: usize,
    pub tests: Vec<ProposedTest>,
    /// What its tests still lack.
    pub gaps: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct ProposedTest {
    /// As it stands in `package.toml`.
    pub entry: String,
    pub why: String,
    pub bytes: u64,
}

#[derive(Serialize, JsonSchema)]
pub struct Mutate {
    pub subtasks: Vec<MutantCounts>,
    pub mutants: Vec<MutantEntry>,
    #[serde(flatten)]
    pub summary: crate::audit::hunt::SearchSummary,
}

#[derive(Default, Serialize, JsonSchema)]
pub struct MutantCounts {
    pub number: usize,
    pub killed: usize,
    pub holes: usize,
    pub possibly_equivalent: usize,
}

#[derive(Serialize, JsonSchema)]
pub struct MutantEntry {
    pub kind: &'static str,
    pub diff: String,
    pub status: MutantEnd,
    pub survives: Vec<usize>,
    pub possibly_equivalent: Vec<usize>,
    pub holes: Vec<Found>,
}

#[derive(PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum MutantEnd {
    DoesNotCompile,
    Identical,
    Killed,
    Hole,
    PossiblyEquivalent,
    SetAside,
}

#[derive(Serialize, JsonSchema)]
pub struct Import {
    pub source_format: String,
    pub id: String,
    pub folder: String,
    pub not_carried: Vec<String>,
    /// Those of `not_carried` through which a solution can earn different points.
    pub changes_points: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct Export {
    pub out: String,
    pub not_carried: Vec<String>,
    /// Those of `not_carried` through which a solution can earn different points.
    pub changes_points: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct Ranking {
    pub ranking: Vec<Place>,
    pub not_graded: Vec<Ungraded>,
    /// Against the results that were in the folder.
    pub moved: Vec<Move>,
    /// How many different ones there are.
    pub submissions: usize,
    /// How many of them this run had to grade.
    pub graded: usize,
}

#[derive(Serialize, JsonSchema)]
pub struct Place {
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
    pub judge_error: Option<&'a str>,
    pub subtasks: Vec<SubtaskPoints>,
    pub tests: &'a [TestOutcome],
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct StatementFiles {
    /// Those that were written.
    pub files: Vec<String>,
}
