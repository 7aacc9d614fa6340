//! Reads a Polygon package, standard or full.

use roxmltree::{Document, Node};

use super::xml::{all, file_of, source, text, unknown_parts};
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::import::manifest::MEBIBYTE;
use crate::exchange::import::{Draft, Expectation, LANGUAGES, is_header, language_of};
use crate::exchange::latex::Dialect;
use crate::exchange::spoken;
use crate::exchange::yaml::Amount;
use crate::protocol::{Protocol, Role};
use crate::score::Verdict;
use crate::store::{file_name, stem};

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let xml = draft.read("problem.xml")?.unwrap_or_default();
    let broken = |fault: String| {
        Diagnostic::error(format!("problem.xml {fault}")).help("download the package from Polygon again")
    };
    let document = Document::parse(&xml).map_err(|error| broken(format!("is not valid XML: {error}")))?;
    let root = document.root_element();
    unknown_parts(root).iter().for_each(|part| {
        draft.unknown(part.split('`').nth(1).unwrap_or(part), &format!("{part} in problem.xml"))
    });
    let (main, others): (Vec<Node>, Vec<Node>) =
        all(root, "judging/testset").into_iter().partition(|set| set.attribute("name") == Some("tests"));
    let testset = *main.first().ok_or_else(|| broken("has no testset `tests`".to_owned()))?;
    for name in others.iter().map(|other| other.attribute("name").unwrap_or("")) {
        draft.losses.add(format!("the testset `{name}` is left out: only `tests` is judged"));
    }
    let title = all(root, "names/name")
        .into_iter()
        .min_by_key(|name| name.attribute("language") != Some("english"))
        .and_then(|name| name.attribute("value"));
    draft.name(root.attribute("short-name").unwrap_or(folder), title.map(str::to_owned));
    documents(draft, root);
    interpreters(draft, root);
    let number = |path| text(testset, path).and_then(|value| value.trim().parse::<f64>().ok());
    draft.limits((number("time-limit"), 1000.0), (number("memory-limit"), 256.0 * MEBIBYTE));
    let judging = all(root, "judging")[0];
    tools(draft, root, judging);
    let has_points = super::tests::add_all(draft, root, testset)?;
    scale(draft, root, judging, has_points)?;
    self_tests(draft, root);
    graders(draft, root);
    solutions(draft, root);
    Ok(())
}

fn documents(draft: &mut Draft, root: Node) {
    let tree = draft.tree;
    let listed = |path: &str| {
        let candidate = |node: Node| {
            let (name, _) = tree.files.get_key_value(node.attribute("path")?)?;
            Some((node.attribute("language").and_then(spoken::code_of).map(str::to_owned), name.as_str()))
        };
        let mut found: Vec<_> = all(root, path).into_iter().filter_map(candidate).collect();
        found.sort_by_key(|(language, _)| language.as_deref() != Some("en"));
        found
    };
    draft.statements_in(Dialect::Polygon, listed("statements/statement"), Vec::new());
    draft.editorials(listed("tutorials/tutorial"));
    for name in all(root, "files/attachments/file").iter().filter_map(|file| file.attribute("path")) {
        let path = draft.copy(name, &format!("attachments/{}", file_name(name)));
        draft.manifest.task.attachments.push(path);
    }
}

/// A source's `type` is such as `python.2`, `python.3` or `python.pypy3-64`.
fn interpreters(draft: &mut Draft, root: Node) {
    for node in root.descendants().filter(|node| node.has_tag_name("source")) {
        let kind = node.attribute("type").and_then(|kind| kind.strip_prefix("python."));
        if let (Some(path), Some(kind)) = (node.attribute("path"), kind) {
            let command = if kind.starts_with("pypy") { kind.to_owned() } else { format!("python{kind}") };
            draft.interpreters.insert(path.to_owned(), command);
        }
    }
}

fn tools(draft: &mut Draft, root: Node, judging: Node) {
    // They all share `files/`, and with it testlib.h.
    for (role, path) in [(Role::Interactor, "assets/interactor"), (Role::Checker, "assets/checker")] {
        *draft.manifest.tool(role) = all(root, path)
            .first()
            .and_then(source)
            .map(|name| draft.tool(name, "programs", Some(Protocol::Testlib)));
    }
    for name in all(root, "assets/validators/validator").iter().filter_map(source) {
        let tool = draft.tool(name, "programs", Some(Protocol::Testlib));
        draft.manifest.add_validator(tool);
    }
    let is_interactive = draft.manifest.interactor.is_some();
    let file = |attribute| {
        let name = judging
            .attribute(attribute)
            .filter(|name| !is_interactive && !["", "stdin", "stdout"].contains(name));
        name.map(str::to_owned)
    };
    draft.manifest.task.input_file = file("input-file");
    draft.manifest.task.output_file = file("output-file");
    let runs = judging.attribute("run-count").and_then(|count| count.parse().ok()).filter(|&count| count > 1);
    draft.manifest.task.runs = runs.filter(|_| is_interactive).map(Amount::whole);
    draft.losses.changes_points_if(
        "several-runs",
        runs.is_some() && !is_interactive,
        "`run-count` needs an interactor here, so the solution runs once",
    );
}

