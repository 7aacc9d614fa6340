//! Copies of solutions outside the package. A program learns its own path, and that must not lead to the tests.

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use walkdir::WalkDir;

use super::request::{Jail, Request};
use super::scratch::Scratch;

/// `check` goes through all the listed solutions for each test.
const MOST_PROGRAMS: usize = 64;
const MOST_BYTES: u64 = 256 << 20;

/// The oldest first. A program's folder is named by its content, so a copy never goes stale.
#[derive(Default)]
pub struct Copies(VecDeque<Copy>);

struct Copy {
    original: OsString,
    folder: Scratch,
    bytes: u64,
}

impl Copies {
    /// Makes a solution's request name the copy wherever it named the original.
    pub fn substitute(&mut self, request: &mut Request) -> io::Result<()> {
        let Jail::Solution { program: Some(original), .. } = &request.jail else { return Ok(()) };
        // The other copies may be what fills the disk.
        let copy = self.of(original).or_else(|_| {
            self.0.clear();
            self.of(original)
        })?;
        let targets = request.links.iter_mut().map(|(_, target)| target);
        for word in request.words.iter_mut().chain(&mut request.reads).chain(targets) {
            *word = replaced(word, original, copy.as_os_str());
        }
        Ok(())
    }

    fn of(&mut self, original: &OsStr) -> io::Result<PathBuf> {
        if let Some(known) = self.0.iter().find(|copy| copy.original == original) {
            return Ok(known.folder.path().to_owned());
        }
        while self.0.len() >= MOST_PROGRAMS || self.0.iter().map(|copy| copy.bytes).sum::<u64>() > MOST_BYTES
        {
            self.0.pop_front();
        }
        let (folder, mut bytes) = (Scratch::within(&place_for_programs())?, 0);
        for entry in WalkDir::new(original).min_depth(1) {
            let entry = entry?;
            let target = folder.path().join(entry.path().strip_prefix(original).map_err(io::Error::other)?);
            if entry.file_type().is_dir() {
                fs::create_dir(target)?;
            } else {
                bytes += fs::copy(entry.path(), target)?;
            }
        }
        let path = folder.path().to_owned();
        self.0.push_back(Copy { original: original.to_owned(), folder, bytes });
        Ok(path)
    }
}

/// The temporary folder, unless its disk is mounted `noexec`.
#[cfg(target_os = "linux")]
fn place_for_programs() -> PathBuf {
    use rustix::fs::{StatVfsMountFlags, statvfs};

    use crate::work::litter::remove_abandoned;

    let runs_programs = |folder: &Path| {
        statvfs(folder).is_ok_and(|disk| !disk.f_flag.contains(StatVfsMountFlags::NOEXEC))
            && rustix::fs::access(folder, rustix::fs::Access::WRITE_OK).is_ok()
    };
    if runs_programs(&env::temp_dir()) {
        return env::temp_dir();
    }
    let others =
        ["/var/tmp".into(), "/dev/shm".into()].into_iter().chain(env::var_os("HOME").map(PathBuf::from));
    let found = others.into_iter().find(|folder: &PathBuf| runs_programs(folder));
    found.inspect(|folder| remove_abandoned(folder)).unwrap_or_else(env::temp_dir)
}

#[cfg(not(target_os = "linux"))]
fn place_for_programs() -> PathBuf {
    env::temp_dir()
}

fn replaced(word: &OsStr, old: &OsStr, new: &OsStr) -> OsString {
    let (mut rest, mut result) = (word.as_bytes(), Vec::new());
    while let Some(at) = memchr::memmem::find(rest, old.as_bytes()) {
        result.extend([&rest[..at], new.as_bytes()].concat());
        rest = &rest[at + old.len()..];
    }
    OsString::from_vec([&result, rest].concat())
}
