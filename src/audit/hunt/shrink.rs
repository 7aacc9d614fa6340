//! Makes a failing input small, keeping it valid and its verdict the same.

use std::io::Cursor;
use std::time::{Duration, Instant};

use super::candidates::Candidate;
use super::{Counterexample, Hunter, Target};
use crate::diagnostic::Result;
use crate::notation::{EditableInput, SeededRng};
use crate::package::Verdict;

/// In rough milliseconds, reckoned from sizes and not from a clock, so that a hunt can be repeated.
const BUDGET: u64 = 3000;
const BYTES_IN_A_MILLISECOND: u64 = 25_000;
/// An input with more words than this is worth a second search, among tiny inputs and its own neighbours.
const SMALL_ENOUGH: usize = 16;
const LARGEST_WITH_NEIGHBOURS: usize = 300;
const SECOND_SEARCHES: u64 = 6;
const CASES_IN_EACH: u64 = 300;
const NEIGHBOURS: u64 = 50;
const MOST_CUTS: usize = 30;

fn words(input: &[u8]) -> usize {
    input.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count()
}

impl Hunter<'_> {
    pub(super) fn shrink(&self, target: &Target, example: Counterexample) -> Result<Counterexample> {
        let mut budget = BUDGET;
        let mut best = self.cut_down(target, example, &mut budget)?;
        for round in 0..SECOND_SEARCHES {
            if !(SMALL_ENOUGH + 1..LARGEST_WITH_NEIGHBOURS).contains(&words(&best.input))
                || budget == 0
                || best.run.verdict == Verdict::Tle
            {
                break;
            }
            budget = budget.saturating_sub(CASES_IN_EACH / 2);
            let other = self.search(Instant::now() + Duration::from_secs(60), CASES_IN_EACH, |case| {
                let mut rng = SeededRng::new(self.seed, !(round * CASES_IN_EACH + case));
                let input = match case % 3 {
                    // These often fail too, which ends the round, so they come last.
                    _ if case >= CASES_IN_EACH - NEIGHBOURS => {
                        self.varied(&best.input, best.subtask, &mut rng)
                    }
                    0 => self.drawn(best.subtask, 3, &mut rng),
                    _ => self
                        .fragment(&best, &mut rng)
                        .and_then(|part| self.varied(&part, best.subtask, &mut rng)),
                };
                let Some(input) =
                    input.filter(|input| *input != best.input && words(input) <= words(&best.input))
                else {
                    return Ok(None);
                };
                let found = self.try_input(
                    target.program,
                    &Candidate { input, subtask: best.subtask, origin: best.origin.clone() },
                )?;
                Ok(found.filter(|found| found.run.verdict == best.run.verdict))
            })?;
            if let Some(other) = other {
                best = self.cut_down(target, other, &mut budget)?;
            }
        }
        Ok(best)
    }

    /// A small valid piece of the input. It no longer fails, but has the makings of one that does.
    fn fragment(&self, example: &Counterexample, rng: &mut SeededRng) -> Option<Vec<u8>> {
        let notation = &self.builder.package.declaration.as_ref()?.notation;
        let (mut editable, mut bytes) = (EditableInput::read(notation, &example.input)?, None);
        for _ in 0..MOST_CUTS {
            let mut cut = editable.clone();
            cut.resize_somewhere(0, rng);
            let text = cut.to_bytes();
            if notation
                .validate(&mut Cursor::new(&text), example.subtask + 1)
                .is_ok_and(|verdict| verdict.is_ok())
            {
                if words(&text) <= SMALL_ENOUGH {
                    return Some(text);
                }
                (editable, bytes) = (cut, Some(text));
            }
        }
        bytes
    }

    fn cut_down(
        &self,
        target: &Target,
        mut best: Counterexample,
        budget: &mut u64,
    ) -> Result<Counterexample> {
        let package = self.builder.package;
        let Some(mut editable) = package
            .declaration
            .as_ref()
            .and_then(|declaration| EditableInput::read(&declaration.notation, &best.input))
        else {
            return Ok(best);
        };
        let group = package.subtasks[best.subtask].groups.start;
        let limit = package.limits_of(Some(group), &target.program.language).time.as_millis() as u64;
        // The error is none when the budget is spent.
        let ended = editable.shrink(&mut |input| {
            let is_slow = best.run.verdict == Verdict::Tle;
            let cost = 1
                + input.len() as u64 / BYTES_IN_A_MILLISECOND
                + if is_slow { (limit / 2).min(BUDGET / 8) } else { 0 };
            *budget = budget.checked_sub(cost).ok_or(None)?;
            let found = self.try_input(
                target.program,
                &Candidate { input: input.to_owned(), subtask: best.subtask, origin: best.origin.clone() },
            )?;
            Ok(found
                .filter(|found| found.run.verdict == best.run.verdict)
                .map(|found| best = found)
                .is_some())
        });
        match ended {
            Err(Some(error)) => Err(error),
            Err(None) => {
                *budget = 0;
                Ok(best)
            }
            Ok(()) => Ok(best),
        }
    }
}
