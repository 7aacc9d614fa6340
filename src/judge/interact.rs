//! One run of a solution's copies against an interactor.

use std::fs::File;
use std::io;
use std::os::fd::BorrowedFd;
use std::path::Path;

use rustix::fd::AsFd;

use super::attempt::Attempt;
use super::blame::Blame;
use super::case::Case;
use super::checker::OutputChecker;
use super::clock::Metering;
use super::conversation::{Conversation, SolutionCopy};
use super::deadlock::DeadlockDetector;
use super::launch::{LEAST_WALL_TIME, solution_request, valgrind_log};
use super::referee::{FeedbackFolder, PACKAGES_FAULT, RefereeProgram};
use super::transcript::Pipes;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::Interactor;
use crate::program::{Program, Session};
use crate::protocol::{Feedback, Files, Wiring};
use crate::sandbox::{End, Outcome, Output, Request, Streams};

/// The interactor's pipes follow its standard streams.
const FIRST_DESCRIPTOR: usize = 3;

pub struct Interaction<'a> {
    pub settings: &'a Interactor,
    pub interactor: &'a RefereeProgram<'a>,
    pub session: &'a Session,
    pub checker: &'a OutputChecker<'a>,

    pub transcript: Option<&'a File>,
    /// No run may follow this one.
    pub is_last: bool,
}

impl<'a> Interaction<'a> {
    pub fn attempt(&self, program: &Program, case: &Case, metering: Metering) -> Result<Attempt> {
        let protocol_feedback = self.interactor.feedback();
        let feedback = FeedbackFolder::new(&self.session.store, protocol_feedback != Feedback::None)?;
        let folder = feedback.path();
        feedback.take_over(case.earlier_feedback, protocol_feedback)?;
        if let Feedback::InteractorOutput(name) = protocol_feedback {
            File::create(folder.join(name)).on("write in", &folder)?;
        }
        let (mut attempt, outcome) = self.converse(program, case, metering, &folder)?;
        let Some(outcome) = outcome else { return Ok(attempt) };
        let mut ruling = self.interactor.ruling(&outcome, &folder, case.name)?;
        if ruling.score.is_rejection() {
            return Ok(Attempt { end: End::Stopped, ruling: Some(ruling), ..attempt });
        }
        if attempt.end != End::Exited(0) {
            return Ok(attempt);
        }
        match protocol_feedback {
            Feedback::InteractorOutput(name) if !self.is_last => {
                attempt.next_input = feedback.into_next_input(name)
            }
            Feedback::InteractorOutput(name) if self.checker.referee().is_some() => {
                let path = folder.join(name);
                let (checked, _) =
                    self.checker.check(case, &mut File::open(&path).on("read", &path)?, &path)?;
                ruling = checked.capped_by(Some(ruling));
            }
            Feedback::Folder { next_input, .. } => attempt.next_input = feedback.into_next_input(next_input),
            Feedback::InteractorOutput(_) | Feedback::None => {}
        }
        Ok(Attempt { ruling: Some(ruling), ..attempt })
    }

    /// The solution's attempt, and the interactor's outcome unless that is only an echo of the solution's failure.
    fn converse(
        &self,
        program: &Program,
        case: &Case,
        metering: Metering,
        folder: &Path,
    ) -> Result<(Attempt, Option<Outcome>)> {
        let copies = self.settings.copies;
        std::thread::scope(|scope| {
            let pipes =
                (0..copies).map(|copy| Pipes::new(scope, self.transcript, (copies > 1).then_some(copy)));
            let pipes = pipes.collect::<io::Result<Vec<_>>>().on("make", Path::new("a pipe"))?;
            let mut conversation = self.start(program, case, metering, folder, pipes)?;
            let blame = conversation.follow(|outcome| {
                let ruling = self.interactor.ruling(outcome, folder, case.name);
                ruling.is_ok_and(|ruling| !ruling.score.is_rejection())
            })?;
            if blame.interactor_hangs {
                let (test, name) = (case.name, &self.interactor.program.name);
                let message = format!(
                    "on {test}, the interactor {name} hangs: it sleeps on after the solution has ended"
                );
                let help = format!("{PACKAGES_FAULT}: make it end when its input does");
                return Err(Diagnostic::error(message).help(help).into());
            }
            let mut attempts = Vec::new();
            for mut copy in conversation.copies {
                attempts.push(Attempt::of(program, &copy.run.wait()?, copy.log.as_mut()));
            }
            let outcome = conversation.interactor.wait()?;
            Ok((self.combine(attempts, &blame), blame.interactor_counts(&outcome.end).then_some(outcome)))
        })
    }

