//! `hunt` and `mutate`.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::time::{Duration, Instant};

use super::operation::Operation;
use super::session::Session;
use super::workspace::Workspace;
use crate::audit::LONG_PATIENCE;
use crate::audit::hunt::{
    Candidates, Counterexample, Hunted, Hunter, InputTester, Peak, SearchSummary, Target,
};
use crate::audit::mutate::{Mutant, Mutator};
use crate::audit::save::{NewTest, check_can_save};
use crate::build::{Built, Goal, Publisher, Selection, Solver, solutions_named};
use crate::diagnostic::{Diagnostic, Level, Result};
use crate::ids::SubtaskId;
use crate::judge::{Grade, Options, Suite};
use crate::package::{Inclusion, Package, Solution};
use crate::program::{Compiler, Program};
use crate::store::{Destination, Hash};
use crate::work::Workers;

pub struct Search {
    pub subtasks: Vec<String>,
    /// For `hunt`, the whole time; for `mutate`, the time for each survivor.
    pub time: Duration,
    /// None for a new one.
    pub seed: Option<u64>,
    /// Adds what is found to `package.toml`.
    pub saves: bool,
    /// Looks only for the slowest input.
    pub seeks_slowest: bool,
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

/// What the searching commands work with, once the tests are built.
pub(super) struct Hunting<'a> {
    pub package: &'a Package,
    pub session: &'a Session<'a>,
    pub workers: &'a Workers,
    pub compiler: &'a Compiler<'a>,
    pub options: Options,
    pub built: &'a Built,
    /// Those that were asked for; some may have no test yet.
    pub subtasks: Vec<SubtaskId>,
    suite: &'a Suite,
    pub hunter: &'a Hunter<'a>,
    search: &'a Search,
}

pub fn hunt(workspace: &Workspace, operation: &Operation, request: &HuntRequest) -> Result<HuntResult> {
    let source = request.program.as_deref().map(|path| workspace.program(path)).transpose()?;
    let ledger = workspace.package().ledger()?;
    let out = request.out.as_deref().map(|path| Destination::new(&ledger, path)).transpose()?;
    out.iter().try_for_each(Destination::check)?;
    searching(workspace, operation, &request.search, |hunting| {
        let mut programs = match source {
            Some((name, source)) => vec![hunting.hunt_given(&name, &source)?],
            None => hunting.hunt_listed(&request.solutions)?,
        };
        for example in programs.iter_mut().flat_map(|hunted| &mut hunted.examples) {
            if let Some(picture) = example.drawn(hunting.package) {
                let name = format!("hunt-{}.svg", &Hash::of(&example.input).to_string()[..8]);
                example.picture = hunting.session.store.exhibit(&name, picture.as_bytes())?;
            }
        }
        let found: Vec<&Counterexample> = programs.iter().flat_map(|hunted| &hunted.examples).collect();
        let mut tests = hunting.hunter.new_tests(&found);
        let mut first = found.first().map(|example| example.input.clone());
        for hunted in
            programs.iter().filter(|hunted| request.search.seeks_slowest && hunted.examples.is_empty())
        {
            let Some(Peak { subtask, command: Some(words), .. }) =
                hunted.peaks.as_ref().map(|peaks| &peaks.time)
            else {
                continue;
            };
            let why = format!("the slowest found for {}", hunted.name);
            tests.extend(NewTest::of_command(hunting.package, *subtask, words, Some(why)));
        }
        if let Some(peaks) =
            programs.first().and_then(|hunted| hunted.peaks.as_ref()).filter(|_| request.search.seeks_slowest)
        {
            first = first.or(peaks.time.input.clone());
        }
        if let Some((out, input)) = out.zip(first) {
            out.write(&input)?;
        }
        Ok(HuntResult { summary: hunting.conclude(&tests), programs })
    })
}

pub fn mutate(workspace: &Workspace, operation: &Operation, search: &Search) -> Result<MutateResult> {
    searching(workspace, operation, search, |hunting| {
        let Hunting { package, session, workers, compiler, options, suite, hunter, .. } = *hunting;
        if suite.tests.is_empty() {
            let error = Diagnostic::error("there is no test to measure");
            return Err(error.help("list some in package.toml, or run `olympack strengthen --save`").into());
        }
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
        Ok(MutateResult {
            subtasks: suite.subtasks(package),
            summary: hunting.conclude(&hunter.new_tests(&holes)),
            mutants,
        })
    })
}

