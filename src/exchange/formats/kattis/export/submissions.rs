//! The solutions in their folders, and the files that go with each submission.

use serde_json::{Map, Value, json};

use super::super::config::SUBMISSIONS_FILE;
use super::Dialect;
use super::data::folder_of;
use crate::diagnostic::Result;
use crate::exchange::export::{ExportedSource, Exporter, free_name, plain_stem, solutions, whole_points};
use crate::exchange::yaml::Amount;
use crate::package::{Expect, Grader, Solution};
use crate::score::Verdict;
use crate::store::{file_name, stem};

fn legacy_folder(exporter: &Exporter, solution: &Solution) -> Option<&'static str> {
    let ([least, most], full) = (exporter.declared_points(solution), exporter.package.max_points());
    match solution.fails_with.as_deref() {
        _ if !least.is_zero() && most < full => Some("partially_accepted"),
        Some([Verdict::Wa]) if most.is_zero() => Some("wrong_answer"),
        Some([Verdict::Tle]) if most.is_zero() => Some("time_limit_exceeded"),
        Some([Verdict::Re | Verdict::Mle]) if most.is_zero() => Some("run_time_error"),
        _ => None,
    }
}

/// Its entry in `submissions.yaml`.
fn rules(exporter: &Exporter, solution: &Solution) -> Value {
    let package = exporter.package;
    let mut rules =
        json!({"score": exporter.declared_points(solution).map(Amount), "use_for_time_limit": false});
    if let Some(verdicts) = &solution.fails_with {
        let theirs = |verdict: &Verdict| match verdict {
            Verdict::Wa => "WA",
            Verdict::Tle => "TLE",
            Verdict::Partial => "AC",
            _ => "RTE",
        };
        let permitted: indexmap::IndexSet<&str> =
            ["AC"].into_iter().chain(verdicts.iter().map(theirs)).collect();
        rules["permitted"] = json!(permitted);
    }
    for (id, group) in package.groups.iter_enumerated().filter(|_| solution.total.is_none()) {
        let subtask = &package.subtasks[group.subtask];
        let may_be_partial = package.referees().next().is_some()
            && solution.fails_with.as_ref().is_none_or(|list| list.contains(&Verdict::Partial));
        match solution.expected[group.subtask] {
            Expect::Pass => {
                rules[folder_of(package, id)] =
                    json!({"permitted": ["AC"], "score": Amount(whole_points(package, Some(id)))})
            }
            Expect::Fail if subtask.groups.len() == 1 && !may_be_partial => {
                rules[folder_of(package, id)] = json!({"required": ["WA", "TLE", "RTE"]})
            }
            // A subtask that it fails may still give it some points.
            Expect::Fail => _ = rules.as_object_mut().map(|rules| rules.shift_remove("score")),
            Expect::Either => {}
        }
    }
    rules
}

fn add_python_grader(exporter: &mut Exporter, grader: &Grader) {
    let Some(main) = grader.main.as_ref().filter(|main| file_name(main) != "main.py") else { return };
    let names: Vec<&str> = grader.files.iter().map(|file| grader.name_of(file)).collect();
    // Python reads JSON's strings and lists as its own.
    let call = format!("start(*{})", json!([names, grader.name_of(main), grader.module]));
    exporter.bundle.text("include/python3/main.py", format!("{}\n\n{call}\n", include_str!("main.py")));
}

/// Returns the languages whose grader is carried.
fn add_graders<'a>(exporter: &mut Exporter<'a>, dialect: Dialect) -> Result<Vec<&'a str>> {
    let mut carried = Vec::new();
    for (language, grader) in &exporter.package.graders {
        let folder = if language == "python" { "python3" } else { language };
        if !grader.files.is_empty() && dialect == Dialect::Domjudge {
            exporter.losses.changes_points("grader", "DOMjudge compiles no grader with a submission, so each fails; it needs a compile script of your own");
        } else if !grader.files.is_empty() && !["cpp", "c", "python"].contains(&language.as_str()) {
            exporter.losses.add(format!(
                "the grader for {language} is left out: only those in C++, C and Python are carried to Kattis"
            ));
            continue;
        }
        for file in &grader.files {
            exporter.add_file(format!("include/{folder}/{}", grader.name_of(file)), file)?;
        }
        if language == "python" {
            add_python_grader(exporter, grader);
        }
        carried.push(language.as_str());
    }
    Ok(carried)
}

pub fn add_all(exporter: &mut Exporter, dialect: Dialect) -> Result<()> {
    let (carried, full, mut all_rules) =
        (add_graders(exporter, dialect)?, exporter.package.max_points(), Map::new());
    for (solution, ExportedSource { text, extension }) in
        solutions(exporter, |language| carried.contains(&language))?
    {
        let folder = match dialect {
            _ if solution.is_correct(&full) => Some("accepted"),
            Dialect::Newest => Some("other"),
            _ => legacy_folder(exporter, solution),
        };
        let Some(folder) = folder else {
            exporter.losses.add(format!(
                "{} is left out: its `passes` and `fails_with` fit none of this version's folders",
                solution.path.value
            ));
            continue;
        };
        let stem =
            if extension == "java" { stem(&solution.path).to_owned() } else { plain_stem(&solution.path) };
        let is_free = |name: &str| !exporter.bundle.has(&format!("submissions/{name}"));
        let name = free_name(&format!("{folder}/{stem}"), &extension, is_free);
        exporter.bundle.text(format!("submissions/{name}"), text);
        if folder == "other" {
            all_rules.insert(name, rules(exporter, solution));
        } else if dialect == Dialect::Newest && solution.is_reference {
            all_rules.insert(name, json!({"model_solution": true}));
        }
    }
    if all_rules.is_empty() { Ok(()) } else { exporter.add_yaml(SUBMISSIONS_FILE, &all_rules) }
}
