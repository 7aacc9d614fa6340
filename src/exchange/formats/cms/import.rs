//! Reads a CMS task.

use super::config::{self, Config, Parameter, Parameters};
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::import::manifest::{Bounds, GroupTable, MEBIBYTE, SubtaskTable, TestTable};
use crate::exchange::import::{Draft, Expectation, by_preference, is_header, is_source, language_of};
use crate::exchange::yaml;
use crate::exchange::yaml::{Amount, Text, Word};
use crate::notation::is_name;
use crate::protocol::Protocol;
use crate::score::Points;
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
    let tree = draft.tree;
    let config: Config = yaml::read(tree, config::FILE)?.unwrap_or_default();
    let id = config.name.clone().or(config.nome_breve.clone()).map_or(folder.to_owned(), |name| name.0);
    draft.name(&id, config.title.clone().or(config.nome.clone()).map(|title| title.0));
    draft.statement([tree.under("statement/"), tree.under("testo/")].concat());
    let seconds = Amount::value(&config.time_limit).or(Amount::value(&config.timeout)).unwrap_or(1.0);
    let mebibytes = Amount::value(&config.memory_limit).or(Amount::value(&config.memlimit)).unwrap_or(256.0);
    draft.manifest.limits.bounds = Bounds::new(Some(seconds * 1000.0), Some(mebibytes * MEBIBYTE));
    match program(draft, &["check/", "cor/"], &["manager"]) {
        Some(name) => manager(draft, &config, name)?,
        None => batch(draft, &config),
    }
    if let Some(name) = program(draft, &["gen/"], &["validator", "valida"]) {
        draft.manifest.validator = Some(draft.tool(name, "validator", Protocol::Cms));
    }
    let plan = parse_gen(&tree.text("gen/GEN")?.unwrap_or_default());
    let tests = tests(draft, &plan)?;
    groups(draft, &config, &plan, &tests)?;
    solutions(draft, &id);
    draft.losses.add_if(!tree.under("att/").is_empty(), "the attachments in att/ are left out");
    Ok(())
}

fn manager(draft: &mut Draft, config: &Config, name: &str) -> Result<()> {
    let mut interactor = draft.tool(name, "interactor", Protocol::Cms);
    draft.losses.add_if(
        draft.tree.text(name)?.is_some_and(|text| text.contains("\"input.txt\"")),
        format!(
            "{name} opens input.txt and must be adapted: here it reads the test on standard input, \
             reads from its first pipe and writes to its second"
        ),
    );
    let has_stub = draft.tree.under("sol/").iter().any(|name| stem(name) == "stub");
    interactor.copies = Some(config.num_processes.clone().unwrap_or(Amount::whole(1)));
    interactor.pipe_args = Some(config.user_io.as_ref().map_or(has_stub, |kind| kind.0 == "fifo_io"));
    draft.manifest.interactor = Some(interactor);
    Ok(())
}

fn batch(draft: &mut Draft, config: &Config) {
    let task = &mut draft.manifest.task;
    if Word::is(&config.output_only, "true") {
        task.output_only = Some(true);
    } else {
        let file = |given: &Option<Text>, default: &str| {
            Some(given.as_ref().map_or(default, |name| &name.0).to_owned()).filter(|name| !name.is_empty())
        };
        task.input_file = file(&config.infile, "input.txt");
        task.output_file = file(&config.outfile, "output.txt");
    }
    if let Some(name) = program(draft, &["check/", "cor/"], &["checker", "correttore"]) {
        draft.manifest.checker = Some(draft.tool(name, "checker", Protocol::Cms));
    }
}

