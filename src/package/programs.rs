//! Checks the tables of `package.toml` that name generators, referees and graders.

use indexmap::IndexMap;

use super::arguments::of_tool;
use super::at::At;
use super::model::*;
use super::paths::{all_inside, inside, optional_inside};
use super::ranges::ArgumentRanges;
use super::raw::{self, Builtin, TextOrTable};
use super::source::Source;
use super::subtasks::subtask_id;
use crate::diagnostic::Result;
use crate::protocol::{Feedback, Protocol, Role, Wiring};
use crate::score::{Points, Verdict};
use crate::store::extension;

const MOST_COPIES: u32 = 100;
const MOST_RUNS: u32 = 100;

pub(super) fn tool(
    source: &Source,
    binary: &str,
    path: &At<String>,
    needs: &[At<String>],
    args: Vec<String>,
) -> Result<Tool> {
    Ok(Tool {
        path: inside(source, path)?,
        binary: binary.to_owned(),
        needs: all_inside(source, needs)?,
        args,
    })
}

pub fn generators(source: &Source, file: &raw::File) -> Result<IndexMap<String, Generator>> {
    let generator = |name: &str, entry: &At<TextOrTable<raw::Generator>>| -> Result<Generator> {
        Ok(match &entry.value {
            TextOrTable::Text(path) => Generator {
                tool: tool(source, name, &entry.with(path.clone()), &[], Vec::new())?,
                header: None,
                footer: None,
                ranges: None,
            },
            TextOrTable::Table(table) => Generator {
                tool: tool(source, name, &table.path, &table.needs, Vec::new())?,
                header: optional_inside(source, &table.header)?,
                footer: optional_inside(source, &table.footer)?,
                ranges: table.args.as_ref().map(|text| ranges(source, name, text)).transpose()?,
            },
        })
    };
    file.generators.iter().map(|(name, entry)| Ok((name.clone(), generator(name, entry)?))).collect()
}

fn ranges(source: &Source, generator: &str, text: &At<String>) -> Result<At<ArgumentRanges>> {
    let ranges = ArgumentRanges::parse(generator, text).map_err(|mistake| source.mistake(text, mistake))?;
    Ok(text.with(ranges))
}

/// A generator need not suit every subtask's constants, but it must suit some.
pub fn check_ranges(
    source: &Source,
    generators: &IndexMap<String, Generator>,
    subtasks: &[Subtask],
) -> Result<()> {
    for ranges in generators.values().filter_map(|generator| generator.ranges.as_ref()) {
        let checked = subtasks.iter().map(|subtask| ranges.check(&subtask.constants));
        if let Some(Err(mistake)) = checked.reduce(|first, second| first.or(second)) {
            return source.refuse(&ranges.span, mistake.message, mistake.help);
        }
    }
    Ok(())
}

fn checker_protocol(file: &raw::File) -> Option<Protocol> {
    file.checker.as_ref()?.protocol
}

pub fn scorer(source: &Source, file: &raw::File) -> Result<Option<Tool>> {
    let Some(raw) = &file.scorer else { return Ok(None) };
    let protocol = file.interactor.as_ref().map(|interactor| interactor.protocol).or(checker_protocol(file));
    if !protocol.is_some_and(|protocol| protocol.rules().gives_points) {
        let help = "it needs a checker or an interactor with `protocol = \"kattis\"`";
        return source.refuse(&raw.span, "nothing gives the scorer a score", help);
    }
    tool(source, "scorer", &raw.path, &[], Vec::new()).map(Some)
}

fn referee(
    source: &Source,
    tool: Tool,
    protocol: Protocol,
    full_score: &Option<At<Points>>,
    scores_in_points: bool,
) -> Result<Referee> {
    if let Some(score) = full_score.as_ref().filter(|score| score.is_zero() || !protocol.rules().has_scale) {
        let help =
            "it is above 0, and is for the testlib and kattis protocols; the others fix their own scale";
        return source.refuse(&score.span, "`full_score` does not fit here", help);
    }
    if scores_in_points && (full_score.is_some() || !protocol.rules().has_scale) {
        let help = "it is for the testlib protocol, in place of `full_score`";
        return source.refuse(&tool.path.span, "`gives_points` does not fit here", help);
    }
    Ok(Referee {
        tool,
        protocol,
        scores_in_points,
        full_score: full_score.as_ref().map(|score| score.value.clone()),
    })
}

