//! Points, as exact fractions.

use std::ops::{Add, Mul};

use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::notation::Scalar;

/// An exact fraction, such as 8, 12.5 or "100/3".
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, JsonSchema)]
#[serde(try_from = "Scalar")]
#[schemars(with = "Scalar")]
pub struct Points(pub BigRational);

impl Points {
    pub fn whole(count: i64) -> Points {
        Points(BigRational::from_integer(count.into()))
    }

    /// Reads `12`, `-0.25`, `1e-3` and `1/3`, with any number of digits that a program might print.
    pub fn parse(text: &str) -> Option<Points> {
        let decimal = |text: &str| {
            let (mantissa, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let exponent = exponent
                .parse::<i16>()
                .ok()
                .filter(|exponent| exponent.unsigned_abs() < 400 && text.len() < 400)?;
            let digits = fraction
                .bytes()
                .all(|byte| byte.is_ascii_digit())
                .then(|| format!("{whole}{fraction}").parse().ok())??;
            Some(
                BigRational::from_integer(digits)
                    * Points::whole(10).0.pow(i32::from(exponent) - fraction.len() as i32),
            )
        };
        match text.split_once('/') {
            Some((top, bottom)) => {
                Some(Points(decimal(top)? / decimal(bottom).filter(|bottom| !bottom.is_zero())?))
            }
            None => decimal(text).map(Points),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.0.is_one()
    }

    /// `self / whole`; nothing out of nothing is all.
    pub fn share_of(&self, whole: &Points) -> Points {
        if whole.is_zero() { Points::whole(1) } else { Points(&self.0 / &whole.0) }
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.0.is_integer().then(|| self.0.to_integer().to_i64())?
    }

    pub fn as_float(&self) -> f64 {
        self.0.to_f64().unwrap_or(0.0)
    }

    /// Such as `100/3`, which `parse` reads back.
    pub fn exact(&self) -> String {
        self.0.to_string()
    }
}

impl TryFrom<Scalar> for Points {
    type Error = String;

    fn try_from(value: Scalar) -> Result<Points, String> {
        let points = Points::parse(&value.to_string())
            .filter(|points| !points.0.is_negative() && *points <= Points::whole(1_000_000_000));
        points.ok_or_else(|| format!("`{value}` is not a number of points\nwrite a number from 0 to 10^9, such as 8, 12.5 or \"100/3\""))
    }
}

impl Mul for &Points {
    type Output = Points;

    fn mul(self, other: &Points) -> Points {
        Points(&self.0 * &other.0)
    }
}

impl<'a> std::iter::Sum<&'a Points> for Points {
    fn sum<I: Iterator<Item = &'a Points>>(all: I) -> Points {
        Points(all.map(|points| &points.0).fold(BigRational::zero(), Add::add))
    }
}

/// For `#[serde(with)]`, where points must come back exactly.
pub mod exactly {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use super::Points;

    pub fn serialize<S: Serializer>(points: &Points, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(&points.exact())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Points, D::Error> {
        String::deserialize(input)?.parse().map(Points).map_err(Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_are_exact_and_shown_with_two_decimals() {
        let third = Points::parse("100/3").unwrap();
        assert_eq!(third.to_string(), "33.33");
        assert_eq!([&third, &third, &third].into_iter().sum::<Points>(), Points::whole(100));
        assert_eq!(Points::parse("0.5000000000000000000000000000000000000000000"), Points::parse("5e-1"));
        assert_eq!(["nan", "1/0", "", "1.-5", "50%"].map(Points::parse), [const { None }; 5]);
    }
}
