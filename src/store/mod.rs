//! The content-addressed cache, atomic writes, and the package's lock.
//!
//! A step's result is reused exactly when its key, a hash of everything that the step reads, is in a
//! journal, and the files that the result names are still in the cache with the content of their names.

mod atomic;
mod cache;
mod destination;
mod exhibits;
mod hash;
mod journal;
mod ledger;
mod lock;
mod migration;
mod mirror;
mod names;
mod new_folder;
mod stamp;
mod sums;
mod sweep;
mod tree;

use std::collections::HashSet;
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Seek};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use mirror::Mirror;
use names::{FILES, FOLDERS};
use serde::{Deserialize, Serialize};
use tempfile::{NamedTempFile, TempDir};
use walkdir::WalkDir;

use crate::diagnostic::{Error, IoContext, Result};
use crate::work::{self, Workers};

pub use atomic::{PendingFile, PendingFolder};
pub use cache::Cache;
pub use destination::Destination;
pub use hash::Hash;
pub use journal::Journal;
pub use ledger::{Ledger, Ownership};
pub use lock::{Hold, Lock};
pub use names::{
    extension, file_name, first_free, folder_of, is_archive, normalized, parent, relative_to, stem,
};
pub use new_folder::NewFolder;
pub use stamp::{Stamp, Watched};
pub use sums::Sums;
pub use sweep::{Demand, newest_first};
pub use tree::Tree;

pub const CACHE: &str = ".olympack";
const TEMPORARY: &str = "tmp";

pub struct Store {
    folder: PathBuf,
    steps: Journal,
    verdicts: Journal,
    stamps: Journal,
    workers: Workers,
    lock: Lock,
    salt: Hash,
    phase: Mutex<Phase>,
    used: Mutex<HashSet<Hash>>,
    mirror: Option<Mirror>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Grading,
    /// A build that has found nothing to do yet, and so still shares the lock.
    Looking,
    Building {
        has_waited: bool,
    },
}

/// A stored folder: its files, by their paths in it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Folder(pub Vec<(String, Hash)>);

impl Folder {
    pub fn id(&self) -> Hash {
        Hash::key("folder", &self.0)
    }
}

impl Store {
    /// Takes the package's lock, shared.
    pub fn open(root: &Path, workers: &Workers) -> Result<Store> {
        let own = root.join(CACHE);
        let mirror = (!can_write_in(&own)).then(|| Mirror::of(&own, workers)).transpose()?;
        let folder = mirror.as_ref().map_or(own, Mirror::folder);
        for part in [FILES, FOLDERS, TEMPORARY].map(|part| folder.join(part)) {
            fs::create_dir_all(&part).on("make", &part)?;
        }
        let lock = Lock::open(&folder.join("lock"))?;
        lock.take(Hold::Shared, workers)?;
        let ignore = folder.join(".gitignore");
        if !ignore.exists() {
            fs::write(&ignore, "*\n").on("write", &ignore)?;
        }
        let [steps, verdicts, stamps] =
            ["steps", "verdicts", "stamps"].map(|name| Journal::new(folder.join(name)));
        Ok(Store {
            salt: salt(&folder)?,
            folder,
            steps,
            verdicts,
            stamps,
            workers: workers.clone(),
            lock,
            phase: Mutex::new(Phase::Grading),
            used: Mutex::default(),
            mirror,
        })
    }

