//! What `check` finds.

use std::collections::HashSet;
use std::path::PathBuf;

use crate::build::Changes;
use crate::diagnostic::{Diagnostic, Level};
use crate::judge::{Grade, Suite};
use crate::package::{FindingKind, Solution};
use crate::program::{Prepared, Program};

pub struct SolutionResult {
    pub solution: Solution,
    pub result: Prepared<(Program, Grade)>,
    pub is_as_declared: bool,
}

pub struct Finding {
    pub kind: FindingKind,
    pub diagnostic: Diagnostic,
    /// The reason for which it is waived, and so only a note.
    pub waiver: Option<String>,
}

impl Finding {
    pub fn all(
        kind: FindingKind,
        diagnostics: impl IntoIterator<Item = Diagnostic>,
    ) -> impl Iterator<Item = Finding> {
        diagnostics.into_iter().map(move |diagnostic| Finding { kind, diagnostic, waiver: None })
    }
}

pub struct Audit {
    pub changes: Changes,
    pub suite: Suite,
    /// For each test of the suite: its input and its answer in the cache.
    pub files: Vec<(PathBuf, Option<PathBuf>)>,
    pub solutions: Vec<SolutionResult>,
    pub findings: Vec<Finding>,
    pub timing: super::advice::Timing,
}

impl Audit {
    pub fn add(&mut self, kind: FindingKind, found: Vec<Diagnostic>) {
        self.findings.extend(Finding::all(kind, found));
    }

    pub fn count(&self, level: Level) -> usize {
        self.findings.iter().filter(|finding| finding.diagnostic.level == level).count()
    }

    /// The solutions that this command really ran.
    pub fn freshly_run(&self) -> HashSet<String> {
        let has_run = |entry: &&SolutionResult| {
            entry.grade().is_some_and(|grade| grade.results().any(|result| result.run.is_fresh()))
        };
        self.solutions.iter().filter(has_run).map(|entry| entry.solution.path.value.clone()).collect()
    }

    /// Runs that an earlier part of this command made come back from the cache, and are not old for all that.
    pub fn unmark_reuse(&mut self, fresh: &HashSet<String>) {
        for SolutionResult { solution, result, .. } in &mut self.solutions {
            if let (true, Prepared::Ready((_, grade))) = (fresh.contains(&*solution.path), result) {
                grade.tests.iter_mut().flatten().for_each(|result| result.run.is_reused = false);
            }
        }
    }

    /// With its findings' files named from the round's folder, and their commands made to work in `command_folder`.
    pub fn seen_from_round(mut self, folder: &str, command_folder: &str) -> Audit {
        for Finding { diagnostic, .. } in &mut self.findings {
            diagnostic.move_place_into(folder);
            *diagnostic = diagnostic.clone().offered_in(folder).offered_in(command_folder);
        }
        self
    }

    /// If `is_strict`, a warning fails it too.
    pub fn passes(&self, is_strict: bool) -> bool {
        self.count(Level::Error) == 0 && !(is_strict && self.count(Level::Warning) > 0)
    }
}

impl SolutionResult {
    pub fn grade(&self) -> Option<&Grade> {
        self.result.ready().map(|(_, grade)| grade)
    }
}
