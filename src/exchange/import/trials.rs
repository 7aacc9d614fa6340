//! Runs the original's programs, confined, in a throwaway copy of the new package.

use std::fs;
use std::path::{Path, PathBuf};

use super::draft::{Draft, TrialRunner};
use crate::diagnostic::{Error, IoContext, Result, one_line};
use crate::package::{MANIFEST, Package};
use crate::program::Session;
use crate::sandbox::Sandbox;
use crate::store::parent;
use crate::work::{Event, Workers};

const LONGEST_REASON: usize = 200;

/// What an import spends its time on, and can do without.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum ImportStep {
    /// Running the accepted solutions, to derive a time limit that the original does not state
    Timing,
    /// Running the generators, to see which tests their commands reproduce
    Generators,
    /// Turning statements into olympack's Markdown; they are then only copied
    Statements,
}

/// What an import runs programs with.
#[derive(Clone, Copy)]
pub struct ImportContext<'a> {
    pub sandbox: &'a Sandbox,
    pub workers: &'a Workers,
    pub runner: TrialRunner<'a>,
    pub skipped: &'a [ImportStep],
    /// No loss stops it, and a round goes without the tasks that cannot be imported.
    pub takes_what_it_can: bool,
}

pub(super) struct ScratchPackage<'a> {
    means: ImportContext<'a>,
    /// Where the new package is put together.
    made: &'a Path,
    copy: PathBuf,
}

/// Why a trial gave nothing, in one line. An interruption stays an error.
pub fn reason_of(error: Error) -> Result<String> {
    let Some(fault) = error.diagnostics().first() else { return Err(error) };
    let mut lines = fault.output.lines().filter(|line| !line.trim().is_empty());
    let cause = lines.clone().find(|line| line.contains("error:")).or(lines.next_back());
    let reason = cause.map_or(fault.message.clone(), |cause| format!("{} ({})", fault.message, cause.trim()));
    Ok(one_line(reason.as_bytes(), LONGEST_REASON))
}

impl<'a> ScratchPackage<'a> {
    pub fn new(means: ImportContext<'a>, made: &'a Path, scratch: &Path) -> ScratchPackage<'a> {
        ScratchPackage { means, made, copy: scratch.join("trial") }
    }

    pub fn skips(&self, step: ImportStep) -> bool {
        self.means.skipped.contains(&step)
    }

    /// The draft as a package. Whatever a build writes in it never reaches the user's folder.
    pub fn package(&self, draft: &Draft) -> Result<Package> {
        for name in draft.files.keys() {
            let (file, link) = (self.made.join(name), self.copy.join(name));
            if !link.exists() {
                fs::create_dir_all(parent(&link))
                    .and_then(|()| fs::hard_link(&file, &link).or_else(|_| fs::copy(&file, &link).map(drop)))
                    .on("make a copy of", Path::new(name))?;
            }
        }
        let manifest = self.copy.join(MANIFEST);
        fs::write(&manifest, draft.manifest.text()?).on("write", &manifest)?;
        Package::open(self.copy.canonicalize().on("open", &self.copy)?)
    }

    /// It shows its progress, and none of the warnings, which `check` gives later.
    pub fn begin(&self, package: Package) -> Result<Session> {
        self.means.sandbox.admit_stranger()?;
        let workers =
            self.means.workers.overheard(|event| !matches!(event, Event::Diagnostic(_) | Event::Did(_)));
        let mut session = Session::open(package, self.means.sandbox, &workers)?;
        crate::build::prepare(&mut session).map(|()| session)
    }
}
