//! Makes inputs for a search: by recipes, by the package's generators, and by changing other inputs.

use std::fs;
use std::io::Cursor;

use std::sync::{Arc, Mutex, OnceLock};

use tempfile::NamedTempFile;
use typed_index_collections::TiVec;

use super::cost;
use super::failures::GeneratorFailures;
use super::sources::ranges::{self, Reach};
use super::sources::then::ThenCommands;
use crate::build::{Built, InputGenerator, Purpose, StepError};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::ids::{SubtaskId, TestId};
use crate::judge::Comparison;
use crate::notation::recipes::{Catalogue, Recipe, Scale, Tally};
use crate::notation::{EditableInput, Facts, Fit, RandomSettings, SeededRng};
use crate::package::{Test, TestCommand};
use crate::program::Session;
use crate::store::Hash;
use crate::work::lock;

const TRIES_TO_STEER: usize = 6;
/// An input in columns takes many times its size, so a larger one is neither changed nor cut.
pub const LARGEST_EDITED: usize = 500_000;

#[derive(Clone)]
pub struct Candidate {
    pub input: Arc<Vec<u8>>,
    pub subtask: SubtaskId,
    pub origin: String,
    /// It makes this very input.
    pub command: Option<TestCommand>,
    /// Known if the declaration has accepted it already.
    pub facts: Option<Facts>,
}

impl Candidate {
    pub fn new(input: Vec<u8>, subtask: SubtaskId, origin: String) -> Candidate {
        Candidate { input: Arc::new(input), subtask, origin, command: None, facts: None }
    }

    /// Whether it comes straight from `random`.
    pub fn is_draw(&self) -> bool {
        self.facts.is_some() && self.command.is_some()
    }

    pub fn of_command(input: Vec<u8>, subtask: SubtaskId, command: TestCommand) -> Candidate {
        let origin = format!("`{command}`");
        Candidate { command: Some(command), ..Candidate::new(input, subtask, origin) }
    }
}

/// The largest scale at which a subtask's inputs can be drawn, and their size there.
type TopScale = Result<(Scale, usize), Diagnostic>;

pub struct Candidates<'a> {
    session: &'a Session,
    generator: InputGenerator<'a>,
    /// The generators whose `args` say what to try.
    ranged: Vec<&'a str>,
    then: ThenCommands<'a>,
    built: &'a Built,
    /// The package's tests with their sizes, smallest first.
    tests: Vec<(TestId, u64)>,
    /// Empty if no input is declared.
    catalogues: TiVec<SubtaskId, (Catalogue<'a>, OnceLock<TopScale>)>,
    /// Of a run of the generator that is slowest to start.
    pub cost_of_generating: u64,
    pub seed: u64,
    pub failures: Mutex<GeneratorFailures>,
}

