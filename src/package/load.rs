//! Checks `package.toml` as a whole, and opens no other file.

use std::path::PathBuf;
use std::time::Duration;

use typed_index_collections::TiVec;

use super::at::At;
use super::command::Names;
use super::expand::Expander;
use super::model::*;
use super::naming::name_tests;
use super::raw::{self, Bounds};
use super::source::Source;
use super::subtasks::{check_included_tests, subtask};
use super::{constants, paths, programs, steps};
use crate::diagnostic::Result;
use crate::ids::{GroupId, Scope, SubtaskId};
use crate::notation::{Constants, Notation, SamplerVersion};
use crate::store::Hash;

const SOLUTION_OUTPUT: u64 = 50 << 20;
const TOOL_LIMITS: Limits = Limits { time: Duration::from_secs(60), memory: 2 << 30, output: 2 << 30 };
const COMPILE_LIMITS: Limits = Limits { time: Duration::from_secs(30), memory: 2 << 30, output: 256 << 20 };
const MOST_SUBTASKS: usize = 1000;

pub fn load(root: PathBuf, source: Source) -> Result<Package> {
    let mut file: raw::File = source.parse()?;
    check_task(&source, &file)?;
    super::waivers::check_waivers(&source, &file.waive)?;
    let texts = super::statements::statements(&source, &mut file)?;
    let base = Limits {
        time: file.limits.time.0,
        memory: file.limits.memory.0,
        output: file.limits.output.map_or(SOLUTION_OUTPUT, |size| size.0),
    };
    let mut named_languages: Vec<At<String>> =
        file.grader.iter().map(|(name, table)| table.with(name.clone())).collect();
    let task_limits = raw::GroupLimits { language: file.limits.language.clone(), ..Default::default() };
    let limits = layered(&LimitTable { base, languages: Vec::new() }, &task_limits, &mut named_languages);
    let constants = constants::of_task(&source, &file)?;
    let generators = programs::generators(&source, &file)?;

    let mut expander = Expander {
        root: &root,
        source: &source,
        file: &file,
        generators: &generators,
        tests: Vec::new(),
        visits: 0,
        bytes: 0,
    };
    expander.samples(&file.sample, &Names { numbers: constants.clone(), ..Names::default() })?;
    let (mut subtasks, mut groups) = (TiVec::<SubtaskId, _>::new(), TiVec::<GroupId, _>::new());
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
        for (points, tests, own_limits, span) in own.into_iter().chain(parts) {
            subtask.groups.push(groups.next_key());
            expander.group(groups.next_key(), tests.unwrap_or(&Vec::new()), &names)?;
            let limits = own_limits.map_or(limits.clone(), |own| layered(&limits, own, &mut named_languages));
            groups.push(Group { subtask: index.into(), points: points.clone(), limits, span: span.clone() });
        }
        subtasks.push(subtask);
    }
    let mut tests = expander.tests;
    name_tests(&file.task.id, &mut tests);
    check_included_tests(&source, &subtasks.raw, &tests)?;
    programs::check_ranges(&source, &generators, &subtasks.raw)?;

    let (checker, checker_tests) = programs::checker(&source, &file)?;
    Ok(Package {
        id: file.task.id.value.clone(),
        title: file.task.title.clone().unwrap_or_else(|| file.task.id.value.clone()),
        texts,
        input_file: file.task.input_file.as_ref().map(|name| name.value.clone()),
        output_file: file.task.output_file.as_ref().map(|name| name.value.clone()),
        is_output_only: file.task.output_only,
        runs: file.task.runs.as_ref().map_or(1, |runs| runs.value),
        tool_limits: TOOL_LIMITS.with(&file.limits.tools),
        compile_limits: COMPILE_LIMITS.with(&file.limits.compile),
        clock: file.limits.clock,
        memory_measure: file.limits.memory_measure,
        scoring: file.scoring,
        declaration: declaration(&source, &file, &constants, &subtasks.raw)?,
        invalid_inputs: super::invalid::invalid_inputs(&source, &file)?,
        validators: super::validators::validators(&source, &file)?,
        scorer: programs::scorer(&source, &file)?,
        attachments: paths::all_inside(&source, &file.task.attachments)?,
        other_sources: paths::all_inside(&source, &file.task.sources)?,
        interactor: programs::interactor(&source, &file)?,
        graders: programs::graders(&source, &file)?,
        solutions: super::solutions::solutions(&source, &file)?,
        languages: file.languages,
        grants: file.sandbox,
        waivers: file.waive,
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
        tests: tests.into(),
    })
}

pub(super) fn is_plain_name(name: &str, others: &str) -> bool {
    name.len() <= 64
        && name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || others.contains(letter))
}

