//! How far the package can be trusted: its solutions' results, and the strength of its tests.

mod declared;
pub mod hunt;
pub mod mutate;
mod sanitize;
mod selftest;
mod timing;
mod weak_tests;

use crate::build::{Builder, Built, Goal, Recording, Selection};
use crate::diagnostic::{Diagnostic, Level, Result};
use crate::judge::{self, Grade, Grading, Judge, Suite};
use crate::package::Solution;
use crate::program::{Made, Program, Unbuilt};

/// In limits: runs go on past the judge's 1.1, to show how slow a slow solution is.
pub const LONG_PATIENCE: f64 = 2.0;

pub struct Settings<'a> {
    pub selection: Selection,
    pub solutions: Vec<&'a Solution>,
    pub judging: judge::Options,
    pub all_tests: bool,
    /// Runs everything again, whatever is remembered.
    pub is_fresh: bool,
    pub sanitizes: bool,
}

pub struct SolutionResult<'a> {
    pub solution: &'a Solution,
    pub result: Made<(Program, Grade)>,
    /// How it departs from what is declared.
    pub faults: Vec<Diagnostic>,
}

/// Something to tell the author, under a stable name for scripts.
pub struct Finding {
    pub kind: &'static str,
    pub diagnostic: Diagnostic,
}

pub struct Audit<'a> {
    pub built: Built,
    pub suite: Suite,
    pub entries: Vec<SolutionResult<'a>>,
    pub findings: Vec<Finding>,
    pub timing: timing::Timing,
}

impl Audit<'_> {
    pub fn count(&self, level: Level) -> usize {
        self.findings.iter().filter(|finding| finding.diagnostic.level == level).count()
    }

    fn add(&mut self, kind: &'static str, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.findings.extend(diagnostics.into_iter().map(|diagnostic| Finding { kind, diagnostic }));
    }
}

impl SolutionResult<'_> {
    pub fn grade(&self) -> Option<&Grade> {
        self.result.as_ref().ok().map(|(_, grade)| grade)
    }
}

pub fn check<'a>(builder: &'a Builder<'a>, settings: &Settings<'a>) -> Result<Audit<'a>> {
    let package = builder.package;
    package.require_all(
        settings.solutions.iter().map(|solution| &solution.path).chain(selftest::files(package)),
    )?;
    let built = builder.build(Goal::Answers, &settings.selection, Recording::Update)?;
    let suite = settings.selection.suite(package, &built)?;
    let judge = Judge::new(builder.compilers, settings.judging)?;
    let programs = builder.workers.map("compiling", &settings.solutions, |solution| {
        builder.compilers.listed_solution(&solution.path)
    })?;
    let grading = Grading {
        judge: &judge,
        suite: &suite,
        all_tests: settings.all_tests,
        journal: Some((&builder.store.verdicts, !settings.is_fresh)),
    };
    let mut grades =
        grading.all(builder.workers, &programs.iter().flatten().collect::<Vec<_>>())?.into_iter();

    let mut audit = Audit {
        built,
        suite: suite.clone(),
        entries: Vec::new(),
        findings: Vec::new(),
        timing: Default::default(),
    };
    audit.add("given-answer", audit.built.disagreements.clone());
    for (&solution, program) in settings.solutions.iter().zip(programs) {
        let result = program.map(|program| (program, grades.next().unwrap_or_default()));
        let faults = match &result {
            Ok((_, grade)) => {
                declared::faults(package, solution, grade, &suite, settings.selection.is_everything())
            }
            Err(unbuilt @ Unbuilt::Rejected(_)) => vec![unbuilt.diagnostic(&solution.path)],
            Err(Unbuilt::NoCompiler(missing)) => {
                audit.add(
                    "skipped",
                    [Diagnostic::warning(format!(
                        "{} was skipped: {}",
                        solution.path.value, missing.message
                    ))
                    .help(&missing.help)],
                );
                Vec::new()
            }
        };
        audit.add("solution", faults.clone());
        audit.entries.push(SolutionResult { solution, result, faults });
    }
    if settings.selection.is_everything() {
        selftest::run(builder, &judge, &mut audit)?;
    }
    if !suite.is_partial {
        audit.add("bound", weak_tests::unreached_bounds(package, &audit));
        audit.add("constant-answer", weak_tests::constant_answers(package, &suite));
        audit.timing = timing::measure(&grading, &audit)?;
        audit.add("timing", audit.timing.warnings());
    }
    audit.add("duplicate", weak_tests::duplicates(package, &suite));
    audit.add("generator", weak_tests::unsteady_generators(builder, &suite)?);
    if settings.selection.is_everything()
        && audit.entries.iter().filter_map(SolutionResult::grade).count() == package.solutions.len()
    {
        audit.add("alike-subtasks", weak_tests::alike_subtasks(package, &audit));
    }
    if settings.sanitizes {
        audit.add("undefined-behaviour", sanitize::run(builder, &judge, &audit)?);
    }
    Ok(audit)
}
