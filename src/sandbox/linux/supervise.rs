//! Watches one running program until it ends or must be ended.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::counter::Counter;
use super::delays::Delays;
use super::modes::Modes;
use super::procfs::{self, MemoryUse};
use super::trace::{self, TraceFinding, Tracer};
use crate::sandbox::drain::{BLOCK, Drain};
use crate::sandbox::launcher::Ending;
use crate::sandbox::posix::{self, send_signal};
use crate::sandbox::wire::{self, Doing, LauncherOrder, StartFailure};
use crate::sandbox::{End, Jail, MachineFault, MemoryFault, Outcome, Request};
use crate::sandbox::{ceilings, signals};

const TICK: Duration = Duration::from_millis(10);
/// For limits as wide as a compiler's or a generator's, which so short a time cannot pass by much.
const SLOW_TICK: Duration = Duration::from_millis(50);
const WIDE_TIME: Duration = Duration::from_secs(20);
const WIDE_MEMORY: u64 = 2 << 30;
/// Finding a program's children means reading all of `/proc`.
const BETWEEN_CENSUSES: Duration = Duration::from_millis(150);
/// A program pays for each write that wakes us, so a read is followed by a rest unless that holds it up.
const REST: Duration = Duration::from_millis(1);
const TIME_AFTER_WARNING: Duration = Duration::from_secs(2);

/// What tells a launcher to act, besides its program.
pub struct Channels {
    pub socket: UnixStream,
    pub signals: File,
    /// Set once olympack is gone or we were asked to end.
    pub closing: bool,
}

impl Channels {
    pub fn read_signals(&mut self) {
        let mut records = [0; 4 * size_of::<libc::signalfd_siginfo>()];
        let length = self.signals.read(&mut records).unwrap_or(0);
        let mut records = records[..length].chunks(size_of::<libc::signalfd_siginfo>());
        self.closing |= records.any(|record| record[..4] != libc::SIGCHLD.to_ne_bytes());
    }
}

pub struct Watch<'a> {
    pub request: &'a Request,
    pub pid: i32,
    pub stdout: Drain,
    pub stderr: Drain,
    pub tracer: Option<Tracer>,
    pub modes: Modes,
    pub counter: Option<Counter>,
    /// When its wall time began, if it has.
    pub began: Option<Instant>,
    pub peak: MemoryUse,
    /// Why we killed it.
    pub cause: Option<End>,
    /// Of its first process, when a thread last ended.
    pub own_cpu: Duration,
    /// The signal from outside that ended one of a watched tool's children.
    pub killed_child: Option<i32>,
    pub partner_time: Duration,
    pub delays: Delays,
    /// It, its partner or olympack was seen stopped.
    pub was_suspended: bool,
}

