//! The files in a round's `shared/`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::round::{Round, SHARED};
use crate::diagnostic::{IoContext, Result, refuse};

const MOST_FILES: usize = 10_000;

/// From `folder`, without hidden ones.
pub fn shown_files_in(folder: &Path) -> Result<BTreeSet<PathBuf>> {
    let mut files = BTreeSet::new();
    if !folder.is_dir() {
        return Ok(files);
    }
    let is_shown = |entry: &walkdir::DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
    for entry in WalkDir::new(folder).min_depth(1).into_iter().filter_entry(is_shown) {
        let path = entry.on("read", folder)?.into_path();
        files.extend(path.strip_prefix(folder).ok().filter(|_| path.is_file()).map(Path::to_owned));
        if files.len() > MOST_FILES {
            let message = format!("{} has more than {MOST_FILES} files", folder.display());
            return refuse(message, "every task gets a copy of it; keep there only what they share");
        }
    }
    Ok(files)
}

impl Round {
    /// From its `shared/`.
    pub fn shared_files(&self) -> Result<BTreeSet<PathBuf>> {
        let (folder, root) = (self.root.join(SHARED), self.root.canonicalize().on("open", &self.root)?);
        let files = shown_files_in(&folder)?;
        let leaves =
            |name: &&PathBuf| !folder.join(name).canonicalize().is_ok_and(|real| real.starts_with(&root));
        match files.iter().find(leaves) {
            Some(name) => {
                let message = format!("{SHARED}/{} is a link to a file outside the round", name.display());
                refuse(message, "copy the file into the round")
            }
            None => Ok(files),
        }
    }
}
