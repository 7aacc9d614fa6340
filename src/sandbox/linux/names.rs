//! The lists of system calls, by name.

use std::io;

use syscalls::Sysno;

pub const HARMLESS: &str = "read write readv writev pread64 pwrite64 lseek close fstat \
    getcwd getdents64 dup dup2 dup3 pipe pipe2 ftruncate \
    brk munmap mprotect madvise futex set_tid_address set_robust_list rseq arch_prctl \
    rt_sigaction rt_sigprocmask rt_sigreturn rt_sigsuspend rt_sigtimedwait rt_sigpending sigaltstack \
    restart_syscall pause alarm setitimer getitimer nanosleep gettimeofday time times getrusage sched_yield \
    poll ppoll select pselect6 getpid gettid getppid getuid geteuid getgid getegid getrlimit getrandom \
    getcpu uname sysinfo exit exit_group";

/// Harmless too, but too rare to lengthen the filter, which is paid for at every start.
pub const RARE: &str = "preadv pwritev preadv2 pwritev2 sendfile copy_file_range fsync fdatasync msync mincore \
    fadvise64 readahead getdents fstatfs fchdir umask getgroups getresuid getresgid getpgrp \
    membarrier sched_get_priority_max sched_get_priority_min timer_settime timer_gettime timer_delete \
    epoll_create epoll_create1 epoll_ctl epoll_wait epoll_pwait eventfd2 close_range wait4 waitid";

/// They tell whether a file exists, and more. For a traced solution, the launcher answers them.
pub const LOOKUPS: &str =
    "newfstatat fstatat stat lstat statx access faccessat faccessat2 readlink readlinkat statfs chdir";
pub const FOR_TOOLS: &str = "mmap mremap fork vfork execve fcntl flock mkdir mkdirat rmdir unlink unlinkat \
    rename renameat renameat2 link linkat clock_gettime clock_getres clock_nanosleep sched_getaffinity \
    recvfrom recvmsg fallocate prctl creat mknod mknodat splice tee memfd_create setpgid getpgid getsid getpriority \
    sched_getparam sched_getscheduler timer_create timerfd_create timerfd_settime signalfd4 setrlimit";

/// Landlock does not confine these, and linkers insist on them: they succeed and do nothing.
pub const PRETENDED: &str = "utimensat";
pub const CHANGING_MODES: &str = "chmod fchmod fchmodat fchmodat2";

/// What a tracer would allow after a look, and is allowed unseen where there is none.
pub const FOR_UNTRACED: &str = "mremap creat unlink unlinkat rename renameat clock_gettime clock_getres clock_nanosleep \
    timer_create sched_getaffinity sched_getparam sched_getscheduler";

/// The listed names that a processor has no call for. Any other unknown name is a mistake.
const ABSENT: [(&str, &str); 2] = [
    ("x86_64", "fstatat"),
    (
        "aarch64",
        "newfstatat stat lstat access readlink dup2 pipe arch_prctl pause alarm time poll select getdents getpgrp \
         epoll_create epoll_wait fork vfork mkdir rmdir unlink rename link chmod open creat mknod",
    ),
];

fn is_absent(name: &str, processor: &str) -> bool {
    ABSENT
        .iter()
        .any(|(own, names)| *own == processor && names.split_whitespace().any(|absent| absent == name))
}

/// None if this processor is known to lack it.
pub fn number_of(name: &str) -> io::Result<Option<i32>> {
    match name.parse::<Sysno>() {
        Ok(call) => Ok(Some(call.id())),
        Err(()) if is_absent(name, std::env::consts::ARCH) => Ok(None),
        Err(()) => Err(io::Error::other(format!("`{name}` is no system call"))),
    }
}

#[cfg(test)]
mod tests {
    use regex::Regex;

    use super::*;

    /// It reads the names out of the filters and the rulings too, and holds them to both processors' tables.
    #[test]
    fn every_name_is_a_call_on_each_processor_or_is_known_to_be_absent() {
        let quoted = |text: &'static str, pattern: &str| {
            let spots: Vec<&str> =
                Regex::new(pattern).unwrap().find_iter(text).map(|spot| spot.as_str()).collect();
            assert!(spots.len() > 10);
            spots.into_iter().flat_map(|spot| spot.split('"').skip(1).step_by(2))
        };
        let lists = [HARMLESS, RARE, LOOKUPS, FOR_TOOLS, PRETENDED, CHANGING_MODES, FOR_UNTRACED]
            .into_iter()
            .chain(quoted(include_str!("filters.rs"), r#"\(\s*"[a-z0-9_ ]+""#))
            .chain(quoted(include_str!("calls.rs"), r#"(?m)^ +"\w+"( \| "\w+")*"#));
        for name in lists.flat_map(str::split_whitespace) {
            assert_ne!(
                name.parse::<syscalls::x86_64::Sysno>().is_ok(),
                is_absent(name, "x86_64"),
                "{name} on x86-64"
            );
            assert_ne!(
                name.parse::<syscalls::aarch64::Sysno>().is_ok(),
                is_absent(name, "aarch64"),
                "{name} on aarch64"
            );
        }
        assert!(number_of("fstatta").is_err());
    }
}
