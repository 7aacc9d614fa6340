//! The one answer to "did we write this file?"
//!
//! A file is ours if the ledger lists its name with its present content. A line is added before the file is
//! written, so a crash leaves no file of ours looking like somebody's edit. The ledger is not in the cache,
//! which may be deleted at any time.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::names::parent;
use super::{Hash, PendingFile, Sums};
use crate::diagnostic::{IoContext, Result};
use crate::work::lock;

const LEDGER: &str = ".built";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ownership {
    Absent,
    Ours(Hash),
    /// We wrote a file of that name, with other content.
    Edited,
    Foreign,
}

pub struct Ledger {
    folder: PathBuf,
    listed: Sums,
    contents: Mutex<HashMap<String, Vec<Hash>>>,
}

impl Ledger {
    /// For a contest's files, and for whatever is exported from a round.
    pub fn of_results(folder: &Path) -> Result<Ledger> {
        let ledger = Ledger::open(folder)?;
        if ledger.can_be_written() {
            super::migration::adopt_results(folder, |written| ledger.add(written))?;
        }
        Ok(ledger)
    }

    pub fn open(folder: &Path) -> Result<Ledger> {
        let listed = Sums::read(&folder.join(LEDGER))?;
        Ok(Ledger { folder: folder.to_owned(), contents: Mutex::new(listed.all_by_name()), listed })
    }

    /// The lines that it had when it was opened. After a crash, a name may have two.
    pub fn listed(&self) -> &Sums {
        &self.listed
    }

    /// Relative where it can be, so that the folder can be moved with its files.
    fn name_of(&self, path: &Path) -> String {
        let name = match (path.strip_prefix(&self.folder), path.strip_prefix(parent(&self.folder))) {
            (Ok(inside), _) => inside.to_owned(),
            (_, Ok(beside)) => Path::new("..").join(beside),
            _ => path.to_owned(),
        };
        name.as_os_str().as_encoded_bytes().escape_ascii().to_string()
    }

    /// `content` is the hash of what is at `path` now.
    pub fn ownership(&self, path: &Path, content: io::Result<Hash>) -> Ownership {
        let name = self.name_of(path);
        let written = lock(&self.contents).get(&name).cloned().unwrap_or_default();
        match content {
            Err(_) if path.symlink_metadata().is_err() => Ownership::Absent,
            Ok(hash) if written.contains(&hash) => Ownership::Ours(hash),
            _ if written.is_empty() => Ownership::Foreign,
            _ => Ownership::Edited,
        }
    }

    /// A file that could not be listed is safe all the same: it is never replaced.
    pub fn can_be_written(&self) -> bool {
        super::can_write_in(&self.folder.join(LEDGER))
    }

    /// To be called before the files are written.
    pub fn add(&self, files: impl IntoIterator<Item = (PathBuf, Hash)>) -> Result<()> {
        let mut contents = lock(&self.contents);
        let mut added = Sums::default();
        for (path, hash) in files {
            let name = self.name_of(&path);
            let known = contents.entry(name.clone()).or_default();
            if !known.contains(&hash) {
                known.push(hash);
                added.0.push((name, hash));
            }
        }
        if added.0.is_empty() {
            return Ok(());
        }
        let path = self.folder.join(LEDGER);
        fs::create_dir_all(&self.folder).on("write", &path)?;
        let mut file = File::options().append(true).create(true).open(&path).on("write", &path)?;
        // The newline ends a line that a crash left unfinished.
        file.write_all(format!("\n{}", added.text()).as_bytes()).on("write", &path)
    }

    /// Leaves only these lines. Nobody else may be writing.
    pub fn rewrite(self, lines: &Sums, staging: &Path) -> Result<()> {
        PendingFile::staged_in(staging, &self.folder.join(LEDGER))?.with(lines.text().as_bytes())?.replace()
    }
}
