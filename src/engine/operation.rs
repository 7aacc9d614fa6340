//! One run of one command: its workers, its sandbox and its cancel token.

use std::path::Path;

use crate::build::{copy_shared_files, prepare};
use crate::diagnostic::Result;
use crate::package::{Clock, Package};
use crate::program::Session;
use crate::sandbox::Sandbox;
use crate::work::{Cancel, Event, Workers};

#[derive(Clone)]
pub struct Operation {
    pub workers: Workers,
    pub sandbox: Sandbox,
    /// In place of the package's.
    pub clock: Option<Clock>,
    /// What the commands in its messages need as their `-C`; empty if they need none.
    pub command_folder: String,
}

impl Operation {
    /// Begins a session with the package in `folder`, or else with the nearest one upward.
    pub fn open(&self, folder: Option<&Path>) -> Result<Session> {
        self.begin(Package::open(Package::find(folder)?)?)
    }

    /// Takes the package's lock, and the first steps of its build, without which its tests are not known.
    pub fn begin(&self, package: Package) -> Result<Session> {
        let mut session = Session::open(package, &self.sandbox, &self.workers)?;
        prepare(&mut session)?;
        session.clock = self.clock.unwrap_or(session.clock);
        session.sweeps_cache = true;
        Ok(session)
    }

    /// For a command that looks at no test. The programs that list the tests may not work until it has run.
    pub fn begin_without_tests(&self, package: Package) -> Result<Session> {
        let session = Session::open(package, &self.sandbox, &self.workers)?;
        copy_shared_files(&session.package).map(|()| session)
    }

    /// As `begin`, with the task's folder in its round before each of its messages.
    pub(super) fn begin_task(&self, folder: &str, package: Package) -> Result<Session> {
        let own = Operation { workers: self.workers.within(folder), ..self.clone() };
        own.begin(package).map_err(|error| error.within(folder))
    }

    /// The same, but ended by another token.
    pub(super) fn renewed(&self, cancel: Cancel) -> Operation {
        let sandbox = self.sandbox.renewed(cancel.clone());
        Operation { sandbox, workers: self.workers.renewed(cancel), ..self.clone() }
    }

    /// `listener` gets each event first, and says whether to pass it on.
    pub fn overheard(&self, listener: impl Fn(&Event) -> bool + Send + Sync + 'static) -> Operation {
        Operation { workers: self.workers.overheard(listener), ..self.clone() }
    }
}
