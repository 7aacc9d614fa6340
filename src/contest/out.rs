//! The folder of results, in which only our own files are ever replaced.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::Shard;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::store::{CACHE, Hash, Hold, Journal, Lock, parent, temporary_in};
use crate::work::Workers;

pub struct ResultsFolder {
    pub folder: PathBuf,
    /// Emptied at the start and at the end.
    pub scratch: PathBuf,
    /// Each file and content that we have written, noted before the write.
    written: Journal,
    _lock: Lock,
}

impl ResultsFolder {
    /// Shares may work in one folder at once; the same share twice may not.
    pub fn open(folder: &Path, shard: Shard, workers: &Workers) -> Result<ResultsFolder> {
        let cache = folder.join(CACHE);
        fs::create_dir_all(cache.join("runs")).on("make", folder)?;
        let cache = cache.canonicalize().on("open", &cache)?;
        let (lock, scratch) = (
            Lock::open(&cache.join(format!("lock-{}-{}", shard.index, shard.count)))?,
            cache.join(format!("tmp-{}-{}", shard.index, shard.count)),
        );
        lock.take(Hold::Exclusive, workers)?;
        // What a killed run left.
        let _ = fs::remove_dir_all(&scratch);
        fs::create_dir(&scratch).on("make", &scratch)?;
        Ok(ResultsFolder {
            folder: folder.to_owned(),
            scratch,
            written: Journal::new(cache.join("written")),
            _lock: lock,
        })
    }

    /// One for each piece of work, so that memory does not grow with the round and shares never meet.
    pub(super) fn journal(&self, work: Hash) -> Journal {
        Journal::new(self.folder.join(format!("{CACHE}/runs/{work}")))
    }

    /// Not a cache key: it must hold in every release.
    fn mark(name: &str, content: Hash) -> Hash {
        Hash::of(format!("{content} {name}").as_bytes())
    }

    /// The content of our file of that name; none if there is no file; an error if it is somebody else's.
    pub fn claim(&self, name: &str) -> Result<Option<Hash>> {
        let path = self.folder.join(name);
        match File::open(&path).and_then(|mut file| Hash::of_stream(&mut file)) {
            Err(_) if path.symlink_metadata().is_err() => Ok(None),
            Ok(hash) if self.written.get::<bool>(ResultsFolder::mark(name, hash)).is_some() => Ok(Some(hash)),
            _ => Err(Diagnostic::error(format!(
                "{} was not written by olympack, or was edited since",
                path.display()
            ))
            .help("move it away, or name another folder with --out")
            .into()),
        }
    }

    pub fn write(&self, name: &str, content: &[u8]) -> Result<()> {
        let (path, hash) = (self.folder.join(name), Hash::of(content));
        if self.claim(name)? == Some(hash) {
            return Ok(());
        }
        self.written.put(ResultsFolder::mark(name, hash), &true)?;
        let write = || {
            let mut file = fs::create_dir_all(parent(&path)).and_then(|()| temporary_in(&self.scratch))?;
            file.write_all(content)?;
            file.persist(&path).map(drop).map_err(std::io::Error::from)
        };
        write().on("write", &path)
    }

    /// Removes our files whose names start with `prefix`, but for those in `kept`.
    pub fn remove_others(&self, prefix: &str, kept: &HashSet<String>) -> Result<()> {
        let folder = &prefix[..prefix.rfind('/').map_or(0, |slash| slash + 1)];
        for entry in self.folder.join(folder).read_dir().into_iter().flatten().flatten() {
            let name = format!("{folder}{}", entry.file_name().to_string_lossy());
            if name.starts_with(prefix) && !kept.contains(&name) && self.claim(&name).is_ok() {
                fs::remove_file(entry.path()).on("remove", &entry.path())?;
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
