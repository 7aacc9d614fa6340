//! How a judge makes a time limit from the solutions' runs.

/// The limit is the slowest run times `multiplier`, rounded up to a multiple of `step_ms`.
pub struct TimeRule {
    pub multiplier: f64,
    pub step_ms: f64,
    /// The paths, in the new package, of the solutions whose runs count.
    pub solutions: Vec<String>,
}

impl TimeRule {
    pub(super) fn limit_ms(&self, slowest_ms: u64) -> f64 {
        (slowest_ms as f64 * self.multiplier / self.step_ms).ceil().max(1.0) * self.step_ms
    }
}

#[cfg(test)]
mod tests {
    use super::TimeRule;

    #[test]
    fn a_limit_is_a_whole_number_of_steps_and_at_least_one() {
        let rule = |multiplier, step_ms| TimeRule { multiplier, step_ms, solutions: Vec::new() };
        assert_eq!([0, 200, 201].map(|run| rule(5.0, 1000.0).limit_ms(run)), [1000.0, 1000.0, 2000.0]);
        assert_eq!(rule(2.0, 250.0).limit_ms(300), 750.0);
    }
}
