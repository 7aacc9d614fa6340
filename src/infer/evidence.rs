//! What the tests show: the conditions that hold in them, and how far their values range. Tests are read as streams.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::PathBuf;

use super::questions::Questions;
use super::spelling::Letters;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::ids::Scope;
use crate::notation::Extent;
use crate::work::Workers;

/// Tests are read in rounds up to these sizes, so that a large one is asked only what the smaller ones left open. One that
/// is larger still is only measured: the few conditions that are proposed are checked on it at the end.
const ROUNDS: [u64; 3] = [1500, 20_000, 150_000];
/// So many of each scope's tests are asked the conditions, whatever their size.
const LEAST_ASKED: usize = 3;

pub struct TestFile {
    pub name: String,
    pub path: PathBuf,
    pub size: u64,
    /// The subtasks that hold it. A sample has the task too.
    pub scopes: Vec<Scope>,
}

/// Of some tests together.
#[derive(Clone)]
pub struct Evidence {
    pub test_count: usize,
    /// The conditions that none of them is known to break.
    pub holding: BTreeSet<usize>,
    /// For each quantity.
    pub extents: Vec<Option<Extent>>,
    /// For each variable.
    pub letters: Vec<Letters>,
}

/// A test that lacks the format.
pub struct FormatMismatch {
    pub test: usize,
    pub fault: Diagnostic,
}

impl TestFile {
    pub fn open(&self) -> Result<File> {
        File::open(&self.path).on("read", &self.path)
    }

    pub fn read(&self) -> Result<Vec<u8>> {
        std::fs::read(&self.path).on("read", &self.path)
    }
}

impl Evidence {
    pub fn of_nothing(questions: &Questions) -> Evidence {
        Evidence {
            test_count: 0,
            holding: (0..questions.conditions.len()).collect(),
            extents: vec![None; questions.quantities.len()],
            letters: vec![Letters::new(); questions.format.variables.len()],
        }
    }

    pub fn of_all<'e>(questions: &Questions, parts: impl IntoIterator<Item = &'e Evidence>) -> Evidence {
        let mut all = Evidence::of_nothing(questions);
        parts.into_iter().for_each(|part| all.add(part));
        all
    }

    pub fn add(&mut self, other: &Evidence) {
        self.test_count += other.test_count;
        self.holding.retain(|condition| other.holding.contains(condition));
        for (own, other) in self.extents.iter_mut().zip(&other.extents) {
            *own = own
                .iter()
                .chain(other)
                .copied()
                .reduce(|own, other| [own[0].min(other[0]), own[1].max(other[1])]);
        }
        self.letters.iter_mut().zip(&other.letters).for_each(|(own, other)| own.extend(other));
    }
}

/// Only the `asked` conditions can turn out broken.
pub fn of_test(
    questions: &Questions,
    test: &TestFile,
    asked: Vec<usize>,
) -> Result<Result<Evidence, Diagnostic>> {
    let surveyed = match questions.questionnaire(asked)?.answers(&mut test.open()?).on("read", &test.path)? {
        Ok(surveyed) => surveyed,
        Err(fault) => return Ok(Err(fault)),
    };
    let mut evidence =
        Evidence { test_count: 1, extents: surveyed.extents, ..Evidence::of_nothing(questions) };
    evidence.holding.retain(|condition| !surveyed.broken.contains(condition));
    // Most words bring no new letter, which a table of bytes tells quickly.
    let mut known = vec![[false; 256]; evidence.letters.len()];
    questions.each_word(&mut test.open()?, |variable, word| {
        if word.iter().any(|&byte| !byte.is_ascii() || !known[variable][byte as usize]) {
            word.iter().for_each(|&byte| known[variable][byte as usize] = true);
            evidence.letters[variable].extend(String::from_utf8_lossy(word).chars());
        }
    });
    Ok(Ok(evidence))
}

/// For each scope by its number, of the tests that it holds. `tests` rise in size.
pub fn gather(
    questions: &Questions,
    tests: &[TestFile],
    scopes: usize,
    workers: &Workers,
) -> Result<Result<Vec<Evidence>, FormatMismatch>> {
    let mut all = vec![Evidence::of_nothing(questions); scopes];
    let is_among_first = |index: usize| {
        tests[index].scopes.iter().any(|scope| {
            tests[..index].iter().filter(|own| own.scopes.contains(scope)).nth(LEAST_ASKED - 1).is_none()
        })
    };
    let round_of = |index: usize| ROUNDS.partition_point(|&largest| largest < tests[index].size);
    for round in 0..=ROUNDS.len() {
        let indices = Vec::from_iter((0..tests.len()).filter(|&index| round_of(index) == round));
        let results = workers.map("reading the tests", &indices, |&index| {
            let scopes = tests[index].scopes.iter().filter(|_| round < ROUNDS.len() || is_among_first(index));
            let asked =
                BTreeSet::from_iter(scopes.flat_map(|scope| all[scope.number()].holding.iter().copied()));
            of_test(questions, &tests[index], asked.into_iter().collect())
        })?;
        for (test, result) in indices.into_iter().zip(results) {
            match result {
                Ok(own) => tests[test].scopes.iter().for_each(|scope| all[scope.number()].add(&own)),
                Err(fault) => return Ok(Err(FormatMismatch { test, fault })),
            }
        }
    }
    Ok(Ok(all))
}
