//! Before a solution is blamed for a crash, a trivial program shows that its runtime works here.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use super::attempt::memory_file;
use super::case::Case;
use super::clock::{Metering, Valgrind, instructions_in};
use super::launch::{run_solution, solution_request};
use crate::diagnostic::{Diagnostic, Result};
use crate::package::Limits;
use crate::program::{Language, Prepared, Program, Session, trivial_failure};
use crate::sandbox::{End, Outcome, Request};

const PATIENCE: Duration = Duration::from_secs(30);

/// Refuses if no program in this language could start under these limits.
pub fn check_start(session: &Session, language: &str, limits: Limits) -> Result<()> {
    let Some(language) = session.languages.named(language) else { return Ok(()) };
    let Prepared::Ready(program) = &session.trivial(language)? else { return Ok(()) };
    let native = Metering::Native { cpu: PATIENCE, instructions: None };
    let outcome = run(session, program, limits, Some(native), None)?;
    let has_crashed = matches!(outcome.end, End::Exited(1..) | End::Signaled(_) | End::Forbidden(_))
        && !program.rules().ran_out_of_memory(&outcome);
    if has_crashed && (!language.lacks_trivial() || run(session, program, limits, None, None)?.succeeded()) {
        let ending = outcome.end.describe();
        return Err(trivial_failure(language, session.sandbox.confines(), &ending, outcome.words()));
    }
    Ok(())
}

/// Refuses if valgrind cannot count a trivial program's instructions as it would a solution's.
pub fn check_valgrind(
    session: &Session,
    valgrind: &Valgrind,
    language: &Language,
    limits: Limits,
) -> Result<()> {
    let Prepared::Ready(program) = &session.trivial(language)? else { return Ok(()) };
    let (metering, mut log) = (Metering::Valgrind { cpu: PATIENCE, valgrind }, memory_file()?);
    let outcome = run(session, program, limits, Some(metering), Some(&log))?;
    if outcome.succeeded() && instructions_in(&mut log).is_some() {
        return Ok(());
    }
    let (name, ending) = (&language.name, outcome.end.describe());
    let message = format!("valgrind cannot count a {name} program that does nothing: it {ending}");
    let help = "reinstall valgrind, or use a machine with hardware counters";
    Err(Diagnostic::error(message).output(outcome.words()).help(help).into())
}

/// With no `metering` it may read everything, so its words must not be shown.
fn run(
    session: &Session,
    program: &Program,
    limits: Limits,
    metering: Option<Metering>,
    log: Option<&File>,
) -> Result<Outcome> {
    let (nothing, limits) = (Path::new("/dev/null"), Limits { time: PATIENCE, ..limits });
    let case = Case::new(&session.package, "", nothing, None, None).with_limits(limits);
    let request = match metering {
        Some(metering) => solution_request(session, program, &case, metering, &[]),
        None => Request {
            reads: vec!["/".into()],
            inherits_environment: true,
            ..program.request([""; 0], limits)
        },
    };
    let _busy = session.sandbox.share_machine();
    run_solution(session, request, nothing, &memory_file()?, log)
}
