//! Files that a report points to, such as a run's whole output. Only the latest few are kept.

use std::io::{self, Read};
use std::path::PathBuf;

use super::Store;
use super::sweep::newest_first;
use crate::diagnostic::{IoContext, Result};
use crate::work::litter::remove;

const EXHIBITS: &str = "shown";
const MOST_KEPT: usize = 40;
const MOST_BYTES: u64 = 200 << 20;

impl Store {
    /// None in a package that cannot be written to.
    pub fn exhibit(&self, name: &str, mut content: impl Read) -> Result<Option<PathBuf>> {
        if self.is_temporary() {
            return Ok(None);
        }
        let (folder, mut bytes) = (self.folder.join(EXHIBITS), 0);
        for (index, (path, size)) in newest_first(&folder).into_iter().enumerate() {
            bytes += size;
            if index >= MOST_KEPT || bytes > MOST_BYTES {
                remove(&path);
            }
        }
        let path = folder.join(name);
        let mut pending = self.pending(&path)?;
        io::copy(&mut content, pending.file()).on("write", &path)?;
        pending.replace().map(|()| Some(path))
    }
}
