//! Which system calls a confined program may make.
//!
//! A solution's filter lets harmless calls through and hands every other to the launcher, which asks
//! [`ruling`]. Rulings rest on registers alone, since another thread could change what a pointer shows.
//! Calls are listed by name; a name that this processor lacks is passed over.

use std::collections::BTreeMap;
use std::io;

use seccompiler::SeccompCmpArgLen::{Dword, Qword};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
};
use syscalls::Sysno;

use super::arch::SECCOMP_ARCH;
use super::dispatch::{self, Route};

const HARMLESS: &str = "read write readv writev pread64 pwrite64 lseek close fstat newfstatat stat lstat statx \
    access faccessat faccessat2 readlink readlinkat getcwd getdents64 dup dup2 dup3 pipe pipe2 ftruncate \
    brk munmap mprotect madvise futex set_tid_address set_robust_list rseq arch_prctl \
    rt_sigaction rt_sigprocmask rt_sigreturn rt_sigsuspend rt_sigtimedwait rt_sigpending sigaltstack \
    restart_syscall pause alarm setitimer getitimer nanosleep gettimeofday time times getrusage sched_yield \
    poll ppoll select pselect6 getpid gettid getppid getuid geteuid getgid getegid getrlimit getrandom \
    getcpu uname sysinfo exit exit_group";

/// Harmless too, but too rare to lengthen the filter, which is paid for at every start.
const RARE: &str = "preadv pwritev preadv2 pwritev2 sendfile copy_file_range fsync fdatasync msync mincore \
    fadvise64 readahead getdents statfs fstatfs chdir fchdir umask getgroups getresuid getresgid getpgrp \
    membarrier sched_get_priority_max sched_get_priority_min timer_settime timer_gettime timer_delete \
    epoll_create epoll_create1 epoll_ctl epoll_wait epoll_pwait eventfd2 close_range wait4 waitid";

const FOR_COMPILERS: &str = "mmap mremap clone fork vfork execve fcntl flock mkdir mkdirat rmdir unlink unlinkat \
    rename renameat renameat2 link linkat clock_gettime clock_getres clock_nanosleep sched_getaffinity \
    recvfrom recvmsg fallocate prctl";

/// Landlock does not confine these, and linkers insist on them: they succeed and do nothing.
const PRETENDED: &str = "chmod fchmod fchmodat fchmodat2 utimensat";

pub const FORK: &str = "clone (fork: a new process)";

/// A mapping this large is watched, to see whether it is refused.
const LARGE_MAPPING: u64 = 64 << 20;
const MAKES_NAMELESS_FILE: i32 = libc::O_TMPFILE & !libc::O_DIRECTORY;

type Condition = (u8, SeccompCmpArgLen, SeccompCmpOp, u64);

