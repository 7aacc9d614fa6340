//! A contest's results: `ranking.csv`, `results.json`, the site, and a summary for the terminal.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::html::{self, Pages};
use super::{JSON_FORMAT, Report, Table, safe};
use crate::contest::{
    Entry, Machine, Out, Outcome, Results, Standing, TaskFacts, TestOutcome, Ungraded, total,
};
use crate::diagnostic::{IoContext, Result, counted};
use crate::package::Points;
use crate::store::Hash;

pub const FILES: [&str; 3] = ["ranking.csv", "results.json", "index.html"];
const SHOWN: usize = 30;

#[derive(Serialize)]
struct Row<'a> {
    place: usize,
    name: &'a str,
    total: &'a Points,
    page: String,
    results: Vec<Cell<'a>>,
}

#[derive(Serialize)]
pub(super) struct Cell<'a> {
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

pub(super) fn cells<'a>(tasks: &'a [TaskFacts], standing: &Standing<'a>) -> Vec<Cell<'a>> {
    let handed_in = tasks.iter().zip(&standing.results).filter_map(|(task, result)| Some((task, (*result)?)));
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
        subtasks: (1..).zip(outcome.subtasks.iter().zip(&task.subtasks)).map(|(number, (earned, most))| json!({ "number": number, "points": earned.0, "max_points": most.0 })).collect(),
        tests: &outcome.tests,
    });
    cells.collect()
}

/// A task's points as text: 0 for nothing handed in, and empty where the judge failed.
pub(super) fn points_by_task(standing: &Standing) -> Vec<String> {
    let of_task = |result: &Option<(&Entry, &Outcome)>| match result {
        Some((_, Outcome { judge_error: Some(_), .. })) => String::new(),
        Some((_, outcome)) => total(&outcome.subtasks).to_string(),
        None => "0".to_owned(),
    };
    standing.results.iter().map(of_task).collect()
}

fn row(standing: &Standing, name: String) -> Vec<String> {
    [standing.place.to_string(), name]
        .into_iter()
        .chain(points_by_task(standing))
        .chain([standing.total.to_string()])
        .collect()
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
    contestant: String,
    task: String,
    from: f64,
    to: f64,
}

/// Against the `results.json` that is there now, for those who are in both.
fn moves(out: &Out, rows: &[Row]) -> Vec<Move> {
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
    let old = std::fs::read(out.folder.join(FILES[1]))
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
pub fn write(out: &Out, results: &Results, ranking: &[Standing]) -> Result<Vec<Move>> {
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
        out.write(
            &row.page,
            pages
                .contestant(
                    row.name,
                    row.total,
                    &row.results,
                    ungraded.get(row.name).map_or(&[], Vec::as_slice),
                )?
                .as_bytes(),
        )?;
    }
    out.remove_others(html::CONTESTANTS, &rows.iter().map(|row| row.page.clone()).collect::<HashSet<_>>())?;
    let task = |task: &TaskFacts| json!({ "id": task.id, "title": task.title, "max_points": total(&task.subtasks), "tests_sha256": task.tests_sha256, "rules_sha256": task.rules_sha256, "tests": task.tests });
    let whole = Whole {
        format: JSON_FORMAT,
        tasks: round.tasks.iter().map(task).collect(),
        contestants: &rows,
        not_graded: &round.not_graded,
    };
    out.write(FILES[2], pages.ranking(round, ranking)?.as_bytes())?;
    out.write(FILES[0], &csv(&round.tasks, ranking).on("write", FILES[0].as_ref())?)?;
    out.write(FILES[1], &serde_json::to_vec(&whole).on("write", FILES[1].as_ref())?).map(|()| moves)
}

pub struct Summary<'a> {
    pub results: &'a Results,
    pub ranking: &'a [Standing<'a>],
    pub moves: Vec<Move>,
    /// How many different submissions this run had to work on.
    pub graded: usize,
    pub out: &'a Out,
}

fn listed(title: &str, lines: Vec<String>) -> String {
    let more = lines
        .len()
        .checked_sub(SHOWN + 1)
        .map(|more| format!("  and {} more; --json lists them all\n", more + 1));
    if lines.is_empty() {
        String::new()
    } else {
        format!(
            "\n{title}:\n{}",
            lines
                .iter()
                .take(SHOWN)
                .map(|line| format!("  {}\n", safe(line)))
                .chain(more)
                .collect::<String>()
        )
    }
}

impl Report for Summary<'_> {
    fn text(&self) -> String {
        let round = &self.results.round;
        let mut table = Table::new(
            [">place".to_owned(), "contestant".to_owned()]
                .into_iter()
                .chain(round.tasks.iter().map(|task| format!(">{}", task.id)))
                .chain([">total".to_owned()]),
        );
        self.ranking.iter().take(SHOWN).for_each(|standing| table.row(row(standing, safe(standing.name))));
        let ungraded = listed(
            "not graded",
            round.not_graded.iter().map(|file| format!("{}: {}", file.file, file.reason)).collect(),
        );
        let moves = listed(
            "points that moved",
            self.moves
                .iter()
                .map(|moved| format!("{}, {}: {} -> {}", moved.contestant, moved.task, moved.from, moved.to))
                .collect(),
        );
        let counts = format!(
            "{}, {}, {} graded now",
            counted(self.ranking.len(), "contestant"),
            counted(self.results.outcomes.len(), "different submission"),
            self.graded
        );
        format!(
            "{}{ungraded}{moves}\n{counts}; see {}\n",
            table.text(),
            safe(&self.out.folder.join(FILES[2]).to_string_lossy())
        )
    }

    fn json(&self) -> Value {
        let ranking: Value = self.ranking.iter().map(|standing| json!({ "place": standing.place, "contestant": standing.name, "total": standing.total })).collect();
        json!({ "ranking": ranking, "not_graded": self.results.round.not_graded, "moved": self.moves, "submissions": self.results.outcomes.len(), "graded": self.graded })
    }
}
