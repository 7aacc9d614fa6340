//! What the times of the runs say of the limits: warnings, and the limit that would suit each language.

use std::time::Duration;

use schemars::JsonSchema;
use serde::Serialize;

use crate::diagnostic::{Diagnostic, Subject};
use crate::judge::TestResult;
use crate::package::{Package, Time};
use crate::program::Program;

/// With no slow solution to go by, a limit is so many times the slowest correct run.
const ROOM: f64 = 3.0;
/// Below this, starting a program is too much of the limit.
const LEAST_ADVISED_MS: f64 = 100.0;

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct LanguageTiming {
    pub language: String,
    pub limit_ms: u64,
    pub slowest_correct: TimedRun,
    pub fastest_too_slow: Option<TimedRun>,
    /// Never the limit that it has.
    pub advised_limit_ms: Option<u64>,
}

pub fn in_words(milliseconds: u64) -> Time {
    Time(Duration::from_millis(milliseconds))
}

/// As far from both runs as can be, in proportion, and then a round number.
pub fn separating_limit(limit_ms: u64, correct: &TimedRun, slow: &TimedRun) -> Option<u64> {
    let (least, most) = ((correct.ratio() * limit_ms as f64).max(1.0), slow.ratio() * limit_ms as f64);
    let between_margins = (least * MARGIN_OF_CORRECT * most / MARGIN_OF_SLOW).sqrt();
    let highest = (least * most).sqrt().max(most / MARGIN_OF_SLOW);
    let middle = between_margins.max(most / 8.0).min(highest);
    let steps = [500.0, 100.0, 10.0, 1.0].into_iter().filter(|step| middle >= 2.0 * step);
    steps
        .map(|step| (middle / step).round() * step)
        .find(|&rounded| least < rounded && rounded < most)
        .map(|rounded| rounded as u64)
}

pub(super) fn with_room(milliseconds: f64) -> u64 {
    let wanted = (ROOM * milliseconds).max(LEAST_ADVISED_MS);
    let step = if wanted > 1000.0 { 500.0 } else { 100.0 };
    ((wanted / step).ceil() * step) as u64
}

impl LanguageTiming {
    pub fn new(language: &str, limit_ms: u64, correct: TimedRun, slow: Option<TimedRun>) -> LanguageTiming {
        let needed = correct.ratio() * limit_ms as f64;
        let leaves_margins = |limit: &u64| {
            let share = *limit as f64 / limit_ms as f64;
            correct.ratio() * MARGIN_OF_CORRECT <= share
                && slow.as_ref().is_none_or(|slow| slow.ratio() >= MARGIN_OF_SLOW * share)
        };
        let advised = match &slow {
            // How much longer it would have run is not known.
            _ if correct.at_least => None,
            Some(_) if leaves_margins(&limit_ms) => None,
            Some(slow) if slow.at_least => Some(with_room(needed)).filter(leaves_margins),
            Some(slow) => separating_limit(limit_ms, &correct, slow).filter(leaves_margins),
            None => Some(with_room(needed)),
        };
        LanguageTiming {
            language: language.to_owned(),
            limit_ms,
            advised_limit_ms: advised.filter(|&advised| advised != limit_ms),
            slowest_correct: correct,
            fastest_too_slow: slow,
        }
    }

    pub fn describe(&self) -> String {
        let (limit, slow) = (in_words(self.limit_ms), self.fastest_too_slow.as_ref());
        if self.slowest_correct.at_least {
            return format!("{}: a correct solution does not end within its limit of {limit}", self.language);
        }
        let is_cramped = self.slowest_correct.is_tight() || slow.is_some_and(TimedRun::is_close);
        let advice = match self.advised_limit_ms.map(in_words) {
            Some(advised) if is_cramped => format!("a limit of {advised} would suit better than its {limit}"),
            Some(advised) => format!("its limit of {limit} suits, and so would {advised}"),
            None if is_cramped => "no limit leaves room on both sides".to_owned(),
            None => format!("its limit of {limit} suits"),
        };
        format!(
            "{}: {advice}; correct runs take up to {}",
            self.language,
            in_words(self.slowest_correct.time_ms)
        )
    }
}

/// A correct run should fit the limit this many times.
pub(super) const MARGIN_OF_CORRECT: f64 = 2.0;

