//! Starts a program with the protections that this machine has, and hands it to the watch.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, FromRawFd};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::Instant;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::process::DumpableBehavior;
use seccompiler::BpfProgram;

use super::counter::Counter;
use super::probe::{LANDLOCK, PTRACE, SECCOMP};
use super::spawn::{Confinement, Launch, spawn};
use super::supervise::{Channels, Watch};
use super::trace::Tracer;
use super::{checked, files, filters};
use crate::sandbox::launcher::{self, Ending, Runner, Start};
use crate::sandbox::wire::{self, Doing, Failure, Reply};
use crate::sandbox::{Jail, Request, posix};

struct Confining {
    channels: Channels,
    has_landlock: bool,
    has_seccomp: bool,
    /// The tracer rules on what the filter hands it, so it needs both.
    can_trace: bool,
    password: u64,
    solution_filters: Vec<BpfProgram>,
    compiler_filters: Vec<BpfProgram>,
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
        solution_filters: Vec::new(),
        compiler_filters: Vec::new(),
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

    fn run(&mut self, start: Start) -> Result<Ending, Failure> {
        let Start { request, folder, environment, rlimits, descriptors, stdout, stderr, announces } = start;
        self.prepare_filters(&request.jail).doing("build the filter of system calls")?;
        let rule_set = self.rule_set(&request.jail, folder).doing("prepare Landlock's rules")?;
        let plan = Launch {
            words: &request.words,
            environment,
            folder,
            descriptors: descriptors.iter().map(AsFd::as_fd).collect(),
            rlimits,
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
        let tracer = plan.is_traced().then(|| Tracer::new(pid, folder.to_owned(), request));
        drop(plan);
        drop(descriptors);
        if announces {
            // If olympack is gone, the watch finds out.
            let _ = wire::send(&self.channels.socket, &Reply::Started(pid), &[]);
        }
        let (peak, cause, partner_time, delays, was_suspended) = Default::default();
        Watch {
            request,
            pid,
            stdout,
            stderr,
            tracer,
            counter,
            began,
            peak,
            cause,
            own_cpu: Default::default(),
            partner_time,
            delays,
            was_suspended,
        }
        .until_end(&mut self.channels, &mut self.buffer)
    }
}

impl Confining {
    fn prepare_filters(&mut self, jail: &Jail) -> io::Result<()> {
        match jail {
            _ if !self.has_seccomp => {}
            Jail::Solution { .. } if self.solution_filters.is_empty() => {
                self.solution_filters.push(match self.can_trace {
                    true => filters::solution_filter(self.password)?,
                    false => filters::pretending_filter()?,
                })
            }
            Jail::Compiler { .. } if self.compiler_filters.is_empty() => {
                self.compiler_filters = filters::compiler_filters()?
            }
            _ => {}
        }
        Ok(())
    }

    fn rule_set(&self, jail: &Jail, folder: &Path) -> io::Result<Option<files::RuleSet>> {
        match jail {
            Jail::Solution { reads, .. } if self.has_landlock => {
                files::rule_set(reads, folder, false).map(Some)
            }
            Jail::Compiler { reads, writes } if self.has_landlock => {
                files::rule_set(reads, Path::new(writes), true).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn confinement<'a>(
        &'a self,
        request: &Request,
        rules: Option<&'a files::RuleSet>,
    ) -> io::Result<Option<Confinement<'a>>> {
        let (filters, is_solution, reads_own_proc) = match request.jail {
            Jail::Open => return Ok(None),
            Jail::Solution { reads_own_proc, .. } => (&self.solution_filters, true, reads_own_proc),
            Jail::Compiler { .. } => (&self.compiler_filters, false, false),
        };
        let is_untraced = is_solution && self.has_seccomp && !self.can_trace;
        Ok(Some(Confinement {
            rule_set: rules.map(AsFd::as_fd),
            filters,
            own_filter: is_untraced
                .then(|| filters::untraced_filter(self.password, request.forks))
                .transpose()?,
            password: self.password,
            traced: is_solution && self.can_trace,
            reads_own_proc,
        }))
    }
}
