//! A shipped test becomes the original's command for it, where that prints the very same bytes.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::Path;

use indexmap::IndexMap;

use super::draft::Draft;
use super::manifest::TestTable;
use super::ranges::{LARGEST_SMALL_TEST, StatedCommand, search_arguments};
use super::trials::{ImportStep, ScratchPackage, reason_of};
use crate::build::{InputGenerator, Purpose, typed_answer, typed_input};
use crate::diagnostic::{IoContext, Result, counted, some_of};
use crate::ids::Scope;
use crate::package::{Origin, Test, TestCommand, show_command};
use crate::program::Session;
use crate::store::{Hash, parent};

/// So many of a generator's smallest tests are tried first. Unless they come out the same, the others are not.
const FIRST_TRIES: usize = 4;
/// One that ignores its seed may print a small test by chance, so its small commands run again, so often in all.
const REPEATS: usize = 12;
const MOST_NAMES_SHOWN: usize = 3;

/// A test that the original ships, and says how it made.
struct ShippedTest<'a> {
    file: &'a str,
    size: u64,
    command: &'a StatedCommand,
}

impl Draft<'_> {
    /// The command's generator must be listed. The first command that is stated for a file counts.
    pub fn made_by(&mut self, test: &TestTable, command: StatedCommand) {
        if let Some(file) = &test.file {
            self.commands.entry(file.clone()).or_insert(command);
        }
    }
}

/// One run of a test's command.
struct Attempt<'a> {
    test: &'a ShippedTest<'a>,
    /// Or why it failed.
    printed: Result<Hash, String>,
    is_same: bool,
    /// Only the answer of a test in a file can be kept byte for byte, so this says whether tidying leaves it as it is.
    keeps_answer: bool,
}

/// A generator, with its tests from the smallest, and its runs so far.
struct Candidate<'a> {
    name: &'a str,
    tests: &'a [ShippedTest<'a>],
    attempts: Vec<Attempt<'a>>,
}

impl<'a> Candidate<'a> {
    fn worked(&self) -> impl Iterator<Item = &Attempt<'a>> + Clone {
        self.attempts.iter().filter(|attempt| attempt.printed.is_ok())
    }

    /// One miss shows that its other tests may be right by chance, or only with this version of a library.
    fn is_faithful(&self) -> bool {
        self.worked().next().is_some() && self.worked().all(|attempt| attempt.is_same)
    }

    fn is_steady(&self) -> bool {
        let mut first = HashMap::new();
        self.attempts.iter().all(|own| *first.entry(own.test.file).or_insert(&own.printed) == &own.printed)
    }

    fn first_tests(&self) -> Vec<&'a ShippedTest<'a>> {
        self.tests.iter().take(FIRST_TRIES).collect()
    }

    fn other_tests(&self) -> Vec<&'a ShippedTest<'a>> {
        self.tests.iter().skip(FIRST_TRIES).filter(|_| self.is_faithful()).collect()
    }

    fn repeated_tests(&self) -> Vec<&'a ShippedTest<'a>> {
        let small = self.worked().map(|attempt| attempt.test).filter(|test| test.size <= LARGEST_SMALL_TEST);
        small.cycle().take(REPEATS).collect()
    }

    /// By their files.
    fn reproduced(&self) -> IndexMap<&'a str, &'a StatedCommand> {
        if !self.is_faithful() || !self.is_steady() {
            return IndexMap::new();
        }
        self.worked().filter(|own| own.keeps_answer).map(|own| (own.test.file, own.test.command)).collect()
    }

    /// Of its tests that stay files.
    fn loss(&self, replaced: &HashSet<String>) -> Option<String> {
        let kept: Vec<&str> =
            self.tests.iter().map(|test| test.file).filter(|file| !replaced.contains(*file)).collect();
        let failure = self.attempts.iter().find_map(|attempt| attempt.printed.as_ref().err());
        let reason = match (failure, self.worked().find(|attempt| !attempt.is_same)) {
            (Some(failure), _) => failure.clone(),
            _ if !self.is_steady() => "it prints different bytes on a second run".to_owned(),
            (_, Some(miss)) => format!("here its command does not reproduce {}", miss.test.file),
            _ => "only a file can keep such an answer, or such a place in another subtask".to_owned(),
        };
        let (total, names) = (counted(self.tests.len(), "test"), some_of(&kept, MOST_NAMES_SHOWN));
        (!kept.is_empty()).then(|| {
            format!("files stand for {} of the {total} of `{}` ({names}): {reason}", kept.len(), self.name)
        })
    }

    fn search_arguments(&self) -> Option<String> {
        let working = self.worked().map(|attempt| (attempt.test.command, attempt.test.size));
        search_arguments(working).filter(|_| self.is_steady())
    }
}

