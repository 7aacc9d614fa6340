//! A lock on a file, which the system releases however the process ends.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::fs::{FlockOperation, fcntl_lock};
use rustix::io::Errno;

use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::work::Workers;

/// A POSIX record lock: unlike `flock`, it changes between shared and exclusive with no gap.
pub struct Lock {
    file: File,
    path: PathBuf,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Hold {
    Shared,
    Exclusive,
}

impl Lock {
    pub fn open(path: &Path) -> Result<Lock> {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
        Ok(Lock { file: file.on("open", path)?, path: path.to_owned() })
    }

    /// For one who may only read it, and so can only share it.
    pub fn open_to_share(path: &Path) -> Option<Lock> {
        Some(Lock { file: File::open(path).ok()?, path: path.to_owned() })
    }

    pub fn try_take(&self, hold: Hold) -> Result<bool> {
        let operation = match hold {
            Hold::Shared => FlockOperation::NonBlockingLockShared,
            Hold::Exclusive => FlockOperation::NonBlockingLockExclusive,
        };
        match fcntl_lock(&self.file, operation) {
            Err(Errno::AGAIN | Errno::ACCESS) => Ok(false),
            other => other.map(|()| true).on("lock", &self.path),
        }
    }

    /// Returns whether it had to wait, in which case another process held the lock meanwhile.
    pub fn take(&self, hold: Hold, workers: &Workers) -> Result<bool> {
        if self.try_take(hold)? {
            return Ok(false);
        }
        // Two processes that kept their shared locks would wait for each other for ever.
        fcntl_lock(&self.file, FlockOperation::NonBlockingUnlock).on("unlock", &self.path)?;
        workers.report(Diagnostic::note("waiting for another olympack that is working here"));
        while !self.try_take(hold)? {
            workers.cancel.check()?;
            std::thread::sleep(Duration::from_millis(20));
        }
        Ok(true)
    }
}
