//! A file or a folder that a command is asked to write. It replaces only what is ours.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::names::{parent, relative_to};
use super::{Hash, Ledger, Ownership, PendingFile, PendingFolder};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};

pub struct Destination<'a> {
    ledger: &'a Ledger,
    /// As the user gave it.
    shown: &'a Path,
    path: PathBuf,
    signature: Option<&'a str>,
    staging: Option<&'a Path>,
}

impl<'a> Destination<'a> {
    pub fn new(ledger: &'a Ledger, path: &'a Path) -> Result<Destination<'a>> {
        let absolute = std::path::absolute(path).on("write", path)?;
        Ok(Destination { ledger, shown: path, path: absolute, signature: None, staging: None })
    }

    /// A file that starts with this says itself that it is ours, as it must once it is in another checkout.
    pub fn signed(self, signature: Option<&'a str>) -> Destination<'a> {
        Destination { signature, ..self }
    }

    pub fn staged_in(self, staging: &'a Path) -> Destination<'a> {
        Destination { staging: Some(staging), ..self }
    }

    /// A device or a pipe is written to, never replaced.
    fn is_stream(&self) -> bool {
        self.path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
            || self.path.starts_with("/dev/fd")
            || ["/dev/stdout", "/dev/stderr"].map(Path::new).contains(&self.path.as_path())
    }

    pub fn ownership(&self) -> Ownership {
        self.ledger.ownership(&self.path, Hash::of_file(&self.path))
    }

    fn is_signed(&self) -> bool {
        self.signature.is_some_and(|signature| {
            let mut start = vec![0; signature.len()];
            File::open(&self.path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
                && start == signature.as_bytes()
        })
    }

    /// Refuses if writing would lose something. Called before long work, it keeps that from being done in vain.
    pub fn check(&self) -> Result<()> {
        let is_empty = || self.path.metadata().is_ok_and(|file| file.is_file() && file.len() == 0);
        if self.is_stream() || is_empty() || self.is_signed() {
            return Ok(());
        }
        match self.ownership() {
            Ownership::Absent | Ownership::Ours(_) => Ok(()),
            Ownership::Edited | Ownership::Foreign => Err(self.refusal()),
        }
    }

    fn note(&self, content: Hash) -> Result<()> {
        if self.ledger.can_be_written() { self.ledger.add([(self.path.clone(), content)]) } else { Ok(()) }
    }

    fn refusal(&self) -> Error {
        let what = if self.path.is_dir() {
            "holds what olympack did not write"
        } else {
            "olympack did not write it"
        };
        let path = self.shown.display();
        Diagnostic::error(format!("{path} exists, and {what}"))
            .help(format!("{path} was not written by olympack, or was edited since: move it away, or choose another name"))
            .into()
    }

    pub fn write(&self, content: &[u8]) -> Result<()> {
        self.write_with(|file| file.write_all(content))
    }

    pub fn write_with(&self, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
        if self.is_stream() {
            let mut stream = File::options().append(true).open(&self.path).on("write", self.shown)?;
            return write(&mut stream).on("write", self.shown);
        }
        let mut pending = match self.staging {
            Some(staging) => PendingFile::staged_in(staging, &self.path)?,
            None => PendingFile::beside(&self.path)?,
        };
        let file = pending.file();
        let hash = write(file)
            .and_then(|()| file.rewind())
            .and_then(|()| Hash::of_stream(file))
            .on("write", self.shown)?;
        let is_there = Hash::of_file(&self.path).is_ok_and(|present| present == hash);
        if !is_there {
            self.check()?;
        }
        self.note(hash)?;
        if is_there { Ok(()) } else { pending.replace() }
    }

    /// A folder that is there must be empty, or just as we wrote it; it is then replaced whole.
    pub fn write_folder(&self, write: impl FnOnce(&Path) -> io::Result<()>) -> Result<()> {
        let path = self.path.canonicalize().unwrap_or_else(|_| self.path.clone());
        let pending = PendingFolder::within(parent(&path)).on("write", self.shown)?;
        let new = pending.path().join("new");
        let hash = fs::create_dir(&new)
            .and_then(|()| write(&new))
            .and_then(|()| fingerprint(&new))
            .on("write", self.shown)?;
        let is_empty = path.read_dir().map_or(!path.exists(), |mut entries| entries.next().is_none());
        if !is_empty {
            let present = fingerprint(&path);
            let is_there = present.as_ref().is_ok_and(|present| *present == hash);
            if !is_there && !matches!(self.ledger.ownership(&self.path, present), Ownership::Ours(_)) {
                return Err(self.refusal());
            }
        }
        self.note(hash)?;
        if !is_empty {
            fs::rename(&path, pending.path().join("old")).on("replace", self.shown)?;
        }
        fs::rename(&new, &path).on("write", self.shown)
    }
}

/// All that a folder holds, in one hash.
fn fingerprint(folder: &Path) -> io::Result<Hash> {
    let mut entries = Vec::new();
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
        let entry = entry?;
        let content = entry.file_type().is_file().then(|| Hash::of_file(entry.path()).ok());
        entries.push((relative_to(entry.path(), folder).as_os_str().to_owned(), content));
    }
    Ok(Hash::lasting("folder", &entries))
}
