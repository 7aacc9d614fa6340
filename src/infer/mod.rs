//! Works out the declaration of a package that has none, from its tests and its validators.
//!
//! | step | where | its result |
//! | --- | --- | --- |
//! | fit a layout to the tests | `formats`, `layout` | the format, and the `questions` that suit it |
//! | ask those of the tests | `evidence` | conditions that hold, and how far the values range |
//! | ask the validators, for each subtask | `subtasks`, through `relations`, `bounds` and `alphabet` | `rules`, each with its mark |
//! | keep what the validators forget | `lapses` | more rules, marked as unchecked |
//! | write them | `merge`, `names`, `proposal` | the proposal |
//! | try it | `trial` | the share of its draws that the validators refuse |
//!
//! The notation computes every condition and draws every input, so nothing here knows what a tree is.

mod alphabet;
mod bounds;
mod changes;
mod conditions;
mod doubts;
mod edge;
mod evidence;
mod formats;
mod inference;
mod lapses;
mod layout;
mod learner;
mod merge;
mod names;
mod novelty;
mod oracle;
mod proposal;
mod questions;
mod relations;
mod rules;
mod spelling;
mod subtasks;
mod tokens;
mod trial;
mod witness;

pub use inference::{Inference, NoDeclaration, infer};
pub use proposal::Proposal;
pub use trial::{RefusalCount, Trial};
