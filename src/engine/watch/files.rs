//! Tells when one of the author's files changes.

use std::path::{Path, PathBuf};
use std::time::Duration;

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{Config, Event, EventKind, PollWatcher, RecommendedWatcher, RecursiveMode, Watcher};
use walkdir::WalkDir;

use crate::build::is_published;
use crate::diagnostic::{Diagnostic, Error, Result, refuse};
use crate::package::{MANIFEST, ROUND_MANIFEST, SHARED};
use crate::store::parent;

const MOST_FOLDERS: usize = 5000;
const POLL_EVERY: Duration = Duration::from_secs(1);

pub struct FileWatcher {
    root: PathBuf,
    watcher: Box<dyn Watcher + Send + Sync>,
}

fn is_copy_of_shared(path: &Path) -> bool {
    let has_original = |round: &Path| round.join(ROUND_MANIFEST).is_file() && round.join(SHARED).is_dir();
    path.ends_with(SHARED)
        && parent(path).join(MANIFEST).is_file()
        && parent(path).ancestors().skip(1).any(has_original)
}

/// What olympack, a compiler or an editor writes for itself.
fn is_ignored(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(['.', '#'])
        || name.ends_with('~')
        || ["node_modules", "__pycache__"].contains(&&*name)
        // Only another command writes this file, and the answers that had changed are then as they should be.
        || (is_published(path) && name != "SHA256SUMS")
        || is_copy_of_shared(path)
        || path.join("CACHEDIR.TAG").exists()
}

fn failed(root: &Path, error: notify::Error) -> Error {
    let help = "pass --poll, or raise fs.inotify.max_user_watches and max_user_instances";
    Diagnostic::error(format!("cannot watch {}: {error}", root.display())).help(help).into()
}

impl FileWatcher {
    pub fn watch(
        root: &Path,
        polls: bool,
        on_change: impl Fn(Vec<PathBuf>) + Send + 'static,
    ) -> Result<FileWatcher> {
        let everything = root.to_owned();
        // The folder above is watched only to see this one come and go.
        let above = root.parent().filter(|above| !above.join(ROUND_MANIFEST).is_file()).map(Path::to_owned);
        let own = root.to_owned();
        let is_wanted =
            move |path: &PathBuf| *path == own || (!is_ignored(path) && path.parent() != above.as_deref());
        let on_event = move |event: notify::Result<Event>| {
            let paths = match event {
                Ok(event) if event.need_rescan() => vec![everything.clone()],
                Ok(Event { kind: EventKind::Access(kind), .. })
                    if kind != AccessKind::Close(AccessMode::Write) =>
                {
                    return;
                }
                // A folder's own time changes with each file that is made in it, even an ignored one.
                Ok(Event { kind: EventKind::Modify(ModifyKind::Metadata(_)), paths, .. })
                    if paths.iter().all(|path| path.is_dir()) =>
                {
                    return;
                }
                Ok(event) => event.paths.into_iter().filter(&is_wanted).collect(),
                Err(_) => return,
            };
            if !paths.is_empty() {
                on_change(paths);
            }
        };
        // Without Apple's frameworks, macOS tells only of files that come and go.
        let config = Config::default().with_poll_interval(POLL_EVERY);
        let watcher: notify::Result<Box<dyn Watcher + Send + Sync>> = match polls || cfg!(target_os = "macos")
        {
            true => PollWatcher::new(on_event, config).map(|watcher| Box::new(watcher) as _),
            false => RecommendedWatcher::new(on_event, config).map(|watcher| Box::new(watcher) as _),
        };
        let mut files =
            FileWatcher { root: root.to_owned(), watcher: watcher.map_err(|error| failed(root, error))? };
        files.add_folders().map(|()| files)
    }

    /// Takes in the folders and links among `changed`.
    pub fn follow(&mut self, changed: &[PathBuf]) -> Result<()> {
        if changed.iter().any(|path| path.is_dir() || path.is_symlink()) {
            self.add_folders()
        } else {
            Ok(())
        }
    }

    /// One by one, so that the cache and a compiler's output are never watched.
    fn add_folders(&mut self) -> Result<()> {
        let round = self.root.ancestors().skip(1).find(|folder| folder.join(ROUND_MANIFEST).is_file());
        let mut folders = indexmap::IndexSet::<PathBuf>::from_iter(
            round.into_iter().chain(self.root.parent()).map(Path::to_owned),
        );
        for top in [self.root.clone()].into_iter().chain(round.map(|round| round.join(SHARED))) {
            let walk = WalkDir::new(top).follow_links(true).into_iter();
            for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_ignored(entry.path())).flatten()
            {
                if entry.file_type().is_dir() {
                    folders.extend(entry.path().canonicalize());
                } else if entry.path_is_symlink() {
                    folders.extend(entry.path().canonicalize().map(|real| parent(&real).to_owned()));
                }
                if folders.len() > MOST_FOLDERS {
                    let message = format!("{} has more than {MOST_FOLDERS} folders", self.root.display());
                    let help = "move out what is no part of the task, or start its name with a dot";
                    return refuse(message, help);
                }
            }
        }
        for folder in folders {
            match self.watcher.watch(&folder, RecursiveMode::NonRecursive) {
                // One that is gone, or closed to us, holds nothing that a check could read.
                Err(error) if folder.read_dir().is_ok() => return Err(failed(&folder, error)),
                _ => {}
            }
        }
        Ok(())
    }
}
