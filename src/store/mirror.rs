//! The cache of a package that cannot be written to: a temporary one, which starts as links to the package's own.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::names::{FILES, FOLDERS};
use super::{Hold, Lock, PendingFolder};
use crate::diagnostic::{IoContext, Result};
use crate::work::Workers;

const COPIED: [&str; 4] = ["salt", "steps", "verdicts", "stamps"];

pub struct Mirror {
    folder: PendingFolder,
    /// Keeps the package's owner from removing what the links lead to.
    _lock: Option<Lock>,
}

impl Mirror {
    pub fn of(cache: &Path, workers: &Workers) -> Result<Mirror> {
        let lock = Lock::open_to_share(&cache.join("lock"));
        lock.as_ref().map(|lock| lock.take(Hold::Shared, workers)).transpose()?;
        let folder = PendingFolder::private()?;
        fill(cache, folder.path()).on("write in", folder.path())?;
        Ok(Mirror { folder, _lock: lock })
    }

    pub fn folder(&self) -> PathBuf {
        self.folder.path().to_owned()
    }
}

/// What is missing or cannot be read is simply built again.
fn fill(cache: &Path, mirror: &Path) -> io::Result<()> {
    for name in COPIED {
        if let Ok(mut original) = File::open(cache.join(name)) {
            io::copy(&mut original, &mut File::create(mirror.join(name))?)?;
        }
    }
    for part in [FILES, FOLDERS] {
        fs::create_dir(mirror.join(part))?;
        for entry in cache.join(part).read_dir().into_iter().flatten().flatten() {
            std::os::unix::fs::symlink(entry.path(), mirror.join(part).join(entry.file_name()))?;
        }
    }
    Ok(())
}
