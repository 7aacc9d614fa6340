//! The files that a contest writes: `ranking.csv`, `results.json` and the site.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::row;
use crate::contest::{
    Machine, Results, ResultsFolder, Standing, TaskFacts, TestOutcome, Ungraded, Worth, total,
};
use crate::diagnostic::{IoContext, Result};
use crate::package::Points;
use crate::report::JSON_FORMAT;
use crate::report::html::{self, Pages};
use crate::store::Hash;

const RANKING: &str = "ranking.csv";
const RESULTS: &str = "results.json";
pub const INDEX: &str = "index.html";
pub const FILES: [&str; 3] = [RANKING, RESULTS, INDEX];

#[derive(Serialize)]
struct Row<'a> {
    place: usize,
    name: &'a str,
    total: &'a Points,
    page: String,
    results: Vec<Cell<'a>>,
}

#[derive(Serialize)]
struct Cell<'a> {
    task: &'a str,
    file: &'a str,
    /// None if the judge failed.
    points: Option<Points>,
    max_points: Points,
    source_sha256: Hash,
    tests_sha256: Hash,
    language: &'a str,
    compiler: &'a str,
    machines: &'a [Machine],
    compile_error: Option<&'a str>,
    judge_error: Option<&'a str>,
    subtasks: Vec<Value>,
    tests: &'a [TestOutcome],
}

fn cells<'a>(tasks: &'a [TaskFacts], standing: &Standing<'a>) -> Vec<Cell<'a>> {
    let handed_in = tasks.iter().zip(&standing.results).filter_map(|(task, result)| Some((task, (*result)?)));
    let subtask = |(number, (earned, most)): (usize, (&Worth, &Worth))| json!({ "number": number, "points": earned.0, "max_points": most.0 });
    let cells = handed_in.map(|(task, (entry, outcome))| Cell {
        task: &task.id,
        file: &entry.file,
        points: outcome.judge_error.is_none().then(|| total(&outcome.subtasks)),
        max_points: total(&task.subtasks),
        source_sha256: entry.source_sha256,
        tests_sha256: task.tests_sha256,
        language: &outcome.language,
        compiler: &outcome.compiler,
        machines: &outcome.machines,
        compile_error: outcome.compile_error.as_deref(),
        judge_error: outcome.judge_error.as_deref(),
        subtasks: (1..).zip(outcome.subtasks.iter().zip(&task.subtasks)).map(subtask).collect(),
        tests: &outcome.tests,
    });
    cells.collect()
}

/// With a byte-order mark, without which Excel garbles every letter beyond ASCII.
fn csv(tasks: &[TaskFacts], ranking: &[Standing]) -> csv::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record(
        ["place", "contestant"].into_iter().chain(tasks.iter().map(|task| task.id.as_str())).chain(["total"]),
    )?;
    for standing in ranking {
        // Where the separator is a semicolon, what follows one starts a cell too.
        let parts = standing.name.split_inclusive([';', '\t', '\n', '\r']).map(|part| {
            if part.trim_start().starts_with(['=', '+', '-', '@']) {
                format!("'{part}")
            } else {
                part.to_owned()
            }
        });
        writer.write_record(row(standing, parts.collect()))?;
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}

#[derive(Serialize)]
pub struct Move {
    pub contestant: String,
    pub task: String,
    pub from: f64,
    pub to: f64,
}

/// Against the `results.json` that is there now, for those who are in both.
fn moves(out: &ResultsFolder, rows: &[Row]) -> Vec<Move> {
    #[derive(Deserialize)]
    struct Old {
        contestants: Vec<OldRow>,
    }
    #[derive(Deserialize)]
    struct OldRow {
        name: String,
        results: Vec<OldCell>,
    }
    #[derive(Deserialize)]
    struct OldCell {
        task: String,
        points: Option<f64>,
    }
    let old = std::fs::read(out.folder.join(RESULTS))
        .ok()
        .and_then(|bytes| serde_json::from_slice::<Old>(&bytes).ok());
    let old: HashMap<String, Vec<OldCell>> =
        old.into_iter().flat_map(|old| old.contestants).map(|row| (row.name, row.results)).collect();
    let mut moves = Vec::new();
    for (row, before) in rows.iter().filter_map(|row| Some((row, old.get(row.name)?))) {
        let mut points: BTreeMap<&str, [f64; 2]> =
            before.iter().map(|cell| (cell.task.as_str(), [cell.points.unwrap_or(0.0), 0.0])).collect();
        row.results.iter().for_each(|cell| {
            points.entry(cell.task).or_default()[1] = json!(cell.points).as_f64().unwrap_or(0.0)
        });
        let changed = points.into_iter().filter(|(_, [from, to])| from != to);
        moves.extend(changed.map(|(task, [from, to])| Move {
            contestant: row.name.to_owned(),
            task: task.to_owned(),
            from,
            to,
        }));
    }
    moves
}

/// Writes all the files, and returns whose points have moved.
pub fn write(out: &ResultsFolder, results: &Results, ranking: &[Standing]) -> Result<Vec<Move>> {
    #[derive(Serialize)]
    struct Whole<'a> {
        format: u32,
        tasks: Vec<Value>,
        contestants: &'a [Row<'a>],
        not_graded: &'a [Ungraded],
    }
    let (round, pages) = (&results.round, Pages::new()?);
    let rows = ranking.iter().map(|standing| Row {
        place: standing.place,
        name: standing.name,
        total: &standing.total,
        page: html::page_of(standing.name),
        results: cells(&round.tasks, standing),
    });
    let rows: Vec<Row> = rows.collect();
    let moves = moves(out, &rows);
    let mut ungraded: HashMap<&str, Vec<&Ungraded>> = HashMap::new();
    round
        .not_graded
        .iter()
        .for_each(|file| ungraded.entry(file.contestant.as_deref().unwrap_or("")).or_default().push(file));
    for row in &rows {
        let not_graded = ungraded.get(row.name).map_or(&[][..], Vec::as_slice);
        out.write(&row.page, pages.contestant(row.name, row.total, &row.results, not_graded)?.as_bytes())?;
    }
    out.remove_others(html::CONTESTANTS, &rows.iter().map(|row| row.page.clone()).collect::<HashSet<_>>())?;
    let task = |task: &TaskFacts| {
        json!({
            "id": task.id,
            "title": task.title,
            "max_points": total(&task.subtasks),
            "tests_sha256": task.tests_sha256,
            "rules_sha256": task.rules_sha256,
            "tests": task.tests,
        })
    };
    let whole = Whole {
        format: JSON_FORMAT,
        tasks: round.tasks.iter().map(task).collect(),
        contestants: &rows,
        not_graded: &round.not_graded,
    };
    out.write(INDEX, pages.ranking(round, ranking)?.as_bytes())?;
    out.write(RANKING, &csv(&round.tasks, ranking).on("write", RANKING.as_ref())?)?;
    out.write(RESULTS, &serde_json::to_vec(&whole).on("write", RESULTS.as_ref())?).map(|()| moves)
}
