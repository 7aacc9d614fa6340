//! A value in a settings file, where a number may be written as a string.

use std::fmt;

use schemars::JsonSchema;
use serde::Deserialize;

use super::number::Number;

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a number or a string")]
pub enum Scalar {
    Integer(i64),
    Float(f64),
    Text(String),
}

impl fmt::Display for Scalar {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Scalar::Integer(value) => value.fmt(out),
            // The exponent form keeps 1e23 exact, where the plain one shows its binary rounding.
            Scalar::Float(value) => Number::parse(&format!("{value:e}"))
                .map_or(value.to_string(), |number| number.to_string())
                .fmt(out),
            Scalar::Text(text) => text.fmt(out),
        }
    }
}
