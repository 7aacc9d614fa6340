//! Before a solution is blamed for a crash, a trivial program shows that its runtime works here.

use std::collections::HashSet;
use std::fs::File;
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use super::attempt::memory_file;
use super::case::Case;
use super::clock::{Metering, Valgrind, instructions_in};
use super::launch::SolutionRunner;
use crate::diagnostic::{Diagnostic, Result};
use crate::package::{Limits, Package};
use crate::program::{Compiler, Language, Program, Trivial, trivial_failure};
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
            let native = Metering::Native { cpu: PATIENCE, instructions: None };
            let outcome = self.run(program, limits, Some(native), None)?;
            let has_crashed = matches!(outcome.end, End::Exited(1..) | End::Signaled(_) | End::Forbidden(_))
                && !program.ran_out_of_memory(&outcome);
            if has_crashed && (!trivial.is_guess() || self.run(program, limits, None, None)?.succeeded()) {
                return Err(trivial_failure(trivial, &outcome.end.describe(), outcome.words()));
            }
        }
        proven.insert(language.name.clone());
        Ok(())
    }

    /// Refuses if valgrind cannot count a trivial program's instructions as it would a solution's.
    pub fn check_valgrind(&self, valgrind: &Valgrind, language: &Language, limits: Limits) -> Result<()> {
        let prepared = self.compiler.trivial(Trivial { language, is_confined: false }, false)?;
        let Some(program) = prepared.ready() else { return Ok(()) };
        let (metering, mut log) = (Metering::Valgrind { cpu: PATIENCE, valgrind }, memory_file()?);
        let outcome = self.run(program, Limits { time: PATIENCE, ..limits }, Some(metering), Some(&log))?;
        if outcome.succeeded() && instructions_in(&mut log).is_some() {
            return Ok(());
        }
        let message = format!(
            "valgrind cannot count a {} program that does nothing: it {}",
            language.name,
            outcome.end.describe()
        );
        let help = "reinstall valgrind, or use a machine with hardware counters";
        Err(Diagnostic::error(message).output(outcome.words()).help(help).into())
    }

    /// With no `metering` it runs as in a shell.
    fn run(
        &self,
        program: &Program,
        limits: Limits,
        metering: Option<Metering>,
        log: Option<&File>,
    ) -> Result<Outcome> {
        let (runner, nothing) =
            (SolutionRunner::new(self.package, self.sandbox, self.confines), Path::new("/dev/null"));
        let case = Case::new(self.package, "", nothing, None, None).with_limits(limits);
        let request = match metering {
            Some(metering) => runner.request(program, &case, metering, &[]),
            None => program.request([""; 0], limits),
        };
        let _busy = self.sandbox.share_machine();
        runner.run(request, nothing, &memory_file()?, log)
    }
}
