//! Writes a subtask's tests from its declaration and the reference.
//!
//! `explore` runs the search with the programs of `oracle`, and gathers its inputs into a `pool`. `weights` rates the
//! signals that each shows, `choose` keeps a few inputs that cover them, and `weak` says what the result lacks.

mod bounds;
mod choose;
mod explain;
mod explore;
mod oracle;
mod pool;
mod signal;
mod weak;
mod weights;

use std::time::{Duration, Instant};

use choose::NewTestBudget;
use explore::Explorer;
use pool::PoolEntry;

use super::save::{NewTest, TestSpec};
use super::search::sources::tiny::TinyCases;
use super::search::{Budget, BudgetSpent, would_hold};
use super::weakness::Weakness;
use crate::build::Built;
use crate::diagnostic::{Result, counted, refuse};
use crate::ids::{SubtaskId, TestId};
use crate::notation::recipes::Scale;
use crate::package::{Inclusion, Origin, Package};
use crate::work::{Event, Workers};

pub use oracle::{ListedSolution, Oracle, SolutionFault};

/// A subtask's share of the time grows with the root of its inputs' size, counted in these, up to a bound.
const BYTES_FOR_A_SHARE: f64 = 20_000.0;
const MOST_SHARES: f64 = 8.0;
/// `every` gets one in so many of a subtask's new tests, and about that part of its time.
const SHARE_OF_EVERY: usize = 3;
/// For each second of a subtask's time, `every` may have so many cases, or so many if each takes a run.
const CASES_A_SECOND: f64 = 1500.0;
const JUDGED_CASES_A_SECOND: f64 = 200.0;
/// Under `--runs`, so many stand for a second.
const RUNS_A_SECOND: f64 = 300.0;
const LEAST_CASES: usize = 800;
const MOST_CASES: usize = 20_000;

pub struct Strengthener<'a> {
    pub workers: &'a Workers,
    pub built: &'a Built,
    pub oracle: Oracle<'a>,
    /// How many tests one subtask may get.
    pub most: usize,
    /// How many bytes all new tests may have together.
    pub room: u64,
}

pub struct Proposal {
    pub test: NewTest,
    pub size: u64,
    /// How many tests it makes.
    pub files: usize,
}

pub struct SubtaskResult {
    pub subtask: SubtaskId,
    /// How many tests it held before, counting those proposed for other subtasks.
    pub held: usize,
    pub proposals: Vec<Proposal>,
    /// What its tests still lack, and what limited the search.
    pub gaps: Vec<String>,
    pub weaknesses: Vec<Weakness>,
}

struct SubtaskScale {
    subtask: SubtaskId,
    top: Scale,
    bytes: usize,
}

impl SubtaskScale {
    fn shares(&self) -> f64 {
        (1.0 + (self.bytes as f64 / BYTES_FOR_A_SHARE).sqrt()).min(MOST_SHARES)
    }
}

