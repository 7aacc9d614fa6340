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
    /// Bounds that the tests keep to, though the validators take inputs far past them.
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