#[derive(Default)]
struct Rules(Vec<(&'static str, Vec<Condition>)>);

impl Rules {
    fn any(mut self, names: &'static str) -> Rules {
        self.0.extend(names.split_whitespace().map(|name| (name, Vec::new())));
        self
    }

    fn when(mut self, names: &'static str, conditions: &[Condition]) -> Rules {
        self.0.extend(names.split_whitespace().map(|name| (name, conditions.to_vec())));
        self
    }

    fn compile(self, listed: SeccompAction, other: SeccompAction) -> io::Result<BpfProgram> {
        let build = || {
            let mut rules: BTreeMap<i64, Vec<SeccompRule>> = BTreeMap::new();
            for (name, conditions) in self.0 {
                let Ok(call) = name.parse::<Sysno>() else { continue };
                let alternatives = rules.entry(call.id().into()).or_default();
                if !conditions.is_empty() {
                    let build =
                        |(argument, size, test, value)| SeccompCondition::new(argument, size, test, value);
                    alternatives.push(SeccompRule::new(
                        conditions.into_iter().map(build).collect::<Result<_, _>>()?,
                    )?);
                }
            }
            SeccompFilter::new(rules, other, listed, SECCOMP_ARCH)?.try_into()
        };
        build().map_err(|error: seccompiler::BackendError| io::Error::other(error.to_string()))
    }
}

/// The kernel reads only the low half of an `int`.
fn lacks(argument: u8, flags: i32) -> Condition {
    (argument, Dword, SeccompCmpOp::MaskedEq(flags as u32 as u64), 0)
}

fn has(argument: u8, flags: i32) -> Condition {
    (argument, Dword, SeccompCmpOp::MaskedEq(flags as u64), flags as u64)
}

fn is(argument: u8, value: u64) -> Condition {
    (argument, Dword, SeccompCmpOp::Eq, value)
}

fn is_null(argument: u8) -> Condition {
    (argument, Qword, SeccompCmpOp::Eq, 0)
}

/// `execve` passes only with `password` as its unused fourth argument. The program cannot read its
/// filter, `execve` clears its registers, and its first wrong guess ends it.
pub fn solution_filter(password: u64) -> io::Result<BpfProgram> {
    let changes = libc::O_CREAT | libc::O_TRUNC | MAKES_NAMELESS_FILE;
    let conditional = Rules::default()
        .when("execve", &[(3, Qword, SeccompCmpOp::Eq, password)])
        .when(
            "mmap",
            &[(1, Qword, SeccompCmpOp::Lt, LARGE_MAPPING), lacks(3, libc::MAP_SHARED | libc::MAP_HUGETLB)],
        )
        .when("mremap", &[(2, Qword, SeccompCmpOp::Lt, LARGE_MAPPING)])
        .when("openat", &[lacks(2, changes)])
        .when("prlimit64", &[is(0, 0), is_null(2)])
        // Python asks for each line whether its input is a terminal, and on a busy machine each stop is slow.
        .when("ioctl", &[is(1, libc::TCGETS as _)])
        .when("ioctl", &[is(1, libc::TCGETS2 as _)])
        .when("sched_getaffinity", &[is(0, 0)])
        // Negative clocks belong to particular processes.
        .when("clock_gettime clock_nanosleep", &[lacks(0, i32::MIN)]);
    let harmless = HARMLESS.split_whitespace().map(|name| (name, Route::Allow));
    let routes = harmless
        .chain(conditional.0.iter().map(|(name, _)| (*name, Route::Examine)))
        .filter_map(|(name, route)| Some((name.parse::<Sysno>().ok()?.id() as u32, route)))
        .collect();
    Ok(dispatch::filter(&routes, conditional.compile(SeccompAction::Allow, SeccompAction::Trace(0))?))
}

/// Compilers are not traced: what is not listed fails as if the kernel lacked it.
pub fn compiler_filters() -> io::Result<Vec<BpfProgram>> {
    let mut allowed = Rules::default()
        .any(HARMLESS)
        .any(RARE)
        .any(FOR_COMPILERS)
        .any(PRETENDED)
        .when("prlimit64", &[is(0, 0)])
        .when("socketpair", &[is(0, libc::AF_UNIX as u64)])
        .when("ioctl", &[is(1, libc::FIOCLEX as _)])
        .when("ioctl", &[is(1, libc::FIONBIO as _)]);
    // Before Linux 6.2, Landlock lets a file be truncated by opening it for reading.
    for (name, flags) in [("open", 1), ("openat", 2)] {
        allowed = allowed
            .when(name, &[lacks(flags, libc::O_TRUNC)])
            .when(name, &[has(flags, libc::O_WRONLY), lacks(flags, libc::O_RDWR)])
            .when(name, &[has(flags, libc::O_RDWR), lacks(flags, libc::O_WRONLY)]);
    }
    Ok(vec![
        Rules::default().any(PRETENDED).compile(SeccompAction::Errno(0), SeccompAction::Allow)?,
        allowed.compile(SeccompAction::Allow, SeccompAction::Errno(libc::ENOSYS as u32))?,
    ])
}

#[derive(Debug, PartialEq)]
pub enum Ruling {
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
}

pub fn name_of(number: u64) -> String {
    Sysno::new(number as usize).map_or_else(|| format!("number {number}"), |call| call.name().to_owned())
}

pub fn ruling(number: u64, arguments: [u64; 6]) -> Ruling {
    let name = name_of(number);
    let int = |index: usize| arguments[index] as i32;
    match name.as_str() {
        "open" => opening(int(1)),
        "openat" => opening(int(2)),
        "creat" => Ruling::NewFile,
        "unlink" | "unlinkat" | "rename" | "renameat" => Ruling::HiddenFile,
        // Shared anonymous pages can be kept out of the resident size.
        "mmap" if int(3) & libc::MAP_SHARED != 0 && int(3) & libc::MAP_ANONYMOUS != 0 => {
            Ruling::Refuse(libc::EPERM)
        }
        // So can huge ones.
        "mmap" if int(3) & libc::MAP_HUGETLB != 0 => Ruling::Refuse(libc::ENOMEM),
        "mmap" if int(2) & libc::PROT_WRITE == 0 => Ruling::Allow,
        "mmap" => Ruling::WatchMapping(arguments[1]),
        "mremap" => Ruling::WatchMapping(arguments[2]),
        "clone" if is_thread(arguments[0]) => Ruling::NewThread,
        "clone" if is_fork(arguments[0]) => Ruling::Fork,
        "clone" => Ruling::Forbid(FORK.to_owned()),
        "kill" | "tkill" | "rt_sigqueueinfo" => Ruling::Signal { target: int(0), signal: int(1) },
        "tgkill" | "rt_tgsigqueueinfo" => Ruling::Signal { target: int(0), signal: int(2) },
        "sched_getaffinity" | "sched_getparam" | "sched_getscheduler" | "getpgid" | "getsid" => {
            match int(0) {
                0 => Ruling::Allow,
                other => Ruling::IfOwn(other),
            }
        }
        "clock_gettime" | "clock_getres" | "clock_nanosleep" => {
            owner_of_clock(int(0)).map_or(Ruling::Allow, Ruling::IfOwn)
        }
        "timer_create" => Ruling::Timer(owner_of_clock(int(0))),
        // Not locks, leases or signal owners: those reach other processes.
        "fcntl" => match int(1) {
            libc::F_DUPFD
            | libc::F_DUPFD_CLOEXEC
            | libc::F_GETFD
            | libc::F_SETFD
            | libc::F_GETFL
            | libc::F_SETFL => Ruling::Allow,
            _ => Ruling::Refuse(libc::EINVAL),
        },
        "prctl" if [libc::PR_SET_NAME, libc::PR_GET_NAME].contains(&int(0)) => Ruling::Allow,
        "prctl" => Ruling::Refuse(libc::EINVAL),
        "ioctl" if [libc::FIOCLEX, libc::FIONCLEX, libc::FIONREAD].contains(&(int(1) as _)) => Ruling::Allow,
        "ioctl" => Ruling::Refuse(libc::ENOTTY),
        // Their arguments are behind pointers; the C library falls back to the older calls.
        "clone3" | "openat2" => Ruling::Refuse(libc::ENOSYS),
        // Programs ask for a larger stack, and theirs is as large as their memory already.
        "setrlimit" => Ruling::Pretend,
        "prlimit64" if int(0) == 0 && arguments[3] == 0 => Ruling::Pretend,
        "prlimit64" | "sched_setaffinity" | "setpriority" | "getpriority" => Ruling::Refuse(libc::EPERM),
        // Numerical libraries and allocators, NumPy's among them, try to place their memory.
        "mbind" | "get_mempolicy" | "set_mempolicy" => Ruling::Refuse(libc::ENOSYS),
        // Valgrind asks whether the program has file capabilities.
        "getxattr" | "lgetxattr" | "fgetxattr" => Ruling::Refuse(libc::ENOTSUP),
        // The C library tries a local name service by itself, and does without.
        "socket" if int(0) == libc::AF_UNIX && int(1) & libc::SOCK_CLOEXEC != 0 => {
            Ruling::Refuse(libc::EACCES)
        }
        "socket" => Ruling::Socket,
        "socketpair" => Ruling::SocketPair(arguments[3]),
        _ if RARE.split_whitespace().any(|rare| rare == name) => Ruling::Allow,
        _ => Ruling::Forbid(name),
    }
}

fn owner_of_clock(clock: i32) -> Option<i32> {
    Some(!(clock >> 3)).filter(|&owner| clock < 0 && owner != 0)
}

fn opening(flags: i32) -> Ruling {
    let writes = [libc::O_WRONLY, libc::O_RDWR].contains(&(flags & 3));
    if flags & libc::O_TRUNC != 0 && !writes {
        Ruling::Refuse(libc::EACCES)
    } else if flags & MAKES_NAMELESS_FILE != 0 {
        Ruling::HiddenFile
    } else if flags & libc::O_CREAT != 0 {
        Ruling::NewFile
    } else {
        Ruling::Allow
    }
}

/// As the C library's `fork` does it: the child shares nothing, and stays traced.
fn is_fork(flags: u64) -> bool {
    flags & !((libc::CLONE_CHILD_SETTID | libc::CLONE_CHILD_CLEARTID) as u64) == libc::SIGCHLD as u64
}

fn is_thread(flags: u64) -> bool {
    use libc::*;
    let needed = (CLONE_VM | CLONE_SIGHAND | CLONE_THREAD | CLONE_FILES) as u64;
    let optional = CLONE_FS
        | CLONE_SYSVSEM
        | CLONE_SETTLS
        | CLONE_PARENT_SETTID
        | CLONE_CHILD_SETTID
        | CLONE_CHILD_CLEARTID
        | CLONE_DETACHED;
    flags & !(optional as u64) == needed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(target_arch = "x86_64")]
    fn every_listed_name_is_a_call() {
        for name in [HARMLESS, RARE, FOR_COMPILERS, PRETENDED].join(" ").split_whitespace() {
            assert!(name.parse::<Sysno>().is_ok(), "{name}");
        }
    }

    #[test]
    fn a_solution_goes_unwatched_only_in_harmless_calls() {
        const PASSWORD: u64 = 0x1234_5678_9abc_def0;
        let filter = solution_filter(PASSWORD).unwrap();
        let action = |call: i32, arguments| {
            dispatch::tests::run(&filter, super::super::arch::AUDIT_ARCH, call as u32, arguments).0
        };
        for call in 0..600 {
            let is_harmless = HARMLESS.split_whitespace().any(|name| name == name_of(call as u64));
            let expected = if is_harmless { libc::SECCOMP_RET_ALLOW } else { libc::SECCOMP_RET_TRACE };
            assert_eq!(action(call, [u64::MAX; 6]), expected, "{}", name_of(call as u64));
        }
        let (private, shared) = (libc::MAP_PRIVATE as u64, libc::MAP_SHARED as u64);
        for (call, arguments, passes) in [
            (Sysno::execve, [0, 0, 0, PASSWORD, 0, 0], true),
            (Sysno::execve, [0, 0, 0, PASSWORD as u32 as u64, 0, 0], false),
            (Sysno::mmap, [0, 4096, 3, private, 0, 0], true),
            (Sysno::mmap, [0, 4096, 3, shared, 0, 0], false),
            (Sysno::mmap, [0, 1 << 32, 3, private, 0, 0], false),
            (Sysno::openat, [0, 0, libc::O_RDONLY as u64, 0, 0, 0], true),
            (Sysno::openat, [0, 0, libc::O_CREAT as u64 | 1 << 32, 0, 0, 0], false),
            (Sysno::ioctl, [0, libc::TCGETS as _, 0, 0, 0, 0], true),
            (Sysno::ioctl, [0, libc::TIOCSTI as _, 0, 0, 0, 0], false),
            (Sysno::prlimit64, [0, 3, 0, 8, 0, 0], true),
            (Sysno::prlimit64, [0, 3, 1 << 32, 0, 0, 0], false),
            (Sysno::prlimit64, [1, 3, 0, 8, 0, 0], false),
        ] {
            assert_eq!(
                action(call.id(), arguments) == libc::SECCOMP_RET_ALLOW,
                passes,
                "{call} {arguments:?}"
            );
        }
    }

    #[test]
    fn a_thread_that_escapes_tracing_is_forbidden() {
        let thread = (libc::CLONE_VM | libc::CLONE_SIGHAND | libc::CLONE_THREAD | libc::CLONE_FILES) as u64;
        let clone = |flags| ruling(libc::SYS_clone as u64, [flags, 0, 0, 0, 0, 0]);
        assert_eq!(clone(thread), Ruling::NewThread);
        assert!(matches!(clone(thread | libc::CLONE_UNTRACED as u64), Ruling::Forbid(_)));
    }

    #[test]
    fn truncating_through_a_read_only_open_is_refused() {
        assert_eq!(opening(libc::O_RDONLY | libc::O_TRUNC), Ruling::Refuse(libc::EACCES));
    }
}
