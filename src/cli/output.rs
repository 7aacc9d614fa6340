//! Files that a command is asked to write.

use std::fs;
use std::io::Write;
use std::path::Path;

use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::store::{Hash, Store, parent, temporary_in};

/// A place for one file, claimed before the work begins so that no work is lost to a refusal.
pub struct Destination<'a> {
    path: &'a Path,
    store: &'a Store<'a>,
    key: Hash,
}

impl<'a> Destination<'a> {
    /// A file that is there must be empty, or ours: as we last wrote it, or starting with `signature`.
    pub fn claim(store: &'a Store<'a>, path: &'a Path, signature: Option<&str>) -> Result<Destination<'a>> {
        let key = Hash::key("output", &std::path::absolute(path).on("write", path)?.as_os_str());
        let is_signed = || {
            signature.is_some_and(|signature| {
                fs::read(path).is_ok_and(|bytes| bytes.starts_with(signature.as_bytes()))
            })
        };
        let is_ours =
            || store.hash_of(path).is_ok_and(|hash| Some(hash) == store.steps.get(key)) || is_signed();
        match path.metadata() {
            Ok(file) if file.is_dir() || (file.is_file() && file.len() > 0 && !is_ours()) => {
                Err(Diagnostic::error(format!("{} exists, and olympack did not write it", path.display()))
                    .help("remove it, or choose another name")
                    .into())
            }
            _ => Ok(Destination { path, store, key }),
        }
    }

    pub fn write(&self, content: &[u8]) -> Result<()> {
        self.write_with(|file| file.write_all(content).on("write", self.path))
    }

    pub fn write_with(&self, write: impl FnOnce(&mut fs::File) -> Result<()>) -> Result<()> {
        // A device or a pipe is written to, never replaced.
        if self.path.metadata().is_ok_and(|file| !file.is_file()) || self.path.starts_with("/dev") {
            return write(&mut fs::File::options().append(true).open(self.path).on("write", self.path)?);
        }
        let mut file = fs::create_dir_all(parent(self.path))
            .and_then(|()| temporary_in(parent(self.path)))
            .on("write", self.path)?;
        write(file.as_file_mut())?;
        file.persist(self.path).on("write", self.path)?;
        self.store.steps.put(self.key, &self.store.hash_of(self.path).on("read", self.path)?)
    }
}
