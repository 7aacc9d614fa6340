//! Checks the tables of `package.toml` that name programs.

use indexmap::IndexMap;
use typed_index_collections::TiVec;

use super::model::*;
use super::paths::{all_inside, inside};
use super::raw::{self, At, Builtin, Short, Total};
use super::source::Source;
use super::subtasks::subtask_id;
use super::values::Words;
use crate::diagnostic::Result;
use crate::protocol::{Feedback, Protocol, Role, Wiring};
use crate::score::{Points, Verdict};

const MOST_COPIES: u32 = 100;
const MOST_RUNS: u32 = 100;

fn tool(
    source: &Source,
    binary: &str,
    path: &At<String>,
    needs: &[At<String>],
    args: &Words,
) -> Result<Tool> {
    Ok(Tool {
        path: inside(source, path)?,
        binary: binary.to_owned(),
        needs: all_inside(source, needs)?,
        args: args.0.clone(),
    })
}

pub fn generators(source: &Source, file: &raw::File) -> Result<IndexMap<String, Tool>> {
    let generator = |name: &str, entry: &At<Short<raw::Generator>>| match &entry.value {
        Short::Text(path) => tool(source, name, &entry.with(path.clone()), &[], &Words::default()),
        Short::Table(table) => tool(source, name, &table.path, &table.needs, &Words::default()),
    };
    file.generators.iter().map(|(name, entry)| Ok((name.clone(), generator(name, entry)?))).collect()
}

pub fn validator(source: &Source, file: &raw::File) -> Result<Option<DeclaredValidator>> {
    let validator = |raw: &At<raw::Validator>| {
        Ok(DeclaredValidator {
            tool: tool(source, Role::Validator.name(), &raw.path, &raw.needs, &raw.args)?,
            protocol: raw.protocol,
        })
    };
    file.validator.as_ref().map(validator).transpose()
}

fn referee(
    source: &Source,
    tool: Tool,
    protocol: Protocol,
    full_score: &Option<At<Points>>,
) -> Result<Referee> {
    if let Some(score) = full_score.as_ref().filter(|score| score.is_zero() || !protocol.rules().has_scale) {
        let help =
            "it is above 0, and is for the testlib and kattis protocols; the others fix their own scale";
        return source.refuse(&score.span, "`full_score` does not fit here", help);
    }
    Ok(Referee { tool, protocol, full_score: full_score.as_ref().map(|score| score.value.clone()) })
}

pub fn checker(source: &Source, file: &raw::File) -> Result<(Checker, Vec<CheckerTest>)> {
    let Some(raw) = &file.checker else { return Ok((Checker::Builtin(Comparison::Oi), Vec::new())) };
    let refuse = |message: &str, help: &str| source.refuse(&raw.span, message, help);
    let [absolute, relative] =
        [raw.absolute, raw.relative].map(|own| own.or(raw.tolerance).map(|number| number.0));
    let has_tolerance = absolute.is_some() || relative.is_some();
    if (has_tolerance || raw.ignore_case) && raw.builtin != Some(Builtin::Floats) {
        return refuse(
            "a tolerance and `ignore_case` go with `builtin = \"floats\"`",
            "remove them, or use that comparison",
        );
    }
    let is_plain =
        raw.protocol.is_none() && raw.full_score.is_none() && raw.args.0.is_empty() && raw.needs.is_empty();
    let checker = match (&raw.path, raw.protocol, raw.builtin) {
        (Some(path), Some(protocol), None) => Checker::Program(referee(
            source,
            tool(source, Role::Checker.name(), path, &raw.needs, &raw.args)?,
            protocol,
            &raw.full_score,
        )?),
        (Some(_), None, None) => {
            return refuse("the checker has no `protocol`", &Protocol::help());
        }
        (None, _, Some(Builtin::Floats)) if !has_tolerance => {
            return refuse(
                "\"floats\" needs a tolerance",
                "add `tolerance = 1e-6`, or `absolute` or `relative`",
            );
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
            return refuse(
                "a checker is a program or a `builtin`",
                "give `path` and `protocol`, or `builtin` alone",
            );
        }
    };
    if file.interactor.as_ref().is_some_and(|interactor| {
        !matches!(interactor.protocol.rules().feedback, Feedback::InteractorOutput(_)) || raw.path.is_none()
    }) {
        return refuse(
            "this task's interactor gives the verdict itself",
            "remove [checker]; only a testlib interactor hands its output to a checker program",
        );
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
        return source.refuse(
            &test.verdict.span,
            "a checker does not give this verdict",
            "write \"OK\", \"PARTIAL\" or \"WA\"",
        );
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
            None => file
                .checker
                .as_ref()
                .and_then(|checker| checker.protocol)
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
        return source.refuse(
            &copies.span,
            format!("this interactor cannot serve {} copies", copies.value),
            help,
        );
    }
    if file.task.output_only {
        return source.refuse(&raw.span, "an output-only task has no interactor", "remove one of the two");
    }
    let referee = referee(
        source,
        tool(source, Role::Interactor.name(), &raw.path, &raw.needs, &raw.args)?,
        raw.protocol,
        &raw.full_score,
    )?;
    Ok(Some(Interactor {
        referee,
        copies: raw.copies.as_ref().map_or(1, |copies| copies.value),
        has_pipe_args: raw.pipe_args,
    }))
}

