//! The pipes between a solution and an interactor, with a record of what passes if one is wanted.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::thread::Scope;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use crate::sandbox;

const LONGEST_TRANSCRIPT: u64 = 16 << 20;
/// Room for a side that writes much before it reads.
const PIPE_SIZE: usize = 1 << 20;

pub struct Pipes {
    pub solution_reads: PipeReader,
    pub solution_writes: PipeWriter,
    pub interactor_reads: PipeReader,
    pub interactor_writes: PipeWriter,
    pub relays: Relays,
}

/// What copies one direction of the exchange into the transcript.
struct Relay {
    from: PipeReader,
    /// It may have read something that it has not passed on yet.
    is_busy: AtomicBool,
}

/// Each relay lives only as long as its thread, so that its pipe closes then.
#[derive(Default)]
pub struct Relays(Vec<Weak<Relay>>);

impl Relays {
    /// Whether all that was written so far has been passed on.
    pub fn are_empty(&self) -> bool {
        self.0.iter().filter_map(Weak::upgrade).all(|relay| {
            matches!(relay.has_input(Some(&Timespec::default())), Ok(false))
                && !relay.is_busy.load(Ordering::SeqCst)
        })
    }
}

impl Relay {
    fn has_input(&self, patience: Option<&Timespec>) -> io::Result<bool> {
        Ok(rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(&self.from, PollFlags::IN)], patience))? > 0)
    }

    /// It is marked as busy before the bytes leave the pipe, so that they are never out of sight.
    fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        self.is_busy.store(false, Ordering::SeqCst);
        self.has_input(None)?;
        self.is_busy.store(true, Ordering::SeqCst);
        (&self.from).read(buffer)
    }
}

impl Pipes {
    /// In the transcript, `<` starts a line sent to the solution and `>` one from it, after the copy's number if any.
    pub fn new<'scope>(
        scope: &'scope Scope<'scope, '_>,
        transcript: Option<&'scope File>,
        copy: Option<u32>,
    ) -> io::Result<Pipes> {
        let mut relays = Relays::default();
        let mut one_way = |arrow: char| {
            let (reader, writer) = large_pipe()?;
            let Some(transcript) = transcript else { return Ok((reader, writer)) };
            // Several relays write to it at once.
            rustix::fs::fcntl_setfl(transcript, rustix::fs::OFlags::APPEND)?;
            let (relayed, onward) = large_pipe()?;
            let mark = format!("{}{arrow} ", copy.map_or(String::new(), |copy| copy.to_string()));
            let from = Arc::new(Relay { from: reader, is_busy: AtomicBool::new(false) });
            relays.0.push(Arc::downgrade(&from));
            std::thread::Builder::new()
                .spawn_scoped(scope, move || relay(&from, onward, transcript, &mark))?;
            Ok::<_, io::Error>((relayed, writer))
        };
        let ((solution_reads, interactor_writes), (interactor_reads, solution_writes)) =
            (one_way('<')?, one_way('>')?);
        Ok(Pipes { solution_reads, solution_writes, interactor_reads, interactor_writes, relays })
    }
}

fn large_pipe() -> io::Result<(PipeReader, PipeWriter)> {
    let (reader, writer) = io::pipe()?;
    sandbox::widen_pipe(reader.as_fd(), PIPE_SIZE);
    Ok((reader, writer))
}

/// Records before it passes on, so that a question always stands before its answer.
fn relay(from: &Relay, mut to: PipeWriter, mut transcript: &File, mark: &str) -> io::Result<()> {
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
