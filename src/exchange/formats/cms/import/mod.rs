//! Reads a CMS task.

mod plan;
mod tests;

use super::config::{self, Config};
use super::manager::{Use, use_of_first_argument};
use crate::diagnostic::Result;
use crate::exchange::import::manifest::{MEBIBYTE, ToolTable};
use crate::exchange::import::{
    Draft, Expectation, LANGUAGES, by_preference, is_header, is_source, language_of,
};
use crate::exchange::latex::Dialect;
use crate::exchange::spoken;
use crate::exchange::yaml::{Amount, Word, YamlText};
use crate::notation::is_name;
use crate::package::Expect;
use crate::protocol::Protocol;
use crate::store::{extension, folder_of, stem};

const HARMLESS_KEYS: [&str; 11] = [
    "token_*",
    "max_*",
    "min_*",
    "feedback_level",
    "risultati",
    "version",
    "difficulty",
    "diff",
    "viz_*",
    "syllabuslevel",
    "solution_*",
];

/// A source if there is one, else the executable.
fn program<'a>(draft: &mut Draft<'a>, folders: &[&str], stems: &[&str]) -> Option<&'a str> {
    let names =
        folders.iter().flat_map(|folder| draft.tree.under(folder)).filter(|name| stems.contains(&stem(name)));
    let mut names = by_preference(names.collect());
    let best = names.iter().copied().find(|name| !is_header(name));
    names.retain(|name| is_source(name) || ["", "sh"].contains(&extension(name).as_str()));
    if let Some(name) = best.filter(|_| names.is_empty()) {
        draft.note_missing_referee(name);
    }
    // The executable was made from the source.
    names.iter().filter(|name| extension(name).is_empty()).for_each(|name| draft.mark_used(name));
    names.first().copied()
}

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let config: Config = draft.settings(config::FILE, &HARMLESS_KEYS)?.unwrap_or_default();
    let id = config.name.clone().or(config.nome_breve.clone()).map_or(folder.to_owned(), |name| name.0);
    draft.name(&id, config.title.clone().or(config.nome.clone()).map(|title| title.0));
    draft.plain_python_is_2 = draft.tree.names("gen/").any(|name| draft.is_in_python_2(name));
    statements(draft, &config);
    draft.attachments("att/");
    match program(draft, &["check/", "cor/"], &["manager"]) {
        Some(name) => {
            let has_stub = draft.tree.names("sol/").any(|name| stem(name) == "stub");
            let has_pipe_args = config.user_io.as_ref().map_or(has_stub, |kind| kind.0 == "fifo_io");
            add_manager(draft, name, config.num_processes.clone(), has_pipe_args)?
        }
        None => batch(draft, &config),
    }
    let seconds = Amount::value(&config.time_limit).or(Amount::value(&config.timeout));
    let mebibytes = Amount::value(&config.memory_limit).or(Amount::value(&config.memlimit));
    limits(draft, seconds, mebibytes);
    let names = tests::add_all(draft, &config)?;
    solutions(draft, &id, &names)?;
    define_eval(draft);
    Ok(())
}

pub fn limits(draft: &mut Draft, seconds: Option<f64>, mebibytes: Option<f64>) {
    let (millis, bytes) = (seconds.map(|time| time * 1000.0), mebibytes.map(|size| size * MEBIBYTE));
    draft.limits((millis, 1000.0), (bytes, 256.0 * MEBIBYTE));
}

fn statements(draft: &mut Draft, config: &Config) {
    let primary = config.primary_language.as_ref().map(|code| code.0.clone());
    let names = [draft.tree.under("statement/"), draft.tree.under("testo/")].concat();
    let language = |name: &str| match stem(name) {
        "statement" | "testo" => Some(primary.clone()),
        other => spoken::code_of(other).map(|code| Some(code.to_owned())),
    };
    let mut candidates: Vec<_> = names.into_iter().filter_map(|name| Some((language(name)?, name))).collect();
    candidates.sort_by_key(|(language, _)| *language != primary);
    draft.statements_in(Dialect::Cms, candidates, Vec::new());
}

