//! Whose points have moved since the results that were in the folder.

use std::collections::{BTreeMap, HashMap};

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
            let mut points: BTreeMap<&str, (f64, f64)> = BTreeMap::new();
            for then in old.results.iter().chain(&old.tasks) {
                points.entry(&then.task).or_default().0 = then.points.unwrap_or(0.0);
            }
            for now in &contestant.tasks {
                points.entry(now.task).or_default().1 = now.points.map_or(0.0, |points| points.as_float());
            }
            for (task, (from, to)) in points.into_iter().filter(|(_, (from, to))| from != to) {
                moves.push(Move { contestant: contestant.name.to_owned(), task: task.to_owned(), from, to });
            }
        }
        moves
    }
}
