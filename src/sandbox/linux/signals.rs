//! Whose doing a traced program's signal is.

use libc::{SIGKILL, SIGXCPU};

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
