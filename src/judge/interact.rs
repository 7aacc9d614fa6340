//! Runs copies of a solution against an interactor, and blames the right side.
//!
//! The programs talk over plain pipes, but we hold ends of them too. So neither side is ever killed by
//! a closed pipe, and the interactor does not see the end of a failed solution's output until we let it.
//! A rejection that comes before then was earned by what the solution wrote, and stands; anything that
//! the interactor says afterwards is only an echo of the failure. Blame thus follows cause, not timing.

use std::ffi::OsString;
use std::fs::File;
use std::io::{PipeReader, PipeWriter, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::attempt::{Attempt, valgrind_log};
use super::checker::{Decision, NO_ANSWER};
use super::clock::Metering;
use super::transcript::Pipes;
use super::{Case, Judge};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::{Interactor, Protocol};
use crate::program::Program;
use crate::sandbox::{End, Outcome, Output, Running, Streams};

const GLANCE: Duration = Duration::from_millis(2);
/// How long an interactor must have waited on empty pipes to have nothing more to say.
const SURELY_WAITING: Duration = Duration::from_millis(10);
/// The same when it has unread input, or has closed its output.
const PERHAPS_FINISHING: Duration = Duration::from_secs(1);
/// One that sleeps so long with all its input closed will never wake.
const SURELY_HUNG: Duration = Duration::from_secs(3);

struct Copy<'a> {
    run: Running<'a>,
    log: Option<File>,
    /// Our ends of what it reads and of what it writes.
    its_input: Option<PipeReader>,
    its_output: Option<PipeReader>,
    holds_output_open: Option<PipeWriter>,
}

struct Conversation<'a> {
    interactor: Running<'a>,
    copies: Vec<Copy<'a>>,
    /// The first copy that failed by itself.
    failed: Option<usize>,
    /// Whether the interactor was shown that failure before it ended.
    was_told: bool,
    has_hung: bool,
}

