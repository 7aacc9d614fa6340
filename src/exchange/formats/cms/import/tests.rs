//! A CMS task's tests, their groups, and the validators of those.

use super::super::config::{Config, Parameter, Parameters};
use super::plan::{Plan, Planned, PlannedSubtask};
use super::program;
use crate::diagnostic::{Diagnostic, Result, some_of};
use crate::exchange::import::manifest::{GroupTable, Included, SubtaskTable, TestTable, ToolTable};
use crate::exchange::import::{Draft, StatedCommand};
use crate::exchange::yaml::{Amount, Word};
use crate::package::INPUT_NAME;
use crate::protocol::Protocol;
use crate::score::Points;
use crate::store::stem;

/// Its points, and the numbers of its tests.
type CmsGroup = (Points, Vec<usize>);

/// Returns the subtasks' names, which may be empty.
pub fn add_all(draft: &mut Draft, config: &Config) -> Result<Vec<String>> {
    // task-maker writes GEN from cases.gen.
    let (of_gen, of_cases) = (draft.read("gen/GEN")?, draft.read("gen/cases.gen")?);
    let plan = match &of_cases {
        Some(text) => Plan::of_cases(text)?,
        None => Plan::of_gen(&of_gen.unwrap_or_default()),
    };
    draft.losses.add_if(
        !plan.unused.is_empty(),
        format!("not checked here: {} in gen/cases.gen", some_of(&plan.unused, 3)),
    );
    if let Some(name) = program(draft, &["gen/"], &["validator", "valida"]).filter(|_| of_cases.is_none()) {
        draft.manifest.validator = Some(draft.tool(name, "validator", Some(Protocol::Cms)));
    }
    let tests = tests(draft, &plan)?;
    if tests.is_empty() {
        return Ok(Vec::new());
    }
    let stated = stated_groups(draft, config, tests.len())?;
    let planned = if stated.is_some() && stated.as_ref().map(Vec::len) != Some(plan.subtasks.len()) {
        &[][..]
    } else {
        &plan.subtasks
    };
    let groups = stated.unwrap_or_else(|| planned_groups(&plan));
    if groups.is_empty() {
        let total = config.total_value.clone().unwrap_or(Amount::whole(100)).0;
        let each = match &config.score_type_parameters {
            Some(Parameters::Each(points)) if config.n_input.is_some() => points.0.clone(),
            _ => total.share_of(&Points::whole(tests.len() as i64)),
        };
        let groups = tests.iter().map(|test| GroupTable::new(each.clone(), vec![test.clone()]));
        draft.manifest.subtask.push(SubtaskTable::of(groups.collect()));
        return Ok(vec![String::new()]);
    }
    // The validator is told the subtask's number, which must then stay as it is.
    let has_samples = groups.len() > 1 && groups[0].0.is_zero() && draft.manifest.validator.is_none();
    let included = |index: usize| match index {
        0 if has_samples => Included::SAMPLES,
        _ => Included::Subtask(index + usize::from(!has_samples)),
    };
    let (unplanned, mut names) = (PlannedSubtask::default(), Vec::new());
    for (index, (points, members)) in groups.into_iter().enumerate() {
        let (own, planned_one) = (
            members.into_iter().map(|member| tests[member].clone()).collect(),
            planned.get(index).unwrap_or(&unplanned),
        );
        add_validator(draft, planned_one, index, included(index));
        if included(index) == Included::SAMPLES {
            draft.manifest.sample = own;
            continue;
        }
        let is_needed = |other: &usize| {
            planned_one
                .needs
                .iter()
                .any(|name| (name == "*" && *other < index) || *name == planned[*other].name)
        };
        let subtask = SubtaskTable::of(vec![GroupTable::new(points, own)])
            .named(&planned_one.name, &draft.manifest.subtask);
        draft.manifest.subtask.push(SubtaskTable {
            include: (0..planned.len()).filter(is_needed).map(included).collect(),
            ..subtask
        });
        names.push(planned_one.name.clone());
    }
    draft.manifest.share_tests();
    Ok(names)
}

fn add_validator(draft: &mut Draft, planned: &PlannedSubtask, index: usize, subtask: Included) {
    let Some((name, arguments)) = &planned.validator else { return };
    let usual = ["$INPUT".to_owned(), "$ST_NUM".to_owned()];
    let filled = |word: &String| match word.as_str() {
        "$INPUT" => Some(INPUT_NAME.to_owned()),
        "$ST_NUM" => Some(index.to_string()),
        "$ST_NAME" => Some(planned.name.clone()),
        other => (!other.starts_with('$')).then(|| other.to_owned()),
    };
    match if arguments.is_empty() { &usual[..] } else { arguments }.iter().map(filled).collect() {
        None => draft.leave_out(name, "its arguments depend on the generator's"),
        args => {
            let tool = ToolTable { args, ..draft.tool(name, "validator", None) };
            draft.manifest.add_validator_for(subtask, tool);
        }
    }
}

