//! The search's objective of tests for one subtask: it gathers the inputs that show something into a pool.

use std::fs::File;
use std::ops::ControlFlow;

use foldhash::HashSet;

use super::oracle::{Observation, Oracle};
use super::pool::{Pool, PoolEntry};
use crate::audit::save::TestSpec;
use crate::audit::search::answer::AnswerKind;
use crate::audit::search::{
    Budget, BudgetSpent, Candidate, Draft, Finding, GivenDraft, LARGEST_CHEAP, PerStage, Record,
    SMALL_SCALES, Search, Stage,
};
use crate::build::Built;
use crate::diagnostic::{Error, IoContext, Result};
use crate::ids::{SubtaskId, TestId};
use crate::notation::PackedFile;
use crate::notation::recipes::Scale;
use crate::store::Hash;

const SHARES: PerStage<f64> = PerStage([0.18, 0.04, 0.1, 0.68]);
/// So many inputs are tried at the least and at the greatest sizes, whatever the budget says.
const LEAST_STEPS: u64 = 9;
/// An input that no command makes is worth a place in the manifest up to the first size, and if it stops something that
/// few others do, a file up to the second.
const LONGEST_TYPED: [u64; 2] = [120, 4000];

pub struct Explorer<'a> {
    pub search: Search<'a>,
    pub builder: PoolBuilder<'a>,
}

pub struct PoolBuilder<'a> {
    pub pool: Pool<'a>,
    /// Inputs that the subtask holds, though perhaps under other conditions. None of them is proposed again.
    pub taken: HashSet<Hash>,
}

impl<'a> Explorer<'a> {
    pub fn new(
        oracle: &'a Oracle<'a>,
        subtask: SubtaskId,
        top: Scale,
        top_bytes: usize,
    ) -> Result<Explorer<'a>> {
        let catalogue = oracle.searcher.candidates.catalogue(subtask).ok_or(Error::Interrupted)?;
        let pool = Pool::new(oracle, catalogue, subtask, top, top_bytes);
        Ok(Explorer {
            search: oracle.search(subtask)?,
            builder: PoolBuilder { pool, taken: HashSet::default() },
        })
    }

    pub fn finish(mut self) -> Pool<'a> {
        self.builder.pool.subjects = self.search.records().to_vec();
        self.builder.pool
    }

    /// What each of these inputs shows as a test. None for one that is invalid, or that the budget left out.
    fn examine_held(
        &mut self,
        drafts: Vec<(Draft, u64)>,
        budget: Budget,
    ) -> Result<Vec<Option<Observation>>> {
        let Pool { oracle, subtask, .. } = self.builder.pool;
        let mut all = vec![None; drafts.len()];
        let stage = |size: u64| if size > LARGEST_CHEAP as u64 { Stage::Top } else { Stage::Small };
        let given = drafts.into_iter().map(|(draft, size)| GivenDraft {
            subtask,
            stage: stage(size),
            draft,
            is_held: true,
        });
        self.search.run(
            given.collect(),
            PerStage::default(),
            budget,
            |finding: Finding, records: &mut [Record]| {
                if let Some(place) = finding.given {
                    all[place] = oracle.observe(&finding.examination, records);
                }
                Ok(oracle.flow())
            },
        )?;
        Ok(all)
    }

    /// Notes what the package's tests show. The large ones are run only while the budget lasts.
    pub fn credit_listed(&mut self, built: &Built, tests: &[TestId], budget: Budget) -> Result<()> {
        let Pool { oracle, catalogue, subtask, top, .. } = self.builder.pool;
        let (package, store) = (oracle.package(), &oracle.searcher.session.store);
        let hash = |test: TestId| built.tests[test].input.unwrap_or_default();
        let size = |test: TestId| store.size_of(hash(test));
        let (small, large): (Vec<TestId>, Vec<TestId>) =
            tests.iter().partition(|&&test| size(test) <= LARGEST_CHEAP as u64);
        let scales: Vec<Scale> =
            [top, Scale::Small(0)].into_iter().chain(SMALL_SCALES.map(Scale::Small)).collect();
        for (tests, budget) in [(small, Budget::ENDLESS), (large, budget)] {
            let observed = self
                .examine_held(tests.iter().map(|&test| (Draft::Test(test), size(test))).collect(), budget)?;
            for (id, seen) in tests.into_iter().zip(observed) {
                let facts = built.tests[id].facts.clone();
                let mut seen = seen.unwrap_or(Observation {
                    hash: hash(id),
                    size: size(id),
                    facts,
                    ..Observation::default()
                });
                if let Some(lines) = &oracle.lines {
                    let path = store.path(seen.hash);
                    seen.lines = lines.counts(File::open(&path).on("read", &path)?);
                }
                let is_own = package.subtask_of(id) == Some(subtask) && package.tests[id].seeded.is_none();
                let command = package.tests[id].run();
                let words =
                    command.map(|command| &command.words).filter(|words| words[0] == "random" && is_own);
                let recipe = words.and_then(|words| catalogue.recognize(words, &scales));
                let merit = command.and_then(|command| oracle.merit_of(command));
                self.builder.hold(PoolEntry { recipe, merit, ..PoolEntry::held(seen) });
            }
        }
        Ok(())
    }

    /// Notes what the tests show that were proposed for other subtasks.
    pub fn credit_borrowed(&mut self, entries: &[&PoolEntry]) -> Result<()> {
        let subtask = self.builder.pool.subtask;
        let draft = |entry: &&PoolEntry| {
            let candidate = Candidate::new(entry.input.as_ref()?.to_vec(), subtask, "a new test".to_owned());
            Some((
                Draft::Validated(Candidate { facts: Some(entry.seen.facts.clone()), ..candidate }),
                entry.seen.size,
            ))
        };
        let mut observed =
            self.examine_held(entries.iter().filter_map(draft).collect(), Budget::ENDLESS)?.into_iter();
        for entry in entries {
            let again = entry.input.as_ref().and_then(|_| observed.next().flatten());
            let mut seen = again.unwrap_or_else(|| entry.seen.clone());
            seen.stops.extend(&entry.seen.stops);
            self.builder.hold(PoolEntry { input: entry.input.clone(), ..PoolEntry::held(seen) });
        }
        Ok(())
    }

    /// Notes what the files of an `every` show, and gives their entries. None if the subtask has them all already, or
    /// cannot take one of them.
    pub fn credit_every(&mut self, files: &[PackedFile]) -> Result<Option<Vec<PoolEntry>>> {
        let subtask = self.builder.pool.subtask;
        let candidates = Vec::from_iter(
            files.iter().map(|file| Candidate::new(file.input.clone(), subtask, "`every`".to_owned())),
        );
        let drafts = candidates.iter().map(|own| (Draft::Ready(own.clone()), own.input.len() as u64));
        let observed = self.examine_held(drafts.collect(), Budget::ENDLESS)?;
        let entry = |(seen, candidate): (Option<Observation>, Candidate)| {
            let seen = seen.filter(|seen| !self.builder.pool.is_unfit(seen))?;
            Some(PoolEntry { input: Some(candidate.input), ..PoolEntry::held(seen) })
        };
        let entries: Option<Vec<PoolEntry>> = observed.into_iter().zip(candidates).map(entry).collect();
        let entries =
            entries.filter(|all| !all.iter().all(|entry| self.builder.taken.contains(&entry.seen.hash)));
        entries.iter().flatten().for_each(|entry| self.builder.hold(entry.clone()));
        Ok(entries)
    }

    pub fn explore(&mut self, mut budget: Budget) -> Result<()> {
        let Pool { oracle, .. } = self.builder.pool;
        // What the held tests stop needs no other test.
        for &subject in self.builder.pool.entries.iter().flat_map(|entry| &entry.seen.stops) {
            self.search.records()[subject].open.clear();
        }
        for first in [[1.0, 0.0, 0.0, 0.0], [0.0, 0.0, 0.0, 1.0]] {
            budget.spend(self.gather(Vec::new(), PerStage(first), Budget::ENDLESS.at_most(LEAST_STEPS))?);
        }
        self.gather(Vec::new(), SHARES, budget)?;
        if oracle.has_reference_failed() { Ok(()) } else { self.reach_bounds() }
    }

    /// Each given input comes with the way that it is to be written.
    pub fn gather(
        &mut self,
        given: Vec<(Candidate, TestSpec)>,
        shares: PerStage<f64>,
        budget: Budget,
    ) -> Result<BudgetSpent> {
        let (builder, mut specs, mut drafts) = (&mut self.builder, Vec::new(), Vec::new());
        let Pool { oracle, subtask, .. } = builder.pool;
        if oracle.has_reference_failed() {
            return Ok(BudgetSpent::default());
        }
        for (candidate, spec) in given {
            let stage = if candidate.input.len() > LARGEST_CHEAP { Stage::Top } else { Stage::Small };
            drafts.push(GivenDraft { subtask, stage, draft: Draft::Ready(candidate), is_held: false });
            specs.push(spec);
        }
        self.search.run(
            drafts,
            shares,
            budget,
            |finding: Finding, records: &mut [Record]| -> Result<ControlFlow<()>> {
                let spec = finding.given.map(|place| specs[place].clone());
                builder.offer(finding, spec, records);
                Ok(oracle.flow())
            },
        )
    }
}

