//! Before a solution is blamed for a crash, a trivial program shows that its runtime works here.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use super::attempt::memory_file;
use super::case::Case;
use super::clock::Metering;
use super::launch::SolutionRunner;
use crate::diagnostic::Result;
use crate::package::{Limits, Package};
use crate::program::{Compiler, Program, Trivial, trivial_failure};
use crate::sandbox::{End, Outcome, Sandbox};
use crate::work::lock;

const PATIENCE: Duration = Duration::from_secs(30);

pub struct StartCheck<'a> {
    package: &'a Package,
    sandbox: &'a Sandbox,
    compiler: &'a Compiler<'a>,
    confines: bool,
    /// The languages whose trivial program has run.
    proven: Mutex<HashSet<String>>,
}

impl<'a> StartCheck<'a> {
    pub fn new(
        package: &'a Package,
        sandbox: &'a Sandbox,
        compiler: &'a Compiler<'a>,
        confines: bool,
    ) -> StartCheck<'a> {
        StartCheck { package, sandbox, compiler, confines, proven: Mutex::default() }
    }

    /// Refuses if no program in this language could start under these limits.
    pub fn check(&self, language: &str, limits: Limits) -> Result<()> {
        let mut proven = lock(&self.proven);
        let Some(language) = self.compiler.language(language).filter(|_| !proven.contains(language)) else {
            return Ok(());
        };
        let trivial = Trivial { language, is_confined: self.confines };
        // How it was compiled does not matter here, and a confined compiler may be broken where runs are not.
        if let Some(program) = self.compiler.trivial(trivial.unconfined(), false)?.ready() {
            let limits = Limits { time: PATIENCE, ..limits };
            let outcome = self.run(program, limits, false)?;
            let has_crashed = matches!(outcome.end, End::Exited(1..) | End::Signaled(_) | End::Forbidden(_))
                && !program.ran_out_of_memory(&outcome);
            if has_crashed && (!trivial.is_guess() || self.run(program, limits, true)?.succeeded()) {
                return Err(trivial_failure(trivial, &outcome.end.describe(), outcome.words()));
            }
        }
        proven.insert(language.name.clone());
        Ok(())
    }

    fn run(&self, program: &Program, limits: Limits, is_as_in_shell: bool) -> Result<Outcome> {
        let (runner, nothing) =
            (SolutionRunner::new(self.package, self.sandbox, self.confines), Path::new("/dev/null"));
        let request = if is_as_in_shell {
            program.request([""; 0], limits)
        } else {
            let case = Case::new(self.package, "", nothing, None, None).with_limits(limits);
            runner.request(program, &case, Metering::Native { cpu: limits.time, instructions: None }, &[])
        };
        let _busy = self.sandbox.share_machine();
        runner.run(request, nothing, &memory_file()?, None)
    }
}
