//! Reads CMS's italy_yaml format.

use super::draft::{
    self, Draft, Expectation, Group, Subtask, by_preference, is_header, is_source, language_of,
};
use super::yaml::Yaml;
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::quoted;
use crate::package::Points;
use crate::store::{extension, stem};

/// What `gen/GEN` says: a line for each test, and the points and first test of each subtask.
#[derive(Default)]
struct Gen {
    tests: Vec<String>,
    subtasks: Vec<(Points, usize)>,
}

fn parse_gen(text: &str) -> Gen {
    let mut plan = Gen::default();
    for line in text.lines() {
        let (arguments, comment) = line
            .split_once('#')
            .map_or((line.trim(), ""), |(arguments, comment)| (arguments.trim(), comment.trim()));
        match comment.strip_prefix("ST:").and_then(Points::parse) {
            _ if !arguments.is_empty() => plan.tests.push(arguments.to_owned()),
            Some(points) => plan.subtasks.push((points, plan.tests.len())),
            None => plan.tests.extend(comment.starts_with("COPY:").then(|| format!("#{comment}"))),
        }
    }
    plan
}

/// A source if there is one, else the executable.
fn program<'a>(draft: &Draft<'a>, folders: &[&str], stems: &[&str]) -> Option<&'a str> {
    let names =
        folders.iter().flat_map(|folder| draft.tree.under(folder)).filter(|name| stems.contains(&stem(name)));
    by_preference(names.collect())
        .into_iter()
        .find(|name| is_source(name) || ["", "sh"].contains(&extension(name).as_str()))
}

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let (tree, config) = (draft.tree, Yaml::read(draft.tree, "task.yaml")?);
    let get = |key: &str, old: &str| config.get(key).or(config.get(old));
    let id = get("name", "nome_breve").text().unwrap_or_else(|| folder.to_owned());
    draft.name(&id, get("title", "nome").text());
    draft.statement([tree.under("statement/"), tree.under("testo/")].concat());
    draft.set("limits", draft::time(get("time_limit", "timeout").number().unwrap_or(1.0) * 1000.0));
    draft.set("limits", draft::memory(get("memory_limit", "memlimit").number().unwrap_or(256.0) * 1048576.0));
    let manager = program(draft, &["check/", "cor/"], &["manager"]);
    if let Some(name) = manager {
        let has_stub = tree.under("sol/").iter().any(|name| stem(name) == "stub");
        draft.tool("interactor", name, "cms");
        draft.losses.add_if(
            tree.text(name)?.is_some_and(|text| text.contains("\"input.txt\"")),
            format!(
                "{name} opens input.txt and must be adapted: here it reads the test on standard input, \
                 reads from its first pipe and writes to its second"
            ),
        );
        let has_pipe_args = config.get("user_io").text().map_or(has_stub, |kind| kind == "fifo_io");
        draft.set(
            "interactor",
            format!(
                "copies = {}\npipe_args = {has_pipe_args}",
                config.get("num_processes").number().unwrap_or(1.0)
            ),
        );
    } else if config.get("output_only").is("true") {
        draft.set("task", "output_only = true");
    } else {
        for (key, original, default) in
            [("input_file", "infile", "input.txt"), ("output_file", "outfile", "output.txt")]
        {
            Some(config.get(original).text().unwrap_or(default.to_owned()))
                .filter(|name| !name.is_empty())
                .into_iter()
                .for_each(|name| draft.set("task", format!("{key} = {}", quoted(&name))));
        }
    }
    program(draft, &["check/", "cor/"], &["checker", "correttore"])
        .filter(|_| manager.is_none())
        .into_iter()
        .for_each(|name| draft.tool("checker", name, "cms"));
    let validator = program(draft, &["gen/"], &["validator", "valida"]);
    if let Some(name) = validator {
        draft.tool("validator", name, "cms");
    }
    let plan = parse_gen(&tree.text("gen/GEN")?.unwrap_or_default());
    let tests = tests(draft, &plan)?;
    groups(draft, &config, &plan, &tests, validator.is_some())?;
    solutions(draft, &id);
    draft.losses.add_if(!tree.under("att/").is_empty(), "the attachments in att/ are left out");
    Ok(())
}

fn tests(draft: &mut Draft, plan: &Gen) -> Result<Vec<Vec<String>>> {
    let shipped = (0..).take_while(|index| draft.tree.has(&format!("input/input{index}.txt"))).count();
    let generator =
        program(draft, &["gen/"], &["generator", "generatore"]).filter(|_| shipped < plan.tests.len());
    if let Some(name) = generator {
        let path = draft.program(name, "generators");
        draft.set("generators", format!("gen = {}", quoted(&path)));
    }
    if shipped == 0 && plan.tests.is_empty() {
        return Err(Diagnostic::error("the package has no tests")
            .help("add input/input0.txt, or gen/GEN")
            .into());
    }
    let test = |index: usize| {
        let (answer, name) = (format!("output/output{index}.txt"), format!("test{index}"));
        match plan.tests.get(index).map(|line| (line.strip_prefix("#COPY:"), line)) {
            _ if index < shipped => Ok(draft.test(&format!("input/input{index}.txt"), &answer, &name, false)),
            Some((Some(path), _)) if draft.tree.has(path.trim()) => {
                Ok(draft.test(path.trim(), &answer, &name, false))
            }
            Some((None, line)) if generator.is_some() => {
                let run = draft::run(&format!("gen {line}"));
                Ok([vec![run], draft.test("", &answer, &name, true)].concat())
            }
            _ => Err(Diagnostic::error(format!(
                "test {index} of gen/GEN has no file, and nothing can make it"
            ))
            .help("add input/, or gen/generator with its extension")
            .into()),
        }
    };
    (0..shipped.max(plan.tests.len())).map(test).collect()
}

