//! `hunt` and `mutate`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::given::find_program;
use super::suites::build_for_use;
use crate::audit::LONG_PATIENCE;
use crate::audit::hunt::{Counterexample, HuntTarget, HuntedSolution, Hunter, Peak, SearchSummary};
use crate::audit::mutate::{Mutant, Mutator};
use crate::audit::save::{NewTest, TestSpec, check_can_save};
use crate::audit::usage::SoughtMeasure;
use crate::build::{Built, Goal, Selection, SolutionFilter, solutions_named};
use crate::diagnostic::{Diagnostic, Level, Result, refuse};
use crate::ids::SubtaskId;
use crate::judge::{Grade, Grading, Judge, Options, Suite, judging_options};
use crate::package::{Inclusion, Solution, Time};
use crate::program::{Program, Session};
use crate::store::{Destination, Hash};

#[derive(clap::Args, Default)]
pub struct Search {
    /// Only this subtask, by number or name; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    pub subtask: Vec<String>,
    /// Add each input found to package.toml as a test
    #[arg(long)]
    pub save: bool,
    /// Start the search from this seed, as an earlier one printed it [default: a new one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

#[derive(clap::Args)]
pub struct HuntRequest {
    /// A source or an executable [default: each listed solution, in the subtasks that it passes]
    #[arg(conflicts_with = "solution")]
    pub program: Option<PathBuf>,
    /// How long to search in all
    #[arg(long = "for", value_name = "TIME", default_value = "30s")]
    pub time: Time,
    /// Look only for the slowest input, even of a correct program [default program: the reference]
    #[arg(long)]
    pub slowest: bool,
    /// Look only for the input that costs the most of this, such as `queries`, as the interactor or the checker counts it
    #[arg(long, value_name = "MEASURE", conflicts_with = "slowest")]
    pub most: Option<String>,
    /// Also write the finds, with their pictures, as one page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write the first input found to this file
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub listed: SolutionFilter,
}

#[derive(clap::Args)]
pub struct MutateRequest {
    /// How long the hunt for the survivors goes on without a find
    #[arg(long = "for", value_name = "TIME", default_value = "3s")]
    pub time: Time,
    #[command(flatten)]
    pub search: Search,
}

pub struct HuntResult {
    pub programs: Vec<HuntedSolution>,
    /// The measure that `--most` named.
    pub measure: Option<String>,
    pub summary: SearchSummary,
}

pub struct MutateResult {
    pub subtasks: Vec<SubtaskId>,
    pub mutants: Vec<Mutant>,
    pub summary: SearchSummary,
}

impl HuntRequest {
    fn seeks_worst(&self) -> bool {
        self.slowest || self.most.is_some()
    }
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

/// The package's own tests in the subtasks that a search is asked for.
pub(super) struct SearchedTests<'a> {
    pub session: &'a Session,
    pub options: Options,
    pub built: Built,
    /// Some may have no test yet.
    pub subtasks: Vec<SubtaskId>,
    suite: Suite,
}

pub fn hunt(session: &Session, request: &HuntRequest) -> Result<HuntResult> {
    let Session { package, store, .. } = session;
    let source = request.program.as_deref().map(|path| find_program(package, path)).transpose()?;
    let ledger = package.ledger()?;
    let out = request.out.as_deref().map(|path| Destination::new(&ledger, path)).transpose()?;
    out.iter().try_for_each(Destination::check)?;
    let sought = request.most.as_deref().map(|name| SoughtMeasure::new(package, name)).transpose()?;
    let searched = SearchedTests::build(session, &request.search)?;
    let mut hunter = searched.hunter(&request.search, request.slowest)?;
    hunter.tester.sought = sought;
    let mut programs = match source {
        Some((name, source)) => vec![searched.hunt_given(&hunter, request, &name, &source)?],
        None => searched.hunt_listed(&hunter, request)?,
    };
    for example in programs.iter_mut().flat_map(|hunted| &mut hunted.examples) {
        if let Some(picture) = example.drawn(package) {
            let name = format!("hunt-{}.svg", &Hash::of(&example.input).to_string()[..8]);
            example.picture = store.exhibit(&name, picture.as_bytes())?;
        }
    }
    let found: Vec<&Counterexample> = programs.iter().flat_map(|hunted| &hunted.examples).collect();
    let mut tests = hunter.new_tests(&found);
    let mut first = found.first().map(|example| example.input.clone());
    let worst = request.most.as_ref().map_or("slowest".to_owned(), |measure| format!("most {measure}"));
    for hunted in &programs {
        let peaks = worst_runs(request, hunted);
        let why = format!("the {worst} found for {}", hunted.name);
        tests.extend(peaks.iter().filter_map(|peak| test_of_peak(&hunter, peak, why.clone())));
        first = first.or_else(|| peaks.last()?.input.clone());
    }
    if let Some((out, input)) = out.zip(first) {
        out.write(&input)?;
    }
    Ok(HuntResult {
        summary: request.search.conclude(&hunter, &tests),
        programs,
        measure: request.most.clone(),
    })
}

/// The runs that `--slowest` or `--most` was after, the very worst last.
fn worst_runs<'h>(request: &HuntRequest, hunted: &'h HuntedSolution) -> Vec<&'h Peak> {
    let Some(peaks) = hunted.peaks.as_ref().filter(|_| hunted.examples.is_empty()) else { return Vec::new() };
    let mut worst: Vec<&Peak> = peaks.most.values().chain(request.slowest.then_some(&peaks.time)).collect();
    worst.sort_by(|first, second| first.used.sought().total_cmp(&second.used.sought()));
    worst
}

