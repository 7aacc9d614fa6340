//! The arguments of a validator, checker or interactor, among which may be the values of constants.

use schemars::JsonSchema;
use serde::Deserialize;

use super::constants;
use super::raw::{self, At};
use super::source::Source;
use super::values::Words;
use crate::diagnostic::Result;
use crate::notation::{self, Constants, Scalar};

/// A list of words and values, or one string that is split as a shell would.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(try_from = "Spelling")]
pub struct ToolArgs(Vec<Argument>);

#[derive(Deserialize, JsonSchema)]
#[serde(
    untagged,
    expecting = "expected a string, or a list of words and of values such as { value = \"N\" }"
)]
enum Spelling {
    Line(String),
    List(Vec<Argument>),
}

// Braces within a word are text, so a value has a form of its own.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
enum Argument {
    Word(Scalar),
    Value {
        /// A constant, or an expression over constants.
        value: String,
    },
}

impl TryFrom<Spelling> for ToolArgs {
    type Error = String;

    fn try_from(spelling: Spelling) -> Result<ToolArgs, String> {
        Ok(ToolArgs(match spelling {
            Spelling::Line(line) => {
                Words::split(&line)?.0.into_iter().map(|word| Argument::Word(Scalar::Text(word))).collect()
            }
            Spelling::List(arguments) => arguments,
        }))
    }
}

impl ToolArgs {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

pub fn filled(source: &Source, args: &At<ToolArgs>, constants: &Constants) -> Result<Vec<String>> {
    let word = |argument: &Argument| match argument {
        Argument::Word(word) => Ok(word.to_string()),
        Argument::Value { value } => notation::evaluate(value, constants)
            .map(|number| number.to_string())
            .or_else(|mistake| source.refuse(&args.span, mistake.message, mistake.help)),
    };
    args.0.iter().map(word).collect()
}

/// A tool's own are the same in every subtask, so they may not rest on a constant that one changes.
pub fn of_tool(source: &Source, file: &raw::File, args: &Option<At<ToolArgs>>) -> Result<Vec<String>> {
    let Some(args) = args else { return Ok(Vec::new()) };
    let words = filled(source, args, &constants::of_task(source, file)?)?;
    for (number, subtask) in (1..).zip(&file.subtask).filter(|(_, subtask)| !subtask.constants.is_empty()) {
        if filled(source, args, &constants::of_subtask(source, file, subtask)?)? != words {
            return source.refuse(
                &args.span,
                format!("subtask {number} changes a constant of these arguments, which are the same for all"),
                "give the value in each subtask's `validator_args`, `checker_args` or `interactor_args`",
            );
        }
    }
    Ok(words)
}
