//! Whose points have moved since the results that were in the folder, and what of those would be lost.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;

use crate::contest::{Contestant, Entries, JuryAction};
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
    #[serde(default)]
    disqualified: bool,
}

#[derive(Deserialize)]
struct EarlierPoints {
    task: String,
    points: Option<f64>,
    file: Option<String>,
}

impl Earlier {
    pub fn read(bytes: Option<&[u8]>) -> Earlier {
        bytes.and_then(|bytes| serde_json::from_slice(bytes).ok()).unwrap_or_default()
    }

    /// What these results would lose if those of `round` replaced them, and the cure.
    pub fn loss(&self, round: &Entries) -> Option<(String, &'static str)> {
        let (mut by_name, mut by_file) = (HashMap::new(), HashMap::new());
        for contestant in &round.contestants {
            by_name.insert(contestant.name.as_str(), contestant);
            by_file
                .extend(contestant.entries.iter().flatten().map(|entry| (entry.file.as_str(), contestant)));
            for decision in &contestant.decisions {
                if let JuryAction::SameAs { other_name } = &decision.action {
                    by_name.insert(other_name, contestant);
                }
            }
        }
        // Somebody may be ranked under another name now.
        let now = |old: &EarlierContestant| -> Option<&Contestant> {
            let mut files = old.results.iter().filter_map(|result| result.file.as_deref());
            files.find_map(|file| by_file.get(file)).or_else(|| by_name.get(old.name.as_str())).copied()
        };
        let those = |is_lost: &dyn Fn(&EarlierContestant) -> bool| {
            let names: Vec<&String> =
                self.contestants.iter().filter(|old| is_lost(old)).map(|old| &old.name).collect();
            (!names.is_empty()).then(|| some_of(names, 6))
        };
        let is_undecided = |old: &EarlierContestant| {
            now(old).is_some_and(|new| {
                (old.disqualified && !new.is_disqualified())
                    || (!old.decisions.is_empty() && new.decisions.is_empty())
            })
        };
        let mut results = self.contestants.iter().flat_map(|old| &old.results);
        let has_any = |old: &EarlierContestant| {
            now(old)
                .is_some_and(|new| !new.not_graded_in.is_empty() || new.entries.iter().any(Option::is_some))
        };

        if let Some(names) = those(&is_undecided) {
            Some((format!("the jury's decisions about {names}"), "give --decisions again, with all of them"))
        } else if let Some(result) =
            results.find(|result| round.tasks.iter().all(|task| task.id != result.task))
        {
            Some((
                format!("the task {}", result.task),
                "grade all the tasks together, or name another folder with --out",
            ))
        } else if let Some(names) = those(&|old| !old.results.is_empty() && !has_any(old)) {
            Some((format!("the submissions of {names}"), "check the path of the submissions, and --depth"))
        } else if let Some(names) =
            those(&|old| now(old).is_none() || (!old.details.is_empty() && round.columns.is_empty()))
        {
            Some((format!("what the roster says of {names}"), "give --roster again"))
        } else {
            None
        }
    }

    /// Names the files that were graded then, and are gone now.
    pub fn warning_of_missing(&self, round: &Entries) -> Option<Diagnostic> {
        let graded = round.contestants.iter().flat_map(|contestant| contestant.entries.iter().flatten());
        let present: HashSet<&str> = graded
            .map(|entry| entry.file.as_str())
            .chain(round.not_graded.iter().map(|own| own.file.as_str()))
            .collect();
        let then =
            self.contestants.iter().flat_map(|own| &own.results).filter_map(|result| result.file.as_deref());
        let missing: Vec<&str> = then.filter(|file| !present.contains(file)).collect();
        let message = format!("graded in the last run, and gone now: {}", some_of(&missing, 10));
        (!missing.is_empty()).then(|| Diagnostic::warning(message))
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
