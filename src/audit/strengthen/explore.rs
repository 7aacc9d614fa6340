//! Explores one subtask's recipes: first at small sizes, where a run costs little, and then at the largest.

use std::fs::File;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use foldhash::HashSet;

use super::answer::AnswerKind;
use super::corpus::{Corpus, CorpusEntry, Merit};
use super::oracle::{Observation, Oracle};
use super::tracker::{InputKind, LARGEST_FOR_MUTANTS, ProgramTracker};
use crate::audit::hunt::{Candidate, first_found};
use crate::audit::save::TestSpec;
use crate::build::TestState;
use crate::diagnostic::{Error, IoContext, Result};
use crate::ids::{SubtaskId, TestId};
use crate::notation::recipes::{Catalogue, Recipe, Scale, Tally};
use crate::notation::{PackedFile, SeededRng};
use crate::package::Inclusion;
use crate::store::Hash;
use crate::work::{Workers, lock};

const SHARE_OF_SMALL: f64 = 0.25;
const SMALL_SCALES: [u32; 14] = [0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 8, 12, 20, 50];
/// A recipe is tried at this scale, up to so many of them, for one whose answer is not a stock one.
const PROBING_SCALE: Scale = Scale::Small(24);
const MOST_PROBES: usize = 8;
/// So many recipes are tried at each stage, whatever the clock says.
pub const LEAST_STEPS: u64 = 6;
/// So many more steps are, one for each of the other sources.
const STEPS_OF_OTHERS: u64 = 3;
/// A longer input that no command makes is not worth a file.
const LONGEST_TYPED: usize = 120;
/// Past so many, an input is kept only if it shows something new.
const MOST_KEPT_FREELY: usize = 3000;

pub struct Explorer<'a> {
    pub oracle: &'a Oracle<'a>,
    pub catalogue: &'a Catalogue<'a>,
    pub subtask: SubtaskId,
    includers: Vec<SubtaskId>,
    tracker: ProgramTracker<'a>,
    state: Mutex<Exploration<'a>>,
}

struct Exploration<'a> {
    corpus: Corpus<'a>,
    tried: HashSet<Hash>,
    small: Tally,
    large: Tally,
}

/// An input to try.
pub struct SearchInput {
    pub candidate: Candidate,
    pub recipe: Option<Recipe>,
    pub spec: TestSpec,
    /// For a recipe with one value changed: what the answer was without that change.
    pub flawed_from: Option<AnswerKind>,
    /// Unless its command shows one.
    pub merit: Option<Merit>,
}

impl SearchInput {
    pub fn new(candidate: Candidate) -> SearchInput {
        SearchInput {
            spec: TestSpec::of_candidate(&candidate),
            candidate,
            recipe: None,
            flawed_from: None,
            merit: None,
        }
    }
}

