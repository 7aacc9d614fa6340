//! Writes a sinol package.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::config::{self, Config, ExpectedGroup, ExpectedScores, LimitSettings, Settings, TaskSettings};
use crate::diagnostic::Result;
use crate::exchange::export::{
    Exporter, Feature, Host, Item, Source, judge_program, plain_stem, solutions, validators,
};
use crate::exchange::yaml::{Amount, List, Map, Text, Word};
use crate::ids::{GroupId, TestId};
use crate::judge::BuiltTest;
use crate::package::{Comparison, Expect, Limits, MemoryMeasure, Package, Rounding, Solution, letters};
use crate::protocol::Protocol;
use crate::score::{Points, Verdict};
use crate::store::{extension, file_name};

const JUDGES_LANGUAGES: [&str; 4] = ["cpp", "c", "py", "java"];
const STOCK_MEMORY: u64 = 256 << 20;

const HOST: Host = Host {
    name: "sinol",
    holds: &[
        Feature::SeveralCopies,
        Feature::GroupLimits,
        Feature::LanguageLimits,
        Feature::InstructionClock,
        Feature::AddressSpace,
        Feature::FallingScore,
        Feature::Rounding,
    ],
    protocol: Protocol::Sinol,
    compares_like: |how| how == Comparison::Oi,
};

pub fn write(exporter: &mut Exporter) -> Result<()> {
    // A test's group follows the id in its name.
    exporter.id = exporter.id.trim_end_matches(|last: char| last.is_ascii_digit()).to_owned();
    let (package, id) = (exporter.package, exporter.id.clone());
    note_losses(exporter);
    for folder in ["in", "out", "prog", "doc"] {
        exporter.bundle.add(folder, Item::Folder);
    }
    let mut rest = Settings {
        override_limits: overrides(exporter),
        scores: Map::of(
            package.groups.keys().map(|group| (group.number(), whole(&package.group_points(group)))),
        ),
        subtask_dependencies: add_tests(exporter),
        num_processes: package.interactor.as_ref().map(|interactor| Amount::whole(interactor.copies.into())),
        ..Settings::default()
    };
    add_tools(exporter)?;
    let graders = add_graders(exporter, &mut rest)?;
    rest.sinol_expected_scores = add_solutions(exporter, &graders)?;
    add_statements(exporter);
    exporter.add_public_files("attachments/")?;
    exporter
        .bundle
        .text("makefile.in", format!("MODE = wer\nID = {id}\nSIG = olympack\nCXXFLAGS += -std=c++20\n"));
    let task = TaskSettings {
        title: Some(Text(package.title.clone())),
        sinol_task_id: Some(Word(id)),
        sinol_contest_type: Some(Word::of(if package.scoring.time.is_some() { "oi" } else { "default" })),
        no_outgen: Some(Word::of(true)),
        ..TaskSettings::default()
    };
    exporter.add_yaml(config::FILE, &Config { task, limits: limits(package, None), rest })
}

fn whole(points: &Points) -> Amount {
    Amount(Points(points.0.round()))
}

fn note_losses(exporter: &mut Exporter) {
    let (package, most_memory) = (exporter.package, exporter.largest_limits().memory);
    let losses = &mut exporter.losses;
    HOST.note_losses(package, losses);
    losses.add_if(
        package.memory_measure == MemoryMeasure::Resident,
        "SIO2 counts the address space and instructions; `memory_measure` and `clock` in [limits] do the same here",
    );
    losses.add_if(
        package.referees().next().is_some() && package.scoring.round != Some(Rounding::Up),
        "SIO2 rounds partial points up; `[scoring] round = \"up\"` does the same here",
    );
    losses.add_if(most_memory > STOCK_MEMORY, "a stock SIO2 refuses more than 256 MiB of memory");
    for group in package.groups.keys() {
        let points = package.group_points(group);
        let loss = format!(
            "group {} is worth {points}, and SIO2 takes whole points only: it is rounded",
            group.number()
        );
        losses.add_if(points.as_integer().is_none(), loss);
    }
}

fn limits(package: &Package, language: Option<&str>) -> LimitSettings {
    let of_unit = |unit: fn(Limits) -> u64| {
        let overall = unit(package.limits_of(None, language));
        let each: Vec<u64> =
            package.groups.iter().map(|group| unit(group.limits.for_language(language))).collect();
        if each.iter().all(|&value| value == overall) {
            return (Some(Amount::whole(overall)), None);
        }
        let by_group = Map::of([overall].into_iter().chain(each).map(Amount::whole).enumerate());
        // Under an override, SIO2 ignores the groups' limits if there is an overall one.
        (language.is_none().then(|| Amount::whole(overall)), by_group)
    };
    let (time_limit, time_limits) = of_unit(|limits| limits.time.as_millis() as u64);
    let (memory_limit, memory_limits) = of_unit(|limits| limits.memory >> 10);
    LimitSettings { time_limit, time_limits, memory_limit, memory_limits }
}

