//! How far the package can be trusted: its solutions' results, and the strength of its tests.

pub mod advice;
pub mod answer_mix;
pub mod declared;
pub mod hollow_tests;
pub mod hunt;
pub mod line_kinds;
pub mod mutate;
pub mod record;
mod result;
pub mod review;
pub mod sanitize;
pub mod save;
pub mod search;
pub mod selftest;

pub mod steadiness;
pub mod strengthen;
pub mod timing;
pub mod usage;
pub mod waivers;
pub mod weak_tests;
pub mod weakness;

pub use result::{Audit, Finding, SolutionResult};

pub use crate::package::FindingKind;

/// In limits: runs go on past the judge's usual patience, to show whether a slow solution is slow enough.
pub const LONG_PATIENCE: f64 = advice::MARGIN_OF_SLOW;
