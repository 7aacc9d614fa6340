//! What a signal means.

use libc::{SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGTERM, SIGXCPU};

/// No fault of a program raises these: people, schedulers and the kernel's limits send them.
const FROM_OUTSIDE: [i32; 6] = [SIGKILL, SIGTERM, SIGINT, SIGHUP, SIGQUIT, SIGXCPU];

/// An untraced program may have sent it to itself, but that cannot be told.
pub fn is_from_outside(signal: i32) -> bool {
    FROM_OUTSIDE.contains(&signal)
}

/// The signal from outside that an exit code stands for: shells and the JVM exit with 128 more.
pub fn outside_signal_of_code(code: i32) -> Option<i32> {
    Some(code - 128).filter(|&signal| is_from_outside(signal))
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
