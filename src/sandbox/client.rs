//! olympack's side: a pool of launchers, and a handle on each run in flight.

use std::ffi::{OsStr, OsString};
use std::io;
use std::net::Shutdown;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::fault::MachineFault;
use super::request::{BlockedRead, Jail, Outcome, Output, Request};
use super::wire::{self, LauncherOrder, LauncherReply};
use super::{LAUNCHER_ARGUMENT, describe_loss, is_portable, lacking, portable, system};
use crate::diagnostic::{Diagnostic, Error, Result, io_cure};
use crate::work::{Cancel, lock};

pub const NOEXEC_CURE: &str = "its disk is mounted `noexec`: move the package to another, or make `.olympack` a link to a \
                           folder on one";

/// The system then refuses even a file whose mode lets everyone run it.
pub fn is_on_noexec(program: &OsStr) -> bool {
    let may_be_run =
        std::fs::metadata(program).is_ok_and(|file| file.is_file() && file.mode() & 0o111 == 0o111);
    may_be_run && rustix::fs::access(program, rustix::fs::Access::EXEC_OK) == Err(rustix::io::Errno::ACCESS)
}

#[derive(Default)]
pub struct Streams<'a> {
    pub input: Option<BorrowedFd<'a>>,
    pub output: Output<BorrowedFd<'a>>,
    /// Become descriptors 3, 4 and so on.
    pub extra: &'a [BorrowedFd<'a>],
}

/// What the user has said of the sandbox.
#[derive(Clone, Copy, PartialEq)]
pub enum Policy {
    /// A stranger's program needs every protection.
    Full,
    /// `--partial-sandbox`.
    Partial,
    /// `--no-sandbox`.
    Off,
}

/// The launchers, which outlive any one operation.
pub struct Launchers {
    /// The seam under running a process: whatever answers on a launcher's socket will do.
    start: Box<dyn Fn() -> io::Result<Launcher> + Send + Sync>,
    idle: Mutex<Vec<Launcher>>,
    machine: RwLock<()>,
    were_started: AtomicBool,
    policy: Policy,
    /// When a run last found a disk full. Its files are then removed, so others would find room again.
    last_full_disk: Mutex<Option<(Instant, MachineFault)>>,
}

impl Launchers {
    pub(super) fn started_by(
        policy: Policy,
        start: impl Fn() -> io::Result<Launcher> + Send + Sync + 'static,
    ) -> Arc<Launchers> {
        let (idle, machine, were_started, last_full_disk) = Default::default();
        Arc::new(Launchers { start: Box::new(start), idle, machine, were_started, policy, last_full_disk })
    }

    fn take(&self) -> io::Result<Launcher> {
        self.were_started.store(true, Ordering::SeqCst);
        let idle = lock(&self.idle).pop();
        idle.map_or_else(&self.start, Ok)
    }
}

/// Runs programs for one operation; cancelling that kills them.
#[derive(Clone)]
pub struct Sandbox {
    pub(super) launchers: Arc<Launchers>,
    pub(super) cancel: Cancel,
}

impl Sandbox {
    pub fn new(policy: Policy, cancel: Cancel) -> Sandbox {
        Sandbox { launchers: Launchers::started_by(policy, Launcher::start), cancel }
    }

    /// With the same launchers, but ended by another token.
    pub fn renewed(&self, cancel: Cancel) -> Sandbox {
        Sandbox { launchers: self.launchers.clone(), cancel }
    }

    pub fn has_started_processes(&self) -> bool {
        self.launchers.were_started.load(Ordering::SeqCst)
    }

    /// Ends the idle launchers, waits until they have cleaned up, and removes what killed ones left.
    pub fn close(&self) {
        lock(&self.launchers.idle).clear();
        crate::work::litter::remove_abandoned(&std::env::temp_dir());
    }

    pub fn policy(&self) -> Policy {
        self.launchers.policy
    }

    pub fn confines(&self) -> bool {
        self.launchers.policy != Policy::Off
    }

    /// Whether `Request::watches_children` works here.
    pub fn can_watch_children(&self) -> bool {
        lacking().is_empty()
    }

