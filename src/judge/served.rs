//! Runs a program that was built for a search many times within a single confined run, by rewinding it or by a `fork`.
//!
//! Such a run gives no verdict. It says what the program printed and did, and whatever looks like a failure is then
//! judged by an ordinary run. `program/search_runtime.c` is the other side, and has the same numbers.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::attempt::memory_file;
use super::case::Case;
use super::clock::Metering;
use super::launch::solution_request;
use super::trace::{Comparison, Trace};
use crate::diagnostic::{Error, IoContext, Result};
use crate::package::Limits;
use crate::program::{Program, Session};
use crate::sandbox::{Jail, Output, Running, Streams};
use crate::store::Hash;
use crate::work::lock;

/// The sandbox lets a solution fork a thousand times.
const MOST_FORKS: i64 = 990;
const MOST_IDLE_FOR_A_JOB: usize = 12;
const LIFETIME: Duration = Duration::from_secs(3600);
/// A run of few steps gets less CPU time than its order says: this, and so much for each step.
const LEAST_CPU: Duration = Duration::from_millis(300);
const NANOSECONDS_FOR_A_STEP: u64 = 40;
/// A run that has not ended this long after its CPU time is taken to be blocked.
const LONGEST_DELAY: Duration = Duration::from_secs(10);
/// A server's files are emptied after a run on more than this, so that an idle one holds little memory.
const LARGEST_KEPT: usize = 1 << 16;

const OUT_OF_STEPS: i64 = 113 << 8;
const HEADER_BYTES: usize = 48;
const RECORD_BYTES: usize = 24;
const MOST_RECORDS: usize = 8192 + 512 + 4096;

/// A program from `Session::compile_for_search`.
#[derive(Clone)]
pub struct ServedProgram {
    pub program: Program,
    /// It is then confined as the package's tools are, which makes a fork quicker.
    pub is_authors: bool,
}

#[derive(Clone, Copy)]
pub struct ServedOrder {
    /// For a source with switched mutants.
    pub mutant: Option<usize>,
    /// It is stopped after so many.
    pub most_steps: u64,
    /// This ends a loop in code that counts no steps.
    pub cpu: Duration,
    pub watches_comparisons: bool,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum ServedEnd {
    Succeeded,
    OutOfSteps,
    /// In any other way, the end of its server among them.
    Failed,
}

pub struct ServedRun {
    pub end: ServedEnd,
    pub output: Vec<u8>,
    pub memory_kib: u64,
    pub cpu: Duration,
    pub trace: Trace,
}

struct ForkServer<'a> {
    program: Hash,
    running: Running<'a>,
    forks: i64,
    orders: PipeWriter,
    replies: PipeReader,
    /// The server's ends. While we hold them too, its end closes no pipe, and shows in `running` alone.
    _theirs: (PipeReader, PipeWriter),
    input: File,
    output: File,
    shared: File,
}

/// The servers of one search. Each is started when it is first needed.
pub struct ForkServers<'a> {
    session: &'a Session,
    /// The widest of any group.
    limits: Limits,
    /// The one that was used last comes last.
    idle: Mutex<Vec<ForkServer<'a>>>,
}

impl<'a> ForkServers<'a> {
    pub fn new(session: &'a Session) -> ForkServers<'a> {
        let widest = |wide: Limits, own: Limits| Limits {
            memory: wide.memory.max(own.memory),
            output: wide.output.max(own.output),
            ..wide
        };
        let limits = session
            .package
            .groups
            .iter()
            .map(|group| group.limits.base)
            .fold(session.package.limits.base, widest);
        ForkServers { session, limits, idle: Mutex::default() }
    }

    /// Whether its solutions only read their standard input and write their standard output.
    pub fn suit(Session { package, .. }: &Session) -> bool {
        package.interactor.is_none()
            && package.runs == 1
            && package.input_file.is_none()
            && package.output_file.is_none()
    }

    pub fn run(&self, served: &ServedProgram, input: &[u8], order: ServedOrder) -> Result<ServedRun> {
        let _busy = self.session.sandbox.share_machine();
        let idle = {
            let mut idle = lock(&self.idle);
            idle.iter()
                .rposition(|server| server.program == served.program.identity)
                .map(|index| idle.remove(index))
        };
        let mut server = idle.map_or_else(|| self.start(served), Ok)?;
        let Some(run) = server.run(input, order, self.limits.output)? else {
            return Ok(ServedRun {
                end: ServedEnd::Failed,
                output: Vec::new(),
                memory_kib: 0,
                cpu: Duration::ZERO,
                trace: Trace::default(),
            });
        };
        if server.forks < MOST_FORKS || served.is_authors {
            let mut idle = lock(&self.idle);
            idle.push(server);
            let oldest =
                (idle.len() > MOST_IDLE_FOR_A_JOB * self.session.workers.jobs).then(|| idle.remove(0));
            // Ending a server takes a while, and must not hold up the others.
            drop(idle);
            drop(oldest);
        }
        Ok(run)
    }

    fn start(&self, served: &ServedProgram) -> Result<ForkServer<'a>> {
        let ServedProgram { program, is_authors } = served;
        let case = Case::new(&self.session.package, "", Path::new(""), None, None).with_limits(self.limits);
        let metering = Metering::Native { cpu: LIFETIME, instructions: None };
        let mut request = solution_request(self.session, program, &case, metering, &[]);
        request.environment.push(("OLYMPACK_SERVE".into(), self.limits.output.to_string().into()));
        // The memory of the server and of its child are added up, though they share it.
        (request.forks, request.limits.counts_address_space) = (true, false);
        request.limits.memory *= 2;
        if *is_authors {
            request.jail = Jail::Tool;
        }
        let pipe = || io::pipe().on("make", Path::new("a pipe"));
        let ((their_orders, orders), (replies, their_replies)) = (pipe()?, pipe()?);
        rustix::io::ioctl_fionbio(&replies, true).on("prepare", Path::new("a pipe"))?;
        let (input, output, shared) = (memory_file()?, memory_file()?, memory_file()?);
        let extra = [their_orders.as_fd(), their_replies.as_fd(), shared.as_fd()];
        let streams =
            Streams { input: Some(input.as_fd()), output: Output::Direct(output.as_fd()), extra: &extra };
        let running = self.session.sandbox.start(request, streams)?;
        let _theirs = (their_orders, their_replies);
        Ok(ForkServer {
            program: program.identity,
            running,
            forks: 0,
            orders,
            replies,
            _theirs,
            input,
            output,
            shared,
        })
    }
}

