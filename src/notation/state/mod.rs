//! The states that lines change: sets, multisets, stacks, queues, graphs and counters.
//!
//! A line's needs and changes are atoms with a `Moment`. Whatever goes through an input computes them in order, and the
//! evaluator holds each state's [`Collection`] as it is at that line.

mod collection;
mod connectivity;
mod evaluate;
mod keys;

pub use collection::{Collection, Pick};
pub use keys::{MOST_PARTS, Member};