    /// A program that is not the author's needs every protection, or else the user's word.
    pub fn admit_stranger(&self) -> Result<()> {
        let Some(loss) = describe_loss().filter(|_| self.launchers.policy == Policy::Full) else {
            return Ok(());
        };
        let help = "`olympack doctor` names the cure; for programs that you trust, --partial-sandbox runs \
                    them as this machine can, and --no-sandbox with no protection";
        Err(Diagnostic::error(format!("this machine cannot fully confine a stranger's program: {loss}"))
            .help(help)
            .into())
    }

    /// Held around any work that could disturb a run which is being timed alone. Never held twice.
    pub fn share_machine(&self) -> RwLockReadGuard<'_, ()> {
        self.launchers.machine.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for all other work to end, and holds back new work.
    pub fn take_machine(&self) -> RwLockWriteGuard<'_, ()> {
        self.launchers.machine.write().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn run(&self, request: Request, streams: Streams) -> Result<Outcome> {
        self.send(request, streams, false)?.wait()
    }

    /// As `run`, for a tool, which must not disturb a run that is being timed alone.
    pub fn run_sharing(&self, request: Request, streams: Streams) -> Result<Outcome> {
        let _busy = self.share_machine();
        self.run(request, streams)
    }

    /// Returns once the program runs, for runs that talk to each other.
    pub fn start(&self, request: Request, streams: Streams) -> Result<Running<'_>> {
        let mut running = self.send(request, streams, true)?;
        running.receive()?;
        Ok(running)
    }

    fn send(&self, mut request: Request, streams: Streams, announce: bool) -> Result<Running<'_>> {
        self.cancel.check()?;
        if !self.confines() {
            request.inherits_environment |= request.jail == Jail::Tool;
            request.jail = Jail::Open;
        }
        let launcher = self.launchers.take().map_err(|error| self.lost(error))?;
        let (output, output_descriptor) = match streams.output {
            Output::Excerpt => (Output::Excerpt, None),
            Output::Copied(file) => (Output::Copied(()), Some(file)),
            Output::Direct(pipe) => (Output::Direct(()), Some(pipe)),
        };
        let descriptors: Vec<BorrowedFd> =
            streams.input.into_iter().chain(output_descriptor).chain(streams.extra.iter().copied()).collect();
        let (name, began) = (request.name.clone(), Instant::now());
        let program = request.words.first().cloned().unwrap_or_default();
        let order = LauncherOrder::Run {
            request: Box::new(request),
            has_input: streams.input.is_some(),
            output,
            announce,
        };
        wire::send(&launcher.socket, &order, &descriptors).map_err(|error| self.lost(error))?;
        Ok(Running { sandbox: self, launcher: Some(launcher), name, program, began, pid: 0, outcome: None })
    }

    fn lost(&self, error: io::Error) -> Error {
        match self.cancel.check() {
            Err(interrupted) => interrupted,
            Ok(()) => Error::Machine(vec![
                Diagnostic::error(format!("the process that starts programs was lost: {error}"))
                    .help("run the command again; no result was taken from that run"),
            ]),
        }
    }
}

pub(super) struct Launcher {
    pub(super) process: Option<Child>,
    pub(super) socket: UnixStream,
}

impl Launcher {
    fn start() -> io::Result<Launcher> {
        let (socket, theirs) = UnixStream::pair()?;
        // In a group of its own it survives what kills ours, and so can clean up.
        let process = Command::new(system::own_binary()?)
            .arg(LAUNCHER_ARGUMENT)
            .args(lacking())
            .stdin(OwnedFd::from(theirs))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        Ok(Launcher { process: Some(process), socket })
    }
}

impl Drop for Launcher {
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Both);
        let _ = self.process.as_mut().map(Child::wait);
    }
}

/// A run in flight. Dropping it kills the program.
pub struct Running<'a> {
    sandbox: &'a Sandbox,
    launcher: Option<Launcher>,
    name: String,
    program: OsString,
    began: Instant,
    pid: i32,
    outcome: Option<Outcome>,
}

