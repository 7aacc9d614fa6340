//! Empties one of a program's output pipes, in bounded memory.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, OwnedFd};

use super::request::Outcome;
use super::system::widen_pipe;

const KEPT_START: usize = 16 << 10;
const KEPT_END: usize = 4 << 10;
const LARGE_PIPE: usize = 256 << 10;
/// So that a flood cannot keep the launcher from its clock.
const MOST_READS_AT_ONCE: usize = 32;

/// What the C library writes to a pipe at once.
pub const BLOCK: u64 = 4096;

#[derive(Default)]
pub struct Drain {
    pub pipe: Option<File>,
    pub size: u64,
    sink: Option<(File, u64)>,
    start: Vec<u8>,
    end: Vec<u8>,
    was_enlarged: bool,
    /// The pipe is large, and has never been found half full.
    has_room: bool,
    /// The program writes so fast that it would wait if we rested.
    pub is_pressed: bool,
}

impl Drain {
    /// Returns the end for the program too. `sink` is a file and the most that it may be given.
    pub fn new(sink: Option<(File, u64)>) -> io::Result<(Drain, OwnedFd)> {
        let (ours, theirs) = io::pipe()?;
        rustix::fs::fcntl_setfl(&ours, rustix::fs::OFlags::NONBLOCK)?;
        Ok((Drain { pipe: Some(OwnedFd::from(ours).into()), sink, ..Drain::default() }, theirs.into()))
    }

    /// Takes what is there now, and says how much that was.
    pub fn take(&mut self, buffer: &mut [u8]) -> io::Result<u64> {
        let before = self.size;
        for _ in 0..MOST_READS_AT_ONCE {
            let Some(pipe) = &mut self.pipe else { break };
            match pipe.read(buffer) {
                Ok(0) => self.pipe = None,
                Ok(length) => {
                    if length as u64 >= BLOCK && !std::mem::replace(&mut self.was_enlarged, true) {
                        // A small pipe is only slower.
                        self.has_room = widen_pipe(pipe.as_fd(), LARGE_PIPE);
                    }
                    self.keep(&buffer[..length])?;
                    if length < buffer.len() {
                        break;
                    }
                }
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => break,
                Err(error) => return Err(error),
            }
        }
        let taken = self.size - before;
        self.has_room &= taken < LARGE_PIPE as u64 / 2;
        self.is_pressed = taken >= BLOCK && !self.has_room;
        Ok(taken)
    }

    fn keep(&mut self, bytes: &[u8]) -> io::Result<()> {
        let before = self.size;
        self.size += bytes.len() as u64;
        if let Some((file, most)) = &mut self.sink {
            return file.write_all(&bytes[..most.saturating_sub(before).min(bytes.len() as u64) as usize]);
        }
        let (first, rest) = bytes.split_at((KEPT_START - self.start.len()).min(bytes.len()));
        self.start.extend_from_slice(first);
        self.end.extend_from_slice(&rest[rest.len().saturating_sub(KEPT_END)..]);
        self.end.drain(..self.end.len().saturating_sub(KEPT_END));
        Ok(())
    }

    pub fn into_excerpt(mut self) -> Vec<u8> {
        let left_out = self.size - (self.start.len() + self.end.len()) as u64;
        if self.sink.is_none() && left_out > 0 {
            self.start.extend_from_slice(format!("\n{}\n", Outcome::gap(left_out)).as_bytes());
        }
        self.start.append(&mut self.end);
        self.start
    }
}