    fn combine(&self, mut attempts: Vec<Attempt>, blame: &Blame) -> Attempt {
        let times = attempts.iter().map(|attempt| attempt.time);
        let time = match self.interactor.rules().wiring {
            Wiring::Descriptors { adds_times: true, .. } => times.sum(),
            _ => times.max().unwrap_or_default(),
        };
        let memory = attempts.iter().map(|attempt| attempt.memory).max().unwrap_or(0);
        let blamed = attempts.swap_remove(blame.failed_copy.unwrap_or(0));
        let end = if blame.is_deadlock { End::OutOfWallTime } else { blamed.end };
        Attempt { time, memory, end, was_awaited: blame.was_shown, ..blamed }
    }

    /// Given what is read, and then what is written.
    fn in_order<T>(&self, [reads, writes]: [T; 2]) -> [T; 2] {
        if self.settings.swaps_pipes { [writes, reads] } else { [reads, writes] }
    }

    fn request_of_copy(&self, program: &Program, case: &Case, metering: Metering, copy: usize) -> Request {
        let mut arguments = Vec::new();
        if self.settings.has_pipe_args {
            arguments.extend(self.in_order(["/dev/fd/0", "/dev/fd/1"]).map(str::to_owned));
        }
        let numbers_only_copy =
            matches!(self.interactor.rules().wiring, Wiring::Descriptors { numbers_only_copy: true, .. });
        if numbers_only_copy || self.settings.copies > 1 {
            arguments.push(copy.to_string());
        }
        let mut request = solution_request(self.session, program, case, metering, &arguments);
        // A copy may wait while each of the others works.
        request.limits.wall *= self.settings.copies;
        request
    }

    fn start(
        &self,
        program: &Program,
        case: &Case,
        metering: Metering,
        folder: &Path,
        pipes: Vec<Pipes>,
    ) -> Result<Conversation<'a>> {
        let rules = self.interactor.rules();
        let requests: Vec<Request> =
            (0..pipes.len()).map(|copy| self.request_of_copy(program, case, metering, copy)).collect();
        let answer = case.answer_or_empty();
        let files = Files { input: case.input, answer, output: Path::new(""), feedback: folder };
        let descriptors = FIRST_DESCRIPTOR..FIRST_DESCRIPTOR + 2 * pipes.len();
        let arguments = (rules.interactor_arguments)(&files, descriptors);
        let mut request = self.interactor.request(arguments, case.arguments.interactor, &files);
        // It waits for as long as the solution runs, which has limits of its own.
        request.holds_clock = true;
        // A copy, since it may be opened for writing too. One of the package's own files keeps its name.
        let test_file = rules.test_file.filter(|name| request.links.iter().all(|(link, _)| link != name));
        request.copies.extend(test_file.map(|name| (name.into(), case.input.into())));
        let input = File::open(case.input).on("read", case.input)?;
        let printed = match self.interactor.feedback() {
            Feedback::InteractorOutput(name) if self.interactor.prints_output() => {
                Some(File::create(folder.join(name)).on("write in", folder)?)
            }
            _ => None,
        };
        let pairs =
            pipes.iter().map(|pipes| [pipes.interactor_reads.as_fd(), pipes.interactor_writes.as_fd()]);
        let ends: Vec<BorrowedFd> = pairs.flat_map(|pair| self.in_order(pair)).collect();
        let streams = match rules.wiring {
            Wiring::Standard => Streams { input: Some(ends[0]), output: Output::Direct(ends[1]), extra: &[] },
            Wiring::Descriptors { .. } => {
                let output = printed.as_ref().map_or(Output::Excerpt, |file| Output::Copied(file.as_fd()));
                Streams { input: Some(input.as_fd()), output, extra: &ends }
            }
        };
        let interactor = self.session.sandbox.start(request, streams)?;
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
            copies.push(SolutionCopy {
                run: self.session.sandbox.start(request, streams)?,
                log,
                input: Some(pipes.solution_reads),
                output: Some(pipes.interactor_reads),
                holds_output_open: Some(pipes.solution_writes),
                relays: pipes.relays,
            });
        }
        // A reference that writes answers has the tools' time to work in, and no more to wait in than a solution.
        let limit = case.limits.time.min(self.session.package.limits_of(None, program.language()).time);
        Ok(Conversation { interactor, copies, deadlock: DeadlockDetector::new(limit.max(LEAST_WALL_TIME)) })
    }
}
