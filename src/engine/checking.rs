//! `check`: builds, holds every solution to its declared result, and looks for weak spots.

use std::collections::HashSet;
use std::path::PathBuf;

use super::kit;
use super::operation::Operation;
use super::project::{Project, ProjectResults};
use super::statements::Typesetter;
use super::suites::build_tests;
use crate::audit::advice::Timing;
use crate::audit::sanitize::undefined_behaviour;
use crate::audit::timing::Margins;
use crate::audit::{
    Audit, Finding, FindingKind, LONG_PATIENCE, SolutionResult, declared, hollow_tests, record, selftest,
    steadiness, waivers, weak_tests,
};
use crate::build::{Built, Changes, ChecksumMode, Filter, Goal, Selection, SolutionFilter, solutions_named};
use crate::diagnostic::{Diagnostic, Error, Result, Subject};
use crate::judge::{BuiltTest, Grade, Grading, Judge, Options, Suite, judging_options};
use crate::package::{Package, Solution};
use crate::program::{Prepared, Program, Session};

#[derive(clap::Args, Default)]
pub struct CheckRequest {
    /// Run every test, and show which ones stop each wrong solution
    #[arg(long)]
    pub all_tests: bool,
    /// Exit with 1 instead of changing SHA256SUMS
    #[arg(long)]
    pub locked: bool,
    /// Fail on warnings too
    #[arg(long)]
    pub strict: bool,
    /// Run the solutions again, even where nothing has changed
    #[arg(long)]
    pub fresh: bool,
    /// Look for undefined behaviour in the correct C++ and C solutions
    #[arg(long)]
    pub sanitize: bool,
    /// First write the results that the solutions get into package.toml, as their declared ones
    #[arg(long, conflicts_with_all = ["subtask", "test"])]
    pub record: bool,
    /// Also write the audit as one self-contained page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub filter: Filter,
    #[command(flatten)]
    pub listed: SolutionFilter,
}

pub type Checked = ProjectResults<Audit>;

/// With `--record`, the results that the solutions get are first written into `package.toml`, as their declared ones.
pub fn check(project: &Project, operation: &Operation, request: &CheckRequest) -> Result<Checked> {
    let record = |_: &str, session: &Session| record_results(session, request);
    let recorded = request.record.then(|| project.for_each_task(operation, |_| false, record)).transpose()?;
    let checksums = if request.locked { ChecksumMode::Locked } else { ChecksumMode::Update };
    let is_fresh = request.fresh && !request.record;
    let audit = |folder: &str, session: &Session| {
        let auditor = Auditor { is_fresh, ..Auditor::new(session, request, checksums) };
        Ok(auditor.audit()?.seen_from_round(folder, &operation.command_folder))
    };
    let mut checked = project.for_each_task(operation, |_| false, audit)?;
    for (task, recorded) in checked.tasks.iter_mut().zip(recorded.into_iter().flat_map(|all| all.tasks)) {
        match (&mut task.result, recorded.result) {
            (Ok((_, audit)), Ok((_, fresh))) => audit.unmark_reuse(&fresh),
            (result, Err(error)) => *result = Err(error),
            (Err(_), Ok(_)) => {}
        }
    }
    Ok(checked.with_offered_commands())
}

/// Returns the solutions that really ran.
fn record_results(session: &Session, request: &CheckRequest) -> Result<HashSet<String>> {
    let listed = solutions_named(&session.package, &request.listed.solution)?;
    let audit =
        Auditor::new(session, request, ChecksumMode::Leave).results(&Selection::default(), &listed)?;
    let changes = record::record(&session.package, &audit.solutions, &session.workers)?;
    if changes.is_empty() {
        session.workers.report(Diagnostic::note("nothing to record"));
    }
    for line in changes {
        session.workers.report(Diagnostic::note(format!("recorded for {line}")));
    }
    Ok(audit.freshly_run())
}

pub(super) struct Auditor<'a> {
    session: &'a Session,
    package: &'a Package,
    request: &'a CheckRequest,
    checksums: ChecksumMode,
    /// No verdict is taken from the cache.
    is_fresh: bool,
    options: Options,
    on_built: Option<OnBuilt<'a>>,
}

/// Gets all the tests once they are built, before any solution runs on them, and may add to their changes.
pub(super) type OnBuilt<'a> = &'a (dyn Fn(&Suite, &mut Changes) + Sync);

