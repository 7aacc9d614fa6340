//! One function for each command, from a request to a plain result. It never prints or reads the command line.
//!
//! An [`Operation`] is one run of a command. It opens a [`Project`], which is a round or one task, and begins a
//! `Session` for each task that it works on. A session holds the package's lock for as long as it lives.

pub mod booklets;
pub mod building;
pub mod checking;
pub mod contest;
pub mod contest_hunt;
pub mod doctor;
pub mod drawing;
pub mod exchanging;
mod given;
pub mod grading;
pub mod hunting;
pub mod inferring;
mod kit;
pub mod new;
mod operation;
pub mod previews;
mod project;
pub mod reviewing;
pub mod running;
pub mod statements;
mod stream;
pub mod strengthening;
mod suites;
pub mod watch;

pub use operation::Operation;
pub use project::{Project, ProjectResults, TaskResult};
