//! The arguments of a validator, checker or interactor, among which may be the values of constants.

use super::at::At;
use super::constants;
use super::raw::{self, Argument};
use super::source::Source;
use crate::diagnostic::Result;
use crate::notation::{self, Constants};
use crate::package::raw::ToolArgs;

// Braces within a word are text, so a value has a form of its own.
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
