//! Reads a Polygon package, standard or full.

use indexmap::IndexMap;
use roxmltree::{Document, Node};

use super::draft::{self, Draft, Expectation, Group, Subtask, is_header, language_of, list};
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::quoted;
use crate::package::Points;
use crate::store::{extension, file_name, stem};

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
    draft.set("limits", draft::time(number("time-limit").unwrap_or(1000.0)));
    draft.set("limits", draft::memory(number("memory-limit").unwrap_or(268_435_456.0)));
    let (judging, interactor) =
        (all(root, "judging")[0], all(root, "assets/interactor").first().and_then(source));
    for (key, attribute) in [("input_file", "input-file"), ("output_file", "output-file")]
        .into_iter()
        .filter(|_| interactor.is_none())
    {
        judging
            .attribute(attribute)
            .filter(|name| !["", "stdin", "stdout"].contains(name))
            .into_iter()
            .for_each(|name| draft.set("task", format!("{key} = {}", quoted(name))));
    }
    let validators: Vec<&str> = all(root, "assets/validators/validator").iter().filter_map(source).collect();
    draft.losses.add_if(validators.len() > 1, "all validators but the first are left out");
    for (table, name) in [
        ("interactor", interactor),
        ("checker", all(root, "assets/checker").first().and_then(source)),
        ("validator", validators.first().copied()),
    ] {
        let Some(name) = name else { continue };
        // They all share `files/`, and with it testlib.h.
        let path = draft.program(name, "programs");
        draft.set(table, format!("path = {}\nprotocol = \"testlib\"", quoted(&path)));
        match table {
            "validator" => {}
            _ if judging.attribute("treat-points-from-checker-as-percent") == Some("true") => {
                draft.set(table, "full_score = 100")
            }
            _ => draft.losses.add_if(
                tree.text(name)?.is_some_and(|text| text.contains("quitp")),
                format!("{name} gives points, which are read as a share; set `full_score` in [{table}]"),
            ),
        }
    }
    draft.losses.add_if(all(root, "judging/testset").len() > 1, "testsets other than `tests` are left out");
    tests(draft, root, testset, !validators.is_empty())?;
    solutions(draft, root);
    Ok(())
}

fn tests(draft: &mut Draft, root: Node, testset: Node, has_validator: bool) -> Result<()> {
    let executables: Vec<&str> =
        all(root, "files/executables/executable").iter().filter_map(source).collect();
    let (mut groups, mut generators) = (IndexMap::<&str, Vec<(Points, Vec<String>)>>::new(), Vec::new());
    for (test, number) in all(testset, "tests/test").into_iter().zip(1..) {
        let [input, answer] = ["input-path-pattern", "answer-path-pattern"]
            .map(|tag| numbered(text(testset, tag).unwrap_or(""), number));
        // Polygon's files often have CRLF, which its own validators refuse on Linux.
        let mut lines = draft.test(&input, &answer, &format!("{number:02}"), true);
        if !draft.tree.has(&input) {
            let command = test.attribute("cmd").unwrap_or("");
            let name = command.split_whitespace().next().unwrap_or("");
            let lost = || {
                Diagnostic::error(format!("test {number} has no file {input}, and no generator `{name}`"))
                    .help("import a full package, which holds every test")
            };
            let generator = executables.iter().find(|path| stem(path) == name).ok_or_else(lost)?;
            if !generators.contains(&name) {
                generators.push(name);
                let path = draft.program(generator, "programs");
                draft.set("generators", format!("{} = {}", quoted(name), quoted(&path)));
            }
            lines.splice(
                0..0,
                [draft::run(command)]
                    .into_iter()
                    .chain(test.attribute("from-file").map(|file| format!("files = {}", quoted(file)))),
            );
        }
        draft.samples.extend((test.attribute("sample") == Some("true")).then(|| lines.clone()));
        groups
            .entry(test.attribute("group").unwrap_or(""))
            .or_default()
            .push((test.attribute("points").and_then(Points::parse).unwrap_or_default(), lines));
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
            tests
                .iter()
                .map(|(points, test)| Group { points: points.clone(), tests: vec![test.clone()] })
                .collect()
        } else {
            let stated = attribute("points")
                .and_then(Points::parse)
                .filter(|points| !points.is_zero())
                .unwrap_or_else(|| tests.iter().map(|(points, _)| points).sum());
            vec![Group {
                points: if has_points { stated } else { Points::whole(100) },
                tests: tests.iter().map(|(_, test)| test.clone()).collect(),
            }]
        };
        let mut subtask = Subtask { groups: scored, ..Subtask::default() };
        let needed = description
            .iter()
            .flat_map(|group| all(**group, "dependencies/dependency"))
            .filter_map(|dependency| groups.get_index_of(dependency.attribute("group")?));
        subtask.include = needed.map(|index| (index + 1).to_string()).collect();
        let group = (!name.is_empty()).then_some(["--group", name]).into_iter().flatten();
        subtask.lines.extend(
            has_validator.then(|| {
                format!("validator_args = {}", list(["--testset", "tests"].into_iter().chain(group)))
            }),
        );
        draft.subtasks.push(subtask);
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
    for language in ["cpp", "c", "java", "python"] {
        let sources: Vec<&str> =
            graders.iter().copied().filter(|name| language_of(&extension(name)) == Some(language)).collect();
        let headers: Vec<&str> =
            graders.iter().copied().filter(|name| is_header(name) && language.starts_with('c')).collect();
        if !sources.is_empty() {
            let main = sources.iter().copied().find(|name| {
                !language.starts_with('c') && file_name(name).to_lowercase().starts_with("grader")
            });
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
