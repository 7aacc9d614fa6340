//! Reads a Polygon package, standard or full.

use indexmap::IndexMap;
use roxmltree::{Document, Node};

use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::import::manifest::{Bounds, GroupTable, Included, MEBIBYTE, SubtaskTable, TestTable};
use crate::exchange::import::{Draft, Expectation, LANGUAGES, is_header, language_of};
use crate::protocol::{Protocol, Role};
use crate::score::Points;
use crate::store::{file_name, stem};

/// By path from `node`, since the checker's and validators' own tests use the same tags.
fn all<'a>(node: Node<'a, 'a>, path: &str) -> Vec<Node<'a, 'a>> {
    path.split('/').fold(vec![node], |nodes, tag| {
        nodes.iter().flat_map(Node::children).filter(|child| child.has_tag_name(tag)).collect()
    })
}

fn text<'a>(node: Node<'a, 'a>, path: &str) -> Option<&'a str> {
    all(node, path).first()?.text()
}

fn source<'a>(node: &Node<'a, 'a>) -> Option<&'a str> {
    all(*node, "source").first()?.attribute("path")
}

/// Fills in `%d` or `%02d`.
fn numbered(pattern: &str, number: usize) -> String {
    let parts = pattern.split_once('%').and_then(|(before, rest)| Some((before, rest.split_once('d')?)));
    parts.map_or(pattern.to_owned(), |(before, (width, after))| {
        format!("{before}{number:0width$}{after}", width = width.parse().unwrap_or(0).min(20))
    })
}

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let (tree, xml) = (draft.tree, draft.tree.text("problem.xml")?.unwrap_or_default());
    let broken = |fault: String| {
        Diagnostic::error(format!("problem.xml {fault}")).help("download the package from Polygon again")
    };
    let document = Document::parse(&xml).map_err(|error| broken(format!("is not valid XML: {error}")))?;
    let root = document.root_element();
    let testset = all(root, "judging/testset")
        .into_iter()
        .find(|set| set.attribute("name") == Some("tests"))
        .ok_or_else(|| broken("has no testset `tests`".to_owned()))?;
    let title = all(root, "names/name")
        .into_iter()
        .min_by_key(|name| name.attribute("language") != Some("english"))
        .and_then(|name| name.attribute("value"));
    draft.name(root.attribute("short-name").unwrap_or(folder), title.map(str::to_owned));
    draft.statement(
        all(root, "statements/statement")
            .iter()
            .filter_map(|statement| statement.attribute("path"))
            .filter(|path| tree.has(path))
            .collect(),
    );
    let number = |path| text(testset, path).and_then(|value| value.trim().parse::<f64>().ok());
    let (time, memory) =
        (number("time-limit").unwrap_or(1000.0), number("memory-limit").unwrap_or(256.0 * MEBIBYTE));
    draft.manifest.limits.bounds = Bounds::new(Some(time), Some(memory));
    tools(draft, root)?;
    draft.losses.add_if(all(root, "judging/testset").len() > 1, "testsets other than `tests` are left out");
    tests(draft, root, testset)?;
    solutions(draft, root);
    Ok(())
}

fn tools(draft: &mut Draft, root: Node) -> Result<()> {
    let (judging, interactor) =
        (all(root, "judging")[0], all(root, "assets/interactor").first().and_then(source));
    let file = |attribute| {
        let name = judging
            .attribute(attribute)
            .filter(|name| interactor.is_none() && !["", "stdin", "stdout"].contains(name));
        name.map(str::to_owned)
    };
    draft.manifest.task.input_file = file("input-file");
    draft.manifest.task.output_file = file("output-file");
    let validators: Vec<&str> = all(root, "assets/validators/validator").iter().filter_map(source).collect();
    draft.losses.add_if(validators.len() > 1, "all validators but the first are left out");
    let checker = all(root, "assets/checker").first().and_then(source);
    for (role, name) in [
        (Role::Interactor, interactor),
        (Role::Checker, checker),
        (Role::Validator, validators.first().copied()),
    ] {
        let Some(name) = name else { continue };
        // They all share `files/`, and with it testlib.h.
        let mut tool = draft.tool(name, "programs", Protocol::Testlib);
        if role != Role::Validator {
            tool.full_score =
                (judging.attribute("treat-points-from-checker-as-percent") == Some("true")).then_some(100);
            draft.losses.add_if(
                tool.full_score.is_none()
                    && draft.tree.text(name)?.is_some_and(|text| text.contains("quitp")),
                format!(
                    "{name} gives points, which are read as a share; set `full_score` in [{}]",
                    role.name()
                ),
            );
        }
        draft.manifest.set_tool(role, tool);
    }
    Ok(())
}

