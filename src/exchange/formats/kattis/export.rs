//! Writes a Kattis problem.

use std::collections::HashMap;

use super::config::{self, Grading, Name, Problem, ProblemLimits, TestGroup};
use crate::diagnostic::Result;
use crate::exchange::export::{
    Exporter, Feature, Host, Item, Source, judge_program, plain_stem, solutions, validators,
};
use crate::exchange::yaml::{Amount, Line, Text, Word};
use crate::ids::{GroupId, SubtaskId, TestId};
use crate::package::{Checker, Comparison, Package, Solution};
use crate::protocol::Protocol;
use crate::score::{Points, Verdict};
use crate::store::{Hash, file_name, first_free, stem};

/// Kattis prints in the statement every test that lies directly in `data/sample`, and TeX fails on a large one.
const LARGEST_PRINTED_SAMPLE: u64 = 4 << 10;

/// Its default validator has no line structure, and accepts what ours would only by chance.
fn default_flags(how: Comparison) -> Option<String> {
    let Comparison::Tokens { ignores_case, tolerance } = how else { return None };
    let tolerances = tolerance.map(|own| {
        format!("float_absolute_tolerance {:e} float_relative_tolerance {:e}", own.absolute, own.relative)
    });
    Some(
        (!ignores_case)
            .then(|| "case_sensitive".to_owned())
            .into_iter()
            .chain(tolerances)
            .collect::<Vec<_>>()
            .join(" "),
    )
}

const HOST: Host = Host {
    name: "Kattis",
    holds: &[Feature::SubtaskArguments],
    protocol: Protocol::Kattis,
    compares_like: |how| default_flags(how).is_some(),
};

pub fn write(exporter: &mut Exporter) -> Result<()> {
    HOST.note_losses(exporter.package, &mut exporter.losses);
    exporter.losses.add("Kattis derives its time limit, as twice the slowest accepted run; DOMjudge reads ours from .timelimit");
    let program = judge_program(exporter, &HOST)?;
    exporter.add_yaml(config::FILE, &problem(exporter, program.is_some()))?;
    exporter.bundle.text(".timelimit", format!("{}\n", exporter.largest_limits().time.as_secs_f64()));
    add_tests(exporter, program.is_some())?;
    if let Some(Source { text, extension }) = program {
        exporter.bundle.text(format!("output_validators/judge/judge.{extension}"), text);
    }
    let validators = validators(exporter, &HOST)?;
    exporter.losses.add_if(
        validators.iter().all(Option::is_none),
        "there is no input validator, which verifyproblem asks for",
    );
    for (name, source) in ["declared", "own"].into_iter().zip(validators) {
        if let Some(Source { text, extension }) = source {
            exporter.bundle.text(format!("input_validators/{name}/{name}.{extension}"), text);
        }
    }
    add_solutions(exporter)?;
    exporter.add_public_files("attachments/")?;
    super::statements::add_statements(exporter)
}

/// Kattis knows a problem by it, so it is the same in every release.
fn uuid(package: &Package) -> String {
    let hash = Hash::lasting("uuid", &(&package.id, &package.title)).to_string();
    format!("{}-{}-4{}-8{}-{}", &hash[..8], &hash[8..12], &hash[13..16], &hash[17..20], &hash[20..32])
}

fn problem(exporter: &Exporter, has_program: bool) -> Problem {
    let (package, limits) = (exporter.package, exporter.largest_limits());
    let (validation, flags) = match &package.checker {
        Checker::Builtin(how) if !has_program => ("default", Some(default_flags(*how).unwrap_or_default())),
        _ if package.interactor.is_some() => ("custom interactive score", None),
        Checker::Program(_) => ("custom score", None),
        Checker::Builtin(_) => ("custom", None),
    };
    Problem {
        name: Some(Name::One(Text(package.title.clone()))),
        uuid: Some(Word(uuid(package))),
        r#type: Some(Line::of("scoring")),
        validation: Some(Line::of(validation)),
        validator_flags: flags.as_deref().map(Line::of),
        limits: Some(ProblemLimits {
            memory: Some(Amount::whole(limits.memory.div_ceil(1 << 20))),
            output: Some(Amount::whole(limits.output.div_ceil(1 << 20))),
            code: Some(Amount::whole(1024)),
            time_multiplier: Some(Amount::whole(2)),
            ..ProblemLimits::default()
        }),
        grading: Some(Grading { show_test_data_groups: Some(Word::of(true)) }),
        ..Problem::default()
    }
}

fn scored(on_reject: &str, grader_flags: &str, points: &Points) -> TestGroup {
    TestGroup {
        on_reject: Some(Word::of(on_reject)),
        grader_flags: Some(Line::of(grader_flags)),
        range: Some(Line::of(&format!("0 {}", points.as_float()))),
        ..TestGroup::default()
    }
}

