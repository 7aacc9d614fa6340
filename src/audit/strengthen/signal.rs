//! The things that an input can show, each of which is worth covering with a test.

use crate::audit::search::answer::AnswerKind;

/// Where a shape occurs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ShapeContext {
    Top,
    Full,
    /// Every size is at its greatest.
    Greatest,
    Informative,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Signal {
    Stops(usize),
    Bound(usize),
    /// A subtle mutant.
    Kills(usize),
    /// A mutant that most inputs miss.
    KillsOftenMissed(usize),
    /// The kind of the answer, and whether the input is large.
    Answer(AnswerKind, bool),
    Branch(u16),
    /// A branch, and the magnitude of its count.
    Count(u16, u32),
    Record(Measure),
    LargeAnswer,
    /// A sizing, and whether the answer is informative.
    Sizing(u64, bool),
    Shape(u64, ShapeContext),
    Pair(u64, u64),
    /// How far the sizes are above their least, and a choice or 0.
    Corner(u32, u64),
    /// A flaw or a sizing, and whether the input is large.
    NearMiss(u64, bool),
    /// A merit, and whether the input is large.
    Merit(u64, bool),
}

impl Signal {
    /// It is worth a test even in a subtask that has been strengthened before.
    pub fn is_essential(self) -> bool {
        matches!(
            self,
            Signal::Stops(_) | Signal::Bound(_) | Signal::Kills(_) | Signal::Answer(..) | Signal::Branch(_)
        )
    }

    /// What is left of its weight each time that a test has it.
    pub fn fading(self) -> f64 {
        match self {
            Signal::Stops(_)
            | Signal::Bound(_)
            | Signal::Branch(_)
            | Signal::Count(..)
            | Signal::Pair(..) => 0.0,
            Signal::Answer(..) | Signal::LargeAnswer => 0.45,
            Signal::KillsOftenMissed(_) => 0.85,
            Signal::Merit(..) => 0.7,
            Signal::NearMiss(..) => 0.5,
            _ => 0.25,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Measure {
    GreatestAnswer,
    LeastAnswer,
    AnswerLength,
    Time,
    Memory,
    Branch(u16),
    /// An intermediate value or an index in the reference.
    Probe(u16),
    Listed(usize),
}