pub fn checker(source: &Source, file: &raw::File) -> Result<(Checker, Vec<CheckerTest>)> {
    let Some(raw) = &file.checker else { return Ok((Checker::Builtin(Comparison::Oi), Vec::new())) };
    let refuse = |message: &str, help: &str| source.refuse(&raw.span, message, help);
    let [absolute, relative] =
        [raw.absolute, raw.relative].map(|own| own.or(raw.tolerance).map(|number| number.0));
    let has_tolerance = absolute.is_some() || relative.is_some();
    if (has_tolerance || raw.ignore_case) && raw.builtin != Some(Builtin::Floats) {
        let help = "remove them, or use that comparison";
        return refuse("a tolerance and `ignore_case` go with `builtin = \"floats\"`", help);
    }
    let is_plain = raw.protocol.is_none()
        && raw.full_score.is_none()
        && !raw.gives_points
        && raw.args.as_ref().is_none_or(|args| args.is_empty())
        && raw.needs.is_empty();
    let checker = match (&raw.path, raw.protocol, raw.builtin) {
        (Some(path), Some(protocol), None) => {
            let tool =
                tool(source, Role::Checker.name(), path, &raw.needs, of_tool(source, file, &raw.args)?)?;
            Checker::Program(referee(source, tool, protocol, &raw.full_score, raw.gives_points)?)
        }
        (Some(_), None, None) => return refuse("the checker has no `protocol`", &Protocol::help()),
        (None, _, Some(Builtin::Floats)) if !has_tolerance => {
            let help = "add `tolerance = 1e-6`, or `absolute` or `relative`";
            return refuse("\"floats\" needs a tolerance", help);
        }
        (None, _, builtin) if is_plain => Checker::Builtin(match builtin.unwrap_or(Builtin::Oi) {
            Builtin::Oi => Comparison::Oi,
            Builtin::Exact => Comparison::Exact,
            other => Comparison::Tokens {
                ignores_case: other == Builtin::CaseInsensitive || raw.ignore_case,
                tolerance: has_tolerance.then(|| Tolerance {
                    absolute: absolute.unwrap_or(0.0),
                    relative: relative.unwrap_or(0.0),
                }),
            },
        }),
        _ => {
            let help = "give `path` and `protocol`, or `builtin` alone";
            return refuse("a checker is a program or a `builtin`", help);
        }
    };
    if let Some(interactor) = &file.interactor
        && (!interactor.protocol.rules().hands_to_checker || raw.path.is_none())
    {
        let help = "remove [checker]; only a testlib or cms interactor hands its output to a checker program";
        return refuse("this task's interactor gives the verdict itself", help);
    }
    Ok((checker, raw.test.iter().map(|test| checker_test(source, file, test)).collect::<Result<_>>()?))
}

fn checker_test(source: &Source, file: &raw::File, test: &At<raw::CheckerTest>) -> Result<CheckerTest> {
    let needs_one = |key: &str| {
        source.error(
            &test.span,
            format!("a checker's test needs one of `{key}` and `{key}_file`"),
            "give the text, or a file that holds it",
        )
    };
    let content = |key: &str, text: &Option<At<String>>, path: &Option<At<String>>| match (text, path) {
        (Some(_), Some(_)) => Err(needs_one(key).into()),
        (Some(text), None) => Ok(Some(Content::Text(text.value.clone()))),
        (None, path) => path.as_ref().map(|path| inside(source, path).map(Content::File)).transpose(),
    };
    if ![Verdict::Ok, Verdict::Partial, Verdict::Wa].contains(&test.verdict) {
        let help = "write \"OK\", \"PARTIAL\" or \"WA\"";
        return source.refuse(&test.verdict.span, "a checker does not give this verdict", help);
    }
    Ok(CheckerTest {
        input: content("input", &test.input, &test.input_file)?.ok_or_else(|| needs_one("input"))?,
        output: content("output", &test.output, &test.output_file)?.ok_or_else(|| needs_one("output"))?,
        answer: content("answer", &test.answer, &test.answer_file)?,
        verdict: test.verdict.value,
        score: test.score.clone(),
        subtask: test.subtask.as_ref().map(|subtask| subtask_id(source, file, subtask)).transpose()?,
        span: test.span.clone(),
    })
}

