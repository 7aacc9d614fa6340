//! Times, sizes, points and lists of words, as authors write them.

use std::fmt;
use std::ops::{Add, Mul};
use std::time::Duration;

use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize, Serializer};

use super::raw::Scalar;
use crate::notation::Number;

/// A number and its unit, as a count of the smallest unit.
fn measure(text: &str, units: &[(&str, i128)]) -> Option<u64> {
    let (number, unit) = text.trim().split_at(text.trim().rfind(|letter: char| letter.is_ascii_digit())? + 1);
    let factor = units.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit.trim()))?.1;
    let number = Number::parse(number)?;
    u64::try_from(number.digits.checked_mul(factor)? / 10i128.pow(number.scale)).ok()
}

/// A time such as "2s", "1.5s" or "1500ms".
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize, JsonSchema)]
#[serde(try_from = "Scalar")]
#[schemars(with = "String", extend("pattern" = r"^\s*[-+.0-9_eE]*[0-9]\s*([mM]?[sS]|[mM]([iI][nN])?|[hH])\s*$"))]
pub struct Time(pub Duration);

impl std::str::FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Time, String> {
        let millis =
            measure(text, &[("ms", 1), ("s", 1000), ("m", 60_000), ("min", 60_000), ("h", 3_600_000)]);
        let time = millis
            .filter(|millis| (1..=86_400_000).contains(millis))
            .map(|millis| Time(Duration::from_millis(millis)));
        time.ok_or_else(|| format!("`{text}` is not a time\nwrite a number and its unit, from 1ms to 24h, such as \"2s\", \"1.5s\" or \"1500ms\""))
    }
}

impl TryFrom<Scalar> for Time {
    type Error = String;

    fn try_from(value: Scalar) -> Result<Time, String> {
        value.to_string().parse()
    }
}

impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}s", Number { digits: self.0.as_millis() as i128, scale: 3 })
    }
}

/// A size such as "256MiB"; "256MB" means the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize, JsonSchema)]
#[serde(try_from = "Scalar")]
#[schemars(with = "String", extend("pattern" = r"^\s*[-+.0-9_eE]*[0-9]\s*([kKmMgG][iI]?)?[bB]\s*$"))]
pub struct Size(pub u64);

impl TryFrom<Scalar> for Size {
    type Error = String;

    fn try_from(value: Scalar) -> Result<Size, String> {
        let units = [
            ("B", 1),
            ("KiB", 1 << 10),
            ("KB", 1 << 10),
            ("MiB", 1 << 20),
            ("MB", 1 << 20),
            ("GiB", 1 << 30),
            ("GB", 1 << 30),
        ];
        let size =
            measure(&value.to_string(), &units).filter(|bytes| (1..=1 << 40).contains(bytes)).map(Size);
        size.ok_or_else(|| format!("`{value}` is not a size\nwrite a number and its unit, up to 1024GiB, such as \"256MiB\", \"256MB\", \"64KiB\" or \"1GiB\""))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let exact = [(30, "GiB"), (20, "MiB"), (10, "KiB")]
            .into_iter()
            .find(|(shift, _)| self.0.trailing_zeros() >= *shift);
        let (shift, unit) = exact.unwrap_or((0, "B"));
        write!(out, "{}{unit}", self.0 >> shift)
    }
}

/// A number that is not negative, such as 1e-6.
#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(try_from = "Scalar")]
pub struct Decimal(pub f64);

impl TryFrom<Scalar> for Decimal {
    type Error = String;

    fn try_from(value: Scalar) -> Result<Decimal, String> {
        let number =
            value.to_string().parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
        number
            .map(Decimal)
            .ok_or_else(|| format!("`{value}` is not a tolerance\nwrite a number such as 1e-6"))
    }
}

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

/// With at most two decimals.
impl fmt::Display for Points {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let hundredths = (self * &Points::whole(100)).0.round().to_integer().to_i128().unwrap_or(i128::MAX);
        out.pad(&Number { digits: hundredths, scale: 2 }.to_string())
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let text = self.to_string();
        match text.parse() {
            Ok(whole) => out.serialize_i64(whole),
            Err(_) => out.serialize_f64(text.parse().unwrap_or(0.0)),
        }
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
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    use super::Points;

    pub fn serialize<S: Serializer>(points: &Points, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(&points.exact())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Points, D::Error> {
        String::deserialize(input)?.parse().map(Points).map_err(Error::custom)
    }
}

/// A list of words, or one string that is split as a shell would.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(try_from = "Spelling")]
pub struct Words(pub Vec<String>);

#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a string, or a list of words")]
enum Spelling {
    Line(String),
    List(Vec<Scalar>),
}

impl TryFrom<Spelling> for Words {
    type Error = String;

    fn try_from(spelling: Spelling) -> Result<Words, String> {
        match spelling {
            Spelling::Line(line) => shell_words::split(&line)
                .map(Words)
                .map_err(|_| "a quote is never closed\nclose it".to_owned()),
            Spelling::List(words) => Ok(Words(words.iter().map(Scalar::to_string).collect())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_and_sizes_are_read_as_statements_write_them() {
        for text in ["1500ms", "1.5s", "1.5 s", " 0.025min"] {
            assert_eq!(text.parse(), Ok(Time(Duration::from_millis(1500))));
        }
        for text in ["2", "fast", "0s", "-1s", "1,5s", "1e30s", ""] {
            assert!(text.parse::<Time>().is_err(), "{text}");
        }
        for text in ["256MiB", "256MB", "256 mb", "0.25GiB", "262144KiB"] {
            assert_eq!(Size::try_from(Scalar::Text(text.to_owned())), Ok(Size(256 << 20)));
        }
    }

    #[test]
    fn points_are_exact_and_shown_with_two_decimals() {
        let third = Points::parse("100/3").unwrap();
        assert_eq!(third.to_string(), "33.33");
        assert_eq!([&third, &third, &third].into_iter().sum::<Points>(), Points::whole(100));
        assert_eq!(Points::parse("0.5000000000000000000000000000000000000000000"), Points::parse("5e-1"));
        assert_eq!(["nan", "1/0", "", "1.-5", "50%"].map(Points::parse), [const { None }; 5]);
    }
}