impl Strengthener<'_> {
    /// Subtasks with small inputs go first, since the others often hold their tests too.
    pub fn run(&self, subtasks: &[SubtaskId], mut budget: Budget) -> Result<Vec<SubtaskResult>> {
        let mut began = Instant::now();
        let mut scales = self.workers.map_quietly(subtasks, |&subtask| self.scale(subtask))?;
        let (package, inclusion) = (self.oracle.package(), Inclusion::of(self.oracle.package()));
        let included =
            |subtask| package.subtasks.keys().filter(|&other| inclusion.includes(subtask, other)).count();
        scales.sort_by_key(|scale| (included(scale.subtask), scale.bytes.max(1).ilog2(), scale.subtask));
        let (mut results, mut chosen, mut room) = (Vec::new(), Vec::new(), self.room);
        self.workers.send(Event::Stage { name: "strengthening", steps: scales.len() });
        for (index, scale) in scales.iter().enumerate().take_while(|_| !self.oracle.has_reference_failed()) {
            let part = |of: fn(&SubtaskScale) -> f64| of(scale) / scales[index..].iter().map(of).sum::<f64>();
            budget.spend(BudgetSpent {
                time: std::mem::replace(&mut began, Instant::now()).elapsed(),
                runs: 0,
            });
            let share = budget.part(part(SubtaskScale::shares));
            budget.spend(BudgetSpent { runs: share.runs.unwrap_or(0), ..BudgetSpent::default() });
            let bytes = (room as f64 * part(|own| own.bytes as f64 + 1e5)) as u64;
            let allowance = NewTestBudget { tests: self.most, bytes };
            let (result, choosing) = self.subtask(scale, share, allowance, &mut chosen)?;
            // Slow validators must not take the time of the later subtasks.
            began += choosing;
            room = room.saturating_sub(result.proposals.iter().map(|proposal| proposal.size).sum());
            results.push(result);
            self.workers.send(Event::StepDone);
        }
        self.workers.send(Event::StageDone);
        results.sort_by_key(|result| result.subtask);
        Ok(results)
    }

    fn scale(&self, subtask: SubtaskId) -> Result<SubtaskScale> {
        let package = self.oracle.package();
        match self.oracle.searcher.candidates.top_scale(subtask) {
            Some(&Ok((top, bytes))) => Ok(SubtaskScale { subtask, top, bytes }),
            Some(Err(fault)) => {
                let name = package.describe_subtask(subtask);
                let message = format!("cannot draw an input for {name}: {}", fault.message);
                let help = "bound every value; a constraint that is met only by luck needs a generator, and then \
                            --subtask can name the other subtasks";
                package.source.refuse(&package.subtasks[subtask].span, message, help)
            }
            None => {
                let help = "add [input] with its `format` and `constraints`";
                refuse("`strengthen` draws from the declared input, and there is none", help)
            }
        }
    }

    /// `chosen` has what was proposed for earlier subtasks, and gets this one's. Also gives the time that choosing took.
    fn subtask(
        &self,
        scale: &SubtaskScale,
        mut budget: Budget,
        allowance: NewTestBudget,
        chosen: &mut Vec<(SubtaskId, PoolEntry)>,
    ) -> Result<(SubtaskResult, Duration)> {
        let (package, subtask) = (self.oracle.package(), scale.subtask);
        self.workers.send(Event::Doing(&package.describe_subtask(subtask)));
        let began = Instant::now();
        let mut explorer = Explorer::new(&self.oracle, subtask, scale.top, scale.bytes)?;
        let is_held = |test: &TestId| package.any_in_subtask(&self.built.tests[*test].groups, subtask);
        let listed: Vec<_> = package.tests.keys().filter(is_held).collect();
        let inclusion = Inclusion::of(package);
        let borrowed = chosen.iter().filter(|(own, entry)| {
            would_hold(package, subtask, *own, entry.seen.is_known_to_fit(subtask))
                || (inclusion.includes(subtask, *own) && package.judges_alike(subtask, *own))
        });
        let borrowed: Vec<&PoolEntry> = borrowed.map(|(_, entry)| entry).collect();
        explorer.credit_listed(self.built, &listed, budget.part(0.5))?;
        explorer.credit_borrowed(&borrowed)?;
        let held = listed.len() + borrowed.len();
        let fitting = chosen.iter().filter(|(_, entry)| {
            package.subtasks[subtask].takes_what_fits() && entry.seen.is_known_to_fit(subtask)
        });
        explorer.builder.taken.extend(fitting.map(|(_, entry)| entry.seen.hash));
        let mut proposals = self.every_tiny_case(&mut explorer, budget, allowance, chosen)?;
        budget.spend(BudgetSpent { time: began.elapsed(), runs: 0 });
        explorer.explore(budget)?;
        let (mut pool, explored) = (explorer.finish(), Instant::now());
        let picks = choose::choose(&mut pool, allowance.after(&proposals))?;
        let choosing = explored.elapsed();
        let picked: Vec<usize> = picks.iter().map(|(index, _)| *index).collect();
        let (mut gaps, weaknesses) = (pool.gaps(package, &picked), pool.weaknesses(&picked)?);
        if scale.top != Scale::Part(1) {
            let gap = "its largest inputs are too large to search, or cannot be drawn; add those by hand";
            gaps.push(gap.to_owned());
        }
        for (index, why) in picks {
            let entry = &pool.entries[index];
            let test = entry.spec.clone().map(|spec| NewTest { subtask, group: 0, spec, why: Some(why) });
            proposals.extend(test.map(|test| Proposal { test, size: entry.seen.size, files: 1 }));
            chosen.push((subtask, entry.clone()));
        }
        proposals.sort_by_key(|proposal| proposal.size);
        gaps.extend(deal_to_empty_groups(package, subtask, &mut proposals));
        let left = allowance.after(&proposals);
        if scale.bytes as u64 > left.bytes && left.tests > 0 {
            gaps.push("--room left no space for more large tests".to_owned());
        }
        Ok((SubtaskResult { subtask, held, proposals, gaps, weaknesses }, choosing))
    }

    /// Where a file holds many cases, and the subtask lists no `every` yet.
    fn every_tiny_case(
        &self,
        explorer: &mut Explorer,
        budget: Budget,
        allowance: NewTestBudget,
        chosen: &mut Vec<(SubtaskId, PoolEntry)>,
    ) -> Result<Vec<Proposal>> {
        let (package, tester, subtask) =
            (self.oracle.package(), &self.oracle.searcher.tester, explorer.builder.pool.subtask);
        let mut own = package.tests.keys().filter(|&test| package.subtask_of(test) == Some(subtask));
        if own.any(|test| matches!(package.tests[test].origin, Origin::Every { .. })) {
            return Ok(Vec::new());
        }
        let (scope, validator) = (subtask.into(), &tester.validator);
        let rate = if validator.runs_programs(scope) { JUDGED_CASES_A_SECOND } else { CASES_A_SECOND };
        let seconds = budget
            .runs
            .map(|runs| runs as f64 / RUNS_A_SECOND)
            .or(budget.time.map(|time| time.as_secs_f64()));
        let cases = rate * seconds.unwrap_or(0.0);
        let (most_files, most_cases) =
            (allowance.tests / SHARE_OF_EVERY, (cases as usize).clamp(LEAST_CASES, MOST_CASES));
        let mut proposals = Vec::new();
        for every in (TinyCases {
            session: tester.session,
            validator,
            scope,
            most_files,
            most_cases,
            deadline: budget.time.map(|time| Instant::now() + time / SHARE_OF_EVERY as u32),
        })
        .tests()?
        {
            let (size, files) =
                (every.files.iter().map(|file| file.input.len() as u64).sum(), every.files.len());
            if size <= allowance.after(&proposals).bytes
                && let Some(entries) = explorer.credit_every(&every.files)?
            {
                chosen.extend(entries.into_iter().map(|entry| (subtask, entry)));
                let cases = counted(every.files.iter().map(|file| file.cases).sum(), "case");
                let why =
                    Some(format!("every case that is this small: {cases} in {}", counted(files, "file")));
                let test = NewTest { subtask, group: 0, spec: TestSpec::of_every(&every.words), why };
                proposals.push(Proposal { test, size, files });
            }
        }
        Ok(proposals)
    }
}

impl NewTestBudget {
    fn after(self, proposals: &[Proposal]) -> NewTestBudget {
        NewTestBudget {
            tests: self.tests.saturating_sub(proposals.iter().map(|proposal| proposal.files).sum()),
            bytes: self.bytes.saturating_sub(proposals.iter().map(|proposal| proposal.size).sum()),
        }
    }
}

/// Groups that have no test share the new ones. Says so if there are too few.
fn deal_to_empty_groups(package: &Package, subtask: SubtaskId, proposals: &mut [Proposal]) -> Option<String> {
    let groups = &package.subtasks[subtask].groups;
    let is_empty = |&index: &usize| package.tests.iter().all(|test| test.group != Some(groups[index]));
    let empty: Vec<usize> = (0..groups.len()).filter(is_empty).collect();
    for (proposal, &group) in proposals.iter_mut().rev().zip(empty.iter().cycle()) {
        proposal.test.group = group;
    }
    let lacking = empty.get(proposals.len()).filter(|_| package.subtasks[subtask].takes_what_fits())?;
    let number = groups[*lacking].number();
    Some(format!("group {number} has no test of its own; list one, or raise --most or --room"))
}
