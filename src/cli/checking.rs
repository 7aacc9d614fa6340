//! `check`, `hunt` and `mutate`: the commands that test the tests.

use std::sync::atomic::Ordering;
use std::time::Instant;

use super::judging::prepare;
use super::session::{Session, locate};
use super::{AllIsWell, args};
use crate::audit::hunt::{self, Counterexample, Hunter, Target};
use crate::audit::mutate::{self, MutantStatus};
use crate::audit::{self, LONG_PATIENCE};
use crate::build::{Builder, Goal, Selection, solutions_named};
use crate::diagnostic::{Diagnostic, Error, Level, Result};
use crate::judge::{self, Grading, Judge};
use crate::package::Package;
use crate::program::Program;
use crate::report::audit::Checked;
use crate::report::html;
use crate::report::hunt::{Hunted, Hunts, Mutants, Outcome};
use crate::store::Destination;

pub fn check(session: &Session, args: &args::Check) -> Result<AllIsWell> {
    session.in_package(|builder| {
        let package = builder.package;
        let settings = audit::Settings {
            selection: Selection::new(package, &args.filter.subtask, &args.filter.test, true)?,
            solutions: solutions_named(package, &args.listed.solution)?,
            judging: judge::Options { patience: LONG_PATIENCE, ..session.judging(package)? },
            all_tests: args.all_tests,
            is_fresh: args.fresh,
            sanitizes: args.sanitize,
        };
        let ledger = package.ledger()?;
        let page = args
            .html
            .as_deref()
            .map(|path| Destination::new(&ledger, path))
            .transpose()?
            .map(|page| page.signed(Some(html::SIGNATURE)));
        page.iter().try_for_each(Destination::check)?;
        let audit = audit::check(builder, &settings)?;
        let has_passed = audit.count(Level::Error) == 0 && !(args.strict && audit.count(Level::Warning) > 0);
        let checked = Checked { package, audit: &audit, has_passed, shows_stops: args.all_tests };
        session.print(&checked)?;
        page.map(|page| page.write(html::audit_page(&checked)?.as_bytes())).transpose()?;
        Ok(has_passed)
    })
}

fn seed(search: &args::Search) -> u64 {
    search.seed.unwrap_or_else(|| {
        std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0) % 1_000_000_000
    })
}

fn conclude<'a>(
    package: &Package,
    hunter: &Hunter,
    search: &args::Search,
    examples: impl Iterator<Item = &'a Counterexample>,
) -> Result<Outcome> {
    let mut kept: Vec<&Counterexample> = Vec::new();
    for example in examples.filter(|_| search.save) {
        let is_there =
            |other: &&Counterexample| other.input == example.input && hunter.reaches(other, example.subtask);
        kept.extend((!kept.iter().any(is_there) && !hunter.is_a_test(example)).then_some(example));
    }
    let saved = kept.into_iter().map(|example| hunt::save(package, example)).collect::<Result<_>>()?;
    Ok(Outcome { seed: hunter.seed, tried: hunter.tried.load(Ordering::Relaxed), saved })
}

/// Each listed solution but the reference, with the subtasks that it passes now.
fn passing_solutions(
    builder: &Builder,
    grading: Grading,
    wanted: &[String],
) -> Result<Vec<(Program, Vec<usize>)>> {
    let package = builder.package;
    let mut solutions = solutions_named(package, wanted)?;
    solutions.retain(|solution| !solution.is_reference || package.interactor.is_some());
    let made = builder
        .workers
        .map("compiling", &solutions, |solution| builder.compilers.listed_solution(&solution.path))?;
    let mut programs = Vec::new();
    for (solution, made) in solutions.iter().zip(made) {
        match made {
            Ok(program) => programs.extend(program.outputs.is_none().then_some(program)),
            Err(unbuilt) => builder
                .workers
                .report(Diagnostic { level: Level::Warning, ..unbuilt.diagnostic(&solution.path) }),
        }
    }
    let grades = grading.all(builder.workers, &programs.iter().collect::<Vec<_>>())?;
    let passed = grades.iter().map(|grade| {
        grading
            .suite
            .subtasks(package)
            .into_iter()
            .filter(|&subtask| grade.of_subtask(package, subtask).all(|group| group.is_full))
            .collect()
    });
    Ok(programs.into_iter().zip(passed).filter(|(_, passed): &(_, Vec<usize>)| !passed.is_empty()).collect())
}

