//! A value that is given by the ends of what is possible, such as `max/2`.

use crate::notation::interval::Interval;
use crate::notation::number::Constants;
use crate::notation::{Number, evaluate};

#[derive(Debug, Clone, PartialEq)]
pub struct RangeFormula(String);

impl RangeFormula {
    /// None unless it is arithmetic on numbers, `min`, `max`, `sqrt` and `pow2`.
    pub fn parse(text: &str) -> Option<RangeFormula> {
        let formula = RangeFormula(text.to_owned());
        formula.value(Interval::new(7, 1000), 0).map(|_| formula)
    }

    /// `scale` is the number of decimals in `range` and in the result.
    pub fn value(&self, range: Interval, scale: u32) -> Option<i128> {
        let unit = 10i128.pow(scale);
        let root = range.high.max(0).saturating_mul(unit).isqrt();
        let named = [
            ("min", range.low),
            ("max", range.high),
            ("sqrt", root),
            ("pow2", unit << (range.high / unit).max(1).ilog2()),
        ];
        let constants: Constants =
            named.into_iter().map(|(name, digits)| (name.to_owned(), Number { digits, scale })).collect();
        let Number { digits, scale: own } = evaluate(&self.0, &constants).ok()?;
        match scale.checked_sub(own) {
            Some(missing) => digits.checked_mul(10i128.pow(missing)),
            None => Some(digits.div_euclid(10i128.checked_pow(own - scale)?)),
        }
    }
}

/// The part of `range` between two formulas, or else its nearest end.
pub fn between(ends: &[RangeFormula; 2], range: Interval, scale: u32) -> Option<Interval> {
    let inside = |formula: &RangeFormula| Some(formula.value(range, scale)?.min(range.high).max(range.low));
    let (low, high) = (inside(&ends[0])?, inside(&ends[1])?);
    Some(Interval::new(low.min(high), high))
}
