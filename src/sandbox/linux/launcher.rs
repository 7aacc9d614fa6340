//! The launcher's life: take an order, prepare the run, watch it, reply.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, FromRawFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::Instant;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::process::{DumpableBehavior, Resource};
use seccompiler::BpfProgram;

use super::counter::Counter;
use super::drain::Drain;
use super::scratch::{self, Scratch};
use super::spawn::{Confinement, Launch, spawn};
use super::supervise::{Channels, Ending, Watch};
use super::trace::Tracer;
use super::{calls, ceilings, checked, files};
use crate::sandbox::wire::{self, Doing, Failure, Order, Reply};
use crate::sandbox::{End, Jail, Output, Request};

const MOST_OPEN_FILES: u64 = 128;

struct Launcher {
    channels: Channels,
    null: File,
    scratch: Option<Scratch>,
    password: u64,
    solution_filter: Vec<BpfProgram>,
    compiler_filters: Vec<BpfProgram>,
    buffer: Vec<u8>,
}

struct Descriptors {
    input: Option<OwnedFd>,
    direct: Option<OwnedFd>,
    sink: Option<File>,
    extra: Vec<OwnedFd>,
}

/// Serves the socket on standard input until it closes.
pub fn serve() -> io::Result<()> {
    let mut launcher = Launcher::new()?;
    while !launcher.channels.closing {
        let channels = &mut launcher.channels;
        let mut watched =
            [PollFd::new(&channels.socket, PollFlags::IN), PollFd::new(&channels.signals, PollFlags::IN)];
        rustix::io::retry_on_intr(|| poll(&mut watched, None))?;
        if watched[0].revents().is_empty() {
            channels.read_signals();
            continue;
        }
        // Another order may cross the reply of the run that it meant.
        let (Order::Run { request, has_input, output, announce }, received) =
            wire::receive(&channels.socket)?
        else {
            continue;
        };
        let mut received = received.into_iter();
        let mut next_if = |wanted: bool| wanted.then(|| received.next()).flatten();
        let descriptors = Descriptors {
            input: next_if(has_input),
            direct: next_if(output == Output::Direct(())),
            sink: next_if(output == Output::Copied(())).map(File::from),
            extra: received.collect(),
        };
        let reply = match launcher.run_in_folder(&request, descriptors, announce) {
            Ok(Ending::Own(outcome)) => Reply::Finished(outcome),
            Ok(Ending::Spoiled(trouble)) => Reply::Spoiled(trouble),
            Err(failure) => Reply::Failed(failure),
        };
        wire::send(&launcher.channels.socket, &reply, &[])?;
    }
    Ok(())
}

