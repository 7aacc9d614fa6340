//! Reads a TPS task.

use super::config::{self, Problem, Solution, Subtasks};
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::formats::cms::import::{add_grader, add_manager, define_eval, limits};
use crate::exchange::formats::cms::manager::use_of_first_argument;
use crate::exchange::import::manifest::{GroupTable, Included, SubtaskTable, ToolTable};
use crate::exchange::import::{Draft, DraftContent, Expectation, by_preference, is_source};
use crate::exchange::spoken;
use crate::exchange::yaml::{Amount, Map, Word, YamlText};
use crate::package::Expect;
use crate::protocol::Protocol;
use crate::store::{file_name, stem};

const HARMLESS_KEYS: [&str; 4] = ["*_enabled", "tps_web_url", "score_precision", "feedback_level"];

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let problem: Problem = draft.settings(config::PROBLEM_FILE, &HARMLESS_KEYS)?.unwrap_or_default();
    let id = problem.name.clone().map_or(folder.to_owned(), |name| name.0);
    draft.name(&id, problem.title.clone().map(|title| title.0));
    let kind = problem.r#type.clone().map_or("Batch".to_owned(), |kind| kind.0);
    if !["Batch", "Communication", "OutputOnly", "TwoSteps"].contains(&kind.as_str()) {
        let error = Diagnostic::error(format!("{} has the unknown type `{kind}`", config::PROBLEM_FILE));
        return Err(error.help("olympack reads Batch, Communication, OutputOnly and TwoSteps").into());
    }
    draft.manifest.task.output_only = (kind == "OutputOnly").then_some(true);
    limits(draft, Amount::value(&problem.time_limit), Amount::value(&problem.memory_limit));
    let grader_name = problem.grader_name.clone().map_or("grader".to_owned(), |name| name.0);
    programs(draft, &problem, &kind, (&id, &grader_name))?;
    documents(draft)?;
    public_files(draft, &id, &grader_name)?;
    let names = subtasks(draft)?;
    solutions(draft, &names)?;
    draft.naming.groups = names;
    define_eval(draft);
    Ok(())
}

fn programs(draft: &mut Draft, problem: &Problem, kind: &str, (id, grader_name): (&str, &str)) -> Result<()> {
    let tree = draft.tree;
    let has = |flag: &Option<Word>, usual: bool| flag.as_ref().map_or(usual, |flag| flag.0 == "true");
    let source = |folder: &str, name: &str| {
        let found =
            by_preference(tree.names(folder).filter(|path| stem(path) == name && is_source(path)).collect());
        found.first().copied().ok_or_else(|| {
            Diagnostic::error(format!("the task needs a {name}, and {folder} has none"))
                .help(format!("add it, or set `has_{name}` to false in {}", config::PROBLEM_FILE))
        })
    };
    let graders = tree
        .names("grader/")
        .filter(|name| stem(name) == grader_name && has(&problem.has_grader, kind != "OutputOnly"));
    let mut opens_pipes = false;
    for name in graders {
        if kind == "TwoSteps" && !name.ends_with(".cpp") {
            draft.leave_out(name, "only a C++ grader can be run in two steps here");
            continue;
        }
        opens_pipes |= use_of_first_argument(&tree.text(name)?.unwrap_or_default()).is_some();
        add_grader(draft, name, id);
    }
    if kind == "TwoSteps" {
        let driver =
            draft.place("grader/two_steps.cpp", DraftContent::Text(include_str!("two_steps.cpp").to_owned()));
        let grader = draft.manifest.grader.entry("cpp".to_owned()).or_default();
        grader.files.push(driver);
        grader.forks = Some(true);
        draft.losses.changes_points("shared-folder", "the two steps share one time limit and one folder here, so a solution could pass a file of its own between them");
    }
    if has(&problem.has_manager, kind == "Communication") {
        add_manager(draft, source("grader/", "manager")?, problem.num_processes.clone(), opens_pipes)?;
    }
    // A task carries its own scripts, and those that do not know `has_checker` always run the checker.
    let always_checks =
        tree.text("scripts/internal/problem_data.sh")?.is_some_and(|script| !script.contains("has_checker"));
    if has(&problem.has_checker, kind != "Communication" || always_checks) {
        draft.manifest.checker =
            Some(draft.tool(source("checker/", "checker")?, "checker", Some(Protocol::Cms)));
        draft.manifest.interactor.iter_mut().for_each(|manager| manager.writes_answers = Some(true));
    }
    Ok(())
}

fn documents(draft: &mut Draft) -> Result<()> {
    let tree = draft.tree;
    let mut found = Vec::new();
    for folder in ["statement/", "editorial/"] {
        let about = draft
            .read(&format!("{folder}index.json"))?
            .and_then(|text| serde_json::from_str::<serde_json::Value>(&text).ok());
        let language = about.and_then(|about| spoken::code_of(about["language"].as_str()?)).unwrap_or("en");
        let names = tree.names(folder).filter(|name| {
            !name[folder.len()..].contains('/') && ["index", "statement", "editorial"].contains(&stem(name))
        });
        found.push(names.map(|name| (Some(language.to_owned()), name)).collect());
    }
    draft.editorials(found.pop().unwrap_or_default());
    draft.statements(found.pop().unwrap_or_default());
    Ok(())
}