/// None if the subtask has that input already.
fn test_of_peak(hunter: &Hunter, peak: &Peak, why: String) -> Option<NewTest> {
    let (input, subtask) = (peak.input.as_ref()?, peak.subtask);
    let spec = peak.command.as_ref().map_or_else(|| TestSpec::Input(input.clone()), TestSpec::of_command);
    (!hunter.candidates.is_a_test(input, subtask)).then_some(NewTest {
        subtask,
        group: 0,
        spec,
        why: Some(why),
    })
}

pub fn mutate(session: &Session, request: &MutateRequest) -> Result<MutateResult> {
    let searched = SearchedTests::build(session, &request.search)?;
    let (hunter, suite) = (&searched.hunter(&request.search, false)?, &searched.suite);
    if suite.tests.is_empty() {
        let help = "list some in package.toml, or run `olympack strengthen --save`";
        return refuse("there is no test to measure", help);
    }
    let grading = Grading::new(&hunter.tester.judge, suite);
    let mutants = Mutator { session, suite, grading, hunter, patience: request.time.0 }.mutants()?;
    let holes: Vec<&Counterexample> = mutants.iter().flat_map(Mutant::holes).collect();
    let summary = request.search.conclude(hunter, &hunter.new_tests(&holes));
    Ok(MutateResult { subtasks: suite.subtasks(&session.package), summary, mutants })
}

impl Search {
    /// Saves `tests` if that is asked for.
    pub(super) fn conclude(&self, hunter: &Hunter, tests: &[NewTest]) -> SearchSummary {
        hunter.conclude(if self.save { tests } else { &[] })
    }
}

pub(super) fn new_seed() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0) % 1_000_000_000
}

impl<'a> SearchedTests<'a> {
    pub fn build(session: &'a Session, search: &Search) -> Result<SearchedTests<'a>> {
        let package = &session.package;
        if search.save {
            check_can_save(package)?;
        }
        let (options, selection) =
            (judging_options(session), Selection::of_subtasks(package, &search.subtask)?);
        let subtasks = package.subtasks.keys().filter(|&subtask| selection.has_subtask(subtask)).collect();
        // Naming each test lets a group be empty: a search may be what fills it.
        let named = Selection { tests: package.tests.keys().collect(), ..selection.clone() };
        Inclusion::of(package).check_twins(|subtask| selection.has_subtask(subtask))?;
        let built = if package.tests.is_empty() {
            Built::default()
        } else {
            build_for_use(session, Goal::Answers, &named)?
        };
        let suite = selection.suite(package, &built).unwrap_or_default();
        Ok(SearchedTests { session, options, built, subtasks, suite })
    }

    pub fn hunter(&self, search: &Search, keeps_slowest: bool) -> Result<Hunter<'_>> {
        let seed = search.seed.unwrap_or_else(new_seed);
        Hunter::new(self.session, &self.built, self.options, seed, keeps_slowest)
    }

