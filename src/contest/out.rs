//! The folder of results, in which only our own files are ever replaced.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::Shard;
use crate::diagnostic::{IoContext, Result};
use crate::store::{CACHE, Destination, Hash, Hold, Journal, Ledger, Lock, Ownership, folder_of};
use crate::work::Workers;

pub const RANKING: &str = "ranking.csv";
pub const RESULTS: &str = "results.json";
pub const HUNT: &str = "hunt.json";
pub const HUNT_PAGE: &str = "hunt.html";
pub const HUNT_INPUTS: &str = "hunt/";
pub const INDEX: &str = "index.html";

pub struct ResultsFolder {
    /// As the user gave it.
    pub folder: PathBuf,
    /// Emptied at the start and at the end.
    pub scratch: PathBuf,
    ledger: Ledger,
    _lock: Lock,
}

impl ResultsFolder {
    /// Shares may work in one folder at once; the same share twice may not.
    pub fn open(folder: &Path, shard: Shard, workers: &Workers) -> Result<ResultsFolder> {
        let cache = folder.join(CACHE);
        fs::create_dir_all(cache.join("runs")).on("make", folder)?;
        let cache = cache.canonicalize().on("open", &cache)?;
        let lock = Lock::open(&cache.join(format!("lock-{}-{}", shard.index, shard.count)))?;
        lock.take(Hold::Exclusive, workers)?;
        let scratch = cache.join(format!("tmp-{}-{}", shard.index, shard.count));
        // What a killed run left.
        let _ = fs::remove_dir_all(&scratch);
        fs::create_dir(&scratch).on("make", &scratch)?;
        let ledger = Ledger::of_results(&std::path::absolute(folder).on("open", folder)?)?;
        Ok(ResultsFolder { folder: folder.to_owned(), scratch, ledger, _lock: lock })
    }

    /// One for each piece of work, so that memory does not grow with the round and shares never meet.
    pub(super) fn journal(&self, work: Hash) -> Journal {
        Journal::new(self.folder.join(format!("{CACHE}/runs/{work}")))
    }

    /// Refuses, before the work, if one of the main files is somebody else's.
    pub fn check(&self, hunts: bool) -> Result<()> {
        [RANKING, RESULTS, INDEX]
            .iter()
            .chain([HUNT, HUNT_PAGE].iter().filter(|_| hunts))
            .try_for_each(|name| Destination::new(&self.ledger, &self.folder.join(name))?.check())
    }

    /// The `results.json` of an earlier run.
    pub fn earlier_results(&self) -> Option<Vec<u8>> {
        fs::read(self.folder.join(RESULTS)).ok()
    }

    /// A file that an earlier run wrote, unless it has been edited since.
    pub fn read_own(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let path = self.folder.join(name);
        let is_ours = matches!(Destination::new(&self.ledger, &path)?.ownership(), Ownership::Ours(_));
        is_ours.then(|| fs::read(&path).on("read", &path)).transpose()
    }

    pub fn write(&self, name: &str, content: &[u8]) -> Result<()> {
        Destination::new(&self.ledger, &self.folder.join(name))?.staged_in(&self.scratch).write(content)
    }

    /// Removes our files whose names start with `prefix`, but for those in `kept`.
    pub fn remove_others(&self, prefix: &str, kept: &HashSet<String>) -> Result<()> {
        let folder = folder_of(prefix);
        for entry in self.folder.join(folder).read_dir().into_iter().flatten().flatten() {
            let (name, path) = (format!("{folder}{}", entry.file_name().to_string_lossy()), entry.path());
            if name.starts_with(prefix)
                && !kept.contains(&name)
                && let Ownership::Ours(_) = Destination::new(&self.ledger, &path)?.ownership()
            {
                fs::remove_file(&path).on("remove", &path)?;
            }
        }
        Ok(())
    }
}

impl Drop for ResultsFolder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.scratch);
    }
}
