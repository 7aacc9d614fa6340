//! A contest's results: a summary for the terminal here, and what is written in `files`.

mod files;

use serde_json::{Value, json};

pub use files::{FILES, write};

use super::{Report, Table, and_more, safe};
use crate::contest::{Results, ResultsFolder, Standing};
use crate::diagnostic::counted;
use files::{INDEX, Move};

const SHOWN: usize = 30;

pub struct Summary<'a> {
    pub results: &'a Results,
    pub ranking: &'a [Standing<'a>],
    pub moves: Vec<Move>,
    /// How many different submissions this run had to work on; none for a merge.
    pub graded: Option<usize>,
    pub out: &'a ResultsFolder,
}

fn row(standing: &Standing, name: String) -> Vec<String> {
    [standing.place.to_string(), name]
        .into_iter()
        .chain(standing.points_by_task())
        .chain([standing.total.to_string()])
        .collect()
}

fn listed(title: &str, lines: Vec<String>) -> String {
    if lines.is_empty() {
        return String::new();
    }
    let shown = lines.iter().take(SHOWN).map(|line| safe(line) + "\n").chain(and_more(lines.len(), SHOWN));
    format!("\n{title}:\n{}", shown.map(|line| format!("  {line}")).collect::<String>())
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
            "{}, {}{}",
            counted(self.ranking.len(), "contestant"),
            counted(self.results.outcomes.len(), "different submission"),
            self.graded.map(|graded| format!(", {graded} graded now")).unwrap_or_default()
        );
        format!(
            "{}{ungraded}{moves}\n{counts}; see {}\n",
            table.text(),
            safe(&self.out.folder.join(INDEX).to_string_lossy())
        )
    }

    fn json(&self) -> Value {
        let row = |standing: &Standing| json!({ "place": standing.place, "contestant": standing.name, "total": standing.total });
        json!({
            "ranking": self.ranking.iter().map(row).collect::<Value>(),
            "not_graded": self.results.round.not_graded,
            "moved": self.moves,
            "submissions": self.results.outcomes.len(),
            "graded": self.graded.unwrap_or(0),
        })
    }
}
