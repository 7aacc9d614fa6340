//! Gives the terminal to a debugger.

use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use crate::diagnostic::{Diagnostic, Error};
use crate::engine::running::Debugging;

/// The debugger takes the place of this process, so Ctrl-C is its own. This returns only if it cannot start.
pub fn hand_over(Debugging { words, folder, stack }: Debugging) -> Error {
    let maximum = getrlimit(Resource::Stack).maximum;
    if let Some(stack) = stack {
        // With a smaller stack it can still be debugged.
        let _ = setrlimit(
            Resource::Stack,
            Rlimit { current: Some(stack.min(maximum.unwrap_or(stack))), maximum },
        );
    }
    let mut command = Command::new(&words[0]);
    let error = command.args(&words[1..]).current_dir(folder.unwrap_or_else(|| ".".into())).exec();
    Diagnostic::error(format!("cannot start {}: {error}", words[0].display())).into()
}
