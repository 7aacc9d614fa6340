//! `contest --hunt`: looks for inputs that break submissions in subtasks which they passed.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::hunting::{Search, SearchedTests, new_seed};
use crate::audit::hunt::{Goal, Hunt, HuntTarget};
use crate::audit::search::{Budget, Counterexample, Role, Searcher, Subject};
use crate::contest::{Contest, ExactPoints, Results, SubmissionResult, Work};
use crate::diagnostic::{Diagnostic, Error, Result, one_line, refuse};
use crate::ids::SubtaskId;
use crate::package::Package;
use crate::program::Session;
use crate::score::Points;
use crate::store::Hash;
use crate::work::Workers;

/// A shrunk input, as one more test of its task.
pub struct ContestFind {
    pub task: usize,
    pub example: Counterexample,
    /// As SVG.
    pub picture: Option<String>,
    /// Those that would hold it.
    pub subtasks: Vec<SubtaskId>,
    /// What each piece of work that would lose points does on it.
    pub breaks: BTreeMap<Hash, Counterexample>,
}

const SHOWN_INPUT: usize = 200;

pub struct ContestHunt {
    pub seed: u64,
    /// How many runs on valid inputs there were.
    pub tried: u64,
    pub finds: Vec<ContestFind>,
    /// What was not searched, and why.
    pub gaps: Vec<String>,
    /// As they would be with those tests.
    pub results: Results,
}

/// A compiled submission, and what it earned.
struct HuntedSubmission<'a> {
    id: Hash,
    subject: Subject,
    outcome: &'a SubmissionResult,
}

impl HuntedSubmission<'_> {
    fn points_in(&self, subtask: SubtaskId) -> &Points {
        &self.outcome.subtasks[subtask.number() - 1].0
    }
}

/// Each submission that passed a subtask gets an even share of `time`. Compiling takes none of it.
pub fn hunt(
    contest: &Contest,
    results: &Results,
    works: &[(Hash, &Work)],
    time: Duration,
    seed: Option<u64>,
) -> Result<ContestHunt> {
    let seed = seed.unwrap_or_else(new_seed);
    let mut hunt =
        ContestHunt { seed, tried: 0, finds: Vec::new(), gaps: Vec::new(), results: results.clone() };
    let scoring: Vec<_> = works
        .iter()
        .copied()
        .filter(|(id, _)| results.outcomes[id].subtasks.iter().any(|worth| !worth.0.is_zero()))
        .collect();
    let (mut time_left, mut works_left) = (time, scoring.len());
    for task in 0..contest.tasks.len() {
        let own: Vec<_> = scoring.iter().copied().filter(|(_, work)| work.task == task).collect();
        if own.is_empty() {
            continue;
        }
        let share = time_left.mul_f64(own.len() as f64 / works_left as f64);
        match hunt_task(contest, task, results, &own, share, &mut hunt) {
            Ok(spent) => time_left = time_left.saturating_sub(spent),
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            Err(error) => {
                let (id, faults) = (&contest.tasks[task].facts.id, error.diagnostics().iter());
                hunt.gaps.extend(
                    faults.map(|fault| format!("{id} was not searched: {}; {}", fault.message, fault.help)),
                );
            }
        }
        works_left -= own.len();
    }
    hunt.gaps.iter().for_each(|gap| contest.workers.report(Diagnostic::warning(gap)));
    Ok(hunt)
}

