//! The files that a contest writes: `ranking.csv`, `results.json` and the pages.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Deserialize;

use crate::contest::{INDEX, RANKING, RESULTS, Results, Round, Standing, TaskFacts, Ungraded, Worth, total};
use crate::diagnostic::{IoContext, Result};
use crate::report::html::{self, Pages};
use crate::report::json::{ContestantEntry, Move, ResultsFile, SubmissionEntry, SubtaskPoints, TaskEntry};
use crate::report::output::versioned;
use crate::report::wording::safe;
use crate::score::Shown;

pub struct Site<'a> {
    round: &'a Round,
    ranking: &'a [Standing<'a>],
    file: ResultsFile<'a>,
}

/// A line of the ranking, as text.
pub fn row(tasks: &[TaskFacts], standing: &Standing, name: String) -> Vec<String> {
    [vec![standing.place.to_string(), name], standing.points_by_task(tasks), vec![standing.total.to_string()]]
        .concat()
}

fn submissions<'a>(tasks: &'a [TaskFacts], standing: &Standing<'a>) -> Vec<SubmissionEntry<'a>> {
    let handed_in = tasks.iter().zip(&standing.results).filter_map(|(task, result)| Some((task, (*result)?)));
    let subtask = |(number, (earned, most)): (usize, (&Worth, &Worth))| SubtaskPoints {
        number,
        points: Shown::out_of(&earned.0, &most.0),
        max_points: Shown::of(&most.0),
    };
    let entries = handed_in.map(|(task, (submission, outcome))| SubmissionEntry {
        task: &task.id,
        file: &submission.file,
        points: outcome.points(task),
        max_points: Shown::of(&total(&task.subtasks)),
        source_sha256: submission.source_sha256,
        tests_sha256: task.tests_sha256,
        language: &outcome.language,
        compiler: &outcome.compiler,
        machines: &outcome.machines,
        compile_error: outcome.compile_error.as_deref(),
        judge_error: outcome.judge_error.as_deref(),
        subtasks: (1..).zip(outcome.subtasks.iter().zip(&task.subtasks)).map(subtask).collect(),
        tests: &outcome.tests,
    });
    entries.collect()
}

/// With a byte-order mark, without which Excel garbles every letter beyond ASCII.
fn csv(tasks: &[TaskFacts], ranking: &[Standing]) -> csv::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record(
        ["place", "contestant"].into_iter().chain(tasks.iter().map(|task| task.id.as_str())).chain(["total"]),
    )?;
    for standing in ranking {
        // Where the separator is a semicolon, what follows one starts a cell too.
        let name = safe(standing.name).replace('\t', "\\t");
        let parts = name.split_inclusive(';').map(|part| {
            if part.trim_start().starts_with(['=', '+', '-', '@']) {
                format!("'{part}")
            } else {
                part.to_owned()
            }
        });
        writer.write_record(row(tasks, standing, parts.collect()))?;
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}

/// As much of an earlier `results.json` as tells whose points have moved.
#[derive(Deserialize)]
struct EarlierResults {
    contestants: Vec<EarlierContestant>,
}

#[derive(Deserialize)]
struct EarlierContestant {
    name: String,
    results: Vec<EarlierSubmission>,
}

#[derive(Deserialize)]
struct EarlierSubmission {
    task: String,
    points: Option<f64>,
}

impl<'a> Site<'a> {
    pub fn new(results: &'a Results, ranking: &'a [Standing<'a>]) -> Site<'a> {
        let round = &results.round;
        let tasks = round.tasks.iter().map(|task| TaskEntry {
            id: &task.id,
            title: &task.title,
            max_points: Shown::of(&total(&task.subtasks)),
            tests_sha256: task.tests_sha256,
            rules_sha256: task.rules_sha256,
            tests: &task.tests,
        });
        let contestants = ranking.iter().map(|standing| ContestantEntry {
            place: standing.place,
            name: standing.name,
            total: standing.total,
            page: html::page_of(standing.name),
            results: submissions(&round.tasks, standing),
        });
        Site {
            round,
            ranking,
            file: ResultsFile {
                tasks: tasks.collect(),
                contestants: contestants.collect(),
                not_graded: &round.not_graded,
            },
        }
    }

    /// The names of the contestants' pages.
    pub fn pages(&self) -> HashSet<String> {
        self.file.contestants.iter().map(|contestant| contestant.page.clone()).collect()
    }

    /// For those who are in both results.
    pub fn moves_since(&self, earlier: Option<&[u8]>) -> Vec<Move> {
        let Some(earlier) = earlier.and_then(|bytes| serde_json::from_slice::<EarlierResults>(bytes).ok())
        else {
            return Vec::new();
        };
        let earlier: HashMap<&str, &EarlierContestant> =
            earlier.contestants.iter().map(|old| (old.name.as_str(), old)).collect();
        let mut moves = Vec::new();
        for contestant in &self.file.contestants {
            let Some(old) = earlier.get(contestant.name) else { continue };
            let mut points: BTreeMap<&str, (f64, f64)> = BTreeMap::new();
            for submission in &old.results {
                points.entry(&submission.task).or_default().0 = submission.points.unwrap_or(0.0);
            }
            for submission in &contestant.results {
                let shown = submission.points.as_ref().map(Shown::as_float);
                points.entry(submission.task).or_default().1 = shown.unwrap_or(0.0);
            }
            for (task, (from, to)) in points.into_iter().filter(|(_, (from, to))| from != to) {
                moves.push(Move { contestant: contestant.name.to_owned(), task: task.to_owned(), from, to });
            }
        }
        moves
    }

    /// Gives `write` the name and the content of each file.
    pub fn write(&self, write: impl Fn(&str, &[u8]) -> Result<()>) -> Result<()> {
        let pages = Pages::new()?;
        let mut ungraded: HashMap<Option<&str>, Vec<&Ungraded>> = HashMap::new();
        for file in &self.round.not_graded {
            ungraded.entry(file.contestant.as_deref()).or_default().push(file);
        }
        for contestant in &self.file.contestants {
            let not_graded = ungraded.get(&Some(contestant.name)).map_or(&[][..], Vec::as_slice);
            write(&contestant.page, html::contestant_page(&pages, contestant, not_graded)?.as_bytes())?;
        }
        write(INDEX, html::ranking_page(&pages, self.round, self.ranking)?.as_bytes())?;
        write(RANKING, &csv(&self.round.tasks, self.ranking).on("write", RANKING.as_ref())?)?;
        write(RESULTS, &versioned(&self.file)?)
    }
}
