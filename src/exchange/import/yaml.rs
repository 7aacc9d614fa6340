//! Settings in YAML, where a number may be written as a string and a list as its one element.

use serde_norway::Value;

use crate::diagnostic::{Diagnostic, Result};
use crate::package::Points;
use crate::store::Tree;

#[derive(Clone, Default)]
pub struct Yaml(Value);

impl Yaml {
    /// A missing file is an empty one.
    pub fn read(tree: &Tree, name: &str) -> Result<Yaml> {
        let broken = |error| {
            Diagnostic::error(format!("{name} is not valid YAML: {error}"))
                .help("correct it in the original package")
        };
        Ok(Yaml(
            tree.text(name)?.map_or(Ok(Value::Null), |text| serde_norway::from_str(&text)).map_err(broken)?,
        ))
    }

    /// Null if there is no such key. Keys that are numbers are found by their text.
    pub fn get(&self, key: &str) -> Yaml {
        self.entries().into_iter().find(|(name, _)| name == key).map(|(_, value)| value).unwrap_or_default()
    }

    pub fn or(self, other: Yaml) -> Yaml {
        if self.0.is_null() { other } else { self }
    }

    pub fn entries(&self) -> Vec<(String, Yaml)> {
        self.0
            .as_mapping()
            .into_iter()
            .flatten()
            .filter_map(|(key, value)| Some((Yaml(key.clone()).text()?, Yaml(value.clone()))))
            .collect()
    }

    pub fn text(&self) -> Option<String> {
        match &self.0 {
            Value::String(text) => Some(text.clone()),
            Value::Number(number) => Some(number.to_string()),
            Value::Bool(flag) => Some(flag.to_string()),
            _ => None,
        }
    }

    pub fn is(&self, text: &str) -> bool {
        self.text().is_some_and(|own| own.eq_ignore_ascii_case(text))
    }

    pub fn number(&self) -> Option<f64> {
        self.text()?.trim().parse().ok().filter(|number: &f64| number.is_finite())
    }

    pub fn points(&self) -> Option<Points> {
        Points::parse(&self.text()?)
    }

    pub fn items(&self) -> Vec<Yaml> {
        match &self.0 {
            Value::Sequence(items) => items.iter().cloned().map(Yaml).collect(),
            Value::Null => Vec::new(),
            _ => vec![self.clone()],
        }
    }

    /// A list's items, or a string's words.
    pub fn words(&self) -> Vec<String> {
        match &self.0 {
            Value::String(text) => text.split_whitespace().map(str::to_owned).collect(),
            _ => self.items().iter().filter_map(Yaml::text).collect(),
        }
    }
}
