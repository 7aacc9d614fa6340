//! The command line: it turns arguments into a request, calls the engine, and prints the result.

mod args;
mod commands;
mod contest;
mod debugger;
mod reference;
mod server;
mod signals;
mod watch;

use std::process::ExitCode;

pub use args::Cli;
use clap::Parser;
use commands::Invocation;

use crate::diagnostic::{Error, Result};
use crate::engine::{Operation, Project};
use crate::report::progress::Progress;
use crate::report::{Terminal, diagnostics, json};
use crate::sandbox::{self, Policy, Sandbox};
use crate::work::{Cancel, Event, Workers, without_panic};

const WRONG: u8 = 1;
const BROKEN: u8 = 2;

pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let terminal = Terminal::standard(cli.common.json);
    let policy = match (cli.common.no_sandbox, cli.common.partial_sandbox) {
        (true, _) => Policy::Off,
        (false, true) => Policy::Partial,
        (false, false) => Policy::Full,
    };
    let result = sandbox::check_choice().and_then(|()| Cancel::new()).and_then(|cancel| {
        let sandbox = Sandbox::new(policy, cancel.clone());
        signals::watch(cancel.clone(), sandbox.clone());
        let result = run(cli, &terminal, &sandbox, cancel);
        // Every child ends before we do.
        sandbox.close();
        result
    });
    signals::die_if_signalled();
    ExitCode::from(exit_status(result, &terminal))
}

/// Runs one command, and says whether the thing examined is as it should be.
pub fn run(
    Cli { command, common }: Cli,
    terminal: &Terminal,
    sandbox: &Sandbox,
    cancel: Cancel,
) -> Result<bool> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let (jobs, progress) = (common.jobs.map_or_else(cores, usize::from), Progress::new(terminal.clone()));
    let command_folder = Project::command_folder(common.package.as_deref());
    let folder = command_folder.clone();
    let workers = Workers::new(jobs, cancel, move |event| match event {
        Event::Diagnostic(diagnostic) => {
            progress.on_event(Event::Diagnostic(&diagnostic.clone().offered_in(&folder)))
        }
        other => progress.on_event(other),
    });
    let operation = &Operation { workers, sandbox: sandbox.clone(), clock: common.clock, command_folder };
    without_panic(|| Invocation { common: &common, operation, terminal }.run(command))
        .map_err(|error| error.offered_in(&operation.command_folder))
}

/// Prints the error, if there is one.
pub fn exit_status(result: Result<bool>, terminal: &Terminal) -> u8 {
    let error = match result {
        Ok(all_is_well) => return if all_is_well { 0 } else { WRONG },
        Err(error) => error,
    };
    terminal.write_error(&diagnostics::render_all(error.diagnostics()));
    // With no diagnostics, the command has printed its result and its errors itself.
    if terminal.as_json && !error.diagnostics().is_empty() {
        let _ = terminal.print_json(&json::Errors::of(error.diagnostics()));
    }
    if matches!(error, Error::Wrong(_)) { WRONG } else { BROKEN }
}
