//! Searches one subtask's recipes: first at small sizes, where a run costs little, and then at the largest.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use foldhash::HashSet;

use super::examine::{Examiner, Observation};
use super::findings::{Findings, Specimen};
use super::making_of;
use super::rivals::{LARGEST_FOR_MUTANTS, Occasion, Rivals};
use crate::audit::hunt::{Candidate, first_found};
use crate::audit::save::Making;
use crate::build::TestState;
use crate::diagnostic::{Error, Result};
use crate::ids::{SubtaskId, TestId};
use crate::notation::SeededRng;
use crate::notation::recipes::{Catalogue, Recipe, Scale, Tally};
use crate::package::Inclusion;
use crate::store::Hash;
use crate::work::{Workers, lock};

const SHARE_OF_SMALL: f64 = 0.25;
const SMALL_SCALES: [u32; 14] = [0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 8, 12, 20, 50];
/// A recipe is tried at this scale, up to so many of them, for one whose answer is not a stock one.
const PROBING_SCALE: Scale = Scale::Small(24);
const MOST_PROBES: usize = 8;
/// So many recipes are tried at each stage, whatever the clock says.
const LEAST_STEPS: u64 = 6;
/// A longer input that no command makes is not worth a file.
const LONGEST_TYPED: usize = 120;
/// Past so many, an input is kept only if it shows something new.
const MOST_KEPT_FREELY: usize = 3000;

pub struct Explorer<'a> {
    pub examiner: &'a Examiner<'a>,
    pub catalogue: &'a Catalogue<'a>,
    pub subtask: SubtaskId,
    includers: Vec<SubtaskId>,
    rivals: Rivals<'a>,
    state: Mutex<State<'a>>,
}

struct State<'a> {
    findings: Findings<'a>,
    tried: HashSet<Hash>,
    small: Tally,
    large: Tally,
}

/// An input to examine.
pub struct Lead {
    pub candidate: Candidate,
    pub recipe: Option<Recipe>,
    pub making: Making,
    /// For a recipe with one value changed: the kind of the answer without that.
    pub unflawed: Option<Option<usize>>,
}