/// Returns how long it searched.
fn hunt_task(
    contest: &Contest,
    task: usize,
    results: &Results,
    works: &[(Hash, &Work)],
    time: Duration,
    hunt: &mut ContestHunt,
) -> Result<Duration> {
    let session = contest.tasks[task].session;
    let Session { package, workers, .. } = session;
    if package.is_output_only {
        return refuse("it takes outputs", "no new input can break those");
    }
    let search = Search { seed: Some(hunt.seed), ..Search::default() };
    let tests = SearchedTests::build(session, &search)?;
    let searcher = &tests.searcher(&search)?;
    contest.with_programs(task, works, |programs| {
        let submission = |(id, program)| HuntedSubmission {
            id,
            subject: Subject::of(&program, Role::Suspect),
            outcome: &results.outcomes[&id],
        };
        let submissions: Vec<HuntedSubmission> = programs.into_iter().map(submission).collect();
        let target = |own: &HuntedSubmission| HuntTarget {
            subject: own.subject.clone(),
            source: None,
            subtasks: open_subtasks(package, own, &[]),
        };
        let (began, budget) = (Instant::now(), Budget { time: Some(time), runs: None });
        let hunted =
            Hunt { searcher, goal: Goal::EachSubtask, tries_tests: false, served_reference: None, budget }
                .run(submissions.iter().map(target).collect())?;
        let unsearched = hunted.iter().filter(|own| own.peaks.is_none() && !own.clean.is_empty()).count();
        let mut finds = Vec::new();
        for (submission, hunted) in submissions.iter().zip(hunted) {
            for example in hunted.examples {
                if example.blames_reference {
                    let help = format!(
                        "it is on the input `{}`; correct the reference",
                        one_line(&example.input, SHOWN_INPUT)
                    );
                    return refuse("the checker says that a submission's output beats the reference's", help);
                }
                if open_subtasks(package, submission, &finds).contains(&example.subtask) {
                    finds.extend(try_on_all(package, workers, searcher, task, example, &submissions)?);
                }
            }
        }
        if unsearched > 0 {
            hunt.gaps
                .push(format!("time ran out before {unsearched} submissions to {} were tried", package.id));
        }
        hunt.tried += searcher.conclude(&[]).tried;
        finds.iter().for_each(|find| take_points(package, find, &mut hunt.results));
        hunt.finds.extend(finds);
        Ok(began.elapsed())
    })
}

/// Those in which it has points that no find takes yet.
fn open_subtasks(package: &Package, submission: &HuntedSubmission, finds: &[ContestFind]) -> Vec<SubtaskId> {
    let is_taken = |subtask| {
        finds.iter().any(|find| find.breaks.contains_key(&submission.id) && find.subtasks.contains(&subtask))
    };
    let is_passed = |subtask| {
        *submission.points_in(subtask) == package.subtask_points(subtask)
            && !submission.points_in(subtask).is_zero()
    };
    package.subtasks.keys().filter(|&subtask| is_passed(subtask) && !is_taken(subtask)).collect()
}

/// What a subtask would give at most, with a failed test in its first group.
fn most_after(package: &Package, subtask: SubtaskId, failure: &Counterexample) -> Points {
    let groups = &package.subtasks[subtask].groups;
    let worth = &package.groups[groups[0]].points;
    let first = package.rounded(Points(&failure.run.score.share(Some(worth)).0 * &worth.0));
    [&first, &package.points_of(groups[1..].iter().copied())].into_iter().sum()
}

/// None if it takes nobody's points when it is tried again.
fn try_on_all(
    package: &Package,
    workers: &Workers,
    searcher: &Searcher,
    task: usize,
    example: Counterexample,
    submissions: &[HuntedSubmission],
) -> Result<Option<ContestFind>> {
    let subtasks: Vec<_> =
        package.subtasks.keys().filter(|&subtask| example.reaches(package, subtask)).collect();
    let candidate = example.candidate();
    let failures = workers.map_quietly(submissions, |submission| {
        if subtasks.iter().all(|&subtask| submission.points_in(subtask).is_zero()) {
            return Ok(None);
        }
        let costs = |failure: &Counterexample| {
            subtasks
                .iter()
                .any(|&subtask| most_after(package, subtask, failure) < *submission.points_in(subtask))
        };
        // The find holds the input once.
        let failure = searcher
            .try_input(&submission.subject, &candidate)?
            .filter(|own| !own.blames_reference && costs(own));
        Ok(failure.map(|failure| (submission.id, Counterexample { input: Default::default(), ..failure })))
    })?;
    let breaks: BTreeMap<_, _> = failures.into_iter().flatten().collect();
    Ok((!breaks.is_empty()).then(|| ContestFind {
        task,
        picture: example.drawn(package),
        example,
        subtasks,
        breaks,
    }))
}

fn take_points(package: &Package, find: &ContestFind, results: &mut Results) {
    for (id, failure) in &find.breaks {
        let Some(outcome) = results.outcomes.get_mut(id) else { continue };
        for &subtask in &find.subtasks {
            let ExactPoints(points) = &mut outcome.subtasks[subtask.number() - 1];
            *points = most_after(package, subtask, failure).min(points.clone());
        }
    }
}
