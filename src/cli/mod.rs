//! The command line: it turns arguments into a request, calls the engine, and prints the result.

mod args;
mod commands;
mod contest;
mod debugger;
mod reference;
mod round;
mod server;
mod signals;
mod watch;

use std::process::ExitCode;

use args::Cli;
use clap::Parser;
use commands::Invocation;

use crate::diagnostic::Error;
use crate::engine::{Engine, Settings};
use crate::report::{self, diagnostics};
use crate::sandbox::Policy;
use crate::work::{Cancel, without_panic};

const WRONG: u8 = 1;
const BROKEN: u8 = 2;

pub fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    let jobs =
        common.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let engine = Engine::new(Settings {
        jobs,
        policy: match (common.no_sandbox, common.partial_sandbox) {
            (true, _) => Policy::Off,
            (false, true) => Policy::Partial,
            (false, false) => Policy::Full,
        },
        clock: common.clock,
    });
    let result = crate::sandbox::check_choice().and_then(|()| Cancel::new()).and_then(|cancel| {
        let (watched, progress) = (engine.clone(), report::progress::Progress::new());
        signals::watch(cancel.clone(), move || watched.has_started_processes());
        let operation = engine.operation(cancel, move |event| progress.on_event(event));
        without_panic(|| Invocation { common: &common, operation: &operation }.run(command))
    });
    // Every child ends before we do.
    engine.close();
    signals::die_if_signalled();
    match result {
        Ok(all_is_well) => ExitCode::from(if all_is_well { 0 } else { WRONG }),
        Err(error) => {
            report::write_error(&diagnostics::render_all(error.diagnostics()));
            // With no diagnostics, the command has printed its result and its errors itself.
            if common.json && !error.diagnostics().is_empty() {
                let _ = report::print_json(&report::json::Errors::of(error.diagnostics()));
            }
            ExitCode::from(if matches!(error, Error::Wrong(_)) { WRONG } else { BROKEN })
        }
    }
}
