//! Reads a sinol package.

mod limits;
mod solutions;
mod tests;

use super::config::{self, Config};
use crate::diagnostic::Result;
use crate::exchange::import::manifest::ScoringTable;
use crate::exchange::import::{Draft, by_preference, is_source};
use crate::exchange::yaml::{Amount, Word};
use crate::package::{Clock, MemoryMeasure, Rounding, TimeScoring};
use crate::protocol::Protocol;
use crate::store::{file_name, stem};

const HARMLESS_KEYS: [&str; 5] =
    ["title_*", "sinol_total_score", "sinol_latex_compiler", "sinol_undocumented_*", "testrun_soc"];

/// The argument of a LaTeX command that is not in a comment.
fn latex_argument<'a>(text: &'a str, command: &str) -> Option<&'a str> {
    let start = format!("\\{command}{{");
    text.lines().find_map(|line| Some(line.split('%').next()?.split_once(&start)?.1.rsplit_once('}')?.0))
}

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let tree = draft.tree;
    let config: Config = draft.settings(config::FILE, &HARMLESS_KEYS)?.unwrap_or_default();
    let task = config.task.clone();
    let mut test_files = tree.under("in/").into_iter().chain(tree.under("out/"));
    let of_tests = test_files
        .find_map(|name| Some(file_name(name).split_once(|letter: char| letter.is_ascii_digit())?.0));
    let of_programs = || tree.names("prog/").find_map(|name| stem(name).strip_suffix("ingen"));
    let id = task
        .sinol_task_id
        .map_or_else(|| of_tests.or_else(of_programs).unwrap_or(folder).to_owned(), |id| id.0);
    let latex = tree.text(&format!("doc/{id}zad.tex"))?.unwrap_or_default();
    let of_statement = latex_argument(&latex, "title").map(str::to_owned);
    let title = task
        .title
        .map(|title| title.0)
        .or(of_statement)
        .or(task.title_en.or(task.title_pl).map(|title| title.0));
    draft.name(&id, title);
    documents(draft, &id);
    limits::of_task(draft, &config, latex_argument(&latex, "RAM").and_then(|number| number.parse().ok()));
    measures(draft, &config);
    let ingen = tools(draft, &config, &id);
    let groups = tests::add_all(draft, &config, &id, ingen)?;
    solutions::add_all(draft, &config, &id, &groups);
    let rest = &config.rest;
    for (key, is_there) in
        [("library", rest.library.is_some()), ("extra_execution_args", rest.extra_execution_args.is_some())]
    {
        draft.losses.changes_points_if(
            &format!("key:{key}"),
            is_there,
            format!("`{key}` in config.yml has no counterpart here"),
        );
    }
    draft.losses.add_if(
        rest.fake_time.as_ref().is_some_and(|kind| kind.0 != "off"),
        "`fake_time` in config.yml: here a solution sees the real time",
    );
    Ok(())
}

/// One that names no language is Polish, if others stand beside it.
fn documents(draft: &mut Draft, id: &str) {
    let tree = draft.tree;
    let named = |kind: &str| {
        let start = format!("{id}{kind}");
        let mut found: Vec<_> = (tree.under("doc/").into_iter())
            .filter_map(|name| {
                Some((stem(name).strip_prefix(&start)?.strip_prefix('-').map(str::to_owned), name))
            })
            .collect();
        found.sort_by_key(|(language, _)| language.is_some());
        let has_code = |code: &str| found.iter().any(|(language, _)| language.as_deref() == Some(code));
        let plain = if has_code("pl") { "en" } else { "pl" };
        if kind == "opr" || found.iter().any(|(language, _)| language.is_some()) {
            found.iter_mut().for_each(|(language, _)| _ = language.get_or_insert_with(|| plain.to_owned()));
        }
        found
    };
    draft.statements(named("zad"));
    draft.editorials(named("opr"));
    for folder in ["attachments/", "dlazaw/", "public/"] {
        draft.attachments(folder);
    }
}

fn measures(draft: &mut Draft, config: &Config) {
    let kind = &config.task.sinol_contest_type;
    let is_oi = Word::is(kind, "oi");
    if let Some(other) =
        kind.as_ref().filter(|kind| !["default", "oi", "oij", "icpc"].contains(&&*kind.0.to_lowercase()))
    {
        draft.unknown("sinol_contest_type", &format!("`sinol_contest_type: {}` in config.yml", other.0));
    }
    draft.manifest.limits.clock = is_oi.then_some(Clock::Instructions);
    draft.manifest.limits.memory_measure = is_oi.then_some(MemoryMeasure::AddressSpace);
    draft.manifest.scoring =
        Some(ScoringTable { round: Rounding::Up, time: is_oi.then_some(TimeScoring::Oi) });
    draft.losses.add_if(
        !is_oi,
        "SIO2's way of measuring: set `clock = \"instructions\"` and `memory_measure = \"address-space\"` in [limits] to match it",
    );
    draft.losses.changes_points_if(
        "contest-type",
        Word::is(kind, "icpc"),
        "`sinol_contest_type: icpc` only passes or fails; here each group has its points",
    );
}

/// Returns the ingen.
fn tools<'a>(draft: &mut Draft<'a>, config: &Config, id: &str) -> Option<&'a str> {
    let tree = draft.tree;
    let find = |role: &str| {
        let named = tree.under("prog/").into_iter().filter(|name| stem(name) == format!("{id}{role}"));
        by_preference(named.collect()).into_iter().find(|name| is_source(name) || name.ends_with(".sh"))
    };
    if let Some(name) = find("soc") {
        let mut interactor = draft.tool(name, "interactor", Some(Protocol::Sinol));
        interactor.copies = Some(config.rest.num_processes.clone().unwrap_or(Amount::whole(1)));
        draft.manifest.interactor = Some(interactor);
    } else if let Some(name) = find("chk") {
        draft.manifest.checker = Some(draft.tool(name, "checker", Some(Protocol::Sinol)));
    }
    let is_referee = |name: &&str| ["chk", "soc"].iter().any(|role| stem(name) == format!("{id}{role}"));
    if draft.manifest.checker.is_none() && draft.manifest.interactor.is_none() {
        tree.names("prog/").filter(is_referee).for_each(|name| draft.note_missing_referee(name));
    }
    if let Some(name) = find("inwer") {
        draft.manifest.validator = Some(draft.tool(name, "validator", Some(Protocol::Sinol)));
    }
    let name = find("ingen")?;
    if tree.text(name).is_ok_and(|text| text.as_deref() == Some(config::IDLE_INGEN)) {
        draft.mark_used(name);
        return None;
    }
    if name.ends_with(".sh") {
        draft.losses.add(format!("{name} is a script, and may need changes: it runs in an empty folder, beside the files that it names"));
        for other in tree.under("prog/") {
            draft.copy(other, &other.replacen("prog", "generators", 1));
        }
    }
    draft.generator("ingen", name, "generators");
    Some(name)
}
