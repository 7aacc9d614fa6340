//! The token that ends one operation early.

use std::io::{PipeReader, PipeWriter, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use crate::diagnostic::{Error, IoContext, Result};

#[derive(Clone)]
pub struct Cancel(Arc<CancelState>);

struct CancelState {
    is_cancelled: AtomicBool,
    /// Written to once on cancelling, which wakes those who poll `reader`.
    writer: PipeWriter,
    reader: PipeReader,
}

impl Cancel {
    pub fn new() -> Result<Cancel> {
        let (reader, writer) = std::io::pipe().on("make", Path::new("a pipe"))?;
        Ok(Cancel(Arc::new(CancelState { is_cancelled: AtomicBool::new(false), writer, reader })))
    }

    pub fn cancel(&self) {
        if !self.0.is_cancelled.swap(true, Ordering::SeqCst) {
            // One byte always fits an empty pipe.
            let _ = (&self.0.writer).write(&[0]);
        }
    }

    pub fn check(&self) -> Result<()> {
        if self.0.is_cancelled.load(Ordering::SeqCst) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Waits until `stream` can be read, or the operation is cancelled.
    pub fn wait_for(&self, stream: BorrowedFd) -> Result<()> {
        let mut awaited = [stream, self.as_fd()].map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN));
        while poll(&mut awaited, None) == Err(Errno::INTR) {}
        self.check()
    }
}

/// Becomes readable, for good, on cancelling.
impl AsFd for Cancel {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.reader.as_fd()
    }
}
