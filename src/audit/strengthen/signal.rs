//! The things that an input can show, each of which is worth covering with a test.

use super::answer::AnswerKind;

/// Where a shape occurs. A large input with a informative answer has it in all three.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ShapeContext {
    Top,
    Full,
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
    Branch(usize),
    /// A branch, and the magnitude of its count.
    Count(usize, u32),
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
    Branch(usize),
    Listed(usize),
}
