//! The time limit that would suit the solutions of one language.

use std::time::Duration;

use schemars::JsonSchema;
use serde::Serialize;

use super::timing::{MARGIN_OF_CORRECT, MARGIN_OF_SLOW, Mark};
use crate::package::Time;

/// With no slow solution to go by, a limit is so many times the slowest correct run.
const ROOM: f64 = 3.0;
/// Below this, starting a program is too much of the limit.
const LEAST_ADVISED_MS: f64 = 100.0;

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct LanguageTiming {
    pub language: String,
    pub limit_ms: u64,
    pub slowest_correct: Mark,
    pub fastest_too_slow: Option<Mark>,
    /// Never the limit that it has.
    pub advised_limit_ms: Option<u64>,
}

pub fn in_words(milliseconds: u64) -> Time {
    Time(Duration::from_millis(milliseconds))
}

/// As far from both runs as can be, in proportion, and then a round number.
pub fn separating_limit(limit_ms: u64, correct: &Mark, slow: &Mark) -> Option<u64> {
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
    pub fn new(language: &str, limit_ms: u64, correct: Mark, slow: Option<Mark>) -> LanguageTiming {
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
        if self.slowest_correct.at_least {
            return format!(
                "{}: a correct solution does not end within its limit of {}",
                self.language,
                in_words(self.limit_ms)
            );
        }
        let (limit, slow) = (in_words(self.limit_ms), self.fastest_too_slow.as_ref());
        let is_cramped = self.slowest_correct.is_tight() || slow.is_some_and(Mark::is_close);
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

#[cfg(test)]
mod tests {
    use super::*;

    fn advised(correct_ms: u64, slow_ms: Option<u64>) -> Option<u64> {
        let mark = |time_ms| Mark {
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
