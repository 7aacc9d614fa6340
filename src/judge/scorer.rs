//! Has the package's scorer turn what a referee gave for a test into points.

use std::io::{Seek, Write};
use std::path::Path;

use rustix::fd::AsFd;

use super::attempt::memory_file;
use super::case::Case;
use super::referee::PACKAGES_FAULT;
use crate::diagnostic::{IoContext, Result};
use crate::package::Package;
use crate::program::Program;
use crate::protocol::{Ruling, scorer_input, scorer_ruling};
use crate::sandbox::{End, Sandbox, Streams};

pub struct Scorer<'a> {
    pub package: &'a Package,
    pub sandbox: &'a Sandbox,
    pub program: Program,
}

impl Scorer<'_> {
    /// A rejection stands, and so does any ruling in a subtask that does not use the scorer.
    pub fn apply(&self, ruling: Ruling, case: &Case) -> Result<Ruling> {
        let Some(arguments) = case.arguments.scorer.filter(|_| !ruling.score.is_rejection()) else {
            return Ok(ruling);
        };
        let (mut input, limits) = (memory_file()?, self.package.tool_limits);
        let written = input.write_all(scorer_input(&ruling.score).as_bytes()).and_then(|()| input.rewind());
        written.on("write", Path::new("the scorer's input"))?;
        let streams = Streams { input: Some(input.as_fd()), ..Streams::default() };
        let outcome = self.sandbox.run(self.program.request(arguments, limits), streams)?;
        self.program.check_undisturbed(&outcome)?;
        let subject = format!("on {}, the scorer {}", case.name, self.program.name);
        let mut error = self.program.failure(&subject, &outcome, limits);
        if let End::Exited(code) = outcome.end {
            match scorer_ruling(code, &String::from_utf8_lossy(&outcome.stdout), &ruling) {
                Ok(ruling) => return Ok(ruling),
                Err(violation) => error.message = format!("{subject} {violation}"),
            }
        }
        Err(error
            .help(format!("{PACKAGES_FAULT}: it must print a verdict and the points, such as `AC 25`"))
            .into())
    }
}
