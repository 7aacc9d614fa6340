//! Writes a subtask's tests from its declaration and the reference.
//!
//! `explore` tries recipes, small ones first, and `examine` runs the reference and its `rivals` on each. What an
//! input shows becomes its `signals`, and `choose` keeps a few inputs that cover them.

mod answer;
mod bounds;
mod choose;
mod examine;
mod explain;
mod explore;
mod findings;
mod rivals;
mod signals;

use std::time::{Duration, Instant};

use choose::Allowance;
pub use examine::{Examiner, Fault};
use explore::Explorer;
use findings::Specimen;
pub use rivals::Listed;

use super::hunt::{Candidate, would_hold};
use super::save::{Making, NewTest};
use crate::build::Built;
use crate::diagnostic::{Diagnostic, Result};
use crate::ids::{SubtaskId, TestId};
use crate::notation::recipes::Scale;
use crate::package::{Inclusion, Package};
use crate::work::{Event, Workers};

/// A subtask's share of the time grows with the root of its inputs' size, counted in these, up to a bound.
const BYTES_FOR_A_SHARE: f64 = 20_000.0;
const MOST_SHARES: f64 = 8.0;

pub struct Strengthener<'a> {
    pub workers: &'a Workers,
    pub built: &'a Built,
    pub examiner: Examiner<'a>,
    /// How many tests one subtask may get.
    pub most: usize,
    /// How many bytes all new tests may have together.
    pub room: u64,
}

pub struct Proposal {
    pub test: NewTest,
    pub size: u64,
}

pub struct SubtaskResult {
    pub subtask: SubtaskId,
    /// How many tests it held before, counting those proposed for other subtasks.
    pub held: usize,
    pub proposals: Vec<Proposal>,
    /// What its tests still lack, and what limited the search.
    pub gaps: Vec<String>,
}

struct Ground {
    subtask: SubtaskId,
    top: Scale,
    bytes: usize,
}

impl Ground {
    fn shares(&self) -> f64 {
        (1.0 + (self.bytes as f64 / BYTES_FOR_A_SHARE).sqrt()).min(MOST_SHARES)
    }
}

