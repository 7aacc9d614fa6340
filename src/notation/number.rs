//! Exact decimals.

use std::fmt;

use indexmap::IndexMap;

pub type Constants = IndexMap<String, Number>;

pub const MOST_DECIMALS: u32 = 18;

/// `digits / 10^scale`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Number {
    pub digits: i128,
    pub scale: u32,
}

impl Number {
    pub fn whole(digits: i128) -> Number {
        Number { digits, scale: 0 }
    }

    /// `2.0` has one. In `2.5e5` it only belongs to the way of writing an integer.
    pub fn has_point(text: &str) -> bool {
        text.contains('.') && !text.contains(['e', 'E'])
    }

    /// The same value with no decimals, if it is whole.
    pub fn whole_if_it_can_be(self) -> Number {
        let unit = 10i128.pow(self.scale);
        if self.digits % unit == 0 { Number::whole(self.digits / unit) } else { self }
    }

    /// Reads forms such as `-12`, `300_000`, `1e6`, `2.5e5` and `1e-6`, with the least scale.
    pub fn parse(text: &str) -> Option<Number> {
        let text = text.replace('_', "").to_ascii_lowercase();
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let mut digits: i128 = format!("{whole}{fraction}").parse().ok()?;
        let mut scale = fraction.len() as i64 - i64::from(exponent.parse::<i16>().ok()?);
        while scale > 0 && digits % 10 == 0 {
            (digits, scale) = (digits / 10, scale - 1);
        }
        if scale < 0 {
            return Some(Number::whole(digits.checked_mul(10i128.checked_pow(-scale as u32)?)?));
        }
        (scale <= MOST_DECIMALS.into()).then_some(Number { digits, scale: scale as u32 })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let scale = self.scale as usize;
        let digits = format!("{:0>1$}", self.digits.unsigned_abs(), scale + 1);
        let (whole, fraction) = digits.split_at(digits.len() - scale);
        let fraction = fraction.trim_end_matches('0');
        let (sign, point) =
            (if self.digits < 0 { "-" } else { "" }, if fraction.is_empty() { "" } else { "." });
        write!(out, "{sign}{whole}{point}{fraction}")
    }
}
