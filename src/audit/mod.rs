//! How far the package can be trusted: its solutions' results, and the strength of its tests.

pub mod declared;
pub mod hunt;
pub mod mutate;
mod result;
pub mod sanitize;
pub mod save;
pub mod selftest;
pub mod steadiness;
pub mod strengthen;
pub mod timing;
pub mod usage;
pub mod weak_tests;

pub use result::{Audit, Finding, FindingKind, SolutionResult};

/// In limits: runs go on past the judge's usual patience, to show how slow a slow solution is.
pub const LONG_PATIENCE: f64 = 2.0;
