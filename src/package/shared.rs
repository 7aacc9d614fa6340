//! Keeps a task's `shared/` equal to its round's, so that the task's paths never leave its own folder.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::round::{Round, SHARED};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::store::{Destination, Hash, Ledger, Ownership};

const MOST_FILES: usize = 10_000;

/// From `folder`, without hidden ones.
fn files_in(folder: &Path) -> Result<BTreeSet<PathBuf>> {
    let mut files = BTreeSet::new();
    if !folder.is_dir() {
        return Ok(files);
    }
    let is_shown = |entry: &walkdir::DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
    for entry in WalkDir::new(folder).min_depth(1).into_iter().filter_entry(is_shown) {
        let path = entry.on("read", folder)?.into_path();
        files.extend(path.strip_prefix(folder).ok().filter(|_| path.is_file()).map(Path::to_owned));
        if files.len() > MOST_FILES {
            let error = Diagnostic::error(format!("{} has more than {MOST_FILES} files", folder.display()));
            return Err(error.help("every task gets a copy of it; keep there only what they share").into());
        }
    }
    Ok(files)
}

impl Round {
    /// From its `shared/`.
    pub fn shared_files(&self) -> Result<BTreeSet<PathBuf>> {
        let (folder, root) = (self.root.join(SHARED), self.root.canonicalize().on("open", &self.root)?);
        let files = files_in(&folder)?;
        let leaves =
            |name: &&PathBuf| !folder.join(name).canonicalize().is_ok_and(|real| real.starts_with(&root));
        match files.iter().find(leaves) {
            Some(name) => Err(Diagnostic::error(format!(
                "{SHARED}/{} is a link to a file outside the round",
                name.display()
            ))
            .help("copy the file into the round")
            .into()),
            None => Ok(files),
        }
    }
}

/// A file of the task's own may lie among the copies, under another name.
pub fn copy_shared(round: &Round, task: &Path, ledger: impl FnOnce() -> Result<Ledger>) -> Result<()> {
    let (originals, copies) = (round.root.join(SHARED), task.join(SHARED));
    let (wanted, present) = (round.shared_files()?, files_in(&copies)?);
    if wanted.is_empty() && present.is_empty() {
        return Ok(());
    }
    let ledger = ledger()?;
    for name in present.difference(&wanted) {
        let copy = copies.join(name);
        if let Ownership::Ours(_) = Destination::new(&ledger, &copy)?.ownership() {
            fs::remove_file(&copy).on("remove", &copy)?;
        }
    }
    for name in &wanted {
        let (original, copy) = (originals.join(name), copies.join(name));
        let (hash, destination) =
            (Hash::of_file(&original).on("read", &original)?, Destination::new(&ledger, &copy)?);
        if Hash::of_file(&copy).ok() != Some(hash) {
            if destination.check().is_err() {
                let message =
                    format!("{} differs from {}, of which it is a copy", copy.display(), original.display());
                return Err(Diagnostic::error(message)
                    .help("make any change in the round's file, and delete the copy")
                    .into());
            }
            destination.write_with(|file| io::copy(&mut File::open(&original)?, file).map(drop))?;
        }
        let permissions = |path: &Path| path.metadata().map(|file| file.permissions()).on("read", path);
        if permissions(&original)? != permissions(&copy)? {
            fs::set_permissions(&copy, permissions(&original)?).on("write", &copy)?;
        }
    }
    Ok(())
}
