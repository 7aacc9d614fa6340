//! Weak spots that show in the tests themselves.

use std::collections::HashMap;
use std::fs::File;

use super::weakness::cure_for_small_tests;
use crate::build::Built;
use crate::diagnostic::{Diagnostic, IoContext, Result, Subject, some_of};
use crate::ids::{GroupId, SubtaskId};
use crate::judge::{BuiltTest, Grade, INFINITE, NOT_A_NUMBER, Suite, find_word};
use crate::package::{Group, Package};
use crate::store::{Hash, Store};
use crate::text;

fn held_by<'a>(
    package: &'a Package,
    suite: &'a Suite,
    subtask: SubtaskId,
) -> impl Iterator<Item = &'a BuiltTest> {
    suite.tests.iter().filter(move |test| package.any_in_subtask(&test.groups, subtask))
}

pub fn unreached_bounds(package: &Package, built: &Built, suite: &Suite) -> Vec<Diagnostic> {
    let Some(declaration) = &package.declaration else { return Vec::new() };
    let help = "`olympack strengthen --save` adds tests at the bounds; so does `random` with `NAME=min` or `NAME=max`";
    let of_subtask = |subtask: SubtaskId| {
        let facts: Vec<_> =
            held_by(package, suite, subtask).map(|test| &built.tests[test.id].facts).collect();
        declaration.notation.unreached(subtask.into(), &facts).into_iter().map(move |found| {
            let mut message = format!(
                "no test of {} reaches the bound `{}`: {}",
                package.describe_subtask(subtask),
                found.bound,
                found.nearest
            );
            let mut help = help.to_owned();
            if declaration.notation.is_far_below(subtask.into(), &found, &facts) {
                message += ", so every test is far below it";
                help = format!(
                    "try `olympack strengthen --save`, or {}",
                    cure_for_small_tests(package, subtask)
                );
            }
            let warning = package.source.warning(declaration.span_of(found.rule), message, &help);
            warning.about(Subject::Subtask, [subtask.number()]).about(Subject::Bound, [found.bound])
        })
    };
    suite.subtasks(package).into_iter().flat_map(of_subtask).collect()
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
            let [first, second] = [first, &test].map(|test| &package.tests[test.id]);
            let help = "remove one, or make them differ; a generator may be ignoring its seed";
            let message = format!("{} has the same input as {}", second.name, first.name);
            let warning = package.source.warning(&second.span, message, help);
            found.push(warning.about(Subject::Test, [&second.name]));
        }
        same.push(test);
    }
    found
}

pub fn constant_answers(package: &Package, suite: &Suite) -> Vec<Diagnostic> {
    let is_constant = |&&group: &&GroupId| {
        let mut answers =
            suite.tests.iter().filter(|test| test.groups.contains(&group)).map(|test| test.answer);
        answers.next().is_some_and(|first| first.is_some() && answers.all(|other| other == first))
            && !package.groups[group].points.is_zero()
    };
    let warning = |&group: &GroupId| {
        let Group { subtask, points, span, .. } = &package.groups[group];
        let message = format!(
            "all tests of group {} have the same answer, so a program that only prints it earns {} points",
            group.number(),
            points
        );
        let warning = package.source.warning(span, message, "add a test with another answer");
        warning.about(Subject::Group, [group.number()]).about(Subject::Subtask, [subtask.number()])
    };
    if package.is_output_only || package.interactor.is_some() || package.runs != 1 {
        return Vec::new();
    }
    suite.groups.iter().filter(is_constant).map(warning).collect()
}

/// A statement may ask for such a word, so this only warns. The reference's own `nan` stops the build.
pub fn failed_numbers(package: &Package, store: &Store, suite: &Suite) -> Result<Vec<Diagnostic>> {
    let (mut found, mut names) = (Vec::new(), Vec::new());
    for test in suite.tests.iter().filter(|_| package.has_tolerance()) {
        let Some(answer) = test.answer else { continue };
        let path = store.path(answer);
        let look = || {
            File::open(&path)
                .and_then(|file| find_word(file, &[INFINITE, NOT_A_NUMBER].concat()))
                .on("read", &path)
        };
        let word = store.steps().get_or_compute(Hash::key("failed number", &answer), look)?;
        names.extend(word.is_some().then_some(&package.tests[test.id].name));
        found.extend(word.map(|word| format!("{} (`{word}`)", package.tests[test.id].name)));
    }
    let warning =
        Diagnostic::warning(format!("a number is not finite in the answers to {}", some_of(&found, 6))).help(
            "only that very word is accepted there; unless the statement asks for it, correct the reference",
        );
    Ok(if found.is_empty() { Vec::new() } else { vec![warning.about(Subject::Test, names)] })
}

pub fn alike_subtasks(package: &Package, grades: &[&Grade]) -> Vec<Diagnostic> {
    let passers = |subtask| grades.iter().map(|grade| grade.passes(package, subtask)).collect::<Vec<_>>();
    let scored: Vec<SubtaskId> =
        package.subtasks.keys().filter(|&subtask| !package.subtask_points(subtask).is_zero()).collect();
    let alike = |(rank, &second): (usize, &SubtaskId)| {
        let first = *scored[..rank].iter().rfind(|&&first| passers(first) == passers(second))?;
        let message = format!(
            "no listed solution tells {} from {}",
            package.describe_subtask(second),
            package.describe_subtask(first)
        );
        let help = "add the solution that should pass only one of them";
        let warning = package.source.warning(&package.subtasks[second].span, message, help);
        Some(warning.about(Subject::Subtask, [second.number()]))
    };
    scored.iter().enumerate().filter_map(alike).collect()
}

pub fn carriage_returns(package: &Package, store: &Store, suite: &Suite) -> Result<Vec<Diagnostic>> {
    let mut names = Vec::new();
    for (test, answer) in suite.tests.iter().filter_map(|test| Some((test, test.answer?))) {
        let path = store.path(answer);
        let look = || text::has_carriage_return(&path).on("read", &path);
        if store.steps().get_or_compute(Hash::key("carriage return", &answer), look)? {
            names.push(&package.tests[test.id].name);
        }
    }
    let warning = Diagnostic::warning(format!(
        "carriage returns (CRLF line ends) are in the answers to {}",
        some_of(&names, 6)
    ))
    .help("a judge that compares bytes would reject right outputs; end each line with `\\n` alone");
    Ok(if names.is_empty() { Vec::new() } else { vec![warning.about(Subject::Test, names)] })
}
