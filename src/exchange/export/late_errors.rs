//! A writer that keeps its first error until the end. The zip library prints those that it meets as it is dropped.

use std::io::{self, Seek, SeekFrom, Write};

pub struct LateErrors<W> {
    /// After an error, what is written is only counted.
    out: io::Result<W>,
    position: u64,
    length: u64,
}

impl<W: Write + Seek> LateErrors<W> {
    /// `out` must be empty.
    pub fn new(out: W) -> LateErrors<W> {
        LateErrors { out: Ok(out), position: 0, length: 0 }
    }

    pub fn finish(self) -> io::Result<()> {
        self.out?.flush()
    }

    fn attempt(&mut self, act: impl FnOnce(&mut W) -> io::Result<()>) {
        if let Ok(Err(error)) = self.out.as_mut().map(act) {
            self.out = Err(error);
        }
    }
}

impl<W: Write + Seek> Write for LateErrors<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|out| out.write_all(bytes));
        self.position += bytes.len() as u64;
        self.length = self.length.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(Write::flush);
        Ok(())
    }
}

impl<W: Write + Seek> Seek for LateErrors<W> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        let position = match place {
            SeekFrom::Start(position) => position,
            SeekFrom::End(offset) => self.length.saturating_add_signed(offset),
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
        };
        if position != std::mem::replace(&mut self.position, position) {
            self.attempt(|out| out.seek(SeekFrom::Start(position)).map(drop));
        }
        Ok(position)
    }
}