impl Judge<'_> {
    pub(super) fn interact(
        &self,
        program: &Program,
        interactor: &Program,
        case: &Case,
        metering: Metering,
        is_last: bool,
        transcript: Option<&File>,
    ) -> Result<(Attempt, Option<Decision>)> {
        let Some(settings) = &self.package.interactor else {
            return Err(Diagnostic::error("the package has no interactor").into());
        };
        let referee = &settings.referee;
        let has_files = matches!(referee.protocol, Protocol::Testlib | Protocol::Kattis);
        let feedback = has_files.then(|| self.store.temporary_folder()).transpose()?;
        let folder = feedback.as_ref().map_or(Path::new(""), |folder| folder.path()).join("");
        let hear = |outcome: &Outcome| self.hear("interactor", referee, interactor, outcome, &folder, case);
        let (mut attempt, spoken) = std::thread::scope(|scope| {
            let pipes = (0..settings.copies)
                .map(|copy| Pipes::new(scope, transcript, (settings.copies > 1).then_some(copy)));
            let pipes = pipes.collect::<std::io::Result<Vec<_>>>().on("make", Path::new("a pipe"))?;
            let mut conversation =
                self.begin([program, interactor], settings, case, metering, &folder, pipes)?;
            conversation.follow(&|outcome| hear(outcome).is_ok_and(|ruling| !ruling.score.is_zero()))?;
            conversation.conclude(program, interactor, case, referee.protocol == Protocol::Cms)
        })?;
        let timed_out = spoken
            .as_ref()
            .is_err_and(|outcome| matches!(outcome.end, End::OutOfCpuTime | End::OutOfWallTime));
        let ruling = match &spoken {
            Ok(outcome) => hear(outcome)?,
            Err(outcome) if timed_out => hear(outcome)?,
            Err(_) => return Ok((attempt, None)),
        };
        if ruling.score.is_zero() {
            attempt.end = End::Stopped;
        }
        let said = folder.join(SAID);
        let decision = match referee.protocol {
            _ if attempt.end != End::Exited(0) => ruling.score.is_zero().then(|| ruling.into()),
            Protocol::Testlib if !is_last => {
                Some(Decision { ruling, next_input: feedback.map(|folder| (folder, said)) })
            }
            Protocol::Testlib if self.checker.is_some() => {
                let checked = self.check(case, &mut File::open(&said).on("read", &said)?, &said)?;
                Some(checked.ruling.capped_by(Some(ruling)).into())
            }
            _ => Some(Decision::with_feedback(ruling, feedback)),
        };
        Ok((attempt, decision))
    }

    fn begin(
        &self,
        [program, interactor]: [&Program; 2],
        settings: &Interactor,
        case: &Case,
        metering: Metering,
        folder: &Path,
        pipes: Vec<Pipes>,
    ) -> Result<Conversation<'_>> {
        let protocol = settings.referee.protocol;
        let answer = case.answer.unwrap_or(Path::new(NO_ANSWER));
        let descriptors = 3..3 + 2 * pipes.len();
        let mut arguments: Vec<OsString> = match protocol {
            Protocol::Testlib => vec![case.input.into(), folder.join(SAID).into(), answer.into()],
            Protocol::Kattis => vec![case.input.into(), answer.into(), folder.into()],
            Protocol::Sinol => {
                [pipes.len()].into_iter().chain(descriptors).map(|number| number.to_string().into()).collect()
            }
            Protocol::Cms => descriptors.map(|number| format!("/dev/fd/{number}").into()).collect(),
        };
        arguments.extend(settings.referee.tool.args.iter().chain(case.interactor_args).map(Into::into));
        let requests: Vec<_> = (0..pipes.len())
            .map(|copy| {
                let paths = ["/dev/fd/0", "/dev/fd/1"]
                    .into_iter()
                    .filter(|_| settings.has_pipe_args)
                    .map(str::to_owned);
                let index = (protocol == Protocol::Sinol || pipes.len() > 1).then(|| copy.to_string());
                let mut request =
                    self.solution_request(program, case, metering, &paths.chain(index).collect::<Vec<_>>());
                // A copy may wait while each of the others works.
                request.limits.wall *= settings.copies;
                request
            })
            .collect();
        let mut request = interactor.request(arguments, self.package.tool_limits);
        request.limits.wall += requests[0].limits.wall * 2;
        let input = File::open(case.input).on("read", case.input)?;
        let ends: Vec<BorrowedFd> = pipes
            .iter()
            .flat_map(|pipes| [pipes.interactor_reads.as_fd(), pipes.interactor_writes.as_fd()])
            .collect();
        let streams = match protocol {
            Protocol::Testlib | Protocol::Kattis => {
                Streams { input: Some(ends[0]), output: Output::Direct(ends[1]), extra: &[] }
            }
            Protocol::Sinol | Protocol::Cms => {
                Streams { input: Some(input.as_fd()), output: Output::Excerpt, extra: &ends }
            }
        };
        if protocol == Protocol::Testlib {
            File::create(folder.join(SAID)).on("write in", folder)?;
        }
        let interactor = self.sandbox.start(request, streams)?;
        let mut copies = Vec::new();
        for (pipes, mut request) in pipes.into_iter().zip(requests) {
            request.partner = Some(interactor.pid());
            let log = valgrind_log(metering)?;
            let extra: Vec<_> = log.iter().map(File::as_fd).collect();
            let streams = Streams {
                input: Some(pipes.solution_reads.as_fd()),
                output: Output::Direct(pipes.solution_writes.as_fd()),
                extra: &extra,
            };
            let run = self.sandbox.start(request, streams)?;
            copies.push(Copy {
                run,
                log,
                its_input: Some(pipes.solution_reads),
                its_output: Some(pipes.interactor_reads),
                holds_output_open: Some(pipes.solution_writes),
            });
        }
        Ok(Conversation { interactor, copies, failed: None, was_told: false, has_hung: false })
    }
}

/// A testlib interactor's own output file.
const SAID: &str = "said";

fn state_of(pipe: &Option<PipeReader>) -> PollFlags {
    let mut watched: Vec<PollFd> = pipe.iter().map(|pipe| PollFd::new(pipe, PollFlags::IN)).collect();
    poll(&mut watched, Some(&Timespec::default()))
        .ok()
        .and_then(|_| watched.pop())
        .map_or(PollFlags::HUP, |pipe| pipe.revents())
}

