//! Writes a subtask's tests from its declaration and the reference.
//!
//! `explore` tries recipes, small ones first. On each input, `oracle` runs the reference, and `tracker` runs its mutants
//! and the listed solutions. The inputs form a `corpus`; `weights` rates the signals that each shows, and `choose` keeps a
//! few inputs that cover them. `others` brings in inputs that no recipe gives, and `weak` says what the result lacks.

mod answer;
mod bounds;
mod choose;
mod corpus;
mod explain;
mod explore;
mod oracle;
mod others;
mod signal;
mod tracker;
mod weak;
mod weights;

use std::time::{Duration, Instant};

use choose::NewTestBudget;
use corpus::CorpusEntry;
use explore::Explorer;

use super::hunt::would_hold;
use super::save::{NewTest, TestSpec};
use super::sources::tiny::TinyCases;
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
/// For each second of a subtask's time, `every` may have so many cases, or so many for each worker if each takes a run.
const CASES_A_SECOND: f64 = 1500.0;
const JUDGED_CASES_A_SECOND: f64 = 100.0;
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
    pub fn run(&self, subtasks: &[SubtaskId], time: Duration) -> Result<Vec<SubtaskResult>> {
        let end = Instant::now() + time;
        let mut scales = self.workers.map_quietly(subtasks, |&subtask| self.scale(subtask))?;
        let (package, inclusion) = (self.oracle.package(), Inclusion::of(self.oracle.package()));
        let included =
            |subtask| package.subtasks.keys().filter(|&other| inclusion.includes(subtask, other)).count();
        scales.sort_by_key(|scale| (included(scale.subtask), scale.bytes.max(1).ilog2(), scale.subtask));
        let (mut results, mut chosen, mut room) = (Vec::new(), Vec::new(), self.room);
        self.workers.send(Event::Stage { name: "strengthening", steps: scales.len() });
        for (index, scale) in scales.iter().enumerate().take_while(|_| !self.oracle.has_reference_failed()) {
            let part = |of: fn(&SubtaskScale) -> f64| of(scale) / scales[index..].iter().map(of).sum::<f64>();
            let deadline = Instant::now()
                + end.saturating_duration_since(Instant::now()).mul_f64(part(SubtaskScale::shares));
            let bytes = (room as f64 * part(|own| own.bytes as f64 + 1e5)) as u64;
            let allowance = NewTestBudget { tests: self.most, bytes };
            let result = self.subtask(scale, deadline, allowance, &mut chosen)?;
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
        match self.oracle.hunter.candidates.top_scale(subtask) {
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

    /// `chosen` has what was proposed for earlier subtasks, and gets this one's.
    fn subtask(
        &self,
        scale: &SubtaskScale,
        deadline: Instant,
        allowance: NewTestBudget,
        chosen: &mut Vec<(SubtaskId, CorpusEntry)>,
    ) -> Result<SubtaskResult> {
        let (package, subtask) = (self.oracle.package(), scale.subtask);
        self.workers.send(Event::Doing(&package.describe_subtask(subtask)));
        let explorer = Explorer::new(&self.oracle, subtask, scale.top, scale.bytes)?;
        let is_held = |test: &TestId| package.any_in_subtask(&self.built.tests[*test].groups, subtask);
        let listed: Vec<_> = package.tests.keys().filter(is_held).collect();
        let inclusion = Inclusion::of(package);
        let borrowed = chosen.iter().filter(|(own, entry)| {
            would_hold(package, subtask, *own, entry.seen.fits.contains(&subtask))
                || (inclusion.includes(subtask, *own) && package.judges_alike(subtask, *own))
        });
        let borrowed: Vec<&CorpusEntry> = borrowed.map(|(_, entry)| entry).collect();
        let halfway = Instant::now() + deadline.saturating_duration_since(Instant::now()) / 2;
        self.workers
            .map_quietly(&listed, |&test| explorer.credit_listed(test, &self.built.tests[test], halfway))?;
        self.workers.map_quietly(&borrowed, |entry| explorer.credit_borrowed(entry))?;
        let held = listed.len() + borrowed.len();
        let mut proposals = self.every_tiny_case(&explorer, deadline, allowance, chosen)?;
        explorer.explore(self.workers, deadline)?;
        let corpus = explorer.finish();
        let picks = choose::choose(&corpus, allowance.after(&proposals));
        let picked: Vec<usize> = picks.iter().map(|(index, _)| *index).collect();
        let (mut gaps, weaknesses) = (corpus.gaps(package, &picked), corpus.weaknesses(&picked)?);
        if scale.top != Scale::Part(1) {
            let gap = "its largest inputs are too large to search, or cannot be drawn; add those by hand";
            gaps.push(gap.to_owned());
        }
        for (index, why) in picks {
            let entry = &corpus.entries[index];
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
        Ok(SubtaskResult { subtask, held, proposals, gaps, weaknesses })
    }

    /// Where a file holds many cases, and the subtask lists no `every` yet.
    fn every_tiny_case(
        &self,
        explorer: &Explorer,
        deadline: Instant,
        allowance: NewTestBudget,
        chosen: &mut Vec<(SubtaskId, CorpusEntry)>,
    ) -> Result<Vec<Proposal>> {
        let (package, tester, subtask) =
            (self.oracle.package(), &self.oracle.hunter.tester, explorer.subtask);
        let mut own = package.tests.keys().filter(|&test| package.subtask_of(test) == Some(subtask));
        if own.any(|test| matches!(package.tests[test].origin, Origin::Every { .. })) {
            return Ok(Vec::new());
        }
        let (scope, validator) = (subtask.into(), &tester.validator);
        let rate = if validator.runs_programs(scope) {
            JUDGED_CASES_A_SECOND * self.workers.jobs as f64
        } else {
            CASES_A_SECOND
        };
        let now = Instant::now();
        let time = deadline.saturating_duration_since(now);
        let cases = rate * time.as_secs_f64();
        let (most_files, most_cases) =
            (allowance.tests / SHARE_OF_EVERY, (cases as usize).clamp(LEAST_CASES, MOST_CASES));
        let mut proposals = Vec::new();
        for every in (TinyCases {
            session: tester.session,
            validator,
            scope,
            most_files,
            most_cases,
            deadline: now + time / SHARE_OF_EVERY as u32,
        })
        .tests()?
        {
            let (size, files) =
                (every.files.iter().map(|file| file.input.len() as u64).sum(), every.files.len());
            if size <= allowance.after(&proposals).bytes
                && let Some(entries) = explorer.credit_every(&every.files, deadline)?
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
