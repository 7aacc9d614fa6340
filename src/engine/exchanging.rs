//! `export` and `import`, and what they need of the compilers and the sandbox.

use std::fs;
use std::path::{Path, PathBuf};

use super::operation::Operation;
use super::session::Session;
use super::workspace::Workspace;
use crate::audit::LONG_PATIENCE;
use crate::build::{Goal, Recording, Selection};
use crate::diagnostic::{Error, IoContext, Result, one_line};
use crate::exchange::{self, Arrival, Exported, Exporter, FORMATS, Format, Services, Statuses, Target};
use crate::judge::{Options, Suite, Trial};
use crate::package::{MANIFEST, Package, Round, Solution, TESTS_DATA};
use crate::program::{Author, Compiler, Languages, Prepared, Recipe, system_libraries};
use crate::sandbox::{Output, Request, Streams};
use crate::score::Verdict;
use crate::store::{file_name, parent};

/// For compiling and running a stranger's program before there is a package.
const BARE_PACKAGE: &str = "format = 1\ntask.id = \"import\"\nlimits = { time = \"1s\", memory = \"1GiB\", tools.output = \"256MiB\" }\n";

pub struct ExportRequest<'a> {
    pub format: &'a Format,
    pub version: Option<&'a str>,
    pub out: &'a Path,
    /// The names of the losses that the user accepts.
    pub accepted: &'a [String],
}

struct Machine<'a> {
    package: &'a Package,
    operation: &'a Operation,
    session: &'a Session<'a>,
    languages: &'a Languages,
    compiler: Compiler<'a>,
    suite: Suite,
}

impl<'a> Machine<'a> {
    /// Builds the tests, if the format has any.
    fn new(
        workspace: &'a Workspace,
        operation: &'a Operation,
        session: &'a Session,
        request: &ExportRequest,
    ) -> Result<Machine<'a>> {
        let compiler = session.compiler();
        let suite = if request.format.needs_tests() {
            // A judge must get the tests that were checked and recorded.
            if workspace.package().root.join(TESTS_DATA).join("SHA256SUMS").exists() {
                session
                    .build(&compiler, Goal::Answers, &Selection::default(), Recording::Locked)
                    .map_err(Error::into_broken)?;
            }
            session.suite(&compiler, &Selection::default())?
        } else {
            Suite::default()
        };
        Ok(Machine {
            package: workspace.package(),
            languages: workspace.languages(),
            operation,
            session,
            compiler,
            suite,
        })
    }

    fn exporter<'m>(&'m self, request: &ExportRequest<'m>) -> Result<Exporter<'m>> {
        let Machine { package, operation, session, languages, ref compiler, ref suite } = *self;
        let mut exporter = Exporter::new(package, languages, &session.store, suite, self);
        exporter.version = request.version;
        if request.format.needs_tests() {
            let documents = Vec::from_iter(&package.texts.statements);
            let typesetter =
                super::statements::Typesetter::new(package, session, compiler, operation, &documents)?;
            exporter.statements = typesetter.for_export(&mut exporter.losses)?;
        }
        if request.format.needs_tests() && package.interactor.is_some() {
            match super::statements::samples(package, session, compiler) {
                Ok(samples) => exporter
                    .transcripts
                    .extend(samples.into_iter().filter_map(|own| Some((own.name, own.transcript?)))),
                Err(Error::Broken(faults)) => faults.iter().for_each(|fault| {
                    exporter.losses.add(format!("the samples' transcripts: {}", fault.message))
                }),
                Err(error) => return Err(error),
            }
        }
        Ok(exporter)
    }
}

impl Services for Machine<'_> {
    fn compile_static(&self, source: &str) -> Result<Result<PathBuf, String>> {
        let folder = self.session.store.temporary_folder()?;
        let path = folder.path().join("wrapper.cpp");
        fs::write(&path, source).on("write", &path)?;
        let recipe = Recipe {
            is_solution: false,
            ..Recipe::solution("the wrapper", &path, Author::Package).temporary()
        };
        Ok(match self.compiler.prepare(&recipe)? {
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
        let options = self.operation.judging(self.package);
        let judge = self.session.judge(&self.compiler, Options { patience: LONG_PATIENCE, ..options })?;
        let grading =
            self.session.grading(&judge, &self.suite).for_audit().kept_in(self.session.store.verdicts());
        self.operation.workers.map("grading", solutions, |solution| {
            let Prepared::Ready(program) = self.compiler.listed_solution(solution)? else { return Ok(None) };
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

pub fn export(workspace: &Workspace, operation: &Operation, request: &ExportRequest) -> Result<Exported> {
    request.format.check_version(request.version)?;
    let session = Session::begin(workspace, operation)?;
    let machine = Machine::new(workspace, operation, &session, request)?;
    let target =
        Target { out: request.out, ledger: &workspace.package().ledger()?, accepted: request.accepted };
    exchange::export(request.format, machine.exporter(request)?, &target)
}

pub fn export_round(round: &Round, operation: &Operation, request: &ExportRequest) -> Result<Exported> {
    request.format.check_version(request.version)?;
    let workspaces = super::round::workspaces(round, operation)?;
    let operations: Vec<Operation> = round.tasks.iter().map(|task| operation.within(task)).collect();
    let (mut sessions, mut machines, mut exporters) = (Vec::new(), Vec::new(), Vec::new());
    for (workspace, own) in workspaces.iter().zip(&operations) {
        sessions.push(Session::begin(workspace, own)?);
    }
    for (index, task) in round.tasks.iter().enumerate() {
        let machine = Machine::new(&workspaces[index], &operations[index], &sessions[index], request);
        machines.push(machine.map_err(|error| error.within(task))?);
    }
    for (machine, task) in machines.iter().zip(&round.tasks) {
        exporters.push(machine.exporter(request).map_err(|error| error.within(task))?);
    }
    let target =
        Target { out: request.out, ledger: &super::round::ledger(round)?, accepted: request.accepted };
    exchange::export_round(request.format, round, exporters, &target)
}

pub fn import(operation: &Operation, source: &Path, folder: &Path, accepted: &[String]) -> Result<Arrival> {
    exchange::import(FORMATS, source, folder, accepted, &|program| try_confined(operation, program))
}

/// It is compiled as a stranger's solution is, and runs as that one's compiler does: it writes only in its own folder.
fn try_confined(operation: &Operation, source: &Path) -> Result<exchange::Trial> {
    let above = parent(parent(source));
    let root = tempfile::tempdir_in(above).on("write in", above)?;
    fs::write(root.path().join(MANIFEST), BARE_PACKAGE).on("write in", above)?;
    let workspace = Workspace::find(Some(root.path()), operation)?;
    let (session, limits) = (Session::begin(&workspace, operation)?, workspace.package().tool_limits);
    let name = file_name(&source.to_string_lossy()).to_owned();
    let program =
        session.compiler().prepare(&Recipe::solution(&name, source, Author::Visitor))?.require(&name)?;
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
    Ok(exchange::Trial { printed: crate::text::read(printed.path()).on("read", printed.path())?, written })
}