pub(super) const MARGIN_OF_SLOW: f64 = 1.5;

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct TimedRun {
    pub solution: String,
    pub language: String,
    pub test: String,
    pub time_ms: u64,
    pub limit_ms: u64,
    /// It was stopped there.
    pub at_least: bool,
}

#[derive(Debug, Clone, Default, Serialize, JsonSchema)]
pub struct Timing {
    pub slowest_correct: Option<TimedRun>,
    pub fastest_too_slow: Option<TimedRun>,
    /// For the task's own limit, with the others in proportion; none if nothing separates them.
    pub separating_limit_ms: Option<u64>,
    /// For each language that has a correct run.
    pub languages: Vec<LanguageTiming>,
    /// Every solution ran in every subtask, without which no limit can be advised.
    #[serde(skip)]
    pub is_whole: bool,
}

impl TimedRun {
    pub(super) fn new(package: &Package, program: &Program, result: &TestResult) -> TimedRun {
        TimedRun {
            solution: program.name.clone(),
            language: program.language().unwrap_or_default().to_owned(),
            test: package.tests[result.test].name.clone(),
            time_ms: result.run.time_ms,
            limit_ms: result.limit_ms,
            at_least: result.run.was_cut_off,
        }
    }

    /// In limits.
    pub(super) fn ratio(&self) -> f64 {
        (self.time_ms as f64 / self.limit_ms as f64).max(if self.at_least { MARGIN_OF_SLOW } else { 0.0 })
    }

    /// For a correct run.
    pub(super) fn is_tight(&self) -> bool {
        self.ratio() * MARGIN_OF_CORRECT > 1.0
    }

    /// For a too-slow run.
    pub(super) fn is_close(&self) -> bool {
        self.ratio() < MARGIN_OF_SLOW
    }

    pub fn describe(&self) -> String {
        let time = in_words(self.time_ms);
        let more = if self.at_least { "more than " } else { "" };
        format!("{} takes {more}{time} on {}", self.solution, self.test)
    }
}

impl Timing {
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let cure = |mark: &TimedRun, other: &str| {
            let own = self.languages.iter().find(|own| own.language == mark.language);
            match own.and_then(|own| own.advised_limit_ms) {
                Some(limit) => format!("give {} a limit of {}, or {other}", mark.language, in_words(limit)),
                None => other.to_owned(),
            }
        };
        let tight = self
            .languages
            .iter()
            .map(|own| &own.slowest_correct)
            .filter(|mark| mark.is_tight() && !mark.at_least);
        let close = self.fastest_too_slow.iter().filter(|mark| mark.is_close());
        let warning = |mark: &TimedRun, risk: &str, other_cure: &str| {
            let warning =
                Diagnostic::warning(format!("{}, {risk}", mark.describe())).help(cure(mark, other_cure));
            warning.about(Subject::File, [&mark.solution]).about(Subject::Test, [&mark.test])
        };
        let risk = "over half of its limit, so it could fail on a slower judge";
        let tight = tight.map(|mark| warning(mark, risk, "make that solution faster"));
        let close = close.map(|mark| {
            let other_cure = "add a test on which it is slower; `olympack hunt --slowest` seeks one";
            warning(mark, "under 1.5 limits, so it could pass on a faster judge", other_cure)
        });
        tight.chain(close).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn advised(correct_ms: u64, slow_ms: Option<u64>) -> Option<u64> {
        let mark = |time_ms| TimedRun {
            solution: String::new(),
            language: String::new(),
            test: String::new(),
            time_ms,
            limit_ms: 1000,
            at_least: time_ms >= 1500,
        };
        LanguageTiming::new("c", 1000, mark(correct_ms), slow_ms.map(mark)).advised_limit_ms
    }

    #[test]
    fn advice_cures_the_warning_and_is_never_the_present_limit() {
        assert_eq!([advised(3, None), advised(320, None), advised(700, None)], [Some(100), None, Some(2500)]);
        assert_eq!([advised(300, Some(1500)), advised(600, Some(3000))], [None, Some(2000)]);
        assert_eq!(advised(600, Some(1500)), None, "it was stopped before the longer limit");
        assert_eq!(
            [advised(100, Some(1200)), advised(550, Some(1400)), advised(1500, None)],
            [Some(400), None, None]
        );
    }
}
