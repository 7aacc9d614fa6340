//! Chooses which candidate inputs become tests. Each step takes the one that adds the most coverage for its size.
//! A [`Signal`] is one thing worth testing, such as reaching a bound, taking a branch or exposing a mutant.

use foldhash::HashMap;

use super::pool::{Pool, PoolEntry};
use super::signal::Signal;
use crate::audit::save::TestSpec;
use crate::audit::search::Candidate;
use crate::diagnostic::Result;
use crate::ids::SubtaskId;

/// An input is chosen only if the signals that it adds weigh at least this much in total.
const LEAST_GAIN: f64 = 1.0;
/// If a subtask's existing `random` tests amount to this fraction of its [`NewTestBudget`], it is taken to have been
/// strengthened before, and only essential signals that are not yet covered count.
const FULL_ENOUGH: f64 = 0.7;
/// A generator command of this many characters costs as much as one more test. Short commands are preferred: they are
/// easier to read, and ask for fewer shapes (patterns in the data) that could mask each other.
const COMMAND_CHARS_PER_TEST: f64 = 500.0;
const MOST_REASONS: usize = 3;

/// The most new tests that one subtask may get, and the most bytes that their inputs may take in total.
#[derive(Clone, Copy)]
pub struct NewTestBudget {
    pub tests: usize,
    pub bytes: u64,
}

/// For each signal that the tests already cover, the fraction of its weight that one more test would earn.
#[derive(Default)]
struct Coverage(HashMap<Signal, f64>);

impl Coverage {
    fn add(&mut self, signals: &[(Signal, f64)]) {
        signals.iter().for_each(|&(signal, _)| *self.0.entry(signal).or_insert(1.0) *= signal.fading());
    }

    fn gain(&self, (signal, weight): (Signal, f64), only_essential: bool) -> f64 {
        match self.0.get(&signal) {
            None if signal.is_essential() || !only_essential => weight,
            Some(left) if !only_essential => left * weight,
            _ => 0.0,
        }
    }
}

/// The index of each chosen entry, and why it is there. The validators see each, and those that they refuse leave the pool.
pub fn choose(pool: &mut Pool, allowance: NewTestBudget) -> Result<Vec<(usize, String)>> {
    loop {
        let picks = best_entries(pool, allowance);
        let unknown =
            picks.iter().map(|&(index, _)| index).filter(|&index| pool.entries[index].seen.fits.is_none());
        let (unknown, workers) = (Vec::from_iter(unknown), &pool.oracle.searcher.session.workers);
        let fits = workers.map_quietly(&unknown, |&index| subtasks_fitted(pool, &pool.entries[index]))?;
        for (index, fits) in unknown.into_iter().zip(fits) {
            pool.entries[index].seen.fits = Some(fits);
        }
        if picks.iter().all(|&(index, _)| !pool.is_unfit(&pool.entries[index].seen)) {
            return Ok(picks);
        }
        pool.drop_unfit();
    }
}

/// There are none if it is invalid.
fn subtasks_fitted(pool: &Pool, entry: &PoolEntry) -> Result<Vec<SubtaskId>> {
    let Some(input) = pool.input_of(entry)? else { return Ok(Vec::new()) };
    let (tester, candidate) =
        (&pool.oracle.searcher.tester, Candidate::new(input, pool.subtask, "a new test".to_owned()));
    tester.validated(&candidate)?.map_or(Ok(Vec::new()), |prepared| tester.fits(&prepared))
}

fn best_entries(pool: &Pool, allowance: NewTestBudget) -> Vec<(usize, String)> {
    let entries = &pool.entries;
    let signals: Vec<Vec<(Signal, f64)>> = entries.iter().map(|entry| pool.signals(entry)).collect();
    let (held, mut open): (Vec<usize>, Vec<usize>) =
        (0..entries.len()).partition(|&index| entries[index].spec.is_none());
    let mut coverage = Coverage::default();
    held.iter().for_each(|&index| coverage.add(&signals[index]));
    let recognized = held.iter().map(|&index| &entries[index]).filter(|entry| entry.recipe.is_some());
    let recipes: Vec<u64> = recognized.map(|entry| entry.seen.size).collect();
    let only_essential = recipes.len() as f64 >= FULL_ENOUGH * allowance.tests as f64
        || recipes.iter().sum::<u64>() as f64 >= FULL_ENOUGH * allowance.bytes as f64;
    let (mut picks, mut room) = (Vec::new(), allowance.bytes);
    while picks.len() < allowance.tests {
        let gain = |index: usize| {
            signals[index].iter().map(|&signal| coverage.gain(signal, only_essential)).sum::<f64>()
        };
        // Of two inputs that add as much, the smaller wins; one above an even share of the room must add more.
        let fair = room as f64 / (allowance.tests - picks.len()) as f64;
        let cost = |size: f64| (size / fair).max(1.0) + (size + 1.0).ln() / 1000.0;
        let mut gains: Vec<(usize, f64)> = open.iter().map(|&index| (index, gain(index))).collect();
        gains.retain(|&(index, gain)| gain >= LEAST_GAIN && entries[index].seen.size <= room);
        let worth = |&(index, gain): &(usize, f64)| {
            // A command is much preferred to a literal input, which does not change when a constant does.
            let letters = match &entries[index].spec {
                Some(TestSpec::Command(command)) => command.len() as f64,
                Some(TestSpec::Followed(run, then)) => (run.len() + then.len()) as f64,
                _ => 2.0 * COMMAND_CHARS_PER_TEST,
            };
            gain / (cost(entries[index].seen.size as f64) + letters / COMMAND_CHARS_PER_TEST)
        };
        let best = gains.iter().max_by(|first, second| worth(first).total_cmp(&worth(second)));
        let Some(&(best, _)) = best else { break };
        let mut parts: Vec<(Signal, f64)> =
            signals[best].iter().map(|&signal| (signal.0, coverage.gain(signal, only_essential))).collect();
        parts.retain(|&(_, gain)| gain > 0.0);
        picks.push((best, reasons(pool, best, parts)));
        coverage.add(&signals[best]);
        room -= entries[best].seen.size;
        open = gains.into_iter().map(|(index, _)| index).filter(|&index| index != best).collect();
    }
    picks
}

fn reasons(pool: &Pool, index: usize, parts: Vec<(Signal, f64)>) -> String {
    let mut reasons: Vec<(String, f64)> = Vec::new();
    for (signal, gain) in parts {
        let Some(words) = pool.describe(signal, &pool.entries[index]) else { continue };
        match reasons.iter_mut().find(|(known, _)| *known == words) {
            Some((_, total)) => *total += gain,
            // Reaching a bound has a high weight, but the command already shows it, so it ranks low as a reason.
            None => {
                reasons.push((words, if matches!(signal, Signal::Bound(_)) { gain.min(1.0) } else { gain }))
            }
        }
    }
    reasons.sort_by(|first, second| second.1.total_cmp(&first.1));
    let mut chief: Vec<String> = reasons.into_iter().take(MOST_REASONS).map(|(words, _)| words).collect();
    let flaws = pool.flaws(&pool.entries[index]);
    chief.retain(|words| !flaws.contains(words));
    chief.extend(flaws);
    if chief.is_empty() { "one more input, unlike the others".to_owned() } else { chief.join("; ") }
}