pub(super) fn searching<T>(
    workspace: &Workspace,
    operation: &Operation,
    search: &Search,
    act: impl FnOnce(&Hunting) -> Result<T>,
) -> Result<T> {
    if search.saves {
        check_can_save(workspace.package())?;
    }
    let session = Session::begin(workspace, operation)?;
    with_hunter(workspace, &session, &session.compiler(), operation, search, act)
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
        (operation.judging(package), Selection::of_subtasks(package, &search.subtasks)?);
    let subtasks = package.subtasks.keys().filter(|&subtask| selection.has_subtask(subtask)).collect();
    // Naming each test lets a group be empty: a search may be what fills it.
    let named = Selection { tests: package.tests.keys().collect(), ..selection.clone() };
    Inclusion::of(package).check_twins(|subtask| selection.has_subtask(subtask))?;
    let built = &match package.tests.is_empty() {
        true => Built::default(),
        false => session.build_for_use(compiler, Goal::Answers, &named)?,
    };
    let suite = &selection.suite(package, built).unwrap_or_default();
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
        keeps_slowest: search.seeks_slowest,
        peaks: Default::default(),
    };
    let generator = session.generator(compiler);
    let candidates =
        Candidates::new(package, store, &generator, built, search.seed.unwrap_or_else(new_seed))?;
    let hunter = &Hunter::new(package, workers, candidates, tester);
    act(&Hunting { package, session, workers, compiler, options, built, subtasks, suite, hunter, search })
}

pub(super) fn new_seed() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0) % 1_000_000_000
}

fn check_can_hunt(package: &Package, solver: Option<&Solver>) -> Result<()> {
    if solver.is_none() && package.reference_writes_answers() {
        let error = Diagnostic::error("new inputs need a reference to give their answers");
        return Err(error.help("add `reference = true` to one [[solution]]").into());
    }
    if let Some(test) = package.tests.iter().find(|test| test.overrides.solution != Default::default()) {
        let message = "a new input would lack the arguments and files that this test gives the solution";
        return package.source.refuse(
            &test.span,
            message,
            "such a task cannot be searched; write its tests yourself",
        );
    }
    if package.subtasks.is_empty() || solver.is_some_and(|solver| solver.reference.outputs.is_some()) {
        let error = Diagnostic::error("there is nothing to hunt in");
        return Err(error.help("the package needs a subtask, and a reference that is a program").into());
    }
    Ok(())
}

impl Hunting<'_> {
    fn conclude(&self, tests: &[NewTest]) -> SearchSummary {
        self.hunter.conclude(if self.search.saves { tests } else { &[] })
    }

    fn hunt_given(&self, name: &str, source: &Path) -> Result<Hunted> {
        let program = self.compiler.given_solution(name, source)?.require(name)?;
        let mut target = Target { program: &program, subtasks: self.subtasks.clone(), tries_tests: true };
        let deadline = Instant::now() + self.search.time;
        if self.search.seeks_slowest {
            return self.hunter.slowest(target, deadline);
        }
        let example = self.hunter.hunt(&target, deadline)?;
        target.subtasks.retain(|_| example.is_none());
        Ok(Hunted { name: name.to_owned(), ..self.hunter.hunted(target, Vec::from_iter(example)) })
    }

    /// Each listed solution in the subtasks that it passes now; the reference only for its slowest input.
    fn hunt_listed(&self, wanted: &[String]) -> Result<Vec<Hunted>> {
        let (mut solutions, seeks_slowest) =
            (solutions_named(self.package, wanted)?, self.search.seeks_slowest);
        solutions.retain(|solution| match seeks_slowest {
            true => solution.is_reference || !wanted.is_empty(),
            false => !solution.is_reference || self.package.interactor.is_some(),
        });
        let passing = self.passing(&solutions)?;
        let targets = passing.iter().filter(|(.., subtasks)| !subtasks.is_empty());
        let targets = targets.map(|(_, program, subtasks)| Target {
            program,
            subtasks: subtasks.clone(),
            tries_tests: seeks_slowest,
        });
        self.hunter.hunt_all(targets.collect(), self.search.time, |target, deadline| match seeks_slowest {
            true => self.hunter.slowest(target, deadline),
            false => self.hunter.hunt_each(target, deadline),
        })
    }

    /// Those that compile, each with the subtasks in which no test stops it.
    pub fn passing<'s>(
        &self,
        solutions: &[&'s Solution],
    ) -> Result<Vec<(&'s Solution, Program, Vec<SubtaskId>)>> {
        let Hunting { package, session, workers, compiler, suite, .. } = *self;
        let prepared = workers.map("compiling", solutions, |solution| compiler.listed_solution(solution))?;
        let mut compiled = Vec::new();
        for (&solution, prepared) in solutions.iter().zip(prepared) {
            match prepared.require(&solution.path) {
                Ok(program) if program.outputs.is_some() => {}
                Ok(program) => compiled.push((solution, program)),
                Err(error) => workers.report(Diagnostic { level: Level::Warning, ..error }),
            }
        }
        // With `check`'s options, so that its verdicts are reused.
        let judge = session.judge(compiler, Options { patience: LONG_PATIENCE, ..self.options })?;
        let grades = session
            .grading(&judge, suite)
            .for_audit()
            .kept_in(session.store.verdicts())
            .all(workers, &compiled.iter().map(|(_, program)| program).collect::<Vec<_>>())?;
        let tested = suite.subtasks(package);
        let with_subtasks = |((solution, program), grade): ((&'s Solution, Program), Grade)| {
            let is_open = |subtask: &SubtaskId| !tested.contains(subtask) || grade.passes(package, *subtask);
            (solution, program, self.subtasks.iter().copied().filter(is_open).collect())
        };
        Ok(compiled.into_iter().zip(grades).map(with_subtasks).collect())
    }
}
