//! Derives a time limit from the solutions' runs, for a format whose judge does so.

use std::time::Duration;

use super::draft::Draft;
use super::manifest::Bounds;
use super::time_rule::TimeRule;
use super::trials::{ImportStep, ScratchPackage, reason_of};
use crate::build::{ChecksumMode, Goal, Selection, build};
use crate::diagnostic::{Result, some_of};
use crate::judge::{Grading, Judge, Options};
use crate::package::Time;
use crate::program::Prepared;

/// The time limit while the solutions are timed.
const LONGEST_RUN: Duration = Duration::from_secs(30);
const MOST_NAMES_SHOWN: usize = 4;

#[derive(Default)]
struct Timings {
    /// In milliseconds, with its solution.
    slowest: Option<(u64, String)>,
    /// Some solution ran every test and passed it.
    is_complete: bool,
    /// Each solution that does not count, with the reason.
    left_out: Vec<String>,
}

fn time_solutions(draft: &Draft, rule: &TimeRule, trials: &ScratchPackage) -> Result<Timings> {
    let mut package = trials.package(draft)?;
    let mut solutions = package.solutions.clone();
    solutions.retain(|solution| rule.solutions.contains(&solution.path.value));
    // Only the solutions' times matter here, so nothing else is run that can be spared.
    package.validators.clear();
    if !package.needs_reference(package.tests.keys()) {
        package.solutions.clear();
    }
    let (session, all) = (trials.begin(package)?, Selection::default());
    let suite = all.suite(&session.package, &build(&session, Goal::Answers, &all, ChecksumMode::Leave)?)?;
    let prepared =
        session.workers.map("compiling", &solutions, |solution| session.compile_listed(solution))?;
    let judge = Judge::new(&session, Options { repeats: false, ..Options::USUAL })?;
    let mut timings = Timings::default();
    for (solution, graded) in solutions.iter().zip(Grading::new(&judge, &suite).all_prepared(prepared)?) {
        let name = &solution.path.value;
        match graded {
            Prepared::Ready((_, grade)) if grade.results().any(|result| result.run.was_cut_off) => {
                timings.left_out.push(format!("{name} (it takes over {})", Time(LONGEST_RUN)))
            }
            Prepared::Ready((_, grade)) => {
                let slowest = grade.results().map(|result| (result.run.time_ms, name.clone())).max();
                timings.slowest = timings.slowest.max(slowest);
                timings.is_complete |= grade.results().all(|result| !result.run.score.is_rejection());
            }
            Prepared::Rejected(_) => timings.left_out.push(format!("{name} (it does not compile)")),
            Prepared::NoCompiler(missing) => timings.left_out.push(format!("{name} ({})", missing.message)),
        }
    }
    Ok(timings)
}

/// The slowest run and its solution, or why there is none.
fn slowest_run(
    draft: &mut Draft,
    rule: &TimeRule,
    trials: &ScratchPackage,
) -> Result<Result<(u64, String), String>> {
    if trials.skips(ImportStep::Timing) {
        return Ok(Err("the solutions were not timed".to_owned()));
    }
    if rule.solutions.is_empty() || draft.manifest.subtask.is_empty() {
        return Ok(Err("there is no accepted solution, or no test, to time".to_owned()));
    }
    let assumed = draft.manifest.limits.bounds.time.replace(Time(LONGEST_RUN).to_string());
    let timings = time_solutions(draft, rule, trials);
    draft.manifest.limits.bounds.time = assumed;
    let Timings { slowest, is_complete, left_out } = match timings {
        Ok(timings) => timings,
        Err(error) => return reason_of(error).map(Err),
    };
    draft.losses.may_change_points_if(
        !left_out.is_empty(),
        format!("the time limit does not allow for {}", some_of(&left_out, MOST_NAMES_SHOWN)),
    );
    Ok(slowest.filter(|_| is_complete).ok_or_else(|| "no accepted solution passes here".to_owned()))
}

/// The limit stays marked as assumed, since it rests on this machine.
pub(super) fn derive_time_limit(draft: &mut Draft, trials: &ScratchPackage) -> Result<()> {
    let Some(rule) = draft.time_rule.take() else { return Ok(()) };
    let (slowest, times) = (slowest_run(draft, &rule, trials)?, rule.multiplier);
    let basis = match slowest {
        Ok((millis, solution)) => {
            draft.manifest.limits.bounds.time = Bounds::new(Some(rule.limit_ms(millis)), None).time;
            let took = Time(Duration::from_millis(millis));
            format!(
                "as its judge does, that is {times} times the slowest run, rounded up; on this machine {solution} took {took}"
            )
        }
        Err(reason) => format!("its judge takes {times} times the slowest accepted run, but {reason}"),
    };
    let limit = draft.manifest.limits.bounds.time.as_deref().unwrap_or("");
    draft
        .losses
        .may_change_points(format!("the original states no time limit, so {limit} is assumed: {basis}"));
    Ok(())
}
