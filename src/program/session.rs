//! A package during one command: all that its steps need in order to compile, run and cache.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use super::error::Failure;
use super::includes::SecretFiles;
use super::language::Languages;
use super::recipe::Author;
use super::toolchain::Toolchain;
use crate::diagnostic::Result;
use crate::package::{Clock, Package};
use crate::sandbox::Sandbox;
use crate::store::{Demand, Store};
use crate::work::Workers;

/// It holds the package's lock for as long as it lives.
pub struct Session {
    pub package: Arc<Package>,
    pub languages: Languages,
    pub store: Arc<Store>,
    pub sandbox: Sandbox,
    pub workers: Workers,
    /// The package's, unless the user chose another.
    pub clock: Clock,
    /// When the session ends, the cache drops what the package has stopped using.
    pub sweeps_cache: bool,
    pub(super) compilers: CompilerState,
}

/// What the compiles of one session share.
#[derive(Default)]
pub(super) struct CompilerState {
    /// By the compiler's name.
    pub toolchains: Mutex<HashMap<String, Result<Toolchain, Failure>>>,
    pub secrets: OnceLock<SecretFiles>,
    pub static_note: OnceLock<()>,
    /// Each language and kind of author for which a trivial program has compiled.
    pub proven: Mutex<HashSet<(String, Author)>>,
    pub precompiling: Mutex<()>,
    /// The object file of the search's runtime, by its compiler and whether it traces. None if it does not compile.
    pub runtimes: Mutex<HashMap<(String, bool), Option<PathBuf>>>,
    /// All Cargo builds share one target folder.
    pub cargo_turn: Mutex<()>,
}

impl Session {
    pub fn open(package: Package, sandbox: &Sandbox, workers: &Workers) -> Result<Session> {
        Ok(Session {
            languages: Languages::of(&package)?,
            store: Arc::new(Store::open(&package.root, workers)?),
            sandbox: sandbox.clone(),
            workers: workers.clone(),
            clock: package.clock,
            sweeps_cache: false,
            compilers: CompilerState::default(),
            package: Arc::new(package),
        })
    }

    /// The same session, with a changed copy of the package or with another cache.
    pub fn with(&self, package: Arc<Package>, store: Arc<Store>) -> Session {
        Session {
            package,
            languages: self.languages.clone(),
            store,
            sandbox: self.sandbox.clone(),
            workers: self.workers.clone(),
            clock: self.clock,
            sweeps_cache: false,
            compilers: CompilerState::default(),
        }
    }

    fn demand(&self) -> Demand {
        let package = &self.package;
        let files = package.ledger().map(|ledger| ledger.listed().by_name().into_values().collect());
        let steps_of_a_test = 1 + package.validators.len() * (package.subtasks.len() / 4);
        let programs =
            package.programs().map(|(path, binary)| (package.root.join(&**path), binary.to_owned()));
        let tests = package.tests.len() * steps_of_a_test;
        Demand { tests, programs: programs.collect(), files: files.unwrap_or_default() }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if self.sweeps_cache && self.workers.cancel.check().is_ok() {
            // The command's result stands even if this fails.
            let _ = self.store.sweep(|| self.demand());
        }
    }
}