impl<'a> Candidates<'a> {
    /// Compiles the generators, so that they take none of the time of the search.
    pub fn new(session: &'a Session, built: &'a Built, seed: u64) -> Result<Candidates<'a>> {
        let (Session { package, store, .. }, generator) = (session, InputGenerator::new(session));
        let (ranged, then) = (ranges::generators(package), ThenCommands::of(package));
        let mut cost_of_generating = cost::of_ordinary_run(0, 0);
        for name in package.tests.iter().flat_map(Test::generators).chain(ranged.iter().copied()) {
            let rules = generator.program(name)?.map(|program| program.rules());
            if rules.is_some_and(|rules| rules.is_script() || rules.has_virtual_machine()) {
                cost_of_generating = cost::OF_SLOW_START;
            }
        }
        let sized = |test: TestId| Some((test, store.size_of(built.tests[test].input?)));
        let mut tests: Vec<(TestId, u64)> = built.tests.keys().filter_map(sized).collect();
        tests.sort_by_key(|&(_, size)| size);
        let catalogue = |subtask: SubtaskId| {
            Some((Catalogue::new(&package.declaration.as_ref()?.notation, subtask.into()), OnceLock::new()))
        };
        let catalogues = package.subtasks.keys().filter_map(catalogue).collect();
        Ok(Candidates {
            session,
            generator,
            ranged,
            then,
            built,
            tests,
            catalogues,
            cost_of_generating,
            seed,
            failures: Mutex::default(),
        })
    }

    pub fn catalogue(&self, subtask: SubtaskId) -> Option<&Catalogue<'a>> {
        self.catalogues.get(subtask).map(|(catalogue, _)| catalogue)
    }

    pub fn top_scale(&self, subtask: SubtaskId) -> Option<&TopScale> {
        self.catalogues.get(subtask).map(|(catalogue, top)| top.get_or_init(|| catalogue.top_scale()))
    }

    /// None if the constraints do not allow the recipe.
    pub fn drawn_by(&self, subtask: SubtaskId, recipe: &Recipe) -> Option<Candidate> {
        self.commanded(subtask, self.catalogue(subtask)?.words(recipe))
    }

    pub fn at_top(&self, subtask: SubtaskId, recipe: &Recipe) -> Option<Candidate> {
        let &(top, _) = self.top_scale(subtask)?.as_ref().ok()?;
        self.drawn_by(subtask, &recipe.at(top))
    }

    /// What a `random` command draws.
    pub fn commanded(&self, subtask: SubtaskId, words: Vec<String>) -> Option<Candidate> {
        let (input, facts) = self.catalogue(subtask)?.draw(&words).ok()?;
        Some(Candidate {
            facts: Some(facts),
            ..Candidate::of_command(input, subtask, TestCommand::plain(words))
        })
    }

    pub fn has_ranges(&self) -> bool {
        !self.ranged.is_empty()
    }

    /// What one of the generators with `args` prints.
    pub fn ranged(&self, subtask: SubtaskId, reach: Reach, rng: &mut SeededRng) -> Result<Option<Candidate>> {
        let name = rng.pick(&self.ranged);
        let words = name.and_then(|name| ranges::command(&self.session.package, name, subtask, reach, rng));
        words.map_or(Ok(None), |words| self.generated(subtask, TestCommand::plain(words)))
    }

    /// Whether a draw should go through a `then`. Most should where the subtask asks for an answer, which that may plant.
    pub fn is_time_for_then(&self, subtask: SubtaskId, rng: &mut SeededRng) -> bool {
        let has_pattern = self.session.package.subtasks[subtask].answer_matches.is_some();
        !self.then.is_empty() && !rng.one_in(if has_pattern { 4 } else { 2 })
    }

    /// What one of the package's `then` commands makes of a draw.
    pub fn followed(&self, drawn: Candidate, reach: Reach, rng: &mut SeededRng) -> Result<Option<Candidate>> {
        let subtask = drawn.subtask;
        let Some(then) = self.then.command(subtask, reach, rng) else { return Ok(None) };
        let file = self.session.store.temporary_file()?;
        fs::write(file.path(), &*drawn.input).on("write", file.path())?;
        let printed =
            self.printed(&then, self.generator.stage_afresh(searching(subtask), &then, Some(file.path())))?;
        Ok(printed.map(|input| match drawn.command {
            Some(command) => {
                Candidate::of_command(input, subtask, TestCommand { then: Some(then), ..command })
            }
            None => Candidate::new(
                input,
                subtask,
                format!("{}, then `{}`", drawn.origin, TestCommand::plain(then)),
            ),
        }))
    }

    /// What any command prints.
    pub fn generated(&self, subtask: SubtaskId, command: TestCommand) -> Result<Option<Candidate>> {
        let input = self.printed(&command.words, self.generator.afresh(searching(subtask), &command))?;
        Ok(input.map(|input| Candidate::of_command(input, subtask, command)))
    }

    /// None if the generator of `words` failed: it need not work for every seed, every argument or every draw.
    fn printed(&self, words: &[String], result: Result<NamedTempFile, StepError>) -> Result<Option<Vec<u8>>> {
        match result {
            Ok(file) => {
                lock(&self.failures).note_success(&words[0]);
                fs::read(file.path()).on("read", file.path()).map(Some)
            }
            Err(StepError::Program(fault)) => {
                lock(&self.failures).note_failure(&words[0], fault);
                Ok(None)
            }
            Err(StepError::Fatal(error)) => Err(error),
        }
    }

    /// Some recipe, with sizes about `length` above their least.
    pub fn shaped(&self, subtask: SubtaskId, length: u64, rng: &mut SeededRng) -> Option<Candidate> {
        // Several sizes may multiply, so each gets its root.
        let catalogue = self.catalogue(subtask)?;
        let mut recipe = catalogue.random(Scale::Small(0), &Tally::default(), rng);
        let dimensions = catalogue.sizing(&recipe).dimensions().max(1);
        let each = (length as f64).powf(1.0 / dimensions as f64).max(length.min(6) as f64);
        recipe.scale = Scale::Small(rng.below(each as usize + 1) as u32);
        self.drawn_by(subtask, &recipe)
    }

    /// What the command of one of the subtask's tests, of at most `largest` bytes, gives with another seed.
    pub fn regenerated(
        &self,
        subtask: SubtaskId,
        largest: u64,
        rng: &mut SeededRng,
    ) -> Result<Option<Candidate>> {
        let seeded: Vec<&Test> = self.seeded_tests(subtask, largest).collect();
        rng.pick(&seeded).map_or(Ok(None), |test| self.reseeded(test, subtask, rng))
    }

    fn tests_up_to(&self, subtask: SubtaskId, largest: u64) -> impl Iterator<Item = TestId> {
        let small = self.tests.iter().take_while(move |(_, size)| *size <= largest);
        small.map(|(test, _)| *test).filter(move |&test| self.is_in(test, subtask))
    }

    fn seeded_tests(&self, subtask: SubtaskId, largest: u64) -> impl Iterator<Item = &Test> {
        self.tests_up_to(subtask, largest)
            .map(|test| &self.session.package.tests[test])
            .filter(|test| test.seeded.is_some())
    }

    pub fn has_seeded_test(&self, subtask: SubtaskId, largest: u64) -> bool {
        self.seeded_tests(subtask, largest).next().is_some()
    }

    /// One of at most `largest` bytes.
    pub fn some_test(&self, subtask: SubtaskId, largest: u64, rng: &mut SeededRng) -> Option<TestId> {
        rng.pick(&Vec::from_iter(self.tests_up_to(subtask, largest))).copied()
    }

    /// The package's tests from the smallest, each with the last of these subtasks that holds it.
    pub fn own_tests(&self, subtasks: &[SubtaskId]) -> Vec<(TestId, SubtaskId)> {
        let last = |test: TestId| subtasks.iter().copied().filter(|&subtask| self.is_in(test, subtask)).max();
        self.tests.iter().filter_map(|&(test, _)| Some((test, last(test)?))).collect()
    }

    /// Whether the subtask has this very input already.
    pub fn is_a_test(&self, input: &[u8], subtask: SubtaskId) -> bool {
        let hash = Some(Hash::of(input));
        let mut equal = self.built.tests.iter().filter(|test| test.input == hash);
        equal.any(|test| self.session.package.any_in_subtask(&test.groups, subtask))
    }

    /// Whether the build has validated the test just as a new input of the subtask would be.
    pub fn is_validated(&self, test: TestId, subtask: SubtaskId) -> bool {
        let package = &self.session.package;
        package.tests[test].overrides.validator_args.is_none()
            && package.any_in_subtask(&self.built.tests[test].groups, subtask)
    }

    fn is_in(&self, test: TestId, subtask: SubtaskId) -> bool {
        let state = &self.built.tests[test];
        match state.facts.fit(subtask.into()) {
            Some(fit) if self.session.package.subtasks[subtask].answer_matches.is_none() => *fit == Fit::Yes,
            _ => self.session.package.any_in_subtask(&state.groups, subtask),
        }
    }

    pub fn test(&self, test: TestId, subtask: SubtaskId) -> Result<Candidate> {
        let path = self.session.store.path(self.built.tests[test].input.unwrap_or_default());
        let origin = format!("the test {}", self.session.package.tests[test].name);
        Ok(Candidate::new(fs::read(&path).on("read", &path)?, subtask, origin))
    }

    pub fn drawn(&self, subtask: SubtaskId, length: u64, rng: &mut SeededRng) -> Option<Vec<u8>> {
        let mut output = Cursor::default();
        let notation = &self.session.package.declaration.as_ref()?.notation;
        notation.sample(subtask.into(), &RandomSettings::small(length, rng), &mut output).ok()?;
        Some(output.into_inner())
    }

    /// A few changes, each kept only if the input stays valid.
    pub fn varied(&self, input: &[u8], subtask: SubtaskId, rng: &mut SeededRng) -> Option<Vec<u8>> {
        let notation =
            &self.session.package.declaration.as_ref().filter(|_| input.len() <= LARGEST_EDITED)?.notation;
        let (mut editable, mut bytes) = (EditableInput::read(notation, input)?, None);
        for _ in 0..=rng.below(4) {
            let mut changed = editable.clone();
            changed.vary(subtask.into(), rng);
            let text = changed.to_bytes();
            if notation.accepts(&text, subtask.into()) {
                (editable, bytes) = (changed, Some(text));
            }
        }
        bytes
    }

    /// With one number changed, so that a comparison that a program made on it may come out equal, or else to a type's edge.
    pub fn steered(
        &self,
        input: &[u8],
        comparison: Option<Comparison>,
        subtask: SubtaskId,
        rng: &mut SeededRng,
    ) -> Option<Vec<u8>> {
        let notation = &self.session.package.declaration.as_ref()?.notation;
        let editable = EditableInput::read(notation, input)?;
        (0..TRIES_TO_STEER).find_map(|_| {
            let mut changed = editable.clone();
            match comparison {
                Some(Comparison { left, right, .. }) => changed.steer((left.into(), right.into()), rng),
                None => changed.move_to_edge_of_type(rng),
            }
            Some(changed.to_bytes()).filter(|text| text != input && notation.accepts(text, subtask.into()))
        })
    }

    /// The input over and over, to at most about `bytes`, as often as it stays valid.
    pub fn repeated(
        &self,
        input: &[u8],
        bytes: usize,
        subtask: SubtaskId,
        rng: &mut SeededRng,
    ) -> Option<Vec<u8>> {
        let notation = &self.session.package.declaration.as_ref()?.notation;
        let (editable, choice) = (EditableInput::read(notation, input)?, rng.below(1 << 16));
        let repeated = |times: usize| {
            let mut longer = editable.clone();
            longer.repeat(choice, times);
            Some(longer.to_bytes()).filter(|text| notation.accepts(text, subtask.into()))
        };
        // Most inputs cannot be repeated at all, which twice over shows cheaply.
        let (twice, most) = (repeated(2)?, bytes / input.len().max(1));
        // A size that counts both rows and columns grows by its square.
        let most = if twice.len() > 5 * input.len() / 2 { most.isqrt() } else { most };
        [most, most / 2, most / 4, most / 16]
            .into_iter()
            .filter(|&times| times > 2)
            .find_map(repeated)
            .or(Some(twice))
    }

    /// What a test's command gives with another seed.
    fn reseeded(&self, test: &Test, subtask: SubtaskId, rng: &mut SeededRng) -> Result<Option<Candidate>> {
        let Some(command) = &test.seeded else { return Ok(None) };
        let seed = rng.below(1 << 31) as u32;
        let then = test.then.as_ref().map(|then| then.with_seed(seed));
        self.generated(subtask, TestCommand { words: command.with_seed(seed), then })
    }
}

fn searching(subtask: SubtaskId) -> Purpose<'static> {
    Purpose { name: "a new input", span: None, scope: subtask.into() }
}
