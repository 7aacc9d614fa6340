//! What every command runs on.

use std::sync::Arc;

use crate::judge::{Options, machine_warnings};
use crate::package::{Clock, Package};
use crate::sandbox::{Launchers, Policy, Sandbox};
use crate::work::{Cancel, Event, Workers};

#[derive(Clone, Copy)]
pub struct Settings {
    pub jobs: usize,
    pub policy: Policy,
    /// In place of the package's.
    pub clock: Option<Clock>,
}

#[derive(Clone)]
pub struct Engine {
    settings: Settings,
    launchers: Arc<Launchers>,
}

/// One run of one command.
pub struct Operation {
    pub(super) settings: Settings,
    pub(super) workers: Workers,
    pub(super) sandbox: Sandbox,
}

impl Engine {
    pub fn new(settings: Settings) -> Engine {
        Engine { settings, launchers: Launchers::new(settings.policy) }
    }

    /// `listener` gets its progress, notes and warnings.
    pub fn operation(&self, cancel: Cancel, listener: impl Fn(Event) + Send + Sync + 'static) -> Operation {
        Operation {
            settings: self.settings,
            sandbox: Sandbox::new(self.launchers.clone(), cancel.clone()),
            workers: Workers::new(self.settings.jobs, cancel, listener),
        }
    }

    pub fn has_started_processes(&self) -> bool {
        self.launchers.were_started()
    }

    /// Ends the processes that finished operations left idle.
    pub fn close(&self) {
        self.launchers.close();
    }
}

impl Operation {
    /// For one task among several.
    pub(super) fn within(&self, task: &str) -> Operation {
        Operation {
            workers: self.workers.within(task),
            sandbox: self.sandbox.clone(),
            settings: self.settings,
        }
    }

    /// The same, but ended by another token.
    pub(super) fn renewed(&self, cancel: Cancel) -> Operation {
        Operation {
            settings: self.settings,
            sandbox: self.sandbox.renewed(cancel.clone()),
            workers: self.workers.renewed(cancel),
        }
    }

    /// `listener` gets each event first, and says whether to pass it on.
    pub fn overheard(&self, listener: impl Fn(&Event) -> bool + Send + Sync + 'static) -> Operation {
        Operation {
            workers: self.workers.overheard(listener),
            sandbox: self.sandbox.clone(),
            settings: self.settings,
        }
    }

    /// Says first what this machine lacks.
    pub(super) fn judging(&self, package: &Package) -> Options {
        if self.sandbox.confines() {
            machine_warnings(package).into_iter().for_each(|warning| self.workers.report(warning));
        }
        Options { clock: self.settings.clock.unwrap_or(package.clock), ..Options::USUAL }
    }
}
