//! Each command: its request, its call and its report.

use std::env;
use std::path::{Path, PathBuf};

use super::args::{self, Command, Common};
use super::{debugger, reference};
use crate::audit::hunt::SearchSummary;
use crate::build::{Goal, Recording};
use crate::diagnostic::{Error, Result};
use crate::engine::building::{self, BuildRequest, ValidateRequest};
use crate::engine::checking::{self, CheckRequest};
use crate::engine::grading::{self, GradeRequest};
use crate::engine::hunting::{self, HuntRequest, Search};
use crate::engine::new::{self, NewRequest};
use crate::engine::previews::test_previews;
use crate::engine::running::{self, RunRequest};
use crate::engine::statements::{self, StatementRequest};
use crate::engine::strengthening::{self, StrengthenRequest};
use crate::engine::{Filter, Operation, Workspace, booklets, doctor, exchanging};
use crate::exchange::Arrival;
use crate::notation::Validity;
use crate::package::{Round, Time};
use crate::report::{self, Report, diagnostics, html};
use crate::score::Verdict;
use crate::store::{Destination, Ledger};

/// Whether the thing examined is as it should be.
pub(super) type AllIsWell = bool;

pub struct Invocation<'a> {
    pub common: &'a Common,
    pub operation: &'a Operation,
}

fn filter(filter: args::Filter) -> Filter {
    Filter { subtasks: filter.subtask, tests: filter.test }
}

fn search(search: args::Search, time: Time) -> Search {
    Search {
        subtasks: search.subtask,
        time: time.0,
        seed: search.seed,
        saves: search.save,
        seeks_slowest: false,
    }
}

pub(super) fn check_request(args: &args::Check) -> CheckRequest {
    CheckRequest {
        filter: Filter { subtasks: args.filter.subtask.clone(), tests: args.filter.test.clone() },
        solutions: args.listed.solution.clone(),
        all_tests: args.all_tests,
        is_fresh: args.fresh,
        sanitizes: args.sanitize,
        recording: if args.locked { Recording::Locked } else { Recording::Update },
    }
}

/// It refuses now if the page could not be written afterwards.
pub(super) fn page_at<'a>(ledger: &'a Ledger, path: Option<&'a Path>) -> Result<Option<Destination<'a>>> {
    let page = path.map(|path| Destination::new(ledger, path)).transpose()?;
    let page = page.map(|page| page.signed(Some(html::SIGNATURE)));
    page.iter().try_for_each(Destination::check).map(|()| page)
}

