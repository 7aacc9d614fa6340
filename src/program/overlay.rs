//! A package with a few files changed, made of links to all the others.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::diagnostic::{IoContext, Result};
use crate::store::{CACHE, parent};

/// A source in `copy` finds the same headers and modules as in `root`. The names in `changed` are relative.
pub fn overlay(root: &Path, copy: &Path, changed: &[(PathBuf, String)]) -> Result<()> {
    for (name, text) in changed {
        let path = copy.join(name);
        fs::create_dir_all(parent(&path)).and_then(|()| fs::write(&path, text)).on("write", &path)?;
    }
    let folders: BTreeSet<&Path> = changed.iter().flat_map(|(name, _)| name.ancestors().skip(1)).collect();
    for folder in folders {
        let real = root.join(folder);
        for entry in real.read_dir().on("read", &real)?.flatten() {
            let link = copy.join(folder).join(entry.file_name());
            if entry.file_name() != CACHE && !link.exists() {
                std::os::unix::fs::symlink(entry.path(), &link).on("write", &link)?;
            }
        }
    }
    Ok(())
}
