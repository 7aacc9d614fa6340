//! Checks `package.toml` as a whole, and opens no other file.

use std::path::PathBuf;
use std::time::Duration;

use super::command::Names;
use super::expand::{Expander, name_tests};
use super::model::*;
use super::raw::{self, At, Bounds, Scalar};
use super::source::Source;
use super::{paths, programs};
use crate::diagnostic::{Result, suggest};
use crate::notation::{self, Constants, Notation, TASK};
use crate::store::Hash;

const SOLUTION_OUTPUT: u64 = 50 << 20;
const TOOL_LIMITS: Limits = Limits { time: Duration::from_secs(60), memory: 2 << 30, output: 2 << 30 };
const COMPILE_LIMITS: Limits = Limits { time: Duration::from_secs(30), memory: 2 << 30, output: 256 << 20 };
const MOST_SUBTASKS: usize = 1000;

pub fn load(root: PathBuf, source: Source) -> Result<Package> {
    let file = source.parse()?;
    check_task(&source, &file)?;
    let base = Limits {
        time: file.limits.time.0,
        memory: file.limits.memory.0,
        output: file.limits.output.map_or(SOLUTION_OUTPUT, |size| size.0),
    };
    let mut named_languages: Vec<At<String>> = file
        .grader
        .iter()
        .map(|(name, table)| At { value: name.clone(), span: table.span.clone() })
        .collect();
    let task_limits = raw::GroupLimits { language: file.limits.language.clone(), ..Default::default() };
    let limits = layered(&LimitTable { base, languages: Vec::new() }, &task_limits, &mut named_languages);
    let constants = constants(&source, &file.constants, &raw::Constants::new())?;
    let generators = programs::generators(&source, &file)?;

    let mut expander =
        Expander { source: &source, sets: &file.sets, generators: &generators, tests: Vec::new(), visits: 0 };
    expander.samples(&file.sample, &Names { numbers: constants.clone(), ..Names::default() })?;
    let (mut subtasks, mut groups) = (Vec::new(), Vec::new());
    for (index, raw) in file.subtask.iter().enumerate() {
        let mut subtask = subtask(&source, &file, index)?;
        let names = Names { numbers: subtask.constants.clone(), ..Names::default() };
        let limits = layered(&limits, &raw.limits, &mut named_languages);
        let own = raw.points.as_ref().filter(|_| raw.group.is_empty());
        let own = own.map(|points| (&points.value, raw.tests.as_deref(), None, &raw.span));
        let parts = raw
            .group
            .iter()
            .map(|group| (&group.points, Some(&group.tests), Some(&group.limits), &group.span));
        subtask.groups.start = groups.len();
        for (points, tests, own_limits, span) in own.into_iter().chain(parts) {
            expander.group(groups.len(), tests.unwrap_or(&Vec::new()), &names)?;
            let limits = own_limits.map_or(limits.clone(), |own| layered(&limits, own, &mut named_languages));
            groups.push(Group { subtask: index, points: points.clone(), limits, span: span.clone() });
        }
        subtask.groups.end = groups.len();
        subtasks.push(subtask);
    }
    let mut tests = expander.tests;
    name_tests(&file.task.id, &mut tests);

    let (checker, checker_tests) = programs::checker(&source, &file)?;
    Ok(Package {
        id: file.task.id.value.clone(),
        title: file.task.title.clone().unwrap_or_else(|| file.task.id.value.clone()),
        statement: file.task.statement.as_ref().map(|path| paths::inside(&source, path)).transpose()?,
        input_file: file.task.input_file.as_ref().map(|name| name.value.clone()),
        output_file: file.task.output_file.as_ref().map(|name| name.value.clone()),
        is_output_only: file.task.output_only,
        runs: file.task.runs.as_ref().map_or(1, |runs| runs.value),
        tool_limits: TOOL_LIMITS.with(&file.limits.tools),
        compile_limits: COMPILE_LIMITS.with(&file.limits.compile),
        clock: file.limits.clock,
        memory_measure: file.limits.memory_measure,
        scoring: file.scoring,
        declaration: declaration(&source, &file, &constants, &subtasks)?,
        invalid_inputs: paths::all_inside(&source, file.input.as_ref().map_or(&[], |input| &input.invalid))?,
        validator: programs::validator(&source, &file)?,
        interactor: programs::interactor(&source, &file)?,
        graders: programs::graders(&source, &file)?,
        solutions: programs::solutions(&source, &file)?,
        sample_names: file
            .sample
            .iter()
            .filter_map(|sample| Some(sample.name.as_ref()?.value.clone()))
            .collect(),
        languages: file.languages,
        root,
        source,
        limits,
        constants,
        generators,
        checker,
        checker_tests,
        named_languages,
        subtasks,
        groups,
        tests,
    })
}

fn is_plain_name(name: &str, others: &str) -> bool {
    name.len() <= 64
        && name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || others.contains(letter))
}