fn overrides(exporter: &Exporter) -> Option<Map<LimitSettings>> {
    let package = exporter.package;
    let has_own = |name: &str| {
        package.groups.iter().any(|group| group.limits.languages.iter().any(|(own, _)| own == name))
    };
    let languages = exporter.languages.all().iter().filter(|language| has_own(&language.name));
    Map::of(languages.map(|language| (&language.extensions[0], limits(package, Some(&language.name)))))
}

fn add_test(exporter: &mut Exporter, name: &str, test: &BuiltTest) {
    exporter.bundle.add(format!("in/{}{name}.in", exporter.id), exporter.input(test));
    exporter.bundle.add(format!("out/{}{name}.out", exporter.id), exporter.answer(test));
}

/// Returns the groups' dependencies. A group depends on another where it holds all of that one's tests, and gets
/// copies of the rest. SIO2 judges a dependency under its own limits and without the falling score, so then all
/// are copies.
fn add_tests(exporter: &mut Exporter) -> Option<Map<List>> {
    let package = exporter.package;
    for test in exporter.samples() {
        add_test(exporter, exporter.short_name(test), test);
    }
    let mut order: Vec<GroupId> = package.groups.keys().collect();
    order.sort_by_cached_key(|&group| exporter.held_by(group).len());
    let mut files = BTreeMap::<GroupId, Vec<&BuiltTest>>::new();
    let mut dependencies = BTreeMap::new();
    for group in order {
        let is_own = |test: &&BuiltTest| package.tests[test.id].group == Some(group);
        let (mut tests, borrowed): (Vec<_>, Vec<_>) = exporter.held_by(group).into_iter().partition(is_own);
        // A group exists only if it has a test.
        let may_depend = package.scoring.time.is_none() && !tests.is_empty();
        let suits = |other: &GroupId| {
            package.groups[*other].limits == package.groups[group].limits
                && files[other].iter().all(|test| test.groups.contains(&group))
        };
        let needed: Vec<GroupId> = files.keys().copied().filter(|other| may_depend && suits(other)).collect();
        let covered: HashSet<TestId> =
            needed.iter().flat_map(|other| &files[other]).map(|test| test.id).collect();
        tests.extend(borrowed.into_iter().filter(|test| !covered.contains(&test.id)));
        for (place, test) in tests.iter().enumerate() {
            add_test(exporter, &format!("{}{}", group.number(), letters(place)), test);
        }
        if !needed.is_empty() {
            dependencies.insert(
                group.number(),
                List(needed.iter().map(|other| other.number().to_string()).collect()),
            );
        }
        files.insert(group, tests);
    }
    Map::of(dependencies)
}

fn add_tools(exporter: &mut Exporter) -> Result<()> {
    let id = exporter.id.clone();
    if let Some(Source { text, extension }) = judge_program(exporter, &HOST)? {
        let role = if exporter.package.interactor.is_some() { "soc" } else { "chk" };
        exporter.bundle.text(format!("prog/{id}{role}.{extension}"), text);
    }
    let [declared, own] = validators(exporter, &HOST)?;
    exporter.losses.add_if(
        declared.is_some() && own.is_some(),
        "SIO2 takes one validator: it gets the one written from [input], and not the package's own",
    );
    if let Some(Source { text, extension }) = declared.or(own) {
        exporter.bundle.text(format!("prog/{id}inwer.{extension}"), text);
    }
    Ok(())
}