pub fn add_manager(draft: &mut Draft, name: &str, copies: Option<Amount>, has_pipe_args: bool) -> Result<()> {
    let text = draft.tree.text(name)?.filter(|_| is_source(name)).unwrap_or_default();
    let is_ours = text.contains(crate::exchange::export::WRAPPER_SIGN);
    let mut first = if is_ours { Some(Use::Reads) } else { use_of_first_argument(&text) };
    // A stub has its pipes in the other order, so it opens its first as the manager does.
    for stub in draft.tree.names("sol/").filter(|stub| has_pipe_args && stem(stub) == "stub") {
        let of_stub = use_of_first_argument(&draft.tree.text(stub)?.unwrap_or_default());
        first = first.filter(|own| *own != Use::Unclear).or(of_stub);
    }
    draft.losses.changes_points_if(
        "pipe-order",
        has_pipe_args && first.is_none_or(|own| own == Use::Unclear),
        format!("{name} is taken to read from its first pipe; if it writes there, set `swap_pipes = true` in [interactor]"),
    );
    draft.manifest.interactor = Some(ToolTable {
        copies: Some(copies.unwrap_or(Amount::whole(1))),
        pipe_args: Some(has_pipe_args),
        swap_pipes: (first == Some(Use::Writes)).then_some(true),
        ..draft.tool(name, "interactor", Some(Protocol::Cms))
    });
    Ok(())
}

fn batch(draft: &mut Draft, config: &Config) {
    let task = &mut draft.manifest.task;
    if Word::is(&config.output_only, "true") || Word::is(&config.output_only, "yes") {
        task.output_only = Some(true);
    } else {
        let file = |given: &Option<YamlText>, default: &str| {
            Some(given.as_ref().map_or(default, |name| &name.0).to_owned()).filter(|name| !name.is_empty())
        };
        task.input_file = file(&config.infile, "input.txt");
        task.output_file = file(&config.outfile, "output.txt");
    }
    if let Some(name) = program(draft, &["check/", "cor/"], &["checker", "correttore"]) {
        draft.manifest.checker = Some(draft.tool(name, "checker", Some(Protocol::Cms)));
    }
}

/// CMS compiles with `-DEVAL`, and solutions open their files by it.
pub fn define_eval(draft: &mut Draft) {
    let tree = draft.tree;
    let mut sources = ["sol/", "solution/", "grader/"].into_iter().flat_map(|folder| tree.names(folder));
    let tests_it = |text: String| {
        text.lines().any(|line| line.contains("#if") && crate::text::words(line).any(|word| word == "EVAL"))
    };
    if sources.any(|name| is_source(name) && tests_it(draft.text_of(name))) {
        for language in LANGUAGES.all().iter().filter(|language| language.is_linked()) {
            draft.add_flags(language, &["-DEVAL".to_owned()]);
        }
    }
}

/// With the headers beside it. A Python grader imports the solution under the task's name.
pub fn add_grader(draft: &mut Draft, name: &str, id: &str) {
    let Some(language) =
        language_of(name).filter(|language| !draft.manifest.grader.contains_key(&language.name))
    else {
        return draft.leave_out(name, "its language is not built in");
    };
    let headers = draft.tree.names(folder_of(name)).filter(|other| language.is_linked() && is_header(other));
    let files: Vec<&str> = headers.chain([name]).collect();
    let grader = draft.grader(language, &files, (!language.is_linked()).then_some(name), None);
    grader.module =
        (!language.is_linked() && !language.is_on_virtual_machine() && is_name(id)).then(|| id.to_owned());
}

/// task-maker's `@check-accepted: small mid*` and its like, which name subtasks.
fn checked(text: &str, subtasks: &[String]) -> Option<Expectation> {
    let mut each = vec![Expect::Either; subtasks.len()];
    for (kind, patterns) in text.lines().filter_map(|line| line.split_once("@check-")?.1.split_once(':')) {
        for pattern in patterns.split_whitespace().map(wildmatch::WildMatch::new) {
            let named = each.iter_mut().zip(subtasks).filter(|(_, name)| pattern.matches(name));
            named.for_each(|(expect, _)| {
                *expect = if kind == "accepted" { Expect::Pass } else { Expect::Fail }
            });
        }
    }
    each.iter().any(|&expect| expect != Expect::Either).then_some(Expectation::Subtasks(each))
}

fn solutions(draft: &mut Draft, id: &str, subtasks: &[String]) -> Result<()> {
    let is_grader = |name: &&str| ["grader", "stub"].contains(&stem(name));
    let (graders, names): (Vec<&str>, _) = draft.tree.under("sol/").into_iter().partition(is_grader);
    graders.iter().for_each(|name| add_grader(draft, name, id));
    let is_model = |name: &str| ["solution", "soluzione"].contains(&stem(name));
    let mut names = by_preference(names);
    names.sort_by_key(|name| !is_model(name));
    for name in names.into_iter().filter(|name| !is_header(name) && !stem(name).starts_with("template")) {
        let stated =
            checked(&draft.tree.text(name)?.unwrap_or_default(), subtasks).unwrap_or(Expectation::Unknown);
        draft.solution(name, "solutions", if is_model(name) { Expectation::Correct } else { stated }, None);
    }
    Ok(())
}
