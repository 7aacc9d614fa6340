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
use crate::program::{Compiler, Language, Program, trivial_failure};
use crate::sandbox::{End, Outcome, Request, Sandbox};
use crate::work::lock;

const PATIENCE: Duration = Duration::from_secs(30);

pub struct StartCheck<'a> {
    package: &'a Package,
    sandbox: &'a Sandbox,
    compiler: &'a Compiler<'a>,
    /// The languages whose trivial program has run.
    proven: Mutex<HashSet<String>>,
}

impl<'a> StartCheck<'a> {
    pub fn new(package: &'a Package, sandbox: &'a Sandbox, compiler: &'a Compiler<'a>) -> StartCheck<'a> {
        StartCheck { package, sandbox, compiler, proven: Mutex::default() }
    }

    /// Refuses if no program in this language could start under these limits.
    pub fn check(&self, language: &str, limits: Limits) -> Result<()> {
        let mut proven = lock(&self.proven);
        let Some(language) = self.compiler.language(language).filter(|_| !proven.contains(language)) else {
            return Ok(());
        };
        if let Some(program) = self.compiler.trivial(language)?.ready() {
            let limits = Limits { time: PATIENCE, ..limits };
            let native = Metering::Native { cpu: PATIENCE, instructions: None };
            let outcome = self.run(program, limits, Some(native), None)?;
            let has_crashed = matches!(outcome.end, End::Exited(1..) | End::Signaled(_) | End::Forbidden(_))
                && !program.ran_out_of_memory(&outcome);
            if has_crashed
                && (!language.lacks_trivial() || self.run(program, limits, None, None)?.succeeded())
            {
                return Err(trivial_failure(
                    language,
                    self.sandbox.confines(),
                    &outcome.end.describe(),
                    outcome.words(),
                ));
            }
        }
        proven.insert(language.name.clone());
        Ok(())
    }

    /// Refuses if valgrind cannot count a trivial program's instructions as it would a solution's.
    pub fn check_valgrind(&self, valgrind: &Valgrind, language: &Language, limits: Limits) -> Result<()> {
        let prepared = self.compiler.trivial(language)?;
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

    /// With no `metering` it may read everything, so its words must not be shown.
    fn run(
        &self,
        program: &Program,
        limits: Limits,
        metering: Option<Metering>,
        log: Option<&File>,
    ) -> Result<Outcome> {
        let (runner, nothing) = (SolutionRunner::new(self.package, self.sandbox), Path::new("/dev/null"));
        let case = Case::new(self.package, "", nothing, None, None).with_limits(limits);
        let request = match metering {
            Some(metering) => runner.request(program, &case, metering, &[]),
            None => Request {
                reads: vec!["/".into()],
                inherits_environment: true,
                ..program.request([""; 0], limits)
            },
        };
        let _busy = self.sandbox.share_machine();
        runner.run(request, nothing, &memory_file()?, log)
    }
}