impl Invocation<'_> {
    pub fn run(&self, command: Command) -> Result<AllIsWell> {
        match command {
            Command::New(args) => self.new_package(args),
            Command::Generate(filter) => self.build(Goal::Inputs, filter, Recording::Update),
            Command::Validate(args) if args.files.is_empty() => {
                self.build(Goal::Validity, args.filter, Recording::Leave)
            }
            Command::Validate(args) => self.validate(args),
            Command::Solve(filter) => self.build(Goal::Answers, filter, Recording::Update),
            Command::Build(args) if args.locked => self.build(Goal::Answers, args.filter, Recording::Locked),
            Command::Build(args) => self.build(Goal::Answers, args.filter, Recording::Update),
            Command::Tests(args) => self.tests(args),
            Command::Grade(args) => self.grade(args),
            Command::Run(args) => self.run_program(args),
            Command::Check(args) => self.check(args),
            Command::Watch(args) => self.watch(args),
            Command::Hunt(args) => self.hunt(args),
            Command::Strengthen(args) => self.strengthen(args),
            Command::Mutate(args) => self.mutate(args),
            Command::Contest(args) => self.contest(args),
            Command::Merge(args) => self.merge(args),
            Command::Statement(args) => self.statement(args),
            Command::Import(args) => self.import(args),
            Command::Export(args) => self.export(args),
            Command::Doctor => self.doctor(),
            Command::Completions { shell } => reference::completions(shell).map(|()| true),
            Command::Man => reference::manual_page().map(|()| true),
            Command::Schema { output } => reference::schema(output.as_deref()).map(|()| true),
        }
    }

    pub(super) fn workspace(&self) -> Result<Workspace> {
        Workspace::find(self.common.package.as_deref(), self.operation)
    }

    pub(super) fn round(&self) -> Result<Option<Round>> {
        Round::find(self.common.package.as_deref())
    }

    /// A folder to make is taken from `-C`.
    fn new_folder(&self, folder: &Path) -> PathBuf {
        self.common.package.as_deref().unwrap_or(Path::new("")).join(folder)
    }

    pub(super) fn print(&self, report: &impl Report, all_is_well: bool) -> Result<AllIsWell> {
        report::print(report, self.common.json).map(|()| all_is_well)
    }

    fn new_package(&self, args: args::New) -> Result<AllIsWell> {
        let request = NewRequest {
            folder: self.new_folder(&args.folder),
            kind: args.kind,
            language: args.language,
            is_round: args.round,
            ci: args.ci,
        };
        self.print(&new::new(self.operation, &request)?, true)
    }

    fn build(&self, goal: Goal, wanted: args::Filter, recording: Recording) -> Result<AllIsWell> {
        let request = BuildRequest { goal, filter: filter(wanted), recording };
        if let Some(round) = self.round()? {
            return self.build_round(&round, &request);
        }
        let workspace = self.workspace()?;
        let result = building::build(&workspace, self.operation, &request)?;
        self.print(&report::tests::BuildReport { package: workspace.package(), result: &result }, true)
    }

    fn validate(&self, args: args::Validate) -> Result<AllIsWell> {
        let request = ValidateRequest { files: args.files, subtasks: args.filter.subtask };
        let files = building::validate(&self.workspace()?, self.operation, &request)?;
        for file in &files {
            if let Validity::Invalid(fault) = &file.validity {
                diagnostics::print(fault);
            }
        }
        self.print(
            &report::tests::ValidationReport(&files),
            files.iter().all(|file| file.validity.is_valid()),
        )
    }

    fn tests(&self, mut args: args::Tests) -> Result<AllIsWell> {
        args.filter.test.extend(args.name);
        let workspace = self.workspace()?;
        let tests = building::tests(&workspace, self.operation, &filter(args.filter))?;
        if let Some(out) = &args.svg {
            building::write_picture(&workspace, self.operation, &tests, out)?;
        }
        self.print(&report::tests::TestsReport { package: workspace.package(), tests: &tests }, true)
    }

    fn grade(&self, args: args::Grade) -> Result<AllIsWell> {
        let workspace = self.workspace()?;
        let request = GradeRequest {
            programs: args.programs,
            solutions: args.listed.solution,
            filter: filter(args.filter),
            all_tests: args.all_tests,
        };
        let (package, result) = (workspace.package(), grading::grade(&workspace, self.operation, &request)?);
        let here = env::current_dir().unwrap_or_default();
        let prefix = package.root.strip_prefix(here).unwrap_or(&package.root);
        self.print(
            &report::grade::GradeReport { package, result: &result, prefix },
            result.all_earn_full_points(),
        )
    }

    fn run_program(&self, args: args::Run) -> Result<AllIsWell> {
        let input = args.input.or(args.test).filter(|path| path != Path::new("-"));
        let request = RunRequest {
            program: args.program,
            input,
            subtask: args.subtask,
            wants_transcript: args.transcript,
            sanitizes: args.sanitize,
        };
        if args.debug {
            return Err(debugger::hand_over(running::debugging(
                &self.workspace()?,
                self.operation,
                &request,
            )?));
        }
        let result = running::run(&self.workspace()?, self.operation, &request)?;
        let is_ok = result.run.verdict == Verdict::Ok;
        let print = if self.common.json { report::run::print_as_json } else { report::run::print };
        print(result).map(|()| is_ok)
    }

    fn check(&self, args: args::Check) -> Result<AllIsWell> {
        if let Some(round) = self.round()? {
            return self.check_round(&round, args);
        }
        let mut workspace = self.workspace()?;
        let (ledger, mut request) = (workspace.package().ledger()?, check_request(&args));
        let page = page_at(&ledger, args.html.as_deref())?;
        let mut fresh = Default::default();
        if args.record {
            fresh = checking::record_results(&workspace, self.operation, &request)?;
            workspace.reload(self.operation)?;
            request.is_fresh = false;
        }
        let (package, mut audit) =
            (workspace.package(), checking::check(&workspace, self.operation, &request)?);
        audit.unmark_reuse(&fresh);
        let has_passed = audit.passes(args.strict);
        let report =
            report::audit::AuditReport { package, audit: &audit, has_passed, shows_stops: args.all_tests };
        self.print(&report, has_passed)?;
        if let Some(page) = page {
            page.write(
                html::audit_page(&report, &test_previews(self.operation, package, &audit)?)?.as_bytes(),
            )?;
        }
        Ok(has_passed)
    }

    /// The finds are shown even if they could not be saved.
    fn print_search(
        &self,
        report: &impl Report,
        summary: &SearchSummary,
        is_well: bool,
    ) -> Result<AllIsWell> {
        let faults = &summary.faults_of_saving;
        self.print(report, is_well && faults.is_empty())?;
        faults.iter().for_each(report::diagnostics::print);
        if faults.is_empty() { Ok(is_well) } else { Err(Error::Broken(Vec::new())) }
    }

    fn hunt(&self, args: args::Hunt) -> Result<AllIsWell> {
        let workspace = self.workspace()?;
        let ledger = workspace.package().ledger()?;
        let page = page_at(&ledger, args.html.as_deref())?;
        let request = HuntRequest {
            program: args.program,
            solutions: args.listed.solution,
            search: Search { seeks_slowest: args.slowest, ..search(args.search, args.time) },
            out: args.out,
        };
        let result = hunting::hunt(&workspace, self.operation, &request)?;
        if let Some(page) = page {
            page.write(html::finds_page(workspace.package(), &result)?.as_bytes())?;
        }
        self.print_search(
            &report::hunt::HuntReport { package: workspace.package(), result: &result },
            &result.summary,
            !result.has_found(),
        )
    }

    fn strengthen(&self, args: args::Strengthen) -> Result<AllIsWell> {
        let workspace = self.workspace()?;
        let request = StrengthenRequest {
            search: search(args.search, args.time),
            most: args.most.into(),
            room: args.room.0,
        };
        let result = strengthening::strengthen(&workspace, self.operation, &request)?;
        self.print_search(
            &report::strengthen::StrengthenReport { package: workspace.package(), result: &result },
            &result.summary,
            result.is_settled(),
        )
    }

    fn mutate(&self, args: args::Mutate) -> Result<AllIsWell> {
        let workspace = self.workspace()?;
        let result = hunting::mutate(&workspace, self.operation, &search(args.search, args.time))?;
        self.print_search(
            &report::mutate::MutateReport { package: workspace.package(), result: &result },
            &result.summary,
            !result.has_holes(),
        )
    }

    fn statement(&self, args: args::Statement) -> Result<AllIsWell> {
        let request =
            StatementRequest { language: args.language, is_editorial: args.editorial, out: args.out };
        let paths = match self.round()? {
            Some(round) => booklets::booklet(&round, self.operation, &request)?,
            None => statements::statement(&self.workspace()?, self.operation, &request)?,
        };
        let files = paths.iter().map(|path| path.to_string_lossy().into_owned()).collect();
        self.print(&report::json::StatementFiles { files }, true)
    }

    fn import(&self, args: args::Import) -> Result<AllIsWell> {
        let folder = self.new_folder(&args.folder);
        match exchanging::import(self.operation, &args.source, &folder, &args.accept)? {
            Arrival::Task(imported) => {
                self.print(&report::exchange::ImportReport { imported: &imported, folder: &folder }, true)
            }
            Arrival::Round(imported) => self
                .print(&report::exchange::RoundImportReport { imported: &imported, folder: &folder }, true),
        }
    }

    fn export(&self, args: args::Export) -> Result<AllIsWell> {
        let request = exchanging::ExportRequest {
            format: args.format,
            version: args.format_version.as_deref(),
            out: &args.out,
            accepted: &args.accept,
        };
        let exported = match self.round()? {
            Some(round) => exchanging::export_round(&round, self.operation, &request)?,
            None => exchanging::export(&self.workspace()?, self.operation, &request)?,
        };
        self.print(&report::exchange::ExportReport { exported: &exported, out: &args.out }, true)
    }

    /// A missing compiler matters only to those who need it.
    fn doctor(&self) -> Result<AllIsWell> {
        let diagnosis = doctor::doctor(self.operation, self.common.package.as_deref())?;
        self.print(&diagnosis, diagnosis.can_confine)
    }
}
