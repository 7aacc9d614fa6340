//! The state of one attempt to draw an input. Its methods are in the files that use this one.

use std::io::{self, Write};

use foldhash::HashMap;

use super::plan::SamplingPlan;
use super::settings::RandomSettings;
use crate::notation::analyse::RangeSolver;
use crate::notation::analysis::Analysis;
use crate::notation::index::{AtomId, StateId, VarId};
use crate::notation::model::Notation;

pub enum DeadEnd {
    Io(io::Error),
    /// The settings and the constraints contradict each other.
    Impossible,
    Unmet(VarId),
    Unbounded(VarId),
    TooLarge,
    /// The states could not start so that this holds.
    BadStart(AtomId),
    /// No kind of line had its needs met.
    Stuck,
    /// A shape cannot be made, for this reason.
    Misshapen(String),
}

impl From<io::Error> for DeadEnd {
    fn from(error: io::Error) -> DeadEnd {
        DeadEnd::Io(error)
    }
}

pub struct Sampler<'a> {
    pub notation: &'a Notation,
    pub analysis: &'a Analysis,
    pub plan: &'a SamplingPlan,
    pub settings: &'a RandomSettings,
    pub solver: RangeSolver<'a>,
    pub arrays: Vec<ArrayState>,
    pub layouts: Vec<PlannedValues>,
    pub attempt: usize,
    pub spent: i128,
    /// How many values were tried one after another, where guessing had failed.
    pub(super) walked: i128,
    /// The values that the current line takes from states.
    pub taken: Vec<(VarId, StateId, i128)>,
    /// The numbers of points that were lowered to what their coordinates have room for.
    pub crowded: Vec<(VarId, i128)>,
    pub out: &'a mut dyn Write,
}

/// What was settled for a variable when its current array began.
#[derive(Default)]
pub struct ArrayState {
    /// Values in the order in which they are to come, from the back.
    pub planned: Vec<i128>,
    pub planned_words: Vec<Vec<u8>>,
    /// Values that are still to be had, in no order.
    pub deck: Option<Vec<i128>>,
    pub copies: HashMap<i128, i128>,
    pub words: HashMap<Vec<u8>, i128>,
    pub previous: Option<i128>,
    /// The parent element that this is for.
    pub parent: Option<usize>,
}

/// The values that a variable is to take, in order.
#[derive(Default)]
pub struct PlannedValues {
    pub values: Vec<i128>,
    pub next: usize,
    /// How many had to give way to a constraint.
    pub bent: usize,
    /// The element around the array or table that it is for.
    pub owner: Option<usize>,
}

impl PlannedValues {
    pub fn new(values: Vec<i128>, owner: usize) -> PlannedValues {
        PlannedValues { values, owner: Some(owner), next: 0, bent: 0 }
    }
}
