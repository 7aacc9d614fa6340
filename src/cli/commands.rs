//! Each command: its call and its report.

use std::env;
use std::path::{Path, PathBuf};

use super::args::{self, Command, Common};
use super::{debugger, reference};
use crate::audit::search::SearchSummary;
use crate::build::{ChecksumMode, Filter, Goal};
use crate::diagnostic::{Error, IoContext, Result, refuse};
use crate::engine::building;
use crate::engine::checking::{self, CheckRequest};
use crate::engine::drawing::{self, RandomRequest};
use crate::engine::exchanging::{self, ExportRequest, ImportRequest};
use crate::engine::grading::{self, GradeRequest};
use crate::engine::hunting::{self, HuntRequest, MutateRequest};
use crate::engine::inferring::{self, InferRequest};
use crate::engine::new::{self, NewRequest};
use crate::engine::previews::test_previews;
use crate::engine::reviewing::{self, ReviewRequest};
use crate::engine::running::{self, RunRequest};
use crate::engine::statements::{self, StatementRequest};
use crate::engine::strengthening::{self, StrengthenRequest};
use crate::engine::{Operation, Project, ProjectResults, booklets, doctor};
use crate::exchange::ImportResult;
use crate::notation::Validity;
use crate::package::Package;
use crate::program::Session;
use crate::report::exchange::{ExportReport, ImportReport, RoundImportReport};
use crate::report::grade::GradeReport;
use crate::report::project::{ProjectAudit, ProjectBuild};
use crate::report::tests::ValidationReport;
use crate::report::{self, PackageResult, Report, Terminal, diagnostics, html};
use crate::score::Verdict;
use crate::store::{Destination, Ledger, PendingFolder};

/// Whether the thing examined is as it should be.
pub(super) type AllIsWell = bool;

pub struct Invocation<'a> {
    pub common: &'a Common,
    pub operation: &'a Operation,
    pub terminal: &'a Terminal,
}

/// It refuses now if the page could not be written afterwards.
fn page_at<'a>(ledger: &'a Ledger, path: Option<&'a Path>) -> Result<Option<Destination<'a>>> {
    let page = path.map(|path| Destination::new(ledger, path)).transpose()?;
    let page = page.map(|page| page.signed(Some(html::SIGNATURE)));
    page.iter().try_for_each(Destination::check).map(|()| page)
}

/// The exit status is the worst of the tasks'.
fn worst_of_tasks<T>(results: &ProjectResults<T>, all_is_well: bool) -> Result<AllIsWell> {
    if results.errors().any(|error| !matches!(error, Error::Wrong(_))) {
        return Err(Error::Broken(Vec::new()));
    }
    Ok(all_is_well && results.errors().next().is_none())
}