fn check_task(source: &Source, file: &raw::File) -> Result<()> {
    let id = &file.task.id;
    if !is_plain_name(id, "-_") || id.starts_with(|first: char| first.is_ascii_digit()) {
        let help =
            "it starts file names: use up to 64 ASCII letters, digits, `-` and `_`, with a letter first";
        return source.refuse(&id.span, format!("`{}` cannot be a task's id", id.value), help);
    }
    for name in [&file.task.input_file, &file.task.output_file].into_iter().flatten() {
        let is_twice = file.task.input_file.as_deref() == file.task.output_file.as_deref();
        if !is_plain_name(name, "-_.") || is_twice || file.interactor.is_some() {
            let help = "give plain and different names, such as \"input.txt\" and \"output.txt\"; an interactive task has neither";
            let message = format!("a solution cannot use the file `{}`", name.value);
            return source.refuse(&name.span, message, help);
        }
    }
    match file.subtask.get(MOST_SUBTASKS) {
        Some(extra) => source.refuse(
            &extra.span,
            format!("there are more than {MOST_SUBTASKS} subtasks"),
            "use groups within a subtask",
        ),
        None => Ok(()),
    }
}

fn layered(below: &LimitTable, layer: &raw::GroupLimits, named: &mut Vec<At<String>>) -> LimitTable {
    named.extend(layer.language.iter().map(|(name, bounds)| bounds.with(name.clone())));
    let languages = layer.language.iter().map(|(name, bounds)| (name.clone(), bounds.value));
    LimitTable {
        base: below.base.with(&Bounds { time: layer.time, memory: layer.memory, output: layer.output }),
        languages: below.languages.iter().cloned().chain(languages).collect(),
    }
}

fn declaration(
    source: &Source,
    file: &raw::File,
    constants: &Constants,
    subtasks: &[Subtask],
) -> Result<Option<Declaration>> {
    let common =
        Vec::from_iter(file.input.iter().flat_map(|input| input.constraints.iter().chain(&input.seen)));
    let Some((input, format)) = file.input.as_ref().and_then(|input| Some((input, input.format.as_ref()?)))
    else {
        let constraints = common.into_iter().chain(file.subtask.iter().flat_map(constraints_of));
        let states = file.input.iter().flat_map(|input| input.state.values());
        let steps = file.input.iter().flat_map(|input| input.steps.values()).map(|step| &step.span);
        return match constraints.chain(states).map(|text| &text.span).chain(steps).next() {
            Some(span) => {
                source.refuse(span, "a constraint needs a declared input", "add [input] with its `format`")
            }
            None => Ok(None),
        };
    };
    let base = match &input.base {
        Some(base) if ![0, 1].contains(&base.value) => {
            return source.refuse(&base.span, "indices count from 0 or 1", "write `base = 0`");
        }
        base => base.as_ref().map_or(1, |base| base.value),
    };
    let mut notation =
        Notation::new(format, base.into(), constants).map_err(|mistake| source.mistake(format, mistake))?;
    notation.set_scope_count(subtasks.len() + 1);
    if let Some(loose) = input.loose_whitespace.as_ref().filter(|loose| loose.value) {
        if notation.has_free_lines() {
            let help = "the spaces of a `:line` are data; use `:text`, or leave this key out";
            return source.refuse(&loose.span, "whitespace cannot be loose in a format with a `:line`", help);
        }
        notation.has_loose_whitespace = true;
    }
    if let Some(number) = &input.sampler {
        let help = format!("the latest that this olympack has is {}", SamplerVersion::LATEST as u8);
        let unknown = || source.error(&number.span, "this is no version of the sampler", help);
        notation.sampler = SamplerVersion::numbered(number.value).ok_or_else(unknown)?;
    }
    let of_subtasks = subtasks.iter().zip(&file.subtask).map(|(subtask, raw)| {
        let again = if raw.constants.is_empty() { &[][..] } else { &common };
        (&subtask.constants, constraints_of(raw).chain(again.iter().copied()).collect())
    });
    let scopes: Vec<(&Constants, Vec<&At<String>>)> =
        [(constants, common.clone())].into_iter().chain(of_subtasks).collect();
    let (mut described, mut spans) = (Vec::new(), Vec::new());
    let mut of_steps = steps::declare(source, input, &mut notation, constants)?;
    for (scope, (constants, constraints)) in (0..).map(Scope::from_number).zip(&scopes) {
        if scope == Scope::Task || !file.subtask[scope.number() - 1].constants.is_empty() {
            of_steps.extend(steps::add_needs(source, input, &mut notation, (scope, constants))?);
        }
        for text in constraints {
            notation.constrain(scope, text, constants).map_err(|mistake| source.mistake(text, mistake))?;
        }
        let values: Vec<String> = constants.iter().map(|(name, value)| format!("{name}={value:?}")).collect();
        let rules =
            Vec::from_iter(of_steps.drain(..).chain(constraints.iter().map(|&text| ("", text.clone()))));
        spans.push(rules.iter().map(|(_, text)| text.span.clone()).collect());
        described.push((values, Vec::from_iter(rules.into_iter().map(|(key, text)| (key, text.value)))));
    }
    let reading = (&format.value, base, notation.has_loose_whitespace);
    let key = Hash::key("declaration", &(reading, notation.sampler as u8, described));
    let seen = [&input.seen].into_iter().chain(file.subtask.iter().map(|subtask| &subtask.seen));
    Ok(Some(Declaration { notation, spans, seen: seen.cloned().collect(), key }))
}

fn constraints_of(subtask: &At<raw::Subtask>) -> impl Iterator<Item = &At<String>> {
    subtask.constraints.iter().chain(&subtask.seen)
}
