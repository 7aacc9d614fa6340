//! The empty folder in which a program runs.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::Path;
use std::time::SystemTime;

use tempfile::TempDir;

use crate::sandbox::Request;

pub const MOST_FILES: usize = 16;
pub const LARGEST_FILE: u64 = 4 << 20;

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> io::Result<Scratch> {
        let private = fs::Permissions::from_mode(0o700);
        let folder =
            tempfile::Builder::new().prefix("olympack-").rand_bytes(16).permissions(private).tempdir()?;
        File::open(folder.path())?.set_modified(SystemTime::UNIX_EPOCH)?;
        Ok(Scratch(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// A folder in which nothing was ever made can serve the next run.
    pub fn is_untouched(&self) -> bool {
        fs::metadata(self.path())
            .and_then(|folder| folder.modified())
            .is_ok_and(|time| time == SystemTime::UNIX_EPOCH)
    }

    /// A file that the program wrote; never a link, which could lead anywhere.
    pub fn open_written(&self, name: &Path) -> Option<File> {
        let file = File::options()
            .read(true)
            .custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK)
            .open(self.path().join(name));
        file.ok().filter(|file| file.metadata().is_ok_and(|file| file.is_file()))
    }
}

pub fn make_links(folder: &Path, request: &Request) -> io::Result<()> {
    for (name, target) in &request.links {
        let link = folder.join(name);
        fs::create_dir_all(link.parent().unwrap_or(folder))?;
        std::os::unix::fs::symlink(target, link)?;
    }
    Ok(())
}
