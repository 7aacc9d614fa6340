//! A loaded package.

use std::path::{Path, PathBuf};

use super::operation::Operation;
use crate::build::{Selection, prepare, solutions_named};
use crate::diagnostic::{Diagnostic, Result, nearest, some_of};
use crate::package::Package;
use crate::program::Languages;
use crate::store::stem;

pub struct Workspace {
    package: Package,
    languages: Languages,
}

/// Subtasks and tests as the user names them. An empty list narrows nothing.
#[derive(Default)]
pub struct Filter {
    pub subtasks: Vec<String>,
    pub tests: Vec<String>,
}

impl Filter {
    /// A subtask stands for its own tests.
    pub(super) fn own_tests(&self, package: &Package) -> Result<Selection> {
        Selection::new(package, &self.subtasks, &self.tests, false)
    }

    /// A subtask stands for all the tests that it holds.
    pub(super) fn held_tests(&self, package: &Package) -> Result<Selection> {
        Selection::new(package, &self.subtasks, &self.tests, true)
    }
}

impl Workspace {
    /// The package in `folder`, or else the nearest one upward.
    pub fn find(folder: Option<&Path>, operation: &Operation) -> Result<Workspace> {
        Workspace::open(Package::find(folder)?, operation)
    }

    /// Loads the package, and takes the first steps of its build, without which its tests are not known.
    fn open(root: PathBuf, operation: &Operation) -> Result<Workspace> {
        let mut package = Package::open(root)?;
        let languages = Languages::of(&package)?;
        prepare(&mut package, &languages, &operation.sandbox, &operation.workers)?;
        Ok(Workspace { package, languages })
    }

    /// If the files no longer load, it stays as it was.
    pub fn reload(&mut self, operation: &Operation) -> Result<()> {
        *self = Workspace::open(self.package.root.clone(), operation)?;
        Ok(())
    }

    pub fn package(&self) -> &Package {
        &self.package
    }

    pub(super) fn languages(&self) -> &Languages {
        &self.languages
    }

    /// A file, or else a listed solution by its short name; with the name that reports give it.
    pub(super) fn program(&self, given: &Path) -> Result<(String, PathBuf)> {
        let name = given.to_string_lossy().into_owned();
        if let Ok(path) = self.locate(given) {
            return Ok((name, path));
        }
        let stems = self.package.solutions.iter().map(|solution| stem(&solution.path));
        let (message, help) = match solutions_named(&self.package, std::slice::from_ref(&name)).as_deref() {
            Ok([solution]) => {
                return Ok((solution.path.value.clone(), self.package.require(&solution.path)?));
            }
            Ok(several) => {
                let paths = some_of(several.iter().map(|solution| &solution.path.value), 6);
                (format!("`{name}` names several solutions"), format!("choose one of {paths}"))
            }
            Err(_) => {
                let near =
                    nearest(stem(&name), stems).map(|near| format!("did you mean the solution `{near}`?"));
                (format!("{name} does not exist"), near.unwrap_or_else(|| "check the path".to_owned()))
            }
        };
        Err(Diagnostic::error(message).help(help).into())
    }

    /// A path as given or, if nothing is there, in the package.
    pub(super) fn locate(&self, given: &Path) -> Result<PathBuf> {
        let found = [given.to_owned(), self.package.root.join(given)].into_iter().find(|path| path.exists());
        Ok(found.ok_or_else(|| {
            Diagnostic::error(format!("{} does not exist", given.display())).help("check the path")
        })?)
    }
}