impl Running<'_> {
    pub fn pid(&self) -> i32 {
        self.pid
    }

    /// Known once `wait_for_any` has seen the end.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref()
    }

    /// Whether all its threads are blocked right now.
    pub fn is_asleep(&self) -> bool {
        let is_asleep = if is_portable() { portable::is_asleep } else { system::is_asleep };
        self.outcome.is_none() && is_asleep(self.pid)
    }

    /// Some if its first process sleeps in reading one of these pipes, which are given by their devices and inodes.
    pub fn blocked_read(&self, pipes: &[(u64, u64)]) -> Option<BlockedRead> {
        self.outcome.is_none().then(|| system::blocked_read(self.pid, pipes))?
    }

    /// This is slow, since it goes through all the machine's processes.
    pub fn has_children(&self) -> bool {
        system::has_children(self.pid)
    }

    pub fn stop(&self) {
        self.order(&LauncherOrder::Stop);
    }

    pub fn start_clock(&self) {
        self.order(&LauncherOrder::StartClock);
    }

    fn order(&self, order: &LauncherOrder) {
        if let Some(launcher) = &self.launcher {
            // A launcher that is gone shows up in `wait`.
            let _ = wire::send(&launcher.socket, order, &[]);
        }
    }

    pub fn wait(mut self) -> Result<Outcome> {
        loop {
            if let Some(outcome) = self.outcome.take() {
                return Ok(outcome);
            }
            Running::wait_for_any(&mut [&mut self], &[], None)?;
        }
    }

    /// Waits until a run ends, one of `pipes` can be read, or the time is up.
    pub fn wait_for_any(
        runs: &mut [&mut Running],
        pipes: &[BorrowedFd],
        patience: Option<Duration>,
    ) -> Result<()> {
        let Some(sandbox) = runs.first().map(|run| run.sandbox) else { return Ok(()) };
        let live: Vec<usize> = (0..runs.len()).filter(|&index| runs[index].launcher.is_some()).collect();
        let sockets = runs.iter().filter_map(|run| run.launcher.as_ref());
        let mut watched: Vec<PollFd> =
            sockets.map(|launcher| PollFd::new(&launcher.socket, PollFlags::IN)).collect();
        watched.extend(
            pipes
                .iter()
                .chain([&sandbox.cancel.as_fd()])
                .map(|&fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)),
        );
        let patience = patience.and_then(|time| Timespec::try_from(time).ok());
        rustix::io::retry_on_intr(|| poll(&mut watched, patience.as_ref()))
            .map_err(|error| sandbox.lost(error.into()))?;
        sandbox.cancel.check()?;
        let ready: Vec<usize> = live
            .into_iter()
            .zip(&watched)
            .filter(|(_, fd)| !fd.revents().is_empty())
            .map(|(index, _)| index)
            .collect();
        ready.into_iter().try_for_each(|index| runs[index].receive())
    }

    fn receive(&mut self) -> Result<()> {
        let Some(launcher) = &self.launcher else { return Ok(()) };
        let last_full_disk = &self.sandbox.launchers.last_full_disk;
        match wire::receive(&launcher.socket).map_err(|error| self.sandbox.lost(error))?.0 {
            LauncherReply::Started(pid) => self.pid = pid,
            LauncherReply::Spoiled(fault) => {
                if matches!(fault, MachineFault::DiskFull(_)) {
                    *lock(last_full_disk) = Some((Instant::now(), fault.clone()));
                }
                self.sandbox.cancel.check()?;
                return Err(fault.into_error(&self.name));
            }
            LauncherReply::Finished(outcome) => {
                if let Some((_, fault)) = lock(last_full_disk).clone().filter(|(when, _)| *when > self.began)
                {
                    return Err(fault.into_error(&self.name));
                }
                self.outcome = Some(outcome);
                lock(&self.sandbox.launchers.idle).extend(self.launcher.take());
            }
            LauncherReply::Failed(failure) => {
                let error = io::Error::from_raw_os_error(failure.errno);
                let message = format!("cannot {}: {error}", failure.action);
                let help = if is_on_noexec(&self.program) { NOEXEC_CURE } else { io_cure(error.kind()) };
                return Err(Diagnostic::error(message).help(help).into());
            }
        }
        Ok(())
    }
}
