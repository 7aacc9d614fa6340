//! Finds out which protections this machine has, by the calls that runs make.

use std::ffi::c_void;

use rustix::process::{DumpableBehavior, Signal};

use super::counter::Counter;
use super::{files, procfs, trace};
use crate::sandbox::request::Protection;

pub const LANDLOCK: &str = "Landlock";
pub const SECCOMP: &str = "seccomp";
pub const PTRACE: &str = "ptrace";

pub fn protections() -> Vec<Protection> {
    let action = libc::SECCOMP_RET_TRACE;
    // SAFETY: it only asks, and reads one local.
    let seccomp =
        unsafe { libc::syscall(libc::SYS_seccomp, libc::SECCOMP_GET_ACTION_AVAIL, 0, &raw const action) };
    let protection = |name, works, [does, cure]: [&str; 2], loss| Protection {
        name,
        works,
        detail: (if works { does } else { cure }).to_owned(),
        loss,
    };
    vec![
        protection(
            LANDLOCK,
            can_confine_files(),
            [
                &format!("version {}; confines files", files::version()),
                "needs Linux 5.13 or later (on RHEL, 9.6) with `landlock` in the boot option `lsm=`; in a container, Docker 23 or later",
            ],
            "programs can read the answers, and change any file of yours",
        ),
        protection(
            SECCOMP,
            seccomp == 0,
            ["filters system calls", "needs a kernel built with CONFIG_SECCOMP_FILTER"],
            "programs can start others and use the network, and no run is RV",
        ),
        protection(
            PTRACE,
            can_trace(),
            [
                "tells verdicts apart",
                "needs `sysctl kernel.yama.ptrace_scope=1`, and no debugger or strace on olympack",
            ],
            "programs can see the names and sizes of the answers, a forbidden call only fails, a refused allocation is RE, and threads and files are not counted",
        ),
        protection(
            "/proc",
            procfs::memory(std::process::id() as i32).is_some(),
            ["measures memory", "must be mounted"],
            "no program can be started",
        ),
    ]
}

/// Landlock binds only the thread that asks for it.
fn can_confine_files() -> bool {
    let confine = || {
        let rules = files::rule_set(&[], &[], false).ok()?;
        rustix::thread::set_no_new_privs(true).ok()?;
        files::restrict_self(std::os::fd::AsFd::as_fd(&rules)).ok()
    };
    std::thread::Builder::new()
        .spawn(confine)
        .is_ok_and(|thread| thread.join().is_ok_and(|done| done.is_some()))
}

/// Seizes a child that only waits.
fn can_trace() -> bool {
    extern "C" fn wait_for_the_end(parent: *mut c_void) -> i32 {
        let _ = rustix::process::set_parent_process_death_signal(Some(Signal::KILL));
        while rustix::process::getppid().is_some_and(|pid| pid.as_raw_pid() as usize == parent.addr()) {
            rustix::event::pause();
        }
        0
    }
    // As for a launcher: the child shares our memory, which is closed if the binary is not readable.
    let _ = rustix::process::set_dumpable_behavior(DumpableBehavior::Dumpable);
    let mut stack: Vec<u128> = Vec::with_capacity(4096);
    // SAFETY: the child makes a few raw calls on its own stack, which outlives it. Its signals are blocked, so it
    // runs no handler. It sends no SIGCHLD, so it waits to be reaped.
    unsafe {
        let (mut all, mut before) = std::mem::zeroed();
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
        let (top, own) = (stack.as_mut_ptr().add(stack.capacity()), std::process::id() as usize);
        let pid = libc::clone(
            wait_for_the_end,
            top.cast(),
            libc::CLONE_VM | libc::CLONE_FILES,
            std::ptr::without_provenance_mut(own),
        );
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        let works = pid > 0 && trace::seize(pid).is_ok();
        if pid > 0 {
            trace::kill_and_reap(pid);
        }
        works
    }
}

pub fn counts_instructions() -> bool {
    Counter::instructions().is_ok()
}