fn check_task(source: &Source, file: &raw::File) -> Result<()> {
    let id = &file.task.id;
    if !is_plain_name(id, "-_") || id.starts_with(|first: char| first.is_ascii_digit()) {
        let help =
            "it starts file names: use up to 64 ASCII letters, digits, `-` and `_`, with a letter first";
        return Err(source.error(&id.span, format!("`{}` cannot be a task's id", id.value), help).into());
    }
    for name in [&file.task.input_file, &file.task.output_file].into_iter().flatten() {
        let is_twice = file.task.input_file.as_deref() == file.task.output_file.as_deref();
        if !is_plain_name(name, "-_.") || is_twice || file.interactor.is_some() {
            let help = "give plain and different names, such as \"input.txt\" and \"output.txt\"; an interactive task has neither";
            return Err(source
                .error(&name.span, format!("a solution cannot use the file `{}`", name.value), help)
                .into());
        }
    }
    match file.subtask.get(MOST_SUBTASKS) {
        Some(extra) => Err(source
            .error(
                &extra.span,
                format!("there are more than {MOST_SUBTASKS} subtasks"),
                "use groups within a subtask",
            )
            .into()),
        None => Ok(()),
    }
}

fn layered(below: &LimitTable, layer: &raw::GroupLimits, named: &mut Vec<At<String>>) -> LimitTable {
    named.extend(
        layer.language.iter().map(|(name, bounds)| At { value: name.clone(), span: bounds.span.clone() }),
    );
    let languages = layer.language.iter().map(|(name, bounds)| (name.clone(), bounds.value));
    LimitTable {
        base: below.base.with(&Bounds { time: layer.time, memory: layer.memory, output: layer.output }),
        languages: below.languages.iter().cloned().chain(languages).collect(),
    }
}

/// A constant may be an expression over those before it, and then follows a subtask's changes to them.
fn constants(source: &Source, task: &raw::Constants, changes: &raw::Constants) -> Result<Constants> {
    let mut values = Constants::new();
    let added = changes.iter().filter(|(name, _)| !task.contains_key(*name));
    for (name, value) in
        task.iter().map(|(name, value)| (name, changes.get(name).unwrap_or(value))).chain(added)
    {
        if !notation::is_name(name) || name == "seed" {
            return Err(source
                .error(
                    &value.span,
                    format!("`{name}` cannot name a constant"),
                    "use letters, digits and `_`, as in MAX_N",
                )
                .into());
        }
        let text = At { value: value.to_string(), span: value.span.clone() };
        let number = notation::evaluate(&text, &values).map_err(|mistake| source.mistake(&text, mistake))?;
        values.insert(name.clone(), number);
    }
    Ok(values)
}

/// The index of the subtask that a number or a name stands for, or else advice.
pub fn find_subtask<'a>(
    wanted: &str,
    names: impl Iterator<Item = Option<&'a str>> + Clone,
) -> Result<usize, String> {
    let count = names.clone().count();
    match wanted.parse::<usize>() {
        Ok(number) if (1..=count).contains(&number) => Ok(number - 1),
        Err(_) if names.clone().flatten().count() > 0 => names
            .clone()
            .position(|name| name == Some(wanted))
            .ok_or_else(|| suggest(wanted, names.flatten())),
        _ if count == 0 => Err("the package has no subtasks yet".to_owned()),
        _ => Err(format!("the subtasks are numbered from 1 to {count}")),
    }
}

pub(super) fn subtask_index(source: &Source, file: &raw::File, wanted: &At<Scalar>) -> Result<usize> {
    let names = file.subtask.iter().map(|subtask| subtask.name.as_ref().map(|name| name.as_str()));
    Ok(find_subtask(&wanted.to_string(), names)
        .map_err(|help| source.error(&wanted.span, format!("unknown subtask `{}`", wanted.value), help))?)
}

fn subtask(source: &Source, file: &raw::File, index: usize) -> Result<Subtask> {
    let raw = &file.subtask[index];
    if let Some(name) = &raw.name {
        let is_taken = file.subtask[..index].iter().any(|other| other.name.as_deref() == Some(&name.value));
        if is_taken
            || name.is_empty()
            || name.parse::<i64>().is_ok()
            || ["samples", "auto"].contains(&name.as_str())
        {
            let help = "a subtask's name is its own, and is not a number, \"samples\" or \"auto\"";
            return Err(source
                .error(&name.span, format!("`{}` cannot name this subtask", name.value), help)
                .into());
        }
    }
    let total: super::Points = raw.group.iter().map(|group| &group.points).sum();
    match (&raw.points, &raw.tests, raw.group.is_empty()) {
        (None, _, true) => Err(source.error(
            &raw.span,
            format!("subtask {} has no `points`", index + 1),
            "add `points = 10`, or groups with their own",
        ))?,
        (_, Some(tests), false) => Err(source.error(
            &tests.span,
            "a subtask with groups has no tests of its own",
            "move them into a [[subtask.group]]",
        ))?,
        (Some(points), _, false) if points.value != total => Err(source.error(
            &points.span,
            format!("its groups are worth {total} points"),
            "leave this line out",
        ))?,
        _ => {}
    }
    let has_checker = file.checker.as_ref().is_some_and(|checker| checker.path.is_some());
    let arguments = |args: &Option<At<super::values::Words>>, role: &str, is_there: bool| match args {
        Some(args) if !is_there => Err(source.error(
            &args.span,
            format!("the package has no {role} program to take these"),
            format!("add [{role}] with a `path`"),
        )),
        _ => Ok(args.as_ref().map(|args| args.0.clone()).unwrap_or_default()),
    };
    Ok(Subtask {
        name: raw.name.as_ref().map(|name| name.value.clone()),
        span: raw.span.clone(),
        groups: 0..0,
        include: raw
            .include
            .as_ref()
            .map_or(Ok(Include::Auto), |include| self::include(source, file, include))?,
        constants: own_constants(source, file, raw)?,
        validator_args: arguments(&raw.validator_args, "validator", file.validator.is_some())?,
        checker_args: arguments(&raw.checker_args, "checker", has_checker)?,
        interactor_args: arguments(&raw.interactor_args, "interactor", file.interactor.is_some())?,
    })
}