pub fn graders(source: &Source, file: &raw::File) -> Result<IndexMap<String, Grader>> {
    let grader = |raw: &raw::Grader| {
        if let Some(module) = raw.module.as_ref().filter(|module| !crate::notation::is_name(module)) {
            return source.refuse(
                &module.span,
                "this cannot name a module",
                "use letters, digits and `_`, with no extension",
            );
        }
        let main = raw.main.as_ref().map(|path| inside(source, path)).transpose()?;
        let mut files = all_inside(source, &raw.files)?;
        files.extend(main.clone().filter(|main| files.iter().all(|file| file.value != main.value)));
        let module = raw.module.as_ref().map_or("solution", |module| module).to_owned();
        Ok(Grader { files, main, module, public: all_inside(source, &raw.public)? })
    };
    file.grader.iter().map(|(language, raw)| grader(raw).map(|grader| (language.clone(), grader))).collect()
}

pub fn solutions(source: &Source, file: &raw::File) -> Result<Vec<Solution>> {
    let mut solutions: Vec<Solution> = Vec::new();
    for raw in &file.solution {
        let solution = solution(source, file, raw)?;
        if solutions.iter().any(|other| other.path.value == solution.path.value) {
            return source.refuse(
                &raw.path.span,
                format!("`{}` is listed twice", solution.path.value),
                "remove one",
            );
        }
        if let (Some(first), Some(flag)) = (
            solutions.iter().find(|other| other.is_reference),
            raw.reference.as_ref().filter(|flag| flag.value),
        ) {
            let help = format!(
                "`{}` is the reference already; only one solution writes the answers",
                first.path.value
            );
            return source.refuse(&flag.span, "the package has two references", help);
        }
        solutions.push(solution);
    }
    Ok(solutions)
}

fn solution(source: &Source, file: &raw::File, raw: &At<raw::Solution>) -> Result<Solution> {
    let default = match (&raw.passes, &raw.points) {
        (None, None) => Expect::Pass,
        (Some(_), None) => Expect::Fail,
        (None, Some(_)) => Expect::Either,
        (Some(_), Some(points)) => {
            return source.refuse(
                &points.span,
                "a solution has `passes` or `points`, not both",
                "remove one",
            );
        }
    };
    let mut expected = TiVec::from(vec![default; file.subtask.len()]);
    for subtask in raw.passes.iter().flatten() {
        expected[subtask_id(source, file, subtask)?] = Expect::Pass;
    }
    for subtask in &raw.may_pass {
        if std::mem::replace(&mut expected[subtask_id(source, file, subtask)?], Expect::Either)
            == Expect::Pass
            && raw.passes.is_some()
        {
            return source.refuse(&subtask.span, "this subtask is in `passes` too", "keep it in one list");
        }
    }
    if let Some(verdict) = raw.fails_with.iter().flatten().find(|verdict| !verdict.is_failure()) {
        return source.refuse(
            &verdict.span,
            format!("{} is not a way to fail", verdict.value),
            "use PARTIAL, WA, TLE, MLE, OLE, RE or RV",
        );
    }
    let total = match raw.points.as_ref().map(|total| (&total.value, &total.span)) {
        Some((Total::Range([least, most]), span)) if least > most => {
            return source.refuse(span, "this range is empty", "put the smaller number first");
        }
        Some((Total::Range(range), _)) => Some(range.clone()),
        Some((Total::Exact(points), _)) => Some([points.clone(), points.clone()]),
        None => None,
    };
    Ok(Solution {
        path: inside(source, &raw.path)?,
        is_reference: raw.reference.as_ref().is_some_and(|flag| flag.value),
        fails_with: raw
            .fails_with
            .as_ref()
            .map(|verdicts| verdicts.iter().map(|verdict| verdict.value).collect()),
        span: raw.path.span.clone(),
        expected,
        total,
    })
}
