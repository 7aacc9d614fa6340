//! `watch`: checks a package or a round again whenever its files change.
//!
//! This thread waits for changes from `files`, and starts one `pass` at a time on another. A save that matters cancels
//! the pass under way. Nothing is kept between passes but the cache, and between them no lock is held.

mod answers;
mod files;
mod pass;

use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use files::FileWatcher;
pub use pass::WatchUpdate;
use pass::{Pass, WatchHistory};

use super::operation::Operation;
use crate::diagnostic::{Error, IoContext, Result};
use crate::package::{MANIFEST, Package, ROUND_MANIFEST};
use crate::work::{Cancel, without_panic};

/// An editor's save is several events, and is taken to be over after so long a silence.
const SILENCE: Duration = Duration::from_millis(15);
const LONGEST_SAVE: Duration = Duration::from_millis(300);
/// What other commands have for loading a package.
const MAIN_STACK: usize = 8 << 20;
/// A switch of branches may change more, and then their order no longer matters.
const MOST_REMEMBERED: usize = 1000;

#[derive(clap::Args)]
pub struct WatchRequest {
    /// Also serve the audit and the statements on 127.0.0.1, and print the address; 0 picks a free port
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    /// Look at the files every second, on a disk that reports no changes, such as Windows' under WSL
    #[arg(long)]
    pub poll: bool,
}

enum WatchSignal {
    Changed(Vec<PathBuf>),
    PassEnded,
    Interrupted,
}

pub struct Watcher {
    root: PathBuf,
    request: WatchRequest,
    files: FileWatcher,
    sender: Sender<WatchSignal>,
    signals: Receiver<WatchSignal>,
}

/// Its manifest need not be right yet.
fn root_of(given: Option<&Path>) -> Result<PathBuf> {
    let start = given.unwrap_or(Path::new("."));
    let start = start.canonicalize().on("open the folder", start)?;
    let mut folders = start.ancestors().take(if given.is_some() { 1 } else { usize::MAX });
    let found =
        folders.find(|folder| [MANIFEST, ROUND_MANIFEST].iter().any(|name| folder.join(name).is_file()));
    found.map_or_else(|| Package::find(given), |folder| Ok(folder.to_owned()))
}

impl Watcher {
    pub fn new(folder: Option<&Path>, request: WatchRequest) -> Result<Watcher> {
        let (root, (sender, signals)) = (root_of(folder)?, channel());
        let changes = sender.clone();
        let files = FileWatcher::watch(&root, request.poll, move |paths| {
            _ = changes.send(WatchSignal::Changed(paths))
        })?;
        Ok(Watcher { root, request, files, sender, signals })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Ends only when the operation is cancelled, or files can no longer be watched.
    pub fn run(mut self, operation: &Operation, tell: &(dyn Fn(WatchUpdate) + Sync)) -> Result<()> {
        let (cancel, sender) = (operation.workers.cancel.clone(), self.sender.clone());
        let pass_on = move || {
            let _ = cancel.wait_for(cancel.as_fd());
            sender.send(WatchSignal::Interrupted)
        };
        std::thread::Builder::new().spawn(pass_on).on("watch", &self.root)?;
        let (history, mut changed) = (WatchHistory::default(), Vec::new());
        loop {
            let (has_ended, mut later) = self.pass(operation, &history, &changed, tell)?;
            self.gather(&mut later)?;
            self.files.follow(&later)?;
            if has_ended {
                changed.clear();
            }
            changed.retain(|path| !later.contains(path));
            changed.extend(later);
        }
    }

    /// Whether it ran to its end, and what changed meanwhile.
    fn pass(
        &self,
        operation: &Operation,
        history: &WatchHistory,
        changed: &[PathBuf],
        tell: &(dyn Fn(WatchUpdate) + Sync),
    ) -> Result<(bool, Vec<PathBuf>)> {
        let (cancel, sender, mut later) = (Cancel::new()?, self.sender.clone(), Vec::new());
        let command_folder = &operation.command_folder;
        let pass = Pass {
            root: &self.root,
            command_folder,
            previews: self.request.port.is_some(),
            history,
            changed,
            tell,
        };
        let own = operation.renewed(cancel.clone());
        let has_ended = std::thread::scope(|scope| {
            let work = || {
                let result = without_panic(|| pass.run(&own));
                // Whatever failed while a file was being saved is out of date too.
                let has_ended = cancel.check().is_ok();
                if let Err(error) = result
                    && has_ended
                {
                    tell(WatchUpdate::Failed(&error.offered_in(command_folder)));
                }
                let _ = sender.send(WatchSignal::PassEnded);
                has_ended
            };
            let worker = std::thread::Builder::new()
                .stack_size(MAIN_STACK)
                .spawn_scoped(scope, work)
                .on("watch", &self.root)?;
            for signal in &self.signals {
                match signal {
                    WatchSignal::Changed(paths) => {
                        if paths.iter().any(|path| history.matters(path)) {
                            cancel.cancel();
                        }
                        add_new(&mut later, paths);
                    }
                    WatchSignal::Interrupted => cancel.cancel(),
                    WatchSignal::PassEnded => break,
                }
            }
            Ok::<bool, Error>(worker.join().unwrap_or(true))
        })?;
        operation.workers.cancel.check().map(|()| (has_ended, later))
    }

    /// Sleeps until something has changed, and then until the save is over.
    fn gather(&self, changed: &mut Vec<PathBuf>) -> Result<()> {
        let mut began = Instant::now();
        while changed.is_empty() || began.elapsed() < LONGEST_SAVE {
            let is_idle = changed.is_empty();
            match if is_idle { self.signals.recv().ok() } else { self.signals.recv_timeout(SILENCE).ok() } {
                Some(WatchSignal::Changed(paths)) => add_new(changed, paths),
                Some(_) => return Err(Error::Interrupted),
                None => break,
            }
            if is_idle {
                began = Instant::now();
            }
        }
        Ok(())
    }
}

fn add_new(changed: &mut Vec<PathBuf>, paths: Vec<PathBuf>) {
    for path in paths {
        if changed.len() < MOST_REMEMBERED && !changed.contains(&path) {
            changed.push(path);
        }
    }
}
