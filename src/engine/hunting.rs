//! `hunt` and `mutate`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::given::find_program;
use super::suites::build_for_use;
use crate::audit::LONG_PATIENCE;
use crate::audit::hunt::{self, Hunt, HuntTarget, HuntedSolution, Peak};
use crate::audit::mutate::{Mutant, Mutator};
use crate::audit::save::{NewTest, TestSpec, check_can_save};
use crate::audit::search::{
    Budget, Counterexample, Role, SearchSummary, Searcher, Subject, check_inputs_stand_alone,
    has_source_of_inputs,
};
use crate::audit::usage::SoughtMeasure;
use crate::build::{Built, Goal, Selection, SolutionFilter, solutions_named};
use crate::diagnostic::{Diagnostic, Level, Result, refuse};
use crate::ids::SubtaskId;
use crate::judge::{Grade, Grading, Judge, Options, Suite, judging_options};
use crate::package::{Inclusion, Solution, Time};
use crate::program::{Program, Session};
use crate::store::{Destination, Hash};

pub(super) const HOW_TO_DECLARE: &str =
    "`olympack infer --save` works out [input] from the tests and the validators";
const USUAL_HUNT: Duration = Duration::from_secs(30);
const USUAL_PATIENCE: Duration = Duration::from_secs(3);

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
    /// Make so many inputs in place of searching for a time; with --seed, the result is then the same under any load
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub runs: Option<u64>,
}

#[derive(clap::Args)]
pub struct HuntRequest {
    /// A source or an executable [default: each listed solution, in the subtasks that it passes]
    #[arg(conflicts_with = "solution")]
    pub program: Option<PathBuf>,
    /// How long to search in all [default: 30s, unless --runs is given]
    #[arg(long = "for", value_name = "TIME")]
    pub time: Option<Time>,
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
    /// How long the hunt for the survivors goes on without a find [default: 3s, unless --runs is given]
    #[arg(long = "for", value_name = "TIME")]
    pub time: Option<Time>,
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
    let mut searcher = searched.searcher(&request.search)?;
    searcher.tester.sought = sought;
    let (targets, goal) = match &source {
        Some((name, source)) => (vec![searched.given(request, name, source)?], hunt::Goal::AnyFailure),
        None => (searched.listed(request)?, hunt::Goal::EachSubtask),
    };
    let hunt = Hunt {
        searcher: &searcher,
        goal: if request.seeks_worst() { hunt::Goal::Worst } else { goal },
        tries_tests: request.seeks_worst() || source.is_some(),
        served_reference: None,
        budget: request.search.budget(request.time, USUAL_HUNT),
    };
    let mut programs = hunt.run(targets)?;
    for example in programs.iter_mut().flat_map(|hunted| &mut hunted.examples) {
        if let Some(picture) = example.drawn(package) {
            let name = format!("hunt-{}.svg", Hash::of(&example.input).short());
            example.picture = store.exhibit(&name, picture.as_bytes())?;
        }
    }
    let found: Vec<&Counterexample> = programs.iter().flat_map(|hunted| &hunted.examples).collect();
    let mut tests = searcher.new_tests(&found);
    let mut first = found.first().map(|example| example.input.clone());
    let worst = request.most.as_ref().map_or("slowest".to_owned(), |measure| format!("most {measure}"));
    for hunted in &programs {
        let peaks = worst_runs(request, hunted);
        let why = format!("the {worst} found for {}", hunted.name);
        for test in peaks.iter().filter_map(|peak| test_of_peak(&searcher, peak, why.clone())) {
            // One input may be the worst for several programs.
            if !tests
                .iter()
                .any(|known| known.subtask == test.subtask && known.spec.text() == test.spec.text())
            {
                tests.push(test);
            }
        }
        first = first.or_else(|| peaks.last()?.input.clone());
    }
    if let Some((out, input)) = out.zip(first) {
        out.write(&input)?;
    }
    Ok(HuntResult {
        summary: request.search.conclude(&searcher, &tests),
        programs,
        measure: request.most.clone(),
    })
}