impl Launcher {
    fn new() -> io::Result<Launcher> {
        // SAFETY: this runs first in the process, when nothing else owns a descriptor or a signal.
        let (socket, signals) = unsafe {
            // What the user's shell left open must not reach a program.
            if libc::syscall(libc::SYS_close_range, 3, u32::MAX, 0) != 0 {
                (3..1024).for_each(|descriptor| _ = libc::close(descriptor));
            }
            // Nor the signals that it ignores; each program gets `SIGPIPE` back.
            (1..32)
                .filter(|&signal| signal != libc::SIGPIPE)
                .for_each(|signal| _ = libc::signal(signal, libc::SIG_DFL));
            let mut watched = std::mem::zeroed();
            libc::sigemptyset(&mut watched);
            for signal in [libc::SIGCHLD, libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
                libc::sigaddset(&mut watched, signal);
            }
            let signals = checked(libc::signalfd(-1, &watched, libc::SFD_CLOEXEC | libc::SFD_NONBLOCK))?;
            libc::sigaddset(&mut watched, libc::SIGXFSZ);
            libc::sigprocmask(libc::SIG_SETMASK, &watched, std::ptr::null_mut());
            (UnixStream::from_raw_fd(0), File::from_raw_fd(signals))
        };
        // Under another name it outlives `pkill -9 olympack`, and cleans up.
        rustix::thread::set_name(c"pack-launcher")?;
        // A child is seized while it shares our memory, which is closed if the binary is not readable.
        rustix::process::set_dumpable_behavior(DumpableBehavior::Dumpable)?;
        rustix::process::set_child_subreaper(Some(rustix::process::getpid()))?;
        // Programs inherit this. A huge page would count 2 MiB for one touched byte.
        // SAFETY: no memory is passed.
        unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, 1usize, 0usize, 0usize, 0usize) };
        ceilings::lift_soft_limits();
        let mut password = [0; 8];
        File::open("/dev/urandom")?.read_exact(&mut password)?;
        Ok(Launcher {
            channels: Channels { socket, signals, closing: false },
            null: File::open("/dev/null")?,
            scratch: None,
            password: u64::from_ne_bytes(password),
            solution_filter: Vec::new(),
            compiler_filters: Vec::new(),
            buffer: vec![0; 128 << 10],
        })
    }

    fn run_in_folder(
        &mut self,
        request: &Request,
        mut descriptors: Descriptors,
        announce: bool,
    ) -> Result<Ending, Failure> {
        let other_disk = || ceilings::full_disk(Path::new(request.writes_in.as_ref()?));
        if let Some(folder) = &request.folder {
            scratch::furnish(Path::new(folder), request).doing("prepare a program's folder")?;
            let ending = self.run(request, Path::new(folder), descriptors, announce)?;
            return Ok(other_disk().map_or(ending, Ending::Spoiled));
        }
        let scratch = self.scratch.take().filter(Scratch::is_untouched);
        let scratch = scratch.map_or_else(Scratch::new, Ok).doing("make a folder in TMPDIR")?;
        scratch::furnish(scratch.path(), request).doing("prepare a program's folder in TMPDIR")?;
        let file_sink = descriptors.sink.take_if(|_| request.output_file.is_some());
        let mut outcome = match self.run(request, scratch.path(), descriptors, announce)? {
            Ending::Own(outcome) => outcome,
            spoiled => return Ok(spoiled),
        };
        let is_untouched = scratch.is_untouched();
        let may_have_written = !is_untouched || request.output_file.is_some() || !outcome.succeeded();
        let temporary_disk = || may_have_written.then(|| ceilings::full_disk(&std::env::temp_dir()))?;
        if let Some(trouble) = temporary_disk().or_else(other_disk) {
            // The disk stays full until olympack knows, for the sake of the runs beside this one.
            self.scratch = Some(scratch);
            return Ok(Ending::Spoiled(trouble));
        }
        if let (Some(name), Some(mut sink)) = (&request.output_file, file_sink) {
            let written = scratch.open_written(Path::new(name));
            outcome.has_output = written.is_some();
            let copy = |file: File| io::copy(&mut file.take(request.limits.output + 1), &mut sink);
            outcome.output_size = written.map_or(Ok(0), copy).doing("write a program's output")?;
            if outcome.output_size > request.limits.output {
                outcome.end = End::TooMuchOutput;
            }
        }
        if let Some(name) = &request.report_file {
            outcome.report = scratch.report(Path::new(name)).doing("read a program's report")?;
        }
        self.scratch = is_untouched.then_some(scratch);
        Ok(Ending::Own(outcome))
    }

    fn run(
        &mut self,
        request: &Request,
        folder: &Path,
        descriptors: Descriptors,
        announce: bool,
    ) -> Result<Ending, Failure> {
        self.prepare_filters(&request.jail).doing("build the filter of system calls")?;
        let (stdout, their_stdout) = match descriptors.direct {
            Some(pipe) => (Drain::default(), pipe),
            None => {
                Drain::new(descriptors.sink.map(|file| (file, request.limits.output))).doing("make a pipe")?
            }
        };
        let (stderr, their_stderr) = Drain::new(None).doing("make a pipe")?;
        let input = descriptors.input.as_ref().map_or(self.null.as_fd(), AsFd::as_fd);
        let standard = [input, their_stdout.as_fd(), their_stderr.as_fd()];
        let plan = Launch {
            words: &request.words,
            environment: environment(request, folder),
            folder,
            descriptors: standard.into_iter().chain(descriptors.extra.iter().map(AsFd::as_fd)).collect(),
            rlimits: rlimits(request),
            confinement: self.confinement(&request.jail, folder).doing("prepare Landlock's rules")?,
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
        drop((descriptors.input, descriptors.extra, their_stdout, their_stderr));
        if announce {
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

    fn prepare_filters(&mut self, jail: &Jail) -> io::Result<()> {
        match jail {
            Jail::Solution { .. } if self.solution_filter.is_empty() => {
                self.solution_filter.push(calls::solution_filter(self.password)?)
            }
            Jail::Compiler { .. } if self.compiler_filters.is_empty() => {
                self.compiler_filters = calls::compiler_filters()?
            }
            _ => {}
        }
        Ok(())
    }

    fn confinement(&self, jail: &Jail, folder: &Path) -> io::Result<Option<Confinement<'_>>> {
        let (reads, folder, filters, traced, reads_own_proc) = match jail {
            Jail::Open => return Ok(None),
            Jail::Solution { reads, reads_own_proc } => {
                (reads, folder, &self.solution_filter, true, *reads_own_proc)
            }
            Jail::Compiler { reads, writes } => {
                (reads, Path::new(writes), &self.compiler_filters, false, false)
            }
        };
        let rule_set = files::rule_set(reads, folder, !traced)?;
        Ok(Some(Confinement { rule_set, filters, password: self.password, traced, reads_own_proc }))
    }
}

fn environment(request: &Request, folder: &Path) -> Vec<(OsString, OsString)> {
    let mut pairs: Vec<(OsString, OsString)> = if request.inherits_environment {
        std::env::vars_os().collect()
    } else {
        // Without `HOME`, the C library asks a name service for it.
        vec![
            ("PATH".into(), "/usr/bin:/bin".into()),
            ("HOME".into(), folder.into()),
            ("TMPDIR".into(), folder.into()),
        ]
    };
    pairs.retain(|(key, _)| request.environment.iter().all(|(given, _)| given != key));
    pairs.extend(request.environment.iter().cloned());
    pairs
}

/// There is no limit on the address space: it would turn running out of memory into a crash.
fn rlimits(request: &Request) -> Vec<(Resource, u64)> {
    // A core limit of one byte also stops dumps that are piped to a crash reporter.
    let mut limits = vec![(Resource::Core, 1)];
    limits.extend(request.limits.stack.map(|bytes| (Resource::Stack, bytes)));
    limits.extend(scratch::largest_file(request).map(|bytes| (Resource::Fsize, bytes)));
    if matches!(request.jail, Jail::Solution { .. }) {
        limits.push((Resource::Nofile, MOST_OPEN_FILES));
    }
    limits
}
