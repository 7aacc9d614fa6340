//! Reads SIO2's format.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::{
    self, Draft, Expectation, Group, Subtask, by_preference, is_header, is_source, language_of,
};
use super::yaml::Yaml;
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::quoted;
use crate::package::{Points, is_sample_name};
use crate::store::{file_name, stem};

/// The judge's own defaults.
const TIME_MS: f64 = 10_000.0;
const MEMORY_KIB: f64 = 66_000.0;

/// The group of a test such as `12ab`; 0 for an example.
fn group_of(name: &str) -> Option<u32> {
    let digits = name.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(name.len());
    name[..digits].parse().ok().map(|group| if name.contains("ocen") { 0 } else { group })
}

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let (tree, config) = (draft.tree, Yaml::read(draft.tree, "config.yml")?);
    let of_tests = tree.under("in/").into_iter().chain(tree.under("out/")).find_map(|name| {
        Some(file_name(name).split_once(|letter: char| letter.is_ascii_digit())?.0.to_owned())
    });
    let id = config.get("sinol_task_id").text().or(of_tests).unwrap_or_else(|| folder.to_owned());
    draft.name(&id, ["title", "title_en", "title_pl"].into_iter().find_map(|key| config.get(key).text()));
    draft.statement(tree.under("doc/").into_iter().filter(|name| name.contains("zad")).collect());
    draft.set("limits", draft::time(config.get("time_limit").number().unwrap_or(TIME_MS)));
    draft.set("limits", draft::memory(config.get("memory_limit").number().unwrap_or(MEMORY_KIB) * 1024.0));
    draft.set("scoring", "round = \"up\"");
    if config.get("sinol_contest_type").is("oi") {
        draft.set("limits", "clock = \"instructions\"\nmemory_measure = \"address-space\"");
        draft.set("scoring", "time = \"oi\"");
    } else {
        draft.losses.add("SIO2's way of measuring: set `clock = \"instructions\"` and `memory_measure = \"address-space\"` in [limits] to match it");
    }
    for (extension, limits) in config.get("override_limits").entries() {
        let lines = bounds(&limits, "");
        language_of(&extension)
            .into_iter()
            .filter(|_| !lines.is_empty())
            .for_each(|language| draft.set(&format!("limits.language.{language}"), lines.join("\n")));
    }
    let tool = |role: &str| {
        let named = tree.under("prog/").into_iter().filter(|name| stem(name) == format!("{id}{role}"));
        by_preference(named.collect()).into_iter().find(|name| is_source(name) || name.ends_with(".sh"))
    };
    match (tool("soc"), tool("chk")) {
        (Some(name), _) => {
            draft.tool("interactor", name, "sinol");
            draft.set(
                "interactor",
                format!("copies = {}", config.get("num_processes").number().unwrap_or(1.0)),
            );
        }
        (None, Some(name)) => draft.tool("checker", name, "sinol"),
        (None, None) => {}
    }
    tool("inwer").into_iter().for_each(|name| draft.tool("validator", name, "sinol"));
    if let Some(name) = tool("ingen") {
        draft.losses.add_if(name.ends_with(".sh"), format!("{name} is a script, and may need changes: it runs in an empty folder, beside the files that it names"));
        tree.under("prog/")
            .into_iter()
            .filter(|_| name.ends_with(".sh"))
            .for_each(|other| _ = draft.copy(other, &other.replacen("prog", "generators", 1)));
        let path = draft.program(name, "generators");
        draft.set("generators", format!("ingen = {}", quoted(&path)));
    }
    let groups = tests(draft, &config, &id, tool("ingen").is_some())?;
    let extras = graders(draft, &config);
    solutions(draft, &config, &id, &groups, &extras);
    for key in ["library", "extra_execution_args", "fake_time"]
        .into_iter()
        .filter(|key| !config.get(key).items().is_empty())
    {
        draft.losses.add(format!("`{key}` in config.yml has no counterpart here"));
    }
    draft.losses.add_if(
        !tree.under("attachments/").is_empty() || !tree.under("dlazaw/").is_empty(),
        "the attachments for contestants are left out",
    );
    Ok(())
}

/// The overall limits, or a group's own: the largest, if its tests differ.
fn bounds(config: &Yaml, group: &str) -> Vec<String> {
    let value = |key: &str| match group {
        "" => config.get(&format!("{key}_limit")).number(),
        _ => config
            .get(&format!("{key}_limits"))
            .entries()
            .iter()
            .filter(|(name, _)| group_of(name) == group.parse().ok())
            .filter_map(|(_, value)| value.number())
            .reduce(f64::max),
    };
    value("time")
        .map(draft::time)
        .into_iter()
        .chain(value("memory").map(|kib| draft::memory(kib * 1024.0)))
        .collect()
}

