//! How long a search may go on.

use std::time::Duration;

/// A search ends when either is spent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Budget {
    pub time: Option<Duration>,
    /// How many inputs may be made.
    pub runs: Option<u64>,
}

impl Budget {
    pub const ENDLESS: Budget = Budget { time: None, runs: None };

    pub fn is_spent(&self) -> bool {
        self.time == Some(Duration::ZERO) || self.runs == Some(0)
    }

    pub fn part(self, share: f64) -> Budget {
        Budget {
            time: self.time.map(|time| time.mul_f64(share)),
            runs: self.runs.map(|runs| (runs as f64 * share) as u64),
        }
    }

    pub fn at_most(self, runs: u64) -> Budget {
        Budget { runs: Some(self.runs.map_or(runs, |own| own.min(runs))), ..self }
    }

    pub fn spend(&mut self, spent: BudgetSpent) {
        self.time = self.time.map(|time| time.saturating_sub(spent.time));
        self.runs = self.runs.map(|runs| runs.saturating_sub(spent.runs));
    }
}

#[derive(Clone, Copy, Default)]
pub struct BudgetSpent {
    pub time: Duration,
    pub runs: u64,
}
