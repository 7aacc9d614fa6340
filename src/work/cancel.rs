//! The one owner of Ctrl-C and the other signals that ask us to end.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Once};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

use crate::diagnostic::{Error, Result};

/// How long the work has to wind up after a signal.
const GRACE: Duration = Duration::from_secs(3);

#[derive(Clone)]
pub struct Cancel(Arc<State>);

struct State {
    signal: Arc<AtomicUsize>,
    bell: UnixStream,
    rope: UnixStream,
    armed: Once,
}

impl Cancel {
    pub fn new() -> io::Result<Cancel> {
        // With a handler, a write past `ulimit -f` fails with an error that we can explain.
        signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false)))?;
        let (bell, rope) = UnixStream::pair()?;
        Ok(Cancel(Arc::new(State { signal: Arc::default(), bell, rope, armed: Once::new() })))
    }

    /// Catches signals from now on. Until a child exists, dying at once is right: every write is atomic.
    pub fn arm(&self) {
        self.0.armed.call_once(|| {
            for signal in [SIGINT, SIGTERM, SIGHUP] {
                // `nohup` asks for hang-ups to be ignored.
                if signal == SIGHUP && is_ignored(signal) {
                    continue;
                }
                // Without a handler we die at once, and the launchers clean up by themselves.
                let _ = signal_hook::flag::register_usize(signal, self.0.signal.clone(), signal as usize)
                    .and_then(|_| signal_hook::low_level::pipe::register(signal, self.0.rope.try_clone()?));
            }
            let cancel = self.clone();
            let _ = std::thread::Builder::new().spawn(move || cancel.end_if_ignored());
        });
    }

    /// Children are stopped at once, but a long computation of our own never looks up.
    fn end_if_ignored(&self) {
        let _ = self.wait_for(self.bell());
        std::thread::sleep(GRACE);
        let _ = self.signal().map(signal_hook::low_level::emulate_default_handler);
    }

    /// Until there is something to read, or a signal comes.
    pub fn wait_for(&self, stream: BorrowedFd) -> Result<()> {
        let mut awaited = [stream, self.bell()].map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN));
        while poll(&mut awaited, None) == Err(Errno::INTR) {}
        self.check()
    }

    pub fn signal(&self) -> Option<i32> {
        Some(self.0.signal.load(Ordering::Relaxed) as i32).filter(|&signal| signal != 0)
    }

    pub fn check(&self) -> Result<()> {
        self.signal().map_or(Ok(()), |_| Err(Error::Interrupted))
    }

    /// Becomes readable, for good, when a signal has come.
    pub fn bell(&self) -> BorrowedFd<'_> {
        self.0.bell.as_fd()
    }
}

fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
