//! The launcher that needs only POSIX: a process group, rlimits and `wait4`. It confines nothing.
//!
//! POSIX tells nothing of a child that still runs, so one function of the system does: by it we end a program on time and
//! before it fills the memory, and tell sleep from a busy machine. The figures that count come from `wait4`.

use std::io::{self, Read};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Resource, WaitId, WaitIdOptions, waitid};

use super::fault::MachineFault;
use super::launcher::{self, Ending, Runner, Start};
use super::posix::{self, checked, send_signal};
use super::request::{End, MemoryFault, Outcome};
use super::wire::{self, Doing, LauncherOrder, LauncherReply, StartFailure};
use super::{ceilings, signals, system};

const TICK: Duration = Duration::from_millis(10);
/// A launcher that comes back later than this was not running, and cannot say that its program slept.
const LONGEST_TICK: Duration = Duration::from_millis(100);
/// For a program that is asked to end, so that it can report.
const TIME_AFTER_WARNING: Duration = Duration::from_secs(2);
/// Enough to empty the largest pipe.
const LAST_DRAINS: u32 = 100;
const TRIES_IF_BUSY: u32 = 100;

struct Portable {
    socket: UnixStream,
    /// Gets a byte for each signal.
    wakes: UnixStream,
    is_closing: Arc<AtomicBool>,
    buffer: Vec<u8>,
}

pub fn serve(_lacking: &[String]) -> io::Result<()> {
    // SAFETY: this runs first in the process.
    let socket = unsafe { posix::begin_launcher(|_| false) };
    let ((wakes, waker), is_closing) = (UnixStream::pair()?, Arc::new(AtomicBool::new(false)));
    wakes.set_nonblocking(true)?;
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        signal_hook::flag::register(signal, is_closing.clone())?;
    }
    for signal in [libc::SIGCHLD, libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGXFSZ] {
        signal_hook::low_level::pipe::register(signal, waker.try_clone()?)?;
    }
    launcher::serve(Portable { socket, wakes, is_closing, buffer: vec![0; 128 << 10] })
}

fn spawn(start: &Start) -> Result<i32, StartFailure> {
    let (words, cpu) = (&start.request.words, start.request.limits.cpu);
    let mut descriptors: Vec<i32> = start.descriptors.iter().map(AsRawFd::as_raw_fd).collect();
    let mut rlimits = start.rlimits.clone();
    rlimits.retain(|(resource, _)| *resource != Resource::Stack || system::LINKED_STACK.is_none());
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).env_clear().envs(start.environment.iter().cloned()).current_dir(start.folder);
    // SAFETY: the child makes only system calls, on memory that the closure owns.
    unsafe {
        command.pre_exec(move || {
            checked(libc::setsid())?;
            posix::arrange_descriptors(&mut descriptors)?;
            posix::set_limits(&rlimits, false)?;
            // For its children, and in case we are killed.
            posix::set_limits(&[(Resource::Cpu, (cpu + 2 * TIME_AFTER_WARNING).as_secs())], true)
        });
    }
    let mut spawned = command.spawn();
    // A new launcher holds olympack's descriptors for a moment, a binary being written among them.
    for _ in 0..TRIES_IF_BUSY {
        if spawned.as_ref().is_err_and(|error| error.raw_os_error() == Some(libc::ETXTBSY)) {
            std::thread::sleep(TICK);
            spawned = command.spawn();
        }
    }
    spawned.map(|child| child.id() as i32).doing(&format!("start {}", words[0].display()))
}

/// It is not reaped, so its group's id cannot pass to another yet.
fn has_ended(pid: i32) -> bool {
    let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    let has_news = |pid| waitid(WaitId::Pid(pid), peek).map(|news| news.is_some_and(|news| !news.stopped()));
    Pid::from_raw(pid).is_none_or(|pid| has_news(pid).unwrap_or(true))
}

pub fn is_asleep(pid: i32) -> bool {
    system::sample(pid).is_some_and(|sample| !sample.is_working)
}

/// What is known of a run so far.
#[derive(Default)]
struct GroupUsage {
    /// Why we killed it.
    cause: Option<End>,
    resident: u64,
    /// While neither it nor its partner worked.
    slept: Duration,
    cpu: Duration,
}

impl Portable {
    /// Whether an order has come.
    fn sleep(&mut self, start: Option<&Start>, patience: Option<Duration>) -> io::Result<bool> {
        let pipes = start.into_iter().flat_map(|start| [&start.stdout.pipe, &start.stderr.pipe]).flatten();
        let socket = if self.is_closing() { self.wakes.as_fd() } else { self.socket.as_fd() };
        let watched = [socket, self.wakes.as_fd()].into_iter().chain(pipes.map(AsFd::as_fd));
        let mut watched: Vec<PollFd> =
            watched.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
        let patience = patience.and_then(|time| Timespec::try_from(time).ok());
        rustix::io::retry_on_intr(|| poll(&mut watched, patience.as_ref()))?;
        let is_ordered = !watched[0].revents().is_empty() && !self.is_closing();
        // It may be empty: the bytes only wake us.
        let _ = self.wakes.read(&mut self.buffer);
        Ok(is_ordered)
    }

    fn is_closing(&self) -> bool {
        self.is_closing.load(Ordering::SeqCst)
    }

