//! The raw calls that both launchers make. Those for a new child allocate nothing, and so are safe before `exec`.

use std::ffi::c_int;
use std::io;
use std::os::fd::FromRawFd;
use std::os::unix::net::UnixStream;
use std::time::Duration;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// Turns a C-style result into Rust's.
pub fn checked<T: Into<i64> + Copy>(result: T) -> io::Result<T> {
    if result.into() < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

/// Drops what the user's shell left open or ignored, which must not reach a program, and takes the socket on
/// standard input.
///
/// # Safety
/// It must run first in a launcher, when nothing else owns a descriptor or a signal.
pub unsafe fn begin_launcher(close_from: impl FnOnce(c_int) -> bool) -> UnixStream {
    // SAFETY: as the caller promises.
    unsafe {
        if !close_from(3) {
            (3..1024).for_each(|descriptor| _ = libc::close(descriptor));
        }
        // Each program gets `SIGPIPE` back.
        (1..32)
            .filter(|&signal| signal != libc::SIGPIPE)
            .for_each(|signal| _ = libc::signal(signal, libc::SIG_DFL));
        UnixStream::from_raw_fd(0)
    }
}

pub fn is_ignored(signal: i32) -> bool {
    // SAFETY: it only reads the action, into a local for which all zeros are valid.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Moves each descriptor to its index, by way of higher numbers so that none overwrites another.
///
/// # Safety
/// Only in a child that is about to become a program.
pub unsafe fn arrange_descriptors(descriptors: &mut [c_int]) -> io::Result<()> {
    let count = descriptors.len() as c_int;
    // SAFETY: only this child's own table of descriptors changes.
    unsafe {
        for descriptor in descriptors.iter_mut().filter(|descriptor| **descriptor < count) {
            *descriptor = libc::fcntl(*descriptor, libc::F_DUPFD_CLOEXEC, count);
        }
        (0..)
            .zip(descriptors)
            .try_for_each(|(index, descriptor)| checked(libc::dup2(*descriptor, index)).map(drop))
    }
}

/// Unless they are final, the program may raise them, as in a shell.
pub fn set_limits(rlimits: &[(Resource, u64)], are_final: bool) -> io::Result<()> {
    for &(resource, wanted) in rlimits {
        let ceiling = getrlimit(resource).maximum;
        let maximum = |value| if are_final { Some(value) } else { ceiling.map(|most| most.max(value)) };
        let limit = |value| Rlimit { current: Some(value), maximum: maximum(value) };
        // Only root may pass the hard limit; `doctor` and the judge say when it is too low.
        setrlimit(resource, limit(wanted))
            .or_else(|_| setrlimit(resource, limit(ceiling.unwrap_or(wanted).min(wanted))))?;
    }
    Ok(())
}

/// The target is our child, or the group that it leads.
pub fn send_signal(target: i32, signal: i32) {
    // SAFETY: no memory is passed.
    unsafe { libc::kill(target, signal) };
}

/// The child's id, its status, and what it used.
pub fn wait_for(target: i32, flags: i32) -> Option<(i32, i32, libc::rusage)> {
    let mut status = 0;
    // SAFETY: the kernel fills in two locals, for which all zeros are valid too.
    unsafe {
        let mut usage = std::mem::zeroed();
        let pid = libc::wait4(target, &mut status, flags, &mut usage);
        (pid > 0).then_some((pid, status, usage))
    }
}

pub fn cpu_time_in(usage: &libc::rusage) -> Duration {
    let time = |value: libc::timeval| Duration::new(value.tv_sec as u64, value.tv_usec as u32 * 1000);
    time(usage.ru_utime) + time(usage.ru_stime)
}
