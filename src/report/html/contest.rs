//! A contest's site: the ranking, and a page for each contestant that stands alone.

use std::collections::BTreeMap;

use serde::Serialize;

use super::pages::Pages;
use crate::contest::{Round, Standing, TaskFacts, Ungraded};
use crate::diagnostic::Result;
use crate::report::json::{ContestantEntry, SubmissionEntry};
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
}

#[derive(Serialize)]
struct RankingRow<'a> {
    place: usize,
    name: &'a str,
    page: String,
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
        let earned = ranking.iter().filter_map(|standing| standing.results[index]?.1.subtasks.get(subtask));
        SubtaskSpread {
            number: subtask + 1,
            most: &most.0,
            bars: bars(earned.map(|worth| &worth.0), &most.0),
        }
    });
    TaskSpread { id: &task.id, title: &task.title, subtasks: subtasks.collect() }
}

pub fn ranking_page(pages: &Pages, round: &Round, ranking: &[Standing]) -> Result<String> {
    let rows = ranking.iter().map(|standing| RankingRow {
        place: standing.place,
        name: standing.name,
        page: page_of(standing.name),
        points: standing.points_by_task(&round.tasks),
        total: standing.total,
    });
    let tasks = round.tasks.iter().enumerate().map(|(index, task)| spread(index, task, ranking)).collect();
    pages.render(
        "ranking.html",
        &RankingPage { title: "Ranking", tasks, rows: rows.collect(), not_graded: &round.not_graded },
    )
}

/// It has no place and no link, which would tell of the others.
pub fn contestant_page(
    pages: &Pages,
    contestant: &ContestantEntry,
    not_graded: &[&Ungraded],
) -> Result<String> {
    let ContestantEntry { name, total, results, .. } = contestant;
    pages.render("contestant.html", &ContestantPage { title: name, total, results, not_graded })
}
