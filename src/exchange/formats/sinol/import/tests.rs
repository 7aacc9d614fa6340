//! The tests that a sinol package ships and those that its ingen writes, in their groups.

use std::collections::{BTreeMap, BTreeSet};

use super::super::config::Config;
use super::limits;
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::import::Draft;
use crate::exchange::import::manifest::{GroupTable, Included, SubtaskTable, TestTable};
use crate::exchange::yaml::{Amount, Map};
use crate::package::is_sample_name;
use crate::store::{Tree, file_name};

fn digits(name: &str) -> &str {
    &name[..name.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(name.len())]
}

/// The group of a test such as `12ab`; 0 for an example.
fn group_of(name: &str) -> Option<u32> {
    digits(name).parse().ok().map(|group| if name.contains("ocen") { 0 } else { group })
}

/// The names of the tests in a folder, without the task's id.
fn test_names<'a>(tree: &'a Tree, id: &str, folder: &str, extension: &str) -> Vec<&'a str> {
    let names = tree.under(folder).into_iter();
    names.filter_map(|name| file_name(name).strip_prefix(id)?.strip_suffix(extension)).collect()
}

struct TestSource<'a> {
    id: &'a str,
    config: &'a Config,
    shipped: BTreeMap<u32, Vec<&'a str>>,
    ingen: Option<&'a str>,
    /// There are answers to inputs that are not shipped.
    has_answers: bool,
}

impl TestSource<'_> {
    fn of_group(&self, draft: &mut Draft, group: u32) -> Result<Vec<TestTable>> {
        let (id, own) = (self.id, self.shipped.get(&group).map_or(&[][..], Vec::as_slice));
        // Samples have no group here to give them its limits.
        let limits_of = |name: &str| match group {
            0 => limits::by_names(self.config, &[name, digits(name)]),
            _ => limits::by_names(self.config, &[name]),
        };
        let mut tests = Vec::new();
        for name in own {
            let test = draft.test(
                Some(&format!("in/{id}{name}.in")),
                &format!("out/{id}{name}.out"),
                &format!("{id}{name}"),
            )?;
            let label = (group == 0 && is_sample_name(name)).then(|| name.to_string());
            tests.push(TestTable { name: label, limits: limits_of(name), ..test.verbatim() });
        }
        if self.ingen.is_none() {
            return Ok(tests);
        }
        let mut limited = limits::named_tests(&self.config.limits);
        limited.retain(|name| group_of(name) == Some(group) && !own.contains(name));
        let written = |files: String, except: Option<Vec<String>>, limits| TestTable {
            files: Some(files),
            except,
            limits,
            answer_file: self.has_answers.then(|| "tests-data/manual/*.out".to_owned()),
            ..TestTable::default().running("ingen")
        };
        tests.extend(
            limited.iter().map(|name| written(format!("{id}{name}.in"), Some(Vec::new()), limits_of(name))),
        );
        let taken: Vec<String> = own.iter().chain(&limited).map(|name| format!("{id}{name}.in")).collect();
        let except = (group == 0 || !taken.is_empty()).then_some(taken);
        let of_rest = limits_of("0").filter(|_| group == 0);
        tests.push(written(format!("{id}{group}*.in"), except.clone(), of_rest.clone()));
        tests.extend((group == 0).then(|| written(format!("{id}*ocen.in"), except, of_rest)));
        Ok(tests)
    }

    fn group_numbers(&self, draft: &mut Draft) -> Result<Vec<u32>> {
        let settings = &self.config.rest;
        let mut groups: BTreeSet<u32> =
            Map::entries(&settings.scores).filter_map(|(key, _)| key.parse().ok()).collect();
        match self.ingen.filter(|_| groups.is_empty()).map(|name| draft.try_program(name)) {
            Some(Ok(trial)) => groups.extend(
                trial
                    .written
                    .iter()
                    .filter_map(|name| group_of(name.strip_prefix(self.id)?.strip_suffix(".in")?)),
            ),
            Some(Err(error)) if error.diagnostics().is_empty() => return Err(error),
            Some(Err(error)) => {
                let expected = Map::entries(&settings.sinol_expected_scores)
                    .flat_map(|(_, scores)| Map::entries(&scores.expected));
                groups.extend(expected.filter_map(|(key, _)| key.parse::<u32>().ok()));
                groups
                    .extend(test_names(draft.tree, self.id, "out/", ".out").into_iter().filter_map(group_of));
                draft.losses.changes_points("guessed-groups", format!(
                    "config.yml has no `scores`, and its ingen did not run in the sandbox ({}), so the groups that it writes are a guess",
                    error.diagnostics()[0].message
                ));
            }
            None => {}
        }
        groups.extend(self.shipped.keys());
        groups.remove(&0);
        if groups.is_empty() {
            let error = Diagnostic::error("the package names no group of tests");
            return Err(error.help("add `scores` to its config.yml, or run its ingen first").into());
        }
        Ok(groups.into_iter().collect())
    }
}

