//! Whose points have moved since the results that were in the folder.

use std::collections::HashMap;

use serde::Deserialize;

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
}

#[derive(Deserialize)]
struct EarlierPoints {
    task: String,
    points: Option<f64>,
}

impl Earlier {
    pub fn read(bytes: Option<&[u8]>) -> Earlier {
        bytes.and_then(|bytes| serde_json::from_slice(bytes).ok()).unwrap_or_default()
    }

    pub fn has_decisions(&self) -> bool {
        self.contestants.iter().any(|contestant| !contestant.decisions.is_empty())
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
