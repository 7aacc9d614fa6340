//! Whose doing a signal is.

use libc::{SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGTERM, SIGXCPU};

/// No fault of a program raises these: people, schedulers and the kernel's limits send them.
const FROM_OUTSIDE: [i32; 6] = [SIGKILL, SIGTERM, SIGINT, SIGHUP, SIGQUIT, SIGXCPU];

/// What is known of the signals of a traced program.
#[derive(Default)]
pub struct Signals {
    own: Vec<i32>,
    foreign: Option<i32>,
    /// A timer can be set to send any signal.
    has_timer: bool,
}

impl Signals {
    pub fn note_own(&mut self, signal: i32) {
        if (1..=libc::SIGRTMAX()).contains(&signal) && !self.own.contains(&signal) {
            self.own.push(signal);
        }
    }

    pub fn note_timer(&mut self) {
        self.has_timer = true;
    }

    pub fn note_foreign(&mut self, signal: i32) {
        self.foreign.get_or_insert(signal);
    }

    /// `code` is that of its `siginfo`. A program can forge a sender, but its call is seen.
    pub fn is_from_outside(&self, signal: i32, code: i32, is_own_sender: bool) -> bool {
        let is_sent = [libc::SI_USER, libc::SI_QUEUE, libc::SI_TKILL].contains(&code);
        is_sent && !is_own_sender && !self.own.contains(&signal)
    }

    /// For a run that failed, perhaps by `signal`. A runtime may catch one from outside, and exit.
    pub fn blamed(&self, signal: Option<i32>) -> Option<i32> {
        let is_unexplained = |signal: &i32| {
            [SIGKILL, SIGXCPU].contains(signal) && !self.own.contains(signal) && !self.has_timer
        };
        signal.filter(is_unexplained).or(self.foreign)
    }
}

/// An untraced program may have sent it to itself, but that cannot be told.
pub fn blamed_without_trace(signal: Option<i32>) -> Option<i32> {
    signal.filter(|signal| FROM_OUTSIDE.contains(signal))
}

/// The signal from outside that an exit code stands for: shells and the JVM exit with 128 more.
pub fn outside_signal_of_code(code: i32) -> Option<i32> {
    blamed_without_trace(Some(code - 128))
}
