//! Finds out, by trying, which protections this machine has.

use std::ffi::c_void;

use serde::Serialize;

use super::counter::Counter;

#[derive(Debug, Clone, Serialize)]
pub struct Feature {
    pub name: &'static str,
    pub works: bool,
    /// Its version, or what would make it work.
    pub detail: String,
}

/// All that the sandbox needs.
pub fn protections() -> Vec<Feature> {
    const ASK_VERSION: u32 = 1;
    let action = libc::SECCOMP_RET_TRACE;
    // SAFETY: both calls only ask; the second reads one local.
    let (landlock, seccomp) = unsafe {
        (
            libc::syscall(libc::SYS_landlock_create_ruleset, 0usize, 0usize, ASK_VERSION),
            libc::syscall(libc::SYS_seccomp, libc::SECCOMP_GET_ACTION_AVAIL, 0, &raw const action),
        )
    };
    let feature = |name, works, does: &str, cure: &str| Feature {
        name,
        works,
        detail: (if works { does } else { cure }).to_owned(),
    };
    vec![
        feature(
            "Landlock",
            landlock > 0,
            &format!("version {landlock}; confines files"),
            "needs Linux 5.13 or later, with `landlock` in the boot option `lsm=`",
        ),
        feature(
            "seccomp",
            seccomp == 0,
            "filters system calls",
            "needs a kernel built with CONFIG_SECCOMP_FILTER",
        ),
        feature(
            "ptrace",
            can_trace(),
            "tells verdicts apart",
            "needs kernel.yama.ptrace_scope at 0 or 1, and no debugger or strace on olympack",
        ),
        feature(
            "/proc",
            super::procfs::memory(std::process::id() as i32).is_some(),
            "measures memory",
            "must be mounted",
        ),
    ]
}

fn can_trace() -> bool {
    extern "C" fn ask_to_be_traced(_: *mut c_void) -> i32 {
        // SAFETY: no memory is passed.
        i32::from(unsafe { libc::ptrace(libc::PTRACE_TRACEME, 0, 0usize, 0usize) } != 0)
    }
    let mut stack: Vec<u128> = Vec::with_capacity(4096);
    let mut status = 1;
    // SAFETY: the child makes one call on its own stack while this thread sleeps. Signals are blocked,
    // so that it runs no handler and meets no stop. It sends no SIGCHLD, so it waits to be reaped.
    unsafe {
        let (mut all, mut before) = std::mem::zeroed();
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
        let top = stack.as_mut_ptr().add(stack.capacity());
        let pid = libc::clone(
            ask_to_be_traced,
            top.cast(),
            libc::CLONE_VM | libc::CLONE_VFORK,
            std::ptr::null_mut(),
        );
        let works = pid > 0 && libc::waitpid(pid, &mut status, libc::__WALL) == pid && status == 0;
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        works
    }
}

pub fn counts_instructions() -> bool {
    Counter::instructions().is_ok()
}
