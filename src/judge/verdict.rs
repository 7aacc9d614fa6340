//! From an attempt to its verdict.

use serde::{Deserialize, Serialize};

use super::attempt::Attempt;
use super::case::Case;
use super::excerpt::Written;
use super::referee::PACKAGES_FAULT;
use crate::diagnostic::{Diagnostic, Result};
use crate::package::{Limits, Size, Time};
use crate::program::Program;
use crate::sandbox::{End, MemoryFault};
use crate::score::{Points, Score, Verdict};

const BOTH_WAITED: &str =
    "waited while the interactor waited for it too; does it flush its output after each line?";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub verdict: Verdict,
    pub score: Score,
    pub time_ms: u64,
    pub memory_kib: u64,
    /// It was stopped for time, so `time_ms` is only a lower bound.
    pub was_cut_off: bool,
    /// It was stopped while it waited, well within its time.
    pub was_blocked: bool,
    pub message: String,
    /// Only where a report may show it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub written: Option<Box<Written>>,
    /// It comes from the cache, and was not run by this command.
    #[serde(skip)]
    pub is_reused: bool,
}

impl Run {
    pub fn skipped() -> Run {
        Run {
            verdict: Verdict::Skip,
            score: Score::zero(),
            time_ms: 0,
            memory_kib: 0,
            was_cut_off: false,
            was_blocked: false,
            written: None,
            message: String::new(),
            is_reused: false,
        }
    }

    pub(super) fn of(attempt: &Attempt, program: &Program, case: &Case) -> Run {
        let (verdict, score, message) = match (failure(attempt, program, case.limits), &attempt.ruling) {
            (Some((verdict, message)), _) => (verdict, Score::zero(), message),
            (None, Some(ruling)) => {
                (ruling.score.verdict(case.worth), ruling.score.clone(), ruling.comment.clone())
            }
            (None, None) => (Verdict::Ok, Score::full(), String::new()),
        };
        Run {
            verdict,
            score,
            time_ms: attempt.time.as_millis() as u64,
            memory_kib: attempt.memory >> 10,
            was_cut_off: attempt.end.is_out_of_time(),
            was_blocked: attempt.end == End::OutOfWallTime && attempt.time < case.limits.time,
            written: None,
            message,
            is_reused: false,
        }
    }

    /// Whether this command really ran it.
    pub fn is_fresh(&self) -> bool {
        !self.is_reused && self.verdict != Verdict::Skip
    }

    /// A checker that gives points may not give more than the test's own group has.
    pub fn check_scale(&self, worth: &Points, test: &str) -> Result<()> {
        match &self.score {
            Score::Points(points) if points > worth && !worth.is_zero() => {
                let message =
                    format!("on {test}, the checker gave {points} points, and the group has only {worth}");
                let help = format!("{PACKAGES_FAULT}: give its scale with `full_score`");
                Err(Diagnostic::error(message).help(help).into())
            }
            _ => Ok(()),
        }
    }
}

/// None if the output decides.
fn failure(attempt: &Attempt, program: &Program, limits: Limits) -> Option<(Verdict, String)> {
    let is_late = attempt.time.as_millis() > limits.time.as_millis();
    let did = attempt.end.describe();
    Some(match &attempt.end {
        End::Forbidden(_) => (Verdict::Rv, did),
        End::TooMuchOutput => {
            (Verdict::Ole, format!("wrote more than {} of output, or too large a file", Size(limits.output)))
        }
        End::OutOfMemory(MemoryFault::Grew) => {
            (Verdict::Mle, format!("used more than {} of memory", Size(limits.memory)))
        }
        End::OutOfMemory(_) => (Verdict::Mle, did),
        End::OutOfWallTime if attempt.was_awaited => (Verdict::Tle, BOTH_WAITED.to_owned()),
        End::OutOfWallTime => (Verdict::Tle, did),
        // The interactor rejected it.
        End::Stopped if attempt.ruling.is_some() => return None,
        end if is_late || *end == End::OutOfCpuTime => {
            (Verdict::Tle, format!("took more than {}", Time(limits.time)))
        }
        End::Exited(0) => return None,
        _ => match program.exception(&attempt.stderr) {
            Some(name) => (Verdict::Re, format!("{did} ({name})")),
            None => (Verdict::Re, did),
        },
    })
}
