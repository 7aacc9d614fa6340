//! From outcomes and the jury's decisions to places.

use schemars::JsonSchema;
use serde::Serialize;

use super::results::{Contestant, JuryAction, Results, Submission, SubmissionResult, TaskFacts, total};
use crate::score::{Points, Shown};

/// Where a contestant's points for a task come from.
#[derive(Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Graded,
    /// Nothing was handed in.
    Absent,
    /// Something was, and is listed in `not_graded`.
    NotGraded,
    NotCompiled,
    JudgeError,
    ByJury,
}

pub struct TaskStanding<'a> {
    pub status: Status,
    /// None if the judge failed.
    pub points: Option<Shown>,
    pub result: Option<(&'a Submission, &'a SubmissionResult)>,
    exact: Points,
}

pub struct Standing<'a> {
    pub place: usize,
    pub contestant: &'a Contestant,
    pub total: Shown,
    pub tasks: Vec<TaskStanding<'a>>,
}

impl Contestant {
    pub(super) fn has_submissions(&self) -> bool {
        self.entries.iter().any(Option::is_some)
    }

    pub fn is_disqualified(&self) -> bool {
        self.decisions.iter().any(|decision| decision.action == JuryAction::Disqualified)
    }
}

impl Results {
    fn in_task<'a>(
        &'a self,
        contestant: &Contestant,
        task: &TaskFacts,
        entry: Option<&'a Submission>,
    ) -> TaskStanding<'a> {
        let result = entry.and_then(|entry| Some((entry, self.outcomes.get(&entry.work)?)));
        let by_hand = contestant.decisions.iter().find_map(|decision| decision.points_in(&task.id));
        let outcome = result.map(|(_, outcome)| outcome);
        let status = match outcome {
            _ if by_hand.is_some() || contestant.is_disqualified() => Status::ByJury,
            Some(outcome) if outcome.judge_error.is_some() => Status::JudgeError,
            Some(outcome) if outcome.compile_error.is_some() => Status::NotCompiled,
            Some(_) => Status::Graded,
            None if contestant.not_graded_in.contains(&task.id) => Status::NotGraded,
            None => Status::Absent,
        };
        let exact = match (by_hand, outcome) {
            (Some(points), _) if !contestant.is_disqualified() => points.clone(),
            (_, Some(outcome)) if status == Status::Graded => total(&outcome.subtasks),
            _ => Points::default(),
        };
        let points = (status != Status::JudgeError).then(|| Shown::out_of(&exact, &total(&task.subtasks)));
        TaskStanding { status, points, result, exact }
    }

    /// Totals that look equal share a place, and the next place is left out. The disqualified share the last.
    pub fn ranking(&self) -> Vec<Standing<'_>> {
        let mut rows = Vec::new();
        for contestant in &self.round.contestants {
            let entries = self.round.tasks.iter().zip(&contestant.entries);
            let tasks: Vec<_> =
                entries.map(|(task, entry)| self.in_task(contestant, task, entry.as_ref())).collect();
            rows.push((tasks.iter().map(|task| &task.exact).sum::<Points>(), contestant, tasks));
        }
        rows.sort_by_cached_key(|(total, contestant, _)| {
            (contestant.is_disqualified(), std::cmp::Reverse(total.clone()))
        });
        let most = self.round.tasks.iter().flat_map(|task| &task.subtasks).map(|worth| &worth.0).sum();
        let totals = Shown::told_apart(&rows.iter().map(|(total, ..)| total).collect::<Vec<_>>(), &most);
        let mut ranking: Vec<Standing> = Vec::new();
        for ((_, contestant, tasks), total) in rows.into_iter().zip(totals) {
            let is_tied = |above: &&Standing| {
                above.total == total && above.contestant.is_disqualified() == contestant.is_disqualified()
            };
            let place = ranking.last().filter(is_tied).map_or(ranking.len() + 1, |above| above.place);
            ranking.push(Standing { place, contestant, total, tasks });
        }
        ranking
    }
}
