//! Reads a Kattis problem, in the legacy and in the newer versions.

mod bapctools;
mod constants;
mod data;
mod examples;
mod plan;
mod programs;
mod scoring;
mod submissions;
mod testdata_tools;

use self::constants::KattisConstants;
use self::data::DataFolder;
use self::plan::Plan;
use super::config::{self, OneOrMap, Problem};
use crate::diagnostic::{Error, Result};
use crate::exchange::import::manifest::MEBIBYTE;
use crate::exchange::import::{Draft, TimeRule, reason_of};
use crate::exchange::latex::Dialect;
use crate::exchange::yaml::{Amount, Map, Word};
use crate::store::{extension, file_name, stem};

/// For when no time limit is stated, and none can be derived.
const UNSTATED_TIME_MS: f64 = 2000.0;
const MEMORY_MIB: f64 = 2048.0;
const OUTPUT_MIB: f64 = 8.0;
const HARMLESS_KEYS: [&str; 8] = [
    "version",
    "embargo_until",
    "allow_file_writing",
    "limits.time_safety_margin",
    "limits.compilation_*",
    "limits.validation_time",
    "limits.validation_memory",
    "limits.validation_output",
];

impl Problem {
    /// Such as `scoring` or `interactive`.
    fn is(&self, kind: &str) -> bool {
        self.r#type.iter().chain(&self.validation).flat_map(|line| &line.0).any(|own| own == kind)
    }

    fn is_legacy(&self) -> bool {
        self.problem_format_version.as_ref().is_none_or(|version| version.0.starts_with("legacy"))
    }
}

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let problem: Problem = draft.settings(config::FILE, &HARMLESS_KEYS)?.unwrap_or_default();
    let constants = KattisConstants::of(&problem);
    let domjudge = domjudge_settings(draft)?;
    let of_domjudge = |key: &str| domjudge.iter().find(|(own, _)| own == key).map(|(_, value)| value.clone());
    let of_statement = statements(draft)?;
    let title = match &problem.name {
        Some(OneOrMap::One(name)) => Some(name.0.clone()),
        Some(OneOrMap::Map(names)) => {
            names.0.get(&Word::of("en")).or(names.0.values().next()).map(|name| name.0.clone())
        }
        None => of_statement.or(of_domjudge("name")),
    };
    draft.name(folder, title);
    draft.manifest.task.output_only = problem.is("submit-answer").then_some(true);
    limits(draft, &problem, of_domjudge("timelimit"))?;
    draft.attachments("attachments/");

    let plan = plan(draft, &problem, &constants)?;
    let data = DataFolder::read_all(draft, &constants, &plan)?;
    let roles = programs::add_all(draft, &problem, &data)?;
    let folders = scoring::add_subtasks(draft, &problem, &data, &plan, roles)?;
    draft.naming.groups = folders.clone();
    roles.all().for_each(|role| draft.manifest.gather_arguments(role));
    draft.manifest.share_tests();
    submissions::add_all(draft, &problem, &folders, plan.reference.as_deref())?;
    constants.fill_files(draft)
}

fn plan(draft: &mut Draft, problem: &Problem, constants: &KattisConstants) -> Result<Plan> {
    let is_of_bapctools = draft.tree.has(bapctools::FILE);
    let (name, read) = match testdata_tools::script_of(draft) {
        _ if is_of_bapctools => (bapctools::FILE, bapctools::read(draft, constants)),
        Some(script) => (script, testdata_tools::read(draft, script)),
        None => return Ok(Plan::default()),
    };
    // No judge reads it, so a fault in it must not cost the tests that are shipped.
    let mut plan = read.or_else(|error| {
        draft.leave_out(name, &reason_of(error)?);
        Ok::<_, Error>(Plan::default())
    })?;
    // Here an accepted solution writes the answers, and an interactive problem's are empty, as BAPCtools leaves them.
    let is_same_here = |solution: &&String| match problem.is("interactive") {
        true => is_of_bapctools || stem(solution) == "empty",
        false => solution.starts_with("submissions/accepted/"),
    };
    let other = plan.reference.as_ref().filter(|solution| !is_same_here(solution));
    plan.doubts.extend(other.map(|solution| format!("the answers are written by {solution}")));
    Ok(plan)
}