fn groups(
    draft: &mut Draft,
    config: &Yaml,
    plan: &Gen,
    tests: &[Vec<String>],
    has_validator: bool,
) -> Result<()> {
    let (kind, parameters) = (config.get("score_type"), config.get("score_type_parameters"));
    let is_stated =
        kind.text().is_some() && config.get("n_input").text().is_some() && !parameters.items().is_empty();
    draft.losses.add_if(
        is_stated && !kind.is("GroupMin") && !kind.is("Sum"),
        "its score type: each group takes the least of its tests here",
    );
    let mut groups: Vec<(Points, Vec<usize>)> = Vec::new();
    for entry in parameters.items().iter().map(Yaml::items).filter(|_| is_stated && !kind.is("Sum")) {
        let broken = || {
            Diagnostic::error("task.yaml has a group that is not [points, count] or [points, pattern]")
                .help("correct `score_type_parameters`")
        };
        let [points, members, ..] = &entry[..] else { return Err(broken().into()) };
        let codenames = || {
            members
                .items()
                .iter()
                .filter_map(Yaml::text)
                .map(|name| regex::escape(&name) + "$")
                .collect::<Vec<_>>()
                .join("|")
        };
        let (text, next) = (
            Some(members.text().unwrap_or_else(codenames))
                .filter(|text| !text.is_empty())
                .ok_or_else(broken)?,
            groups.iter().map(|(_, members)| members.len()).sum::<usize>(),
        );
        let members = match text.parse::<usize>().ok().filter(|_| !text.starts_with('0')) {
            Some(count) => (next..tests.len()).take(count).collect(),
            None => regex::Regex::new(&format!("^(?:{text})"))
                .map(|pattern| {
                    (0..tests.len()).filter(|index| pattern.is_match(&format!("{index:03}"))).collect()
                })
                .map_err(|_| broken())?,
        };
        groups.push((points.points().ok_or_else(broken)?, members));
    }
    let ends = plan.subtasks.iter().skip(1).map(|(_, first)| *first).chain([tests.len()]);
    groups.extend(
        plan.subtasks
            .iter()
            .zip(ends)
            .filter(|_| !is_stated)
            .map(|((points, first), end)| (points.clone(), (*first..end).collect())),
    );
    if groups.is_empty() {
        let total = config.get("total_value").points().unwrap_or(Points::whole(100));
        let each = parameters
            .points()
            .filter(|_| is_stated)
            .unwrap_or_else(|| total.share_of(&Points::whole(tests.len() as i64)));
        draft.subtasks.push(Subtask {
            groups: tests
                .iter()
                .map(|test| Group { points: each.clone(), tests: vec![test.clone()] })
                .collect(),
            ..Subtask::default()
        });
    }
    // A validator is told the subtask's number, which must then stay as it is.
    for (index, (points, members)) in groups.into_iter().enumerate() {
        let own = members.into_iter().map(|member| tests[member].clone()).collect();
        match index == 0 && points.is_zero() && !has_validator {
            true => draft.samples = own,
            false => draft
                .subtasks
                .push(Subtask { groups: vec![Group { points, tests: own }], ..Subtask::default() }),
        }
    }
    Ok(())
}

fn solutions(draft: &mut Draft, id: &str) {
    let names = draft.tree.under("sol/");
    let is_grader = |name: &&str| ["grader", "stub"].contains(&stem(name));
    let mut languages = Vec::new();
    for name in names.iter().copied().filter(is_grader) {
        let Some(language) = language_of(&extension(name)).filter(|language| !languages.contains(language))
        else {
            draft.losses.add(format!("{name} is left out: its language is not built in"));
            continue;
        };
        let headers = names.iter().copied().filter(|other| is_header(other) && language.starts_with('c'));
        draft.grader(
            language,
            &headers.chain([name]).collect::<Vec<_>>(),
            Some(name).filter(|_| !language.starts_with('c')),
        );
        if language == "python" && crate::notation::is_name(id) {
            draft.set("grader.python", format!("module = {}", quoted(id)));
        }
        languages.push(language);
    }
    for name in by_preference(names)
        .into_iter()
        .filter(|name| !is_grader(name) && !is_header(name) && !stem(name).starts_with("template"))
    {
        if !languages.is_empty()
            && language_of(&extension(name)).is_some_and(|language| !languages.contains(&language))
        {
            draft.losses.add(format!("{name} is left out: the task has no grader for its language"));
            continue;
        }
        draft.solution(
            name,
            "solutions",
            if ["solution", "soluzione"].contains(&stem(name)) {
                Expectation::Correct
            } else {
                Expectation::Unknown
            },
        );
    }
}
