//! Runs one process under limits and says what happened.
//!
//! Three processes take part. *olympack* sends a [`Request`] and the run's file descriptors over a
//! socket to a *launcher*: the same binary in a hidden mode, small, single-threaded and long-lived,
//! one for each run in flight. The launcher starts the *program*, drains its output, measures it,
//! kills whatever is left of it, and answers with an [`Outcome`]. When the socket closes, because
//! olympack ended in any way at all, the launcher kills the program and exits.
//!
//! A run that the machine spoiled has no outcome, but a [`MachineFault`], which callers get as an error.
//!
//! The rest of the crate sees only the plain data of `request` and the [`Sandbox`]. A launcher runs programs in one
//! of two ways: `linux` confines them as far as the machine allows, and `portable` only limits and measures them.
//! What else differs between the systems is in `linux/mod.rs` and `macos.rs`, which have the same items.

mod ceilings;
mod client;
mod copies;
mod drain;
mod fault;
mod launcher;
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod linux;
#[cfg(target_os = "macos")]
#[allow(unsafe_code)]
mod macos;
#[allow(unsafe_code)]
mod portable;
#[allow(unsafe_code)]
mod posix;
mod protections;
mod request;
mod scratch;
#[cfg(test)]
mod scripted;
mod signals;
mod wire;

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
compile_error!("olympack runs on Linux and macOS; on Windows, use WSL 2");

pub use ceilings::fault_of_compiler;
pub use client::{NOEXEC_CURE, Policy, Running, Sandbox, Streams, is_on_noexec};
pub use fault::MachineFault;
#[cfg(target_os = "linux")]
use linux as system;
#[cfg(target_os = "macos")]
use macos as system;
pub use posix::is_ignored;
pub use protections::{check_choice, counts_instructions, describe_loss, is_portable, lacking, protections};
pub use request::{BlockedRead, End, Jail, Limits, MemoryFault, Outcome, Output, Request};
pub use signals::outside_signal_of_code;
pub use system::{LINKED_STACK, memory_file, stack_ceiling, widen_pipe};

/// The first argument that makes the binary a launcher.
pub const LAUNCHER_ARGUMENT: &str = "--be-launcher";

/// Serves the socket on standard input. `lacking` names the protections to do without.
pub fn serve(lacking: &[String]) -> std::io::Result<()> {
    if is_portable() { portable::serve(lacking) } else { system::serve(lacking) }
}
