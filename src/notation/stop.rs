//! Why an expression has no value.

pub const MOST_STEPS: u64 = 500_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stop {
    /// It is about something that this line or file does not have, so nothing is asked of it.
    Absent,
    Overflow,
    DivisionByZero,
    NegativePower,
    IndexOutOfRange,
    NoSuchVertex,
    EmptyState,
    TooMuchWork,
}

impl Stop {
    pub fn describe(self) -> &'static str {
        match self {
            Stop::Absent => "it needs a value that is not there",
            Stop::Overflow => "the arithmetic overflows 128 bits",
            Stop::DivisionByZero => "it divides by zero",
            Stop::NegativePower => "it raises to a negative power",
            Stop::IndexOutOfRange => "an index is outside its array",
            Stop::NoSuchVertex => "the graph has no such vertex",
            Stop::EmptyState => "it needs a member of a state that is empty",
            Stop::TooMuchWork => "it takes more than 500 million steps or 100 million vertices",
        }
    }
}
