//! Brings what release 0.1.0 stored to today's form, once.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::{CACHE, Hash, Journal};
use crate::diagnostic::{IoContext, Result};

/// That release noted a contest's files in its cache. They move to the ledger, so that a rerun may replace them.
pub(super) fn adopt_results(
    folder: &Path,
    adopt: impl FnOnce(Vec<(PathBuf, Hash)>) -> Result<()>,
) -> Result<()> {
    let path = folder.join(CACHE).join("written");
    if !path.exists() {
        return Ok(());
    }
    let (journal, mut written) = (Journal::new(path.clone()), Vec::new());
    for entry in WalkDir::new(folder).max_depth(2) {
        let file = entry.on("read", folder)?.into_path();
        let (Ok(name), Ok(content)) = (file.strip_prefix(folder), Hash::of_file(&file)) else { continue };
        if journal.get::<bool>(Hash::of(format!("{content} {}", name.display()).as_bytes())).is_some() {
            written.push((file, content));
        }
    }
    adopt(written)?;
    fs::remove_file(&path).on("remove", &path)
}
