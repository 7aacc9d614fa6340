//! What `review` found.

use console::style;
use indexmap::IndexMap;

use super::diagnostics;
use super::hunt::{example_blocks, example_json, subtask_list};
use super::infer::trial_text;
use super::json;
use super::mutate::{diff, painted_diff};
use super::output::Report;
use super::wording::{colored, conclusion_line, near_path, safe, subtask_numbers};
use crate::audit::review::{FindingCause, LooseBound, ReviewFinding};
use crate::diagnostic::{command_in, counted, some_of};
use crate::engine::reviewing::{ReviewResult, SearchedTask, TaskReview};
use crate::ids::SubtaskId;
use crate::package::Package;

/// The page and the JSON have them all.
const MOST_PLANTED_SHOWN: usize = 3;

/// Empty in a task with one subtask.
fn place(package: &Package, subtasks: &[SubtaskId]) -> String {
    if package.subtasks.len() > 1 && !subtasks.is_empty() {
        format!(" in {}", subtask_list(subtasks))
    } else {
        String::new()
    }
}

pub(super) fn headline(package: &Package, finding: &ReviewFinding) -> String {
    let (program, place) = (&finding.program, place(package, &finding.subtasks));
    match &finding.cause {
        FindingCause::CorrectFails => format!("`{program}` is labelled correct, and fails{place}"),
        FindingCause::Disagrees { other } => format!("`{program}` and `{other}` disagree{place}"),
        FindingCause::KeepsPoints(points) => {
            format!("`{program}` keeps {points} points{place} that a new test takes")
        }
        FindingCause::PlantedBug { kind, others: 0, .. } => {
            format!("a bug planted in `{program}` ({kind}) passes the tests{place}")
        }
        FindingCause::PlantedBug { kind, others, .. } => {
            format!(
                "a bug planted in `{program}` ({kind}) passes the tests{place}; its input exposes {others} more"
            )
        }
    }
}

pub(super) fn answer_title(finding: &ReviewFinding) -> String {
    match &finding.agreeing[..] {
        [] => "the answer".to_owned(),
        [author] => format!("the answer, from {author}"),
        [author, others @ ..] => format!(
            "the answer, from {author}; {} with it",
            match others.len() {
                1 => "another correct solution agrees".to_owned(),
                count => format!("{count} other correct solutions agree"),
            }
        ),
    }
}

pub(super) fn repeat_command(package: &Package, finding: &ReviewFinding) -> String {
    command_in(&near_path(&package.root), &shell_words::join(&finding.repeat))
}

/// One line for those of a kind that are in the same subtasks.
pub(super) fn bound_lines(SearchedTask { package, review, .. }: &SearchedTask) -> Vec<String> {
    let mut alike: IndexMap<(&[SubtaskId], bool), Vec<&LooseBound>> = IndexMap::new();
    for own in &review.bounds {
        alike.entry((&own.subtasks, own.nearest.is_some())).or_default().push(own);
    }
    let line = |((subtasks, is_checked), bounds): ((&[SubtaskId], bool), Vec<&LooseBound>)| {
        let texts = some_of(bounds.iter().map(|own| format!("`{}`", own.bound)), usize::MAX);
        match (&bounds[..], subtasks) {
            _ if !is_checked => format!("the validators do not check {texts}{}", place(package, subtasks)),
            ([LooseBound { nearest: Some(nearest), .. }], [_]) => {
                format!("no test{} reaches {texts}: {nearest}", place(package, subtasks))
            }
            _ => format!("no test{} reaches {texts}", place(package, subtasks)),
        }
    };
    alike.into_iter().map(line).collect()
}

/// What was left out, and what the validators ask that the search did not know.
pub(super) fn notes(reviewed: &SearchedTask) -> Vec<String> {
    reviewed.review.notes.iter().cloned().chain(reviewed.trials.iter().filter_map(trial_text)).collect()
}

pub(super) fn extent(SearchedTask { review, .. }: &SearchedTask) -> String {
    format!(
        "tried {} on {} and {}",
        counted(review.new_inputs as usize, "new valid input"),
        counted(review.solutions, "solution"),
        counted(review.planted_bugs, "planted bug")
    )
}

pub(super) fn conclusion(result: &ReviewResult) -> String {
    let unsearched = result.tasks.iter().filter(|task| task.fault().is_some()).count();
    let found = if result.finding_count() == 0 {
        "no hole found".to_owned()
    } else {
        counted(result.finding_count(), "finding")
    };
    match (unsearched, result.tasks.len()) {
        (0, 1) => found,
        (0, count) => format!("{found} in {count} tasks"),
        (_, count) if unsearched == count && result.finding_count() == 0 => {
            "the review could not search".to_owned()
        }
        (_, count) => {
            format!("{found}; {unsearched} of {} could not be searched to the end", counted(count, "task"))
        }
    }
}

