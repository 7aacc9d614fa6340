//! Makes a failing input small, keeping it valid and its verdict the same.

use std::time::{Duration, Instant};

use crate::audit::search::{
    Budget, Candidate, Candidates, Counterexample, LARGEST_EDITED, Searcher, Subject, first_found,
};
use crate::diagnostic::{Error, Result};
use crate::notation::{EditableInput, SeededRng};
use crate::package::Package;

use crate::score::Verdict;
use crate::work::Workers;

/// In rough milliseconds, reckoned from sizes and not from a clock, so that a hunt can be repeated.
const BUDGET: u64 = 3000;
/// Where the clock may count, no new try begins after this.
const LONGEST: Duration = Duration::from_secs(10);
const BYTES_IN_A_MILLISECOND: u64 = 25_000;
/// An input with more words than this is worth a second search, among tiny inputs and its own neighbours.
const SMALL_ENOUGH: usize = 16;
const LARGEST_WITH_NEIGHBOURS: usize = 300;
const SECOND_SEARCHES: u64 = 6;
const CASES_IN_EACH: u64 = 300;
const NEIGHBOURS: u64 = 50;
/// Before a large input is cut, so many small ones are tried in its place, of lengths that double.
const LARGEST_WITHOUT_STAND_IN: usize = 20_000;
const STAND_INS: u64 = 240;
const STAND_INS_OF_A_LENGTH: u64 = 20;
const MOST_CUTS: usize = 30;

fn is_alike(one: &Counterexample, other: &Counterexample) -> bool {
    (one.run.verdict, one.blames_reference) == (other.run.verdict, other.blames_reference)
}

fn words(input: &[u8]) -> usize {
    input.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count()
}

struct CounterexampleShrinker<'a> {
    package: &'a Package,
    workers: &'a Workers,
    candidates: &'a Candidates<'a>,
    searcher: &'a Searcher<'a>,
    subject: &'a Subject,
    began: Instant,
}

pub fn shrink(searcher: &Searcher, subject: &Subject, example: Counterexample) -> Result<Counterexample> {
    let (package, workers, candidates) =
        (&searcher.session.package, &searcher.session.workers, &searcher.candidates);
    CounterexampleShrinker { package, workers, candidates, searcher, subject, began: Instant::now() }
        .shrink(example)
}

/// Why cutting an input down ends early.
enum ShrinkInterruption {
    BudgetSpent,
    Failed(Error),
}

