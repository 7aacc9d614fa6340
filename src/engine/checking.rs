//! `check`: builds, holds every solution to its declared result, and looks for weak spots.

use super::grading::grade_prepared;
use super::operation::Operation;
use super::session::Session;
use super::workspace::{Filter, Workspace};
use crate::audit::sanitize::Sanitizer;
use crate::audit::selftest::{self, CheckerTester};
use crate::audit::timing::{Margins, Timing};
use crate::audit::{
    Audit, Finding, FindingKind, LONG_PATIENCE, SolutionResult, declared, steadiness, weak_tests,
};
use crate::build::{Goal, Recording, solutions_named};
use crate::diagnostic::{Diagnostic, Result};
use crate::judge::{Grade, Options};
use crate::program::Prepared;

pub struct CheckRequest {
    pub filter: Filter,
    /// Listed solutions, by name; all of them if it is empty.
    pub solutions: Vec<String>,
    pub all_tests: bool,
    /// Runs everything again, whatever is remembered.
    pub is_fresh: bool,
    pub sanitizes: bool,
    pub recording: Recording,
}

pub fn check(workspace: &Workspace, operation: &Operation, request: &CheckRequest) -> Result<Audit> {
    let (package, session) = (workspace.package(), Session::begin(workspace, operation)?);
    let (store, workers, compiler) = (&session.store, &operation.workers, &session.compiler());
    let (selection, listed) =
        (request.filter.held_tests(package)?, solutions_named(package, &request.solutions)?);
    let options = Options { patience: LONG_PATIENCE, ..operation.judging(package)? };
    package.require_all(listed.iter().map(|solution| &solution.path).chain(selftest::files(package)))?;
    let built = session.build(compiler, Goal::Answers, &selection, request.recording)?;
    let (suite, judge) = (selection.suite(package, &built)?, session.judge(compiler, options)?);
    let prepared = workers.map("compiling", &listed, |solution| compiler.listed_solution(solution))?;
    let cache = if request.is_fresh { store.verdicts().afresh() } else { store.verdicts() };
    let grading = session.grading(&judge, &suite).on_all_tests(request.all_tests).kept_in(cache);

    let mut findings: Vec<Finding> =
        Finding::all(FindingKind::GivenAnswer, built.disagreements.clone()).collect();
    let mut add =
        |kind: FindingKind, diagnostics: Vec<Diagnostic>| findings.extend(Finding::all(kind, diagnostics));
    let mut solutions = Vec::new();
    for (solution, result) in listed.into_iter().zip(grade_prepared(&grading, workers, prepared)?) {
        let (kind, faults) = match &result {
            Prepared::Ready((_, grade)) => (
                FindingKind::Solution,
                declared::faults(package, solution, grade, &suite, selection.is_everything()),
            ),
            Prepared::Rejected(error) => (FindingKind::Solution, vec![error.diagnostic(&solution.path)]),
            Prepared::NoCompiler(missing) => {
                let warning =
                    Diagnostic::warning(format!("{} was skipped: {}", solution.path.value, missing.message));
                (FindingKind::Skipped, vec![warning.help(&missing.help)])
            }
        };
        solutions.push(SolutionResult {
            solution: solution.clone(),
            result,
            is_as_declared: faults.is_empty(),
        });
        add(kind, faults);
    }
    if selection.is_everything() {
        add(
            FindingKind::InvalidInput,
            selftest::accepted_invalid_inputs(package, store, workers, &session.validator(compiler)?)?,
        );
        let needs_answers = package.checker_tests.iter().any(|test| test.answer.is_none());
        let solver = if needs_answers { session.solver(compiler)? } else { None };
        let tester = CheckerTester { package, store, workers, judge: &judge };
        add(FindingKind::CheckerTest, tester.failed_tests(solver.as_ref())?);
        add(FindingKind::CheckerProbe, tester.accepted_probes(&suite.tests)?);
    }
    let mut timing = Timing::default();
    if !suite.is_partial {
        add(FindingKind::Bound, weak_tests::unreached_bounds(package, &built, &suite));
        add(FindingKind::ConstantAnswer, weak_tests::constant_answers(package, &suite));
        timing = Margins { package, store, suite: &suite, grading }.measure(&solutions)?;
        add(FindingKind::Timing, timing.warnings());
    }
    add(FindingKind::LineEnds, weak_tests::carriage_returns(package, store, &suite)?);
    add(FindingKind::Duplicate, weak_tests::duplicates(package, &suite));
    add(
        FindingKind::Generator,
        steadiness::unsteady_generators(package, store, workers, &session.generator(compiler), &suite)?,
    );
    let grades: Vec<&Grade> = solutions.iter().filter_map(SolutionResult::grade).collect();
    if selection.is_everything() && grades.len() == package.solutions.len() {
        add(FindingKind::AlikeSubtasks, weak_tests::alike_subtasks(package, &grades));
    }
    if request.sanitizes {
        let judge = &session.judge(compiler, Options::UNCONFINED)?;
        add(
            FindingKind::UndefinedBehaviour,
            Sanitizer { package, store, workers, compiler, judge }.run(&suite, &solutions)?,
        );
    }
    if selection.is_everything() {
        let correct = solutions.iter().filter(|entry| entry.solution.is_correct(&package.max_points()));
        let right = correct.filter_map(|entry| entry.result.ready()).map(|(program, _)| program).next();
        let kit = super::kit::Kit { workspace, session: &session, operation, suite: &suite };
        findings.extend(Finding::all(FindingKind::Kit, kit.findings(right)?));
        let documents = Vec::from_iter(package.texts.statements.iter().chain(&package.texts.editorials));
        match super::statements::Typesetter::new(package, &session, compiler, operation, &documents) {
            Ok(typesetter) => findings.extend(typesetter.findings()?),
            // A solution that cannot give a transcript has its own finding, which must still be shown.
            Err(crate::diagnostic::Error::Broken(faults)) => {
                findings.extend(Finding::all(FindingKind::Statement, faults))
            }
            Err(error) => return Err(error),
        }
    }
    Ok(Audit { changes: built.changes, suite, solutions, findings, timing })
}
