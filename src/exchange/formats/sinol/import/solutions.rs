//! A sinol package's solutions, and what is compiled with them.

use super::super::config::{Config, ExpectedGroup};
use crate::exchange::import::{Draft, Expectation, LANGUAGES, by_preference, is_header};
use crate::exchange::yaml::{List, Map, Word};
use crate::package::Expect;
use crate::score::Points;
use crate::store::{file_name, stem};

/// Returns the files that are not solutions, whatever their names.
fn add_graders(draft: &mut Draft, config: &Config) -> Vec<String> {
    let (settings, tree) = (&config.rest, draft.tree);
    let words = |list: Option<&List>| list.map(|list| list.0.clone()).unwrap_or_default();
    let in_prog = |names: Vec<String>| names.into_iter().map(|name| format!("prog/{name}"));
    let mut all: Vec<String> = in_prog(words(settings.extra_compilation_files.as_ref())).collect();
    all.extend(Map::entries(&settings.extra_execution_files).flat_map(|(_, names)| in_prog(names.0.clone())));
    for language in LANGUAGES.all() {
        let extension = &language.extensions[0];
        let arguments = words(Map::get(&settings.extra_compilation_args, extension)).into_iter();
        let (sources, flags): (Vec<String>, Vec<String>) =
            arguments.partition(|word| tree.has(&format!("prog/{word}")));
        draft.add_flags(language, &flags);
        let headers = all.iter().filter(|name| language.is_linked() && is_header(name)).cloned();
        let at_run_time = in_prog(words(Map::get(&settings.extra_execution_files, extension)));
        let files: Vec<String> = headers.chain(in_prog(sources)).chain(at_run_time).collect();
        if !files.is_empty() {
            draft.grader(language, &files.iter().map(String::as_str).collect::<Vec<_>>(), None, None);
        }
    }
    draft.allow_all_languages();
    all
}

pub fn add_all(draft: &mut Draft, config: &Config, id: &str, groups: &[u32]) {
    let extras = add_graders(draft, config);
    let suffix_of = |name: &str| {
        let suffix = stem(name).strip_prefix(id)?.split('_').next()?;
        suffix
            .chars()
            .all(|letter| letter.is_ascii_digit() || "sb".contains(letter))
            .then(|| suffix.to_owned())
    };
    let mut names = by_preference(draft.tree.under("prog/"));
    names.retain(|name| {
        suffix_of(name).is_some() && !is_header(name) && !extras.iter().any(|extra| extra == name)
    });
    names.sort_by_key(|name| stem(name) != id);
    for name in names {
        let mut stated = stated_expectation(draft, config, name, groups).filter(|_| stem(name) != id);
        let by_name = match suffix_of(name) {
            _ if stem(name) == id => Expectation::Correct,
            Some(suffix) if suffix.contains('b') => Expectation::Flawed,
            _ => Expectation::Unknown,
        };
        // sinol-make records what a bad solution earns, so full points only show that the tests let it through.
        if let (Expectation::Flawed, Some(Expectation::Subtasks(each))) = (&by_name, &mut stated)
            && each.iter().all(|&expect| expect == Expect::Pass)
        {
            each.fill(Expect::Either);
        }
        draft.solution(name, "solutions", stated.unwrap_or(by_name), None);
    }
}

fn stated_expectation(draft: &Draft, config: &Config, name: &str, groups: &[u32]) -> Option<Expectation> {
    let expected = &Map::get(&config.rest.sinol_expected_scores, file_name(name))?.expected;
    let (mut each, mut earned, mut has_parts) = (Vec::new(), Vec::new(), false);
    for (group, subtask) in groups.iter().zip(&draft.manifest.subtask) {
        let (points, status) = match Map::get(expected, group)? {
            ExpectedGroup::Scored { points, status } => (Some(points.0.clone()), status.as_ref()),
            ExpectedGroup::Status(status) => (None, Some(status)),
        };
        let (most, is_ok) = (subtask.points(), status.is_none_or(|status| status.0 == "OK"));
        // Under the ICPC's rules sinol-make counts a point for each group, whatever `scores` says.
        let points = points.filter(|_| !Word::is(&config.task.sinol_contest_type, "icpc"));
        let points = points.unwrap_or(if is_ok { most.clone() } else { Points::default() });
        has_parts |= !points.is_zero() && points != most;
        each.push(if is_ok && points == most { Expect::Pass } else { Expect::Fail });
        earned.push(points);
    }
    let total: Points = earned.iter().sum();
    Some(if has_parts { Expectation::Earns([total.clone(), total]) } else { Expectation::Subtasks(each) })
}
