//! A value of a manifest, with its place there.

use std::ops::{Deref, Range};

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer};

// A value and where it stands in the file. A doc comment would describe every key in the schema.
#[derive(Debug, Clone, JsonSchema)]
#[schemars(transparent, inline)]
pub struct At<T> {
    pub value: T,
    #[schemars(skip)]
    pub span: Range<usize>,
}

impl<T> At<T> {
    /// Another value at the same place.
    pub fn with<U>(&self, value: U) -> At<U> {
        At { value, span: self.span.clone() }
    }
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<At<T>, D::Error> {
        toml::Spanned::deserialize(input)
            .map(|spanned| At { span: spanned.span(), value: spanned.into_inner() })
    }
}

/// A path inside the package, with forward slashes and no `.` or `..`. It may not exist yet.
pub type PackagePath = At<String>;
