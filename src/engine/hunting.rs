//! `hunt` and `mutate`.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::time::{Duration, Instant};

use super::operation::Operation;
use super::session::Session;
use super::workspace::Workspace;
use crate::audit::LONG_PATIENCE;
use crate::audit::hunt::{Candidates, Counterexample, Hunted, Hunter, InputTester, SearchSummary, Target};
use crate::audit::mutate::{Mutant, Mutator};
use crate::build::{Goal, Publisher, Selection, Solver, solutions_named};
use crate::diagnostic::{Diagnostic, Level, Result};
use crate::ids::SubtaskId;
use crate::judge::{Options, Suite};
use crate::package::Package;
use crate::program::Compiler;
use crate::store::Destination;
use crate::work::Workers;

pub struct Search {
    pub subtasks: Vec<String>,
    /// For `hunt`, the whole time; for `mutate`, the time for each survivor.
    pub time: Duration,
    /// None for a new one.
    pub seed: Option<u64>,
    /// Adds what is found to `package.toml`.
    pub saves: bool,
}

pub struct HuntRequest {
    /// With none, the listed solutions are hunted in the subtasks that they pass.
    pub program: Option<PathBuf>,
    pub solutions: Vec<String>,
    pub search: Search,
    /// A file for the first input found.
    pub out: Option<PathBuf>,
}

pub struct HuntResult {
    pub programs: Vec<Hunted>,
    pub summary: SearchSummary,
}

pub struct MutateResult {
    pub subtasks: Vec<SubtaskId>,
    pub mutants: Vec<Mutant>,
    pub summary: SearchSummary,
}

impl HuntResult {
    pub fn has_found(&self) -> bool {
        self.programs.iter().any(|hunted| !hunted.examples.is_empty())
    }
}

impl MutateResult {
    pub fn has_holes(&self) -> bool {
        self.mutants.iter().any(|mutant| !mutant.holes().is_empty())
    }
}

/// What both commands work with, once the tests are built.
pub(super) struct Hunting<'a> {
    package: &'a Package,
    session: &'a Session<'a>,
    workers: &'a Workers,
    compiler: &'a Compiler<'a>,
    options: Options,
    suite: &'a Suite,
    pub hunter: &'a Hunter<'a>,
    search: &'a Search,
}

pub fn hunt(workspace: &mut Workspace, operation: &Operation, request: &HuntRequest) -> Result<HuntResult> {
    let source = request.program.as_deref().map(|path| workspace.locate(path)).transpose()?;
    let ledger = workspace.package().ledger()?;
    let out = request.out.as_deref().map(|path| Destination::new(&ledger, path)).transpose()?;
    out.iter().try_for_each(Destination::check)?;
    searching(workspace, operation, &request.search, |hunting| {
        let programs = match request.program.as_deref().zip(source) {
            Some((name, source)) => vec![hunting.hunt_given(&name.to_string_lossy(), &source)?],
            None => hunting.hunt_listed(&request.solutions)?,
        };
        let found: Vec<&Counterexample> = programs.iter().flat_map(|hunted| &hunted.examples).collect();
        if let Some((out, example)) = out.zip(found.first()) {
            out.write(&example.input)?;
        }
        Ok(HuntResult { summary: hunting.conclude(&found)?, programs })
    })
}

pub fn mutate(workspace: &mut Workspace, operation: &Operation, search: &Search) -> Result<MutateResult> {
    searching(workspace, operation, search, |hunting| {
        let Hunting { package, session, workers, compiler, options, suite, hunter, .. } = *hunting;
        let judge = session.judge(compiler, options)?;
        let grading = session.grading(&judge, suite);
        let mutants = Mutator {
            package,
            store: &session.store,
            workers,
            compiler,
            suite,
            grading,
            hunter,
            patience: search.time,
        }
        .mutants()?;
        let holes: Vec<&Counterexample> = mutants.iter().flat_map(Mutant::holes).collect();
        Ok(MutateResult { subtasks: suite.subtasks(package), summary: hunting.conclude(&holes)?, mutants })
    })
}

/// Reloads the workspace afterwards if tests may have been saved.
fn searching<T>(
    workspace: &mut Workspace,
    operation: &Operation,
    search: &Search,
    act: impl FnOnce(&Hunting) -> Result<T>,
) -> Result<T> {
    let result = {
        let session = Session::begin(workspace, operation)?;
        with_hunter(workspace, &session, &session.compiler(), operation, search, act)?
    };
    if search.saves {
        workspace.reload(operation)?;
    }
    Ok(result)
}

