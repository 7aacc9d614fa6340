//! What every command shares: the workers, the launchers, and the way to open a package.

use std::path::{Path, PathBuf};

use super::args::Common;
use crate::build::{Builder, Built, Goal, Recording, Selection};
use crate::diagnostic::{Diagnostic, Error, Level, Result};
use crate::judge;
use crate::package::{Origin, Package};
use crate::program::Compilers;
use crate::report::progress::Progress;
use crate::report::{self, Report};
use crate::sandbox::Sandbox;
use crate::store::Store;
use crate::work::{Cancel, Workers};

pub struct Session {
    pub common: Common,
    pub workers: Workers,
    pub sandbox: Sandbox,
}

impl Session {
    pub fn new(
        common: Common,
        launchers: std::sync::Arc<crate::sandbox::Launchers>,
        cancel: Cancel,
    ) -> Session {
        let jobs = common
            .jobs
            .map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
        let progress = Progress::new();
        Session {
            common,
            sandbox: Sandbox::new(launchers, cancel.clone()),
            workers: Workers::new(jobs, cancel, move |event| progress.on_event(event)),
        }
    }

    pub fn print(&self, report: &impl Report) -> Result<()> {
        report::print(report, self.common.json)
    }

    pub fn root(&self) -> Result<PathBuf> {
        Package::find(self.common.package.as_deref())
    }

    pub fn in_package<T>(&self, act: impl FnOnce(&Builder) -> Result<T>) -> Result<T> {
        self.in_packages(&[self.root()?], |builders| act(&builders[0]))
    }

    /// Holds each package's lock while `act` runs.
    pub fn in_packages<T>(&self, roots: &[PathBuf], act: impl FnOnce(&[Builder]) -> Result<T>) -> Result<T> {
        let mut packages = roots.iter().cloned().map(Package::open).collect::<Result<Vec<_>>>()?;
        let stores = roots.iter().map(|root| Store::open(root, &self.workers)).collect::<Result<Vec<_>>>()?;
        for (package, store) in packages.iter_mut().zip(&stores) {
            if package.tests.iter().any(|test| matches!(test.origin, Origin::Written { .. })) {
                let matches = Builder::new(&self.compilers(package, store)?).match_patterns()?;
                package.expand_patterns(|test| {
                    matches.get(&test.describe_origin()).cloned().unwrap_or_default()
                });
            }
        }
        let compilers = packages
            .iter()
            .zip(&stores)
            .map(|(package, store)| self.compilers(package, store))
            .collect::<Result<Vec<_>>>()?;
        let builders: Vec<Builder> = compilers.iter().map(Builder::new).collect();
        let result = act(&builders);
        if !matches!(result, Err(Error::Interrupted)) {
            // The result stands even if the cache could not be trimmed.
            builders.iter().for_each(|builder| _ = builder.sweep());
        }
        result
    }

    fn compilers<'a>(&'a self, package: &'a Package, store: &'a Store) -> Result<Compilers<'a>> {
        Compilers::new(package, store, &self.sandbox, &self.workers, !self.common.no_sandbox)
    }

    /// Refuses, before any work, where solutions cannot be confined.
    pub fn judging(&self, package: &Package) -> Result<judge::Options> {
        if !self.common.no_sandbox {
            judge::check_machine()?;
        }
        Ok(judge::Options {
            confines: !self.common.no_sandbox,
            clock: self.common.clock.unwrap_or(package.clock),
            ..judge::Options::UNCONFINED
        })
    }

    pub fn warn_of_disagreements(&self, built: &Built) {
        built
            .disagreements
            .iter()
            .for_each(|found| self.workers.report(Diagnostic { level: Level::Warning, ..found.clone() }));
    }

    /// For a command whose subject is not the tests, and which leaves `SHA256SUMS` alone.
    pub fn build_for_use(&self, builder: &Builder, goal: Goal, selection: &Selection) -> Result<Built> {
        let built = builder.build(goal, selection, Recording::Leave).map_err(Error::into_broken)?;
        self.warn_of_disagreements(&built);
        if let changes @ [_, ..] = &built.changes.describe(4)[..] {
            self.workers.report(Diagnostic::note(format!(
                "SHA256SUMS is behind the tests ({}); `olympack build` updates it",
                changes.join("; ")
            )));
        }
        Ok(built)
    }
}

/// A path as given or, if nothing is there, in the package.
pub fn locate(package: &Package, given: &Path) -> Result<PathBuf> {
    let found = [given.to_owned(), package.root.join(given)].into_iter().find(|path| path.exists());
    Ok(found.ok_or_else(|| {
        Diagnostic::error(format!("{} does not exist", given.display())).help("check the path")
    })?)
}

/// What leads from the current folder to the package's, with its slash.
pub fn prefix(package: &Package) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    package.root.strip_prefix(here).unwrap_or(&package.root).join("").to_string_lossy().into_owned()
}
