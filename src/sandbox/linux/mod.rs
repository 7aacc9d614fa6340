//! The launcher on Linux: Landlock, seccomp, rlimits and ptrace. It needs no root and no namespaces.

mod arch;
mod calls;
mod counter;
mod delays;
mod dispatch;
mod files;
mod filters;
mod forks;
mod lookups;
mod modes;
mod names;
mod probe;
mod procfs;
mod runner;
mod signals;
mod spawn;
mod supervise;
mod trace;

use std::fs::File;
use std::io;
use std::os::fd::BorrowedFd;
use std::path::PathBuf;

pub use probe::{counts_instructions, protections};
pub use procfs::{blocked_read, has_children, is_asleep, sample};
pub use runner::serve;
use rustix::process::Resource;
use rustix::thread::CapabilitySet;

use super::posix::checked;

/// In bytes.
pub const UNIT_OF_MAXRSS: u64 = 1024;
/// None, since an rlimit sets the stack here.
pub const LINKED_STACK: Option<u64> = None;

/// Stays right even if the binary is replaced while we run.
pub fn own_binary() -> io::Result<PathBuf> {
    Ok("/proc/self/exe".into())
}

/// A nameless file that lives in memory.
pub fn memory_file() -> io::Result<File> {
    Ok(rustix::fs::memfd_create("olympack", rustix::fs::MemfdFlags::CLOEXEC)?.into())
}

/// Past a user's quota the pipe just stays small.
pub fn widen_pipe(pipe: BorrowedFd, size: usize) -> bool {
    rustix::pipe::fcntl_setpipe_size(pipe, size).is_ok()
}

pub fn may_raise_limits() -> bool {
    rustix::thread::capabilities(None).is_ok_and(|sets| sets.effective.contains(CapabilitySet::SYS_RESOURCE))
}

/// The largest stack that a program can be given, if there is a bound.
pub fn stack_ceiling() -> Option<u64> {
    super::ceilings::ceiling_for_user(Resource::Stack)
}
