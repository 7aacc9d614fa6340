//! Points as people see them: rounded, but never so as to mislead.

use std::fmt;

use num_traits::ToPrimitive;
use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use super::Points;
use crate::notation::Number;

const USUAL_DECIMALS: u32 = 2;
/// JSON numbers are read as `f64`, whose 15 digits leave about this many decimals for a total in the thousands.
const MOST_DECIMALS: u32 = 10;

// A number of points, rounded for display. (A doc comment here could enter the JSON schemas.)
#[derive(Debug, Clone, Copy, PartialEq, JsonSchema)]
#[schemars(with = "f64")]
pub struct Shown(Number);

fn digits(points: &Points, decimals: u32) -> i128 {
    (points * &Points::whole(10i64.pow(decimals))).0.round().to_integer().to_i128().unwrap_or(i128::MAX)
}

impl Shown {
    /// Rounds points that have no maximum to be compared with, such as the full value of a subtask.
    pub fn of(points: &Points) -> Shown {
        Shown::out_of(points, points)
    }

    /// Rounds earned points. A value below `most` is never rounded up to look equal to `most`.
    pub fn out_of(points: &Points, most: &Points) -> Shown {
        Shown::with_decimals(points, most, USUAL_DECIMALS)
    }

    fn with_decimals(points: &Points, most: &Points, scale: u32) -> Shown {
        let highest = if points < most { (digits(most, scale) - 1).max(0) } else { i128::MAX };
        Shown(Number { digits: digits(points, scale).min(highest), scale })
    }

    /// With as many decimals as it takes for those that differ to look different. `sorted` are in order.
    pub fn told_apart(sorted: &[&Points], most: &Points) -> Vec<Shown> {
        let all_with = |decimals| -> Vec<Shown> {
            sorted.iter().map(|points| Shown::with_decimals(points, most, decimals)).collect()
        };
        let is_clear = |shown: &Vec<Shown>| {
            (1..sorted.len()).all(|next| sorted[next - 1] == sorted[next] || shown[next - 1] != shown[next])
        };
        (USUAL_DECIMALS..MOST_DECIMALS)
            .map(all_with)
            .find(is_clear)
            .unwrap_or_else(|| all_with(MOST_DECIMALS))
    }

    pub fn as_float(&self) -> f64 {
        self.to_string().parse().unwrap_or(0.0)
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&self.0.to_string())
    }
}

impl Serialize for Shown {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.to_string().parse() {
            Ok(whole) => out.serialize_i64(whole),
            Err(_) => out.serialize_f64(self.as_float()),
        }
    }
}

/// With at most two decimals.
impl fmt::Display for Points {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Shown::of(self).fmt(out)
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        Shown::of(self).serialize(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(text: &str) -> Points {
        Points::parse(text).unwrap()
    }

    #[test]
    fn less_than_full_never_looks_full() {
        for (earned, most, shown) in [
            ("99.999", "100", "99.99"),
            ("100", "100", "100"),
            ("33.332", "100/3", "33.32"),
            ("66.666", "100", "66.67"),
        ] {
            assert_eq!(Shown::out_of(&points(earned), &points(most)).to_string(), shown);
        }
    }

    #[test]
    fn totals_get_the_decimals_that_tell_them_apart() {
        let told = |totals: &str| {
            let totals: Vec<Points> = totals.split(' ').map(points).collect();
            let shown = Shown::told_apart(&totals.iter().collect::<Vec<_>>(), &points("100"));
            shown.iter().map(Shown::to_string).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(told("100 99.999 100/3 100/3"), "100 99.99 33.33 33.33");
        assert_eq!(told("99.999 33.3334 33.3331"), "99.999 33.3334 33.3331");
    }
}
