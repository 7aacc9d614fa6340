//! Runs one process under limits and says what happened.
//!
//! Three processes take part. *olympack* sends a [`Request`] and the run's file descriptors over a
//! socket to a *launcher*: the same binary in a hidden mode, small, single-threaded and long-lived,
//! one for each run in flight. The launcher starts the *program*, drains its output, measures it,
//! kills whatever is left of it, and answers with an [`Outcome`]. When the socket closes, because
//! olympack ended in any way at all, the launcher kills the program and exits.
//!
//! A run that the machine spoiled has no outcome, but a [`Trouble`], which callers get as an error.
//!
//! The rest of the crate sees only the plain data of `request` and the [`Sandbox`]. All that is
//! Linux's alone is in `linux`, and all that depends on the processor is in `linux::arch`.

mod client;
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod linux;
mod request;
#[cfg(test)]
mod scripted;
mod trouble;
mod wire;

#[cfg(not(target_os = "linux"))]
compile_error!("olympack runs programs through Linux's own interfaces; use WSL 2 or a virtual machine");

pub use client::{Launchers, Running, Sandbox, Streams};
#[cfg(target_os = "linux")]
use linux as system;
pub use request::{End, Jail, Limits, MemoryFault, Outcome, Output, Request};
pub use system::{
    ELF_MACHINE, counts_instructions, memory_file, outside_signal_of_code, protections, serve, stack_ceiling,
    trouble_of_compiler,
};
pub use trouble::Trouble;

/// The first argument that makes the binary a launcher.
pub const LAUNCHER_ARGUMENT: &str = "--be-launcher";
