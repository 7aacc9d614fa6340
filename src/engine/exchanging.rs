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
    let compiler = session.compiler();
    let suite = if format.needs_tests() {
        session.suite(&compiler, &Selection::default())?
    } else {
        Suite::default()
    };
    let mut exporter = Exporter::new(package, workspace.languages(), &session.store, &suite);
    if format.needs_tests() {
        let documents = Vec::from_iter(&package.texts.statements);
        let typesetter =
            super::statements::Typesetter::new(package, &session, &compiler, operation, &documents)?;
        exporter.statements = typesetter.for_export(&mut exporter.losses)?;
    }
    exchange::export(format, exporter, out, &package.ledger()?)
}

pub fn import(source: &Path, folder: &Path) -> Result<Imported> {
    exchange::import(FORMATS, source, folder)
}
