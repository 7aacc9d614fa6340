//! What `infer` and `review` print.

use schemars::JsonSchema;
use serde::Serialize;

use crate::infer::Proposal;

#[derive(Serialize, JsonSchema)]
pub struct Infer {
    /// Null if none takes every test.
    pub declaration: Option<Proposal>,
    pub saved: bool,
    /// Some constraints are marked as seen only because the validators could not be asked in time.
    pub ran_out_of_time: bool,
    /// Constraints that the tests keep to, and that the validators do not check.
    pub unchecked: Vec<String>,
    pub draws: Vec<TriedDraws>,
    /// With no declaration: the start of the format, and what stopped it.
    pub format_so_far: Option<String>,
    pub why_none: Option<String>,
}

/// How the validators answered the declaration's draws in one subtask.
#[derive(Serialize, JsonSchema)]
pub struct TriedDraws {
    /// 0 for a task with no subtask.
    pub subtask: usize,
    pub small: usize,
    pub small_refused: usize,
    pub full: usize,
    pub full_refused: usize,
    /// The validators' words, the commonest first.
    pub complaints: Vec<String>,
    /// Why no input of full size can be drawn.
    pub cannot_draw: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct Review {
    pub tasks: Vec<ReviewedTask>,
    pub seed: u64,
    /// Null without --tests.
    pub tests_written: Option<usize>,
}

#[derive(Serialize, JsonSchema)]
pub struct ReviewedTask {
    pub task: String,
    pub findings: Vec<ReviewFinding>,
    pub bounds: Vec<LooseBound>,
    /// What the review left out, or could not be sure of.
    pub notes: Vec<String>,
    /// How many valid inputs were tried that were no tests.
    pub new_inputs: u64,
    /// Why it was not searched, or not to the end.
    pub unsearched: Option<super::Errors>,
}

#[derive(Serialize, JsonSchema)]
pub struct ReviewFinding {
    /// 1: a correct solution fails, or two disagree. 2: a flawed one keeps points. 3: a planted bug passes the tests.
    pub kind: u8,
    pub summary: String,
    pub solution: String,
    pub subtasks: Vec<usize>,
    /// Of a planted bug.
    pub diff: Option<String>,
    pub found: super::FoundInput,
    pub input_file: String,
    /// The correct solutions that pass on the input; the first wrote the answer.
    pub agreeing: Vec<String>,
    /// What a reader must know before blaming the solution, such as the limits that are only seen.
    pub caveats: Vec<String>,
    /// A shell command.
    pub repeat: String,
}

#[derive(Serialize, JsonSchema)]
pub struct LooseBound {
    pub bound: String,
    pub subtasks: Vec<usize>,
    /// The validators do not check it. Otherwise no test reaches it.
    pub is_unchecked: bool,
}
