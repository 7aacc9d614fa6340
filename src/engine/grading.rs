//! `grade` and `run`.

use std::io;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::building::can_solve;
use super::operation::Operation;
use super::session::Session;
use super::stream::{GivenInput, STANDARD_INPUT};
use super::workspace::{Filter, Workspace};
use crate::build::{Goal, Selection, no_such_test, solutions_named, tests_named};
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::ids::TestId;
use crate::judge::{Case, Evidence, Grade, Grading, Run, Suite};
use crate::program::{Prepared, Program};
use crate::score::Verdict;
use crate::store::Hash;
use crate::work::Workers;

pub struct GradeRequest {
    pub programs: Vec<PathBuf>,
    /// Listed solutions, by name.
    pub solutions: Vec<String>,
    pub filter: Filter,
    pub all_tests: bool,
}

pub struct GradedProgram {
    pub name: String,
    pub compile_error: Option<String>,
    pub grade: Grade,
}

pub struct GradeResult {
    pub suite: Suite,
    pub programs: Vec<GradedProgram>,
}

pub struct RunRequest {
    pub program: PathBuf,
    /// A test's name or a file; none for standard input.
    pub input: Option<PathBuf>,
    /// The subtask whose conditions to use.
    pub subtask: Option<String>,
    pub wants_transcript: bool,
}

pub struct RunResult {
    pub run: Run,
    pub evidence: Evidence,
    /// False if there was nothing to judge its output against.
    pub was_judged: bool,
}

impl GradeResult {
    pub fn all_earn_full_points(&self) -> bool {
        // With no group to give points, the samples are all there is to go by.
        let passes_samples = |grade: &Grade| {
            !self.suite.groups.is_empty() || grade.results().all(|result| result.run.verdict == Verdict::Ok)
        };
        self.programs.iter().all(|program| {
            program.compile_error.is_none() && program.grade.is_full() && passes_samples(&program.grade)
        })
    }
}

/// Grades those that are ready, all at once.
pub(super) fn grade_prepared(
    grading: &Grading,
    workers: &Workers,
    prepared: Vec<Prepared<Program>>,
) -> Result<Vec<Prepared<(Program, Grade)>>> {
    let ready: Vec<&Program> = prepared.iter().filter_map(Prepared::ready).collect();
    let mut grades = grading.all(workers, &ready)?.into_iter();
    Ok(prepared
        .into_iter()
        .map(|prepared| prepared.map(|program| (program, grades.next().unwrap_or_default())))
        .collect())
}

pub fn grade(workspace: &Workspace, operation: &Operation, request: &GradeRequest) -> Result<GradeResult> {
    let (package, session) = (workspace.package(), Session::begin(workspace, operation)?);
    let mut sources = Vec::new();
    for path in &request.programs {
        sources.push((path.to_string_lossy().into_owned(), workspace.locate(path)?));
    }
    if !request.solutions.is_empty() {
        for solution in solutions_named(package, &request.solutions)? {
            sources.push((solution.path.value.clone(), package.require(&solution.path)?));
        }
    }
    let (options, compiler) = (operation.judging(package)?, session.compiler());
    let suite = session.suite(&compiler, &request.filter.held_tests(package)?)?;
    let judge = session.judge(&compiler, options)?;
    let prepared =
        operation.workers.map("compiling", &sources, |(name, path)| compiler.given_solution(name, path))?;
    let grading = session.grading(&judge, &suite).on_all_tests(request.all_tests || suite.is_partial);
    let results = grade_prepared(&grading, &operation.workers, prepared)?;
    let programs = sources.into_iter().zip(results).map(|((name, _), result)| GradedProgram {
        name,
        compile_error: result.compile_error().map(str::to_owned),
        grade: if let Prepared::Ready((_, grade)) = result { grade } else { Grade::nothing(&suite) },
    });
    let programs = programs.collect();
    Ok(GradeResult { suite, programs })
}

/// The test that a word names, unless it is a file here that is not that test's input.
fn test_named(workspace: &Workspace, given: &Path) -> Result<Option<TestId>> {
    let (package, wanted) = (workspace.package(), given.to_string_lossy());
    if let Some(real) =
        workspace.locate(given).ok().and_then(|path| path.canonicalize().ok()).filter(|real| !real.is_dir())
    {
        return Ok(package.tests.position(|test| package.root.join(test.input_path()) == real));
    }
    match tests_named(package, &wanted)[..] {
        [test] => Ok(Some(test)),
        _ if given.starts_with("/dev") => Ok(None),
        [] => Err(Diagnostic {
            message: format!("`{wanted}` is neither a test nor a file"),
            ..no_such_test(package, &wanted)
        }
        .into()),
        _ => Err(Diagnostic::error(format!("`{wanted}` matches several tests"))
            .help("name one, or use `olympack grade --test`")
            .into()),
    }
}

pub fn run(workspace: &Workspace, operation: &Operation, request: &RunRequest) -> Result<RunResult> {
    let (package, session) = (workspace.package(), Session::begin(workspace, operation)?);
    let (source, options, compiler) =
        (workspace.locate(&request.program)?, operation.judging(package)?, session.compiler());
    if request.wants_transcript && package.interactor.is_none() {
        return Err(Diagnostic::error("only an interactive task has a transcript")
            .help("leave out --transcript")
            .into());
    }
    let subtask = request.subtask.as_ref().map(|wanted| package.find_subtask(wanted)).transpose()?;
    let given = request.input.as_deref().unwrap_or(Path::new(STANDARD_INPUT));
    let test = test_named(workspace, given)?;
    let given_input;
    let (name, input, answer) = match test {
        Some(test) => {
            let goal = if can_solve(package, [test]) { Goal::Answers } else { Goal::Validity };
            let built = session.build_for_use(
                &compiler,
                goal,
                &Selection { tests: vec![test], ..Selection::default() },
            )?;
            let path = |hash: Option<Hash>| hash.map(|hash| session.store.path(hash));
            (
                package.tests[test].name.clone(),
                path(built.tests[test].input).unwrap_or_default(),
                path(built.tests[test].answer),
            )
        }
        None => {
            if given == Path::new(STANDARD_INPUT) && io::stdin().is_terminal() {
                operation.workers.report(Diagnostic::note("type the input, and end it with Ctrl-D"));
            }
            given_input =
                GivenInput::open(&workspace.locate(given)?, &session.store, &operation.workers.cancel)?;
            (given.to_string_lossy().into_owned(), given_input.path.clone(), None)
        }
    };
    let label = request.program.to_string_lossy();
    let program = compiler
        .given_solution(&label, &source)?
        .require(&label)
        .map_err(|error| Error::Wrong(vec![error]))?;

    let own_group = test.and_then(|test| package.tests[test].group);
    let group = subtask.map(|subtask| package.subtasks[subtask].first_group()).or(own_group);
    let mut case = match test {
        Some(test) => Case::of_test(
            package,
            &package.tests[test],
            (&input, answer.as_deref()),
            group,
            program.language(),
        ),
        None => Case::new(package, &name, &input, answer.as_deref(), group)
            .with_limits(package.limits_of(group, program.language())),
    };
    case.keeps_output = request.wants_transcript || package.interactor.is_none();
    let (run, evidence) = session.judge(&compiler, options)?.judge(&program, &case)?;
    if let Some(worth) = case.worth.filter(|_| group == own_group) {
        run.check_scale(worth, &name)?;
    }
    Ok(RunResult { run, evidence, was_judged: answer.is_some() || package.interactor.is_some() })
}
