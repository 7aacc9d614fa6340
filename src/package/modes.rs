//! The settings that are one of a few words, and are the same in the manifest as in the model.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Clock {
    /// Time on the processor
    #[default]
    Cpu,
    /// 2 * 10^9 instructions make a second, as at the Polish olympiad
    Instructions,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum MemoryMeasure {
    /// Memory that the program has touched.
    #[default]
    Resident,
    /// All that it has reserved, as at the Polish olympiad.
    AddressSpace,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Rounding {
    Up,
    Down,
    Nearest,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum TimeScoring {
    Oi,
}

/// How a subtask counts a test of another.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum IncludeAs {
    /// With its score, as one of its own.
    #[default]
    Score,
    /// As full marks if it has them in its own group, and else as none.
    Full,
    /// As full marks unless the output is rejected.
    Accepted,
}