impl CounterexampleShrinker<'_> {
    /// For so many tries, and up to `end` after the beginning.
    fn budget(&self, runs: u64, end: Duration) -> Budget {
        Budget {
            time: self.searcher.tester.uses_clock.then(|| end.saturating_sub(self.began.elapsed())),
            runs: Some(runs),
        }
    }

    fn shrink(&self, example: Counterexample) -> Result<Counterexample> {
        // A command that is too slow for a program makes a better test than the least input that is.
        if example.is_of_limits() && example.command.is_some() {
            return Ok(example);
        }
        let example = self.stand_in(&example)?.unwrap_or(example);
        let mut budget = BUDGET;
        let mut best = self.cut_down(example, &mut budget)?;
        for round in 0..SECOND_SEARCHES {
            let is_worth_it = (SMALL_ENOUGH + 1..LARGEST_WITH_NEIGHBOURS).contains(&words(&best.input));
            if !is_worth_it || budget == 0 || best.run.verdict == Verdict::Tle {
                break;
            }
            budget = budget.saturating_sub(CASES_IN_EACH / 2);
            let other = first_found(self.workers, self.budget(CASES_IN_EACH, LONGEST), |case| {
                let input = self.other_input(&best, round, case);
                match input.filter(|input| *input != *best.input && words(input) <= words(&best.input)) {
                    Some(input) => self.fails_alike(&best, input),
                    None => Ok(None),
                }
            })?;
            if let Some(other) = other {
                best = self.cut_down(other, &mut budget)?;
            }
        }
        Ok(best)
    }

    fn stand_in(&self, large: &Counterexample) -> Result<Option<Counterexample>> {
        if large.input.len() <= LARGEST_WITHOUT_STAND_IN || large.is_of_limits() {
            return Ok(None);
        }
        first_found(self.workers, self.budget(STAND_INS, LONGEST / 2), |case| {
            let rng = &mut SeededRng::new(self.candidates.seed, 1 << 61 | case);
            let candidate = self.candidates.shaped(large.subtask, 4 << (case / STAND_INS_OF_A_LENGTH), rng);
            let candidate = candidate
                .filter(|candidate| candidate.input.len() <= LARGEST_EDITED.min(large.input.len() / 2));
            let found =
                candidate.map(|candidate| self.searcher.try_input(self.subject, &candidate)).transpose()?;
            Ok(found.flatten().filter(|found| is_alike(found, large)))
        })
    }

    fn fails_alike(&self, known: &Counterexample, input: Vec<u8>) -> Result<Option<Counterexample>> {
        let candidate = Candidate::new(input, known.subtask, known.origin.clone());
        let found = self.searcher.try_input(self.subject, &candidate)?.filter(|found| is_alike(found, known));
        Ok(found.map(|found| Counterexample { command: known.command.clone(), is_shrunk: true, ..found }))
    }

    fn other_input(&self, best: &Counterexample, round: u64, case: u64) -> Option<Vec<u8>> {
        let rng = &mut SeededRng::new(self.candidates.seed, !(round * CASES_IN_EACH + case));
        // Neighbours often fail too, which ends the round, so they come last.
        if case >= CASES_IN_EACH - NEIGHBOURS {
            self.candidates.varied(&best.input, best.subtask, rng)
        } else if case.is_multiple_of(3) {
            self.candidates.drawn(best.subtask, 3, rng)
        } else {
            self.candidates.varied(&self.fragment(best, rng)?, best.subtask, rng)
        }
    }

    /// A small valid piece of the input. It no longer fails, but a small change to it may.
    fn fragment(&self, example: &Counterexample, rng: &mut SeededRng) -> Option<Vec<u8>> {
        let notation = &self.package.declaration.as_ref()?.notation;
        let (mut editable, mut bytes) = (EditableInput::read(notation, &example.input)?, None);
        for _ in 0..MOST_CUTS {
            let mut cut = editable.clone();
            cut.resize_somewhere(0, rng);
            let text = cut.to_bytes();
            if notation.accepts(&text, example.subtask.into()) {
                if words(&text) <= SMALL_ENOUGH {
                    return Some(text);
                }
                (editable, bytes) = (cut, Some(text));
            }
        }
        bytes
    }

    fn cut_down(&self, mut best: Counterexample, budget: &mut u64) -> Result<Counterexample> {
        let declaration = self.package.declaration.as_ref().filter(|_| best.input.len() <= LARGEST_EDITED);
        let editable = declaration.and_then(|own| EditableInput::read(&own.notation, &best.input));
        let Some(mut editable) = editable else { return Ok(best) };
        let group = self.package.subtasks[best.subtask].first_group();
        let limit =
            self.package.limits_of(Some(group), self.subject.program.language()).time.as_millis() as u64;
        let waiting = if best.run.verdict == Verdict::Tle { (limit / 2).min(BUDGET / 8) } else { 0 };
        let ended = editable.shrink(&mut |input| {
            let cost = 1 + input.len() as u64 / BYTES_IN_A_MILLISECOND + waiting;
            let has_time = !self.budget(1, LONGEST).is_spent();
            *budget = budget.checked_sub(cost).filter(|_| has_time).ok_or(ShrinkInterruption::BudgetSpent)?;
            let Some(smaller) =
                self.fails_alike(&best, input.to_owned()).map_err(ShrinkInterruption::Failed)?
            else {
                return Ok(false);
            };
            best = smaller;
            Ok(true)
        });
        match ended {
            Err(ShrinkInterruption::Failed(error)) => return Err(error),
            Err(ShrinkInterruption::BudgetSpent) => *budget = 0,
            Ok(()) => {}
        }
        Ok(best)
    }
}
