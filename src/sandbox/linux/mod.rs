//! The launcher on Linux: Landlock, seccomp, rlimits and ptrace. It needs no root and no namespaces.

mod arch;
mod calls;
mod ceilings;
mod counter;
mod delays;
mod dispatch;
mod drain;
mod files;
mod forks;
mod launcher;
mod probe;
mod procfs;
mod scratch;
mod signals;
mod spawn;
mod supervise;
mod trace;

use std::fs::File;
use std::io;

pub use arch::ELF_MACHINE;
pub use ceilings::{stack_ceiling, trouble_of_compiler};
pub use launcher::serve;
pub use probe::{counts_instructions, protections};
pub use procfs::is_asleep;
pub use signals::outside_signal_of_code;

/// Stays right even if the binary is replaced while we run.
pub const OWN_BINARY: &str = "/proc/self/exe";

/// A nameless file that lives in memory.
pub fn memory_file() -> io::Result<File> {
    Ok(rustix::fs::memfd_create("olympack", rustix::fs::MemfdFlags::CLOEXEC)?.into())
}

pub fn describe_signal(signal: i32) -> String {
    let meaning = match signal {
        libc::SIGSEGV => "invalid memory access",
        libc::SIGBUS => "bus error: invalid memory access",
        libc::SIGABRT => "aborted: a failed assertion or an uncaught exception",
        libc::SIGFPE => "arithmetic error, such as division by zero",
        libc::SIGILL => "illegal instruction, often a missing return",
        libc::SIGTRAP => "a trap or breakpoint",
        libc::SIGPIPE => "wrote to a closed pipe",
        libc::SIGKILL => "ended at once",
        libc::SIGXCPU => "the limit of `ulimit -t`",
        libc::SIGALRM => "its alarm went off",
        _ => "a signal that it did not handle",
    };
    match signal_hook::low_level::signal_name(signal) {
        Some(name) => format!("{name} ({meaning})"),
        None => format!("signal {signal} ({meaning})"),
    }
}

/// Turns a C-style result into Rust's.
fn checked<T: Into<i64> + Copy>(result: T) -> io::Result<T> {
    if result.into() < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}
