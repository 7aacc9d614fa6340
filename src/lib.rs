//! olympack builds, checks and grades test packages for olympiad tasks.
//!
//! A module uses only those that are declared before it; `docs/architecture.md` says what each is for. The library's
//! items are promised to nobody: olympack's interfaces are its command line and its files.

mod diagnostic;
mod ids;
mod text;

mod work;

mod notation;

mod score;

mod sandbox;

mod protocol;

mod store;

mod package;

mod program;

mod judge;

mod public;

mod build;

mod infer;

mod statement;

mod audit;

mod contest;

mod exchange;

mod engine;

mod report;

mod cli;

#[cfg(test)]
#[macro_use]
#[path = "../tests/support/mod.rs"]
mod support;

#[cfg(test)]
#[path = "../tests/library/mod.rs"]
mod library;

use std::process::ExitCode;

/// Runs the command line, or serves as a launcher of programs if the first argument asks for that.
pub fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|first| first == sandbox::LAUNCHER_ARGUMENT) {
        return sandbox::serve(&Vec::from_iter(std::env::args().skip(2)))
            .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS);
    }
    cli::main()
}
