//! A launcher's life on any system: take an order, prepare the run's folder and pipes, have it run, reply.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::Path;

use rustix::process::Resource;

use super::ceilings;
use super::copies::Copies;
use super::drain::Drain;
use super::fault::MachineFault;
use super::request::{End, Outcome, Output, Request};
use super::scratch::{self, Scratch};
use super::wire::{self, Doing, LauncherOrder, LauncherReply, StartFailure};

const MOST_OPEN_FILES: u64 = 128;

/// The part of a launcher that starts a program and watches it.
pub trait Runner {
    fn socket(&self) -> &UnixStream;

    /// Sleeps until an order can be read. False once olympack is gone, or we were asked to end.
    fn wait_for_order(&mut self) -> io::Result<bool>;

    fn run(&mut self, start: Start) -> Result<Ending, StartFailure>;
}

/// A run that is ready to begin.
pub struct Start<'a> {
    pub request: &'a Request,
    pub folder: &'a Path,
    pub environment: Vec<(OsString, OsString)>,
    pub rlimits: Vec<(Resource, u64)>,
    /// Become the program's descriptors 0, 1, 2 and so on.
    pub descriptors: Vec<OwnedFd>,
    pub stdout: Drain,
    pub stderr: Drain,
    /// olympack waits to hear the program's process id.
    pub announces: bool,
}

/// How a run that the launcher could follow has ended.
pub enum Ending {
    Own(Outcome),
    Spoiled(MachineFault),
}

struct LauncherLoop<R> {
    runner: R,
    scratch: Option<Scratch>,
    copies: Copies,
}

struct Descriptors {
    input: Option<OwnedFd>,
    direct: Option<OwnedFd>,
    sink: Option<File>,
    extra: Vec<OwnedFd>,
}

/// Serves the runner's socket until it closes.
pub fn serve(runner: impl Runner) -> io::Result<()> {
    let mut launcher = LauncherLoop { runner, scratch: None, copies: Copies::default() };
    ceilings::lift_soft_limits();
    while launcher.runner.wait_for_order()? {
        // Another order may cross the reply of the run that it meant.
        let (LauncherOrder::Run { mut request, has_input, output, announce }, received) =
            wire::receive(launcher.runner.socket())?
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
        let reply = match launcher.run(&mut request, descriptors, announce) {
            Ok(Ending::Own(outcome)) => LauncherReply::Finished(outcome),
            Ok(Ending::Spoiled(fault)) => LauncherReply::Spoiled(fault),
            Err(failure) => LauncherReply::Failed(failure),
        };
        wire::send(launcher.runner.socket(), &reply, &[])?;
    }
    Ok(())
}

