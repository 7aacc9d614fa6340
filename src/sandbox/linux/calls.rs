//! What the launcher does about a call that a solution's filter hands to it.
//!
//! Rulings rest on registers alone, since another thread could change what a pointer shows. Paths are for `lookups`.

use syscalls::Sysno;

use super::lookups::{Lookup, PathArgument};
use super::names::RARE;

const MAKES_NAMELESS_FILE: i32 = libc::O_TMPFILE & !libc::O_DIRECTORY;
pub const FORK: &str = "clone (fork: a new process)";

/// Not locks, leases or signal owners: those reach other processes.
pub const OWN_FCNTLS: [i32; 6] =
    [libc::F_DUPFD, libc::F_DUPFD_CLOEXEC, libc::F_GETFD, libc::F_SETFD, libc::F_GETFL, libc::F_SETFL];
pub const OWN_IOCTLS: [libc::Ioctl; 4] = [libc::FIOCLEX, libc::FIONCLEX, libc::FIONREAD, libc::FIONBIO];
/// A mask of `clone`'s flags, and what it must leave. As in the C library's `fork`: the child shares nothing, and stays traced.
pub const FORK_FLAGS: (u64, u64) =
    (!((libc::CLONE_CHILD_SETTID | libc::CLONE_CHILD_CLEARTID) as u64), libc::SIGCHLD as u64);
pub const THREAD_FLAGS: (u64, u64) = {
    use libc::*;
    let optional = CLONE_FS
        | CLONE_SYSVSEM
        | CLONE_SETTLS
        | CLONE_PARENT_SETTID
        | CLONE_CHILD_SETTID
        | CLONE_CHILD_CLEARTID
        | CLONE_DETACHED;
    (!(optional as u64), (CLONE_VM | CLONE_SIGHAND | CLONE_THREAD | CLONE_FILES) as u64)
};

#[derive(Debug, PartialEq)]
pub enum CallDecision {
    Allow,
    /// Fails with this error, as runtimes that probe for a feature expect.
    Refuse(i32),
    /// Succeeds, and does nothing.
    Pretend,
    /// Ends the run.
    Forbid(String),
    /// Forbidden, save that it only fails for a runtime that probes for sockets.
    Socket,
    /// The same, but that runtime gets a pipe, which it fills in at this address.
    SocketPair(u64),
    /// Allowed if this process or thread is the program's own.
    IfOwn(i32),
    /// The same, for sending a signal.
    Signal {
        target: i32,
        signal: i32,
    },
    /// The same, for a timer on the clock of this process, if of any.
    Timer(Option<i32>),
    NewThread,
    /// Forbidden, unless the task allows it.
    Fork,
    NewFile,
    /// A file leaves the scratch folder's listing, but may live on while it is open or mapped.
    HiddenFile,
    WatchMapping(u64),
    /// The launcher answers it.
    LookUp(Lookup),
}

pub fn name_of(number: u64) -> String {
    Sysno::new(number as usize).map_or_else(|| format!("number {number}"), |call| call.name().to_owned())
}

/// The paths that the kernel would be shown, if the call is allowed.
pub fn paths_of(number: u64, arguments: [u64; 6]) -> Vec<PathArgument> {
    match name_of(number).as_str() {
        "open" | "creat" | "unlink" | "chdir" | "statfs" => vec![plain_path(arguments[0])],
        "openat" | "unlinkat" => vec![path_at(&arguments)],
        "rename" => vec![plain_path(arguments[0]), plain_path(arguments[1])],
        "renameat" => vec![path_at(&arguments), path_at(&arguments[2..])],
        _ => Vec::new(),
    }
}

fn plain_path(address: u64) -> PathArgument {
    PathArgument { folder: libc::AT_FDCWD, address }
}

fn path_at(arguments: &[u64]) -> PathArgument {
    PathArgument { folder: arguments[0] as i32, address: arguments[1] }
}

