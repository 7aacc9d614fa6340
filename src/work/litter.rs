//! Temporary files and folders that a killed process could not remove.
//!
//! Each has its maker's process id in its name, and is locked by it. The id covers the moment before the lock is
//! taken, and the lock covers makers on other machines.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::Path;

use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};

const PREFIX: &str = ".olympack-part-";

/// How the name of each must start.
pub fn prefix() -> String {
    format!("{PREFIX}{}-", std::process::id())
}

fn maker_is_gone(name: &str) -> bool {
    let maker = name.strip_prefix(PREFIX).and_then(|rest| rest.split_once('-')?.0.parse::<i32>().ok());
    // On Linux a process that has ended has no binary, even while its id is still held.
    let lacks_binary = |pid| {
        fs::read_link(format!("/proc/{pid}/exe")).is_err_and(|error| error.kind() == ErrorKind::NotFound)
    };
    let is_unknown = |pid| Pid::from_raw(pid).is_some_and(|pid| test_kill_process(pid) == Err(Errno::SRCH));
    maker.is_some_and(|pid| if cfg!(target_os = "linux") { lacks_binary(pid) } else { is_unknown(pid) })
}

/// A file or a folder. What cannot be removed now is tried again next time.
pub fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

pub fn remove_abandoned(folder: &Path) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        if maker_is_gone(&entry.file_name().to_string_lossy())
            && File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
        {
            remove(&entry.path());
        }
    }
}
