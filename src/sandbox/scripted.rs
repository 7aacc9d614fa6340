//! Launchers for tests: they run nothing, and answer each request as a script says.

use std::fs::File;
use std::io;
use std::io::Write;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::Duration;

use super::client::{Launcher, Launchers, Policy, Sandbox};
use super::fault::MachineFault;
use super::request::{End, Outcome, Output, Request};
use super::wire::{self, LauncherOrder, LauncherReply};
use crate::work::Cancel;

impl Sandbox {
    /// `script` gets the request and its standard input. What it gives as `stdout` goes where the request says.
    /// An end by SIGKILL stands for a kill from outside.
    pub fn scripted(script: impl Fn(&Request, &str) -> Outcome + Send + Sync + 'static) -> Sandbox {
        let script = Arc::new(script);
        let launchers = Launchers::started_by(Policy::Full, move || {
            let (socket, theirs) = UnixStream::pair()?;
            let script = script.clone();
            std::thread::spawn(move || serve(&theirs, &*script));
            Ok(Launcher { process: None, socket })
        });
        Sandbox { launchers, cancel: Cancel::new().unwrap() }
    }
}

fn serve(socket: &UnixStream, script: &dyn Fn(&Request, &str) -> Outcome) -> io::Result<()> {
    loop {
        let (LauncherOrder::Run { request, has_input, output, .. }, descriptors) = wire::receive(socket)?
        else {
            continue;
        };
        let mut files = descriptors.into_iter().map(File::from);
        let input = if has_input { io::read_to_string(files.next().unwrap())? } else { String::new() };
        let mut outcome = script(&request, &input);
        if output != Output::Excerpt {
            files.next().unwrap().write_all(&std::mem::take(&mut outcome.stdout))?;
        }
        let reply = match outcome.end {
            End::Signaled(libc::SIGKILL) => LauncherReply::Spoiled(MachineFault::Killed(libc::SIGKILL)),
            _ => LauncherReply::Finished(outcome),
        };
        wire::send(socket, &reply, &[])?;
    }
}

impl Outcome {
    pub fn scripted(end: End, cpu_ms: u64, stdout: &str) -> Outcome {
        Outcome {
            end,
            cpu: Duration::from_millis(cpu_ms),
            memory: 1 << 20,
            instructions: None,
            output_size: stdout.len() as u64,
            has_output: true,
            stdout: stdout.into(),
            stderr: Vec::new(),
            report: Vec::new(),
        }
    }
}