impl PoolBuilder<'_> {
    fn hold(&mut self, entry: PoolEntry) {
        self.taken.insert(entry.seen.hash);
        self.pool.offer(entry, true);
    }

    fn offer(&mut self, finding: Finding, spec: Option<TestSpec>, records: &mut [Record]) {
        let Finding { examination, stage, recipe, flawed_from, merit, .. } = finding;
        let (oracle, candidate) = (self.pool.oracle, &examination.candidate);
        let is_new = |seen: &Observation| !self.pool.is_unfit(seen) && !self.taken.contains(&seen.hash);
        let Some(seen) = oracle.observe(&examination, records).filter(is_new) else { return };
        let is_rare = !seen.stops.is_empty()
            || seen.kills.iter().any(|&own| records[own].has_few_kills() && records[own].is_subtle());
        let is_short = seen.size <= LONGEST_TYPED[usize::from(is_rare)];
        if candidate.command.is_none() && merit.is_none() && !is_short && seen.stops.is_empty() {
            return;
        }
        if stage == Stage::Screening && seen.stops.is_empty() {
            return;
        }
        seen.stops.iter().for_each(|&subject| records[subject].open.clear());
        let kind = self.pool.answers.kind(&seen.answer);
        let entry = PoolEntry {
            spec: Some(spec.unwrap_or_else(|| TestSpec::of_candidate(candidate))),
            input: (candidate.input.len() <= LARGEST_CHEAP).then(|| candidate.input.clone()),
            is_near_miss: kind != AnswerKind::Computed && flawed_from.is_some_and(|before| before != kind),
            merit: merit.or_else(|| oracle.merit_of(candidate.command.as_ref()?)),
            recipe,
            seen,
        };
        self.pool.offer(entry, is_rare);
    }
}
