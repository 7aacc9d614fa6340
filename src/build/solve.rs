//! Runs the reference, under the limits of the author's tools.

use std::fs::File;
use std::io;
use std::path::Path;

use super::error::StepError;
use crate::diagnostic::{Diagnostic, Error, IoContext};
use crate::judge::SolutionRunner;
use crate::package::Package;
use crate::program::Program;
use crate::sandbox::Sandbox;
use crate::store::Hash;

pub struct Solver<'a> {
    package: &'a Package,
    runner: SolutionRunner<'a>,
    pub reference: Program,
}

impl<'a> Solver<'a> {
    pub fn new(package: &'a Package, sandbox: &'a Sandbox, reference: Program) -> Solver<'a> {
        Solver { package, runner: SolutionRunner::new(package, sandbox, false), reference }
    }

    /// All that the answer to an input depends on.
    pub(super) fn key(&self, name: &str, input: Hash) -> Hash {
        let Package { tool_limits, input_file, output_file, .. } = self.package;
        let name = self.reference.outputs.is_some().then_some(name);
        Hash::key("solve", &(self.reference.identity, input, tool_limits, input_file, output_file, name))
    }

    pub fn write_answer(&self, name: &str, input: &Path, output: &mut File) -> Result<(), StepError> {
        let (reference, limits) = (&self.reference, self.package.tool_limits);
        if let Some(outputs) = &reference.outputs {
            let missing = || {
                Diagnostic::error(format!("the reference {} has no file {name}.out", reference.name))
                    .help("add it")
            };
            let path = outputs.get(name).ok_or_else(|| Error::from(missing()))?;
            File::open(path).and_then(|mut file| io::copy(&mut file, output)).on("make a copy of", path)?;
            return Ok(reference.check_needs()?);
        }
        let outcome = self.runner.run(reference.request([""; 0], limits), input, output, None)?;
        reference.check_undisturbed(&outcome)?;
        let subject = format!("on {name}, the reference {}", reference.name);
        if !outcome.succeeded() {
            return Err(StepError::Program(reference.failure(&subject, &outcome, limits)));
        }
        if let Some(file) = self.package.output_file.as_ref().filter(|_| !outcome.has_output) {
            let fault = Diagnostic::error(format!("{subject} did not write {file}"))
                .help("[task] names it as `output_file`");
            return Err(StepError::Program(fault));
        }
        Ok(())
    }
}
