//! `chmod` for a tool that compiles a program and runs it. Landlock does not guard modes, so the launcher changes
//! them on the tool's behalf, and only where the tool may write.

use std::path::{Path, PathBuf};

use rustix::fs::Mode;
use rustix::io::{Errno, Result};

use super::calls::name_of;
use super::lookups::{PathArgument, named_file, path_to, real_path};
use crate::sandbox::Request;

pub struct Modes {
    writable: Vec<PathBuf>,
}

impl Modes {
    pub fn new(folder: &Path, request: &Request) -> Modes {
        let scratch = request.folder.is_none().then_some(folder);
        let others = request.writes_in.iter().chain(&request.writes).map(Path::new);
        Modes { writable: scratch.into_iter().chain(others).map(Path::to_owned).collect() }
    }

    pub fn change(&self, thread: i32, number: u64, arguments: [u64; 6]) -> Result<()> {
        let (file, mode) = match name_of(number).as_str() {
            "chmod" => {
                let path = PathArgument { folder: libc::AT_FDCWD, address: arguments[0] };
                (named_file(thread, path)?, arguments[1])
            }
            "fchmod" => {
                let path = format!("/proc/{thread}/fd/{}", arguments[0] as i32);
                (super::lookups::file_at(path.as_ref())?, arguments[1])
            }
            _ => {
                let path = PathArgument { folder: arguments[0] as i32, address: arguments[1] };
                (named_file(thread, path)?, arguments[2])
            }
        };
        let real = real_path(&file)?;
        let holds_it = |folder: &PathBuf| folder.canonicalize().is_ok_and(|folder| real.starts_with(folder));
        if !self.writable.iter().any(holds_it) {
            return Err(Errno::PERM);
        }
        rustix::fs::chmod(path_to(&file), Mode::from_raw_mode(mode as u32 & 0o777))
    }
}