impl<'a> Auditor<'a> {
    pub fn new(session: &'a Session, request: &'a CheckRequest, checksums: ChecksumMode) -> Auditor<'a> {
        let options = Options { patience: LONG_PATIENCE, ..judging_options(session) };
        Auditor {
            session,
            package: &session.package,
            request,
            checksums,
            is_fresh: request.fresh,
            options,
            on_built: None,
        }
    }

    pub fn on_built(self, listener: OnBuilt<'a>) -> Auditor<'a> {
        Auditor { on_built: Some(listener), ..self }
    }

    /// The solutions' results, with no search for weak spots.
    pub fn results(&self, selection: &Selection, listed: &[&Solution]) -> Result<Audit> {
        self.package.require_all(listed.iter().map(|solution| &solution.path))?;
        let built = build_tests(self.session, Goal::Answers, selection, self.checksums)?;
        self.graded(selection, listed, &built, &Judge::new(self.session, self.options)?)
    }

    pub fn audit(&self) -> Result<Audit> {
        let Auditor { package, session, request, .. } = *self;
        let selection = Selection::new(package, &request.filter, true)?;
        let listed = solutions_named(package, &request.listed.solution)?;
        package.require_all(listed.iter().map(|solution| &solution.path).chain(selftest::files(package)))?;
        let built = build_tests(session, Goal::Answers, &selection, self.checksums)?;
        let judge = Judge::new(session, self.options)?;
        let mut audit = self.graded(&selection, &listed, &built, &judge)?;
        if selection.is_everything() {
            audit.add(FindingKind::InvalidInput, selftest::accepted_invalid_inputs(session)?);
            audit.add(FindingKind::CheckerTest, selftest::failed_checker_tests(session, &judge)?);
            audit.add(
                FindingKind::CheckerProbe,
                selftest::accepted_probes(session, &judge, &audit.suite.tests)?,
            );
        }
        self.find_weak_spots(&mut audit, &selection, &built, &judge)?;
        if selection.is_everything() {
            self.check_handouts(&mut audit)?;
        }
        let has_all = selection.is_everything() && listed.len() == package.solutions.len();
        let has_graded_all = audit.solutions.iter().all(|entry| entry.grade().is_some());
        waivers::apply(package, &mut audit.findings, |kind| match kind {
            FindingKind::UndefinedBehaviour => has_all && has_graded_all && request.sanitize,
            FindingKind::AlikeSubtasks => has_all && has_graded_all,
            _ => has_all,
        });
        Ok(audit)
    }

    fn grading<'g>(&'g self, judge: &'g Judge, suite: &'g Suite) -> Grading<'g> {
        let verdicts = self.session.store.verdicts();
        let cache = if self.is_fresh { verdicts.afresh() } else { verdicts };
        Grading::new(judge, suite).for_audit().on_all_tests(self.request.all_tests).kept_in(cache)
    }

    fn graded(
        &self,
        selection: &Selection,
        listed: &[&Solution],
        built: &Built,
        judge: &Judge,
    ) -> Result<Audit> {
        let Session { package, workers, store, .. } = self.session;
        let suite = selection.suite(package, built)?;
        let mut changes = built.changes.clone();
        if let Some(listener) = self.on_built.filter(|_| !suite.is_partial) {
            listener(&suite, &mut changes);
        }
        let prepared = workers.map("compiling", listed, |solution| self.session.compile_listed(solution))?;
        let mut findings: Vec<Finding> =
            Finding::all(FindingKind::GivenAnswer, built.disagreements.clone()).collect();
        let mut solutions = Vec::new();
        for (&solution, result) in listed.iter().zip(self.grading(judge, &suite).all_prepared(prepared)?) {
            let (kind, faults) = self.faults_of(solution, &result, &suite, selection);
            let is_as_declared = faults.is_empty();
            solutions.push(SolutionResult { solution: solution.clone(), result, is_as_declared });
            findings.extend(Finding::all(kind, faults));
        }
        let files_of =
            |test: &BuiltTest| (store.path(test.input), test.answer.map(|answer| store.path(answer)));
        let files = suite.tests.iter().map(files_of).collect();
        Ok(Audit { changes, suite, files, solutions, findings, timing: Timing::default() })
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
                (
                    FindingKind::Skipped,
                    vec![warning.about(Subject::File, [&*solution.path]).help(&missing.help)],
                )
            }
        }
    }

    fn find_weak_spots(
        &self,
        audit: &mut Audit,
        selection: &Selection,
        built: &Built,
        judge: &Judge,
    ) -> Result<()> {
        let (session, Session { package, store, .. }) = (self.session, self.session);
        let Audit { suite, solutions, findings, timing, .. } = audit;
        let mut add = |kind: FindingKind, found: Vec<Diagnostic>| findings.extend(Finding::all(kind, found));
        if !suite.is_partial {
            add(FindingKind::Bound, weak_tests::unreached_bounds(package, built, suite));
            add(FindingKind::LineKind, hollow_tests::idle_lines(session, suite)?);
            add(FindingKind::RefusedDraws, hollow_tests::refused_draws(session, suite)?);
            add(FindingKind::ConstantAnswer, weak_tests::constant_answers(package, suite));
            *timing = Margins { session, suite, grading: self.grading(judge, suite) }.measure(solutions)?;
            add(FindingKind::Timing, timing.warnings());
        }
        add(FindingKind::LineEnds, weak_tests::carriage_returns(package, store, suite)?);
        add(FindingKind::NotANumber, weak_tests::failed_numbers(package, store, suite)?);
        add(FindingKind::Duplicate, weak_tests::duplicates(package, suite));

        add(FindingKind::Generator, steadiness::unsteady_generators(session, suite)?);
        let grades: Vec<&Grade> = solutions.iter().filter_map(SolutionResult::grade).collect();
        if selection.is_everything() && grades.len() == package.solutions.len() {
            add(FindingKind::AlikeSubtasks, weak_tests::alike_subtasks(package, &grades));
        }
        if self.request.sanitize {
            add(FindingKind::UndefinedBehaviour, undefined_behaviour(session, suite, solutions)?);
        }
        Ok(())
    }

    /// The contestants' kit and the statements.
    fn check_handouts(&self, audit: &mut Audit) -> Result<()> {
        let Auditor { package, session, .. } = *self;
        let correct = audit.solutions.iter().filter(|entry| entry.solution.is_correct(&package.max_points()));
        // One that fails its own tests would fail the tester's too, and that is no fault of the tester.
        let correct = correct.filter(|entry| entry.is_as_declared);
        let right = correct.filter_map(|entry| entry.result.ready()).map(|(program, _)| program).next();

        audit.add(FindingKind::Kit, kit::findings(session, &audit.suite, right)?);
        let documents = Vec::from_iter(package.texts.documents());
        match Typesetter::new(session, &documents) {
            Ok(typesetter) => audit.add(FindingKind::Statement, typesetter.findings()?),
            // A solution that cannot give a transcript has its own finding, which must still be shown.
            Err(Error::Broken(faults)) => audit.add(FindingKind::Statement, faults),
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
