//! `generate`, `validate`, `solve`, `build` and `tests`.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::given::find_file;
use super::stream::GivenInput;
use super::suites::{build_for_use, build_tests, warn_of_disagreements};
use crate::audit::answer_mix::AnswerMix;
use crate::build::{
    Built, Changes, ChecksumMode, Filter, Goal, InputFile, InputValidator, Selection, TestState, in_file,
};
use crate::diagnostic::{Diagnostic, IoContext, Result, refuse};
use crate::ids::{Scope, SubtaskId, TestId};
use crate::notation::{Facts, LARGEST_DRAWN, PICTURE_SIGNATURE, Validity};
use crate::package::{Inclusion, Package, Size};
use crate::program::Session;
use crate::store::{Destination, Hash, extension};

/// A list of tests shows at most this many bytes from the start of each answer.
const ANSWER_PREVIEW_BYTES: u64 = 96;

pub struct BuildResult {
    pub goal: Goal,
    pub checksums: ChecksumMode,
    pub tests: Vec<ListedTest>,
    pub changes: Changes,
}

pub struct ListedTest {
    pub id: TestId,
    pub input: Hash,
    pub input_bytes: u64,
    /// The names and values of its scalar variables.
    pub values: Vec<(String, String)>,
    /// Those that hold it.
    pub subtasks: Vec<SubtaskId>,
    pub answer: Option<Hash>,
    pub answer_start: Option<Vec<u8>>,
    /// Only `tests` counts it.
    pub answer_mix: AnswerMix,
}

pub struct ValidatedFile {
    pub name: String,
    /// A valid one comes with the subtasks that it fits.
    pub validity: Validity<Diagnostic, Vec<SubtaskId>>,
}

pub fn build(session: &Session, goal: Goal, filter: &Filter, checksums: ChecksumMode) -> Result<BuildResult> {
    let package = &session.package;
    let selection = Selection::new(package, filter, false)?;
    let built = build_tests(session, goal, &selection, checksums)?;
    warn_of_disagreements(session, &built);
    Ok(BuildResult { goal, checksums, tests: list(session, &built, &selection), changes: built.changes })
}

/// Whether answers can be made: the reference solution's file exists, or none is declared and `tests` need none.
/// Callers ask so that tests can be listed and run before the reference is written.
pub(super) fn can_solve(package: &Package, tests: impl IntoIterator<Item = TestId>) -> bool {
    match package.reference() {
        Some(reference) => package.require(&reference.path).is_ok(),
        None => !package.needs_reference(tests),
    }
}

pub fn tests(session: &Session, filter: &Filter) -> Result<Vec<ListedTest>> {
    let package = &session.package;
    let selection = Selection::new(package, filter, true)?;
    let is_complete =
        can_solve(package, package.tests.keys()) && Inclusion::of(package).check_groups(|_| true).is_ok();
    let built = build_for_use(session, if is_complete { Goal::Answers } else { Goal::Validity }, &selection)?;
    // This call is made only for its error, which it returns if no test is selected.
    selection.suite(package, &built)?;
    let mut tests = list(session, &built, &selection);
    for test in &mut tests {
        let mix = test.answer.map(|answer| AnswerMix::of_stored(&session.store, answer));
        test.answer_mix = mix.transpose()?.unwrap_or_default();
    }
    Ok(tests)
}

/// Draws one test's input.
pub fn write_picture(session: &Session, tests: &[ListedTest], out: &Path) -> Result<()> {
    let package = &session.package;
    let [test] = tests else {
        let message = format!("a picture is of one test, and {} are chosen", tests.len());
        return refuse(message, "name one, as in `olympack tests 1a --svg 1a.svg`");
    };
    if ["png", "jpg", "jpeg", "pdf"].contains(&extension(&out.to_string_lossy()).as_str()) {
        let message = format!("a picture is SVG, and {} is named as another kind", out.display());
        return refuse(message, "name a file that ends in .svg");
    }
    let Some(declaration) = &package.declaration else {
        return refuse("a picture is drawn from the declared input", "add [input] with its `format`");
    };
    let name = &package.tests[test.id].name;
    if test.input_bytes > LARGEST_DRAWN {
        return refuse(format!("{name} is larger than {}", Size(LARGEST_DRAWN)), "draw a smaller test");
    }
    let path = session.store.path(test.input);
    let file = File::open(&path).on("read", &path)?;
    let Some(picture) = declaration.notation.picture(file, package.scope_of(test.id)) else {
        let help = "a picture shows arrays, ranges, points, grids, words and graphs";
        return refuse(format!("{name} holds nothing to draw"), help);
    };
    Destination::new(&package.ledger()?, out)?.signed(Some(PICTURE_SIGNATURE)).write(picture.as_bytes())?;
    session.workers.report(Diagnostic::note(format!("drew {name} in {}", out.display())));
    Ok(())
}

fn list(session: &Session, built: &Built, selection: &Selection) -> Vec<ListedTest> {
    let Session { package, store, .. } = session;
    let start_of = |answer: Hash| {
        let mut start = Vec::new();
        File::open(store.path(answer))
            .and_then(|file| file.take(ANSWER_PREVIEW_BYTES).read_to_end(&mut start))
            .ok()?;
        Some(start)
    };
    let listed = |(id, state): (TestId, &TestState)| {
        let input = state.input.filter(|_| selection.wants(package, &state.groups))?;
        let subtasks: BTreeSet<SubtaskId> =
            state.groups.iter().map(|&group| package.groups[group].subtask).collect();
        Some(ListedTest {
            id,
            input,
            input_bytes: store.size_of(input),
            values: state.facts.scalars.clone(),
            subtasks: subtasks.into_iter().collect(),
            answer: state.answer,
            answer_mix: AnswerMix::default(),
            answer_start: state.answer.and_then(start_of),
        })
    };
    built.tests.iter_enumerated().filter_map(listed).collect()
}

/// Each file must meet the limits of all the `subtasks`.
pub fn validate(session: &Session, files: &[PathBuf], subtasks: &[String]) -> Result<Vec<ValidatedFile>> {
    let package = &session.package;
    if !package.validates() {
        let help = "declare them in [input], or add a [validator]";
        return refuse("nothing checks the inputs of this package", help);
    }
    let mut scopes = subtasks
        .iter()
        .map(|wanted| package.find_subtask(wanted).map(Scope::from))
        .collect::<Result<Vec<_>>>()?;
    if scopes.is_empty() {
        scopes.push(Scope::Task);
    }
    let (validator, store) = (InputValidator::new(session)?, &session.store);
    session.workers.map("validating", files, |file| {
        let name = file.to_string_lossy().into_owned();
        let given = GivenInput::open(&find_file(&session.package, file)?, store, &session.workers.cancel)?;
        let input = InputFile { name: &name, path: &given.path, hash: None, answer: None };
        let mut facts = Facts::default();
        for &scope in &scopes {
            match validator.validate(input, scope)? {
                Validity::Valid(found) => facts = found,
                Validity::Invalid(fault) => {
                    return Ok(ValidatedFile { validity: Validity::Invalid(in_file(fault, &name)), name });
                }
            }
        }
        Ok(ValidatedFile { validity: Validity::Valid(validator.subtasks_fitted(input, &facts)?), name })
    })
}