impl<'a> Explorer<'a> {
    pub fn new(
        examiner: &'a Examiner<'a>,
        subtask: SubtaskId,
        top: Scale,
        top_bytes: usize,
    ) -> Result<Explorer<'a>> {
        let catalogue = examiner.hunter.candidates.catalogue(subtask).ok_or(Error::Interrupted)?;
        let (package, inclusion) = (examiner.package(), Inclusion::of(examiner.package()));
        let includers = package.subtasks.keys().filter(|&other| inclusion.includes(other, subtask)).collect();
        let findings = Findings::new(examiner, catalogue, subtask, top, top_bytes);
        let state =
            State { findings, tried: HashSet::default(), small: Tally::default(), large: Tally::default() };
        Ok(Explorer {
            examiner,
            catalogue,
            subtask,
            includers,
            rivals: Rivals::new(examiner, subtask),
            state: Mutex::new(state),
        })
    }

    pub fn findings<T>(&self, look: impl FnOnce(&Findings) -> T) -> T {
        look(&lock(&self.state).findings)
    }

    pub fn finish(self) -> Findings<'a> {
        let mut findings = self.state.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner()).findings;
        findings.mutants = lock(&self.rivals.records).clone();
        findings
    }

    /// Notes what one of the package's tests shows. After `deadline`, a large one is not run.
    pub fn credit_listed(&self, id: TestId, test: &TestState, deadline: Instant) -> Result<()> {
        let (package, hunter) = (self.examiner.package(), self.examiner.hunter);
        let (hash, top) = (test.input.unwrap_or_default(), self.findings(|findings| findings.top));
        let size = hunter.tester.session.store.size_of(hash);
        let is_own = package.subtask_of(id) == Some(self.subtask) && package.tests[id].seeded.is_none();
        let words = package.tests[id].command().filter(|words| words[0] == "random" && is_own);
        let scales: Vec<Scale> = [top].into_iter().chain(SMALL_SCALES.map(Scale::Small)).collect();
        let recipe = words.and_then(|words| self.catalogue.recognize(words, &scales));
        let mut seen = Observation::unrun(hash, size, test.facts.clone());
        if size <= LARGEST_FOR_MUTANTS || Instant::now() < deadline {
            let candidate =
                Candidate { facts: Some(test.facts.clone()), ..hunter.candidates.test(id, self.subtask)? };
            seen = self.held(&candidate)?.unwrap_or(seen);
        }
        self.keep(Specimen { seen, recipe, making: None, input: None, is_near_miss: false });
        Ok(())
    }

    /// Notes what a test shows that was proposed for another subtask.
    pub fn credit_borrowed(&self, specimen: &Specimen) -> Result<()> {
        let mut seen = specimen.seen.clone();
        if let Some(input) = &specimen.input {
            let candidate = Candidate {
                facts: Some(seen.facts.clone()),
                ..Candidate::new(input.to_vec(), self.subtask, "a new test".to_owned())
            };
            seen = Observation { stops: seen.stops.clone(), ..self.held(&candidate)?.unwrap_or(seen) };
        }
        self.keep(Specimen { seen, recipe: None, making: None, input: None, is_near_miss: false });
        Ok(())
    }

    fn held(&self, candidate: &Candidate) -> Result<Option<Observation>> {
        let Some((posed, mut seen)) = self.examiner.observe(candidate)? else { return Ok(None) };
        self.rivals.try_mutants(&posed, &mut seen, Occasion::Held, &mut SeededRng::new(0, 0))?;
        Ok(Some(seen))
    }

    fn keep(&self, specimen: Specimen) {
        let state = &mut *lock(&self.state);
        state.tried.insert(specimen.seen.hash);
        let findings = &mut state.findings;
        findings.census.note(&specimen.seen.answer);
        if findings.note_novelty(&specimen)
            || specimen.making.is_none()
            || findings.specimens.len() < MOST_KEPT_FREELY
        {
            findings.specimens.push(specimen);
        }
    }

    pub fn explore(&self, workers: &Workers, deadline: Instant) -> Result<()> {
        let time = deadline.saturating_duration_since(Instant::now());
        let stages = [(false, Instant::now() + time.mul_f64(SHARE_OF_SMALL)), (true, deadline)];
        for (is_large, end) in stages {
            let step = |number: u64| {
                let stream = (self.subtask.number() as u64) << 40 | u64::from(is_large) << 39 | number;
                let rng = &mut SeededRng::new(self.examiner.hunter.candidates.seed, stream);
                let lead =
                    if is_large { self.large_lead(number, rng)? } else { self.small_lead(number, rng)? };
                lead.map(|lead| self.follow(lead, deadline, rng)).transpose()?;
                Ok(self.examiner.has_reference_failed().then_some(()))
            };
            workers.map_quietly(&Vec::from_iter(0..LEAST_STEPS), |&number| step(number))?;
            if first_found(workers, end, &mut (LEAST_STEPS..u64::MAX), step)?.is_some() {
                return Ok(());
            }
        }
        self.reach_bounds(workers)
    }

    pub fn follow(&self, lead: Lead, deadline: Instant, rng: &mut SeededRng) -> Result<()> {
        let Lead { candidate, recipe, making, unflawed } = lead;
        let is_top =
            self.findings(|findings| recipe.as_ref().is_some_and(|recipe| recipe.scale == findings.top));
        let is_new = lock(&self.state).tried.insert(Hash::of(&candidate.input));
        let observed = if is_new { self.examiner.observe(&candidate)? } else { None };
        if let Some(recipe) = &recipe {
            let (state, ids) = (&mut *lock(&self.state), self.catalogue.ids(recipe));
            let is_telling =
                observed.as_ref().is_some_and(|(_, seen)| state.findings.census.is_telling(&seen.answer));
            let tally = if is_top { &mut state.large } else { &mut state.small };
            tally.note_draw(&ids, observed.is_some() || !is_new);
            tally.note_use(&ids, if is_telling && self.catalogue.sizing(recipe).is_main { 1.0 } else { 0.3 });
        }
        // A subtask that includes this one would get the test too, and must accept it.
        let suits = |seen: &Observation| self.includers.iter().all(|includer| seen.fits.contains(includer));
        let Some((posed, mut seen)) = observed.filter(|(_, seen)| suits(seen)) else { return Ok(()) };
        self.rivals.try_mutants(
            &posed,
            &mut seen,
            if is_top { Occasion::Top } else { Occasion::Small },
            rng,
        )?;
        self.rivals.try_listed(&posed, &mut seen, deadline)?;
        let kind = self.findings(|findings| findings.census.kind(&seen.answer));
        let is_near_miss = kind.is_some() && unflawed.is_some_and(|unflawed| unflawed != kind);
        let input = (seen.size <= LARGEST_FOR_MUTANTS).then(|| Arc::clone(&candidate.input));
        self.keep(Specimen { seen, recipe, making: Some(making), input, is_near_miss });
        Ok(())
    }

    fn cooked(&self, recipe: Recipe, unflawed: Option<Option<usize>>) -> Option<Lead> {
        let Some(candidate) = self.examiner.hunter.candidates.cooked(self.subtask, &recipe) else {
            let state = &mut *lock(&self.state);
            let tally = if recipe.scale == state.findings.top { &mut state.large } else { &mut state.small };
            tally.note_draw(&self.catalogue.ids(&recipe), false);
            return None;
        };
        Some(Lead { making: making_of(&candidate), candidate, recipe: Some(recipe), unflawed })
    }

    fn small_lead(&self, number: u64, rng: &mut SeededRng) -> Result<Option<Lead>> {
        let (candidates, catalogue) = (&self.examiner.hunter.candidates, self.catalogue);
        match number {
            0..3 => return Ok(self.cooked(catalogue.plain(Scale::Small(number as u32)), None)),
            3 | 4 => return Ok(self.cooked(catalogue.extreme(Scale::Small(number as u32 - 3), "min"), None)),
            5 => return Ok(self.cooked(catalogue.extreme(Scale::Small(0), "max"), None)),
            _ => {}
        }
        let scale = Scale::Small(SMALL_SCALES[rng.below(SMALL_SCALES.len())]);
        let parent = self.findings(|findings| findings.promising(rng).cloned());
        let other = match (rng.below(8), parent.as_ref().and_then(|parent| parent.input.as_ref())) {
            (0, _) => candidates.regenerated(self.subtask, LARGEST_FOR_MUTANTS, rng)?,
            (1, Some(input)) if input.len() <= LONGEST_TYPED => {
                let varied = candidates.varied(input, self.subtask, rng);
                varied.map(|input| Candidate::new(input, self.subtask, "a small input".to_owned()))
            }
            _ => None,
        };
        if let Some(candidate) =
            other.filter(|other| other.command.is_some() || other.input.len() <= LONGEST_TYPED)
        {
            return Ok(Some(Lead { making: making_of(&candidate), candidate, recipe: None, unflawed: None }));
        }
        let (recipe, unflawed) = {
            let State { findings, small, .. } = &*lock(&self.state);
            let known = parent.as_ref().and_then(|parent| {
                Some((parent.recipe.as_ref()?, findings.census.kind(&parent.seen.answer)))
            });
            let choice = rng.below(8);
            let flawed = known
                .filter(|_| choice == 0)
                .and_then(|(recipe, kind)| Some((catalogue.flawed(recipe, small, rng)?, Some(kind))));
            flawed.unwrap_or_else(|| match (choice, known) {
                (1..4, Some((recipe, _))) => (catalogue.changed(&recipe.at(scale), small, rng), None),
                _ => (catalogue.random(scale, small, rng), None),
            })
        };
        Ok(self.cooked(recipe, unflawed))
    }

    fn large_lead(&self, number: u64, rng: &mut SeededRng) -> Result<Option<Lead>> {
        let (catalogue, top) = (self.catalogue, self.findings(|findings| findings.top));
        match number {
            0 => return Ok(self.cooked(catalogue.plain(top), None)),
            1 => return Ok(self.cooked(catalogue.extreme(top, "max"), None)),
            2 => return Ok(self.cooked(catalogue.extreme(top, "min"), None)),
            _ => {}
        }
        if rng.one_in(12)
            && let Some(candidate) =
                self.examiner.hunter.candidates.regenerated(self.subtask, u64::MAX, rng)?
        {
            return Ok(Some(Lead { making: making_of(&candidate), candidate, recipe: None, unflawed: None }));
        }
        let built_upon = {
            let State { findings, large, .. } = &*lock(&self.state);
            match rng.below(20) {
                0..4 => {
                    findings.record_holder(rng).map(|recipe| (catalogue.changed(recipe, large, rng), None))
                }
                4 => findings.promising(rng).and_then(|small| Some((small.recipe.as_ref()?.at(top), None))),
                5..8 if findings.census.has_stock_answers() => {
                    findings.large_and_telling(rng).and_then(|parent| {
                        let flawed = catalogue.flawed(parent.recipe.as_ref()?, large, rng)?;
                        Some((flawed, Some(findings.census.kind(&parent.seen.answer))))
                    })
                }
                _ => None,
            }
        };
        let (recipe, unflawed) = match built_upon {
            Some(known) => known,
            None => (self.probed(top, rng)?, None),
        };
        Ok(self.cooked(recipe, unflawed))
    }

    /// A new recipe, most often one that gives a telling answer at a small size.
    fn probed(&self, top: Scale, rng: &mut SeededRng) -> Result<Recipe> {
        let fresh = |rng: &mut SeededRng| self.catalogue.random(top, &lock(&self.state).large, rng);
        let mut recipe = fresh(rng);
        let is_worth_it = self.findings(|findings| findings.census.has_stock_answers()) && !rng.one_in(4);
        for _ in (0..MOST_PROBES).filter(|_| is_worth_it) {
            let small = self.examiner.hunter.candidates.cooked(self.subtask, &recipe.at(PROBING_SCALE));
            let seen = small.as_ref().map(|small| self.examiner.observe(small)).transpose()?.flatten();
            if seen
                .is_some_and(|(_, seen)| self.findings(|findings| findings.census.is_telling(&seen.answer)))
            {
                break;
            }
            // Half the time it stays near the recipe, so that a choice which is seldom telling gets its turn.
            recipe = match rng.one_in(2) {
                true => self.catalogue.changed(&recipe, &lock(&self.state).large, rng),
                false => fresh(rng),
            };
        }
        Ok(recipe)
    }
}
