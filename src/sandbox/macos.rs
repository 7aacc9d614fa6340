//! What macOS does differently. Programs run through the portable launcher.

use std::fs::File;
use std::io;
use std::os::fd::BorrowedFd;
use std::path::PathBuf;
use std::time::Duration;

pub use super::portable::{is_asleep, serve};
use super::request::{ProcessSample, Protection};

/// In bytes.
pub const UNIT_OF_MAXRSS: u64 = 1;
/// The rlimit stops short of 64 MiB, so a program's stack is set by its linker, which allows this much.
pub const LINKED_STACK: Option<u64> = Some(512 << 20);

pub fn protections() -> Vec<Protection> {
    Vec::new()
}

pub fn counts_instructions() -> bool {
    false
}

pub fn own_binary() -> io::Result<PathBuf> {
    std::env::current_exe()
}

pub fn memory_file() -> io::Result<File> {
    tempfile::tempfile()
}

/// Pipes grow by themselves here.
pub fn widen_pipe(_pipe: BorrowedFd, _size: usize) -> bool {
    false
}

pub fn may_raise_limits() -> bool {
    rustix::process::geteuid().is_root()
}

pub fn stack_ceiling() -> Option<u64> {
    LINKED_STACK
}

/// A task's times are in ticks, which are nanoseconds only on Intel's processors.
#[allow(deprecated, reason = "libc sends users to a crate, for this one call")]
fn time_of(ticks: u64) -> Duration {
    let mut tick = libc::mach_timebase_info { numer: 1, denom: 1 };
    // SAFETY: it fills in one local.
    unsafe { libc::mach_timebase_info(&mut tick) };
    Duration::from_nanos(ticks * u64::from(tick.numer) / u64::from(tick.denom))
}

pub fn sample(pid: i32) -> Option<ProcessSample> {
    let size = size_of::<libc::proc_taskinfo>() as i32;
    // SAFETY: the system writes at most `size` bytes to a local, for which all zeros are valid too.
    let (filled, task) = unsafe {
        let mut task: libc::proc_taskinfo = std::mem::zeroed();
        (libc::proc_pidinfo(pid, libc::PROC_PIDTASKINFO, 0, (&raw mut task).cast(), size), task)
    };
    (filled == size).then_some(ProcessSample {
        resident: task.pti_resident_size,
        cpu: time_of(task.pti_total_user + task.pti_total_system),
        is_working: task.pti_numrunning > 0,
    })
}

/// The system does not tell what a thread is reading, so a deadlock ends only with the wall time.
pub fn blocked_read(_pid: i32, _pipes: &[(u64, u64)]) -> Option<super::request::BlockedRead> {
    None
}

/// It is asked only after `blocked_read`, and errs on the side that stops no program.
pub fn has_children(_leader: i32) -> bool {
    true
}