fn finding_text(package: &Package, number: usize, finding: &ReviewFinding) -> String {
    let ReviewFinding { example, caveats, .. } = finding;
    let change = if let FindingCause::PlantedBug { lines, .. } = &finding.cause {
        painted_diff(lines, "  ")
    } else {
        String::new()
    };
    let caveats: String =
        caveats.iter().map(|caveat| format!("  {} {}\n", style("mind:").yellow(), safe(caveat))).collect();
    format!(
        "{}\n{change}  {}: {}\n{}{caveats}  repeat: {}\n\n",
        style(format!("{number}. {}", safe(&headline(package, finding)))).bold(),
        colored(example.run.verdict, example.run.verdict),
        safe(&example.run.message),
        example_blocks(package, example, &safe(&answer_title(finding))),
        repeat_command(package, finding)
    )
}

fn list(heading: &str, items: &[String]) -> String {
    let lines: String = items
        .iter()
        .flat_map(|item| item.lines().enumerate())
        .map(|(index, line)| format!("  {} {}\n", if index == 0 { '-' } else { ' ' }, safe(line)))
        .collect();
    if lines.is_empty() { lines } else { format!("{}\n{lines}\n", style(heading).bold()) }
}

fn task_text(task: &TaskReview) -> String {
    let mut text = format!("{}\n\n", style(format!("== {}", safe(&task.name))).bold());
    if let Ok(reviewed @ SearchedTask { package, review, .. }) = &task.result {
        let shown = review.findings.partition_point(|finding| finding.cause.kind() < 3) + MOST_PLANTED_SHOWN;
        text.extend(
            review
                .findings
                .iter()
                .zip(1..=shown)
                .map(|(finding, number)| finding_text(package, number, finding)),
        );
        if review.findings.len() > shown {
            text += &format!(
                "and {}; --html shows them all\n\n",
                counted(review.findings.len() - shown, "more planted bug")
            );
        }
        text += &list("bounds", &bound_lines(reviewed));
        text += &list("notes", &notes(reviewed));
        text += &format!("{}\n", extent(reviewed));
    }
    text.extend(task.fault().map(|fault| diagnostics::render_all(fault.diagnostics())));
    text + "\n"
}

fn task_json(task: &TaskReview) -> json::ReviewedTask {
    let reviewed = task.result.as_ref().ok();
    let finding =
        |SearchedTask { package, .. }: &SearchedTask, finding: &ReviewFinding| json::ReviewFinding {
            kind: finding.cause.kind(),
            summary: headline(package, finding),
            solution: finding.program.clone(),
            subtasks: subtask_numbers(&finding.subtasks),
            diff: if let FindingCause::PlantedBug { lines, .. } = &finding.cause {
                Some(diff(lines))
            } else {
                None
            },
            found: example_json(&finding.example),
            input_file: finding.input_file.to_string_lossy().into_owned(),
            agreeing: finding.agreeing.clone(),
            caveats: finding.caveats.clone(),
            repeat: repeat_command(package, finding),
        };
    let bound = |bound: &LooseBound| json::LooseBound {
        bound: bound.bound.clone(),
        subtasks: subtask_numbers(&bound.subtasks),
        is_unchecked: bound.nearest.is_none(),
    };
    json::ReviewedTask {
        task: task.name.clone(),
        findings: reviewed
            .iter()
            .flat_map(|own| own.review.findings.iter().map(|one| finding(own, one)))
            .collect(),
        bounds: reviewed.iter().flat_map(|own| &own.review.bounds).map(bound).collect(),
        notes: reviewed.map(notes).unwrap_or_default(),
        new_inputs: reviewed.map_or(0, |own| own.review.new_inputs),
        unsearched: task.fault().map(|fault| json::Errors::of(fault.diagnostics())),
    }
}

impl Report for ReviewResult {
    type Json = json::Review;

    fn text(&self) -> String {
        let tests = match &self.written_tests {
            Some((_, 0)) => "there is no test to write\n".to_owned(),
            Some((folder, count)) => format!(
                "wrote {} to {}; ADD.txt says how to add them\n",
                counted(*count, "test"),
                near_path(folder)
            ),
            None if self.finding_count() > 0 => {
                "--tests DIR writes the tests that close the holes\n".to_owned()
            }
            None => String::new(),
        };
        let is_clean = self.finding_count() == 0 && self.tasks.iter().all(|task| task.fault().is_none());
        let last = conclusion_line(format!("{}, with --seed {}", conclusion(self), self.seed), is_clean);
        format!("{}{tests}{last}", String::from_iter(self.tasks.iter().map(task_text)))
    }

    fn json(&self) -> json::Review {
        let tests_written = self.written_tests.as_ref().map(|(_, count)| *count);
        json::Review { tasks: self.tasks.iter().map(task_json).collect(), seed: self.seed, tests_written }
    }
}