/// Says what `quitp` gives, and who writes the answers that a standard package lacks.
fn scale(draft: &mut Draft, root: Node, judging: Node, has_points: bool) -> Result<()> {
    let is_percent = judging.attribute("treat-points-from-checker-as-percent") == Some("true");
    for (role, path) in [(Role::Interactor, "assets/interactor"), (Role::Checker, "assets/checker")] {
        let Some(name) = all(root, path).first().and_then(source) else { continue };
        let mut text = String::new();
        for part in draft.companions(name).into_iter().filter(|part| stem(part) != "testlib").chain([name]) {
            text += &draft.tree.text(part)?.unwrap_or_default();
        }
        let gives_points = has_points
            && !is_percent
            && ["quitp", "_points", "points "].iter().any(|sign| text.contains(sign));
        draft.losses.changes_points_if(
            "aggregation",
            gives_points && super::tests::splits_a_whole_group(root),
            format!("{name} gives a test's points, and a complete group has them on several tests; here they are the group's"),
        );
        let tool = draft.manifest.tool(role).get_or_insert_default();
        (tool.full_score, tool.gives_points) = (is_percent.then_some(100), gives_points.then_some(true));
    }
    let manifest = &mut draft.manifest;
    let lacks_answers = manifest.tests_mut().any(|test| test.answer_file.is_none());
    if let Some(interactor) = &mut manifest.interactor {
        interactor.writes_answers =
            (lacks_answers && manifest.checker.is_some() && manifest.task.runs.is_none()).then_some(true);
    }
    Ok(())
}

fn self_tests(draft: &mut Draft, root: Node) {
    let listed = |path: &str| {
        let sets = all(root, path).into_iter();
        sets.flat_map(|set| {
            all(set, "tests/test").into_iter().zip(1..).map(move |(test, number)| (set, test, number))
        })
    };
    for (set, test, number) in listed("assets/checker/testset") {
        let verdict = match test.attribute("verdict") {
            Some("ok") => Verdict::Ok,
            Some("wrong-answer" | "presentation-error") => Verdict::Wa,
            _ => continue,
        };
        let names = ["input", "output", "answer"].map(|kind| file_of(set, kind, number));
        if names.iter().all(|name| draft.tree.has(name)) {
            let files =
                names.map(|name| draft.copy(&name, &format!("tests-data/checker/{}", file_name(&name))));
            draft.manifest.add_checker_test(files, verdict);
        }
    }
    for (set, test, number) in listed("assets/validators/validator/testset") {
        let name = file_of(set, "input", number);
        if test.attribute("verdict") == Some("invalid")
            && test.attribute("group").is_none_or(str::is_empty)
            && draft.tree.has(&name)
        {
            let path = draft.copy(&name, &format!("tests-data/invalid/{}", file_name(&name)));
            draft.manifest.input.get_or_insert_default().invalid.push(path);
        }
    }
}

fn graders(draft: &mut Draft, root: Node) {
    let is_for_solutions = |file: &Node| {
        all(*file, "assets/asset").iter().any(|asset| asset.attribute("name") == Some("solution"))
    };
    let graders: Vec<&str> = all(root, "files/resources/file")
        .into_iter()
        .filter(is_for_solutions)
        .filter_map(|file| file.attribute("path"))
        .collect();
    for language in LANGUAGES.all() {
        let is_own = |name: &&str| language_of(name).is_some_and(|own| own.name == language.name);
        let is_main =
            |name: &&str| !language.is_linked() && file_name(name).to_lowercase().starts_with("grader");
        let sources: Vec<&str> = graders.iter().copied().filter(is_own).collect();
        let headers: Vec<&str> =
            graders.iter().copied().filter(|name| is_header(name) && language.is_linked()).collect();
        if !sources.is_empty() {
            let main = sources.iter().copied().find(is_main);
            draft.grader(language, &[headers, sources].concat(), main, None);
        }
    }
}

fn solutions(draft: &mut Draft, root: Node) {
    use Verdict::{Mle, Partial, Tle, Wa};
    let mut solutions = all(root, "assets/solutions/solution");
    solutions.sort_by_key(|solution| solution.attribute("tag") != Some("main"));
    for (solution, name) in solutions.iter().filter_map(|solution| Some((solution, source(solution)?))) {
        let (expectation, fails_with) = match solution.attribute("tag").unwrap_or("") {
            "main" | "accepted" => (Expectation::Correct, None),
            "wrong-answer" | "presentation-error" => (Expectation::Flawed, Some(vec![Wa, Partial])),
            "time-limit-exceeded" => (Expectation::Flawed, Some(vec![Tle])),
            "memory-limit-exceeded" => (Expectation::Flawed, Some(vec![Mle])),
            "time-limit-exceeded-or-memory-limit-exceeded" => (Expectation::Flawed, Some(vec![Tle, Mle])),
            "time-limit-exceeded-or-accepted" => (Expectation::Unknown, Some(vec![Tle])),
            "rejected" => (Expectation::Flawed, None),
            tag => {
                draft.leave_out(name, &format!("its tag is `{tag}`"));
                continue;
            }
        };
        draft.solution(name, "solutions", expectation, fails_with);
    }
}