/// With no group, those of the samples.
fn settings_of(exporter: &mut Exporter, group: Option<GroupId>, has_program: bool) -> TestGroup {
    let package = exporter.package;
    let subtask = group.map(|group| package.groups[group].subtask);
    let points = group.map_or(Points::default(), |group| package.group_points(group));
    let mut arguments = vec![points.as_float().to_string()];
    if let Some(subtask) = subtask.map(|subtask| &package.subtasks[subtask]) {
        arguments.extend(subtask.checker_args.iter().chain(&subtask.interactor_args).cloned());
    }
    exporter.losses.add_if(
        arguments.iter().any(|word| word.split_whitespace().count() != 1),
        "Kattis splits a subtask's arguments at their spaces",
    );
    let rules = if group.is_some() {
        scored("break", "min", &points)
    } else {
        scored("continue", "first_error", &points)
    };
    TestGroup {
        accept_score: Some(Amount(points)),
        input_validator_flags: Some(Line::of(&subtask.map_or(0, SubtaskId::number).to_string())),
        output_validator_flags: (has_program && package.referees().next().is_some())
            .then_some(Line(arguments)),
        ..rules
    }
}

/// A shared test is a link to its first copy.
fn add_tests(exporter: &mut Exporter, has_program: bool) -> Result<()> {
    let (package, file) = (exporter.package, config::LEGACY_GROUP_FILE);
    let most = package.max_points();
    exporter.add_yaml(format!("data/{file}"), &scored("continue", "ignore_sample", &most))?;
    exporter.add_yaml(
        format!("data/secret/{file}"),
        &scored("continue", "first_error accept_if_any_accepted", &most),
    )?;
    // Kattis takes groups and tests in the order of their names.
    let [group_width, test_width] =
        [package.groups.len(), package.tests.len()].map(|count| count.to_string().len());
    let mut first_copies: HashMap<TestId, String> = HashMap::new();
    for group in [None].into_iter().chain(package.groups.keys().map(Some)) {
        let (folder, tests) = match group {
            Some(group) => (format!("secret/group{:0group_width$}", group.number()), exporter.held_by(group)),
            None => ("sample".to_owned(), exporter.samples()),
        };
        let settings = settings_of(exporter, group, has_program);
        if !tests.is_empty() {
            exporter.add_yaml(format!("data/{folder}/{file}"), &settings)?;
        }
        for test in tests {
            let name = format!("{:0test_width$}-{}", test.id.index(), exporter.short_name(test));
            let is_large_sample = group.is_none() && exporter.size_of(test) > LARGEST_PRINTED_SAMPLE;
            exporter.losses.add_if(
                is_large_sample,
                "large samples are not printed in the statement: they are in data/sample/large",
            );
            let folder = if is_large_sample { "sample/large" } else { &folder };
            let first = first_copies.entry(test.id).or_insert_with(|| folder.to_owned());
            for (extension, copy) in [("in", exporter.input(test)), ("ans", exporter.answer(test))] {
                let item = if first == folder {
                    copy
                } else {
                    Item::Link(format!("../../{first}/{name}.{extension}"))
                };
                exporter.bundle.add(format!("data/{folder}/{name}.{extension}"), item);
            }
        }
    }
    Ok(())
}

fn folder_of_solution(exporter: &Exporter, solution: &Solution) -> Option<&'static str> {
    let ([least, most], full) = (exporter.declared_points(solution), exporter.package.max_points());
    match solution.fails_with.as_deref().unwrap_or(&[Verdict::Wa]) {
        _ if solution.is_correct(&full) => Some("accepted"),
        _ if !least.is_zero() && most < full => Some("partially_accepted"),
        [Verdict::Wa] if most.is_zero() => Some("wrong_answer"),
        [Verdict::Tle] if most.is_zero() => Some("time_limit_exceeded"),
        [Verdict::Re | Verdict::Mle] if most.is_zero() => Some("run_time_error"),
        _ => None,
    }
}

fn add_solutions(exporter: &mut Exporter) -> Result<()> {
    let is_carried = |language: &str| ["cpp", "c"].contains(&language);
    for (language, grader) in &exporter.package.graders {
        if !is_carried(language) {
            exporter.losses.add(format!(
                "the grader for {language} is left out: only C++ and C graders are carried to Kattis"
            ));
            continue;
        }
        for file in &grader.files {
            exporter.add_file(format!("include/{language}/{}", file_name(file)), file)?;
        }
    }
    for (solution, Source { text, extension }) in solutions(exporter, is_carried)? {
        let Some(folder) = folder_of_solution(exporter, solution) else {
            exporter.losses.add(format!(
                "{} is left out: its declared result fits none of Kattis's folders",
                solution.path.value
            ));
            continue;
        };
        let stem =
            if extension == "java" { stem(&solution.path).to_owned() } else { plain_stem(&solution.path) };
        let numbered = |copy: usize| if copy == 1 { stem.clone() } else { format!("{stem}{copy}") };
        let name = first_free(
            |copy| format!("submissions/{folder}/{}.{extension}", numbered(copy)),
            |name| !exporter.bundle.has(name),
        );
        exporter.bundle.text(name, text);
    }
    Ok(())
}
