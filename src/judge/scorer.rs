//! Has the package's scorer turn what a referee gave for a test into points.

use std::io::{Seek, Write};
use std::path::Path;

use rustix::fd::AsFd;

use super::attempt::memory_file;
use super::case::Case;
use super::referee::PACKAGES_FAULT;
use crate::diagnostic::{IoContext, Result};
use crate::program::{Program, Session};
use crate::protocol::{Ruling, scorer_input, scorer_ruling};
use crate::sandbox::{End, Streams};

/// A rejection stands, and so does any ruling in a subtask that does not use the scorer.
pub fn apply(session: &Session, scorer: &Program, ruling: Ruling, case: &Case) -> Result<Ruling> {
    let Some(arguments) = case.arguments.scorer.filter(|_| !ruling.score.is_rejection()) else {
        return Ok(ruling);
    };
    let (mut input, limits) = (memory_file()?, session.package.tool_limits);
    let written = input.write_all(scorer_input(&ruling.score).as_bytes()).and_then(|()| input.rewind());
    written.on("write", Path::new("the scorer's input"))?;
    let streams = Streams { input: Some(input.as_fd()), ..Streams::default() };
    let outcome = session.sandbox.run(scorer.request(arguments, limits), streams)?;
    scorer.check_undisturbed(&outcome)?;
    let subject = format!("on {}, the scorer {}", case.name, scorer.name);
    let mut error = scorer.failure(&subject, &outcome, limits);
    if let End::Exited(code) = outcome.end {
        match scorer_ruling(code, &String::from_utf8_lossy(&outcome.stdout), &ruling) {
            Ok(ruling) => return Ok(ruling),
            Err(violation) => error.message = format!("{subject} {violation}"),
        }
    }
    let help = format!("{PACKAGES_FAULT}: it must print a verdict and the points, such as `AC 25`");
    Err(error.help(help).into())
}