    fn drain(&mut self, start: &mut Start) -> Result<u64, StartFailure> {
        let taken = start
            .stdout
            .take(&mut self.buffer)
            .and_then(|first| Ok(first + start.stderr.take(&mut self.buffer)?));
        taken.doing("write a program's output")
    }

    fn follow(&mut self, start: &mut Start, pid: i32) -> Result<GroupUsage, StartFailure> {
        let (request, mut tally) = (start.request, GroupUsage::default());
        let (mut is_clock_on, mut last_tick) = (!request.holds_clock, Instant::now());
        while !has_ended(pid) {
            let mut cause = None;
            if self.sleep(Some(start), Some(TICK)).doing("wait for a program")? {
                match wire::receive(&self.socket) {
                    Ok((LauncherOrder::StartClock, _)) => is_clock_on = true,
                    Ok((LauncherOrder::Stop, _)) => cause = Some(End::Stopped),
                    _ => self.is_closing.store(true, Ordering::SeqCst),
                }
            }
            self.drain(start)?;
            if last_tick.elapsed() >= TICK {
                let (passed, sample) =
                    (std::mem::replace(&mut last_tick, Instant::now()).elapsed(), system::sample(pid));
                tally.resident = tally.resident.max(sample.as_ref().map_or(0, |sample| sample.resident));
                tally.cpu = sample.as_ref().map_or(tally.cpu, |sample| sample.cpu);
                let of_partner = || request.partner.and_then(system::sample);
                if is_clock_on && [sample, of_partner()].iter().flatten().all(|sample| !sample.is_working) {
                    tally.slept += passed.min(LONGEST_TICK);
                }
            }
            let causes = [
                (self.is_closing(), End::Stopped),
                (start.stdout.size > request.limits.output, End::TooMuchOutput),
                (tally.resident > request.limits.memory, End::OutOfMemory(MemoryFault::Grew)),
                (tally.cpu > request.limits.cpu, End::OutOfCpuTime),
                (tally.slept > request.limits.wall, End::OutOfWallTime),
            ];
            if let Some(cause) = cause.or(causes.into_iter().find(|(holds, _)| *holds).map(|(_, end)| end)) {
                let may_report = request.warns_before_kill
                    && cause == End::OutOfCpuTime
                    && tally.cpu < request.limits.cpu + TIME_AFTER_WARNING;
                if !may_report || tally.cause.is_none() {
                    send_signal(-pid, if may_report { libc::SIGTERM } else { libc::SIGKILL });
                }
                tally.cause.get_or_insert(cause);
            }
        }
        Ok(tally)
    }
}

fn end(start: &Start, tally: GroupUsage, status: i32, cpu: Duration) -> End {
    let limits = &start.request.limits;
    let natural = match libc::WTERMSIG(status) {
        _ if libc::WIFEXITED(status) => End::Exited(libc::WEXITSTATUS(status)),
        libc::SIGXFSZ => End::TooMuchOutput,
        libc::SIGXCPU | libc::SIGKILL if cpu > limits.cpu => End::OutOfCpuTime,
        signal => End::Signaled(signal),
    };
    match tally.cause.unwrap_or(natural) {
        End::Stopped => End::Stopped,
        _ if start.stdout.size > limits.output => End::TooMuchOutput,
        _ if tally.resident > limits.memory => End::OutOfMemory(MemoryFault::Grew),
        end => end,
    }
}

impl Runner for Portable {
    fn socket(&self) -> &UnixStream {
        &self.socket
    }

    fn wait_for_order(&mut self) -> io::Result<bool> {
        while !self.is_closing() && !self.sleep(None, None)? {}
        Ok(!self.is_closing())
    }

    fn run(&mut self, mut start: Start) -> Result<Ending, StartFailure> {
        let pid = spawn(&start)?;
        start.descriptors.clear();
        if start.announces {
            // If olympack is gone, `follow` finds out.
            let _ = wire::send(&self.socket, &LauncherReply::Started(pid), &[]);
        }
        let followed = self.follow(&mut start, pid);
        send_signal(-pid, libc::SIGKILL);
        let reaped = posix::wait_for(pid, 0).ok_or_else(io::Error::last_os_error);
        let (mut tally, (_, status, usage)) = (followed?, reaped.doing("wait for a program")?);
        // A child that left the group could write for ever.
        for _ in 0..LAST_DRAINS {
            if self.drain(&mut start)? == 0 {
                break;
            }
        }
        tally.resident = tally.resident.max(usage.ru_maxrss as u64 * system::UNIT_OF_MAXRSS);
        let (cpu, memory) = (posix::cpu_time_in(&usage), tally.resident);
        let outcome = Outcome {
            end: end(&start, tally, status, cpu),
            cpu,
            memory,
            instructions: None,
            output_size: start.stdout.size,
            has_output: true,
            stdout: start.stdout.into_excerpt(),
            stderr: start.stderr.into_excerpt(),
            report: Vec::new(),
        };
        let fault = match outcome.end {
            _ if self.is_closing() => Some(MachineFault::LauncherEnded),
            End::TooMuchOutput if outcome.output_size <= start.request.limits.output => {
                ceilings::of_file_size(start.request)
            }
            End::Signaled(signal) if signals::is_from_outside(signal) => Some(MachineFault::Killed(signal)),
            _ => ceilings::of_run(start.request, &outcome, None),
        };
        Ok(fault.map_or(Ending::Own(outcome), Ending::Spoiled))
    }
}
