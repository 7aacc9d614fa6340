//! A contest's results: a summary for the terminal here, and what is written in `files`.

mod files;

use std::path::Path;

pub use files::Site;
use files::row;

use super::json::{self, Move};
use super::output::Report;
use super::table::Table;
use super::wording::{and_more, safe};
use crate::contest::{INDEX, Results, Standing};
use crate::diagnostic::counted;

const SHOWN: usize = 30;

pub struct ContestReport<'a> {
    pub results: &'a Results,
    pub ranking: &'a [Standing<'a>],
    pub moves: Vec<Move>,
    /// How many different submissions this run had to work on; none for a merge.
    pub graded: Option<usize>,
    pub folder: &'a Path,
}

fn listed(title: &str, lines: Vec<String>) -> String {
    if lines.is_empty() {
        return String::new();
    }
    let shown = lines.iter().take(SHOWN).map(|line| safe(line) + "\n").chain(and_more(lines.len(), SHOWN));
    format!("\n{title}:\n{}", shown.map(|line| format!("  {line}")).collect::<String>())
}

impl Report for ContestReport<'_> {
    type Json = json::Ranking;

    fn text(&self) -> String {
        let round = &self.results.round;
        let mut table = Table::new(
            [">place".to_owned(), "contestant".to_owned()]
                .into_iter()
                .chain(round.tasks.iter().map(|task| format!(">{}", task.id)))
                .chain([">total".to_owned()]),
        );
        self.ranking
            .iter()
            .take(SHOWN)
            .for_each(|standing| table.row(row(&round.tasks, standing, safe(standing.name))));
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
            safe(&self.folder.join(INDEX).to_string_lossy())
        )
    }

    fn json(&self) -> json::Ranking {
        let place = |standing: &Standing| json::Place {
            place: standing.place,
            contestant: standing.name.to_owned(),
            total: standing.total,
        };
        json::Ranking {
            ranking: self.ranking.iter().map(place).collect(),
            not_graded: self.results.round.not_graded.clone(),
            moved: self.moves.clone(),
            submissions: self.results.outcomes.len(),
            graded: self.graded.unwrap_or(0),
        }
    }
}

impl Report for json::ShareWritten {
    type Json = Self;

    fn text(&self) -> String {
        format!(
            "wrote {}, with {}; `olympack merge` joins the shares\n",
            safe(&self.share),
            counted(self.submissions, "submission")
        )
    }

    fn json(&self) -> Self {
        self.clone()
    }
}

impl Report for json::Submitted {
    type Json = Self;

    fn text(&self) -> String {
        let (shares, folder) = (counted(self.shares, "share"), safe(&self.folder));
        format!(
            "submitted {shares} as job {}; job {} then writes the ranking in {folder}\n",
            self.array_job, self.merge_job
        )
    }

    fn json(&self) -> Self {
        self.clone()
    }
}
