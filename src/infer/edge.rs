//! Finds the greatest value that is taken, with few questions where it is a round number.

use crate::diagnostic::Result;

/// A value that costs nothing to try goes to the far end after so many powers of ten.
const POWERS_BEFORE_END: usize = 3;
/// A validator that reads decimals as floats sees about so many digits.
const FLOAT_PRECISION: i128 = 1_000_000_000_000;

#[derive(Debug, PartialEq)]
pub enum Edge {
    /// This value is taken, and the next is refused.
    At(i128),
    /// The far end is taken.
    Beyond,
    /// This value is taken, and of some greater one nothing could be learnt.
    Unknown(i128),
}

pub struct EdgeSearch {
    /// Known to be taken.
    pub start: i128,
    pub end: i128,
    /// Large values are costly to try.
    pub is_size: bool,
    pub has_decimals: bool,
}

fn power_above(value: i128) -> i128 {
    match value {
        ..-1 => -1,
        -1 => 0,
        0 => 1,
        _ => 10i128.saturating_pow(value.ilog10() + 1),
    }
}

/// One near the middle, with as many zeros at its end as any. There must be a value between the two.
fn roundest_between(low: i128, high: i128) -> i128 {
    if high <= 0 {
        return -roundest_between(-high, -low);
    }
    if high / 20 > low.max(1) {
        return 10i128.pow((low.max(1).ilog10() + 1 + (high - 1).ilog10()) / 2);
    }
    let multiple = |unit: i128| {
        let (first, last) = (low.div_euclid(unit) + 1, (high - 1).div_euclid(unit));
        (first <= last).then(|| (first + last).div_euclid(2) * unit)
    };
    (0..=high.ilog10()).rev().find_map(|zeros| multiple(10i128.pow(zeros))).unwrap_or(low + 1)
}

impl EdgeSearch {
    /// `ask` tries the least possible value from the given one on. It gives that value and whether it is taken.
    pub fn run(&self, mut ask: impl FnMut(i128) -> Result<Option<(i128, bool)>>) -> Result<Edge> {
        let (mut taken, mut refused, mut powers, mut is_next_untried) = (self.start, None, 0, true);
        while taken < self.end {
            let next = taken + if self.has_decimals { (taken.abs() / FLOAT_PRECISION).max(1) } else { 1 };
            let guess = match refused {
                Some(refused) if refused <= next => return Ok(Edge::At(taken)),
                Some(_) if is_next_untried => next,
                Some(refused) => roundest_between(taken, refused),
                None if taken == self.start => next,
                None if self.is_size || powers <= POWERS_BEFORE_END => power_above(taken).min(self.end),
                None => self.end,
            };
            powers += 1;
            match ask(guess)? {
                Some((value, true)) => (taken, is_next_untried) = (value, guess != next),
                Some((_, false)) => refused = Some(guess),
                None => return Ok(Edge::Unknown(taken)),
            }
        }
        Ok(Edge::Beyond)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn searched(start: i128, edge: i128, step: i128) -> (Edge, usize) {
        let (search, mut questions) =
            (EdgeSearch { start, end: 1 << 62, is_size: false, has_decimals: false }, 0);
        let found = search.run(|guess| {
            questions += 1;
            let value = guess + (-guess).rem_euclid(step);
            Ok(Some((value, value <= edge)))
        });
        (found.unwrap(), questions)
    }

    #[test]
    fn a_round_edge_takes_few_questions() {
        assert_eq!(searched(1000, 1000, 1), (Edge::At(1000), 1));
        assert_eq!(searched(997, 1000, 1), (Edge::At(1000), 4));
        assert_eq!(searched(-7, -1, 1), (Edge::At(-1), 3));
        assert!(matches!(searched(20, 200_000, 1), (Edge::At(200_000), ..20)));
        assert_eq!(searched(5, i128::MAX, 1).0, Edge::Beyond);
    }

    proptest! {
        #![proptest_config(crate::notation::tests::seeded(500))]
        #[test]
        fn any_edge_is_found(start in -5000i128..5000, digits in 0u32..12, gap in 0i128..1000, step in 1i128..3) {
            let edge = (start + gap * 7i128.pow(digits)) * step;
            prop_assert_eq!(searched(start * step, edge, step).0, Edge::At(edge));
        }
    }
}