pub fn ruling(number: u64, arguments: [u64; 6]) -> CallDecision {
    let name = name_of(number);
    let int = |index: usize| arguments[index] as i32;
    let (plain, at) = (plain_path(arguments[0]), path_at(&arguments));
    let status =
        |path, flags, out: usize| CallDecision::LookUp(Lookup::Status { path, flags, out: arguments[out] });
    let link = |path, out: usize| match usize::try_from(int(out + 1)) {
        Ok(size @ 1..) => CallDecision::LookUp(Lookup::Link { path, out: arguments[out], size }),
        _ => CallDecision::Refuse(libc::EINVAL),
    };
    match name.as_str() {
        "stat" => status(plain, 0, 1),
        "lstat" => status(plain, libc::AT_SYMLINK_NOFOLLOW, 1),
        "newfstatat" | "fstatat" => status(at, int(3), 2),
        "access" => CallDecision::LookUp(Lookup::Access { path: plain, mode: int(1) as u32 }),
        "faccessat" | "faccessat2" => CallDecision::LookUp(Lookup::Access { path: at, mode: int(2) as u32 }),
        "readlink" => link(plain, 1),
        "readlinkat" => link(at, 2),
        // Every runtime falls back to `stat`.
        "statx" => CallDecision::Refuse(libc::ENOSYS),
        "chdir" | "statfs" => CallDecision::Allow,
        "open" => opening(int(1)),
        "openat" => opening(int(2)),
        "creat" => CallDecision::NewFile,
        "unlink" | "unlinkat" | "rename" | "renameat" => CallDecision::HiddenFile,
        // Shared anonymous pages can be kept out of the resident size.
        "mmap" if int(3) & libc::MAP_SHARED != 0 && int(3) & libc::MAP_ANONYMOUS != 0 => {
            CallDecision::Refuse(libc::EPERM)
        }
        // So can huge ones.
        "mmap" if int(3) & libc::MAP_HUGETLB != 0 => CallDecision::Refuse(libc::ENOMEM),
        "mmap" if int(2) & libc::PROT_WRITE == 0 => CallDecision::Allow,
        "mmap" => CallDecision::WatchMapping(arguments[1]),
        "mremap" => CallDecision::WatchMapping(arguments[2]),
        "clone" if is_thread(arguments[0]) => CallDecision::NewThread,
        "clone" if is_fork(arguments[0]) => CallDecision::Fork,
        "clone" => CallDecision::Forbid(FORK.to_owned()),
        "kill" | "tkill" | "rt_sigqueueinfo" => CallDecision::Signal { target: int(0), signal: int(1) },
        "tgkill" | "rt_tgsigqueueinfo" => CallDecision::Signal { target: int(0), signal: int(2) },
        "sched_getaffinity" | "sched_getparam" | "sched_getscheduler" | "getpgid" | "getsid" => {
            match int(0) {
                0 => CallDecision::Allow,
                other => CallDecision::IfOwn(other),
            }
        }
        "clock_gettime" | "clock_getres" | "clock_nanosleep" => {
            owner_of_clock(int(0)).map_or(CallDecision::Allow, CallDecision::IfOwn)
        }
        "timer_create" => CallDecision::Timer(owner_of_clock(int(0))),
        "fcntl" if OWN_FCNTLS.contains(&int(1)) => CallDecision::Allow,
        "fcntl" => CallDecision::Refuse(libc::EINVAL),
        "prctl" if [libc::PR_SET_NAME, libc::PR_GET_NAME].contains(&int(0)) => CallDecision::Allow,
        "prctl" => CallDecision::Refuse(libc::EINVAL),
        "ioctl" if OWN_IOCTLS.contains(&(int(1) as _)) => CallDecision::Allow,
        "ioctl" => CallDecision::Refuse(libc::ENOTTY),
        // Their arguments are behind pointers; the C library falls back to the older calls.
        "clone3" | "openat2" => CallDecision::Refuse(libc::ENOSYS),
        // Programs ask for a larger stack, and theirs is as large as their memory already.
        "setrlimit" => CallDecision::Pretend,
        "prlimit64" if int(0) == 0 && arguments[3] == 0 => CallDecision::Pretend,
        "prlimit64" | "sched_setaffinity" | "setpriority" | "getpriority" => {
            CallDecision::Refuse(libc::EPERM)
        }
        // Numerical libraries and allocators, NumPy's among them, try to place their memory.
        "mbind" | "get_mempolicy" | "set_mempolicy" => CallDecision::Refuse(libc::ENOSYS),
        // Node tries these as it starts.
        "capget" | "pkey_alloc" | "io_uring_setup" => CallDecision::Refuse(libc::ENOSYS),
        // Valgrind asks whether the program has file capabilities.
        "getxattr" | "lgetxattr" | "fgetxattr" => CallDecision::Refuse(libc::ENOTSUP),
        // The C library tries a local name service by itself, and does without.
        "socket" if int(0) == libc::AF_UNIX && int(1) & libc::SOCK_CLOEXEC != 0 => {
            CallDecision::Refuse(libc::EACCES)
        }
        "socket" => CallDecision::Socket,
        "socketpair" => CallDecision::SocketPair(arguments[3]),
        _ if RARE.split_whitespace().any(|rare| rare == name) => CallDecision::Allow,
        _ => CallDecision::Forbid(name),
    }
}

fn owner_of_clock(clock: i32) -> Option<i32> {
    Some(!(clock >> 3)).filter(|&owner| clock < 0 && owner != 0)
}

fn opening(flags: i32) -> CallDecision {
    let writes = [libc::O_WRONLY, libc::O_RDWR].contains(&(flags & 3));
    // Landlock lets any file be opened for its path alone, and that descriptor would tell its size.
    if (flags & libc::O_TRUNC != 0 && !writes) || flags & libc::O_PATH != 0 {
        CallDecision::Refuse(libc::EACCES)
    } else if flags & MAKES_NAMELESS_FILE != 0 {
        CallDecision::HiddenFile
    } else if flags & libc::O_CREAT != 0 {
        CallDecision::NewFile
    } else {
        CallDecision::Allow
    }
}

fn is_fork(flags: u64) -> bool {
    flags & FORK_FLAGS.0 == FORK_FLAGS.1
}

fn is_thread(flags: u64) -> bool {
    flags & THREAD_FLAGS.0 == THREAD_FLAGS.1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thread_that_escapes_tracing_is_forbidden() {
        let thread = (libc::CLONE_VM | libc::CLONE_SIGHAND | libc::CLONE_THREAD | libc::CLONE_FILES) as u64;
        let clone = |flags| ruling(libc::SYS_clone as u64, [flags, 0, 0, 0, 0, 0]);
        assert_eq!(clone(thread), CallDecision::NewThread);
        assert!(matches!(clone(thread | libc::CLONE_UNTRACED as u64), CallDecision::Forbid(_)));
    }

    #[test]
    fn truncating_through_a_read_only_open_is_refused() {
        assert_eq!(opening(libc::O_RDONLY | libc::O_TRUNC), CallDecision::Refuse(libc::EACCES));
    }
}