fn number_at(bytes: &[u8], at: usize) -> i64 {
    bytes[at..].first_chunk().map_or(0, |chunk| i64::from_ne_bytes(*chunk))
}

impl ForkServer<'_> {
    /// None if the server has ended, hangs or talks nonsense.
    fn run(&mut self, input: &[u8], order: ServedOrder, largest_output: u64) -> Result<Option<ServedRun>> {
        let cpu = LEAST_CPU
            + order.cpu.min(Duration::from_nanos(order.most_steps.saturating_mul(NANOSECONDS_FOR_A_STEP)));
        self.send(input, order, cpu).on("write", Path::new("a file in memory"))?;
        let deadline = Instant::now() + cpu + LONGEST_DELAY;
        loop {
            let patience = deadline.saturating_duration_since(Instant::now());
            if self.running.outcome().is_some() || patience.is_zero() {
                return Ok(None);
            }
            match Running::wait_for_any(&mut [&mut self.running], &[self.replies.as_fd()], Some(patience)) {
                // The ordinary run that follows meets the machine's fault again, if it lasts.
                Err(Error::Machine(_)) => return Ok(None),
                other => other?,
            }
            if matches!(self.replies.read(&mut [0]), Ok(1)) {
                return Ok(self.receive(input.len(), largest_output).ok());
            }
        }
    }

    fn send(&mut self, input: &[u8], order: ServedOrder, cpu: Duration) -> io::Result<()> {
        self.input.set_len(input.len() as u64)?;
        self.input.write_all_at(input, 0)?;
        let mutant = order.mutant.map_or(-1, |number| number as i64);
        let fields =
            [mutant, order.most_steps as i64, cpu.as_millis() as i64, order.watches_comparisons.into()];
        self.orders.write_all(fields.map(i64::to_ne_bytes).as_flattened())
    }

    fn receive(&mut self, input_size: usize, largest_output: u64) -> io::Result<ServedRun> {
        let mut header = [0; HEADER_BYTES];
        self.shared.read_exact_at(&mut header, 0)?;
        let [status, memory, microseconds, size, count, forks] =
            [0, 8, 16, 24, 32, 40].map(|at| number_at(&header, at));
        self.forks = forks;
        let mut records = vec![0; (count as usize).min(MOST_RECORDS) * RECORD_BYTES];
        self.shared.read_exact_at(&mut records, HEADER_BYTES as u64)?;
        let end = match status {
            0 => ServedEnd::Succeeded,
            OUT_OF_STEPS => ServedEnd::OutOfSteps,
            _ => ServedEnd::Failed,
        };
        let mut output =
            vec![0; if end == ServedEnd::Succeeded { (size as u64).min(largest_output) as usize } else { 0 }];
        self.output.read_exact_at(&mut output, 0)?;
        if input_size.max(size as usize) > LARGEST_KEPT {
            self.output.set_len(0)?;
            self.input.set_len(0)?;
        }
        // macOS gives it in bytes.
        let memory_kib = memory as u64 >> if cfg!(target_os = "macos") { 10 } else { 0 };
        Ok(ServedRun {
            end,
            output,
            memory_kib,
            cpu: Duration::from_micros(microseconds as u64),
            trace: trace_of(&records),
        })
    }
}

fn trace_of(records: &[u8]) -> Trace {
    let mut trace = Trace::default();
    for record in records.chunks_exact(RECORD_BYTES) {
        let [head, first, second] = [0, 8, 16].map(|at| number_at(record, at));
        let slot = (head >> 32) as u16;
        match head as u32 {
            0 => trace.edges.push((slot, first as u32)),
            1 => trace.comparisons.push(Comparison { site: slot, left: first, right: second }),
            _ => trace.values.push((slot, first as u64)),
        }
    }
    trace
}