fn tests(draft: &mut Draft, root: Node, testset: Node) -> Result<()> {
    let executables: Vec<&str> =
        all(root, "files/executables/executable").iter().filter_map(source).collect();
    let mut groups = IndexMap::<&str, Vec<(Points, TestTable)>>::new();
    for (test, number) in all(testset, "tests/test").into_iter().zip(1..) {
        let [input, answer] = ["input-path-pattern", "answer-path-pattern"]
            .map(|tag| numbered(text(testset, tag).unwrap_or(""), number));
        // Polygon's files often have CRLF, which its own validators refuse on Linux, so they are tidied.
        let mut entry = draft.test(Some(&input), &answer, &format!("{number:02}"));
        if !draft.tree.has(&input) {
            let command = test.attribute("cmd").unwrap_or("");
            let name = command.split_whitespace().next().unwrap_or("");
            let lost = || {
                Diagnostic::error(format!("test {number} has no file {input}, and no generator `{name}`"))
                    .help("import a full package, which holds every test")
            };
            let generator = executables.iter().find(|path| stem(path) == name).ok_or_else(lost)?;
            if !draft.manifest.generators.contains_key(name) {
                draft.generator(name, generator, "programs");
            }
            entry =
                TestTable { files: test.attribute("from-file").map(str::to_owned), ..entry.running(command) };
        }
        draft.manifest.sample.extend((test.attribute("sample") == Some("true")).then(|| entry.clone()));
        groups
            .entry(test.attribute("group").unwrap_or(""))
            .or_default()
            .push((test.attribute("points").and_then(Points::parse).unwrap_or_default(), entry));
    }
    let described = all(testset, "groups/group");
    let has_points = groups.values().flatten().any(|(points, _)| !points.is_zero())
        || described.iter().any(|group| {
            group.attribute("points").and_then(Points::parse).is_some_and(|points| !points.is_zero())
        });
    if !has_points {
        groups = [("", groups.into_values().flatten().collect())].into();
    }
    for (name, tests) in &groups {
        let description = described.iter().find(|group| group.attribute("name") == Some(name));
        let attribute = |key| description.and_then(|group| group.attribute(key));
        let scored = if has_points
            && attribute("points-policy") != Some("complete-group")
            && tests.iter().any(|(points, _)| !points.is_zero())
        {
            tests.iter().map(|(points, test)| GroupTable::new(points.clone(), vec![test.clone()])).collect()
        } else {
            let stated = attribute("points")
                .and_then(Points::parse)
                .filter(|points| !points.is_zero())
                .unwrap_or_else(|| tests.iter().map(|(points, _)| points).sum());
            let points = if has_points { stated } else { Points::whole(100) };
            vec![GroupTable::new(points, tests.iter().map(|(_, test)| test.clone()).collect())]
        };
        let mut subtask = SubtaskTable::of(scored);
        let needed = description
            .iter()
            .flat_map(|group| all(**group, "dependencies/dependency"))
            .filter_map(|dependency| groups.get_index_of(dependency.attribute("group")?));
        subtask.include = needed.map(|index| Included::Subtask(index + 1)).collect();
        let group = (!name.is_empty()).then_some(["--group", name]).into_iter().flatten();
        let arguments = ["--testset", "tests"].into_iter().chain(group).map(str::to_owned);
        subtask.validator_args = draft.manifest.validator.is_some().then(|| arguments.collect());
        draft.manifest.subtask.push(subtask);
    }
    Ok(())
}

fn solutions(draft: &mut Draft, root: Node) {
    let is_for_solutions = |file: &Node| {
        all(*file, "assets/asset").iter().any(|asset| asset.attribute("name") == Some("solution"))
    };
    let graders: Vec<&str> = all(root, "files/resources/file")
        .into_iter()
        .filter(is_for_solutions)
        .filter_map(|file| file.attribute("path"))
        .collect();
    for language in LANGUAGES.all() {
        let sources: Vec<&str> = graders
            .iter()
            .copied()
            .filter(|name| language_of(name).is_some_and(|own| own.name == language.name))
            .collect();
        let headers: Vec<&str> =
            graders.iter().copied().filter(|name| is_header(name) && language.is_linked()).collect();
        if !sources.is_empty() {
            let main = sources
                .iter()
                .copied()
                .find(|name| !language.is_linked() && file_name(name).to_lowercase().starts_with("grader"));
            draft.grader(language, &[headers, sources].concat(), main);
        }
    }
    let mut solutions = all(root, "assets/solutions/solution");
    solutions.sort_by_key(|solution| solution.attribute("tag") != Some("main"));
    for (solution, name) in solutions.iter().filter_map(|solution| Some((solution, source(solution)?))) {
        let expectation = match solution.attribute("tag").unwrap_or("") {
            "main" | "accepted" => Expectation::Correct,
            "time-limit-exceeded-or-accepted" | "failed" | "do-not-run" => Expectation::Unknown,
            _ => Expectation::Flawed,
        };
        draft.solution(name, "solutions", expectation);
    }
}