impl<'a> Explorer<'a> {
    pub fn new(
        oracle: &'a Oracle<'a>,
        subtask: SubtaskId,
        top: Scale,
        top_bytes: usize,
    ) -> Result<Explorer<'a>> {
        let catalogue = oracle.hunter.candidates.catalogue(subtask).ok_or(Error::Interrupted)?;
        let (package, inclusion) = (oracle.package(), Inclusion::of(oracle.package()));
        let includers = package.subtasks.keys().filter(|&other| inclusion.includes(other, subtask)).collect();
        let corpus = Corpus::new(oracle, catalogue, subtask, top, top_bytes);
        let (small, large) = (Tally::default(), Tally::default());
        let state = Mutex::new(Exploration { corpus, tried: HashSet::default(), small, large });
        let tracker = ProgramTracker::new(oracle, subtask);
        Ok(Explorer { oracle, catalogue, subtask, includers, tracker, state })
    }

    pub fn corpus<T>(&self, look: impl FnOnce(&Corpus) -> T) -> T {
        look(&lock(&self.state).corpus)
    }

    pub fn finish(self) -> Corpus<'a> {
        let mut corpus = self.state.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner()).corpus;
        corpus.mutants = lock(&self.tracker.records).clone();
        corpus
    }

    /// Notes what one of the package's tests shows. After `deadline`, a large one is not run.
    pub fn credit_listed(&self, id: TestId, test: &TestState, deadline: Instant) -> Result<()> {
        let (package, hunter) = (self.oracle.package(), self.oracle.hunter);
        let (hash, top) = (test.input.unwrap_or_default(), self.corpus(|corpus| corpus.top));
        let size = hunter.tester.session.store.size_of(hash);
        let is_own = package.subtask_of(id) == Some(self.subtask) && package.tests[id].seeded.is_none();
        let command = package.tests[id].run();
        let words = command.map(|command| &command.words).filter(|words| words[0] == "random" && is_own);
        let scales: Vec<Scale> = [top].into_iter().chain(SMALL_SCALES.map(Scale::Small)).collect();
        let recipe = words.and_then(|words| self.catalogue.recognize(words, &scales));
        let mut seen = Observation { hash, size, facts: test.facts.clone(), ..Observation::default() };
        if let Some(lines) = &self.oracle.lines {
            let path = hunter.tester.session.store.path(hash);
            seen.lines = lines.counts(File::open(&path).on("read", &path)?);
        }
        if size <= LARGEST_FOR_MUTANTS || Instant::now() < deadline {
            let candidate =
                Candidate { facts: Some(test.facts.clone()), ..hunter.candidates.test(id, self.subtask)? };
            seen = self.held(&candidate)?.unwrap_or(seen);
        }
        let merit = command.and_then(|command| Merit::of_command(package, command));
        self.keep(CorpusEntry { recipe, merit, ..CorpusEntry::held(seen) });
        Ok(())
    }

    /// Notes what a test shows that was proposed for another subtask.
    pub fn credit_borrowed(&self, entry: &CorpusEntry) -> Result<()> {
        let mut seen = entry.seen.clone();
        if let Some(input) = &entry.input {
            let mut candidate = Candidate::new(input.to_vec(), self.subtask, "a new test".to_owned());
            candidate.facts = Some(seen.facts.clone());
            seen = Observation { stops: seen.stops.clone(), ..self.held(&candidate)?.unwrap_or(seen) };
        }
        self.keep(CorpusEntry { input: entry.input.clone(), ..CorpusEntry::held(seen) });
        Ok(())
    }

    /// Notes what the files of an `every` show, and gives their entries. None if the subtask has them all already, or
    /// cannot take one of them.
    pub fn credit_every(&self, files: &[PackedFile], deadline: Instant) -> Result<Option<Vec<CorpusEntry>>> {
        let mut entries = Vec::new();
        for file in files {
            let candidate = Candidate::new(file.input.clone(), self.subtask, "`every`".to_owned());
            let observed = self.oracle.observe(&candidate)?.filter(|(_, seen)| self.suits_includers(seen));
            let Some((prepared, mut seen)) = observed else { return Ok(None) };
            self.tracker.try_mutants(&prepared, &mut seen, InputKind::Small, &mut SeededRng::new(0, 0))?;
            self.tracker.try_listed(&prepared, &mut seen, deadline)?;
            entries
                .push(CorpusEntry { input: Some(Arc::clone(&candidate.input)), ..CorpusEntry::held(seen) });
        }
        let is_known = |entry: &CorpusEntry| lock(&self.state).tried.contains(&entry.seen.hash);
        if entries.iter().all(is_known) {
            return Ok(None);
        }
        entries.iter().for_each(|entry| self.keep(entry.clone()));
        Ok(Some(entries))
    }

    /// A subtask that includes this one would get the test too, and must accept it.
    fn suits_includers(&self, seen: &Observation) -> bool {
        self.includers.iter().all(|includer| seen.fits.contains(includer))
    }

    fn held(&self, candidate: &Candidate) -> Result<Option<Observation>> {
        let Some((prepared, mut seen)) = self.oracle.observe(candidate)? else { return Ok(None) };
        self.tracker.try_mutants(&prepared, &mut seen, InputKind::Held, &mut SeededRng::new(0, 0))?;
        Ok(Some(seen))
    }

    fn keep(&self, entry: CorpusEntry) {
        let state = &mut *lock(&self.state);
        state.tried.insert(entry.seen.hash);
        let corpus = &mut state.corpus;
        corpus.answers.note(&entry.seen.answer);
        if corpus.note_novelty(&entry) || entry.spec.is_none() || corpus.entries.len() < MOST_KEPT_FREELY {
            corpus.entries.push(entry);
        }
    }

    pub fn explore(&self, workers: &Workers, deadline: Instant) -> Result<()> {
        let time = deadline.saturating_duration_since(Instant::now());
        let stages = [(false, Instant::now() + time.mul_f64(SHARE_OF_SMALL)), (true, deadline)];
        for (is_large, end) in stages {
            let step = |number: u64| {
                let stream = (self.subtask.number() as u64) << 40 | u64::from(is_large) << 39 | number;
                let rng = &mut SeededRng::new(self.oracle.hunter.candidates.seed, stream);
                let input = match self.other_source(number, is_large, rng) {
                    Some(source) => self.other_input(source, is_large, deadline, rng)?,
                    None if is_large => self.large_input(number, rng)?,
                    None => self.small_input(number, rng)?,
                };
                let input =
                    input.map(|input| self.perhaps_followed(input, is_large, rng)).transpose()?.flatten();
                input.map(|input| self.follow(input, deadline, rng)).transpose()?;
                Ok(self.oracle.has_reference_failed().then_some(()))
            };
            let sure = LEAST_STEPS + STEPS_OF_OTHERS;
            workers.map_quietly(&Vec::from_iter(0..sure), |&number| step(number))?;
            if first_found(workers, end, &mut (sure..u64::MAX), step)?.is_some() {
                return Ok(());
            }
        }
        self.reach_bounds(workers)
    }

    pub fn follow(&self, input: SearchInput, deadline: Instant, rng: &mut SeededRng) -> Result<()> {
        let SearchInput { candidate, recipe, spec, flawed_from, merit } = input;
        let is_top = self.corpus(|corpus| recipe.as_ref().is_some_and(|recipe| recipe.scale == corpus.top));
        let is_new = lock(&self.state).tried.insert(Hash::of(&candidate.input));
        let observed = if is_new { self.oracle.observe(&candidate)? } else { None };
        if let Some(recipe) = &recipe {
            let (state, ids) = (&mut *lock(&self.state), self.catalogue.ids(recipe));
            let is_informative =
                observed.as_ref().is_some_and(|(_, seen)| state.corpus.answers.is_informative(&seen.answer));
            let tally = if is_top { &mut state.large } else { &mut state.small };
            tally.note_draw(&ids, observed.is_some() || !is_new);
            let counts_fully = is_informative && self.catalogue.sizing(recipe).is_main;
            tally.note_use(&ids, if counts_fully { 1.0 } else { 0.3 });
        }
        let Some((prepared, mut seen)) = observed.filter(|(_, seen)| self.suits_includers(seen)) else {
            return Ok(());
        };
        let input_kind = if is_top { InputKind::Top } else { InputKind::Small };
        self.tracker.try_mutants(&prepared, &mut seen, input_kind, rng)?;
        self.tracker.try_listed(&prepared, &mut seen, deadline)?;
        let kind = self.corpus(|corpus| corpus.answers.kind(&seen.answer));
        let is_near_miss =
            kind != AnswerKind::Computed && flawed_from.is_some_and(|flawed_from| flawed_from != kind);
        let input = (seen.size <= LARGEST_FOR_MUTANTS).then(|| Arc::clone(&candidate.input));
        let merit = merit.or_else(|| Merit::of_command(self.oracle.package(), candidate.command.as_ref()?));
        self.keep(CorpusEntry { seen, recipe, spec: Some(spec), input, is_near_miss, merit });
        Ok(())
    }

    fn drawn_by(&self, recipe: Recipe, flawed_from: Option<AnswerKind>) -> Option<SearchInput> {
        let Some(candidate) = self.oracle.hunter.candidates.drawn_by(self.subtask, &recipe) else {
            let state = &mut *lock(&self.state);
            let tally = if recipe.scale == state.corpus.top { &mut state.large } else { &mut state.small };
            tally.note_draw(&self.catalogue.ids(&recipe), false);
            return None;
        };
        Some(SearchInput { recipe: Some(recipe), flawed_from, ..SearchInput::new(candidate) })
    }

    fn small_input(&self, number: u64, rng: &mut SeededRng) -> Result<Option<SearchInput>> {
        let (candidates, catalogue) = (&self.oracle.hunter.candidates, self.catalogue);
        match number {
            0..3 => return Ok(self.drawn_by(catalogue.plain(Scale::Small(number as u32)), None)),
            3 | 4 => {
                return Ok(self.drawn_by(catalogue.extreme(Scale::Small(number as u32 - 3), "min"), None));
            }
            5 => return Ok(self.drawn_by(catalogue.extreme(Scale::Small(0), "max"), None)),
            _ => {}
        }
        let scale = Scale::Small(SMALL_SCALES[rng.below(SMALL_SCALES.len())]);
        let parent = self.corpus(|corpus| corpus.promising(rng).cloned());
        let other = match (rng.below(8), parent.as_ref().and_then(|parent| parent.input.as_ref())) {
            (0, _) => candidates.regenerated(self.subtask, LARGEST_FOR_MUTANTS, rng)?,
            (1, Some(input)) if input.len() <= LONGEST_TYPED => {
                let varied = candidates.varied(input, self.subtask, rng);
                varied.map(|input| Candidate::new(input, self.subtask, "a small input".to_owned()))
            }
            _ => None,
        };
        let can_be_saved = |other: &Candidate| other.command.is_some() || other.input.len() <= LONGEST_TYPED;
        if let Some(candidate) = other.filter(can_be_saved) {
            return Ok(Some(SearchInput::new(candidate)));
        }
        let (recipe, flawed_from) = {
            let Exploration { corpus, small, .. } = &*lock(&self.state);
            let known = parent
                .as_ref()
                .and_then(|parent| Some((parent.recipe.as_ref()?, corpus.answers.kind(&parent.seen.answer))));
            let choice = rng.below(8);
            let flawed = known
                .filter(|_| choice == 0)
                .and_then(|(recipe, kind)| Some((catalogue.flawed(recipe, small, rng)?, Some(kind))));
            flawed.unwrap_or_else(|| match (choice, known) {
                (1..4, Some((recipe, _))) => (catalogue.changed(&recipe.at(scale), small, rng), None),
                _ => (catalogue.random(scale, small, rng), None),
            })
        };
        Ok(self.drawn_by(recipe, flawed_from))
    }

    fn large_input(&self, number: u64, rng: &mut SeededRng) -> Result<Option<SearchInput>> {
        let (catalogue, top) = (self.catalogue, self.corpus(|corpus| corpus.top));
        match number {
            0 => return Ok(self.drawn_by(catalogue.plain(top), None)),
            1 => return Ok(self.drawn_by(catalogue.extreme(top, "max"), None)),
            2 => return Ok(self.drawn_by(catalogue.extreme(top, "min"), None)),
            _ => {}
        }
        if rng.one_in(12)
            && let Some(candidate) = self.oracle.hunter.candidates.regenerated(self.subtask, u64::MAX, rng)?
        {
            return Ok(Some(SearchInput::new(candidate)));
        }
        let built_upon = {
            let Exploration { corpus, large, .. } = &*lock(&self.state);
            match rng.below(20) {
                0..4 => corpus.record_holder(rng).map(|recipe| (catalogue.changed(recipe, large, rng), None)),
                4 => corpus.promising(rng).and_then(|small| Some((small.recipe.as_ref()?.at(top), None))),
                5..8 if corpus.answers.has_stock_answers() => {
                    corpus.large_and_informative(rng).and_then(|parent| {
                        let flawed = catalogue.flawed(parent.recipe.as_ref()?, large, rng)?;
                        Some((flawed, Some(corpus.answers.kind(&parent.seen.answer))))
                    })
                }
                _ => None,
            }
        };
        let (recipe, flawed_from) = match built_upon {
            Some(known) => known,
            None => (self.probed(top, rng)?, None),
        };
        Ok(self.drawn_by(recipe, flawed_from))
    }

    /// A new recipe, most often one that gives an informative answer at a small size.
    fn probed(&self, top: Scale, rng: &mut SeededRng) -> Result<Recipe> {
        let fresh = |rng: &mut SeededRng| self.catalogue.random(top, &lock(&self.state).large, rng);
        let mut recipe = fresh(rng);
        let is_worth_it = self.corpus(|corpus| corpus.answers.has_stock_answers()) && !rng.one_in(4);
        for _ in (0..MOST_PROBES).filter(|_| is_worth_it) {
            let small = self.oracle.hunter.candidates.drawn_by(self.subtask, &recipe.at(PROBING_SCALE));
            let seen = small.as_ref().map(|small| self.oracle.observe(small)).transpose()?.flatten();
            if seen.is_some_and(|(_, seen)| self.corpus(|corpus| corpus.answers.is_informative(&seen.answer)))
            {
                break;
            }
            // Half the time it stays near the recipe, so that a choice which is seldom informative gets its turn.
            recipe = match rng.one_in(2) {
                true => self.catalogue.changed(&recipe, &lock(&self.state).large, rng),
                false => fresh(rng),
            };
        }
        Ok(recipe)
    }
}