    /// The package cannot be written to, so what is made now lasts only as long as this does.
    pub fn is_temporary(&self) -> bool {
        self.mirror.is_some()
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Runs `build`, which calls `claim` before any work. If that meant waiting for another process,
    /// what `build` had seen until then may be gone, so it runs once more.
    pub fn building<T>(&self, build: impl Fn() -> Result<T>) -> Result<T> {
        *work::lock(&self.phase) = Phase::Looking;
        let mut result = build();
        if result.is_ok() && *work::lock(&self.phase) == (Phase::Building { has_waited: true }) {
            result = build();
        }
        *work::lock(&self.phase) = Phase::Grading;
        self.lock.try_take(Hold::Shared)?;
        result
    }

    /// Within `building`, makes the lock exclusive.
    pub fn claim(&self) -> Result<()> {
        let mut phase = work::lock(&self.phase);
        if *phase == Phase::Looking {
            let has_waited = self.lock.take(Hold::Exclusive, &self.workers)?;
            if has_waited {
                [&self.steps, &self.verdicts, &self.stamps].iter().for_each(|journal| journal.reload());
            }
            *phase = Phase::Building { has_waited };
        }
        Ok(())
    }

    /// Reads the file only if its stamp has changed.
    pub fn hash_of(&self, path: &Path) -> io::Result<Hash> {
        let (key, file) = (Hash::of_path(path), path.metadata()?);
        let stamp = Stamp::of(&file);
        if let Some((_, hash)) = self.stamps.get::<(Stamp, Hash)>(key).filter(|(known, _)| *known == stamp) {
            return Ok(hash);
        }
        let is_settled = stamp.is_settled();
        let hash = Hash::of_file(path)?;
        if is_settled {
            // Forgetting it costs only time.
            let _ = self.stamps.put(key, &(stamp, hash));
        }
        Ok(hash)
    }

    /// Notes the content of a file that we have just written.
    fn vouch_for(&self, path: &Path, hash: Hash) -> Result<()> {
        let stamp = Stamp::at(path).filter(|stamp| !stamp.is_coarse());
        stamp.map_or(Ok(()), |stamp| self.stamps.put(Hash::of_path(path), &(stamp, hash)))
    }

    /// For temporary files. It is emptied by the sweep.
    pub fn staging(&self) -> PathBuf {
        self.folder.join(TEMPORARY)
    }

    pub fn temporary_file(&self) -> Result<NamedTempFile> {
        atomic::temporary_in(&self.staging()).on("write in", &self.staging())
    }

    pub fn temporary_folder(&self) -> Result<TempDir> {
        tempfile::Builder::new().prefix("work").tempdir_in(self.staging()).on("write in", &self.staging())
    }

    pub fn pending(&self, target: &Path) -> Result<PendingFile> {
        PendingFile::staged_in(&self.staging(), target)
    }

    pub fn path(&self, hash: Hash) -> PathBuf {
        self.folder.join(format!("{FILES}/{}", self.name_of(hash)))
    }

    pub fn size_of(&self, hash: Hash) -> u64 {
        self.path(hash).metadata().map_or(0, |file| file.len())
    }

    /// A confined program can still ask whether a file exists, and must not learn so that its guess is an answer.
    fn name_of(&self, hash: Hash) -> Hash {
        Hash::of([self.salt.bytes(), hash.bytes()].as_flattened())
    }

    pub fn has(&self, hash: Hash) -> bool {
        work::lock(&self.used).insert(self.name_of(hash));
        self.hash_of(&self.path(hash)).is_ok_and(|actual| actual == hash)
    }

    pub fn keep(&self, mut file: NamedTempFile) -> Result<Hash> {
        let hash = file.rewind().and_then(|()| Hash::of_stream(&mut file)).on("read", file.path())?;
        if !self.has(hash) {
            let path = self.path(hash);
            file.persist(&path).on("write", &path)?;
            self.vouch_for(&path, hash)?;
        }
        Ok(hash)
    }

    /// A step whose result is one file.
    pub fn cached_file<E: From<Error>>(
        &self,
        key: Hash,
        write: impl FnOnce(&mut File) -> Result<(), E>,
    ) -> Result<Hash, E> {
        let compute = || {
            let mut file = self.temporary_file()?;
            write(file.as_file_mut())?;
            Ok(self.keep(file)?)
        };
        self.steps().get_or_compute_if(key, |&hash| self.has(hash), compute)
    }

    /// Moves a file from a temporary folder into the cache.
    pub fn keep_moved(&self, path: &Path) -> Result<Hash> {
        let place = self.temporary_file()?.into_temp_path();
        let file = fs::rename(path, &place).and_then(|()| File::open(&place)).on("move", path)?;
        self.keep(NamedTempFile::from_parts(file, place))
    }

    /// Puts a copy of a stored file at `target`, which is never seen half-written.
    pub fn copy_out(&self, hash: Hash, target: &Path) -> Result<()> {
        let mut pending = self.pending(target)?;
        copy_into(&self.path(hash), pending.file()).on("write", target)?;
        pending.replace()?;
        self.vouch_for(target, hash)
    }

    pub fn folder_path(&self, folder: &Folder) -> PathBuf {
        self.folder.join(format!("{FOLDERS}/{}", folder.id()))
    }

    pub fn has_folder(&self, folder: &Folder) -> bool {
        let path = self.folder_path(folder);
        work::lock(&self.used).insert(folder.id());
        mark_used(&path);
        folder.0.iter().all(|(name, hash)| self.hash_of(&path.join(name)).is_ok_and(|actual| actual == *hash))
    }

    /// Moves a temporary folder into the cache. Its files become executable.
    pub fn keep_folder(&self, source: &Path) -> Result<Folder> {
        let mut folder = Folder::default();
        for entry in WalkDir::new(source).sort_by_file_name() {
            let entry = entry.on("read", source)?;
            if entry.file_type().is_file() {
                let (path, name) = (entry.path(), relative_to(entry.path(), source));
                fs::set_permissions(path, Permissions::from_mode(0o755)).on("change", path)?;
                let hash = Hash::of_file(path).on("read", path)?;
                folder.0.push((name.to_string_lossy().into_owned(), hash));
            }
        }
        let target = self.folder_path(&folder);
        work::lock(&self.used).insert(folder.id());
        if fs::rename(source, &target).is_err() {
            if self.has_folder(&folder) {
                return Ok(folder);
            }
            fs::remove_dir_all(&target).and_then(|()| fs::rename(source, &target)).on("write", &target)?;
        }
        folder.0.iter().try_for_each(|(name, hash)| self.vouch_for(&target.join(name), *hash))?;
        Ok(folder)
    }
}

fn salt(cache: &Path) -> Result<Hash> {
    let path = cache.join("salt");
    if !path.exists() {
        let mut pending = PendingFile::staged_in(&cache.join(TEMPORARY), &path)?;
        File::open("/dev/urandom")
            .and_then(|random| io::copy(&mut random.take(32), pending.file()))
            .on("write", &path)?;
        // If another process was first, its salt is the one.
        let _ = pending.create();
    }
    Hash::of_file(&path).on("read", &path)
}

/// Writes a file's content to `output`.
pub fn copy_into(path: &Path, output: &mut File) -> io::Result<()> {
    io::copy(&mut File::open(path)?, output).map(drop)
}

/// From `HOME` alone: asking the name service can crash a static binary.
pub fn home() -> Option<PathBuf> {
    std::env::var_os("HOME").filter(|home| !home.is_empty()).map(Into::into)
}

/// Where olympack keeps what belongs to no package.
pub fn user_cache() -> Option<PathBuf> {
    let given = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(given.or_else(|| Some(home()?.join(".cache")))?.join("olympack"))
}

/// For a folder that is not there, whether it can be made.
pub fn can_write_in(folder: &Path) -> bool {
    use rustix::fs::{Access, AtFlags, CWD, accessat};
    let nearest = folder.ancestors().find(|path| path.exists()).unwrap_or(Path::new("."));
    accessat(CWD, nearest, Access::WRITE_OK, AtFlags::EACCESS).is_ok()
}

/// The time of last use decides what a cache keeps.
pub fn mark_used(folder: &Path) {
    let _ = File::open(folder).and_then(|opened| opened.set_modified(std::time::SystemTime::now()));
}