/// Returns the groups' own numbers, in order.
fn tests(draft: &mut Draft, config: &Yaml, id: &str, has_ingen: bool) -> Result<Vec<u32>> {
    let tree = draft.tree;
    let names = |folder: &str, extension: &'static str| {
        tree.under(folder)
            .into_iter()
            .filter_map(move |name| file_name(name).strip_prefix(id)?.strip_suffix(extension))
    };
    let mut shipped: BTreeMap<u32, Vec<&str>> = BTreeMap::new();
    names("in/", ".in")
        .filter_map(|name| Some((group_of(name)?, name)))
        .for_each(|(group, name)| shipped.entry(group).or_default().push(name));
    let numbers = |table: Yaml| {
        table.entries().into_iter().filter_map(|(key, _)| key.parse::<u32>().ok()).collect::<Vec<_>>()
    };
    let mut groups: BTreeSet<u32> =
        numbers(config.get("scores")).into_iter().chain(shipped.keys().copied()).collect();
    if has_ingen && config.get("scores").entries().is_empty() {
        groups.extend(
            config
                .get("sinol_expected_scores")
                .entries()
                .into_iter()
                .flat_map(|(_, scores)| numbers(scores.get("expected")))
                .chain(names("out/", ".out").filter_map(group_of)),
        );
        draft.losses.add("config.yml has no `scores`, so the groups that ingen writes are a guess; compare `olympack tests` with the original");
    }
    let groups: Vec<u32> = groups.into_iter().filter(|&group| group > 0).collect();
    if groups.is_empty() {
        return Err(Diagnostic::error("the package names no group of tests")
            .help("add `scores` to its config.yml, or run its ingen first")
            .into());
    }
    let has_answers = names("out/", ".out")
        .filter(|name| !tree.has(&format!("in/{id}{name}.in")))
        .map(|name| draft.copy(&format!("out/{id}{name}.out"), &format!("tests-data/manual/{id}{name}.out")))
        .count()
        > 0;
    let listed = |draft: &mut Draft, group: u32, patterns: &[String]| {
        let own = shipped.get(&group).cloned().unwrap_or_default();
        let typed = |name: &&str| {
            let label = (group == 0 && is_sample_name(name)).then(|| format!("name = {}", quoted(name)));
            label
                .into_iter()
                .chain(draft.test(
                    &format!("in/{id}{name}.in"),
                    &format!("out/{id}{name}.out"),
                    &format!("{id}{name}"),
                    false,
                ))
                .collect()
        };
        let mut tests: Vec<Vec<String>> = own.iter().map(typed).collect();
        for pattern in patterns.iter().filter(|_| has_ingen) {
            let mut lines = vec!["run = \"ingen\"".to_owned(), format!("files = {}", quoted(pattern))];
            lines.extend((group == 0 || !own.is_empty()).then(|| {
                format!("except = {}", draft::list(own.iter().map(|name| format!("{id}{name}.in"))))
            }));
            tests.push(
                lines
                    .into_iter()
                    .chain(has_answers.then(|| "answer_file = \"tests-data/manual/*.out\"".to_owned()))
                    .collect(),
            );
        }
        tests
    };
    draft.samples = listed(draft, 0, &[format!("{id}0*.in"), format!("{id}*ocen.in")]);
    let needs = |group: u32| {
        config
            .get("subtask_dependencies")
            .get(&group.to_string())
            .words()
            .iter()
            .filter_map(|other| other.parse().ok())
            .collect::<Vec<u32>>()
    };
    for (place, &group) in groups.iter().enumerate() {
        // Without `scores`, the judge gives what is left of 100 to the last groups, a point each.
        let even = Points::whole(
            (100 / groups.len() + usize::from(place >= groups.len() - 100 % groups.len())) as i64,
        );
        let mut subtask = Subtask::default();
        let mut tests = listed(draft, group, &[format!("{id}{group}*.in")]);
        // `include` is transitive and SIO2's dependencies are not, so where that would add a group, the tests are listed.
        for other in needs(group) {
            match groups.iter().position(|&known| known == other) {
                Some(index) if needs(other).iter().all(|further| needs(group).contains(further)) => {
                    subtask.include.push((index + 1).to_string())
                }
                _ => tests.extend(listed(draft, other, &[format!("{id}{other}*.in")])),
            }
        }
        let mut limits = bounds(config, &group.to_string());
        for (extension, own) in config.get("override_limits").entries() {
            let lines = bounds(&own, &group.to_string());
            limits.extend(
                language_of(&extension)
                    .filter(|_| !lines.is_empty())
                    .map(|language| format!("language.{language} = {{ {} }}", lines.join(", "))),
            );
        }
        subtask.lines.extend((!limits.is_empty()).then(|| format!("limits = {{ {} }}", limits.join(", "))));
        subtask.groups.push(Group {
            points: config.get("scores").get(&group.to_string()).points().unwrap_or(even),
            tests,
        });
        draft.subtasks.push(subtask);
    }
    let is_for_a_test =
        |key: &str| config.get(key).entries().iter().any(|(name, _)| name.parse::<u32>().is_err());
    draft.losses.add_if(
        is_for_a_test("time_limits") || is_for_a_test("memory_limits"),
        "limits for single tests: each group has the largest of its own",
    );
    draft.losses.add_if(
        groups.iter().zip(1..).any(|(&group, number)| group != number),
        "the groups' numbers: they count from 1 here, with no gaps",
    );
    Ok(groups)
}