fn tests(draft: &mut Draft, plan: &Plan) -> Result<Vec<TestTable>> {
    let shipped = (0..).take_while(|index| draft.tree.has(&format!("input/input{index}.txt"))).count();
    let stems = ["generator", "generatore"];
    let mut links = draft.tree.links.iter().map(|(link, _)| link.as_str());
    let link = links.find(|link| link.starts_with("gen/") && stems.contains(&stem(link)));
    let only_generator = program(draft, &["gen/"], &stems).or(link);
    let mut tests = Vec::new();
    for index in 0..shipped.max(plan.tests.len()) {
        let (answer, name) = (format!("output/output{index}.txt"), format!("test{index}"));
        let source = match plan.tests.get(index) {
            Some(Planned::Run(path, _)) => path.as_deref().or(only_generator),
            Some(Planned::Copy(path)) => Some(path.as_str()),
            None => None,
        };
        let is_there = |path: &&str| draft.tree.has(path) || draft.system_program_at(path).is_some();
        tests.push(match (plan.tests.get(index), source.filter(is_there)) {
            (planned, path) if index < shipped => {
                let test = draft.test(Some(&format!("input/input{index}.txt")), &answer, &name)?.verbatim();
                if let (Some(Planned::Run(named, arguments)), Some(path)) = (planned, path)
                    && let Ok(words) = shell_words::split(arguments)
                {
                    let generator = add_generator(draft, named.is_some(), path, arguments);
                    draft.made_by(
                        &test,
                        StatedCommand { words: [vec![generator], words].concat(), with_seed: Vec::new() },
                    );
                }
                test
            }
            (Some(Planned::Copy(_)), Some(path)) => draft.test(Some(path), &answer, &name)?.verbatim(),
            (Some(Planned::Run(named, arguments)), Some(path)) => {
                let generator = add_generator(draft, named.is_some(), path, arguments);
                draft.test(None, &answer, &name)?.running(&format!("{generator} {arguments}"))
            }
            _ => return Err(unmade(draft, index, source).into()),
        });
    }
    Ok(tests)
}

/// Returns its name. It runs at the top of the task, and may read the statement's samples from there.
fn add_generator(draft: &mut Draft, is_named: bool, path: &str, arguments: &str) -> String {
    let earlier = draft.manifest.generators.len();
    let generator = draft.generator_like(if is_named { stem(path) } else { "gen" }, path, "generators");
    if draft.manifest.generators.len() > earlier {
        draft.carry_files_read_by(&generator, path);
    }
    draft.carry_files_named_in(arguments);
    generator
}

/// `source` is the file or the generator that the plan names for the test.
fn unmade(draft: &Draft, index: usize, source: Option<&str>) -> Diagnostic {
    let link = draft.tree.links.iter().find(|(link, _)| Some(link.as_str()) == source);
    let (lack, help) = match (link, source) {
        (Some((link, target)), _) => {
            (format!("{link} is a link to {target}, outside the package"), "put a copy in place of the link")
        }
        (None, Some(path)) => (format!("there is no {path}"), "add that file, or input/"),
        (None, None) => ("nothing can make it".to_owned(), "add input/, or gen/generator with its extension"),
    };
    Diagnostic::error(format!("test {index} in gen/ has no file, and {lack}")).help(help)
}

fn planned_groups(plan: &Plan) -> Vec<CmsGroup> {
    let ends = plan.subtasks.iter().skip(1).map(|subtask| subtask.first_test).chain([plan.tests.len()]);
    plan.subtasks
        .iter()
        .zip(ends)
        .map(|(subtask, end)| (subtask.points.clone(), (subtask.first_test..end).collect()))
        .collect()
}

/// None if `task.yaml` leaves them to the plan, and empty if each test is scored alone.
fn stated_groups(draft: &mut Draft, config: &Config, tests: usize) -> Result<Option<Vec<CmsGroup>>> {
    let Some(kind) = &config.score_type else { return Ok(None) };
    draft.losses.changes_points_if(
        "score-type",
        !["GroupMin", "Sum"].contains(&kind.0.as_str()),
        format!("its score type {}: each group takes the least of its tests here", kind.0),
    );
    let broken = || {
        Diagnostic::error("task.yaml has a group that is not [points, count] or [points, pattern]")
            .help("correct `score_type_parameters`")
    };
    match config.score_type_parameters.as_ref().filter(|_| config.n_input.is_some()) {
        None => Ok(None),
        Some(_) if Word::is(&config.score_type, "Sum") => Ok(Some(Vec::new())),
        Some(Parameters::Each(_)) => Err(broken().into()),
        Some(Parameters::Groups(entries)) => {
            let mut groups: Vec<CmsGroup> = Vec::new();
            for entry in entries {
                let next = groups.iter().map(|(_, members)| members.len()).sum();
                groups.push(stated_group(entry, next, tests).ok_or_else(broken)?);
            }
            Ok(Some(groups).filter(|groups| !groups.is_empty()))
        }
    }
}

/// The points and the tests of a group, given as a count from `next`, a pattern, or a list of names.
fn stated_group(entry: &Parameter, next: usize, tests: usize) -> Option<CmsGroup> {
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
