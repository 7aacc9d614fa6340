//! Files that a command is asked to write.

use std::fs;
use std::io::Write;
use std::path::Path;

use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::store::{Hash, Store, parent, temporary_in};

/// A place for one file, claimed before the work begins so that no work is lost to a refusal.
pub struct Destination<'a> {
    path: &'a Path,
    store: &'a Store<'a>,
    key: Hash,
}

impl<'a> Destination<'a> {
    /// A file that is there must be empty, or ours: as we last wrote it, or starting with `signature`.
    pub fn claim(store: &'a Store<'a>, path: &'a Path, signature: Option<&str>) -> Result<Destination<'a>> {
        let key = Hash::key("output", &std::path::absolute(path).on("write", path)?.as_os_str());
        let is_signed = || {
            signature.is_some_and(|signature| {
                fs::read(path).is_ok_and(|bytes| bytes.starts_with(signature.as_bytes()))
            })
        };
        let is_ours =
            || store.hash_of(path).is_ok_and(|hash| Some(hash) == store.steps.get(key)) || is_signed();
        match path.metadata() {
            Ok(file) if file.is_dir() || (file.is_file() && file.len() > 0 && !is_ours()) => {
                Err(Diagnostic::error(format!("{} exists, and olympack did not write it", path.display()))
                    .help("remove it, or choose another name")
                    .into())
            }
            _ => Ok(Destination { path, store, key }),
        }
    }

    pub fn write(&self, content: &[u8]) -> Result<()> {
        self.write_with(|file| file.write_all(content).on("write", self.path))
    }

    pub fn write_with(&self, write: impl FnOnce(&mut fs::File) -> Result<()>) -> Result<()> {
        // A device or a pipe is written to, never replaced.
        if self.path.metadata().is_ok_and(|file| !file.is_file()) || self.path.starts_with("/dev") {
            return write(&mut fs::File::options().append(true).open(self.path).on("write", self.path)?);
        }
        let mut file = fs::create_dir_all(parent(self.path))
            .and_then(|()| temporary_in(parent(self.path)))
            .on("write", self.path)?;
        write(file.as_file_mut())?;
        file.persist(self.path).on("write", self.path)?;
        self.store.steps.put(self.key, &self.store.hash_of(self.path).on("read", self.path)?)
    }
}

/// All that a folder holds, in one hash.
fn fingerprint(store: &Store, folder: &Path) -> Option<Hash> {
    let describe = |entry: walkdir::DirEntry| {
        let content = entry.file_type().is_file().then(|| store.hash_of(entry.path()).ok());
        Some((entry.path().strip_prefix(folder).ok()?.as_os_str().to_owned(), content))
    };
    let entries =
        walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(|entry| describe(entry.ok()?));
    Some(Hash::key("folder", &entries.collect::<Option<Vec<_>>>()?))
}

/// A folder that is there must be empty, or just as we last wrote it; it is then replaced whole.
pub fn write_folder(store: &Store, path: &Path, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path)).on("write", path)?;
    // The real path, which is known only once the folder is there.
    let key = || Hash::key("output", &path.canonicalize().unwrap_or_default().as_os_str());
    let is_empty = path.read_dir().map_or(!path.exists(), |mut entries| entries.next().is_none());
    if !is_empty
        && store.steps.get::<Hash>(key()).is_none_or(|known| fingerprint(store, &path) != Some(known))
    {
        let message = format!("{} exists, and holds what olympack did not write", path.display());
        return Err(Diagnostic::error(message).help("remove it, or choose another name").into());
    }
    let make = || {
        fs::create_dir_all(parent(&path))
            .and_then(|()| tempfile::Builder::new().prefix(".olympack-").tempdir_in(parent(&path)))
    };
    let work = make().on("write", &path)?;
    let new = work.path().join("new");
    fs::create_dir(&new).on("write", &path).and_then(|()| write(&new))?;
    if !is_empty {
        fs::rename(&path, work.path().join("old")).on("replace", &path)?;
    }
    fs::rename(&new, &path).on("write", &path)?;
    fingerprint(store, &path).map_or(Ok(()), |written| store.steps.put(key(), &written))
}
