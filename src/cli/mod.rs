//! The command line: one short function for each command.

mod args;
mod building;
mod checking;
mod contest;
mod doctor;
mod exchanging;
mod judging;
mod new;
mod reference;
mod session;
mod signals;

use std::process::ExitCode;

use clap::Parser;
use serde_json::json;

use crate::build::{Goal, Recording};
use crate::diagnostic::{Error, Result};
use crate::report::{self, Plain, diagnostics};
use crate::work::Cancel;
use args::{Cli, Command};
use session::Session;

const WRONG: u8 = 1;
const BROKEN: u8 = 2;

/// Whether the thing examined is as it should be.
type AllIsWell = bool;

pub fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    let as_json = common.json;
    let launchers = crate::sandbox::Launchers::new();
    let result = Cancel::new().and_then(|cancel| {
        let watched = launchers.clone();
        signals::watch(cancel.clone(), move || watched.were_started());
        crate::work::without_panic(|| run(&Session::new(common, launchers.clone(), cancel), command))
    });
    launchers.close();
    signals::die_if_signalled();
    match result {
        Ok(all_is_well) => ExitCode::from(if all_is_well { 0 } else { WRONG }),
        Err(error) => {
            report::write_error(&diagnostics::render_all(error.diagnostics()));
            // With no diagnostics, the command has printed its result and its errors itself.
            if as_json && !error.diagnostics().is_empty() {
                let errors: Vec<_> = error.diagnostics().iter().map(diagnostics::json).collect();
                let _ = report::print(&Plain(String::new(), json!({ "errors": errors })), true);
            }
            ExitCode::from(if matches!(error, Error::Wrong(_)) { WRONG } else { BROKEN })
        }
    }
}

fn run(session: &Session, command: Command) -> Result<AllIsWell> {
    match command {
        Command::New(args) => new::new(session, &args),
        Command::Generate(filter) => building::build(session, Goal::Inputs, &filter, Recording::Update),
        Command::Validate(args) if args.files.is_empty() => {
            building::build(session, Goal::Validity, &args.filter, Recording::Leave)
        }
        Command::Validate(args) => building::validate_files(session, &args),
        Command::Solve(filter) => building::build(session, Goal::Answers, &filter, Recording::Update),
        Command::Build(args) => building::build(
            session,
            Goal::Answers,
            &args.filter,
            if args.locked { Recording::Locked } else { Recording::Update },
        ),
        Command::Tests(args) => building::tests(session, args),
        Command::Grade(args) => judging::grade(session, &args),
        Command::Run(args) => judging::run(session, &args),
        Command::Check(args) => checking::check(session, &args),
        Command::Hunt(args) => checking::hunt(session, &args),
        Command::Mutate(args) => checking::mutate(session, &args),
        Command::Contest(args) => contest::contest(session, &args),
        Command::Merge(args) => contest::merge(session, &args),
        Command::Import(args) => exchanging::import(session, &args),
        Command::Export(args) => exchanging::export(session, &args),
        Command::Doctor => doctor::doctor(session),
        Command::Completions { shell } => reference::completions(shell),
        Command::Man => reference::manual_page(),
        Command::Schema => reference::schema(),
    }
}
