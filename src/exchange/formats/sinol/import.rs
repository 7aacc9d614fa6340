//! Reads a sinol package.

use std::collections::{BTreeMap, BTreeSet};

use super::config::{self, Config, ExpectedGroup, LimitSettings};
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::import::manifest::{
    Bounds, GroupTable, Included, LimitsTable, ScoringTable, SubtaskTable, TestTable,
};
use crate::exchange::import::{
    Draft, Expectation, LANGUAGES, by_preference, is_header, is_source, language_called,
};
use crate::exchange::yaml;
use crate::exchange::yaml::{Amount, List, Map, Word};
use crate::package::{Clock, MemoryMeasure, Rounding, TimeScoring, is_sample_name};
use crate::protocol::Protocol;
use crate::store::{Tree, file_name, stem};

/// The judge's own defaults.
const TIME_MS: f64 = 10_000.0;
const MEMORY_KIB: f64 = 66_000.0;

/// The group of a test such as `12ab`; 0 for an example.
fn group_of(name: &str) -> Option<u32> {
    let digits = name.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(name.len());
    name[..digits].parse().ok().map(|group| if name.contains("ocen") { 0 } else { group })
}

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let tree = draft.tree;
    let config: Config = yaml::read(tree, config::FILE)?.unwrap_or_default();
    let task = config.task.clone();
    let mut test_files = tree.under("in/").into_iter().chain(tree.under("out/"));
    let of_tests = test_files
        .find_map(|name| Some(file_name(name).split_once(|letter: char| letter.is_ascii_digit())?.0));
    let id = task.sinol_task_id.map_or_else(|| of_tests.unwrap_or(folder).to_owned(), |id| id.0);
    draft.name(&id, task.title.or(task.title_en).or(task.title_pl).map(|title| title.0));
    draft.statement(tree.under("doc/").into_iter().filter(|name| name.contains("zad")).collect());
    measures(draft, &config);
    tools(draft, &config, &id);
    let groups = tests(draft, &config, &id)?;
    let extras = graders(draft, &config);
    solutions(draft, &config, &id, &groups, &extras);
    let rest = &config.rest;
    for (key, value) in [
        ("library", rest.library),
        ("extra_execution_args", rest.extra_execution_args),
        ("fake_time", rest.fake_time),
    ] {
        draft
            .losses
            .add_if(value.flatten().is_some(), format!("`{key}` in config.yml has no counterpart here"));
    }
    draft.losses.add_if(
        !tree.under("attachments/").is_empty() || !tree.under("dlazaw/").is_empty(),
        "the attachments for contestants are left out",
    );
    Ok(())
}

fn measures(draft: &mut Draft, config: &Config) {
    let is_oi = Word::is(&config.task.sinol_contest_type, "oi");
    let time = Amount::value(&config.limits.time_limit).unwrap_or(TIME_MS);
    let memory = Amount::value(&config.limits.memory_limit).unwrap_or(MEMORY_KIB);
    draft.manifest.limits = LimitsTable {
        bounds: Bounds::new(Some(time), Some(memory * 1024.0)),
        clock: is_oi.then_some(Clock::Instructions),
        memory_measure: is_oi.then_some(MemoryMeasure::AddressSpace),
        ..limits(config, None)
    };
    draft.manifest.scoring =
        Some(ScoringTable { round: Rounding::Up, time: is_oi.then_some(TimeScoring::Oi) });
    draft.losses.add_if(
        !is_oi,
        "SIO2's way of measuring: set `clock = \"instructions\"` and `memory_measure = \"address-space\"` in [limits] to match it",
    );
}

/// The overall limits, or a group's own: the largest, if its tests differ.
fn bounds(settings: &LimitSettings, group: Option<u32>) -> Bounds {
    let value = |overall: &Option<Amount>, table: &Option<Map<Amount>>| match group {
        None => Amount::value(overall),
        Some(_) => Map::entries(table)
            .filter(|(name, _)| group_of(name) == group)
            .map(|(_, value)| value.0.as_float())
            .reduce(f64::max),
    };
    let memory = value(&settings.memory_limit, &settings.memory_limits);
    Bounds::new(value(&settings.time_limit, &settings.time_limits), memory.map(|kib| kib * 1024.0))
}

fn limits(config: &Config, group: Option<u32>) -> LimitsTable {
    let overrides = Map::entries(&config.rest.override_limits)
        .filter_map(|(extension, own)| Some((language_called(extension)?.name.clone(), bounds(own, group))));
    let language = overrides.filter(|(_, bounds)| *bounds != Bounds::default()).collect();
    LimitsTable { bounds: bounds(&config.limits, group), language, ..LimitsTable::default() }
}

