//! The empty folder in which a program runs.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use tempfile::TempDir;
use walkdir::WalkDir;

use crate::sandbox::{Jail, Request};
use crate::work::litter;

#[cfg(target_os = "linux")]
pub const MOST_FILES: usize = 16;
const LARGEST_FILE: u64 = 4 << 20;
const LONGEST_REPORT: u64 = 16 << 10;

pub struct Scratch {
    folder: TempDir,
    _lock: File,
}

/// The most that a run may write to one file, if there is a bound.
pub fn largest_file(request: &Request) -> Option<u64> {
    match request.jail {
        Jail::Open => None,
        Jail::Tool => Some(request.limits.output),
        Jail::Solution { .. } if request.output_file.is_some() => {
            Some(LARGEST_FILE.max(request.limits.output + 1))
        }
        Jail::Solution { .. } => Some(LARGEST_FILE),
    }
}

impl Scratch {
    pub fn new() -> io::Result<Scratch> {
        Scratch::within(&std::env::temp_dir())
    }

    pub fn within(place: &Path) -> io::Result<Scratch> {
        let (prefix, private) = (litter::prefix(), fs::Permissions::from_mode(0o700));
        let folder =
            tempfile::Builder::new().prefix(&prefix).rand_bytes(16).permissions(private).tempdir_in(place)?;
        let lock = File::open(folder.path())?;
        let _ = lock.try_lock();
        lock.set_modified(SystemTime::UNIX_EPOCH)?;
        Ok(Scratch { folder, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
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

    pub fn report(&self, name: &Path) -> io::Result<Vec<u8>> {
        let mut report = Vec::new();
        self.open_written(name).map(|file| file.take(LONGEST_REPORT).read_to_end(&mut report)).transpose()?;
        Ok(report)
    }
}

pub fn furnish(folder: &Path, request: &Request) -> io::Result<()> {
    let place = |name: &Path| {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder)).map(|()| path)
    };
    for (name, target) in &request.links {
        std::os::unix::fs::symlink(target, place(name.as_ref())?)?;
    }
    for (name, original) in &request.copies {
        for entry in WalkDir::new(original).follow_links(true) {
            let entry = entry?;
            if entry.file_type().is_file() {
                let inside = entry.path().strip_prefix(original).unwrap_or(Path::new(""));
                let copy = place(&Path::new(name).iter().chain(inside).collect::<PathBuf>())?;
                io::copy(&mut File::open(entry.path())?, &mut File::create(copy)?)?;
            }
        }
    }
    Ok(())
}
