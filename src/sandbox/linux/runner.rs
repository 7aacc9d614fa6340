//! Starts a program with the protections that this machine has, and hands it to the watch.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::Instant;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::FileType;
use rustix::process::DumpableBehavior;
use seccompiler::BpfProgram;

use super::counter::Counter;
use super::modes::Modes;
use super::probe::{LANDLOCK, PTRACE, SECCOMP};
use super::spawn::{Confinement, Launch, spawn};
use super::supervise::{Channels, Watch};
use super::trace::Tracer;
use super::{checked, files, filters};
use crate::sandbox::launcher::{self, Ending, Runner, Start};
use crate::sandbox::wire::{self, Doing, LauncherReply, StartFailure};
use crate::sandbox::{Jail, Request, posix};

struct Confining {
    channels: Channels,
    has_landlock: bool,
    has_seccomp: bool,
    /// The tracer rules on what the filter hands it, so it needs both.
    can_trace: bool,
    password: u64,
    /// By whether the solution is static.
    solution_filters: [Vec<BpfProgram>; 2],
    /// By whether the tool is traced.
    tool_filters: [Option<BpfProgram>; 2],
    buffer: Vec<u8>,
}

pub fn serve(lacking: &[String]) -> io::Result<()> {
    // SAFETY: this runs first in the process, when nothing else owns a descriptor or a signal.
    let (socket, signals) = unsafe {
        let socket =
            posix::begin_launcher(|first| libc::syscall(libc::SYS_close_range, first, u32::MAX, 0) == 0);
        let mut watched = std::mem::zeroed();
        libc::sigemptyset(&mut watched);
        for signal in [libc::SIGCHLD, libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
            libc::sigaddset(&mut watched, signal);
        }
        let signals = checked(libc::signalfd(-1, &watched, libc::SFD_CLOEXEC | libc::SFD_NONBLOCK))?;
        libc::sigaddset(&mut watched, libc::SIGXFSZ);
        libc::sigprocmask(libc::SIG_SETMASK, &watched, std::ptr::null_mut());
        (socket, File::from_raw_fd(signals))
    };
    // Under another name it outlives `pkill -9 olympack`, and cleans up.
    rustix::thread::set_name(c"pack-launcher")?;
    // A child is seized while it shares our memory, which is closed if the binary is not readable.
    rustix::process::set_dumpable_behavior(DumpableBehavior::Dumpable)?;
    rustix::process::set_child_subreaper(Some(rustix::process::getpid()))?;
    // Programs inherit this. A huge page would count 2 MiB for one touched byte.
    // SAFETY: no memory is passed.
    unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, 1usize, 0usize, 0usize, 0usize) };

    let mut password = [0; 8];
    File::open("/dev/urandom")?.read_exact(&mut password)?;
    let has = |name: &str| lacking.iter().all(|lack| lack != name);
    launcher::serve(Confining {
        channels: Channels { socket, signals, closing: false },
        has_landlock: has(LANDLOCK),
        has_seccomp: has(SECCOMP),
        can_trace: has(SECCOMP) && has(PTRACE),
        password: u64::from_ne_bytes(password),
        solution_filters: Default::default(),
        tool_filters: [None, None],
        buffer: vec![0; 128 << 10],
    })
}

impl Runner for Confining {
    fn socket(&self) -> &UnixStream {
        &self.channels.socket
    }

    fn wait_for_order(&mut self) -> io::Result<bool> {
        let channels = &mut self.channels;
        while !channels.closing {
            let mut watched =
                [PollFd::new(&channels.socket, PollFlags::IN), PollFd::new(&channels.signals, PollFlags::IN)];
            rustix::io::retry_on_intr(|| poll(&mut watched, None))?;
            if !watched[0].revents().is_empty() {
                return Ok(true);
            }
            channels.read_signals();
        }
        Ok(false)
    }

