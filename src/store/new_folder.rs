//! Fills a folder that is new or empty, so that it appears whole.

use std::fs;
use std::path::{Path, PathBuf};

use super::atomic::PendingFolder;
use super::names::parent;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::work::litter::remove_abandoned;

pub struct NewFolder<'a> {
    target: &'a Path,
    pending: PendingFolder,
    existed: bool,
}

impl<'a> NewFolder<'a> {
    pub fn at(target: &'a Path) -> Result<NewFolder<'a>> {
        remove_abandoned(target);
        remove_abandoned(parent(target));
        let existed = target.symlink_metadata().is_ok();
        if existed && !target.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
            return Err(Diagnostic::error(format!("{} exists already", target.display()))
                .help("name a new or empty folder")
                .into());
        }
        let pending =
            PendingFolder::within(if existed { target } else { parent(target) }).on("write", target)?;
        let folder = NewFolder { target, pending, existed };
        fs::create_dir(folder.content()).on("write", target)?;
        Ok(folder)
    }

    /// For anything else that the work needs, on the same disk.
    pub fn scratch(&self) -> &Path {
        self.pending.path()
    }

    pub fn content(&self) -> PathBuf {
        self.pending.path().join("content")
    }

    pub fn finish(self) -> Result<()> {
        let content = self.content();
        if !self.existed {
            return fs::rename(content, self.target).on("write", self.target);
        }
        // It may be a shell's current folder, so it stays the same folder.
        for entry in content.read_dir().on("read", &content)?.flatten() {
            fs::rename(entry.path(), self.target.join(entry.file_name())).on("write in", self.target)?;
        }
        Ok(())
    }
}
