//! The seccomp filters: which system calls a confined program may make unseen.

use std::collections::BTreeMap;
use std::io;

use seccompiler::SeccompCmpArgLen::{Dword, Qword};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
};

use super::arch::SECCOMP_ARCH;
use super::calls::{FORK_FLAGS, OWN_FCNTLS, OWN_IOCTLS, THREAD_FLAGS};
use super::dispatch::{self, Route};
use super::names::{CHANGING_MODES, FOR_TOOLS, FOR_UNTRACED, HARMLESS, LOOKUPS, PRETENDED, RARE, number_of};

/// Stands for the program's own id until that is known. No other number in a filter is near it.
const OWN_PID: u32 = 0x5e1f_5e1f;
/// A mapping this large is watched, to see whether it is refused.
const LARGE_MAPPING: u64 = 64 << 20;

const SIGNALLING: &str = "kill tkill tgkill";

type ArgumentCondition = (u8, SeccompCmpArgLen, SeccompCmpOp, u64);

#[derive(Default)]
struct FilterRules(Vec<(&'static str, Vec<ArgumentCondition>)>);

impl FilterRules {
    fn any(mut self, names: &'static str) -> FilterRules {
        self.0.extend(names.split_whitespace().map(|name| (name, Vec::new())));
        self
    }

    fn when(mut self, names: &'static str, conditions: &[ArgumentCondition]) -> FilterRules {
        self.0.extend(names.split_whitespace().map(|name| (name, conditions.to_vec())));
        self
    }

    /// Before Linux 6.2, Landlock lets a file be truncated by opening it for reading.
    fn opening(mut self) -> FilterRules {
        for (name, flags) in [("open", 1), ("openat", 2)] {
            self = self
                .when(name, &[lacks(flags, libc::O_TRUNC)])
                .when(name, &[has(flags, libc::O_WRONLY), lacks(flags, libc::O_RDWR)])
                .when(name, &[has(flags, libc::O_RDWR), lacks(flags, libc::O_WRONLY)]);
        }
        self
    }

    /// A filter that decides the calls in `plain` by their numbers alone, and these by their arguments.
    fn dispatched(self, plain: &[(&str, Route)], unlisted: SeccompAction) -> io::Result<BpfProgram> {
        let by_number =
            plain.iter().flat_map(|&(names, route)| names.split_whitespace().map(move |name| (name, route)));
        let mut routes = BTreeMap::new();
        for (name, route) in by_number.chain(self.0.iter().map(|(name, _)| (*name, Route::Examine))) {
            routes.extend(number_of(name)?.map(|number| (number as u32, route)));
        }
        Ok(dispatch::filter(&routes, unlisted.clone().into(), self.compile(SeccompAction::Allow, unlisted)?))
    }

    fn compile(self, listed: SeccompAction, other: SeccompAction) -> io::Result<BpfProgram> {
        let mut listed_calls = Vec::new();
        for (name, conditions) in self.0 {
            listed_calls.extend(number_of(name)?.map(|number| (number, conditions)));
        }
        let build = || {
            let mut rules: BTreeMap<i64, Vec<SeccompRule>> = BTreeMap::new();
            for (number, conditions) in listed_calls {
                let alternatives = rules.entry(number.into()).or_default();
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
fn lacks(argument: u8, flags: i32) -> ArgumentCondition {
    (argument, Dword, SeccompCmpOp::MaskedEq(flags as u32 as u64), 0)
}

fn has(argument: u8, flags: i32) -> ArgumentCondition {
    (argument, Dword, SeccompCmpOp::MaskedEq(flags as u64), flags as u64)
}

fn is(argument: u8, value: u64) -> ArgumentCondition {
    (argument, Dword, SeccompCmpOp::Eq, value)
}

fn is_null(argument: u8) -> ArgumentCondition {
    (argument, Qword, SeccompCmpOp::Eq, 0)
}

/// `execve` passes only with `password` as its unused fourth argument. The program cannot read its
/// filter, `execve` clears its registers, and its first wrong guess ends it.
pub fn solution_filter(password: u64, is_static: bool) -> io::Result<BpfProgram> {
    // The C library asks for the program's path at each start, and only a loader needs the answer.
    let unanswered = if is_static { "readlink readlinkat" } else { "" };
    FilterRules::default()
        .when("execve", &[(3, Qword, SeccompCmpOp::Eq, password)])
        .when(
            "mmap",
            &[(1, Qword, SeccompCmpOp::Lt, LARGE_MAPPING), lacks(3, libc::MAP_SHARED | libc::MAP_HUGETLB)],
        )
        .when("mremap", &[(2, Qword, SeccompCmpOp::Lt, LARGE_MAPPING)])
        .when("prlimit64", &[is(0, 0), is_null(2)])
        // Python asks for each line whether its input is a terminal, and on a busy machine each stop is slow.
        .when("ioctl", &[is(1, libc::TCGETS as _)])
        .when("ioctl", &[is(1, libc::TCGETS2 as _)])
        .when("sched_getaffinity", &[is(0, 0)])
        // Negative clocks belong to particular processes.
        .when("clock_gettime clock_nanosleep", &[lacks(0, i32::MIN)])
        .dispatched(&[(HARMLESS, Route::Allow), (unanswered, Route::Pretend)], SeccompAction::Trace(0))
}

/// For a tool, what is not listed fails as if the kernel lacked it. Unless Landlock keeps their signals
/// among themselves, only the first process may be sent one.
pub fn tool_filter(signals_are_confined: bool, is_traced: bool) -> io::Result<BpfProgram> {
    let mut plain = Vec::from([HARMLESS, RARE, LOOKUPS, FOR_TOOLS].map(|names| (names, Route::Allow)));
    plain.push((PRETENDED, Route::Pretend));
    plain.push((CHANGING_MODES, if is_traced { Route::Trace } else { Route::Pretend }));
    let mut rules = FilterRules::default()
        .opening()
        .when("clone", &[lacks(0, libc::CLONE_NEWUSER)])
        .when("prlimit64", &[is(0, 0)])
        .when("socketpair", &[is(0, libc::AF_UNIX as u64)]);
    for command in OWN_IOCTLS.into_iter().chain([libc::TCGETS]) {
        rules = rules.when("ioctl", &[is(1, command as _)]);
    }
    if signals_are_confined {
        plain.push((SIGNALLING, Route::Allow));
    } else {
        rules = rules.when(SIGNALLING, &[is(0, OWN_PID.into())]);
    }
    rules.dispatched(&plain, SeccompAction::Errno(libc::ENOSYS as u32))
}

/// With [`untraced_filter`]: a program's wish for a larger stack succeeds and does nothing.
pub fn pretending_filter() -> io::Result<BpfProgram> {
    let rules = FilterRules::default().any("setrlimit").when("prlimit64", &[is_null(3)]);
    rules.compile(SeccompAction::Errno(0), SeccompAction::Allow)
}

/// For a solution where nothing can be traced: what is not listed fails as if the kernel lacked it.
pub fn untraced_filter(password: u64, may_fork: bool) -> io::Result<BpfProgram> {
    let flagged = |(mask, value): (u64, u64)| (0, Qword, SeccompCmpOp::MaskedEq(mask), value);
    let mut allowed = FilterRules::default()
        .any(HARMLESS)
        .any(RARE)
        .any(LOOKUPS)
        .any(FOR_UNTRACED)
        .any("setrlimit")
        .opening()
        .when("execve", &[(3, Qword, SeccompCmpOp::Eq, password)])
        .when("mmap", &[lacks(3, libc::MAP_SHARED | libc::MAP_HUGETLB)])
        .when("mmap", &[lacks(3, libc::MAP_ANONYMOUS | libc::MAP_HUGETLB)])
        .when("clone", &[flagged(THREAD_FLAGS)])
        .when(SIGNALLING, &[is(0, OWN_PID.into())])
        .when("prlimit64", &[is(0, 0)])
        // The JVM needs a pair, and no call that could send from it to another socket is listed.
        .when("socketpair", &[is(0, libc::AF_UNIX as u64)]);
    for command in OWN_FCNTLS {
        allowed = allowed.when("fcntl", &[is(1, command as u64)]);
    }
    for command in OWN_IOCTLS.into_iter().chain([libc::TCGETS, libc::TCGETS2]) {
        allowed = allowed.when("ioctl", &[is(1, command as _)]);
    }
    if may_fork {
        allowed = allowed.when("clone", &[flagged(FORK_FLAGS)]);
    }
    allowed.compile(SeccompAction::Allow, SeccompAction::Errno(libc::ENOSYS as u32))
}

/// It allocates nothing, since a new child calls it.
pub fn fill_in_pid(filter: &mut BpfProgram, pid: i32) {
    filter.iter_mut().filter(|step| step.k == OWN_PID).for_each(|step| step.k = pid as u32);
}

#[cfg(test)]
mod tests {
    use syscalls::Sysno;

    use super::super::calls::name_of;
    use super::*;

    #[test]
    fn a_solution_goes_unwatched_only_in_harmless_calls() {
        const PASSWORD: u64 = 0x1234_5678_9abc_def0;
        let filter = solution_filter(PASSWORD, false).unwrap();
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
            (Sysno::openat, [0, 0, libc::O_RDONLY as u64, 0, 0, 0], false),
            (Sysno::readlinkat, [0; 6], false),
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
}
