//! Keeps the cache bounded.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;

use super::lock::Hold;
use super::names::{FILES, FOLDERS};
use super::{Folder, Hash, Journal, Store};
use crate::diagnostic::Result;
use crate::work::litter::remove;
use crate::work::lock;

/// Files that the package no longer uses may take this much, or as much as those that it does.
const SPARE_BYTES: u64 = 16 << 20;
const SPARE_FILES: usize = 100;
const SPARE_PROGRAMS: usize = 16;

/// What the package needs now.
pub struct Demand {
    pub tests: usize,
    /// The source of each listed program, and which of its binaries that is.
    pub programs: Vec<(PathBuf, String)>,
    /// The inputs and answers in use that this process may not have looked at.
    pub files: Vec<Hash>,
}

/// The step that last built a program, and the folder that it made.
type Latest = (Hash, Hash);

fn key_of_latest(source: &Path, binary: &str) -> Hash {
    Hash::key("latest", &(source.canonicalize().unwrap_or_default().as_os_str(), binary))
}

impl Store {
    /// So that no crowd of mutants or visitors pushes a listed program out.
    pub fn keep_while_listed(&self, source: &Path, binary: &str, step: Hash, folder: &Folder) -> Result<()> {
        let (key, latest) = (key_of_latest(source, binary), (step, folder.id()));
        if self.steps.get::<Latest>(key) == Some(latest) { Ok(()) } else { self.steps.put(key, &latest) }
    }

    /// Does nothing while another process is in the package: it will get its own turn.
    pub fn sweep(&self, demand: impl FnOnce() -> Demand) -> Result<()> {
        let temporary = newest_first(&self.staging());
        let has_work = !temporary.is_empty()
            || [&self.steps, &self.stamps, &self.verdicts].into_iter().any(Journal::was_written);
        if self.is_temporary() || !has_work || !self.lock.try_take(Hold::Exclusive)? {
            return Ok(());
        }
        temporary.iter().for_each(|(path, _)| remove(path));
        let demand = demand();
        let mut used = lock(&self.used).clone();
        used.extend(demand.files.into_iter().map(|hash| self.name_of(hash)));
        let is_among = |names: &HashSet<Hash>, (path, _): &(PathBuf, u64)| {
            let hash = path.file_name().and_then(|name| Hash::parse(name.to_str()?));
            hash.is_some_and(|hash| names.contains(&hash))
        };
        let is_used = |entry: &(PathBuf, u64)| is_among(&used, entry);

        let (live, spare): (Vec<_>, Vec<_>) =
            newest_first(&self.folder.join(FILES)).into_iter().partition(is_used);
        let mut room = live.iter().map(|(_, size)| size).sum::<u64>().max(SPARE_BYTES);
        for (index, (path, size)) in spare.iter().enumerate() {
            match room.checked_sub(*size).filter(|_| index < SPARE_FILES.max(live.len())) {
                Some(left) => room = left,
                None => remove(path),
            }
        }
        let mut listed = HashSet::new();
        for (source, binary) in &demand.programs {
            if let Some((step, folder)) = self.steps.get::<Latest>(key_of_latest(source, binary)) {
                // Reading the record marks it as used, and compaction keeps what is used.
                self.steps.get::<IgnoredAny>(step);
                listed.insert(folder);
            }
        }
        newest_first(&self.folder.join(FOLDERS))
            .iter()
            .filter(|entry| !is_among(&listed, entry))
            .skip(SPARE_PROGRAMS)
            .filter(|entry| !is_used(entry))
            .for_each(|(path, _)| remove(path));

        let (tests, programs) = (demand.tests, demand.programs.len());
        self.steps.compact(12 * tests + 8 * programs + 200, &self.staging())?;
        self.stamps.compact(10 * tests + 8 * programs + 1500, &self.staging())?;
        self.verdicts.compact(3 * tests * programs + 200, &self.staging())
    }
}

/// A folder's entries, with their sizes.
pub fn newest_first(folder: &Path) -> Vec<(PathBuf, u64)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut entries: Vec<_> =
        entries.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?))).collect();
    entries.sort_by_key(|(_, file)| Reverse(file.modified().ok()));
    entries.into_iter().map(|(path, file)| (path, file.len())).collect()
}