/// A misspelt constant would leave a subtask with the task's limits, so a new one must be used somewhere.
fn own_constants(source: &Source, file: &raw::File, subtask: &raw::Subtask) -> Result<Constants> {
    for (name, value) in subtask.constants.iter().filter(|(name, _)| !file.constants.contains_key(*name)) {
        let code = source.text.lines().filter(|line| !line.trim_start().starts_with('#'));
        let mentions = code
            .flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && letter != '_'))
            .filter(|word| word == name);
        if mentions.count() <= file.subtask.iter().filter(|other| other.constants.contains_key(name)).count()
        {
            return Err(source
                .error(
                    &value.span,
                    format!("nothing uses the constant `{name}`"),
                    suggest(name, file.constants.keys().map(String::as_str)),
                )
                .into());
        }
    }
    constants(source, &file.constants, &subtask.constants)
}

fn include(source: &Source, file: &raw::File, include: &At<raw::Include>) -> Result<Include> {
    match &include.value {
        raw::Include::Word(word) if word == "auto" => Ok(Include::Auto),
        raw::Include::Word(word) => Err(source
            .error(
                &include.span,
                format!("unknown value `{word}`"),
                "write \"auto\", or a list such as [1, \"samples\"]",
            )
            .into()),
        raw::Include::List(list) => {
            let (samples, named): (Vec<&Scalar>, Vec<&Scalar>) =
                list.iter().partition(|entry| entry.to_string() == "samples");
            let index = |entry: &Scalar| {
                subtask_index(source, file, &At { value: entry.clone(), span: include.span.clone() })
            };
            Ok(Include::Listed {
                subtasks: named.into_iter().map(index).collect::<Result<_>>()?,
                samples: !samples.is_empty(),
            })
        }
    }
}

fn declaration(
    source: &Source,
    file: &raw::File,
    constants: &Constants,
    subtasks: &[Subtask],
) -> Result<Option<Declaration>> {
    let common = file.input.as_ref().map_or(&[][..], |input| &input.constraints);
    let Some((input, format)) = file.input.as_ref().and_then(|input| Some((input, input.format.as_ref()?)))
    else {
        return match common.iter().chain(file.subtask.iter().flat_map(|subtask| &subtask.constraints)).next()
        {
            Some(constraint) => Err(source
                .error(
                    &constraint.span,
                    "a constraint needs a declared input",
                    "add [input] with its `format`",
                )
                .into()),
            None => Ok(None),
        };
    };
    let base = match &input.base {
        Some(base) if ![0, 1].contains(&base.value) => {
            return Err(source.error(&base.span, "indices count from 0 or 1", "write `base = 0`").into());
        }
        base => base.as_ref().map_or(1, |base| base.value),
    };
    let mut notation =
        Notation::new(format, base.into(), constants).map_err(|mistake| source.mistake(format, mistake))?;
    notation.set_scope_count(subtasks.len() + 1);
    let of_subtasks = subtasks.iter().zip(&file.subtask).map(|(subtask, raw)| {
        let again = if raw.constants.is_empty() { &[][..] } else { common };
        (&subtask.constants, raw.constraints.iter().chain(again).collect())
    });
    let scopes: Vec<(&Constants, Vec<&At<String>>)> =
        [(constants, common.iter().collect())].into_iter().chain(of_subtasks).collect();
    let mut described = Vec::new();
    for (scope, (constants, constraints)) in (TASK..).zip(&scopes) {
        for text in constraints {
            notation.constrain(scope, text, constants).map_err(|mistake| source.mistake(text, mistake))?;
        }
        let values: Vec<String> = constants.iter().map(|(name, value)| format!("{name}={value}")).collect();
        described.push((values, constraints.iter().map(|text| &text.value).collect::<Vec<_>>()));
    }
    let spans = scopes
        .iter()
        .map(|(_, constraints)| constraints.iter().map(|text| text.span.clone()).collect())
        .collect();
    Ok(Some(Declaration {
        notation,
        spans,
        key: Hash::key("declaration", &(&format.value, base, described)),
    }))
}