impl<R: Runner> LauncherLoop<R> {
    fn run(
        &mut self,
        request: &mut Request,
        mut descriptors: Descriptors,
        announce: bool,
    ) -> Result<Ending, StartFailure> {
        match self.copies.substitute(request) {
            Err(error)
                if matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded) =>
            {
                return Ok(Ending::Spoiled(MachineFault::DiskFull(
                    std::env::temp_dir().display().to_string(),
                )));
            }
            other => other.doing("copy a program to TMPDIR")?,
        }
        if request.jail.is_solutions() && request.reads_own_proc {
            descriptors.input =
                descriptors.input.map(without_name).transpose().doing("copy a program's input")?;
        }
        self.run_in_folder(request, descriptors, announce)
    }

    fn run_in_folder(
        &mut self,
        request: &Request,
        mut descriptors: Descriptors,
        announce: bool,
    ) -> Result<Ending, StartFailure> {
        let other_disk = || ceilings::full_disk(Path::new(request.writes_in.as_ref()?));
        if let Some(folder) = &request.folder {
            scratch::furnish(Path::new(folder), request).doing("prepare a program's folder")?;
            let ending = self.run_with_pipes(request, Path::new(folder), descriptors, announce)?;
            return Ok(other_disk().map_or(ending, Ending::Spoiled));
        }
        let scratch = self.scratch.take().filter(Scratch::is_untouched);
        let scratch = scratch.map_or_else(Scratch::new, Ok).doing("make a folder in TMPDIR")?;
        scratch::furnish(scratch.path(), request).doing("prepare a program's folder in TMPDIR")?;
        let file_sink = descriptors.sink.take_if(|_| request.output_file.is_some());
        let mut outcome = match self.run_with_pipes(request, scratch.path(), descriptors, announce)? {
            Ending::Own(outcome) => outcome,
            spoiled => return Ok(spoiled),
        };
        let is_untouched = scratch.is_untouched();
        let may_have_written = !is_untouched || request.output_file.is_some() || !outcome.succeeded();
        let temporary_disk = || may_have_written.then(|| ceilings::full_disk(&std::env::temp_dir()))?;
        if let Some(fault) = temporary_disk().or_else(other_disk) {
            // The disk stays full until olympack knows, for the sake of the runs beside this one.
            self.scratch = Some(scratch);
            return Ok(Ending::Spoiled(fault));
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

    fn run_with_pipes(
        &mut self,
        request: &Request,
        folder: &Path,
        given: Descriptors,
        announces: bool,
    ) -> Result<Ending, StartFailure> {
        let (stdout, their_stdout) = match given.direct {
            Some(pipe) => (Drain::default(), pipe),
            None => Drain::new(given.sink.map(|file| (file, request.limits.output))).doing("make a pipe")?,
        };
        let (stderr, their_stderr) = Drain::new(None).doing("make a pipe")?;
        let input = given
            .input
            .map_or_else(|| File::open("/dev/null").map(Into::into), Ok)
            .doing("open /dev/null")?;
        let descriptors = [input, their_stdout, their_stderr].into_iter().chain(given.extra).collect();
        let (environment, rlimits) = (environment(request, folder), rlimits(request));
        self.runner.run(Start {
            request,
            folder,
            environment,
            rlimits,
            descriptors,
            stdout,
            stderr,
            announces,
        })
    }
}

/// A program that may read its memory map would find there the path of an input that it maps.
fn without_name(input: OwnedFd) -> io::Result<OwnedFd> {
    let mut input = File::from(input);
    if !input.metadata()?.is_file() {
        return Ok(input.into());
    }
    let mut copy = super::memory_file()?;
    io::copy(&mut input, &mut copy)?;
    copy.rewind()?;
    Ok(copy.into())
}

fn environment(request: &Request, folder: &Path) -> Vec<(OsString, OsString)> {
    let mut variables: BTreeMap<OsString, OsString> = BTreeMap::new();
    if request.inherits_environment {
        variables.extend(std::env::vars_os());
    } else {
        // Without `HOME`, the C library asks a name service for it.
        let home = request.folder.as_ref().and(request.writes_in.clone()).unwrap_or_else(|| folder.into());
        variables.insert("PATH".into(), "/usr/local/bin:/usr/bin:/bin".into());
        variables.extend(["HOME", "TMPDIR"].map(|name| (name.into(), home.clone())));
        variables.extend(request.bare_environment.iter().cloned());
    }
    variables.extend(request.environment.iter().cloned());
    variables.into_iter().collect()
}

/// There is no limit on the address space: it would turn running out of memory into a crash.
fn rlimits(request: &Request) -> Vec<(Resource, u64)> {
    // A core limit of one byte also stops dumps that are piped to a crash reporter.
    let mut limits = vec![(Resource::Core, 1)];
    limits.extend(request.limits.stack.map(|bytes| (Resource::Stack, bytes)));
    limits.extend(scratch::largest_file(request).map(|bytes| (Resource::Fsize, bytes)));
    if request.jail.is_solutions() {
        limits.push((Resource::Nofile, MOST_OPEN_FILES));
    }
    limits
}
