//! `check`: builds, holds every solution to its declared result, and looks for weak spots.

use std::collections::HashSet;

use super::grading::grade_prepared;
use super::kit::Kit;
use super::operation::Operation;
use super::session::Session;
use super::statements::Typesetter;
use super::workspace::{Filter, Workspace};
use crate::audit::sanitize::Sanitizer;
use crate::audit::selftest::{self, CheckerTester};
use crate::audit::timing::{Margins, Timing};
use crate::audit::{
    Audit, Finding, FindingKind, LONG_PATIENCE, SolutionResult, declared, record, steadiness, waivers,
    weak_tests,
};
use crate::build::{Built, Goal, Recording, Selection, solutions_named};
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::judge::{BuiltTest, Grade, Grading, Judge, Options, Suite};
use crate::package::{Package, Solution};
use crate::program::{Compiler, Prepared, Program};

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
    let session = Session::begin(workspace, operation)?;
    Auditor::new(workspace, operation, &session, &session.compiler(), request).audit()
}

/// Writes the results that the solutions get into `package.toml`, as their declared ones. Returns those that really ran.
pub fn record_results(
    workspace: &Workspace,
    operation: &Operation,
    request: &CheckRequest,
) -> Result<HashSet<String>> {
    let (package, session) = (workspace.package(), Session::begin(workspace, operation)?);
    let (compiler, listed) = (session.compiler(), solutions_named(package, &request.solutions)?);
    let request = CheckRequest {
        filter: Filter::default(),
        solutions: Vec::new(),
        recording: Recording::Leave,
        ..*request
    };
    let audit = Auditor::new(workspace, operation, &session, &compiler, &request)
        .results(&Selection::default(), &listed)?;
    let changes = record::record(package, &audit.solutions, &operation.workers)?;
    if changes.is_empty() {
        operation.workers.report(Diagnostic::note("nothing to record"));
    }
    for line in changes {
        operation.workers.report(Diagnostic::note(format!("recorded for {line}")));
    }
    Ok(audit.freshly_run())
}

pub(super) struct Auditor<'a> {
    workspace: &'a Workspace,
    package: &'a Package,
    operation: &'a Operation,
    session: &'a Session<'a>,
    compiler: &'a Compiler<'a>,
    request: &'a CheckRequest,
    options: Options,
}

