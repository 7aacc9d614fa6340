//! Arithmetic on ranges of integers.

use super::expr::{Binary, Comparison};

/// Stands for no bound; far enough from overflow to be added to.
pub const ENDLESS: i128 = 1 << 124;

/// Both ends are included.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

pub const ANYTHING: Interval = Interval { low: -ENDLESS, high: ENDLESS };
pub const EITHER: Interval = Interval { low: 0, high: 1 };
pub const TRUE: Interval = Interval { low: 1, high: 1 };
pub const FALSE: Interval = Interval { low: 0, high: 0 };

pub fn ceiling(top: i128, bottom: i128) -> i128 {
    -(-top).div_euclid(bottom)
}

impl Interval {
    pub fn new(low: i128, high: i128) -> Interval {
        Interval { low: low.clamp(-ENDLESS, ENDLESS), high: high.clamp(-ENDLESS, ENDLESS) }
    }

    pub fn point(value: i128) -> Interval {
        Interval::new(value, value)
    }

    pub fn at_most(high: i128) -> Interval {
        Interval::new(-ENDLESS, high)
    }

    pub fn at_least(low: i128) -> Interval {
        Interval::new(low, ENDLESS)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn count(self) -> i128 {
        (self.high - self.low + 1).max(0)
    }

    pub fn as_point(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn holds(self, value: i128) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn and(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn or(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn negated(self) -> Interval {
        Interval { low: -self.high, high: -self.low }
    }

    pub fn abs(self) -> Interval {
        Interval { low: self.low.max(-self.high).max(0), high: self.high.max(-self.low) }
    }

    /// An endless side stays endless.
    pub fn plus(self, other: Interval) -> Interval {
        let low = if self.low.min(other.low) == -ENDLESS { -ENDLESS } else { self.low + other.low };
        let high = if self.high.max(other.high) == ENDLESS { ENDLESS } else { self.high + other.high };
        Interval::new(low, high)
    }

    pub fn minus(self, other: Interval) -> Interval {
        self.plus(other.negated())
    }

    fn corners(self, other: Interval, apply: impl Fn(i128, i128) -> i128) -> Interval {
        let (first, second) = (apply(self.low, other.low), apply(self.low, other.high));
        let (third, fourth) = (apply(self.high, other.low), apply(self.high, other.high));
        Interval::new(first.min(second).min(third).min(fourth), first.max(second).max(third).max(fourth))
    }

    pub fn times(self, other: Interval) -> Interval {
        self.corners(other, i128::saturating_mul)
    }

    /// The values that, times something in `factor`, can give something in `self`.
    pub fn without_factor(self, factor: Interval) -> Interval {
        let scaled = |bound: i128, by: i128, divide: fn(i128, i128) -> i128| {
            if bound.abs() == ENDLESS { bound } else { divide(bound, by) }
        };
        match factor {
            Interval { low: 1.., .. } => Interval::new(
                scaled(self.low, if self.low >= 0 { factor.high } else { factor.low }, ceiling),
                scaled(self.high, if self.high >= 0 { factor.low } else { factor.high }, i128::div_euclid),
            ),
            Interval { low: 0, high: 1.. } if self.low > 0 => {
                Interval::at_least(ceiling(self.low, factor.high))
            }
            Interval { high: ..=-1, .. } => self.negated().without_factor(factor.negated()),
            _ => ANYTHING,
        }
    }

    /// All that `operator` can give for operands in these ranges, and perhaps more.
    pub fn apply(self, operator: Binary, other: Interval) -> Interval {
        if let (Some(left), Some(right)) = (self.as_point(), other.as_point()) {
            return operator.apply(left, right).map_or(ANYTHING, Interval::point);
        }
        let exact = |left: i128, right| {
            if left.abs() == ENDLESS { left } else { operator.apply(left, right).unwrap_or(ENDLESS) }
        };
        match operator {
            Binary::Add => self.plus(other),
            Binary::Subtract => self.minus(other),
            Binary::Multiply => self.times(other),
            Binary::Divide if other.low > 0 => self.corners(other, exact),
            Binary::Remainder if other.low > 0 => Interval::new(0, other.high - 1),
            Binary::Power if self.low >= 0 && other.low >= 0 => self.corners(other, exact),
            Binary::Power if other.as_point().is_some_and(|exponent| exponent >= 0 && exponent % 2 == 0) => {
                self.abs().corners(other, exact)
            }
            Binary::Min | Binary::And => {
                Interval { low: self.low.min(other.low), high: self.high.min(other.high) }
            }
            Binary::Max | Binary::Or => {
                Interval { low: self.low.max(other.low), high: self.high.max(other.high) }
            }
            Binary::Compare(test) => {
                let can = |test: Comparison| !self.and(other.compared(test, self)).is_empty();
                Interval { low: (!can(test.negated())).into(), high: can(test).into() }
            }
            _ => ANYTHING,
        }
    }

    /// The values `x` of `among` for which `x test y` can hold with some `y` in `self`.
    pub fn compared(self, test: Comparison, among: Interval) -> Interval {
        match test {
            Comparison::Less => Interval::at_most(self.plus(Interval::point(-1)).high),
            Comparison::AtMost => Interval::at_most(self.high),
            Comparison::Equal => self,
            Comparison::AtLeast => Interval::at_least(self.low),
            Comparison::Greater => Interval::at_least(self.plus(TRUE).low),
            Comparison::Unequal if self.as_point() == Some(among.low) => Interval::at_least(among.low + 1),
            Comparison::Unequal if self.as_point() == Some(among.high) => Interval::at_most(among.high - 1),
            Comparison::Unequal => ANYTHING,
        }
    }
}