/// Without the lines from each `BEGIN SECRET` to its `END SECRET`.
fn public_part(text: &str) -> String {
    let mut is_secret = false;
    let is_public = |line: &&str| {
        let was_secret = is_secret || line.contains("BEGIN SECRET");
        is_secret = was_secret && !line.contains("END SECRET");
        !was_secret
    };
    text.split_inclusive('\n').filter(is_public).collect()
}

fn public_files(draft: &mut Draft, id: &str, grader_name: &str) -> Result<()> {
    let Some(list) = draft.read("public/files")? else {
        draft.attachments("public/");
        return Ok(());
    };
    for line in
        list.replace("PROBLEM_NAME_PLACE_HOLDER", id).replace("GRADER_NAME_PLACE_HOLDER", grader_name).lines()
    {
        let (folder, name) = match line.split_whitespace().collect::<Vec<_>>()[..] {
            [folder @ ("public" | "grader"), name] => (folder, name),
            // An output-only task's inputs are public here anyway.
            [] | ["copy_test_inputs", ..] => continue,
            _ if line.trim_start().starts_with('#') => continue,
            _ => {
                draft.losses.add(format!("`{line}` in public/files is not used: olympack does not know it"));
                continue;
            }
        };
        let original = format!("{folder}/{name}");
        let content = match draft.tree.text(&original)? {
            Some(text) if folder == "grader" => DraftContent::Text(public_part(&text)),
            Some(_) => draft.joined(&[&original]),
            None => {
                draft.losses.add(format!("public/files names {original}, which is not there"));
                continue;
            }
        };
        let path = draft.place(&format!("attachments/{name}"), content);
        draft.manifest.task.attachments.push(path);
    }
    Ok(())
}

/// None for a command that is no source of the package.
fn validator(draft: &mut Draft, command: &YamlText, subtask: &str) -> Option<ToolTable> {
    let mut words = command.0.split_whitespace().map(|word| word.replace("{subtask}", subtask));
    let name = format!("validator/{}", words.next()?);
    if !draft.tree.has(&name) {
        draft.losses.add(format!("the validator `{}` is left out: it is no file in validator/", command.0));
        return None;
    }
    Some(ToolTable {
        args: Some(words.collect::<Vec<_>>()).filter(|words| !words.is_empty()),
        ..draft.tool(&name, "validator", None)
    })
}

/// Returns their names.
fn subtasks(draft: &mut Draft) -> Result<Vec<String>> {
    let stated: Subtasks = draft.settings(config::SUBTASKS_FILE, &[])?.unwrap_or_default();
    let (mut sets, mut names) = (super::data::read(draft)?, Vec::new());
    for command in stated.global_validators.iter().flatten() {
        let tool = validator(draft, command, "");
        draft.manifest.extra_validator.extend(tool);
    }
    let mut subtasks: Vec<_> = Map::entries(&stated.subtasks).collect();
    subtasks.sort_by_key(|(_, subtask)| subtask.index.clone().map(|index| index.0));
    for (name, subtask) in subtasks {
        let tests: Vec<_> = sets.remove(name).into_iter().flatten().collect();
        let points = subtask.score.clone().map(|score| score.0).unwrap_or_default();
        let is_samples = name == config::SAMPLES && points.is_zero();
        let included = if is_samples { Included::SAMPLES } else { Included::Subtask(names.len() + 1) };
        for command in stated.subtask_sensitive_validators.iter().chain(&subtask.validators).flatten() {
            if let Some(tool) = validator(draft, command, name) {
                draft.manifest.add_validator_for(included.clone(), tool);
            }
        }
        if is_samples {
            draft.manifest.sample = tests;
        } else {
            draft.manifest.subtask.push(
                SubtaskTable::of(vec![GroupTable::new(points, tests)]).named(name, &draft.manifest.subtask),
            );
            names.push(name.to_owned());
        }
    }
    draft.manifest.share_tests();
    Ok(names)
}

fn solutions(draft: &mut Draft, subtasks: &[String]) -> Result<()> {
    let stated: Option<Map<Solution>> = draft.settings(config::SOLUTIONS_FILE, &[])?;
    let is = |verdict: Option<&YamlText>, wanted: &str| verdict.is_some_and(|verdict| verdict.0 == wanted);
    let passes = |verdict: Option<&YamlText>| is(verdict, "correct") || is(verdict, "model_solution");
    let mut solutions: Vec<_> = Map::entries(&stated).collect();
    solutions.sort_by_key(|(_, solution)| !is(solution.verdict.as_ref(), "model_solution"));
    for (name, Solution { verdict, except }) in solutions {
        let on = |subtask: &String| {
            if passes(Map::get(except, subtask).or(verdict.as_ref())) { Expect::Pass } else { Expect::Fail }
        };
        let names_subtasks = subtasks.iter().any(|subtask| Map::get(except, subtask).is_some());
        // With no subtask named, a verdict is that of the whole.
        let expectation = if names_subtasks || passes(verdict.as_ref()) {
            Expectation::Subtasks(subtasks.iter().map(on).collect())
        } else {
            Expectation::Flawed
        };
        draft.solution(&format!("solution/{}", file_name(name)), "solutions", expectation, None);
    }
    let is_unlisted = |name: &&str| is_source(name) && Map::get(&stated, file_name(name)).is_none();
    for name in draft.tree.under("solution/").into_iter().filter(is_unlisted) {
        draft.solution(name, "solutions", Expectation::Unknown, None);
    }
    Ok(())
}
