//! `generate`, `validate`, `solve`, `build` and `tests`.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::operation::Operation;
use super::session::Session;
use super::stream::GivenInput;
use super::workspace::{Filter, Workspace};
use crate::build::{Built, Changes, Goal, InputFile, Recording, Selection, TestState, in_file};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::ids::{Scope, SubtaskId, TestId};
use crate::notation::{Facts, LARGEST_DRAWN, PICTURE_SIGNATURE, Validity};
use crate::package::{Inclusion, Package, Size};
use crate::store::{Destination, Hash, Store, extension};

/// In bytes.
const ANSWER_START: u64 = 96;

pub struct BuildRequest {
    pub goal: Goal,
    pub filter: Filter,
    pub recording: Recording,
}

pub struct BuildResult {
    pub goal: Goal,
    pub recording: Recording,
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
    pub answer_start: Option<Vec<u8>>,
}

pub struct ValidateRequest {
    pub files: Vec<PathBuf>,
    /// Each file must meet the limits of all of these.
    pub subtasks: Vec<String>,
}

pub struct ValidatedFile {
    pub name: String,
    /// A valid one comes with the subtasks that it fits.
    pub validity: Validity<Diagnostic, Vec<SubtaskId>>,
}

pub fn build(workspace: &Workspace, operation: &Operation, request: &BuildRequest) -> Result<BuildResult> {
    let (package, session) = (workspace.package(), Session::begin(workspace, operation)?);
    let BuildRequest { goal, recording, .. } = *request;
    let selection = request.filter.own_tests(package)?;
    let built = session.build(&session.compiler(), goal, &selection, recording)?;
    session.warn_of_disagreements(&built);
    Ok(BuildResult {
        goal,
        recording,
        tests: list(package, &session.store, &built, &selection),
        changes: built.changes,
    })
}

/// Tests can be listed and run before the reference is written.
pub(super) fn can_solve(package: &Package, tests: impl IntoIterator<Item = TestId>) -> bool {
    match package.reference() {
        Some(reference) => package.require(&reference.path).is_ok(),
        None => !package.needs_reference(tests),
    }
}

pub fn tests(workspace: &Workspace, operation: &Operation, filter: &Filter) -> Result<Vec<ListedTest>> {
    let (package, session) = (workspace.package(), Session::begin(workspace, operation)?);
    let selection = filter.held_tests(package)?;
    let is_complete =
        can_solve(package, package.tests.keys()) && Inclusion::of(package).check_groups(|_| true).is_ok();
    let built = session.build_for_use(
        &session.compiler(),
        if is_complete { Goal::Answers } else { Goal::Validity },
        &selection,
    )?;
    // It is an error if nothing is selected.
    selection.suite(package, &built)?;
    Ok(list(package, &session.store, &built, &selection))
}

/// Draws one test's input.
pub fn write_picture(
    workspace: &Workspace,
    operation: &Operation,
    tests: &[ListedTest],
    out: &Path,
) -> Result<()> {
    let package = workspace.package();
    let refuse = |message: String, help: &str| Err(Diagnostic::error(message).help(help).into());
    let [test] = tests else {
        return refuse(
            format!("a picture is of one test, and {} are chosen", tests.len()),
            "name one, as in `olympack tests 1a --svg 1a.svg`",
        );
    };
    if ["png", "jpg", "jpeg", "pdf"].contains(&extension(&out.to_string_lossy()).as_str()) {
        return refuse(
            format!("a picture is SVG, and {} is named as another kind", out.display()),
            "name a file that ends in .svg",
        );
    }
    let Some(declaration) = &package.declaration else {
        return refuse(
            "a picture is drawn from the declared input".to_owned(),
            "add [input] with its `format`",
        );
    };
    let (name, session) = (&package.tests[test.id].name, Session::begin(workspace, operation)?);
    if test.input_bytes > LARGEST_DRAWN {
        return refuse(format!("{name} is larger than {}", Size(LARGEST_DRAWN)), "draw a smaller test");
    }
    let path = session.store.path(test.input);
    match declaration.notation.picture(File::open(&path).on("read", &path)?, package.scope_of(test.id)) {
        Some(picture) => Destination::new(&package.ledger()?, out)?
            .signed(Some(PICTURE_SIGNATURE))
            .write(picture.as_bytes())
            .inspect(|()| {
                operation.workers.report(Diagnostic::note(format!("drew {name} in {}", out.display())))
            }),
        None => refuse(
            format!("{name} holds nothing to draw"),
            "a picture shows arrays, ranges, points, grids, words and graphs",
        ),
    }
}

fn list(package: &Package, store: &Store, built: &Built, selection: &Selection) -> Vec<ListedTest> {
    let start_of = |answer: Hash| {
        let mut start = Vec::new();
        File::open(store.path(answer))
            .and_then(|file| file.take(ANSWER_START).read_to_end(&mut start))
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
            answer_start: state.answer.and_then(start_of),
        })
    };
    built.tests.iter_enumerated().filter_map(listed).collect()
}

pub fn validate(
    workspace: &Workspace,
    operation: &Operation,
    request: &ValidateRequest,
) -> Result<Vec<ValidatedFile>> {
    let (package, session) = (workspace.package(), Session::begin(workspace, operation)?);
    if !package.validates() {
        let error = Diagnostic::error("nothing checks the inputs of this package");
        return Err(error.help("declare them in [input], or add a [validator]").into());
    }
    let mut scopes = request
        .subtasks
        .iter()
        .map(|wanted| package.find_subtask(wanted).map(Scope::from))
        .collect::<Result<Vec<_>>>()?;
    if scopes.is_empty() {
        scopes.push(Scope::Task);
    }
    let (validator, store) = (session.validator(&session.compiler())?, &session.store);
    operation.workers.map("validating", &request.files, |file| {
        let name = file.to_string_lossy().into_owned();
        let given = GivenInput::open(&workspace.locate(file)?, store, &operation.workers.cancel)?;
        let input = InputFile { name: &name, path: &given.path, hash: None };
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
