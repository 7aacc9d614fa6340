//! A round and its outcomes, as shares store them, and the ranking.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::shard::Shard;
use crate::score::{Points, Shown, Verdict, exactly};
use crate::store::Hash;

/// Who handed in what, for which tests. It is the same on every machine that grades a share.
#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Round {
    pub tasks: Vec<TaskFacts>,
    pub contestants: Vec<Contestant>,
    pub not_graded: Vec<Ungraded>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct TaskFacts {
    pub id: String,
    pub title: String,
    pub subtasks: Vec<Worth>,
    pub tests: Vec<TestFacts>,
    pub tests_sha256: Hash,
    /// Of the groups, points, limits, and the sources of the checker, interactor and graders.
    pub rules_sha256: Hash,
    pub counts_instructions: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Worth(
    #[serde(with = "exactly")]
    #[schemars(with = "String")]
    pub Points,
);

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct TestFacts {
    pub name: String,
    pub input_sha256: Hash,
    pub answer_sha256: Option<Hash>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Contestant {
    pub name: String,
    /// For each task.
    pub entries: Vec<Option<Submission>>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Submission {
    pub file: String,
    pub source_sha256: Hash,
    /// The same for identical submissions to one task.
    pub work: Hash,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Ungraded {
    pub file: String,
    pub contestant: Option<String>,
    pub reason: String,
}

/// What came of one piece of work.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
pub struct Outcome {
    pub language: String,
    pub compiler: String,
    pub machines: Vec<Machine>,
    pub compile_error: Option<String>,
    /// The judge failed, so there is no result.
    pub judge_error: Option<String>,
    pub subtasks: Vec<Worth>,
    pub tests: Vec<TestOutcome>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Machine {
    pub host: String,
    pub processor: String,
    pub kernel: String,
    pub clock: String,
    pub sandbox: bool,
    pub olympack: String,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub struct TestOutcome {
    pub name: String,
    pub verdict: Verdict,
    pub time_ms: u64,
    pub memory_kib: u64,
    pub time_limit_ms: u64,
    pub memory_limit_kib: u64,
    pub message: String,
}

/// A round with the outcomes of all its work, or of one share of it.
#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Results {
    pub format: u32,
    pub shard: Shard,
    pub round: Round,
    pub outcomes: BTreeMap<Hash, Outcome>,
}

pub struct Standing<'a> {
    pub place: usize,
    pub name: &'a str,
    pub total: Shown,
    /// For each task.
    pub results: Vec<Option<(&'a Submission, &'a Outcome)>>,
}

impl Standing<'_> {
    /// As text: 0 for nothing handed in, and empty where the judge failed.
    pub fn points_by_task(&self, tasks: &[TaskFacts]) -> Vec<String> {
        let of_task = |(result, task): (&Option<(&Submission, &Outcome)>, &TaskFacts)| match result {
            Some((_, outcome)) => outcome.points(task).map_or(String::new(), |points| points.to_string()),
            None => "0".to_owned(),
        };
        self.results.iter().zip(tasks).map(of_task).collect()
    }
}

impl Outcome {
    /// None if the judge failed.
    pub fn points(&self, task: &TaskFacts) -> Option<Shown> {
        self.judge_error.is_none().then(|| Shown::out_of(&total(&self.subtasks), &total(&task.subtasks)))
    }
}

pub fn total(subtasks: &[Worth]) -> Points {
    subtasks.iter().map(|worth| &worth.0).sum()
}

impl Results {
    /// The file of each submission that has no result, and why.
    pub fn judge_errors(&self) -> impl Iterator<Item = (&str, &str)> {
        let submissions =
            self.round.contestants.iter().flat_map(|contestant| contestant.entries.iter().flatten());
        submissions.filter_map(|entry| {
            Some((entry.file.as_str(), self.outcomes.get(&entry.work)?.judge_error.as_deref()?))
        })
    }

    /// Totals that look equal share a place, and the next place is left out.
    pub fn ranking(&self) -> Vec<Standing<'_>> {
        let mut rows = Vec::new();
        for contestant in &self.round.contestants {
            let results: Vec<_> = contestant
                .entries
                .iter()
                .map(|entry| entry.as_ref().and_then(|entry| Some((entry, self.outcomes.get(&entry.work)?))))
                .collect();
            let earned = results.iter().flatten().flat_map(|(_, outcome)| &outcome.subtasks);
            rows.push((earned.map(|worth| &worth.0).sum::<Points>(), &contestant.name, results));
        }
        rows.sort_by(|(first, ..), (second, ..)| second.cmp(first));
        let most = self.round.tasks.iter().flat_map(|task| &task.subtasks).map(|worth| &worth.0).sum();
        let totals = Shown::told_apart(&rows.iter().map(|(total, ..)| total).collect::<Vec<_>>(), &most);
        let mut ranking: Vec<Standing> = Vec::new();
        for ((_, name, results), total) in rows.into_iter().zip(totals) {
            let tied = ranking.last().filter(|above| above.total == total);
            let place = tied.map_or(ranking.len() + 1, |above| above.place);
            ranking.push(Standing { place, name, total, results });
        }
        ranking
    }

    /// The processors on which CPU time was measured, if they differ.
    pub fn mixed_processors(&self) -> Vec<&str> {
        let timed = self
            .round
            .contestants
            .iter()
            .flat_map(|contestant| contestant.entries.iter().zip(&self.round.tasks))
            .filter(|(_, task)| !task.counts_instructions);
        let outcomes = timed.filter_map(|(entry, _)| self.outcomes.get(&entry.as_ref()?.work));
        let processors: std::collections::BTreeSet<&str> = outcomes
            .flat_map(|outcome| &outcome.machines)
            .map(|machine| machine.processor.as_str())
            .collect();
        if processors.len() > 1 { processors.into_iter().collect() } else { Vec::new() }
    }
}