/// The runs that `--slowest` or `--most` was after, the very worst last.
fn worst_runs<'h>(request: &HuntRequest, hunted: &'h HuntedSolution) -> Vec<&'h Peak> {
    let Some(peaks) = hunted.peaks.as_ref().filter(|_| hunted.examples.is_empty()) else { return Vec::new() };
    let mut worst: Vec<&Peak> = peaks.most.values().chain(request.slowest.then_some(&peaks.time)).collect();
    worst.sort_by(|first, second| first.score.total_cmp(&second.score));
    worst
}

/// None if the subtask has that input already.
fn test_of_peak(searcher: &Searcher, peak: &Peak, why: String) -> Option<NewTest> {
    let (input, subtask) = (peak.input.as_ref()?, peak.subtask);
    let spec = peak.command.as_ref().map_or_else(|| TestSpec::Input(input.clone()), TestSpec::of_command);
    (!searcher.candidates.is_a_test(input, subtask)).then_some(NewTest {
        subtask,
        group: 0,
        spec,
        why: Some(why),
    })
}

pub fn mutate(session: &Session, request: &MutateRequest) -> Result<MutateResult> {
    let searched = SearchedTests::build(session, &request.search)?;
    let (searcher, suite) = (&searched.searcher(&request.search)?, &searched.suite);
    if suite.tests.is_empty() {
        let help = "list some in package.toml, or run `olympack strengthen --save`";
        return refuse("there is no test to measure", help);
    }
    let grading = Grading::new(&searcher.tester.judge, suite);
    let patience = request.search.budget(request.time, USUAL_PATIENCE);
    let mutants = Mutator { session, suite, grading, searcher, patience }.mutants()?;
    let holes: Vec<&Counterexample> = mutants.iter().flat_map(Mutant::holes).collect();
    let summary = request.search.conclude(searcher, &searcher.new_tests(&holes));
    Ok(MutateResult { subtasks: suite.subtasks(&session.package), summary, mutants })
}

impl Search {
    /// Saves `tests` if that is asked for.
    pub(super) fn conclude(&self, searcher: &Searcher, tests: &[NewTest]) -> SearchSummary {
        searcher.conclude(if self.save { tests } else { &[] })
    }

    /// `time` is what `--for` gave.
    pub(super) fn budget(&self, time: Option<Time>, usual: Duration) -> Budget {
        Budget { time: time.map(|time| time.0).or(self.runs.is_none().then_some(usual)), runs: self.runs }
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
        check_inputs_stand_alone(package)?;
        if !has_source_of_inputs(package) {
            return refuse(
                "no new input can be made: the package has no [input], and no generator with a seed or `args`",
                HOW_TO_DECLARE,
            );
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

    pub fn searcher(&self, search: &Search) -> Result<Searcher<'_>> {
        let seed = search.seed.unwrap_or_else(new_seed);
        Searcher::new(self.session, &self.built, self.options, seed, search.runs.is_none())
    }

    /// A listed solution is known to fail in some subtasks, so it is hunted in the others.
    fn given(&self, request: &HuntRequest, name: &str, source: &Path) -> Result<HuntTarget> {
        let mut program = self.session.compile_given(name, source)?.require(name)?;
        program.name = name.to_owned();
        let listed = self.session.listed_as(source)?.filter(|_| !request.seeks_worst());
        let passed = self
            .passing(listed.as_slice())?
            .pop()
            .map(|(.., subtasks)| subtasks)
            .filter(|own| !own.is_empty());

        let (subject, subtasks) =
            (Subject::of(&program, Role::Suspect), passed.unwrap_or_else(|| self.subtasks.clone()));
        Ok(HuntTarget { subject, source: Some(source.to_owned()), subtasks })
    }

    /// Each listed solution in the subtasks that it passes now; the reference only for its worst input.
    fn listed(&self, request: &HuntRequest) -> Result<Vec<HuntTarget>> {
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
        let passing = self.passing(&solutions)?.into_iter().filter(|(.., subtasks)| !subtasks.is_empty());
        let target = |(solution, program, subtasks): (&Solution, Program, _)| {
            let source = Some(package.require(&solution.path)?);
            Ok(HuntTarget { subject: Subject::of(&program, Role::Suspect), source, subtasks })
        };
        passing.map(target).collect()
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
