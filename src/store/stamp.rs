//! What git trusts in place of reading a file again.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Result};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Stamp(u64, u64, (i64, i64), (i64, i64));

impl Stamp {
    pub fn of(file: &Metadata) -> Stamp {
        Stamp(file.size(), file.ino(), (file.mtime(), file.mtime_nsec()), (file.ctime(), file.ctime_nsec()))
    }

    pub fn at(path: &Path) -> Option<Stamp> {
        path.metadata().ok().as_ref().map(Stamp::of)
    }

    pub fn changed(&self) -> SystemTime {
        SystemTime::UNIX_EPOCH + Duration::new(self.3.0.max(0) as u64, self.3.1 as u32)
    }

    /// Whether the file system keeps whole seconds only.
    pub fn is_coarse(&self) -> bool {
        self.3.1 == 0
    }

    /// A file changed within one tick of the file system's clock could change again and look the same.
    pub fn is_settled(&self) -> bool {
        let tick = if self.is_coarse() { Duration::from_secs(2) } else { Duration::from_millis(10) };
        self.changed().elapsed().is_ok_and(|age| age > tick)
    }
}

/// A file that is hashed now and read later. Its hash alone would miss an edit that was undone in between.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Watched(pub PathBuf, pub Option<Stamp>);

impl Watched {
    /// To be called before the file is hashed.
    pub fn at(path: &Path) -> Watched {
        Watched(path.to_owned(), Stamp::at(path))
    }

    pub fn is_unchanged(&self) -> bool {
        Stamp::at(&self.0) == self.1
    }

    /// To be called once the file was read, before what came of it is used.
    pub fn check(&self) -> Result<()> {
        if self.is_unchanged() {
            return Ok(());
        }
        let error = Diagnostic::error(format!("{} changed while it was in use", self.0.display()));
        Err(error.help("nothing that was made from it was kept; run the command again").into())
    }
}