pub fn hunt(session: &Session, args: &args::Hunt) -> Result<AllIsWell> {
    session.in_package(|builder| {
        let package = builder.package;
        let source = args.program.as_deref().map(|path| locate(package, path)).transpose()?;
        let (options, selection) =
            (session.judging(package)?, Selection::new(package, &args.search.subtask, &[], true)?);
        let ledger = package.ledger()?;
        let out = args.out.as_deref().map(|path| Destination::new(&ledger, path)).transpose()?;
        out.iter().try_for_each(Destination::check)?;
        let built = session.build_for_use(builder, Goal::Answers, &selection)?;
        let (suite, hunter) =
            (selection.suite(package, &built)?, Hunter::new(builder, &built, options, seed(&args.search))?);
        let targets = match args.program.as_deref().map(|path| path.to_string_lossy()).zip(source) {
            Some((name, source)) => vec![(
                prepare(builder, &name, &source)?
                    .map_err(|unbuilt| Error::from(unbuilt.diagnostic(&name)))?,
                suite.subtasks(package),
            )],
            None => {
                let judge =
                    Judge::new(builder.compilers, judge::Options { patience: LONG_PATIENCE, ..options })?;
                passing_solutions(
                    builder,
                    Grading {
                        judge: &judge,
                        suite: &suite,
                        all_tests: false,
                        journal: Some((&builder.store.verdicts, true)),
                    },
                    &args.listed.solution,
                )?
            }
        };
        let (end, mut programs) = (Instant::now() + args.time.0, Vec::new());
        for (index, (program, subtasks)) in targets.iter().enumerate() {
            let mut target =
                Target { program, subtasks: subtasks.clone(), tries_tests: args.program.is_some() };
            let share = end.saturating_duration_since(Instant::now()).max(args.time.0 / 4)
                / (targets.len() - index) as u32;
            let examples = if args.program.is_some() {
                Vec::from_iter(hunter.hunt(&target, end)?)
            } else {
                hunter.hunt_each(&mut target, Instant::now() + share)?
            };
            let clean =
                if args.program.is_some() && !examples.is_empty() { Vec::new() } else { target.subtasks };
            programs.push(Hunted { name: program.name.clone(), examples, clean });
        }
        let examples = || programs.iter().flat_map(|hunted| &hunted.examples);
        out.zip(examples().next()).map(|(out, example)| out.write(&example.input)).transpose()?;
        session.print(&Hunts {
            package,
            programs: &programs,
            outcome: conclude(package, &hunter, &args.search, examples())?,
        })?;
        Ok(examples().next().is_none())
    })
}

pub fn mutate(session: &Session, args: &args::Mutate) -> Result<AllIsWell> {
    session.in_package(|builder| {
        let package = builder.package;
        let (options, selection) =
            (session.judging(package)?, Selection::new(package, &args.search.subtask, &[], true)?);
        let built = session.build_for_use(builder, Goal::Answers, &selection)?;
        let (suite, judge) = (selection.suite(package, &built)?, Judge::new(builder.compilers, options)?);
        let hunter = Hunter::new(builder, &built, options, seed(&args.search))?;
        let mutants = mutate::mutate(
            builder,
            Grading { judge: &judge, suite: &suite, all_tests: false, journal: None },
            &hunter,
            args.time.0,
        )?;
        let holes = || {
            mutants.iter().flat_map(|mutant| {
                if let MutantStatus::Tested { holes, .. } = &mutant.status { &holes[..] } else { &[] }
            })
        };
        session.print(&Mutants {
            package,
            subtasks: suite.subtasks(package),
            mutants: &mutants,
            outcome: conclude(package, &hunter, &args.search, holes())?,
        })?;
        Ok(holes().next().is_none())
    })
}