impl Invocation<'_> {
    pub fn run(&self, command: Command) -> Result<AllIsWell> {
        match command {
            Command::New(request) => self.new_package(request),
            Command::Generate(filter) => self.build(Goal::Inputs, filter, ChecksumMode::Update),
            Command::Validate(args) if args.files.is_empty() => {
                self.build(Goal::Validity, args.filter, ChecksumMode::Leave)
            }
            Command::Validate(args) => self.validate(args),
            Command::Solve(filter) => self.build(Goal::Answers, filter, ChecksumMode::Update),
            Command::Build(args) if args.locked => {
                self.build(Goal::Answers, args.filter, ChecksumMode::Locked)
            }
            Command::Build(args) => self.build(Goal::Answers, args.filter, ChecksumMode::Update),
            Command::Tests(args) => self.tests(args),
            Command::Random(request) => self.random(&request),
            Command::Grade(request) => self.grade(&request),
            Command::Run(request) => self.run_program(&request),
            Command::Check(request) => self.check(&request),
            Command::Watch(request) => self.watch(request),
            Command::Hunt(request) => self.hunt(&request),
            Command::Strengthen(request) => self.strengthen(&request),
            Command::Mutate(request) => self.mutate(&request),
            Command::Infer(request) => self.infer(&request),
            Command::Review(request) => self.review(&request),
            Command::Contest(request) => self.contest(request),
            Command::Merge(args) => self.merge(args),
            Command::Statement(request) => self.statement(&request),
            Command::Import(request) => self.import(request),
            Command::Export(request) => self.export(&request),
            Command::Doctor => self.doctor(),
            Command::Completions { shell } => self.write(&reference::completions(shell)),
            Command::Man => {
                self.write(reference::manual_page().on("write", Path::new("the manual page"))?.as_bytes())
            }
            Command::Schema { output } => self.write(reference::schema(output.as_deref()).as_bytes()),
        }
    }

    pub(super) fn folder(&self) -> Option<&Path> {
        self.common.package.as_deref()
    }

    fn session(&self) -> Result<Session> {
        self.operation.open(self.folder())
    }

    /// A test or a solution is one task's, so a round takes no filter.
    fn project(&self, is_filtered: bool) -> Result<Project> {
        let project = Project::find(self.folder())?;
        if is_filtered && project.round.is_some() {
            let help = "name the task's folder with `-C DIR`";
            return refuse("--subtask, --test and --solution need one task, and this is a round", help);
        }
        Ok(project)
    }

    /// A folder to make is taken from `-C`.
    fn new_folder(&self, folder: &Path) -> PathBuf {
        self.folder().unwrap_or(Path::new("")).join(folder)
    }

    fn write(&self, bytes: &[u8]) -> Result<AllIsWell> {
        self.terminal.write_out(bytes).map(|()| true)
    }

    pub(super) fn print(&self, report: &impl Report, all_is_well: bool) -> Result<AllIsWell> {
        self.terminal.print(report).map(|()| all_is_well)
    }

    fn print_after_errors<T>(&self, results: &ProjectResults<T>, report: &impl Report) -> Result<()> {
        for error in results.errors() {
            self.terminal.write_error(&diagnostics::render_all(error.diagnostics()));
        }
        self.terminal.print(report)
    }

    /// The finds are shown even if they could not be saved.
    fn print_search(
        &self,
        report: &impl Report,
        summary: &SearchSummary,
        is_well: bool,
    ) -> Result<AllIsWell> {
        self.terminal.print(report)?;
        summary.faults_of_saving.iter().for_each(|fault| self.operation.workers.report(fault.clone()));
        if summary.faults_of_saving.is_empty() { Ok(is_well) } else { Err(Error::Broken(Vec::new())) }
    }

    /// Passes `result` on, and puts its error on the page that was asked for.
    fn on_page<T>(&self, page: Option<&Destination>, result: Result<T>) -> Result<T> {
        if let (Some(page), Err(error @ (Error::Wrong(_) | Error::Broken(_)))) = (page, &result) {
            let shown = error.clone().offered_in(&self.operation.command_folder);
            if let Err(failure) = html::stopped_page(&shown).and_then(|text| page.write(text.as_bytes())) {
                self.terminal.write_error(&diagnostics::render_all(failure.diagnostics()));
            }
        }
        result
    }

    fn new_package(&self, mut request: NewRequest) -> Result<AllIsWell> {
        request.folder = self.new_folder(&request.folder);
        self.print(&new::new(self.operation, &request)?, true)
    }

    fn build(&self, goal: Goal, filter: Filter, checksums: ChecksumMode) -> Result<AllIsWell> {
        let build = |_: &str, session: &Session| building::build(session, goal, &filter, checksums);
        let results = self.project(!filter.is_empty())?.for_each_task(self.operation, |_| false, build)?;
        let results = results.with_offered_commands();
        self.print_after_errors(&results, &ProjectBuild(&results))?;
        worst_of_tasks(&results, true)
    }

    fn validate(&self, args: args::ValidateArgs) -> Result<AllIsWell> {
        let files = building::validate(&self.session()?, &args.files, &args.filter.subtasks)?;
        for file in &files {
            if let Validity::Invalid(fault) = &file.validity {
                self.terminal.report(fault);
            }
        }
        self.print(&ValidationReport(&files), files.iter().all(|file| file.validity.is_valid()))
    }

    fn tests(&self, mut args: args::TestsArgs) -> Result<AllIsWell> {
        args.filter.tests.extend(args.name);
        let session = self.session()?;
        let tests = building::tests(&session, &args.filter)?;
        if let Some(out) = &args.svg {
            building::write_picture(&session, &tests, out)?;
        }
        self.print(&PackageResult { package: &session.package, result: &tests }, true)
    }

    fn random(&self, request: &RandomRequest) -> Result<AllIsWell> {
        let session = self.operation.begin_without_tests(Package::open(Package::find(self.folder())?)?)?;
        report::random::print(self.terminal, drawing::random(&session, request)?).map(|()| true)
    }

    fn grade(&self, request: &GradeRequest) -> Result<AllIsWell> {
        let session = self.session()?;
        let (package, result) = (&session.package, grading::grade(&session, request)?);
        let here = env::current_dir().unwrap_or_default();
        let prefix = package.root.strip_prefix(here).unwrap_or(&package.root);
        self.print(&GradeReport { package, result: &result, prefix }, result.all_earn_full_points())
    }

    fn run_program(&self, request: &RunRequest) -> Result<AllIsWell> {
        if request.debug {
            let debugging = running::debugging(&self.session()?, request)?;
            return Err(debugger::hand_over(debugging));
        }
        let result = running::run(&self.session()?, request)?;
        let is_ok = result.run.verdict == Verdict::Ok;
        let print = if self.common.json { report::run::print_as_json } else { report::run::print };
        print(self.terminal, result).map(|()| is_ok)
    }

    fn check(&self, request: &CheckRequest) -> Result<AllIsWell> {
        let project = self.project(!request.filter.is_empty() || !request.listed.solution.is_empty())?;
        let ledger = project.ledger()?;
        let page = page_at(&ledger, request.html.as_deref())?;
        let results = self.on_page(page.as_ref(), checking::check(&project, self.operation, request))?;
        let report = ProjectAudit::new(&results, request);
        self.print_after_errors(&results, &report)?;
        if let Some(page) = page {
            let mut tests = Vec::new();
            for task in &results.tasks {
                tests.push(match &task.result {
                    Ok((package, audit)) => test_previews(self.operation, package, audit)?,
                    Err(_) => Vec::new(),
                });
            }
            page.write(html::check_page(&report, &tests)?.as_bytes())?;
        }
        worst_of_tasks(&results, report.has_passed())
    }

    fn hunt(&self, request: &HuntRequest) -> Result<AllIsWell> {
        let session = self.session()?;
        let (package, ledger) = (&session.package, session.package.ledger()?);
        let page = page_at(&ledger, request.html.as_deref())?;
        let result = &self.on_page(page.as_ref(), hunting::hunt(&session, request))?;
        if let Some(page) = page {
            page.write(html::finds_page(package, result)?.as_bytes())?;
        }
        self.print_search(&PackageResult { package, result }, &result.summary, !result.has_found())
    }

    fn strengthen(&self, request: &StrengthenRequest) -> Result<AllIsWell> {
        let session = self.session()?;
        let (package, result) = (&session.package, &strengthening::strengthen(&session, request)?);
        self.print_search(&PackageResult { package, result }, &result.summary, result.is_settled())
    }

    fn mutate(&self, request: &MutateRequest) -> Result<AllIsWell> {
        let session = self.session()?;
        let (package, result) = (&session.package, &hunting::mutate(&session, request)?);
        self.print_search(&PackageResult { package, result }, &result.summary, !result.has_holes())
    }

    fn infer(&self, request: &InferRequest) -> Result<AllIsWell> {
        let session = self.session()?;
        let (package, result) = (&session.package, &inferring::infer(&session, request)?);
        self.print(&PackageResult { package, result }, result.found.is_ok())
    }

    fn review(&self, request: &ReviewRequest) -> Result<AllIsWell> {
        // No package records the page, which is ours by its signature alone.
        let records = PendingFolder::private()?;
        let ledger = Ledger::open(records.path())?;
        let page = page_at(&ledger, request.html.as_deref())?;
        let result = self
            .on_page(page.as_ref(), reviewing::review(self.operation, request).map_err(Error::into_broken))?;
        self.terminal.print(&result)?;
        if let Some(page) = page {
            page.write(html::review_page(&result)?.as_bytes())?;
        }
        match result.finding_count() {
            0 if result.tasks.iter().any(|task| task.fault().is_some()) => Err(Error::Broken(Vec::new())),
            count => Ok(count == 0),
        }
    }

    fn statement(&self, request: &StatementRequest) -> Result<AllIsWell> {
        let project = self.project(false)?;
        let paths = match &project.round {
            Some(round) => booklets::booklet(&project, round, self.operation, request)?,
            None => statements::statement(&self.session()?, request)?,
        };
        let files = paths.iter().map(|path| path.to_string_lossy().into_owned()).collect();
        self.print(&report::json::StatementFiles { files }, true)
    }

    fn import(&self, mut request: ImportRequest) -> Result<AllIsWell> {
        request.folder = self.new_folder(&request.folder);
        let folder = &request.folder;
        match &exchanging::import(self.operation, &request)? {
            ImportResult::Task(imported) => self.print(&ImportReport { imported, folder }, true),
            ImportResult::Round(imported) => self.print(&RoundImportReport { imported, folder }, true),
        }
    }

    fn export(&self, request: &ExportRequest) -> Result<AllIsWell> {
        let exported = &exchanging::export(&self.project(false)?, self.operation, request)?;
        self.print(&ExportReport { exported, out: &request.out }, true)
    }

    /// A missing compiler matters only to those who need it.
    fn doctor(&self) -> Result<AllIsWell> {
        let diagnosis = doctor::doctor(self.operation, self.folder())?;
        self.print(&diagnosis, diagnosis.can_confine)
    }
}
