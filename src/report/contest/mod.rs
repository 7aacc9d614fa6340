//! A contest's results: a summary for the terminal here, and what is written in `files`.

pub(super) mod cells;
mod files;
mod hunt;
mod moves;

use std::path::Path;

use super::json;
use super::output::{PlainReport, Report};
use super::table::Table;
use super::wording::{and_more, safe};
use crate::contest::{HUNT_PAGE, INDEX, Results, Standing};
use crate::diagnostic::{counted, some_of};

pub use files::ResultPages;
pub use hunt::outdated_hunt;
pub use moves::Earlier;

const SHOWN: usize = 30;

pub struct ContestReport<'a> {
    pub results: &'a Results,
    pub site: &'a ResultPages<'a>,
    /// How many different submissions this run had to work on; none for a merge.
    pub graded: Option<usize>,
    pub folder: &'a Path,
}

fn listed(title: &str, lines: impl Iterator<Item = String>) -> String {
    let lines = Vec::from_iter(lines);
    if lines.is_empty() {
        return String::new();
    }
    let shown = lines.iter().take(SHOWN).map(|line| safe(line) + "\n").chain(and_more(lines.len(), SHOWN));
    format!("\n{title}:\n{}", shown.map(|line| format!("  {line}")).collect::<String>())
}

impl ContestReport<'_> {
    fn hunt_text(&self) -> String {
        let Some(hunt) = &self.site.hunt else { return String::new() };
        let lines = hunt.inputs.iter().map(|input| {
            let names = some_of(input.breaks.iter().map(|broken| &broken.contestant), 6);
            format!("{} (subtask {}) breaks {names}", input.file, some_of(&input.subtasks, usize::MAX))
        });
        format!(
            "{}\nthe hunt found {} in {}, and changed no points; see {}\n",
            listed("undeserved points", lines),
            counted(hunt.inputs.len(), "input"),
            counted(hunt.tried as usize, "run"),
            safe(&self.folder.join(HUNT_PAGE).to_string_lossy())
        )
    }
}

impl Report for ContestReport<'_> {
    type Json = json::Ranking;

    fn text(&self) -> String {
        let round = &self.results.round;
        let mut headings = vec![">place".to_owned(), "contestant".to_owned()];
        headings.extend(round.tasks.iter().map(|task| format!(">{}", task.id)));
        headings.push(">total".to_owned());
        let mut table = Table::new(headings);
        for standing in self.site.ranking.iter().take(SHOWN) {
            let mut row = vec![cells::place(standing), safe(&standing.contestant.name)];
            row.extend(standing.tasks.iter().map(cells::cell));
            row.push(standing.total.to_string());
            table.row(row);
        }
        let decided = round.contestants.iter().flat_map(|contestant| {
            contestant
                .decisions
                .iter()
                .map(|decision| format!("{}: {}", contestant.name, cells::describe(decision)))
        });
        let (decisions, hunt) = (listed("the jury's decisions", decided), self.hunt_text());
        let ungraded = round.not_graded.iter().map(|file| format!("{}: {}", file.file, file.reason));
        let ungraded = listed("not graded", ungraded);
        let describe =
            |json::Move { contestant, task, from, to }: &_| format!("{contestant}, {task}: {from} -> {to}");
        let moves = listed("points that moved", self.site.moves.iter().map(describe));
        let counts = format!(
            "{}, {}{}",
            counted(self.site.ranking.len(), "contestant"),
            counted(self.results.outcomes.len(), "different submission"),
            self.graded.map(|graded| format!(", {graded} graded now")).unwrap_or_default()
        );
        format!(
            "{}{ungraded}{decisions}{moves}{hunt}\n{counts}; see {}\n",
            table.text(),
            safe(&self.folder.join(INDEX).to_string_lossy())
        )
    }

    fn json(&self) -> json::Ranking {
        let place = |standing: &Standing| json::RankedPlace {
            place: standing.place,
            contestant: standing.contestant.name.clone(),
            total: standing.total,
        };
        json::Ranking {
            ranking: self.site.ranking.iter().map(place).collect(),
            not_graded: self.results.round.not_graded.clone(),
            moved: self.site.moves.clone(),
            submissions: self.results.outcomes.len(),
            graded: self.graded.unwrap_or(0),
        }
    }
}

impl PlainReport for json::ShareWritten {
    fn describe(&self) -> String {
        format!(
            "wrote {}, with {}; `olympack merge` joins the shares\n",
            safe(&self.share),
            counted(self.submissions, "submission")
        )
    }
}

impl PlainReport for json::Submitted {
    fn describe(&self) -> String {
        let (shares, folder) = (counted(self.shares, "share"), safe(&self.folder));
        format!(
            "submitted {shares} as job {}; job {} then writes the ranking in {folder}\n",
            self.array_job, self.merge_job
        )
    }
}