/// Returns the groups' own numbers, in order.
pub fn add_all(draft: &mut Draft, config: &Config, id: &str, ingen: Option<&str>) -> Result<Vec<u32>> {
    let tree = draft.tree;
    let mut source = TestSource { id, config, shipped: BTreeMap::new(), ingen, has_answers: false };
    for name in test_names(tree, id, "in/", ".in") {
        if let Some(group) = group_of(name) {
            source.shipped.entry(group).or_default().push(name);
        }
    }
    let groups = source.group_numbers(draft)?;
    for name in test_names(tree, id, "out/", ".out") {
        if ingen.is_some() && !tree.has(&format!("in/{id}{name}.in")) {
            draft.copy(&format!("out/{id}{name}.out"), &format!("tests-data/manual/{id}{name}.out"));
            source.has_answers = true;
        }
    }
    draft.manifest.sample = source.of_group(draft, 0)?;
    let needs = |group: u32| -> Vec<u32> {
        let listed = Map::get(&config.rest.subtask_dependencies, group).into_iter().flat_map(|list| &list.0);
        listed.filter_map(|other| other.parse().ok()).collect()
    };
    for (place, &group) in groups.iter().enumerate() {
        let (mut tests, mut include) = (source.of_group(draft, group)?, Vec::new());
        let limits = limits::of_group(config, group);
        // `include` is transitive and SIO2's dependencies are not, so where that would add a group, the tests are listed.
        for other in needs(group) {
            let adds_nothing = needs(other).iter().all(|further| needs(group).contains(further));
            match groups.iter().position(|&known| known == other).filter(|_| adds_nothing) {
                Some(index) => include.push(Included::Subtask(index + 1)),
                None => tests.extend(source.of_group(draft, other)?),
            }
            draft.losses.changes_points_if(
                "dependency-limits",
                limits::of_group(config, other) != limits,
                format!("group {group} depends on group {other}: SIO2 runs those tests under their own limits, and here they get group {group}'s"),
            );
        }
        // Without `scores`, the judge gives what is left of 100 to the last groups, a point each.
        let even = 100 / groups.len() + usize::from(place + 100 % groups.len() >= groups.len());
        let stated = Map::get(&config.rest.scores, group).cloned();
        let has_assumed_points = stated.is_none() && config.rest.scores.is_some();
        draft.losses.changes_points_if(
            "assumed-points",
            has_assumed_points,
            format!("`scores` lacks group {group}, so {even} points are assumed"),
        );
        draft.losses.changes_points_if(
            "empty-group",
            tests.is_empty(),
            format!("`scores` has group {group}, which has no tests"),
        );
        let only_group = GroupTable::new(stated.unwrap_or(Amount::whole(even as u64)).0, tests);
        draft.naming.groups.push(group.to_string());
        draft.manifest.subtask.push(SubtaskTable {
            include,
            limits,
            has_assumed_points,
            ..SubtaskTable::of(vec![only_group])
        });
    }
    draft.losses.add_if(
        groups.iter().zip(1..).any(|(&group, number)| group != number),
        "the groups' numbers: they count from 1 here, with no gaps",
    );
    Ok(groups)
}
