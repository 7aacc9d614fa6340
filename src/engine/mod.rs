//! One function for each command, from a request to a plain result. It never prints or reads the command line.
//!
//! An [`Engine`] holds the launchers, and a [`Workspace`] a loaded package; both can be kept. Each command runs
//! as an [`Operation`] with its own cancel token, and holds the package's lock only while it runs.

pub mod booklets;
pub mod building;
pub mod checking;
pub mod contest;
pub mod contest_hunt;
pub mod doctor;
pub mod exchanging;
pub mod grading;
pub mod hunting;
mod kit;
pub mod new;
mod operation;
pub mod previews;
pub mod round;
pub mod running;
mod session;
pub mod statements;
mod stream;
pub mod strengthening;
pub mod watch;
mod workspace;

#[cfg(test)]
mod tests;

pub use operation::{Engine, Operation, Settings};
pub use workspace::{Filter, Workspace};
