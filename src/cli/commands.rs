//! Each command: its request, its call and its report.

use std::env;
use std::path::{Path, PathBuf};

use super::args::{self, Command, Common};
use super::reference;
use crate::build::{Goal, Recording};
use crate::contest::Results;
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::engine::building::{self, BuildRequest, ValidateRequest};
use crate::engine::checking::{self, CheckRequest};
use crate::engine::contest::{self, ContestRequest, ContestResult, Part, Ranked};
use crate::engine::grading::{self, GradeRequest, RunRequest};
use crate::engine::hunting::{self, HuntRequest, Search};
use crate::engine::new::{self, NewRequest};
use crate::engine::statements::{self, StatementRequest};
use crate::engine::{Filter, Operation, Workspace, doctor, exchanging};
use crate::notation::Validity;
use crate::package::Time;
use crate::report::{self, Report, diagnostics, html};
use crate::score::Verdict;
use crate::store::Destination;

/// Whether the thing examined is as it should be.
type AllIsWell = bool;

pub struct Invocation<'a> {
    pub common: &'a Common,
    pub operation: &'a Operation,
}

fn filter(filter: args::Filter) -> Filter {
    Filter { subtasks: filter.subtask, tests: filter.test }
}

fn search(search: args::Search, time: Time) -> Search {
    Search { subtasks: search.subtask, time: time.0, seed: search.seed, saves: search.save }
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
            Command::Hunt(args) => self.hunt(args),
            Command::Mutate(args) => self.mutate(args),
            Command::Contest(args) => self.contest(args),
            Command::Merge(args) => self.publish(&contest::merge(self.operation, &args.shares, &args.out)?),
            Command::Statement(args) => self.statement(args),
            Command::Import(args) => self.import(args),
            Command::Export(args) => self.export(args),
            Command::Doctor => self.doctor(),
            Command::Completions { shell } => reference::completions(shell).map(|()| true),
            Command::Man => reference::manual_page().map(|()| true),
            Command::Schema { output } => reference::schema(output.as_deref()).map(|()| true),
        }
    }

    fn workspace(&self) -> Result<Workspace> {
        Workspace::find(self.common.package.as_deref(), self.operation)
    }

    /// A folder to make is taken from `-C`.
    fn new_folder(&self, folder: &Path) -> PathBuf {
        self.common.package.as_deref().unwrap_or(Path::new("")).join(folder)
    }

    fn print(&self, report: &impl Report, all_is_well: bool) -> Result<AllIsWell> {
        report::print(report, self.common.json).map(|()| all_is_well)
    }

    fn new_package(&self, args: args::New) -> Result<AllIsWell> {
        let request =
            NewRequest { folder: self.new_folder(&args.folder), kind: args.kind, language: args.language };
        self.print(&new::new(self.operation, &request)?, true)
    }

    fn build(&self, goal: Goal, wanted: args::Filter, recording: Recording) -> Result<AllIsWell> {
        let workspace = self.workspace()?;
        let result = building::build(
            &workspace,
            self.operation,
            &BuildRequest { goal, filter: filter(wanted), recording },
        )?;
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
        };
        let result = grading::run(&self.workspace()?, self.operation, &request)?;
        let is_ok = result.run.verdict == Verdict::Ok;
        report::run::print(result, self.common.json).map(|()| is_ok)
    }

    fn check(&self, args: args::Check) -> Result<AllIsWell> {
        let workspace = self.workspace()?;
        let (package, ledger) = (workspace.package(), workspace.package().ledger()?);
        let page = args.html.as_deref().map(|path| Destination::new(&ledger, path)).transpose()?;
        let page = page.map(|page| page.signed(Some(html::SIGNATURE)));
        page.iter().try_for_each(Destination::check)?;
        let request = CheckRequest {
            filter: filter(args.filter),
            solutions: args.listed.solution,
            all_tests: args.all_tests,
            is_fresh: args.fresh,
            sanitizes: args.sanitize,
        };
        let audit = checking::check(&workspace, self.operation, &request)?;
        let has_passed = audit.passes(args.strict);
        let report =
            report::audit::AuditReport { package, audit: &audit, has_passed, shows_stops: args.all_tests };
        self.print(&report, has_passed)?;
        if let Some(page) = page {
            page.write(html::audit_page(&report)?.as_bytes())?;
        }
        Ok(has_passed)
    }

    fn hunt(&self, args: args::Hunt) -> Result<AllIsWell> {
        let mut workspace = self.workspace()?;
        let request = HuntRequest {
            program: args.program,
            solutions: args.listed.solution,
            search: search(args.search, args.time),
            out: args.out,
        };
        let result = hunting::hunt(&mut workspace, self.operation, &request)?;
        self.print(
            &report::hunt::HuntReport { package: workspace.package(), result: &result },
            !result.has_found(),
        )
    }

    fn mutate(&self, args: args::Mutate) -> Result<AllIsWell> {
        let mut workspace = self.workspace()?;
        let result = hunting::mutate(&mut workspace, self.operation, &search(args.search, args.time))?;
        self.print(
            &report::mutate::MutateReport { package: workspace.package(), result: &result },
            !result.has_holes(),
        )
    }

    fn contest(&self, args: args::Contest) -> Result<AllIsWell> {
        let mut workspaces = args
            .task
            .iter()
            .map(|folder| Workspace::find(Some(folder), self.operation))
            .collect::<Result<Vec<_>>>()?;
        if workspaces.is_empty() {
            workspaces.push(self.workspace()?);
        }
        let part = match (args.shard, args.slurm) {
            (Some(shard), _) => Part::Share(shard),
            (None, Some(shares)) => {
                Part::Slurm { shares: shares.into(), cores: self.common.jobs.map_or(1, usize::from) }
            }
            (None, None) => Part::Whole,
        };
        let request =
            ContestRequest { submissions: args.submissions, out: args.out, all_tests: args.all_tests, part };
        match contest::contest(&workspaces, self.operation, &request)? {
            ContestResult::Ranked(ranked) => self.publish(&ranked),
            ContestResult::Share { path, results, graded } => {
                let share = path.to_string_lossy().into_owned();
                self.print(
                    &report::json::ShareWritten { share, submissions: results.outcomes.len(), graded },
                    true,
                )?;
                fail_on_judge_errors(&results)
            }
            ContestResult::Submitted { folder, shares, array_job, merge_job } => {
                self.print(&report::json::Submitted { folder, shares, array_job, merge_job }, true)
            }
        }
    }

    fn publish(&self, ranked: &Ranked) -> Result<AllIsWell> {
        let Ranked { results, out, graded } = ranked;
        let ranking = results.ranking();
        let site = report::contest::Site::new(results, &ranking);
        let moves = site.moves_since(out.earlier_results().as_deref());
        site.write(|name, content| out.write(name, content))?;
        out.remove_others(html::CONTESTANTS, &site.pages())?;
        self.print(
            &report::contest::ContestReport {
                results,
                ranking: &ranking,
                moves,
                graded: *graded,
                folder: &out.folder,
            },
            true,
        )?;
        fail_on_judge_errors(results)
    }

    fn statement(&self, args: args::Statement) -> Result<AllIsWell> {
        let request =
            StatementRequest { language: args.language, is_editorial: args.editorial, out: args.out };
        let paths = statements::statement(&self.workspace()?, self.operation, &request)?;
        let files = paths.iter().map(|path| path.to_string_lossy().into_owned()).collect();
        self.print(&report::json::StatementFiles { files }, true)
    }

    fn import(&self, args: args::Import) -> Result<AllIsWell> {
        let folder = self.new_folder(&args.folder);
        let imported = exchanging::import(self.operation, &args.source, &folder)?;
        self.print(&report::exchange::ImportReport { imported: &imported, folder: &folder }, true)
    }

    fn export(&self, args: args::Export) -> Result<AllIsWell> {
        let request = exchanging::ExportRequest {
            format: args.format,
            version: args.format_version.as_deref(),
            out: &args.out,
        };
        let exported = exchanging::export(&self.workspace()?, self.operation, &request)?;
        self.print(&report::exchange::ExportReport { exported: &exported, out: &args.out }, true)
    }

    /// A missing compiler matters only to those who need it.
    fn doctor(&self) -> Result<AllIsWell> {
        let diagnosis = doctor::doctor(self.operation, self.common.package.as_deref())?;
        self.print(&diagnosis, diagnosis.can_confine)
    }
}

/// The others' results stand, but the ranking is not final.
fn fail_on_judge_errors(results: &Results) -> Result<AllIsWell> {
    let help =
        "it has no result yet; correct that and run the command again, which grades only what is missing";
    for (file, words) in results.judge_errors() {
        diagnostics::print(&Diagnostic::error(format!("the judge failed on {file}: {words}")).help(help));
    }
    if results.judge_errors().next().is_none() { Ok(true) } else { Err(Error::Broken(Vec::new())) }
}
