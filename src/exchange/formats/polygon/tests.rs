//! A Polygon package's tests, in their groups.

use indexmap::IndexMap;
use roxmltree::Node;

use super::xml::{all, file_of, source};
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::import::manifest::{GroupTable, Included, SubtaskTable, TestTable};
use crate::exchange::import::{Draft, SEED, StatedCommand, is_header, is_source};
use crate::package::IncludeAs;
use crate::score::Points;
use crate::store::stem;

fn test(draft: &mut Draft, root: Node, testset: Node, test: Node, number: usize) -> Result<TestTable> {
    let input = file_of(testset, "input", number);
    // Polygon's files often have CRLF, which its own validators refuse on Linux, so they are tidied.
    let entry = draft.test(Some(&input), &file_of(testset, "answer", number), &format!("{number:02}"))?;
    let command = test.attribute("cmd").unwrap_or("");
    let name = command.split_whitespace().next().unwrap_or("");
    let executables = all(root, "files/executables/executable");
    let generator = executables.iter().filter_map(source).find(|path| stem(path) == name);
    if draft.tree.has(&input) {
        if let Some(generator) = generator.filter(|path| draft.tree.has(path)) {
            let own_name = draft.generator_like(name, generator, "programs");
            match shell_words::split(command).ok().filter(|_| test.attribute("from-file").is_none()) {
                Some(words) => draft.made_by(&entry, stated_command(draft, generator, own_name, &words[1..])),
                None => draft
                    .losses
                    .add(format!("the tests of `{command}` stay files: it does not print a single one")),
            }
        }
        return Ok(entry);
    }
    let generator = generator.ok_or_else(|| {
        Diagnostic::error(format!("test {number} has no file {input}, and no generator `{name}`"))
            .help("import a full package, which holds every test")
    })?;
    let command = command.replacen(name, &draft.generator_like(name, generator, "programs"), 1);
    Ok(TestTable { files: test.attribute("from-file").map(str::to_owned), ..entry.running(&command) })
}

/// testlib makes its seed from all the arguments, so one more gives another test.
fn stated_command(draft: &Draft, source: &str, generator: String, arguments: &[String]) -> StatedCommand {
    let is_seeded = draft.text_of(source).contains("registerGen");
    let with_seed = if is_seeded { [arguments, &[SEED.to_owned()]].concat() } else { Vec::new() };
    StatedCommand { words: [&[generator], arguments].concat(), with_seed }
}

/// Whether one of the package's own sources may give a test a part of its points.
fn may_give_part(draft: &Draft) -> Result<bool> {
    let is_own = |name: &&str| (is_source(name) || is_header(name)) && stem(name) != "testlib";
    for name in draft.tree.names("").filter(is_own).filter(|name| !name.starts_with("solutions/")) {
        let text = draft.tree.text(name)?.unwrap_or_default();
        if ["quitp", "_points", "_pc", "points ", "partially"].iter().any(|sign| text.contains(sign)) {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn splits_a_whole_group(root: Node) -> bool {
    let tests = all(root, "judging/testset/tests/test");
    let is_scored = |test: &&Node| {
        test.attribute("points").and_then(Points::parse).is_some_and(|points| !points.is_zero())
    };
    all(root, "judging/testset/groups/group").iter().any(|group| {
        let own = tests.iter().filter(|test| test.attribute("group") == group.attribute("name"));
        group.attribute("points-policy") == Some("complete-group") && own.filter(is_scored).count() > 1
    })
}

/// Returns whether the package gives points.
pub fn add_all(draft: &mut Draft, root: Node, testset: Node) -> Result<bool> {
    let points_of =
        |node: &Node| node.attribute("points").and_then(Points::parse).filter(|points| !points.is_zero());
    let validator_args = |group: &str, has_validator: bool| {
        let group = (!group.is_empty()).then_some(["--group", group]).into_iter().flatten();
        has_validator.then(|| ["--testset", "tests"].into_iter().chain(group).map(str::to_owned).collect())
    };
    let has_validator = draft.manifest.validator.is_some();
    let mut groups = IndexMap::<&str, Vec<(Option<Points>, TestTable)>>::new();
    for (node, number) in all(testset, "tests/test").into_iter().zip(1..) {
        let (entry, group) =
            (test(draft, root, testset, node, number)?, node.attribute("group").unwrap_or(""));
        if node.attribute("sample") == Some("true") {
            draft
                .manifest
                .sample
                .push(TestTable { validator_args: validator_args(group, has_validator), ..entry.clone() });
        }
        draft.naming.count += 1;
        groups.entry(group).or_default().push((points_of(&node), entry));
    }
    let described = all(testset, "groups/group");
    let has_points = groups.values().flatten().any(|(points, _)| points.is_some())
        || described.iter().any(|group| points_of(group).is_some());
    if !has_points && !groups.is_empty() {
        groups = [("", groups.into_values().flatten().collect())].into();
    }
    let may_give_part = may_give_part(draft)?;
    for (name, tests) in &groups {
        let description = described.iter().find(|group| group.attribute("name") == Some(name));
        let policy = description.and_then(|group| group.attribute("points-policy"));
        if let Some(other) = policy.filter(|policy| !["complete-group", "each-test"].contains(policy)) {
            draft.unknown("points-policy", &format!("`points-policy=\"{other}\"` in problem.xml"));
        }
        let is_whole = policy == Some("complete-group");
        let scored = if !is_whole && tests.iter().any(|(points, _)| points.is_some()) {
            tests
                .iter()
                .map(|(points, test)| GroupTable::new(points.clone().unwrap_or_default(), vec![test.clone()]))
                .collect()
        } else {
            let stated = description
                .and_then(points_of)
                .unwrap_or_else(|| tests.iter().filter_map(|(points, _)| points.as_ref()).sum());
            // The same command twice is one test.
            let distinct: indexmap::IndexSet<&TestTable> = tests.iter().map(|(_, test)| test).collect();
            vec![GroupTable::new(
                if has_points { stated } else { Points::whole(100) },
                distinct.into_iter().cloned().collect(),
            )]
        };
        let needed = description.iter().flat_map(|group| all(**group, "dependencies/dependency"));
        let mut include = Vec::new();
        for other in needed.map(|dependency| dependency.attribute("group").unwrap_or("")) {
            match groups.get_index_of(other) {
                Some(index) => include.push(Included::Subtask(index + 1)),
                None => draft.losses.changes_points(
                    "dependency",
                    format!("group {name} depends on `{other}`, which has no tests"),
                ),
            }
        }
        let subtask = SubtaskTable {
            include_as: (may_give_part && !include.is_empty()).then_some(IncludeAs::Full),
            include,
            validator_args: validator_args(name, has_validator),
            ..SubtaskTable::of(scored)
        };
        draft.naming.groups.push((*name).to_owned());
        draft.manifest.subtask.push(subtask.named(name, &draft.manifest.subtask));
    }
    Ok(has_points)
}
