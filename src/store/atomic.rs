//! The one way to write a file or a folder: whole or not at all, with nothing left behind.
//!
//! The content is put together under a temporary name and then renamed. What a killed process leaves is
//! removed by the next write in that folder.

use std::collections::BTreeSet;
use std::fs::{self, File, Permissions};
use std::io::{self, Seek, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::{NamedTempFile, TempDir};

use super::names::parent;
use crate::diagnostic::{IoContext, Result};
use crate::work::litter::{self, remove_abandoned};

pub struct PendingFile {
    file: NamedTempFile,
    target: PathBuf,
}

impl PendingFile {
    pub fn beside(target: &Path) -> Result<PendingFile> {
        // Once is enough, and a look for each of a folder's many files would take quadratic time.
        static SWEPT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
        if crate::work::lock(&SWEPT).insert(parent(target).to_owned()) {
            remove_abandoned(parent(target));
        }
        PendingFile::staged_in(parent(target), target)
    }

    /// For many files at once: `staging` is a folder of ours that is emptied in its own time.
    pub fn staged_in(staging: &Path, target: &Path) -> Result<PendingFile> {
        let file =
            fs::create_dir_all(parent(target)).and_then(|()| temporary_in(staging)).on("write", target)?;
        // Where there are no locks, nothing is taken for abandoned either.
        let _ = file.as_file().try_lock();
        Ok(PendingFile { file, target: target.to_owned() })
    }

    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    pub fn with(mut self, content: &[u8]) -> Result<PendingFile> {
        self.file.as_file_mut().write_all(content).on("write", &self.target)?;
        Ok(self)
    }

    pub fn replace(self) -> Result<()> {
        match self.file.persist(&self.target) {
            Err(mut failure) if failure.error.kind() == io::ErrorKind::CrossesDevices => {
                let mut near = PendingFile::beside(&self.target)?;
                let copied = failure.file.rewind().and_then(|()| io::copy(&mut failure.file, near.file()));
                copied.on("write", &self.target)?;
                near.file.persist(&self.target).map(drop).on("write", &self.target)
            }
            other => other.map(drop).on("write", &self.target),
        }
    }

    /// Fails if the target exists.
    pub fn create(self) -> Result<()> {
        self.file.persist_noclobber(&self.target).map(drop).on("write", &self.target)
    }
}

/// A place to put a folder's content together. It is removed when dropped.
pub struct PendingFolder {
    folder: TempDir,
    _lock: File,
}

impl PendingFolder {
    pub fn within(place: &Path) -> io::Result<PendingFolder> {
        remove_abandoned(place);
        fs::create_dir_all(place)?;
        let folder = tempfile::Builder::new().prefix(&litter::prefix()).tempdir_in(place)?;
        let lock = File::open(folder.path())?;
        let _ = lock.try_lock();
        Ok(PendingFolder { folder, _lock: lock })
    }

    /// In the system's temporary folder, and closed to other users.
    pub fn private() -> Result<PendingFolder> {
        let place = std::env::temp_dir();
        let folder = PendingFolder::within(&place).on("write in", &place)?;
        fs::set_permissions(folder.path(), Permissions::from_mode(0o700)).on("write in", &place)?;
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

/// With the permissions that a plain new file would have.
pub fn temporary_in(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new()
        .prefix(&litter::prefix())
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder)
}
