//! Times, sizes and lists of words, as authors write them.

use std::fmt;
use std::time::Duration;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::notation::{Number, Scalar};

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
        value.to_string().parse()
    }
}

impl std::str::FromStr for Size {
    type Err = String;

    fn from_str(value: &str) -> Result<Size, String> {
        let units = [
            ("B", 1),
            ("KiB", 1 << 10),
            ("KB", 1 << 10),
            ("MiB", 1 << 20),
            ("MB", 1 << 20),
            ("GiB", 1 << 30),
            ("GB", 1 << 30),
        ];
        let size = measure(value, &units).filter(|bytes| (1..=1 << 40).contains(bytes)).map(Size);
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

/// A list of words, or one string that is split as a shell would.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(try_from = "WrittenWords")]
pub struct Words(pub Vec<String>);

#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a string, or a list of words")]
enum WrittenWords {
    Line(String),
    List(Vec<Scalar>),
}

impl Words {
    pub fn split(line: &str) -> Result<Words, String> {
        shell_words::split(line).map(Words).map_err(|_| "a quote is never closed\nclose it".to_owned())
    }
}

impl TryFrom<WrittenWords> for Words {
    type Error = String;

    fn try_from(spelling: WrittenWords) -> Result<Words, String> {
        match spelling {
            WrittenWords::Line(line) => Words::split(&line),
            WrittenWords::List(words) => Ok(Words(words.iter().map(Scalar::to_string).collect())),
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
}
