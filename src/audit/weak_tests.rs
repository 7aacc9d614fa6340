//! Weak spots that show in the tests themselves.

use std::collections::HashMap;
use std::io::Seek;
use std::time::{Duration, SystemTime};

use super::Audit;
use crate::build::Builder;
use crate::diagnostic::{Diagnostic, Error, IoContext, Result, some_of};
use crate::judge::{BuiltTest, Suite};
use crate::package::{Origin, Package};
use crate::store::Hash;

fn held_by<'a>(
    package: &'a Package,
    suite: &'a Suite,
    subtask: usize,
) -> impl Iterator<Item = &'a BuiltTest> {
    suite.tests.iter().filter(move |test| package.any_in_subtask(&test.groups, subtask))
}

pub fn unreached_bounds(package: &Package, audit: &Audit) -> Vec<Diagnostic> {
    let Some(declaration) = &package.declaration else { return Vec::new() };
    let of_subtask = |subtask: usize| {
        let facts: Vec<_> = held_by(package, &audit.suite, subtask)
            .map(|test| &audit.built.tests[test.index].facts)
            .collect();
        declaration.notation.unreached(subtask + 1, &facts).into_iter().map(move |found| {
            let message = format!(
                "no test of {} reaches the bound `{}`: {}",
                package.describe_subtask(subtask),
                found.bound,
                found.nearest
            );
            Diagnostic::warning(message)
                .at(package.source.place(&declaration.spans[found.rule.0][found.rule.1]))
                .help("add a test at that bound; `random` takes `NAME=min` and `NAME=max`")
        })
    };
    audit.suite.subtasks(package).into_iter().flat_map(of_subtask).collect()
}

/// The same input in groups that share nothing is how an author shares it by hand.
pub fn duplicates(package: &Package, suite: &Suite) -> Vec<Diagnostic> {
    let mut earlier: HashMap<Hash, Vec<&BuiltTest>> = HashMap::new();
    let mut found = Vec::new();
    for test in &suite.tests {
        let same = earlier.entry(test.input).or_default();
        if let Some(first) =
            same.iter().find(|first| first.groups.iter().any(|group| test.groups.contains(group)))
        {
            let [first, second] = [first, &test].map(|test| &package.tests[test.index]);
            let help = "remove one, or make them differ; a generator may be ignoring its seed";
            found.push(
                Diagnostic::warning(format!("{} has the same input as {}", second.name, first.name))
                    .at(package.source.place(&second.span))
                    .help(help),
            );
        }
        same.push(test);
    }
    found
}

pub fn constant_answers(package: &Package, suite: &Suite) -> Vec<Diagnostic> {
    let is_constant = |&&group: &&usize| {
        let mut answers =
            suite.tests.iter().filter(|test| test.groups.contains(&group)).map(|test| test.answer);
        answers.next().is_some_and(|first| first.is_some() && answers.all(|other| other == first))
            && !package.groups[group].points.is_zero()
    };
    let warning = |&group: &usize| {
        let message = format!(
            "all tests of group {} have the same answer, so a program that only prints it earns {} points",
            group + 1,
            package.groups[group].points
        );
        Diagnostic::warning(message)
            .at(package.source.place(&package.groups[group].span))
            .help("add a test with another answer")
    };
    suite
        .groups
        .iter()
        .filter(|_| !package.is_output_only && package.interactor.is_none() && package.runs == 1)
        .filter(is_constant)
        .map(warning)
        .collect()
}

pub fn alike_subtasks(package: &Package, audit: &Audit) -> Vec<Diagnostic> {
    let passers = |subtask| {
        audit
            .entries
            .iter()
            .filter_map(|entry| entry.grade())
            .map(|grade| grade.of_subtask(package, subtask).all(|group| group.is_full))
            .collect::<Vec<_>>()
    };
    let scored: Vec<usize> =
        (0..package.subtasks.len()).filter(|&subtask| !package.subtask_points(subtask).is_zero()).collect();
    let alike = |(rank, &second): (usize, &usize)| {
        let first = *scored[..rank].iter().rfind(|&&first| passers(first) == passers(second))?;
        let message = format!(
            "no listed solution tells {} from {}",
            package.describe_subtask(second),
            package.describe_subtask(first)
        );
        Some(
            Diagnostic::warning(message)
                .at(package.source.place(&package.subtasks[second].span))
                .help("add the solution that should pass only one of them"),
        )
    };
    scored.iter().enumerate().filter_map(alike).collect()
}

/// Runs each generator's command a second time, once.
pub fn unsteady_generators(builder: &Builder, suite: &Suite) -> Result<Vec<Diagnostic>> {
    let package = builder.package;
    let mut warnings = Vec::new();
    for (name, tool) in &package.generators {
        let is_own = |test: &&BuiltTest| matches!(&package.tests[test.index].origin, Origin::Run(words) if words[0] == *name);
        let own: Vec<&BuiltTest> = suite.tests.iter().filter(is_own).collect();
        if own.is_empty() {
            continue;
        }
        let generator = builder.compilers.tool(tool, name)?;
        let is_steady = builder.workers.map("generating again", &own, |built| {
            let (test, words) =
                (&package.tests[built.index], package.tests[built.index].command().unwrap_or_default());
            let generator = builder.with_named_files(&generator, words)?;
            let key = Hash::key("steady", &(generator.identity, words, built.input));
            if let Some(known) = builder.store.steps.get(key) {
                return Ok(known);
            }
            // A generator that is seeded by the clock differs only in another second.
            let made = builder
                .store
                .path(built.input)
                .metadata()
                .and_then(|file| file.modified())
                .unwrap_or(SystemTime::UNIX_EPOCH);
            std::thread::sleep(
                Duration::from_secs(1).saturating_sub(made.elapsed().unwrap_or(Duration::MAX)),
            );
            let mut file = builder.store.temporary_file()?;
            let is_same = match builder.generate(test, Some(&generator), words, 0, file.as_file_mut()) {
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                Err(_) => false,
                Ok(()) => {
                    file.rewind().and_then(|()| Hash::of_stream(&mut file)).on("read", file.path())?
                        == built.input
                }
            };
            builder.store.steps.put(key, &is_same).map(|()| is_same)
        })?;
        let names = some_of(
            own.iter()
                .zip(is_steady)
                .filter(|(_, is_steady)| !is_steady)
                .map(|(test, _)| &package.tests[test.index].name),
            6,
        );
        if !names.is_empty() {
            let help = "seed it from `{seed}` alone, not from the clock or the system; otherwise a fresh clone builds other tests";
            warnings.push(
                Diagnostic::warning(format!(
                    "the generator `{name}` gives different bytes on a second run, for {names}"
                ))
                .at(package.source.place(&tool.path.span))
                .help(help),
            );
        }
    }
    Ok(warnings)
}
