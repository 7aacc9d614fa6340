//! One check under `watch`, in the order in which an author wants its results.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::audit::Audit;
use crate::build::{Recording, Selection};
use crate::diagnostic::{Error, Result};
use crate::engine::checking::{Auditor, CheckRequest};
use crate::engine::operation::Operation;
use crate::engine::previews::{Preview, previews};
use crate::engine::round::{self, TaskResult};
use crate::engine::session::Session;
use crate::engine::workspace::{Filter, Workspace};
use crate::package::{MANIFEST, Package, ROUND_MANIFEST, Round, Solution, Test};
use crate::program::Languages;
use crate::store::extension;
use crate::work::lock;

/// A package by itself is one task, with no folder.
pub struct Checked {
    pub round: Option<Round>,
    pub tasks: Vec<TaskResult<Audit>>,
}

pub enum News<'a> {
    /// With the changed files that are known to matter, from the watched folder.
    Began(&'a [String]),
    /// An edited solution on one test.
    FirstVerdict {
        task: &'a str,
        package: &'a Package,
        audit: &'a Audit,
    },
    /// The edited solutions on all tests.
    Graded {
        task: &'a str,
        package: &'a Package,
        audit: &'a Audit,
    },
    Previews {
        task: &'a str,
        previews: Vec<Preview>,
    },
    Checked(Arc<Checked>),
    Failed(&'a Error),
}

/// What earlier passes have learnt.
#[derive(Default)]
pub struct Memory {
    /// For each package, the programs, statements and tests that it names.
    named: Mutex<HashMap<PathBuf, Vec<PathBuf>>>,
    /// For each solution that is not as declared, a test that it fails.
    failed_tests: Mutex<HashMap<PathBuf, String>>,
}

fn real_path(package: &Package, path: &str) -> PathBuf {
    let path = package.root.join(path);
    path.canonicalize().unwrap_or(path)
}

impl Memory {
    /// Whether a change to it outdates the work under way. Any other waits its turn, so a growing log stops nothing.
    pub fn matters(&self, path: &Path) -> bool {
        let (languages, extension) = (Languages::built_in(), extension(&path.to_string_lossy()));
        [MANIFEST, ROUND_MANIFEST].iter().any(|name| path.ends_with(name))
            || languages.all().iter().any(|language| language.is_module(&extension))
            || lock(&self.named).values().flatten().any(|named| path.starts_with(named))
    }

    fn note_files(&self, package: &Package) {
        let documents = package.texts.statements.iter().chain(&package.texts.editorials);
        let paths = package.programs().map(|(path, _)| path).chain(documents.map(|document| &document.path));
        let paths = paths.chain(package.tests.iter().filter_map(Test::typed_file));
        lock(&self.named).insert(package.root.clone(), paths.map(|path| real_path(package, path)).collect());
    }

    fn note_failures(&self, package: &Package, audit: &Audit) {
        let mut failed_tests = lock(&self.failed_tests);
        for entry in &audit.solutions {
            let Some(grade) = entry.grade() else { continue };
            let path = real_path(package, &entry.solution.path);
            match grade.results().find(|result| !entry.is_as_declared && result.run.verdict.is_failure()) {
                Some(result) => failed_tests.insert(path, package.tests[result.test].name.clone()),
                None => failed_tests.remove(&path),
            };
        }
    }
}

pub struct Pass<'a> {
    pub root: &'a Path,
    pub previews: bool,
    pub memory: &'a Memory,
    /// The latest last.
    pub changed: &'a [PathBuf],
    pub tell: &'a (dyn Fn(News) + Sync),
}

impl Pass<'_> {
    pub fn run(&self, operation: &Operation) -> Result<()> {
        let named = self.changed.iter().filter(|path| self.memory.matters(path));
        let names =
            named.map(|path| path.strip_prefix(self.root).unwrap_or(path).to_string_lossy().into_owned());
        (self.tell)(News::Began(&names.collect::<Vec<_>>()));
        let round = Round::find(Some(self.root))?;
        let tasks = match &round {
            Some(round) => {
                let is_edited =
                    |task: &str| self.changed.iter().any(|path| path.starts_with(round.root.join(task)));
                round::for_each_task_first(round, operation, is_edited, |task, workspace, own| {
                    self.task(task, workspace, own)
                })?
            }
            None => {
                let workspace = Workspace::find(Some(self.root), operation)?;
                let audit = self.task("", &workspace, operation)?;
                vec![TaskResult { folder: String::new(), result: Ok((workspace, audit)) }]
            }
        };
        operation.workers.cancel.check()?;
        (self.tell)(News::Checked(Arc::new(Checked { round, tasks })));
        Ok(())
    }

    /// The latest first.
    fn edited<'p>(&self, package: &'p Package) -> Vec<&'p Solution> {
        let rank = |solution: &'p Solution| {
            let own = real_path(package, &solution.path);
            Some((self.changed.iter().rev().position(|path| path.starts_with(&own))?, solution))
                .filter(|_| own.exists())
        };
        let mut edited: Vec<_> = package.solutions.iter().filter_map(rank).collect();
        edited.sort_by_key(|(rank, _)| *rank);
        edited.into_iter().map(|(_, solution)| solution).collect()
    }

    fn task(&self, task: &str, workspace: &Workspace, operation: &Operation) -> Result<Audit> {
        let (package, session) = (workspace.package(), Session::begin(workspace, operation)?);
        let (compiler, edited) = (session.compiler(), self.edited(package));
        let request = CheckRequest {
            filter: Filter::default(),
            solutions: Vec::new(),
            all_tests: false,
            is_fresh: false,
            sanitizes: false,
            // A save is no decision to change the tests.
            recording: Recording::Leave,
        };
        let auditor = Auditor::new(workspace, operation, &session, &compiler, &request);
        self.memory.note_files(package);
        let fresh = self.grade_edited(task, package, &auditor, &edited)?;
        if self.previews {
            (self.tell)(News::Previews { task, previews: previews(package, &session, &compiler)? });
        }
        let mut audit = auditor.audit()?;
        audit.unmark_reuse(&fresh);
        self.memory.note_failures(package, &audit);
        audit.findings.iter_mut().for_each(|finding| finding.diagnostic.move_place_into(task));
        Ok(audit)
    }

    /// Returns those that really ran.
    fn grade_edited(
        &self,
        task: &str,
        package: &Package,
        auditor: &Auditor,
        edited: &[&Solution],
    ) -> Result<HashSet<String>> {
        let mut fresh = HashSet::new();
        let (Some(&latest), Some(first)) = (edited.first(), package.tests.first_key()) else {
            return Ok(fresh);
        };
        let failed = lock(&self.memory.failed_tests).get(&real_path(package, &latest.path)).cloned();
        let test = package.tests.position(|test| Some(&test.name) == failed.as_ref()).unwrap_or(first);
        let mut audit =
            auditor.results(&Selection { tests: vec![test], ..Selection::default() }, &[latest])?;
        fresh.extend(audit.freshly_run());
        if audit.solutions[0].grade().is_some() {
            (self.tell)(News::FirstVerdict { task, package, audit: &audit });
            audit = auditor.results(&Selection::default(), edited)?;
            fresh.extend(audit.freshly_run());
            audit.unmark_reuse(&fresh);
            self.memory.note_failures(package, &audit);
        }
        audit.findings.iter_mut().for_each(|finding| finding.diagnostic.move_place_into(task));
        (self.tell)(News::Graded { task, package, audit: &audit });
        Ok(fresh)
    }
}