fn tools(draft: &mut Draft, config: &Config, id: &str) {
    let tree = draft.tree;
    let find = |role: &str| {
        let named = tree.under("prog/").into_iter().filter(|name| stem(name) == format!("{id}{role}"));
        by_preference(named.collect()).into_iter().find(|name| is_source(name) || name.ends_with(".sh"))
    };
    if let Some(name) = find("soc") {
        let mut interactor = draft.tool(name, "interactor", Protocol::Sinol);
        interactor.copies = Some(config.rest.num_processes.clone().unwrap_or(Amount::whole(1)));
        draft.manifest.interactor = Some(interactor);
    } else if let Some(name) = find("chk") {
        draft.manifest.checker = Some(draft.tool(name, "checker", Protocol::Sinol));
    }
    if let Some(name) = find("inwer") {
        draft.manifest.validator = Some(draft.tool(name, "validator", Protocol::Sinol));
    }
    let Some(name) = find("ingen") else { return };
    if name.ends_with(".sh") {
        draft.losses.add(format!("{name} is a script, and may need changes: it runs in an empty folder, beside the files that it names"));
        for other in tree.under("prog/") {
            draft.copy(other, &other.replacen("prog", "generators", 1));
        }
    }
    draft.generator("ingen", name, "generators");
}

/// The names of the tests in a folder, without the task's id.
fn test_names<'a>(tree: &'a Tree, id: &str, folder: &str, extension: &str) -> Vec<&'a str> {
    tree.under(folder)
        .into_iter()
        .filter_map(|name| file_name(name).strip_prefix(id)?.strip_suffix(extension))
        .collect()
}

/// The tests that a package ships, and those that its ingen writes.
struct TestSource<'a> {
    id: &'a str,
    shipped: BTreeMap<u32, Vec<&'a str>>,
    has_ingen: bool,
    /// There are answers to inputs that are not shipped.
    has_answers: bool,
}

impl TestSource<'_> {
    fn of_group(&self, draft: &mut Draft, group: u32) -> Vec<TestTable> {
        let (id, own) = (self.id, self.shipped.get(&group).map_or(&[][..], Vec::as_slice));
        let mut tests = Vec::new();
        for name in own {
            let test = draft.test(
                Some(&format!("in/{id}{name}.in")),
                &format!("out/{id}{name}.out"),
                &format!("{id}{name}"),
            );
            tests.push(TestTable {
                name: (group == 0 && is_sample_name(name)).then(|| name.to_string()),
                ..test.verbatim()
            });
        }
        let patterns = [Some(format!("{id}{group}*.in")), (group == 0).then(|| format!("{id}*ocen.in"))];
        for pattern in patterns.into_iter().flatten().filter(|_| self.has_ingen) {
            tests.push(TestTable {
                files: Some(pattern),
                except: (group == 0 || !own.is_empty())
                    .then(|| own.iter().map(|name| format!("{id}{name}.in")).collect()),
                answer_file: self.has_answers.then(|| "tests-data/manual/*.out".to_owned()),
                ..TestTable::default().running("ingen")
            });
        }
        tests
    }
}

fn group_numbers(draft: &mut Draft, config: &Config, source: &TestSource) -> Result<Vec<u32>> {
    let mut groups: BTreeSet<u32> =
        Map::entries(&config.rest.scores).filter_map(|(key, _)| key.parse().ok()).collect();
    if source.has_ingen && groups.is_empty() {
        let expected = Map::entries(&config.rest.sinol_expected_scores)
            .flat_map(|(_, scores)| Map::entries(&scores.expected));
        groups.extend(expected.filter_map(|(key, _)| key.parse::<u32>().ok()));
        groups.extend(test_names(draft.tree, source.id, "out/", ".out").into_iter().filter_map(group_of));
        draft
            .losses
            .add("config.yml has no `scores`, so the groups that ingen writes are a guess; compare `olympack tests` with the original");
    }
    groups.extend(source.shipped.keys());
    groups.remove(&0);
    if groups.is_empty() {
        let error = Diagnostic::error("the package names no group of tests");
        return Err(error.help("add `scores` to its config.yml, or run its ingen first").into());
    }
    Ok(groups.into_iter().collect())
}

