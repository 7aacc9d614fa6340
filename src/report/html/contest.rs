//! A contest's site: the ranking, and a page for each contestant that stands alone.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};

use super::Pages;
use crate::contest::{Round, Standing, TaskFacts, Ungraded};
use crate::diagnostic::Result;
use crate::package::Points;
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

/// For each subtask, how many of those who handed the task in earned each score.
fn spread(index: usize, task: &TaskFacts, ranking: &[Standing]) -> Value {
    let subtask = |(subtask, most): (usize, &crate::contest::Worth)| {
        let mut counts: BTreeMap<&Points, usize> = BTreeMap::new();
        ranking
            .iter()
            .filter_map(|standing| standing.results[index]?.1.subtasks.get(subtask))
            .for_each(|earned| *counts.entry(&earned.0).or_default() += 1);
        let mut bars: Vec<(&str, String, usize)> = Vec::new();
        for (points, count) in counts.iter().rev() {
            let class = if **points == most.0 {
                "OK"
            } else if points.is_zero() {
                "SKIP"
            } else {
                "PARTIAL"
            };
            let label = if class == "PARTIAL" && counts.len() > MOST_BARS {
                "some".to_owned()
            } else {
                points.to_string()
            };
            match bars.last_mut().filter(|(_, last, _)| *last == label) {
                Some((.., total)) => *total += count,
                None => bars.push((class, label, *count)),
            }
        }
        json!({ "number": subtask + 1, "most": most.0, "bars": bars })
    };
    json!({ "id": task.id, "title": task.title, "subtasks": task.subtasks.iter().enumerate().map(subtask).collect::<Value>() })
}

impl Pages {
    pub fn ranking(&self, round: &Round, ranking: &[Standing]) -> Result<String> {
        let row = |standing: &Standing| json!({ "place": standing.place, "name": standing.name, "page": page_of(standing.name), "points": standing.points_by_task(), "total": standing.total });
        let tasks: Value =
            round.tasks.iter().enumerate().map(|(index, task)| spread(index, task, ranking)).collect();
        self.render("ranking.html", &json!({ "title": "Ranking", "tasks": tasks, "rows": ranking.iter().map(row).collect::<Value>(), "not_graded": round.not_graded }))
    }

    /// It has no place and no link, which would tell of the others.
    pub fn contestant(
        &self,
        name: &str,
        total: &Points,
        results: &[impl Serialize],
        not_graded: &[&Ungraded],
    ) -> Result<String> {
        self.render(
            "contestant.html",
            &json!({ "title": name, "total": total, "results": results, "not_graded": not_graded }),
        )
    }
}
