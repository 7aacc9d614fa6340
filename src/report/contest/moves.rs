//! Whose points have moved since the results that were in the folder, and what of those would be lost.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;

use crate::contest::Intake;
use crate::diagnostic::{Diagnostic, some_of};
use crate::report::json::{ContestantEntry, Move};

/// As much of an earlier `results.json` as tells that.
#[derive(Default, Deserialize)]
pub struct Earlier {
    contestants: Vec<EarlierContestant>,
    #[serde(default)]
    pub moved: Vec<Move>,
}

#[derive(Deserialize)]
struct EarlierContestant {
    name: String,
    results: Vec<EarlierPoints>,
    /// With the jury's decisions; a file of release 0.2 has only `results`.
    #[serde(default)]
    tasks: Vec<EarlierPoints>,
    #[serde(default)]
    decisions: Vec<serde::de::IgnoredAny>,
    #[serde(default)]
    details: HashMap<String, String>,
}

#[derive(Deserialize)]
struct EarlierPoints {
    task: String,
    points: Option<f64>,
    file: Option<String>,
    status: Option<String>,
}

impl Earlier {
    pub fn read(bytes: Option<&[u8]>) -> Earlier {
        bytes.and_then(|bytes| serde_json::from_slice(bytes).ok()).unwrap_or_default()
    }

    /// Why these results must not be replaced by those of `round` unasked. `has_roster` and `has_decisions` say which
    /// files the command was given.
    pub fn loss(&self, round: &Intake, has_roster: bool, has_decisions: bool) -> Option<Diagnostic> {
        let (old, new) = (&self.contestants, &round.contestants);
        let names: HashSet<&str> = new.iter().map(|contestant| contestant.name.as_str()).collect();
        let is_dropped_absent = |own: &EarlierContestant| {
            let is_absent = own.results.is_empty()
                && own.tasks.iter().all(|task| task.status.as_deref() == Some("absent"));
            is_absent && !names.contains(own.name.as_str())
        };
        let had_details = old.iter().any(|own| !own.details.is_empty());
        let had_files = old.iter().any(|own| !own.results.is_empty());
        let mut tasks = old.iter().flat_map(|own| &own.results).map(|result| &result.task);

        let (lack, cure) = if !has_decisions
            && old.iter().any(|own| !own.decisions.is_empty())
            && new.iter().all(|own| own.decisions.is_empty())
        {
            ("the jury's decisions".to_owned(), "give --decisions again")
        } else if !has_roster
            && ((had_details && round.columns.is_empty()) || old.iter().any(is_dropped_absent))
        {
            ("the roster".to_owned(), "give --roster again")
        } else if let Some(task) = tasks.find(|id| round.tasks.iter().all(|task| task.id != **id)) {
            (format!("the task {task}"), "grade all the tasks together, or name another folder with --out")
        } else if had_files
            && self.missing_files(round).len() == old.iter().map(|own| own.results.len()).sum::<usize>()
        {
            ("every one of their submissions".to_owned(), "check the path of the submissions")
        } else {
            return None;
        };
        let error = Diagnostic::error(format!(
            "the results in this folder would lose {lack}, so they are left alone"
        ));
        Some(error.help(format!("{cure}; if the loss is meant, add --replace")))
    }

    /// Names the files that were graded then, and are gone now.
    pub fn warning_of_missing(&self, round: &Intake) -> Option<Diagnostic> {
        let missing = self.missing_files(round);
        let message = format!("graded in the last run, and gone now: {}", some_of(&missing, 10));
        (!missing.is_empty()).then(|| Diagnostic::warning(message))
    }

    fn missing_files(&self, round: &Intake) -> Vec<&str> {
        let graded = round.contestants.iter().flat_map(|contestant| contestant.entries.iter().flatten());
        let present: HashSet<&str> = graded
            .map(|entry| entry.file.as_str())
            .chain(round.not_graded.iter().map(|own| own.file.as_str()))
            .collect();
        let then =
            self.contestants.iter().flat_map(|own| &own.results).filter_map(|result| result.file.as_deref());
        then.filter(|file| !present.contains(file)).collect()
    }

    /// For those who are in both results.
    pub(super) fn moves_to(&self, contestants: &[ContestantEntry]) -> Vec<Move> {
        let earlier: HashMap<&str, &EarlierContestant> =
            self.contestants.iter().map(|old| (old.name.as_str(), old)).collect();
        let mut moves = Vec::new();
        for contestant in contestants {
            let Some(old) = earlier.get(contestant.name) else { continue };
            // Where the judge failed there were no points, so none have moved.
            let before: HashMap<&str, Option<f64>> =
                old.results.iter().chain(&old.tasks).map(|then| (then.task.as_str(), then.points)).collect();
            for now in &contestant.tasks {
                let (task, from) = (now.task, before.get(now.task).copied().unwrap_or(Some(0.0)));
                let Some((from, to)) =
                    from.zip(now.points.map(|points| points.as_float())).filter(|(from, to)| from != to)
                else {
                    continue;
                };
                moves.push(Move { contestant: contestant.name.to_owned(), task: task.to_owned(), from, to });
            }
        }
        moves
    }
}