/// Empties a pipe whose reader is gone, so that its writer never blocks.
fn discard(pipe: &mut Option<PipeReader>) {
    if !state_of(pipe).is_empty() {
        pipe.take_if(|pipe| !matches!(pipe.read(&mut [0; 64 << 10]), Ok(1..)));
    }
}

impl Conversation<'_> {
    fn follow(&mut self, accepts: &dyn Fn(&Outcome) -> bool) -> Result<()> {
        let (mut awake_at, mut is_decided) = (Instant::now(), false);
        loop {
            let interactor_is_over = self.interactor.outcome().is_some();
            for (index, copy) in self.copies.iter_mut().enumerate() {
                if let Some(outcome) = copy.run.outcome() {
                    self.failed = self
                        .failed
                        .or((!outcome.succeeded() && outcome.end != End::Stopped).then_some(index));
                    copy.holds_output_open.take_if(|_| outcome.succeeded());
                    discard(&mut copy.its_input);
                }
                if interactor_is_over {
                    discard(&mut copy.its_output);
                }
            }
            let solution_is_over = self.copies.iter().all(|copy| copy.run.outcome().is_some());
            match self.interactor.outcome() {
                Some(_) if solution_is_over => return Ok(()),
                Some(outcome) if !is_decided && (self.failed.is_some() || !accepts(outcome)) => {
                    is_decided = true;
                    self.copies.iter().for_each(|copy| copy.run.stop());
                }
                Some(_) => {}
                None if (self.failed.is_some() || solution_is_over) && self.interactor.is_asleep() => {
                    self.while_asleep(awake_at.elapsed(), &mut awake_at)
                }
                None => awake_at = Instant::now(),
            }
            let is_watched = !interactor_is_over && (self.failed.is_some() || solution_is_over);
            let (mut runs, mut orphaned) = (vec![&mut self.interactor], Vec::new());
            for copy in &mut self.copies {
                orphaned
                    .extend(copy.its_input.iter().filter(|_| copy.run.outcome().is_some()).map(AsFd::as_fd));
                orphaned.extend(copy.its_output.iter().filter(|_| interactor_is_over).map(AsFd::as_fd));
                runs.push(&mut copy.run);
            }
            Running::wait_for_any(&mut runs, &orphaned, is_watched.then_some(GLANCE))?;
            if !is_watched {
                awake_at = Instant::now();
            }
        }
    }

    fn while_asleep(&mut self, asleep: Duration, awake_at: &mut Instant) {
        let Some(failed) = self.failed.filter(|_| !self.was_told).map(|index| &self.copies[index]) else {
            if asleep > SURELY_HUNG && !std::mem::replace(&mut self.has_hung, true) {
                self.interactor.stop();
            }
            return;
        };
        let has_more_to_do =
            state_of(&failed.its_output).contains(PollFlags::IN) || failed.its_input.is_none();
        if asleep > if has_more_to_do { PERHAPS_FINISHING } else { SURELY_WAITING } {
            (self.was_told, *awake_at) = (true, Instant::now());
            for copy in &mut self.copies {
                copy.holds_output_open = None;
                copy.run.stop();
            }
        }
    }

    /// The interactor's outcome is an error if it is only an echo of the solution's failure.
    fn conclude(
        self,
        program: &Program,
        interactor: &Program,
        case: &Case,
        adds_times: bool,
    ) -> Result<(Attempt, Result<Outcome, Outcome>)> {
        if self.has_hung {
            let message = format!(
                "on {}, the interactor {} hangs: it sleeps on after the solution has ended",
                case.name, interactor.name
            );
            return Err(Diagnostic::error(message)
                .help("this is the package's fault, so no verdict was given: make it end when its input does")
                .into());
        }
        let mut attempts = Vec::new();
        for mut copy in self.copies {
            attempts.push(Attempt::of(program, &copy.run.wait()?, copy.log.as_mut()));
        }
        let times = attempts.iter().map(|attempt| attempt.time);
        let time = if adds_times { times.sum() } else { times.max().unwrap_or_default() };
        let memory = attempts.iter().map(|attempt| attempt.memory).max().unwrap_or(0);
        let outcome = self.interactor.wait()?;
        Ok((
            Attempt { time, memory, ..attempts.swap_remove(self.failed.unwrap_or(0)) },
            if self.was_told { Err(outcome) } else { Ok(outcome) },
        ))
    }
}