    fn hunt_given(
        &self,
        hunter: &Hunter,
        request: &HuntRequest,
        name: &str,
        source: &Path,
    ) -> Result<HuntedSolution> {
        let program = self.session.compile_given(name, source)?.require(name)?;
        let mut target = HuntTarget { program: &program, subtasks: self.subtasks.clone(), tries_tests: true };
        let deadline = Instant::now() + request.time.0;
        if request.seeks_worst() {
            return hunter.slowest(target, deadline);
        }
        let example = hunter.hunt(&target, deadline)?;
        target.subtasks.retain(|_| example.is_none());
        Ok(HuntedSolution { name: name.to_owned(), ..hunter.hunted(target, Vec::from_iter(example)) })
    }

    /// Each listed solution in the subtasks that it passes now; the reference only for its worst input.
    fn hunt_listed(&self, hunter: &Hunter, request: &HuntRequest) -> Result<Vec<HuntedSolution>> {
        let wanted = &request.listed.solution;
        let package = &self.session.package;
        let (mut solutions, seeks_worst) = (solutions_named(package, wanted)?, request.seeks_worst());
        solutions.retain(|solution| match seeks_worst {
            true if !wanted.is_empty() => true,
            // An interactive task may mark no reference.
            true if package.reference().is_none() => solution.is_correct(&package.max_points()),
            true => solution.is_reference,
            false => !solution.is_reference || package.interactor.is_some(),
        });
        let passing = self.passing(&solutions)?;
        let targets = passing.iter().filter(|(.., subtasks)| !subtasks.is_empty());
        let targets = targets.map(|(_, program, subtasks)| HuntTarget {
            program,
            subtasks: subtasks.clone(),
            tries_tests: seeks_worst,
        });
        hunter.hunt_all(targets.collect(), request.time.0, |target, deadline| match seeks_worst {
            true => hunter.slowest(target, deadline),
            false => hunter.hunt_each(target, deadline),
        })
    }

    /// Those that compile, each with the subtasks in which no test stops it.
    pub fn passing<'s>(
        &self,
        solutions: &[&'s Solution],
    ) -> Result<Vec<(&'s Solution, Program, Vec<SubtaskId>)>> {
        let (session, suite) = (self.session, &self.suite);
        let Session { package, workers, .. } = session;
        let prepared = workers.map("compiling", solutions, |solution| session.compile_listed(solution))?;
        let mut compiled = Vec::new();
        for (&solution, prepared) in solutions.iter().zip(prepared) {
            match prepared.require(&solution.path) {
                Ok(program) if program.outputs.is_some() => {}
                Ok(program) => compiled.push((solution, program)),
                Err(error) => workers.report(Diagnostic { level: Level::Warning, ..error }),
            }
        }
        // With `check`'s options, so that its verdicts are reused.
        let judge = Judge::new(session, Options { patience: LONG_PATIENCE, ..self.options })?;
        let grades = Grading::new(&judge, suite)
            .for_audit()
            .kept_in(session.store.verdicts())
            .all(&compiled.iter().map(|(_, program)| program).collect::<Vec<_>>())?;
        let tested = suite.subtasks(package);
        let with_subtasks = |((solution, program), grade): ((&'s Solution, Program), Grade)| {
            let is_open = |subtask: &SubtaskId| !tested.contains(subtask) || grade.passes(package, *subtask);
            (solution, program, self.subtasks.iter().copied().filter(is_open).collect())
        };
        Ok(compiled.into_iter().zip(grades).map(with_subtasks).collect())
    }
}
