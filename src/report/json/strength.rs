//! What `hunt`, `strengthen` and `mutate` print.

use schemars::JsonSchema;
use serde::Serialize;

use crate::score::Verdict;

/// A valid input on which a program fails.
#[derive(Serialize, JsonSchema)]
pub struct FoundInput {
    pub verdict: Verdict,
    pub message: String,
    /// The checker holds the program's output to be the better one, so the reference is the suspect.
    pub blames_reference: bool,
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
    pub summary: crate::audit::search::SearchSummary,
}

#[derive(Serialize, JsonSchema)]
pub struct HuntedProgram {
    pub solution: String,
    pub found: Vec<FoundInput>,
    /// The subtasks in which nothing was found.
    pub nothing_in: Vec<usize>,
    /// Those of them in which no valid input was made that was not a test already.
    pub nothing_new_in: Vec<usize>,
    /// With `--most`, the costliest input in each subtask.
    pub most: Vec<CostliestInput>,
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
pub struct CostliestInput {
    pub measure: String,
    pub value: f64,
    /// The interactor gave no such figure, so `value` is how many lines the solution sent.
    pub counts_lines: bool,
    pub subtask: usize,
    pub origin: String,
    /// Null if it is over 1 MiB.
    pub input: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct Strengthen {
    /// Valid inputs on which a program fails that is declared to pass.
    pub failures: Vec<FailedClaim>,
    pub subtasks: Vec<StrengthenedSubtask>,
    /// Why the search knew less of the reference than it might have.
    pub note: Option<&'static str>,
    #[serde(flatten)]
    pub summary: crate::audit::search::SearchSummary,
}

#[derive(Serialize, JsonSchema)]
pub struct FailedClaim {
    pub solution: String,
    pub is_reference: bool,
    pub found: FoundInput,
}

#[derive(Serialize, JsonSchema)]
pub struct StrengthenedSubtask {
    pub number: usize,
    /// How many tests it held already, counting those proposed for other subtasks.
    pub held: usize,
    pub tests: Vec<ProposedTest>,
    /// What its tests still lack.
    pub gaps: Vec<String>,
    /// The ways in which its tests are much weaker than they look.
    pub weaknesses: Vec<Weakness>,
}

#[derive(Serialize, JsonSchema)]
pub struct Weakness {
    pub message: String,
    pub help: String,
}

#[derive(Serialize, JsonSchema)]
pub struct ProposedTest {
    /// As it stands in `package.toml`.
    pub entry: String,
    pub why: String,
    pub bytes: u64,
    /// How many tests the entry makes; only an `every` makes several.
    pub files: usize,
}

#[derive(Serialize, JsonSchema)]
pub struct Mutate {
    pub subtasks: Vec<MutantCounts>,
    pub mutants: Vec<MutantEntry>,
    #[serde(flatten)]
    pub summary: crate::audit::search::SearchSummary,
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
    pub holes: Vec<FoundInput>,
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
