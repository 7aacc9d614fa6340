//! One check under `watch`, in the order in which an author wants its results.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::answers::FirstAnswers;
use crate::audit::Audit;
use crate::build::{Changes, ChecksumMode, Selection};
use crate::diagnostic::{Diagnostic, Error, Result, counted, some_of};
use crate::engine::Project;
use crate::engine::checking::{Auditor, CheckRequest, Checked};
use crate::engine::operation::Operation;
use crate::engine::previews::{Preview, previews};
use crate::judge::Suite;
use crate::package::{MANIFEST, Package, ROUND_MANIFEST, Solution, Test};
use crate::program::{Languages, Session};
use crate::store::extension;
use crate::work::lock;

const MOST_NAMED: usize = 20;

pub enum WatchUpdate<'a> {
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
    /// The tests are built. `changed` has those whose answers differ from before, and `warning` tells of them, if any.
    Answers {
        task: &'a str,
        changed: &'a [&'a str],
        warning: Option<Diagnostic>,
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
pub struct WatchHistory {
    /// For each package, the programs, statements and tests that it names.
    named: Mutex<HashMap<PathBuf, Vec<PathBuf>>>,
    /// For each solution that is not as declared, a test that it fails.
    failed_tests: Mutex<HashMap<PathBuf, String>>,
    first_answers: Mutex<FirstAnswers>,
}

fn real_path(package: &Package, path: &str) -> PathBuf {
    let path = package.root.join(path);
    path.canonicalize().unwrap_or(path)
}

impl WatchHistory {
    /// Whether a change to it outdates the work under way. Any other waits its turn, so a growing log stops nothing.
    pub fn matters(&self, path: &Path) -> bool {
        let (languages, extension) = (Languages::built_in(), extension(&path.to_string_lossy()));
        [MANIFEST, ROUND_MANIFEST].iter().any(|name| path.ends_with(name))
            || languages.all().iter().any(|language| language.is_module(&extension))
            || lock(&self.named).values().flatten().any(|named| path.starts_with(named))
    }

    fn note_files(&self, package: &Package) {
        let documents = package.texts.documents();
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
    pub command_folder: &'a str,
    pub previews: bool,
    pub history: &'a WatchHistory,
    /// The latest last.
    pub changed: &'a [PathBuf],
    pub tell: &'a (dyn Fn(WatchUpdate) + Sync),
}

impl Pass<'_> {
    pub fn run(&self, operation: &Operation) -> Result<()> {
        let named = self.changed.iter().filter(|path| self.history.matters(path));
        let names =
            named.map(|path| path.strip_prefix(self.root).unwrap_or(path).to_string_lossy().into_owned());
        (self.tell)(WatchUpdate::Began(&names.collect::<Vec<_>>()));
        let is_edited = |task: &Path| self.changed.iter().any(|path| path.starts_with(task));
        let project = Project::find(Some(self.root))?;
        let checked =
            project.for_each_task(operation, is_edited, |task, session| self.task(task, session))?;
        operation.workers.cancel.check()?;
        (self.tell)(WatchUpdate::Checked(Arc::new(checked.with_offered_commands())));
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

    fn task(&self, task: &str, session: &Session) -> Result<Audit> {
        let (package, request) = (&session.package, CheckRequest::default());
        let tell_answers =
            |suite: &Suite, changes: &mut Changes| self.tell_answers(task, package, suite, changes);
        // A save is no decision to change the tests.
        let auditor = Auditor::new(session, &request, ChecksumMode::Leave).on_built(&tell_answers);
        let edited = self.edited(package);
        self.history.note_files(package);
        let fresh = self.grade_edited(task, package, &auditor, &edited)?;
        if self.previews {
            let mut previews = previews(session)?;
            for fault in previews.iter_mut().flat_map(|preview| &mut preview.faults) {
                *fault = fault.clone().within(task).offered_in(self.command_folder);
            }
            (self.tell)(WatchUpdate::Previews { task, previews });
        }
        let mut audit = auditor.audit()?;
        audit.unmark_reuse(&fresh);
        self.history.note_failures(package, &audit);
        Ok(audit.seen_from_round(task, self.command_folder))
    }

    fn tell_answers(&self, task: &str, package: &Package, suite: &Suite, changes: &mut Changes) {
        lock(&self.history.first_answers).add_changes(package, suite, changes);
        let changed = &changes.answers();
        let warning = (!changed.is_empty()).then(|| {
            let (count, names) = (counted(changed.len(), "answer"), some_of(changed, MOST_NAMED));
            Diagnostic::warning(format!("{count} changed: {names}"))
                .help("if that is meant, `olympack build` accepts it; if not, look at the reference's last edit")
                .within(task)
                .offered_in(self.command_folder)
        });
        (self.tell)(WatchUpdate::Answers { task, changed, warning });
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
        let failed = lock(&self.history.failed_tests).get(&real_path(package, &latest.path)).cloned();
        let test = package.tests.position(|test| Some(&test.name) == failed.as_ref()).unwrap_or(first);
        let mut audit =
            auditor.results(&Selection { tests: vec![test], ..Selection::default() }, &[latest])?;
        fresh.extend(audit.freshly_run());
        if audit.solutions[0].grade().is_some() {
            (self.tell)(WatchUpdate::FirstVerdict { task, package, audit: &audit });
            audit = auditor.results(&Selection::default(), edited)?;
            fresh.extend(audit.freshly_run());
            audit.unmark_reuse(&fresh);
            self.history.note_failures(package, &audit);
        }
        (self.tell)(WatchUpdate::Graded {
            task,
            package,
            audit: &audit.seen_from_round(task, self.command_folder),
        });
        Ok(fresh)
    }
}
