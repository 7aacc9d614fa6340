//! Follows an interactor and the copies of a solution until all have ended, doing what `blame` says.

use std::fs::File;
use std::io::{PipeReader, PipeWriter, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::blame::{Action, Blame, InteractorState};
use super::deadlock::{self, DeadlockDetector};
use super::transcript::Relays;
use crate::diagnostic::Result;
use crate::sandbox::{Outcome, Running};

const LOOK_EVERY: Duration = Duration::from_millis(2);
/// After a longer wait we were not running ourselves, and do not know what the interactor did.
const LONGEST_LOOK: Duration = Duration::from_millis(5);

pub struct SolutionCopy<'a> {
    pub run: Running<'a>,
    pub log: Option<File>,
    /// Our ends of what it reads and of what it writes.
    pub input: Option<PipeReader>,
    pub output: Option<PipeReader>,
    pub holds_output_open: Option<PipeWriter>,
    pub relays: Relays,
}

pub struct Conversation<'a> {
    pub interactor: Running<'a>,
    pub copies: Vec<SolutionCopy<'a>>,
    pub deadlock: DeadlockDetector,
}

fn state_of(pipe: &Option<PipeReader>) -> PollFlags {
    let Some(pipe) = pipe else { return PollFlags::HUP };
    let mut watched = [PollFd::new(pipe, PollFlags::IN)];
    poll(&mut watched, Some(&Timespec::default())).map_or(PollFlags::HUP, |_| watched[0].revents())
}

fn device_and_inode(pipe: &PipeReader) -> Option<(u64, u64)> {
    let metadata = File::from(pipe.as_fd().try_clone_to_owned().ok()?).metadata().ok()?;
    Some((metadata.dev(), metadata.ino()))
}

/// Empties a pipe whose reader is gone, so that its writer never blocks.
fn discard(pipe: &mut Option<PipeReader>) {
    if !state_of(pipe).is_empty() {
        pipe.take_if(|pipe| !matches!(pipe.read(&mut [0; 64 << 10]), Ok(1..)));
    }
}

impl Conversation<'_> {
    pub fn follow(&mut self, gives_points: impl Fn(&Outcome) -> bool) -> Result<Blame> {
        let mut blame = Blame::default();
        let (mut asleep, mut gave_points, mut has_started_clock) = (Duration::ZERO, None, false);
        let mut next_search = Instant::now() + deadlock::LOOK_EVERY;
        loop {
            self.tend_pipes(&mut blame);
            let solution_is_over = self.copies.iter().all(|copy| copy.run.outcome().is_some());
            let is_awaited = blame.failed_copy.is_some() || solution_is_over;
            if is_awaited && !std::mem::replace(&mut has_started_clock, true) {
                self.interactor.start_clock();
            }
            let state = match self.interactor.outcome() {
                Some(_) if solution_is_over => return Ok(blame),
                Some(outcome) => InteractorState::Ended {
                    gave_points: *gave_points.get_or_insert_with(|| gives_points(outcome)),
                },
                None if is_awaited && self.interactor.is_asleep() => {
                    let failed = blame.failed_copy.map(|index| &self.copies[index]);
                    let has_more_to_do = failed.is_some_and(|copy| {
                        state_of(&copy.output).contains(PollFlags::IN) || copy.input.is_none()
                    });
                    InteractorState::Asleep { time: asleep, has_more_to_do }
                }
                None if !is_awaited && Instant::now() >= next_search => {
                    next_search = Instant::now() + deadlock::LOOK_EVERY;
                    self.deadlocked_copy()
                        .map_or(InteractorState::Working, |copy| InteractorState::Deadlocked { copy })
                }
                None => InteractorState::Working,
            };
            let action = blame.next(state);
            self.act(action);
            let stays_asleep =
                matches!(state, InteractorState::Asleep { .. }) && action != Action::ShowFailure;
            let looked_at = Instant::now();
            let patience = if is_awaited { LOOK_EVERY } else { deadlock::LOOK_EVERY };
            self.wait(self.interactor.outcome().is_none().then_some(patience))?;
            asleep =
                if stays_asleep { asleep + looked_at.elapsed().min(LONGEST_LOOK) } else { Duration::ZERO };
        }
    }

    fn deadlocked_copy(&mut self) -> Option<usize> {
        let ends = self.copies.iter().flat_map(|copy| [&copy.input, &copy.output]).flatten();
        let pipes: Vec<_> = ends.filter_map(device_and_inode).collect();
        let is_running = |copy: &SolutionCopy| copy.run.outcome().is_none();
        let running = self.copies.iter().filter(|copy| is_running(copy)).map(|copy| &copy.run);
        let mut runs = running.chain([&self.interactor]);
        // First, since what a relay has just passed on then shows in its reader.
        let is_quiet = self.copies.iter().all(|copy| copy.relays.are_empty());
        let reads = runs.clone().map(|run| is_quiet.then(|| run.blocked_read(&pipes))?).collect();
        let is_stuck = self.deadlock.look(reads, || runs.any(Running::has_children));
        self.copies.iter().position(is_running).filter(|_| is_stuck)
    }

    fn tend_pipes(&mut self, blame: &mut Blame) {
        for (index, copy) in self.copies.iter_mut().enumerate() {
            if let Some(outcome) = copy.run.outcome() {
                blame.note_end(index, &outcome.end);
                if outcome.succeeded() {
                    copy.holds_output_open = None;
                }
                discard(&mut copy.input);
            }
            if self.interactor.outcome().is_some() {
                discard(&mut copy.output);
            }
        }
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::Wait => {}
            Action::StopInteractor => self.interactor.stop(),
            Action::StopSolution => self.copies.iter().for_each(|copy| copy.run.stop()),
            Action::ShowFailure => {
                for copy in &mut self.copies {
                    copy.holds_output_open = None;
                    copy.run.stop();
                }
            }
        }
    }

    /// Until a program ends, or a pipe that nobody reads has something in it.
    fn wait(&mut self, patience: Option<Duration>) -> Result<()> {
        let interactor_is_over = self.interactor.outcome().is_some();
        let (mut runs, mut orphaned) = (vec![&mut self.interactor], Vec::new());
        for copy in &mut self.copies {
            orphaned.extend(copy.input.iter().filter(|_| copy.run.outcome().is_some()).map(AsFd::as_fd));
            orphaned.extend(copy.output.iter().filter(|_| interactor_is_over).map(AsFd::as_fd));
            runs.push(&mut copy.run);
        }
        Running::wait_for_any(&mut runs, &orphaned, patience)
    }
}
