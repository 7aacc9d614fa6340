//! `export` and `import`, and what they need of the compilers and the sandbox.

use std::fs;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::operation::Operation;
use super::project::Project;
use super::statements::{Typesetter, samples};
use super::suites::{quiet_suite, suite};
use crate::audit::LONG_PATIENCE;
use crate::build::{ChecksumMode, Selection};
use crate::diagnostic::{Error, IoContext, Result, one_line};
use crate::exchange::{
    self, ExportTarget, Exported, Exporter, FORMATS, Format, ImportContext, ImportResult, ImportStep,
    Services, Statuses,
};
use crate::judge::{Grading, Judge, Options, Suite, Trial, judging_options};
use crate::package::{MANIFEST, Solution, TESTS_DATA};
use crate::program::{Author, CompileRequest, Prepared, Session, system_libraries};
use crate::sandbox::{Output, Request, Streams};
use crate::score::Verdict;
use crate::store::{file_name, parent};

/// For compiling and running a stranger's program before there is a package.
const BARE_PACKAGE: &str = "format = 1\ntask.id = \"import\"\nlimits = { time = \"1s\", memory = \"1GiB\", tools.output = \"256MiB\" }\n";

#[derive(clap::Args)]
pub struct ExportRequest {
    /// What to write
    #[arg(value_parser = export_format())]
    pub format: &'static Format,
    /// For kattis: legacy, the default, or 2025-09
    #[arg(long, value_name = "VERSION")]
    pub format_version: Option<String>,
    /// An archive if it ends in .zip, .tgz or .tar.gz, and otherwise a folder; .tex, .typ or .h for constants;
    /// .hpp, .cpp, .py or .rs for reader
    #[arg(long, value_name = "PATH")]
    pub out: PathBuf,
    /// Go on in spite of these losses, which can change points; the refusal names them
    #[arg(long, value_name = "LOSS,...", value_delimiter = ',')]
    pub accept: Vec<String>,
}

fn export_format() -> impl TypedValueParser<Value = &'static Format> {
    let values = FORMATS
        .iter()
        .filter_map(|format| Some(PossibleValue::new(format.key()).help(format.export.as_ref()?.about)));
    PossibleValuesParser::new(values)
        .try_map(|key| FORMATS.iter().find(|format| format.key() == key).ok_or("unknown format"))
}

#[derive(clap::Args)]
pub struct ImportRequest {
    /// A folder, a .zip or a .tgz
    pub source: PathBuf,
    /// The new package's folder
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Go on in spite of these losses, which can change points; the refusal names them
    #[arg(long, value_name = "LOSS,...", value_delimiter = ',')]
    pub accept: Vec<String>,
    /// Leave out these steps; a missing time limit is then 2s, generated tests stay files, and statements as they are
    #[arg(long, value_name = "STEP,...", value_delimiter = ',')]
    pub skip: Vec<ImportStep>,
}

/// A task with its tests built, which compiles and runs what an exporter asks for.
struct BuiltTask<'a> {
    /// From the round's folder.
    folder: &'a str,
    session: Session,
    suite: Suite,
}

/// Empty if the format has no tests.
fn suite_to_export(session: &Session, format: &Format) -> Result<Suite> {
    if !format.needs_tests() {
        return Ok(Suite::default());
    }
    // A judge must get the tests that were checked and recorded.
    if session.package.root.join(TESTS_DATA).join("SHA256SUMS").exists() {
        quiet_suite(session, &Selection::default(), ChecksumMode::Locked)?;
    }
    suite(session, &Selection::default())
}

impl BuiltTask<'_> {
    fn exporter<'e>(&'e self, request: &'e ExportRequest) -> Result<Exporter<'e>> {
        let (session, package) = (&self.session, &self.session.package);
        let mut exporter = Exporter::new(session, &self.suite, self);
        exporter.version = request.format_version.as_deref();
        if !request.format.needs_tests() {
            return Ok(exporter);
        }
        let typesetter = Typesetter::new(session, &Vec::from_iter(&package.texts.statements))?;
        exporter.statements = typesetter.for_export(&mut exporter.losses)?;
        match package.interactor.is_some().then(|| samples(session)).transpose() {
            Ok(samples) => {
                let transcripts =
                    samples.into_iter().flatten().filter_map(|own| Some((own.name, own.transcript?)));
                exporter.transcripts.extend(transcripts);
            }
            Err(Error::Broken(faults)) => {
                for fault in faults {
                    exporter.losses.add(format!("the samples' transcripts: {}", fault.message));
                }
            }
            Err(error) => return Err(error),
        }
        Ok(exporter)
    }
}