fn tests(draft: &mut Draft, plan: &Gen) -> Result<Vec<TestTable>> {
    let shipped = (0..).take_while(|index| draft.tree.has(&format!("input/input{index}.txt"))).count();
    let generator =
        program(draft, &["gen/"], &["generator", "generatore"]).filter(|_| shipped < plan.tests.len());
    if let Some(name) = generator {
        draft.generator("gen", name, "generators");
    }
    if shipped == 0 && plan.tests.is_empty() {
        return Err(Diagnostic::error("the package has no tests")
            .help("add input/input0.txt, or gen/GEN")
            .into());
    }
    let test = |index: usize| {
        let (answer, name) = (format!("output/output{index}.txt"), format!("test{index}"));
        match plan.tests.get(index).map(|line| (line.strip_prefix("#COPY:"), line)) {
            _ if index < shipped => {
                Ok(draft.test(Some(&format!("input/input{index}.txt")), &answer, &name).verbatim())
            }
            Some((Some(path), _)) if draft.tree.has(path.trim()) => {
                Ok(draft.test(Some(path.trim()), &answer, &name).verbatim())
            }
            Some((None, line)) if generator.is_some() => {
                Ok(draft.test(None, &answer, &name).running(&format!("gen {line}")))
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

/// The points and the tests of a group, given as a count from `next`, a pattern, or a list of names.
fn stated_group(entry: &Parameter, next: usize, tests: usize) -> Option<(Points, Vec<usize>)> {
    let Parameter::List(parts) = entry else { return None };
    let [Parameter::Text(points), members, ..] = &parts[..] else { return None };
    let name = |name: &Parameter| {
        if let Parameter::Text(name) = name { Some(regex::escape(&name.0) + "$") } else { None }
    };
    let text = match members {
        Parameter::Text(text) => text.0.clone(),
        Parameter::List(names) => names.iter().filter_map(name).collect::<Vec<_>>().join("|"),
        Parameter::Group(_) => return None,
    };
    let members = match text.parse::<usize>() {
        _ if text.is_empty() => return None,
        Ok(count) if !text.starts_with('0') => (next..tests).take(count).collect(),
        _ => {
            let pattern = regex::Regex::new(&format!("^(?:{text})")).ok()?;
            (0..tests).filter(|index| pattern.is_match(&format!("{index:03}"))).collect()
        }
    };
    Some((Points::parse(&points.0)?, members))
}

fn groups(draft: &mut Draft, config: &Config, plan: &Gen, tests: &[TestTable]) -> Result<()> {
    let kind = &config.score_type;
    let stated = config.score_type_parameters.as_ref().filter(|_| kind.is_some() && config.n_input.is_some());
    let stated = stated.filter(|stated| !matches!(stated, Parameters::Groups(groups) if groups.is_empty()));
    draft.losses.add_if(
        stated.is_some() && !Word::is(kind, "GroupMin") && !Word::is(kind, "Sum"),
        "its score type: each group takes the least of its tests here",
    );
    let broken = || {
        Diagnostic::error("task.yaml has a group that is not [points, count] or [points, pattern]")
            .help("correct `score_type_parameters`")
    };
    let mut groups: Vec<(Points, Vec<usize>)> = Vec::new();
    match stated {
        Some(_) if Word::is(kind, "Sum") => {}
        Some(Parameters::Each(_)) => return Err(broken().into()),
        Some(Parameters::Groups(entries)) => {
            for entry in entries {
                let next = groups.iter().map(|(_, members)| members.len()).sum();
                groups.push(stated_group(entry, next, tests.len()).ok_or_else(broken)?);
            }
        }
        None => {
            let ends = plan.subtasks.iter().skip(1).map(|(_, first)| *first).chain([tests.len()]);
            groups.extend(
                plan.subtasks
                    .iter()
                    .zip(ends)
                    .map(|((points, first), end)| (points.clone(), (*first..end).collect())),
            );
        }
    }
    if groups.is_empty() {
        let total = config.total_value.clone().unwrap_or(Amount::whole(100)).0;
        let each = match stated {
            Some(Parameters::Each(points)) => points.0.clone(),
            _ => total.share_of(&Points::whole(tests.len() as i64)),
        };
        draft.manifest.subtask.push(SubtaskTable::of(
            tests.iter().map(|test| GroupTable::new(each.clone(), vec![test.clone()])).collect(),
        ));
    }
    for (index, (points, members)) in groups.into_iter().enumerate() {
        let own = members.into_iter().map(|member| tests[member].clone()).collect();
        // A validator is told the subtask's number, which must then stay as it is.
        if index == 0 && points.is_zero() && draft.manifest.validator.is_none() {
            draft.manifest.sample = own;
        } else {
            draft.manifest.subtask.push(SubtaskTable::of(vec![GroupTable::new(points, own)]));
        }
    }
    Ok(())
}

fn solutions(draft: &mut Draft, id: &str) {
    let names = draft.tree.under("sol/");
    let is_grader = |name: &str| ["grader", "stub"].contains(&stem(name));
    for &name in names.iter().filter(|name| is_grader(name)) {
        let Some(language) =
            language_of(name).filter(|language| !draft.manifest.grader.contains_key(&language.name))
        else {
            draft.losses.add(format!("{name} is left out: its language is not built in"));
            continue;
        };
        let mut files: Vec<&str> =
            names.iter().copied().filter(|other| language.is_linked() && is_header(other)).collect();
        files.push(name);
        let grader = draft.grader(language, &files, (!language.is_linked()).then_some(name));
        grader.module = (language.is_script() && is_name(id)).then(|| id.to_owned());
    }
    for name in by_preference(names) {
        if is_grader(name) || is_header(name) || stem(name).starts_with("template") {
            continue;
        }
        let graders = &draft.manifest.grader;
        if !graders.is_empty()
            && language_of(name).is_some_and(|language| !graders.contains_key(&language.name))
        {
            draft.losses.add(format!("{name} is left out: the task has no grader for its language"));
            continue;
        }
        let is_model = ["solution", "soluzione"].contains(&stem(name));
        draft.solution(name, "solutions", if is_model { Expectation::Correct } else { Expectation::Unknown });
    }
}