/// Returns the files that are not solutions for all their names.
fn graders(draft: &mut Draft, config: &Yaml) -> Vec<String> {
    let in_prog =
        |names: Yaml| names.words().into_iter().map(|name| format!("prog/{name}")).collect::<Vec<_>>();
    let mut all = in_prog(config.get("extra_compilation_files"));
    all.extend(
        config.get("extra_execution_files").entries().into_iter().flat_map(|(_, names)| in_prog(names)),
    );
    for (extension, language) in
        [("cpp", "cpp"), ("c", "c"), ("py", "python"), ("java", "java"), ("rs", "rust")]
            .into_iter()
            .filter(|_| !all.is_empty())
    {
        let (given, flags): (Vec<String>, Vec<String>) =
            in_prog(config.get("extra_compilation_args").get(extension))
                .into_iter()
                .partition(|name| draft.tree.has(name));
        draft.losses.add_if(
            !flags.is_empty(),
            format!("the extra compiler flags for {language}: set them in [languages]"),
        );
        let headers = all.iter().filter(|name| is_header(name) && extension.starts_with('c')).cloned();
        let files: Vec<String> =
            headers.chain(given).chain(in_prog(config.get("extra_execution_files").get(extension))).collect();
        draft.grader(language, &files.iter().map(String::as_str).collect::<Vec<_>>(), None);
    }
    all
}

fn solutions(draft: &mut Draft, config: &Yaml, id: &str, groups: &[u32], extras: &[String]) {
    let suffix = |name: &str| {
        Some(stem(name).strip_prefix(id)?.split('_').next()?.to_owned())
            .filter(|suffix| suffix.chars().all(|letter| letter.is_ascii_digit() || "sb".contains(letter)))
    };
    let mut names = by_preference(draft.tree.under("prog/"));
    names.retain(|name| {
        suffix(name).is_some() && !is_header(name) && !extras.iter().any(|extra| extra == name)
    });
    names.sort_by_key(|name| stem(name) != id);
    for name in names {
        let scores = config.get("sinol_expected_scores").get(file_name(name)).get("expected");
        let earned = |(index, group): (usize, &u32)| {
            Some((
                index + 1,
                scores.get(&group.to_string()).get("points").points()?,
                &draft.subtasks[index].groups[0].points,
            ))
        };
        let expectation = match groups.iter().enumerate().map(earned).collect::<Option<Vec<_>>>() {
            _ if stem(name) == id => Expectation::Correct,
            Some(all) if all.iter().all(|(_, points, most)| points == *most) => Expectation::Correct,
            Some(all)
                if all
                    .iter()
                    .all(|(_, points, most)| (points == *most || points.is_zero()) && !most.is_zero()) =>
            {
                Expectation::Line(format!(
                    "passes = {:?}",
                    all.iter()
                        .filter(|(_, points, _)| !points.is_zero())
                        .map(|(number, ..)| number)
                        .collect::<Vec<_>>()
                ))
            }
            Some(all) => Expectation::Line(format!(
                "points = {}",
                draft::number(&all.iter().map(|(_, points, _)| points).sum())
            )),
            None => Expectation::Unknown,
        };
        draft.solution(name, "solutions", expectation);
    }
}
