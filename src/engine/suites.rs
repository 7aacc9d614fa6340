//! Builds the tests for a command that only uses them.

use crate::build::{self, Built, ChecksumMode, Goal, Selection};
use crate::diagnostic::{Diagnostic, Error, Level, Result};
use crate::judge::Suite;
use crate::program::Session;
use crate::statement::stale_pdfs;

/// It also notes the limits as they are now, so that a later change can be held against a ready-made statement.
pub fn build_tests(
    session: &Session,
    goal: Goal,
    selection: &Selection,
    checksums: ChecksumMode,
) -> Result<Built> {
    let built = build::build(session, goal, selection, checksums)?;
    if checksums == ChecksumMode::Update {
        stale_pdfs(&session.package, &session.store)?;
    }
    Ok(built)
}

pub fn warn_of_disagreements(session: &Session, built: &Built) {
    for found in &built.disagreements {
        session.workers.report(Diagnostic { level: Level::Warning, ..found.clone() });
    }
}

/// Leaves `SHA256SUMS` alone, and says if it is behind.
pub fn build_for_use(session: &Session, goal: Goal, selection: &Selection) -> Result<Built> {
    let built = build::build(session, goal, selection, ChecksumMode::Leave).map_err(Error::into_broken)?;
    warn_of_disagreements(session, &built);
    if !built.changes.is_empty() {
        let changes = built.changes.describe(4).join("; ");
        let note = format!("SHA256SUMS is behind the tests ({changes}); `olympack build` updates it");
        session.workers.report(Diagnostic::note(note));
    }
    Ok(built)
}

/// The selected tests with their answers, built as by `build_for_use`.
pub fn suite(session: &Session, selection: &Selection) -> Result<Suite> {
    selection.suite(&session.package, &build_for_use(session, Goal::Answers, selection)?)
}

/// The same with no warnings, for a command that has given them already, or that `ChecksumMode::Locked` stops.
pub fn quiet_suite(session: &Session, selection: &Selection, checksums: ChecksumMode) -> Result<Suite> {
    let built = build::build(session, Goal::Answers, selection, checksums).map_err(Error::into_broken)?;
    selection.suite(&session.package, &built)
}