impl Strengthener<'_> {
    /// Subtasks with small inputs go first, since the others often hold their tests too.
    pub fn run(&self, subtasks: &[SubtaskId], time: Duration) -> Result<Vec<SubtaskResult>> {
        let end = Instant::now() + time;
        let mut grounds = self.workers.map_quietly(subtasks, |&subtask| self.ground(subtask))?;
        let (package, inclusion) = (self.examiner.package(), Inclusion::of(self.examiner.package()));
        let included =
            |subtask| package.subtasks.keys().filter(|&other| inclusion.includes(subtask, other)).count();
        grounds.sort_by_key(|ground| (included(ground.subtask), ground.bytes.max(1).ilog2(), ground.subtask));
        let (mut results, mut chosen, mut room) = (Vec::new(), Vec::new(), self.room);
        self.workers.send(Event::Stage { name: "strengthening", steps: grounds.len() });
        for (index, ground) in
            grounds.iter().enumerate().take_while(|_| !self.examiner.has_reference_failed())
        {
            let part = |of: fn(&Ground) -> f64| of(ground) / grounds[index..].iter().map(of).sum::<f64>();
            let deadline =
                Instant::now() + end.saturating_duration_since(Instant::now()).mul_f64(part(Ground::shares));
            let allowance = Allowance {
                tests: self.most,
                bytes: (room as f64 * part(|own| own.bytes as f64 + 1e5)) as u64,
            };
            let result = self.subtask(ground, deadline, allowance, &mut chosen)?;
            room = room.saturating_sub(result.proposals.iter().map(|proposal| proposal.size).sum());
            results.push(result);
            self.workers.send(Event::StepDone);
        }
        self.workers.send(Event::StageDone);
        results.sort_by_key(|result| result.subtask);
        Ok(results)
    }

    fn ground(&self, subtask: SubtaskId) -> Result<Ground> {
        let package = self.examiner.package();
        match self.examiner.hunter.candidates.top_scale(subtask) {
            Some(&Ok((top, bytes))) => Ok(Ground { subtask, top, bytes }),
            Some(Err(fault)) => {
                let message = format!(
                    "cannot draw an input for {}: {}",
                    package.describe_subtask(subtask),
                    fault.message
                );
                let help = "bound every value; a constraint that is met only by luck needs a generator, and then \
                            --subtask can name the other subtasks";
                Err(package.source.error(&package.subtasks[subtask].span, message, help).into())
            }
            None => {
                let error =
                    Diagnostic::error("`strengthen` draws from the declared input, and there is none");
                Err(error.help("add [input] with its `format` and `constraints`").into())
            }
        }
    }

    /// `chosen` has what was proposed for earlier subtasks, and gets this one's.
    fn subtask(
        &self,
        ground: &Ground,
        deadline: Instant,
        allowance: Allowance,
        chosen: &mut Vec<(SubtaskId, Specimen)>,
    ) -> Result<SubtaskResult> {
        let (package, subtask) = (self.examiner.package(), ground.subtask);
        self.workers.send(Event::Doing(&package.describe_subtask(subtask)));
        let explorer = Explorer::new(&self.examiner, subtask, ground.top, ground.bytes)?;
        let is_held = |test: &TestId| package.any_in_subtask(&self.built.tests[*test].groups, subtask);
        let listed: Vec<_> = package.tests.keys().filter(is_held).collect();
        let inclusion = Inclusion::of(package);
        let borrowed = chosen.iter().filter(|(own, specimen)| {
            would_hold(package, subtask, *own, specimen.seen.fits.contains(&subtask))
                || (inclusion.includes(subtask, *own) && package.judges_alike(subtask, *own))
        });
        let borrowed: Vec<&Specimen> = borrowed.map(|(_, specimen)| specimen).collect();
        let halfway = Instant::now() + deadline.saturating_duration_since(Instant::now()) / 2;
        self.workers
            .map_quietly(&listed, |&test| explorer.credit_listed(test, &self.built.tests[test], halfway))?;
        self.workers.map_quietly(&borrowed, |specimen| explorer.credit_borrowed(specimen))?;
        let held = listed.len() + borrowed.len();
        explorer.explore(self.workers, deadline)?;
        let findings = explorer.finish();
        let picks = choose::choose(&findings, allowance);
        let mut gaps = findings.gaps(package, &picks.iter().map(|(index, _)| *index).collect::<Vec<_>>());
        if ground.top != Scale::Part(1) {
            gaps.push(
                "its largest inputs are too large to search, or cannot be drawn; add those by hand"
                    .to_owned(),
            );
        }
        let mut proposals = Vec::new();
        for (index, why) in picks {
            let specimen = &findings.specimens[index];
            let test =
                specimen.making.clone().map(|making| NewTest { subtask, group: 0, making, why: Some(why) });
            proposals.extend(test.map(|test| Proposal { test, size: specimen.seen.size }));
            chosen.push((subtask, specimen.clone()));
        }
        proposals.sort_by_key(|proposal| proposal.size);
        gaps.extend(deal_to_empty_groups(package, subtask, &mut proposals));
        if proposals.iter().map(|proposal| proposal.size).sum::<u64>() + ground.bytes as u64 > allowance.bytes
            && proposals.len() < allowance.tests
        {
            gaps.push("--room left no space for more large tests".to_owned());
        }
        Ok(SubtaskResult { subtask, held, proposals, gaps })
    }
}

/// Groups that have no test share the new ones. Says so if there are too few.
fn deal_to_empty_groups(package: &Package, subtask: SubtaskId, proposals: &mut [Proposal]) -> Option<String> {
    let groups = &package.subtasks[subtask].groups;
    let is_empty = |&index: &usize| package.tests.iter().all(|test| test.group != Some(groups[index]));
    let empty: Vec<usize> = (0..groups.len()).filter(is_empty).collect();
    proposals
        .iter_mut()
        .rev()
        .zip(empty.iter().cycle())
        .for_each(|(proposal, &group)| proposal.test.group = group);
    let lacking = empty.get(proposals.len()).filter(|_| package.subtasks[subtask].takes_what_fits())?;
    Some(format!(
        "group {} has no test of its own; list one, or raise --most or --room",
        groups[*lacking].number()
    ))
}

fn making_of(candidate: &Candidate) -> Making {
    candidate.command.as_deref().map_or_else(|| Making::Input(candidate.input.clone()), Making::of_words)
}
