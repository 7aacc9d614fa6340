//! A tool's arguments as they are written.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::notation::Scalar;
use crate::package::values::Words;

/// A list of words and values, or one string that is split as a shell would.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(try_from = "WrittenArgs")]
pub struct ToolArgs(pub Vec<Argument>);

#[derive(Deserialize, JsonSchema)]
#[serde(
    untagged,
    expecting = "expected a string, or a list of words and of values such as { value = \"N\" }"
)]
enum WrittenArgs {
    Line(String),
    List(Vec<Argument>),
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum Argument {
    Word(Scalar),
    Value {
        /// A constant, or an expression over constants.
        value: String,
    },
}

impl TryFrom<WrittenArgs> for ToolArgs {
    type Error = String;

    fn try_from(spelling: WrittenArgs) -> Result<ToolArgs, String> {
        Ok(ToolArgs(match spelling {
            WrittenArgs::Line(line) => {
                Words::split(&line)?.0.into_iter().map(|word| Argument::Word(Scalar::Text(word))).collect()
            }
            WrittenArgs::List(arguments) => arguments,
        }))
    }
}

impl ToolArgs {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