    fn run(&mut self, start: Start) -> Result<Ending, StartFailure> {
        let Start { request, folder, environment, rlimits, descriptors, stdout, stderr, announces } = start;
        self.prepare_filters(request).doing("build the filter of system calls")?;
        let rule_set = self.rule_set(request, folder, &descriptors[0]).doing("prepare Landlock's rules")?;
        let plan = Launch {
            words: &request.words,
            environment,
            folder,
            descriptors: descriptors.iter().map(AsFd::as_fd).collect(),
            rlimits,
            is_traced: self.traces(request),
            confinement: self
                .confinement(request, rule_set.as_ref())
                .doing("build the filter of system calls")?,
        };
        let counter = request
            .limits
            .instructions
            .map(|_| Counter::instructions())
            .transpose()
            .doing("count instructions")?;
        let began = (!request.holds_clock).then(Instant::now);
        let pid = spawn(&plan)?;
        let tracer = (plan.is_traced && request.jail.is_solutions())
            .then(|| Tracer::new(pid, folder.to_owned(), request));
        drop(plan);
        drop(descriptors);
        if announces {
            // If olympack is gone, the watch finds out.
            let _ = wire::send(&self.channels.socket, &LauncherReply::Started(pid), &[]);
        }
        let (peak, cause, partner_time, delays, was_suspended) = Default::default();
        Watch {
            request,
            pid,
            stdout,
            stderr,
            tracer,
            modes: Modes::new(folder, request),
            counter,
            began,
            peak,
            cause,
            own_cpu: Default::default(),
            killed_child: None,
            partner_time,
            delays,
            was_suspended,
        }
        .until_end(&mut self.channels, &mut self.buffer)
    }
}

impl Confining {
    fn traces(&self, request: &Request) -> bool {
        let sets_modes = request.jail == Jail::Tool && request.sets_modes;
        self.can_trace && (request.jail.is_solutions() || request.watches_children || sets_modes)
    }

    fn prepare_filters(&mut self, request: &Request) -> io::Result<()> {
        let is_traced = self.traces(request);
        match request.jail {
            _ if !self.has_seccomp => {}
            Jail::Solution { is_static, .. } if self.solution_filters[usize::from(is_static)].is_empty() => {
                self.solution_filters[usize::from(is_static)].push(match self.can_trace {
                    true => filters::solution_filter(self.password, is_static)?,
                    false => filters::pretending_filter()?,
                })
            }
            Jail::Tool if self.tool_filters[usize::from(is_traced)].is_none() => {
                let filter = filters::tool_filter(self.has_landlock && files::confines_signals(), is_traced)?;
                self.tool_filters[usize::from(is_traced)] = Some(filter);
            }
            _ => {}
        }
        Ok(())
    }

    fn rule_set(
        &self,
        request: &Request,
        folder: &Path,
        input: &OwnedFd,
    ) -> io::Result<Option<files::RuleSet>> {
        if !self.has_landlock || request.jail == Jail::Open {
            return Ok(None);
        }
        let targets = request.links.iter().map(|(_, target)| target);
        let mut reads: Vec<&Path> = request.reads.iter().chain(targets).map(Path::new).collect();
        // So that it can open /dev/stdin. A pipe or a nameless file needs no rule.
        let (status, own) = (rustix::fs::fstat(input)?, format!("/proc/self/fd/{}", input.as_raw_fd()));
        let is_file = FileType::from_raw_mode(status.st_mode) == FileType::RegularFile && status.st_nlink > 0;
        reads.extend(is_file.then_some(Path::new(&own)));
        let mut writes = Vec::from_iter(request.folder.is_none().then_some(folder));
        let is_tool = request.jail == Jail::Tool;
        writes.extend(request.writes_in.iter().chain(&request.writes).filter(|_| is_tool).map(Path::new));
        files::rule_set(&reads, &writes, is_tool).map(Some)
    }

    fn confinement<'a>(
        &'a self,
        request: &Request,
        rules: Option<&'a files::RuleSet>,
    ) -> io::Result<Option<Confinement<'a>>> {
        let (filters, own_filter) = match request.jail {
            Jail::Open => return Ok(None),
            Jail::Solution { is_static, .. } => {
                let untraced = || filters::untraced_filter(self.password, request.forks);
                let own_filter = (self.has_seccomp && !self.can_trace).then(untraced).transpose()?;
                (&self.solution_filters[usize::from(is_static)][..], own_filter)
            }
            Jail::Tool => (&[][..], self.tool_filters[usize::from(self.traces(request))].clone()),
        };
        Ok(Some(Confinement {
            rule_set: rules.map(AsFd::as_fd),
            filters,
            own_filter,
            password: self.password,
            is_solution: request.jail.is_solutions(),
            reads_own_proc: request.reads_own_proc,
        }))
    }
}
