//! What `tests/cli` and `tests/library` share.

#[macro_use]
pub mod harness;

pub mod audit;
pub mod building;
pub mod checkers;
pub mod contest;
pub mod exporting;
pub mod hunting;
pub mod importing;
pub mod kinds;
pub mod manifest;
pub mod pictures;
pub mod random;
pub mod rounds;
pub mod same_points;
pub mod scoring;
pub mod secrets;
pub mod statements;
pub mod strengthening;