pub fn interactor(source: &Source, file: &raw::File) -> Result<Option<Interactor>> {
    if let Some(runs) = file.task.runs.as_ref().filter(|runs| runs.value != 1) {
        let carries_on = match &file.interactor {
            Some(interactor) => interactor.protocol.rules().feedback != Feedback::None,
            None => checker_protocol(file)
                .is_some_and(|protocol| matches!(protocol.rules().feedback, Feedback::Folder { .. })),
        };
        if !carries_on || !(1..=MOST_RUNS).contains(runs) {
            let help = "`runs` is 1 to 100, and needs a testlib or kattis interactor, or a kattis checker; with sinol and cms, use `[interactor] copies`";
            return source.refuse(&runs.span, "nothing here can make the next run's input", help);
        }
    }
    let Some(raw) = &file.interactor else { return Ok(None) };
    let most = if raw.protocol.rules().wiring == Wiring::Standard { 1 } else { MOST_COPIES };
    if let Some(copies) = raw.copies.as_ref().filter(|copies| !(1..=most).contains(copies)) {
        let help = "the sinol and cms protocols serve 1 to 100 copies, and the others one";
        let message = format!("this interactor cannot serve {} copies", copies.value);
        return source.refuse(&copies.span, message, help);
    }
    if file.task.output_only {
        return source.refuse(&raw.span, "an output-only task has no interactor", "remove one of the two");
    }
    if (raw.swap_pipes && raw.protocol.rules().wiring == Wiring::Standard)
        || (raw.writes_answers && file.checker.is_none())
    {
        let help = "`swap_pipes` is for the cms protocol, and `writes_answers` needs a [checker]";
        return source.refuse(&raw.span, "a key does not fit this interactor", help);
    }
    let varies = file.subtask.iter().any(|subtask| subtask.interactor_args.is_some());
    if raw.writes_answers && (varies || file.task.runs.as_ref().is_some_and(|runs| runs.value > 1)) {
        let message =
            "a test has one answer, so `writes_answers` goes with neither `runs` nor `interactor_args`";
        return source.refuse(&raw.span, message, "give the tests their answers with `answer_file`");
    }
    let tool =
        tool(source, Role::Interactor.name(), &raw.path, &raw.needs, of_tool(source, file, &raw.args)?)?;
    let referee = referee(source, tool, raw.protocol, &raw.full_score, raw.gives_points)?;
    if let Some(path) =
        raw.public.as_ref().filter(|path| !["cpp", "cc", "c", "py"].contains(&extension(path).as_str()))
    {
        let help = "name a source in C++, C or Python";
        return source.refuse(&path.span, "the contestants' tester cannot run this", help);
    }
    Ok(Some(Interactor {
        public: optional_inside(source, &raw.public)?,
        referee,
        copies: raw.copies.as_ref().map_or(1, |copies| copies.value),
        has_pipe_args: raw.pipe_args,
        has_public_args: raw.public_args,
        swaps_pipes: raw.swap_pipes,
        writes_answers: raw.writes_answers,
    }))
}

pub fn graders(source: &Source, file: &raw::File) -> Result<IndexMap<String, Grader>> {
    let grader = |raw: &raw::Grader| {
        if let Some(module) = raw.module.as_ref().filter(|module| !crate::notation::is_name(module)) {
            let help = "use letters, digits and `_`, with no extension";
            return source.refuse(&module.span, "this cannot name a module", help);
        }
        let main = optional_inside(source, &raw.main)?;
        let mut files = all_inside(source, &raw.files)?;
        files.extend(main.clone().filter(|main| files.iter().all(|file| file.value != main.value)));
        let module = raw.module.as_ref().map_or("solution", |module| module).to_owned();
        let root = optional_inside(source, &raw.root)?;
        if let Some(root) = &root
            && let Some(file) = files.iter().find(|file| !file.starts_with(&format!("{}/", root.value)))
        {
            let message = format!("`{}` is not under the grader's `root`", file.value);
            return source.refuse(&file.span, message, "move it there, or remove `root`");
        }
        let template = optional_inside(source, &raw.template)?;
        let public = all_inside(source, &raw.public)?;
        Ok(Grader { template, files, main, module, root, forks: raw.forks, public })
    };
    file.grader.iter().map(|(language, raw)| grader(raw).map(|grader| (language.clone(), grader))).collect()
}