/// Returns the languages whose grader is carried.
fn add_graders<'a>(exporter: &mut Exporter<'a>, settings: &mut Settings) -> Result<Vec<&'a str>> {
    let (mut compiled, mut arguments, mut languages) = (indexmap::IndexSet::new(), Vec::new(), Vec::new());
    for (language, grader) in &exporter.package.graders {
        let names: Vec<String> = grader.files.iter().map(|file| file_name(file).to_owned()).collect();
        match language.as_str() {
            "cpp" | "c" => {
                let sources =
                    names.iter().filter(|name| ["c", "cpp", "cc"].contains(&extension(name).as_str()));
                arguments.push((language, List(sources.cloned().collect())));
                compiled.extend(names);
            }
            "python" if grader.main.is_none() => {
                settings.extra_execution_files = Map::of([("py", List(names))])
            }
            _ => {
                exporter.losses.add(format!("the grader for {language} is left out: SIO2 takes C++ and C graders, and Python libraries"));
                continue;
            }
        }
        languages.push(language.as_str());
        for file in &grader.files {
            exporter.add_file(format!("prog/{}", file_name(file)), file)?;
        }
    }
    if !compiled.is_empty() {
        settings.extra_compilation_files = Some(List(compiled.into_iter().collect()));
        settings.extra_compilation_args = Map::of(arguments);
    }
    Ok(languages)
}

/// Returns their expected scores.
fn add_solutions(exporter: &mut Exporter, graders: &[&str]) -> Result<Option<Map<ExpectedScores>>> {
    let (most, id) = (exporter.package.max_points(), exporter.id.clone());
    let mut solutions = solutions(exporter, |language| graders.contains(&language))?;
    // The model must be one that the judge can compile.
    solutions.sort_by_key(|(solution, source)| {
        !(solution.is_correct(&most) && JUDGES_LANGUAGES.contains(&source.extension.as_str()))
    });
    let (mut counts, mut expected) = (HashMap::<&str, usize>::new(), Vec::new());
    for (solution, Source { text, extension }) in solutions {
        let class = match &solution.fails_with {
            _ if solution.is_correct(&most) => "",
            Some(verdicts) if verdicts.contains(&Verdict::Tle) && !verdicts.contains(&Verdict::Wa) => "s",
            _ => "b",
        };
        let count = counts.entry(class).or_default();
        *count += 1;
        let is_model = class.is_empty() && *count == 1;
        let name = if is_model {
            format!("{id}.{extension}")
        } else {
            format!("{id}{class}{count}_{}.{extension}", plain_stem(&solution.path))
        };
        exporter.losses.add_if(
            !JUDGES_LANGUAGES.contains(&extension.as_str()),
            format!("a stock SIO2 has no compiler for .{extension} files; they are in prog/, where it ignores them"),
        );
        match expectation(exporter, solution) {
            Some(scores) => expected.push((name.clone(), scores)),
            None => exporter
                .losses
                .add(format!("{name} has no expected scores: its declaration leaves them open; `sinol-make run` fills them in")),
        }
        exporter.bundle.text(format!("prog/{name}"), text);
    }
    Ok(Map::of(expected))
}

fn expectation(exporter: &Exporter, solution: &Solution) -> Option<ExpectedScores> {
    let package = exporter.package;
    let failure = match solution.fails_with.iter().flatten().next() {
        Some(Verdict::Tle) => Some("TL"),
        Some(Verdict::Mle) => Some("ML"),
        Some(Verdict::Re | Verdict::Rv) => Some("RE"),
        Some(Verdict::Partial) => None,
        _ => Some("WA"),
    };
    let scored = |points: &Points, status: &str| ExpectedGroup::Scored {
        points: whole(points),
        status: Some(Word::of(status)),
    };
    let mut groups = Vec::new();
    if solution.is_correct(&package.max_points()) && !exporter.samples().is_empty() {
        groups.push((0, scored(&Points::default(), "OK")));
    }
    for (id, group) in package.groups.iter_enumerated() {
        let expected = match solution.expected[group.subtask] {
            Expect::Pass => scored(&package.group_points(id), "OK"),
            Expect::Fail => scored(&Points::default(), failure?),
            Expect::Either => return None,
        };
        groups.push((id.number(), expected));
    }
    Some(ExpectedScores {
        expected: Map::of(groups),
        points: Some(whole(&exporter.declared_points(solution)[0])),
    })
}

/// SIO2 shows `IDzad.pdf`, or `IDzad-LANGUAGE.pdf` to those who read that language.
fn add_statements(exporter: &mut Exporter) {
    let Exporter { id, statements, bundle, losses, .. } = exporter;
    for (index, statement) in statements.iter().enumerate() {
        let Some((item, extension)) = statement.best() else { continue };
        let place =
            format!("doc/{id}zad{}.{extension}", if index == 0 { String::new() } else { statement.suffix() });
        let is_shown = ["pdf", "tex"].contains(&extension.as_str());
        losses.add_if(
            !is_shown,
            format!("SIO2 shows only a PDF or LaTeX statement; {place} must be converted"),
        );
        bundle.add(place, item);
    }
}
