//! `[input.steps]` as it is written.

use std::fmt;

use schemars::JsonSchema;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, SeqAccess};
use serde::{Deserialize, Deserializer};

use crate::package::At;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table such as { needs = \"x in S\", does = \"S -= x\" }")]
pub struct Step {
    /// What must hold before such a line, such as "x in S".
    pub needs: Option<At<TextOrList>>,
    /// What it changes, in order: "S += x", "S -= x", "pop(S)" or "clear(S)".
    pub does: Option<At<TextOrList>>,
}

#[derive(JsonSchema)]
#[schemars(untagged, inline)]
pub enum TextOrList {
    Text(String),
    List(Vec<At<String>>),
}

// By hand, since serde's untagged enums lose the spans.
impl<'de> Deserialize<'de> for TextOrList {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<TextOrList, D::Error> {
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = TextOrList;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a string or a list of strings")
            }

            fn visit_str<E>(self, text: &str) -> Result<TextOrList, E> {
                Ok(TextOrList::Text(text.to_owned()))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<TextOrList, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(list)).map(TextOrList::List)
            }
        }
        input.deserialize_any(Visitor)
    }
}

impl Step {
    pub fn needs(&self) -> Vec<At<String>> {
        listed(self.needs.as_ref())
    }

    pub fn does(&self) -> Vec<At<String>> {
        listed(self.does.as_ref())
    }
}

fn listed(texts: Option<&At<TextOrList>>) -> Vec<At<String>> {
    match texts {
        Some(At { value: TextOrList::Text(text), span }) => {
            vec![At { value: text.clone(), span: span.clone() }]
        }
        Some(At { value: TextOrList::List(list), .. }) => list.clone(),
        None => Vec::new(),
    }
}
