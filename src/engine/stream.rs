//! An input that the user gives, which may be a pipe.

use std::fs::File;
use std::io;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use rustix::fd::AsFd;
use tempfile::NamedTempFile;

use crate::diagnostic::{IoContext, Result};
use crate::store::Store;
use crate::work::Cancel;

pub const STANDARD_INPUT: &str = "/dev/stdin";

/// A pipe can be read only once, and an input is read several times, so a pipe is copied.
pub struct GivenInput {
    pub path: PathBuf,
    _copy: Option<NamedTempFile>,
}

impl GivenInput {
    pub fn open(path: &Path, store: &Store, cancel: &Cancel) -> Result<GivenInput> {
        if path.is_file() && !path.starts_with("/dev") {
            return Ok(GivenInput { path: std::path::absolute(path).on("open", path)?, _copy: None });
        }
        let opened = if path == Path::new(STANDARD_INPUT) {
            io::stdin().as_fd().try_clone_to_owned().map(File::from)
        } else {
            File::open(path)
        };
        let (mut stream, mut copy) = (opened.on("read", path)?, store.temporary_file()?);
        let mut buffer = vec![0; 64 << 10];
        loop {
            // Ctrl-C must work while somebody is typing.
            cancel.wait_for(stream.as_fd())?;
            match stream.read(&mut buffer).on("read", path)? {
                0 => return Ok(GivenInput { path: copy.path().to_owned(), _copy: Some(copy) }),
                count => copy.write_all(&buffer[..count]).on("make a copy of", path)?,
            }
        }
    }
}
