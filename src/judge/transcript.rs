//! The pipes between a solution and an interactor, with a record of what passes if one is wanted.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsFd;
use std::thread::Scope;

use crate::sandbox;

const LONGEST_TRANSCRIPT: u64 = 16 << 20;
/// Room for a side that writes much before it reads.
const PIPE_SIZE: usize = 1 << 20;

pub struct Pipes {
    pub solution_reads: PipeReader,
    pub solution_writes: PipeWriter,
    pub interactor_reads: PipeReader,
    pub interactor_writes: PipeWriter,
}

impl Pipes {
    /// In the transcript, `<` starts a line sent to the solution and `>` one from it, after the copy's number if any.
    pub fn new<'scope>(
        scope: &'scope Scope<'scope, '_>,
        transcript: Option<&'scope File>,
        copy: Option<u32>,
    ) -> io::Result<Pipes> {
        let one_way = |arrow: char| {
            let (reader, writer) = large_pipe()?;
            let Some(transcript) = transcript else { return Ok((reader, writer)) };
            // Several relays write to it at once.
            rustix::fs::fcntl_setfl(transcript, rustix::fs::OFlags::APPEND)?;
            let (relayed, onward) = large_pipe()?;
            let mark = format!("{}{arrow} ", copy.map_or(String::new(), |copy| copy.to_string()));
            std::thread::Builder::new()
                .spawn_scoped(scope, move || relay(reader, onward, transcript, &mark))?;
            Ok::<_, io::Error>((relayed, writer))
        };
        let ((solution_reads, interactor_writes), (interactor_reads, solution_writes)) =
            (one_way('<')?, one_way('>')?);
        Ok(Pipes { solution_reads, solution_writes, interactor_reads, interactor_writes })
    }
}

fn large_pipe() -> io::Result<(PipeReader, PipeWriter)> {
    let (reader, writer) = io::pipe()?;
    sandbox::widen_pipe(reader.as_fd(), PIPE_SIZE);
    Ok((reader, writer))
}

/// Records before it passes on, so that a question always stands before its answer.
fn relay(mut from: PipeReader, mut to: PipeWriter, mut transcript: &File, mark: &str) -> io::Result<()> {
    let (mut buffer, mut line) = (vec![0; 64 << 10], Vec::new());
    loop {
        let length = from.read(&mut buffer)?;
        let mut record = Vec::new();
        line.extend_from_slice(&buffer[..length]);
        let is_cut = length == 0 || line.len() > buffer.len();
        let whole =
            if is_cut { line.len() } else { memchr::memrchr(b'\n', &line).map_or(0, |last| last + 1) };
        for part in line[..whole].split_inclusive(|&byte| byte == b'\n') {
            record.extend([mark.as_bytes(), part.strip_suffix(b"\n").unwrap_or(part), b"\n"].concat());
        }
        line.drain(..whole);
        if transcript.metadata()?.len() < LONGEST_TRANSCRIPT {
            transcript.write_all(&record)?;
        }
        if length == 0 {
            return Ok(());
        }
        to.write_all(&buffer[..length])?;
    }
}