impl Services for BuiltTask<'_> {
    fn compile_static(&self, source: &str) -> Result<Result<PathBuf, String>> {
        let folder = self.session.store.temporary_folder()?;
        let path = folder.path().join("wrapper.cpp");
        fs::write(&path, source).on("write", &path)?;
        let recipe = CompileRequest {
            is_solution: false,
            ..CompileRequest::solution("the wrapper", &path, Author::Package).temporary()
        };
        Ok(match self.session.compile(&recipe)? {
            Prepared::Ready(program) => {
                program.static_executable().ok_or_else(|| "it was not linked statically".to_owned())
            }
            Prepared::NoCompiler(missing) => Err(missing.message),
            Prepared::Rejected(error) => Err(one_line(
                error.0.lines().find(|line| line.contains("error")).unwrap_or(&error.0).as_bytes(),
                200,
            )),
        })
    }

    /// Under the options of `check`, so that its runs are reused.
    fn observe(&self, solutions: &[&Solution], lists: &[Vec<Trial>]) -> Result<Vec<Option<Statuses>>> {
        let judge =
            Judge::new(&self.session, Options { patience: LONG_PATIENCE, ..judging_options(&self.session) })?;
        let grading = Grading::new(&judge, &self.suite).for_audit().kept_in(self.session.store.verdicts());
        self.session.workers.map("grading", solutions, |solution| {
            let Prepared::Ready(program) = self.session.compile_listed(solution)? else { return Ok(None) };
            let mut statuses = vec![Vec::new(); lists.len()];
            for (list, runs) in lists.iter().zip(&mut statuses) {
                for trial in list {
                    runs.push(grading.run(&program, trial)?);
                    if runs.last().is_some_and(|run| run.verdict == Verdict::Tle) {
                        break;
                    }
                }
            }
            Ok(Some(statuses))
        })
    }
}

pub fn export(project: &Project, operation: &Operation, request: &ExportRequest) -> Result<Exported> {
    request.format.check_version(request.format_version.as_deref())?;
    let mut tasks = Vec::new();
    for (folder, package) in project.packages()? {
        let session = match request.format.needs_tests() {
            true => operation.begin_task(folder, package)?,
            false => operation.begin_without_tests(package).map_err(|error| error.within(folder))?,
        };
        let suite = suite_to_export(&session, request.format).map_err(|error| error.within(folder))?;
        tasks.push(BuiltTask { folder, session, suite });
    }
    let exporters =
        tasks.iter().map(|task| task.exporter(request).map_err(|error| error.within(task.folder)));
    let mut exporters = exporters.collect::<Result<Vec<_>>>()?;
    let target = ExportTarget { out: &request.out, ledger: &project.ledger()?, accepted: &request.accept };
    match &project.round {
        Some(round) => exchange::export_round(request.format, round, exporters, &target),
        None => exchange::export(request.format, exporters.remove(0), &target),
    }
}

pub fn import(operation: &Operation, request: &ImportRequest) -> Result<ImportResult> {
    let ImportRequest { source, folder, accept, skip } = request;
    let (sandbox, workers) = (&operation.sandbox, &operation.workers);
    let runner = &|program: &Path| try_confined(operation, program);
    let means = ImportContext { sandbox, workers, runner, skipped: skip, takes_what_it_can: false };
    exchange::import(FORMATS, source, folder, accept, means)
}

/// As much as a review needs, of all that can be imported.
pub(super) fn import_for_review(operation: &Operation, source: &Path, folder: &Path) -> Result<ImportResult> {
    let (sandbox, workers) = (&operation.sandbox, &operation.workers);
    let skipped = &[ImportStep::Generators, ImportStep::Statements];
    let runner = &|program: &Path| try_confined(operation, program);
    exchange::import(
        FORMATS,
        source,
        folder,
        &[],
        ImportContext { sandbox, workers, runner, skipped, takes_what_it_can: true },
    )
}

/// It is compiled as a stranger's solution is, and runs as that one's compiler does: it writes only in its own folder.
fn try_confined(operation: &Operation, source: &Path) -> Result<exchange::TrialOutput> {
    let above = parent(parent(source));
    let root = tempfile::tempdir_in(above).on("write in", above)?;
    fs::write(root.path().join(MANIFEST), BARE_PACKAGE).on("write in", above)?;
    let session = operation.open(Some(root.path()))?;
    let limits = session.package.tool_limits;
    let name = file_name(&source.to_string_lossy()).to_owned();
    let program =
        session.compile(&CompileRequest::solution(&name, source, Author::Visitor))?.require(&name)?;
    let (work, printed) = (session.store.temporary_folder()?, session.store.temporary_file()?);
    let mut request = Request {
        folder: Some(work.path().into()),
        writes_in: Some(work.path().into()),
        ..program.request([""; 0], limits)
    };
    request.reads.extend(system_libraries());
    let streams =
        Streams { output: Output::Copied(rustix::fd::AsFd::as_fd(printed.as_file())), ..Streams::default() };
    let outcome = operation.sandbox.run(request, streams)?;
    if !outcome.succeeded() {
        return Err(program.failure(&name, &outcome, limits).into());
    }
    let entries = fs::read_dir(work.path()).on("read", work.path())?.flatten();
    let written = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    Ok(exchange::TrialOutput {
        printed: crate::text::read(printed.path()).on("read", printed.path())?,
        written,
    })
}
