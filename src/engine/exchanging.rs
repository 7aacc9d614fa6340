//! `export` and `import`.

use std::path::Path;

use super::operation::Operation;
use super::session::Session;
use super::workspace::Workspace;
use crate::build::Selection;
use crate::diagnostic::Result;
use crate::exchange;
use crate::exchange::{Exported, Exporter, FORMATS, Format, Imported};
use crate::judge::Suite;

pub fn export(workspace: &Workspace, operation: &Operation, format: &Format, out: &Path) -> Result<Exported> {
    let (package, session) = (workspace.package(), Session::begin(workspace, operation)?);
    let suite = if format.needs_tests() {
        session.suite(&session.compiler(), &Selection::default())?
    } else {
        Suite::default()
    };
    let exporter = Exporter::new(package, workspace.languages(), &session.store, &suite);
    exchange::export(format, exporter, out, &package.ledger()?)
}

pub fn import(source: &Path, folder: &Path) -> Result<Imported> {
    exchange::import(FORMATS, source, folder)
}
