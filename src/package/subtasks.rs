//! Checks a `[[subtask]]`, but for its tests and constraints, and finds one by its number or name.

use std::collections::HashSet;

use super::answer_pattern::AnswerPattern;
use super::arguments::filled;
use super::at::At;
use super::constants;
use super::model::{Include, Overrides, Subtask, Test};
use super::raw::{self, ToolArgs};
use super::source::Source;
use crate::diagnostic::{Result, suggest};
use crate::ids::SubtaskId;
use crate::notation::{Constants, Scalar};
use crate::score::Points;

/// The subtask that a number or a name stands for, or else advice.
pub fn find_subtask<'a>(
    wanted: &str,
    names: impl Iterator<Item = Option<&'a str>> + Clone,
) -> Result<SubtaskId, String> {
    let count = names.clone().count();
    match wanted.parse::<usize>() {
        Ok(number) if (1..=count).contains(&number) => Ok((number - 1).into()),
        Err(_) if names.clone().flatten().count() > 0 => names
            .clone()
            .position(|name| name == Some(wanted))
            .map(SubtaskId::from)
            .ok_or_else(|| suggest(wanted, names.flatten())),
        _ if count == 0 => Err("the package has no subtasks yet".to_owned()),
        _ => Err(format!("the subtasks are numbered from 1 to {count}")),
    }
}

pub fn subtask_id(source: &Source, file: &raw::File, wanted: &At<Scalar>) -> Result<SubtaskId> {
    let names = file.subtask.iter().map(|subtask| subtask.name.as_ref().map(|name| name.as_str()));
    Ok(find_subtask(&wanted.to_string(), names)
        .map_err(|help| source.error(&wanted.span, format!("unknown subtask `{}`", wanted.value), help))?)
}

pub fn subtask(source: &Source, file: &raw::File, index: usize) -> Result<Subtask> {
    let raw = &file.subtask[index];
    if let Some(name) = &raw.name {
        let mut earlier = file.subtask[..index].iter();
        if let Some(first) = earlier.position(|other| other.name.as_deref() == Some(&name.value)) {
            let message =
                format!("`{}` cannot name this subtask: subtask {} has that name", name.value, first + 1);
            return source.refuse(&name.span, message, "rename one of them");
        }
        if name.is_empty() || name.parse::<i64>().is_ok() || ["samples", "auto"].contains(&name.as_str()) {
            let help = "a subtask's name is not empty, a number, \"samples\" or \"auto\"";
            return source.refuse(&name.span, format!("`{}` cannot name this subtask", name.value), help);
        }
    }
    let total: Points = raw.group.iter().map(|group| &group.points).sum();
    match (&raw.points, &raw.tests, raw.group.is_empty()) {
        (None, _, true) => source.refuse(
            &raw.span,
            format!("subtask {} has no `points`", index + 1),
            "add `points = 10`, or groups with their own",
        )?,
        (_, Some(tests), false) => source.refuse(
            &tests.span,
            "a subtask with groups has no tests of its own",
            "move them into a [[subtask.group]]",
        )?,
        (Some(points), _, false) if points.value != total => source.refuse(
            &points.span,
            format!("its groups are worth {total} points"),
            "leave this line out",
        )?,
        _ => {}
    }
    let constants = constants::of_subtask(source, file, raw)?;
    let Overrides { validator_args, checker_args, interactor_args, .. } =
        arguments(source, file, &constants, [&raw.validator_args, &raw.checker_args, &raw.interactor_args])?;
    Ok(Subtask {
        name: raw.name.as_ref().map(|name| name.value.clone()),
        span: raw.span.clone(),
        groups: Vec::new(),
        include: include(source, file, &raw.include)?,
        included_tests: raw.include_tests.clone(),
        include_as: raw.include_as,
        answer_matches: raw
            .answer_matches
            .as_ref()
            .map(|text| AnswerPattern::new(source, file, text))
            .transpose()?,
        validator_args: validator_args.unwrap_or_default(),
        checker_args: checker_args.unwrap_or_default(),
        interactor_args: interactor_args.unwrap_or_default(),
        scorer_args: words(source, &constants, &raw.scorer_args, "scorer", file.scorer.is_some())?,
        constants,
    })
}

fn words(
    source: &Source,
    constants: &Constants,
    args: &Option<At<ToolArgs>>,
    role: &str,
    is_there: bool,
) -> Result<Option<Vec<String>>> {
    match args {
        Some(args) if !is_there => source.refuse(
            &args.span,
            format!("the package has no {role} program to take these"),
            format!("add [{role}] with a `path`"),
        ),
        _ => args.as_ref().map(|args| filled(source, args, constants)).transpose(),
    }
}

/// Those of a subtask or of a test.
pub fn arguments(
    source: &Source,
    file: &raw::File,
    constants: &Constants,
    [validator, checker, interactor]: [&Option<At<ToolArgs>>; 3],
) -> Result<Overrides> {
    let has_checker = file.checker.as_ref().is_some_and(|checker| checker.path.is_some());
    Ok(Overrides {
        validator_args: words(source, constants, validator, "validator", file.validator.is_some())?,
        checker_args: words(source, constants, checker, "checker", has_checker)?,
        interactor_args: words(source, constants, interactor, "interactor", file.interactor.is_some())?,
        ..Overrides::default()
    })
}

pub fn check_included_tests(source: &Source, subtasks: &[Subtask], tests: &[Test]) -> Result<()> {
    let mut named = subtasks.iter().flat_map(|subtask| &subtask.included_tests).peekable();
    if named.peek().is_none() {
        return Ok(());
    }
    let known: HashSet<String> = tests.iter().filter_map(Test::key).collect();
    named.find(|key| !known.contains(&key.value)).map_or(Ok(()), |key| {
        let help = "write a test's `file`, or its command as `olympack tests` shows it";
        source.refuse(&key.span, format!("no test comes from `{}`", key.value), help)
    })
}

fn include(source: &Source, file: &raw::File, include: &Option<At<raw::Include>>) -> Result<Include> {
    let Some(include) = include else { return Ok(Include::Auto) };
    match &include.value {
        raw::Include::Word(word) if word == "auto" => Ok(Include::Auto),
        raw::Include::Word(word) => source.refuse(
            &include.span,
            format!("unknown value `{word}`"),
            "write \"auto\", or a list such as [1, \"samples\"]",
        ),
        raw::Include::List(list) => {
            let (samples, named): (Vec<&Scalar>, Vec<&Scalar>) =
                list.iter().partition(|entry| entry.to_string() == "samples");
            let index = |entry: &Scalar| subtask_id(source, file, &include.with(entry.clone()));
            Ok(Include::Listed {
                subtasks: named.into_iter().map(index).collect::<Result<_>>()?,
                samples: !samples.is_empty(),
            })
        }
    }
}
