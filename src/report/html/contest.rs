//! A contest's site: the ranking, and a page for each contestant that stands alone.

use std::collections::BTreeMap;

use minijinja::value::Serde;
use minijinja::{Value, context};
use serde::Serialize;

use super::pages::Pages;
use crate::contest::{Entries, Standing, Status, TaskFacts, Ungraded, total};
use crate::diagnostic::{Diagnostic, Result, suggest};
use crate::report::contest::cells;
use crate::report::json::{ContestantEntry, HuntedInput, Move, TaskPoints};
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

/// For each bar: the verdict whose colour it takes, its label, and how many earned that.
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
fn spread(index: usize, task: &TaskFacts, ranking: &[Standing]) -> Value {
    let subtasks = task.subtasks.iter().enumerate().map(|(subtask, most)| {
        let earned =
            ranking.iter().filter_map(|standing| standing.tasks[index].result?.1.subtasks.get(subtask));
        let bars = bars(earned.map(|worth| &worth.0), &most.0);
        context! { number => subtask + 1, most => Serde(&most.0), bars => Serde(bars) }
    });
    context! { id => &task.id, title => &task.title, subtasks => Value::from_iter(subtasks) }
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
    let row = |standing: &Standing| {
        context! {
            place => cells::place(standing),
            name => &standing.contestant.name,
            page => page_of(&standing.contestant.name),
            details => Value::from_iter(shown.iter().map(|&column| &standing.contestant.details[column])),
            decisions => Value::from_iter(standing.contestant.decisions.iter().map(cells::describe)),
            points => Value::from_iter(standing.tasks.iter().map(cells::cell)),
            total => Serde(standing.total),
        }
    };
    let tasks = round.tasks.iter().enumerate().map(|(index, task)| spread(index, task, ranking));
    let results = ranking.iter().flat_map(|standing| &standing.tasks).filter_map(|task| task.result);
    let page = context! {
        title => round.title.as_ref().map_or("Ranking".to_owned(), |title| format!("{title}: the ranking")),
        is_final => ranking.iter().flat_map(|standing| &standing.tasks).all(|task| task.status != Status::JudgeError),
        tasks => Value::from_iter(tasks),
        rows => Value::from_iter(ranking.iter().map(row)),
        not_graded => Serde(&round.not_graded),
        columns => Value::from_iter(shown.iter().map(|&column| &round.columns[column])),
        moved => Serde(moved),
        had_full_sandbox => results.flat_map(|(_, outcome)| &outcome.machines).all(|machine| machine.sandbox),
    };
    pages.render("ranking.html", page)
}

/// It has no place and no link, which would tell of the others.
pub fn contestant_page(
    pages: &Pages,
    round: &Entries,
    contestant: &ContestantEntry,
    not_graded: &[&Ungraded],
    moved: &[Move],
    found: &[HuntedInput],
    shows_messages: bool,
) -> Result<String> {
    let ContestantEntry { name, tasks, results, decisions, .. } = contestant;
    let task = |(facts, own): (&TaskFacts, &TaskPoints)| {
        context! {
            id => &facts.id,
            name => if facts.title == facts.id { facts.id.clone() } else { format!("{} ({})", facts.title, facts.id) },
            points => Serde(own.points),
            most => Serde(Shown::of(&total(&facts.subtasks))),
            status => Serde(own.status),
            remark => cells::word(own.status),
            result => Serde(results.iter().find(|result| result.task == facts.id)),
        }
    };
    let most = round.tasks.iter().map(|task| total(&task.subtasks)).collect::<Vec<_>>();
    // An input that breaks this contestant, without the others whom it does.
    let own_input = |HuntedInput { task, input, expected, breaks, .. }: &HuntedInput| {
        let failure = breaks.iter().find(|broken| broken.contestant == *name)?;
        Some(context! { task, input => input.as_ref()?, expected, failure => Serde(failure) })
    };
    let page = context! {
        title => round.title.as_ref().map_or(name.to_string(), |title| format!("{title}: {name}")),
        name => *name,
        round => round.title.as_deref(),
        total => Serde(contestant.total),
        most => Serde(Shown::of(&most.iter().sum())),
        is_final => tasks.iter().all(|task| task.status != Status::JudgeError),
        tasks => Value::from_iter(round.tasks.iter().zip(tasks).map(task)),
        not_graded => Serde(not_graded),
        decisions => Value::from_iter(decisions.iter().map(cells::describe)),
        moved => Value::from_iter(moved.iter().filter(|moved| moved.contestant == *name).map(Serde)),
        inputs => Value::from_iter(found.iter().filter_map(own_input)),
        shows_messages,
    };
    pages.render("contestant.html", page)
}

/// `hunt` has the fields of `hunt.json`.
pub fn hunt_page(pages: &Pages, hunt: &impl Serialize, pictures: Vec<Option<&str>>) -> Result<String> {
    let title = "Inputs that break submissions";
    pages.render("hunt.html", context! { title, hunt => Serde(hunt), pictures => Serde(pictures) })
}