/// `listed` is the same test in the session's package.
fn attempt<'a>(
    session: &Session,
    generator: &InputGenerator,
    listed: &Test,
    test: &'a ShippedTest<'a>,
) -> Result<Attempt<'a>> {
    let command = TestCommand::plain(test.command.words.clone());
    let printed = match generator.afresh(Purpose::of_test(listed, Scope::Task), &command) {
        Ok(file) => Ok(Hash::of_file(file.path()).on("read", file.path())?),
        Err(error) => Err(reason_of(error.into())?),
    };
    let mut attempt = Attempt { test, printed, is_same: false, keeps_answer: true };
    if let Origin::Typed { content, is_verbatim } = &listed.origin {
        attempt.is_same = attempt.printed == Ok(typed_input(session, content, *is_verbatim)?);
        if let Some(answer) = listed.answer.as_ref().filter(|_| *is_verbatim) {
            attempt.keeps_answer =
                typed_answer(session, answer, true)? == typed_answer(session, answer, false)?;
        }
    }
    Ok(attempt)
}

fn try_all<'a>(draft: &Draft, trials: &ScratchPackage, candidates: &mut [Candidate<'a>]) -> Result<()> {
    let session = &trials.begin(trials.package(draft)?)?;
    let generator = InputGenerator::new(session);
    let listed: HashMap<&str, &Test> =
        session.package.tests.iter().filter_map(|test| Some((test.typed_file()?.as_str(), test))).collect();
    let mut try_these = |stage: &str, choose: fn(&Candidate<'a>) -> Vec<&'a ShippedTest<'a>>| {
        let mut runs = Vec::new();
        for (index, candidate) in candidates.iter().enumerate() {
            let tests = choose(candidate).into_iter();
            runs.extend(tests.filter_map(|test| Some((index, *listed.get(test.file)?, test))));
        }
        let attempts = session
            .workers
            .map(stage, &runs, |(_, listed, test)| attempt(session, &generator, listed, test))?;
        for ((index, ..), attempt) in runs.iter().zip(attempts) {
            candidates[*index].attempts.push(attempt);
        }
        Ok(())
    };
    try_these("trying the generators", Candidate::first_tests)?;
    try_these("reproducing the tests", Candidate::other_tests)?;
    try_these("running the generators again", Candidate::repeated_tests)
}

/// `made` is where the draft's files are. A test that stays a file has its command beside it, as a comment.
pub(super) fn replace_files(draft: &mut Draft, trials: &ScratchPackage, made: &Path) -> Result<()> {
    let commands = std::mem::take(&mut draft.commands);
    let mut shipped: IndexMap<&str, Vec<ShippedTest>> = IndexMap::new();
    for (file, command) in &commands {
        let size = made.join(file).metadata().on("open", Path::new(file))?.len();
        shipped.entry(&command.words[0]).or_default().push(ShippedTest { file, size, command });
        draft.manifest.commands_of_files.insert(file.clone(), show_command(&command.words));
    }
    if shipped.is_empty() || trials.skips(ImportStep::Generators) {
        return Ok(());
    }
    shipped.values_mut().for_each(|tests| tests.sort_by_key(|test| test.size));
    let mut candidates: Vec<Candidate> =
        shipped.iter().map(|(name, tests)| Candidate { name, tests, attempts: Vec::new() }).collect();
    if let Err(error) = try_all(draft, trials, &mut candidates) {
        let (count, reason) = (counted(commands.len(), "generated test"), reason_of(error)?);
        draft.losses.add(format!("the generators were not run, so files stand for {count}: {reason}"));
        return Ok(());
    }
    // Two files with one input have different answers, and one command could not name both.
    let mut seen = HashSet::new();
    let reproduced = candidates.iter().flat_map(Candidate::reproduced);
    let distinct = reproduced.filter(|(_, command)| seen.insert(&command.words));
    let replaced =
        draft.manifest.replace_files(&distinct.map(|(file, own)| (file, show_command(&own.words))).collect());
    for candidate in &candidates {
        draft.losses.others.extend(candidate.loss(&replaced));
        // Only a validator can tell the search in which subtasks a new input belongs.
        if draft.manifest.validator.is_some() {
            draft.manifest.generators[candidate.name].args = candidate.search_arguments();
        }
    }
    for file in replaced {
        draft.files.remove(&file);
        let path = made.join(&file);
        fs::remove_file(&path).on("delete", Path::new(&file))?;
        // This fails for a folder that still has a file.
        let _ = fs::remove_dir(parent(&path));
    }
    Ok(())
}