impl Watch<'_> {
    pub fn until_end(mut self, channels: &mut Channels, buffer: &mut [u8]) -> Result<Ending, StartFailure> {
        let ended = self.follow(channels, buffer);
        // What `wait4` reports leaves out the processes that the program did not wait for.
        let with_forks = self.own_cpu + self.time_of_forks();
        kill_descendants(self.pid, ended.is_err());
        let (status, usage) = ended?;
        while self.drain(buffer)? > 0 {}
        // `ru_maxrss` includes the launcher's own size, so the reading at a traced exit is better.
        if self.tracer.is_none() || self.peak.resident == 0 {
            self.peak.resident = self.peak.resident.max(usage.ru_maxrss as u64 * super::UNIT_OF_MAXRSS);
        }
        let instructions =
            match self.counter.as_ref().map(Counter::read).transpose().doing("count instructions")? {
                Some((_, false)) => Err(io::Error::other("the counter was off for a part of the run"))
                    .doing("count instructions")?,
                counted => counted.map(|(count, _)| count),
            };
        let outcome = Outcome {
            end: self.end(status),
            cpu: posix::cpu_time_in(&usage).max(with_forks),
            memory: self.memory(),
            instructions,
            output_size: self.stdout.size,
            has_output: true,
            stdout: std::mem::take(&mut self.stdout).into_excerpt(),
            stderr: std::mem::take(&mut self.stderr).into_excerpt(),
            report: Vec::new(),
        };
        let fault =
            if channels.closing { Some(MachineFault::LauncherEnded) } else { self.fault(status, &outcome) };
        Ok(fault.map_or(Ending::Own(outcome), Ending::Spoiled))
    }

    /// Whether a failure may be anybody's doing but the program's.
    fn fault(&self, status: i32, outcome: &Outcome) -> Option<MachineFault> {
        let signal = (libc::WIFSIGNALED(status) && self.cause.is_none()).then(|| libc::WTERMSIG(status));
        let met_file_limit =
            self.tracer.as_ref().map_or(signal == Some(libc::SIGXFSZ), |tracer| tracer.met_file_limit);
        match outcome.end {
            End::Exited(0) | End::Forbidden(_) | End::Stopped | End::OutOfMemory(MemoryFault::Grew) => None,
            _ if self.killed_child.is_some() => self.killed_child.map(MachineFault::Killed),
            End::TooMuchOutput => ceilings::of_file_size(self.request).filter(|_| met_file_limit),
            End::OutOfCpuTime if outcome.cpu > self.request.limits.cpu => None,
            End::OutOfCpuTime | End::OutOfWallTime => self.was_suspended.then_some(MachineFault::Suspended),
            _ if self.tracer.as_ref().is_some_and(|tracer| tracer.lacked_thread) => {
                Some(MachineFault::Ulimit('u'))
            }
            _ => match &self.tracer {
                Some(tracer) => tracer.signals.blamed(signal),
                None => signal.filter(|&signal| signals::is_from_outside(signal)),
            }
            .map(MachineFault::Killed)
            .or_else(|| ceilings::of_run(self.request, outcome, self.seen())),
        }
    }

    fn seen(&self) -> Option<ceilings::ObservedMemory> {
        let system = rustix::system::sysinfo();
        let machines_memory = (system.totalram + system.totalswap).saturating_mul(system.mem_unit.into());
        self.tracer
            .is_some()
            .then_some(ceilings::ObservedMemory { address_space: self.peak.address_space, machines_memory })
    }

    fn follow(
        &mut self,
        channels: &mut Channels,
        buffer: &mut [u8],
    ) -> Result<(i32, libc::rusage), StartFailure> {
        let (limits, mut resting) = (&self.request.limits, false);
        let tick = if limits.cpu >= WIDE_TIME && limits.memory >= WIDE_MEMORY { SLOW_TICK } else { TICK };
        // Counted from the clock's start, so that a pause while the program was being started makes the first tick late.
        let mut next_tick = self.began.unwrap_or_else(Instant::now) + tick;
        let mut next_census = Instant::now() + BETWEEN_CENSUSES;
        loop {
            let patience = if resting { REST } else { next_tick.saturating_duration_since(Instant::now()) };
            let [signalled, ordered, written] =
                self.sleep(channels, patience, resting).doing("wait for a program")?;
            if signalled {
                channels.read_signals();
                if let Some(ended) = self.reap().doing("follow a program")? {
                    return Ok(ended);
                }
            }
            match ordered.then(|| wire::receive(&channels.socket)) {
                Some(Ok((LauncherOrder::StartClock, _))) => _ = self.began.get_or_insert_with(Instant::now),
                Some(Ok((LauncherOrder::Stop, _))) => self.kill(End::Stopped),
                Some(_) => channels.closing = true,
                None => {}
            }
            if channels.closing {
                self.kill(End::Stopped);
            }
            let taken = if written { self.drain(buffer)? } else { 0 };
            resting = taken > 0 && !self.stdout.is_pressed && !self.stderr.is_pressed;
            self.delays.needed_launcher |= taken >= BLOCK;
            let now = Instant::now();
            if now >= next_tick {
                let with_children = now >= next_census;
                if with_children {
                    next_census = now + BETWEEN_CENSUSES;
                }
                self.delays.tick(now - next_tick);
                next_tick = now + tick;
                self.measure(with_children, now);
            }
        }
    }

    fn sleep(&self, channels: &Channels, patience: Duration, resting: bool) -> io::Result<[bool; 3]> {
        let socket = if channels.closing { channels.signals.as_fd() } else { channels.socket.as_fd() };
        let pipes = [&self.stdout.pipe, &self.stderr.pipe]
            .into_iter()
            .flatten()
            .filter(|_| !resting)
            .map(AsFd::as_fd);
        let watched = [channels.signals.as_fd(), socket].into_iter().chain(pipes);
        let mut watched: Vec<PollFd> =
            watched.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
        rustix::io::retry_on_intr(|| poll(&mut watched, Timespec::try_from(patience).ok().as_ref()))?;
        let ready = |fd: &PollFd| !fd.revents().is_empty();
        Ok([ready(&watched[0]), ready(&watched[1]) && !channels.closing, watched[2..].iter().any(ready)])
    }

    fn drain(&mut self, buffer: &mut [u8]) -> Result<u64, StartFailure> {
        let taken = self.stdout.take(buffer).and_then(|first| Ok(first + self.stderr.take(buffer)?));
        if self.wrote_too_much() {
            self.kill(End::TooMuchOutput);
        }
        taken.doing("write a program's output")
    }

    fn wrote_too_much(&self) -> bool {
        let messages = if self.request.jail == Jail::Tool && self.request.folder.is_some() {
            self.stderr.size
        } else {
            0
        };
        self.stdout.size + messages > self.request.limits.output
    }

    /// Handles what the children have to report, and returns the program's end once it has come.
    fn reap(&mut self) -> io::Result<Option<(i32, libc::rusage)>> {
        // A stop that comes later raises SIGCHLD anew, so this bound loses none.
        for _ in 0..256 {
            let Some((pid, status, usage)) = wait_for_child(libc::WNOHANG) else { break };
            if !libc::WIFSTOPPED(status) {
                if pid == self.pid {
                    return Ok(Some((status, usage)));
                }
                self.tracer.iter_mut().for_each(|tracer| tracer.forks.note_end(pid));
                let is_killed = libc::WIFSIGNALED(status) && signals::is_from_outside(libc::WTERMSIG(status));
                if is_killed && self.request.watches_children && self.cause.is_none() {
                    self.killed_child = Some(libc::WTERMSIG(status));
                }
                continue;
            }
            if self.tracer.is_none() {
                // One that has ended meanwhile needs no answer.
                let _ = trace::on_stop_of_tool(pid, status, &self.modes);
                continue;
            }
            self.delays.needed_launcher = true;
            if status >> 16 == libc::PTRACE_EVENT_EXIT && pid != self.pid {
                self.delays.note_ending_thread(pid);
            }
            if status >> 16 == libc::PTRACE_EVENT_EXIT && self.request.forks {
                self.own_cpu = procfs::cpu_time(self.pid);
            }
            match self.tracer.as_mut().map(|tracer| tracer.on_stop(pid, status)).transpose()? {
                Some(TraceFinding::Memory(memory)) => self.note(memory),
                Some(TraceFinding::Ends(end)) => self.kill(end),
                Some(TraceFinding::Nothing) | None => {}
            }
        }
        Ok(None)
    }

    /// A pause after `now` is known only at the next tick, so the wall time is taken up to `now`.
    fn measure(&mut self, with_children: bool, now: Instant) {
        let limits = &self.request.limits;
        // Until then it shows the launcher's memory.
        if procfs::has_executed(self.pid)
            && let Some(memory) = procfs::memory(self.pid)
        {
            self.note(self.tracer.as_ref().map_or(memory, |tracer| tracer.forks.memory_with(memory)));
        }
        self.tracer
            .iter()
            .flat_map(|tracer| tracer.forks.living())
            .for_each(|pid| self.delays.note_child(pid));
        if with_children {
            self.take_census();
            self.look_for_holdups();
        }
        let counted = self.counter.as_ref().and_then(|counter| counter.read().ok()).map(|(count, _)| count);
        let elapsed = self.began.map_or(Duration::ZERO, |began| now.saturating_duration_since(began));
        let waited = |watch: &Self| elapsed.saturating_sub(watch.partner_time);
        if let Some(partner) = self.request.partner.filter(|_| with_children || waited(self) > limits.wall) {
            let family: Vec<_> = procfs::family(partner).collect();
            self.was_suspended |= family.iter().any(procfs::Process::is_stopped);
            self.partner_time = self.partner_time.max(family.iter().map(procfs::working_time).sum());
        }
        let (cpu, waited) = (procfs::cpu_time(self.pid) + self.time_of_forks(), waited(self));
        if self.memory() > limits.memory {
            self.kill(End::OutOfMemory(MemoryFault::Grew));
        } else if self.request.warns_before_kill && cpu > limits.cpu && cpu < limits.cpu + TIME_AFTER_WARNING
        {
            if self.cause.replace(End::OutOfCpuTime).is_none() {
                send_signal(self.pid, libc::SIGTERM);
            }
        } else if cpu > limits.cpu || counted > limits.instructions {
            self.kill(End::OutOfCpuTime);
        } else if self.has_overslept(waited) {
            self.kill(if cpu > limits.wall / 2 { End::OutOfCpuTime } else { End::OutOfWallTime });
        }
    }

    fn time_of_forks(&mut self) -> Duration {
        self.tracer.as_mut().map_or(Duration::ZERO, |tracer| tracer.forks.cpu_time())
    }

    fn look_for_holdups(&mut self) {
        let olympack = rustix::process::getppid().and_then(|pid| procfs::process(pid.as_raw_pid()));
        self.was_suspended |= olympack.is_some_and(|olympack| olympack.is_stopped());
        if procfs::process(self.pid).is_some_and(|program| program.waits_for_disk()) {
            self.delays.note_wait_for_disk(BETWEEN_CENSUSES);
        }
    }

    fn take_census(&mut self) {
        if self.tracer.is_some() {
            return;
        }
        let (mut resident, leader) = (0, self.pid);
        for member in procfs::family(leader) {
            resident += member.resident;
            self.was_suspended |= member.is_stopped();
            if member.pid != leader {
                self.delays.note_child(member.pid);
            }
        }
        self.note(MemoryUse { resident, address_space: 0 });
    }

    /// Each look costs more than the one before, and can only excuse more of the wait.
    fn has_overslept(&mut self, waited: Duration) -> bool {
        let (pid, limit) = (self.pid, self.request.limits.wall);
        let is_over = |delays: &Delays| waited.saturating_sub(delays.total(pid, limit)) > limit;
        if waited <= limit || !is_over(&self.delays) {
            return false;
        }
        self.take_census();
        is_over(&self.delays)
    }

    fn note(&mut self, memory: MemoryUse) {
        self.peak.resident = self.peak.resident.max(memory.resident);
        self.peak.address_space = self.peak.address_space.max(memory.address_space);
    }

    fn memory(&self) -> u64 {
        if self.request.limits.counts_address_space {
            self.peak.address_space.max(self.peak.resident)
        } else {
            self.peak.resident
        }
    }

    fn kill(&mut self, cause: End) {
        self.cause.get_or_insert(cause);
        send_signal(-self.pid, libc::SIGKILL);
    }

    fn end(&self, status: i32) -> End {
        let natural = match libc::WTERMSIG(status) {
            _ if libc::WIFEXITED(status) => End::Exited(libc::WEXITSTATUS(status)),
            libc::SIGXFSZ => End::TooMuchOutput,
            libc::SIGSYS if self.tracer.as_ref().is_some_and(|tracer| !tracer.raised_sigsys) => {
                End::Forbidden("of another processor mode (32-bit)".to_owned())
            }
            signal => End::Signaled(signal),
        };
        let end = self.cause.clone().unwrap_or(natural);
        let fault = self.tracer.as_ref().and_then(|tracer| tracer.memory_fault);
        match (end, fault) {
            (end @ (End::Forbidden(_) | End::TooMuchOutput | End::Stopped), _) => end,
            (End::Exited(1..) | End::Signaled(_), Some(fault))
            | (End::OutOfCpuTime, Some(fault @ MemoryFault::StackOverflow)) => End::OutOfMemory(fault),
            (_, Some(fault @ MemoryFault::Refused(_))) if self.request.limits.counts_address_space => {
                End::OutOfMemory(fault)
            }
            _ if self.memory() > self.request.limits.memory => End::OutOfMemory(MemoryFault::Grew),
            (end, _) => end,
        }
    }
}

fn wait_for_child(flags: i32) -> Option<(i32, i32, libc::rusage)> {
    posix::wait_for(-1, flags | libc::__WALL)
}

/// Orphans come to the launcher, wherever they hid, so killing our children until there are none ends all.
fn kill_descendants(group: i32, still_runs: bool) {
    use rustix::process::{WaitId, WaitIdOptions, waitid};
    let has_children =
        || waitid(WaitId::All, WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT).is_ok();
    if still_runs || has_children() {
        send_signal(-group, libc::SIGKILL);
    }
    while has_children() {
        for child in procfs::processes().filter(|other| other.parent == std::process::id() as i32) {
            send_signal(child.pid, libc::SIGKILL);
        }
        let mut flags = 0;
        while let Some((pid, status, _)) = wait_for_child(std::mem::replace(&mut flags, libc::WNOHANG)) {
            if libc::WIFSTOPPED(status) {
                let _ = trace::resume(pid, libc::SIGKILL);
            }
        }
    }
}
