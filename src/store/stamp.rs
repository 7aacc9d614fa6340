//! What git trusts in place of reading a file again.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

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
