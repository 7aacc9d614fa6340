//! Edits `package.toml`, leaving the rest of the file as its author wrote it.

use toml_edit::DocumentMut;

use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::{MANIFEST, Package, Source};
use crate::store::PendingFile;

pub fn changed_meanwhile() -> Diagnostic {
    Diagnostic::error(format!("{MANIFEST} has changed too much meanwhile, and is left as it is"))
        .help("run the command again")
}

pub fn edit(package: &Package, change: impl FnOnce(&mut DocumentMut) -> Result<()>) -> Result<()> {
    let path = package.root.join(MANIFEST).canonicalize().on("open", &package.root.join(MANIFEST))?;
    // Read anew: the author may have edited it while we worked.
    let source = Source::read(&path)?;
    let mut document: DocumentMut = source.text.parse().map_err(|_| changed_meanwhile())?;
    change(&mut document)?;
    let mut pending = PendingFile::beside(&path)?.with(&source.encode(&document.to_string()))?;
    let file = pending.file();
    path.metadata()
        .and_then(|old| file.set_permissions(old.permissions()))
        .and_then(|()| file.sync_all())
        .on("write", &path)?;
    pending.replace()
}