pub(super) fn with_hunter<T>(
    workspace: &Workspace,
    session: &Session,
    compiler: &Compiler,
    operation: &Operation,
    search: &Search,
    act: impl FnOnce(&Hunting) -> Result<T>,
) -> Result<T> {
    let (package, workers, store) = (workspace.package(), &operation.workers, &session.store);
    let (options, selection) =
        (operation.judging(package)?, Selection::new(package, &search.subtasks, &[], true)?);
    let built = session.build_for_use(compiler, Goal::Answers, &selection)?;
    let suite = &selection.suite(package, &built)?;
    let solver = session.solver(compiler)?;
    check_can_hunt(package, solver.as_ref())?;
    let tester = InputTester {
        package,
        store,
        validator: session.validator(compiler)?,
        solver,
        judge: session.judge(compiler, options)?,
        publisher: Publisher::new(package, store, workers),
        tried: AtomicU64::new(0),
    };
    let generator = session.generator(compiler);
    let candidates =
        Candidates::new(package, store, &generator, &built, search.seed.unwrap_or_else(new_seed))?;
    let hunter = &Hunter::new(package, workers, candidates, tester);
    act(&Hunting { package, session, workers, compiler, options, suite, hunter, search })
}

pub(super) fn new_seed() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0) % 1_000_000_000
}

fn check_can_hunt(package: &Package, solver: Option<&Solver>) -> Result<()> {
    if solver.is_none() && package.reference_writes_answers() {
        let error = Diagnostic::error("new inputs need a reference to give their answers");
        return Err(error.help("add `reference = true` to one [[solution]]").into());
    }
    if package.subtasks.is_empty() || solver.is_some_and(|solver| solver.reference.outputs.is_some()) {
        let error = Diagnostic::error("there is nothing to hunt in");
        return Err(error.help("the package needs a subtask, and a reference that is a program").into());
    }
    Ok(())
}

impl Hunting<'_> {
    fn conclude(&self, found: &[&Counterexample]) -> Result<SearchSummary> {
        self.hunter.conclude(if self.search.saves { found } else { &[] })
    }

    fn hunt_given(&self, name: &str, source: &Path) -> Result<Hunted> {
        let program = self.compiler.given_solution(name, source)?.require(name)?;
        let target =
            Target { program: &program, subtasks: self.suite.subtasks(self.package), tries_tests: true };
        let example = self.hunter.hunt(&target, Instant::now() + self.search.time)?;
        let clean = if example.is_some() { Vec::new() } else { target.subtasks };
        Ok(Hunted { name: name.to_owned(), examples: Vec::from_iter(example), clean })
    }

    /// Each listed solution but the reference, in the subtasks that it passes now.
    fn hunt_listed(&self, wanted: &[String]) -> Result<Vec<Hunted>> {
        let Hunting { package, session, workers, compiler, suite, .. } = *self;
        let mut solutions = solutions_named(package, wanted)?;
        solutions.retain(|solution| !solution.is_reference || package.interactor.is_some());
        let prepared = workers.map("compiling", &solutions, |solution| compiler.listed_solution(solution))?;
        let mut programs = Vec::new();
        for (solution, prepared) in solutions.iter().zip(prepared) {
            match prepared.require(&solution.path) {
                Ok(program) if program.outputs.is_some() => {}
                Ok(program) => programs.push(program),
                Err(error) => workers.report(Diagnostic { level: Level::Warning, ..error }),
            }
        }
        // With `check`'s options, so that its verdicts are reused.
        let judge = session.judge(compiler, Options { patience: LONG_PATIENCE, ..self.options })?;
        let grades = session
            .grading(&judge, suite)
            .kept_in(session.store.verdicts())
            .all(workers, &programs.iter().collect::<Vec<_>>())?;
        let mut targets = Vec::new();
        for (program, grade) in programs.iter().zip(grades) {
            let mut subtasks = suite.subtasks(package);
            subtasks.retain(|&subtask| grade.passes(package, subtask));
            if !subtasks.is_empty() {
                targets.push(Target { program, subtasks, tries_tests: false });
            }
        }
        self.hunter.hunt_all(targets, self.search.time)
    }
}
