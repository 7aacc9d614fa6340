//! A contest's site: the ranking, and a page for each contestant that stands alone.

use std::collections::BTreeMap;

use serde::Serialize;

use super::pages::Pages;
use crate::contest::{Entries, Standing, TaskFacts, Ungraded};
use crate::diagnostic::{Diagnostic, Result, suggest};
use crate::report::contest::cells;
use crate::report::json::{Broken, ContestantEntry, HuntFile, HuntedInput, Move, SubmissionEntry};
use crate::score::{Points, Shown, Verdict};
use crate::store::Hash;

pub const CONTESTANTS: &str = "contestants/";
/// With more different scores than this, the partial ones are shown as one bar.
const MOST_BARS: usize = 8;

/// Safe as a file's name and as a link, whatever the name; the hash keeps similar names apart.
pub fn page_of(name: &str) -> String {
    let plain: String =
        name.chars().take(40).map(|letter| if letter.is_alphanumeric() { letter } else { '-' }).collect();
    format!("{CONTESTANTS}{}-{}.html", plain.trim_matches('-'), &Hash::of(name.as_bytes()).to_string()[..10])
}

#[derive(Serialize)]
struct RankingPage<'a> {
    title: &'a str,
    tasks: Vec<TaskSpread<'a>>,
    rows: Vec<RankingRow<'a>>,
    not_graded: &'a [Ungraded],
    columns: Vec<&'a String>,
    moved: &'a [Move],
    had_full_sandbox: bool,
}

#[derive(Serialize)]
struct RankingRow<'a> {
    place: String,
    name: &'a str,
    page: String,
    details: Vec<&'a String>,
    decisions: Vec<String>,
    points: Vec<String>,
    total: Shown,
}

#[derive(Serialize)]
struct TaskSpread<'a> {
    id: &'a str,
    title: &'a str,
    subtasks: Vec<SubtaskSpread<'a>>,
}

#[derive(Serialize)]
struct SubtaskSpread<'a> {
    number: usize,
    most: &'a Points,
    /// The verdict whose colour it takes, its label, and how many earned that.
    bars: Vec<(Verdict, String, usize)>,
}

#[derive(Serialize)]
struct ContestantPage<'a> {
    title: &'a str,
    total: &'a Shown,
    results: &'a [SubmissionEntry<'a>],
    not_graded: &'a [&'a Ungraded],
    decisions: Vec<String>,
    moved: Vec<&'a Move>,
    inputs: Vec<OwnInput<'a>>,
    shows_messages: bool,
}

/// An input that breaks this contestant, without the others whom it does.
#[derive(Serialize)]
struct OwnInput<'a> {
    task: &'a str,
    input: &'a str,
    expected: Option<&'a str>,
    failure: &'a Broken,
}

#[derive(Serialize)]
struct HuntPage<'a> {
    pictures: Vec<Option<&'a str>>,
    title: &'a str,
    hunt: &'a HuntFile,
}

fn bars<'a>(earned: impl Iterator<Item = &'a Points>, most: &Points) -> Vec<(Verdict, String, usize)> {
    let mut counts: BTreeMap<&Points, usize> = BTreeMap::new();
    for points in earned {
        *counts.entry(points).or_default() += 1;
    }
    let mut bars: Vec<(Verdict, String, usize)> = Vec::new();
    for (&points, &count) in counts.iter().rev() {
        let (like, label) = match points {
            _ if points == most => (Verdict::Ok, points.to_string()),
            _ if points.is_zero() => (Verdict::Skip, points.to_string()),
            _ if counts.len() > MOST_BARS => (Verdict::Partial, "some".to_owned()),
            _ => (Verdict::Partial, Shown::out_of(points, most).to_string()),
        };
        match bars.last_mut().filter(|(_, last, _)| *last == label) {
            Some((.., total)) => *total += count,
            None => bars.push((like, label, count)),
        }
    }
    bars
}

/// For each subtask, how many of those who handed the task in earned each score.
fn spread<'a>(index: usize, task: &'a TaskFacts, ranking: &[Standing]) -> TaskSpread<'a> {
    let subtasks = task.subtasks.iter().enumerate().map(|(subtask, most)| {
        let earned =
            ranking.iter().filter_map(|standing| standing.tasks[index].result?.1.subtasks.get(subtask));
        SubtaskSpread {
            number: subtask + 1,
            most: &most.0,
            bars: bars(earned.map(|worth| &worth.0), &most.0),
        }
    });
    TaskSpread { id: &task.id, title: &task.title, subtasks: subtasks.collect() }
}

/// Of the roster it has only `columns`.
pub fn ranking_page(
    pages: &Pages,
    round: &Entries,
    ranking: &[Standing],
    moved: &[Move],
    columns: &[String],
) -> Result<String> {
    let position = |wanted: &String| {
        round.columns.iter().position(|own| own.to_lowercase() == wanted.to_lowercase()).ok_or_else(|| {
            Diagnostic::error(format!("the roster has no column `{wanted}`"))
                .help(suggest(wanted, round.columns.iter().map(String::as_str)))
        })
    };
    let shown = columns.iter().map(position).collect::<Result<Vec<_>, _>>()?;
    let rows = ranking.iter().map(|standing| RankingRow {
        place: cells::place(standing),
        name: &standing.contestant.name,
        page: page_of(&standing.contestant.name),
        details: shown.iter().map(|&column| &standing.contestant.details[column]).collect(),
        decisions: standing.contestant.decisions.iter().map(cells::describe).collect(),
        points: standing.tasks.iter().map(cells::cell).collect(),
        total: standing.total,
    });
    let tasks = round.tasks.iter().enumerate().map(|(index, task)| spread(index, task, ranking)).collect();
    let results = ranking.iter().flat_map(|standing| &standing.tasks).filter_map(|task| task.result);
    let had_full_sandbox = results.flat_map(|(_, outcome)| &outcome.machines).all(|machine| machine.sandbox);
    pages.render(
        "ranking.html",
        &RankingPage {
            title: "Ranking",
            tasks,
            rows: rows.collect(),
            not_graded: &round.not_graded,
            columns: shown.iter().map(|&column| &round.columns[column]).collect(),
            moved,
            had_full_sandbox,
        },
    )
}

/// It has no place and no link, which would tell of the others.
pub fn contestant_page(
    pages: &Pages,
    contestant: &ContestantEntry,
    not_graded: &[&Ungraded],
    moved: &[Move],
    found: &[HuntedInput],
    shows_messages: bool,
) -> Result<String> {
    let ContestantEntry { name, total, results, decisions, .. } = contestant;
    let mut inputs = Vec::new();
    for hunted in found {
        if let Some((input, failure)) =
            hunted.input.as_deref().zip(hunted.breaks.iter().find(|broken| broken.contestant == *name))
        {
            inputs.push(OwnInput {
                task: &hunted.task,
                input,
                expected: hunted.expected.as_deref(),
                failure,
            });
        }
    }
    let (decisions, moved) = (
        decisions.iter().map(cells::describe).collect(),
        moved.iter().filter(|moved| moved.contestant == *name).collect(),
    );
    pages.render(
        "contestant.html",
        &ContestantPage { title: name, total, results, not_graded, decisions, moved, inputs, shows_messages },
    )
}

pub fn hunt_page(pages: &Pages, hunt: &HuntFile, pictures: Vec<Option<&str>>) -> Result<String> {
    pages.render("hunt.html", &HuntPage { title: "Inputs that break submissions", hunt, pictures })
}