/// Returns the groups' own numbers, in order.
fn tests(draft: &mut Draft, config: &Config, id: &str) -> Result<Vec<u32>> {
    let tree = draft.tree;
    let mut source = TestSource {
        id,
        shipped: BTreeMap::new(),
        has_ingen: !draft.manifest.generators.is_empty(),
        has_answers: false,
    };
    for name in test_names(tree, id, "in/", ".in") {
        if let Some(group) = group_of(name) {
            source.shipped.entry(group).or_default().push(name);
        }
    }
    let groups = group_numbers(draft, config, &source)?;
    for name in test_names(tree, id, "out/", ".out")
        .into_iter()
        .filter(|name| !tree.has(&format!("in/{id}{name}.in")))
    {
        draft.copy(&format!("out/{id}{name}.out"), &format!("tests-data/manual/{id}{name}.out"));
        source.has_answers = true;
    }
    draft.manifest.sample = source.of_group(draft, 0);
    let needs = |group: u32| -> Vec<u32> {
        let listed = Map::get(&config.rest.subtask_dependencies, group).into_iter().flat_map(|list| &list.0);
        listed.filter_map(|other| other.parse().ok()).collect()
    };
    for (place, &group) in groups.iter().enumerate() {
        let (mut tests, mut include) = (source.of_group(draft, group), Vec::new());
        // `include` is transitive and SIO2's dependencies are not, so where that would add a group, the tests are listed.
        for other in needs(group) {
            let adds_nothing = needs(other).iter().all(|further| needs(group).contains(further));
            match groups.iter().position(|&known| known == other).filter(|_| adds_nothing) {
                Some(index) => include.push(Included::Subtask(index + 1)),
                None => tests.extend(source.of_group(draft, other)),
            }
        }
        // Without `scores`, the judge gives what is left of 100 to the last groups, a point each.
        let even = 100 / groups.len() + usize::from(place >= groups.len() - 100 % groups.len());
        let points = Map::get(&config.rest.scores, group).cloned().unwrap_or(Amount::whole(even as u64)).0;
        let limits = Some(limits(config, Some(group))).filter(|limits| *limits != LimitsTable::default());
        draft.manifest.subtask.push(SubtaskTable {
            include,
            limits,
            ..SubtaskTable::of(vec![GroupTable::new(points, tests)])
        });
    }
    let mut limited =
        Map::entries(&config.limits.time_limits).chain(Map::entries(&config.limits.memory_limits));
    draft.losses.add_if(
        limited.any(|(name, _)| name.parse::<u32>().is_err()),
        "limits for single tests: each group has the largest of its own",
    );
    draft.losses.add_if(
        groups.iter().zip(1..).any(|(&group, number)| group != number),
        "the groups' numbers: they count from 1 here, with no gaps",
    );
    Ok(groups)
}

/// Returns the files that are not solutions, whatever their names.
fn graders(draft: &mut Draft, config: &Config) -> Vec<String> {
    let settings = &config.rest;
    let in_prog = |names: Option<&List>| -> Vec<String> {
        names.iter().flat_map(|names| &names.0).map(|name| format!("prog/{name}")).collect()
    };
    let mut all = in_prog(settings.extra_compilation_files.as_ref());
    all.extend(Map::entries(&settings.extra_execution_files).flat_map(|(_, names)| in_prog(Some(names))));
    for language in LANGUAGES.all().iter().filter(|_| !all.is_empty()) {
        let extension = &language.extensions[0];
        let arguments = in_prog(Map::get(&settings.extra_compilation_args, extension));
        let (given, flags): (Vec<String>, Vec<String>) =
            arguments.into_iter().partition(|name| draft.tree.has(name));
        draft.losses.add_if(
            !flags.is_empty(),
            format!("the extra compiler flags for {}: set them in [languages]", language.name),
        );
        let headers = all.iter().filter(|name| language.is_linked() && is_header(name)).cloned();
        let files: Vec<String> = headers
            .chain(given)
            .chain(in_prog(Map::get(&settings.extra_execution_files, extension)))
            .collect();
        draft.grader(language, &files.iter().map(String::as_str).collect::<Vec<_>>(), None);
    }
    all
}

fn solutions(draft: &mut Draft, config: &Config, id: &str, groups: &[u32], extras: &[String]) {
    let is_solution = |name: &str| {
        let suffix = stem(name).strip_prefix(id).and_then(|rest| rest.split('_').next());
        suffix.is_some_and(|suffix| {
            suffix.chars().all(|letter| letter.is_ascii_digit() || "sb".contains(letter))
        })
    };
    let mut names = by_preference(draft.tree.under("prog/"));
    names.retain(|name| is_solution(name) && !is_header(name) && !extras.iter().any(|extra| extra == name));
    names.sort_by_key(|name| stem(name) != id);
    for name in names {
        let expectation = if stem(name) == id {
            Some(Expectation::Correct)
        } else {
            stated_expectation(draft, config, name, groups)
        };
        draft.solution(name, "solutions", expectation.unwrap_or(Expectation::Unknown));
    }
}

fn stated_expectation(draft: &Draft, config: &Config, name: &str, groups: &[u32]) -> Option<Expectation> {
    let expected = &Map::get(&config.rest.sinol_expected_scores, file_name(name))?.expected;
    let mut earned = Vec::new();
    for (group, subtask) in groups.iter().zip(&draft.manifest.subtask) {
        let ExpectedGroup::Scored { points, .. } = Map::get(expected, group)? else { return None };
        earned.push((points.0.clone(), subtask.points()));
    }
    Some(if earned.iter().all(|(points, most)| points == most) {
        Expectation::Correct
    } else if earned.iter().all(|(points, most)| (points == most || points.is_zero()) && !most.is_zero()) {
        Expectation::Passes(
            (1..)
                .zip(&earned)
                .filter(|(_, (points, _))| !points.is_zero())
                .map(|(number, _)| number)
                .collect(),
        )
    } else {
        Expectation::Earns(earned.iter().map(|(points, _)| points).sum())
    })
}