fn domjudge_settings(draft: &mut Draft) -> Result<Vec<(String, String)>> {
    const FILE: &str = "domjudge-problem.ini";
    let text = draft.read(FILE)?.unwrap_or_default();
    let pairs =
        text.lines().filter(|line| !line.starts_with(['#', ';'])).filter_map(|line| line.split_once('='));
    let pairs: Vec<_> = pairs
        .map(|(key, value)| (key.trim().to_owned(), value.trim_matches([' ', '\'', '"']).to_owned()))
        .collect();
    let known =
        ["name", "timelimit", "externalid", "short-name", "color", "allow_submit", "allow_judge", "probid"];
    for (key, _) in pairs.iter().filter(|(key, _)| !known.contains(&key.as_str())) {
        draft.unknown(key, &format!("`{key}` in {FILE}"));
    }
    Ok(pairs)
}

/// Adds the statements and editorials to the draft. Returns the first title in a LaTeX statement, trying English first.
fn statements(draft: &mut Draft) -> Result<Option<String>> {
    let tree = draft.tree;
    let in_folders = |folders: &[&str], start: &str| {
        let names = folders.iter().flat_map(|folder| tree.under(folder));
        let mut found: Vec<_> = names
            .filter(|name| file_name(name).split('.').next() == Some(start))
            .map(|name| (Some(stem(name).split_once('.').map_or("en", |(_, code)| code).to_owned()), name))
            .collect();
        found.sort_by_key(|(language, _)| language.as_deref() != Some("en"));
        found
    };
    let mut candidates = in_folders(&["statement/", "problem_statement/"], "problem");
    let mut title = None;
    for (_, name) in candidates.iter().filter(|(_, name)| extension(name) == "tex") {
        let text = tree.text(name)?.unwrap_or_default();
        let plain = text.lines().find_map(|line| Some(line.split_once("plainproblemname:")?.1));
        let named =
            text.lines().find_map(|line| Some(line.split_once("\\problemname{")?.1.rsplit_once('}')?.0));
        title = title.or(plain.or(named).map(|name| name.trim().to_owned()));
    }
    // DOMjudge keeps a statement in `problem.pdf`. It is taken to be in the language of the first statement found.
    if tree.has("problem.pdf") {
        candidates.push((candidates.first().and_then(|(language, _)| language.clone()), "problem.pdf"));
    }
    let examples = examples::read(draft);
    draft.statements_in(Dialect::Kattis, candidates, examples);
    draft.editorials(in_folders(&["solution/", "problem_statement/"], "solution"));
    Ok(title)
}

fn limits(draft: &mut Draft, problem: &Problem, of_domjudge: Option<String>) -> Result<()> {
    let limits = problem.limits.clone().unwrap_or_default();
    let of_files = draft.read(".timelimit")?.or(of_domjudge).and_then(|text| text.trim().parse().ok());
    let seconds = Amount::value(&limits.time_limit).or(of_files);
    // The format itself says what a missing memory limit is.
    let memory = Amount::value(&limits.memory).unwrap_or(MEMORY_MIB) * MEBIBYTE;
    if seconds.is_none() && !problem.is("submit-answer") {
        let stated =
            Amount::value(&limits.time_multiplier)
                .or(Map::get(&limits.time_multipliers, "ac_to_time_limit").map(|times| times.0.as_float()));
        let step = Amount::value(&limits.time_resolution).filter(|seconds| *seconds > 0.0);
        draft.time_rule = Some(TimeRule {
            multiplier: stated.unwrap_or(if problem.is_legacy() { 5.0 } else { 2.0 }),
            step_ms: step.unwrap_or(1.0) * 1000.0,
            solutions: Vec::new(),
        });
    }
    draft.limits((seconds.map(|seconds| seconds * 1000.0), UNSTATED_TIME_MS), (Some(memory), memory));
    draft.manifest.limits.bounds.output =
        Some(format!("{}MiB", Amount::value(&limits.output).unwrap_or(OUTPUT_MIB)));
    draft.manifest.task.runs =
        problem.is("multi-pass").then(|| limits.validation_passes.unwrap_or(Amount::whole(2)));
    let objective = problem.grading.as_ref().and_then(|grading| grading.objective.clone());
    draft.losses.changes_points_if(
        "objective",
        Word::is(&objective, "min"),
        "`objective: min`: here more points are always better",
    );
    draft.losses.add_if(
        problem.languages.as_ref().is_some_and(|list| list.0 != ["all"]),
        "`languages`: here a solution may be in any language",
    );
    Ok(())
}
