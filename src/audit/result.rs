//! What `check` finds.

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
    pub timing: super::timing::Timing,
}

impl Audit {
    pub fn count(&self, level: Level) -> usize {
        self.findings.iter().filter(|finding| finding.diagnostic.level == level).count()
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