impl<'a> Auditor<'a> {
    pub fn new(
        workspace: &'a Workspace,
        operation: &'a Operation,
        session: &'a Session<'a>,
        compiler: &'a Compiler<'a>,
        request: &'a CheckRequest,
    ) -> Auditor<'a> {
        let package = workspace.package();
        let options = Options { patience: LONG_PATIENCE, ..operation.judging(package) };
        Auditor { workspace, package, operation, session, compiler, request, options }
    }

    /// The solutions' results, with no search for weak spots.
    pub fn results(&self, selection: &Selection, listed: &[&Solution]) -> Result<Audit> {
        self.package.require_all(listed.iter().map(|solution| &solution.path))?;
        let built = self.session.build(self.compiler, Goal::Answers, selection, self.request.recording)?;
        self.graded(selection, listed, &built, &self.session.judge(self.compiler, self.options)?)
    }

    pub fn audit(&self) -> Result<Audit> {
        let Auditor { package, session, compiler, request, .. } = *self;
        let (selection, listed) =
            (request.filter.held_tests(package)?, solutions_named(package, &request.solutions)?);
        package.require_all(listed.iter().map(|solution| &solution.path).chain(selftest::files(package)))?;
        let built = session.build(compiler, Goal::Answers, &selection, request.recording)?;
        let judge = session.judge(compiler, self.options)?;
        let mut audit = self.graded(&selection, &listed, &built, &judge)?;
        if selection.is_everything() {
            audit.findings.extend(self.faults_of_tools(&judge, &audit.suite)?);
        }
        self.find_weak_spots(&mut audit, &selection, &built, &judge)?;
        if selection.is_everything() {
            audit.findings.extend(self.faults_of_handouts(&audit)?);
        }
        let has_all = selection.is_everything() && listed.len() == package.solutions.len();
        let has_graded_all = audit.solutions.iter().all(|entry| entry.grade().is_some());
        waivers::apply(package, &mut audit.findings, |kind| match kind {
            FindingKind::UndefinedBehaviour => has_all && has_graded_all && request.sanitizes,
            FindingKind::AlikeSubtasks => has_all && has_graded_all,
            _ => has_all,
        });
        Ok(audit)
    }

    fn grading<'g>(&'g self, judge: &'g Judge, suite: &'g Suite) -> Grading<'g> {
        let verdicts = self.session.store.verdicts();
        let cache = if self.request.is_fresh { verdicts.afresh() } else { verdicts };
        self.session.grading(judge, suite).for_audit().on_all_tests(self.request.all_tests).kept_in(cache)
    }

    fn graded(
        &self,
        selection: &Selection,
        listed: &[&Solution],
        built: &Built,
        judge: &Judge,
    ) -> Result<Audit> {
        let (package, workers, store) = (self.package, &self.operation.workers, &self.session.store);
        let suite = selection.suite(package, built)?;
        let prepared =
            workers.map("compiling", listed, |solution| self.compiler.listed_solution(solution))?;
        let mut findings: Vec<Finding> =
            Finding::all(FindingKind::GivenAnswer, built.disagreements.clone()).collect();
        let mut solutions = Vec::new();
        for (&solution, result) in
            listed.iter().zip(grade_prepared(&self.grading(judge, &suite), workers, prepared)?)
        {
            let (kind, faults) = self.faults_of(solution, &result, &suite, selection);
            solutions.push(SolutionResult {
                solution: solution.clone(),
                result,
                is_as_declared: faults.is_empty(),
            });
            findings.extend(Finding::all(kind, faults));
        }
        let files_of =
            |test: &BuiltTest| (store.path(test.input), test.answer.map(|answer| store.path(answer)));
        let files = suite.tests.iter().map(files_of).collect();
        Ok(Audit {
            changes: built.changes.clone(),
            suite,
            files,
            solutions,
            findings,
            timing: Timing::default(),
        })
    }

    fn faults_of(
        &self,
        solution: &Solution,
        result: &Prepared<(Program, Grade)>,
        suite: &Suite,
        selection: &Selection,
    ) -> (FindingKind, Vec<Diagnostic>) {
        match result {
            Prepared::Ready((_, grade)) => (
                FindingKind::Solution,
                declared::faults(self.package, solution, grade, suite, selection.is_everything()),
            ),
            Prepared::Rejected(error) => (FindingKind::Solution, vec![error.diagnostic(&solution.path)]),
            Prepared::NoCompiler(missing) => {
                let warning =
                    Diagnostic::warning(format!("{} was skipped: {}", solution.path.value, missing.message));
                (FindingKind::Skipped, vec![warning.help(&missing.help)])
            }
        }
    }

    /// Of the validators and the checker.
    fn faults_of_tools(&self, judge: &Judge, suite: &Suite) -> Result<Vec<Finding>> {
        let Auditor { package, session, compiler, .. } = *self;
        let (store, workers) = (&session.store, &self.operation.workers);
        let accepted =
            selftest::accepted_invalid_inputs(package, store, workers, &session.validator(compiler)?)?;
        let needs_answers = package.checker_tests.iter().any(|test| test.answer.is_none());
        let solver = if needs_answers { session.solver(compiler)? } else { None };
        let tester = CheckerTester { package, store, workers, judge };
        Ok(Finding::all(FindingKind::InvalidInput, accepted)
            .chain(Finding::all(FindingKind::CheckerTest, tester.failed_tests(solver.as_ref())?))
            .chain(Finding::all(FindingKind::CheckerProbe, tester.accepted_probes(&suite.tests)?))
            .collect())
    }

    fn find_weak_spots(
        &self,
        audit: &mut Audit,
        selection: &Selection,
        built: &Built,
        judge: &Judge,
    ) -> Result<()> {
        let Auditor { package, session, compiler, .. } = *self;
        let (store, workers) = (&session.store, &self.operation.workers);
        let Audit { suite, solutions, findings, timing, .. } = audit;
        let mut add = |kind: FindingKind, found: Vec<Diagnostic>| findings.extend(Finding::all(kind, found));
        if !suite.is_partial {
            add(FindingKind::Bound, weak_tests::unreached_bounds(package, built, suite));
            add(FindingKind::ConstantAnswer, weak_tests::constant_answers(package, suite));
            *timing =
                Margins { package, store, suite, grading: self.grading(judge, suite) }.measure(solutions)?;
            add(FindingKind::Timing, timing.warnings());
        }
        add(FindingKind::LineEnds, weak_tests::carriage_returns(package, store, suite)?);
        add(FindingKind::NotANumber, weak_tests::failed_numbers(package, store, suite)?);
        add(FindingKind::Duplicate, weak_tests::duplicates(package, suite));
        let generator = session.generator(compiler);
        add(
            FindingKind::Generator,
            steadiness::unsteady_generators(package, store, workers, &generator, suite)?,
        );
        let grades: Vec<&Grade> = solutions.iter().filter_map(SolutionResult::grade).collect();
        if selection.is_everything() && grades.len() == package.solutions.len() {
            add(FindingKind::AlikeSubtasks, weak_tests::alike_subtasks(package, &grades));
        }
        if self.request.sanitizes {
            let judge = &session.judge(compiler, Options::USUAL)?;
            add(
                FindingKind::UndefinedBehaviour,
                Sanitizer { package, store, workers, compiler, judge }.run(suite, solutions)?,
            );
        }
        Ok(())
    }

    /// Of the contestants' kit and the statements.
    fn faults_of_handouts(&self, audit: &Audit) -> Result<Vec<Finding>> {
        let Auditor { workspace, package, operation, session, compiler, .. } = *self;
        let correct = audit.solutions.iter().filter(|entry| entry.solution.is_correct(&package.max_points()));
        let right = correct.filter_map(|entry| entry.result.ready()).map(|(program, _)| program).next();
        let kit = Kit { workspace, session, operation, suite: &audit.suite };
        let mut findings: Vec<Finding> = Finding::all(FindingKind::Kit, kit.findings(right)?).collect();
        let documents = Vec::from_iter(package.texts.statements.iter().chain(&package.texts.editorials));
        match Typesetter::new(package, session, compiler, operation, &documents) {
            Ok(typesetter) => findings.extend(typesetter.findings()?),
            // A solution that cannot give a transcript has its own finding, which must still be shown.
            Err(Error::Broken(faults)) => findings.extend(Finding::all(FindingKind::Statement, faults)),
            Err(error) => return Err(error),
        }
        Ok(findings)
    }
}
