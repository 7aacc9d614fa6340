//! The inputs that validation must refuse.

use std::ops::Range;

use super::at::At;
use super::model::Content;
use super::paths;
use super::raw::{self, TextOrTable};
use super::source::Source;
use super::subtasks::subtask_id;
use crate::diagnostic::Result;
use crate::ids::SubtaskId;

pub struct InvalidInput {
    pub content: Content,
    /// With one, the input is valid for the task, and this subtask must refuse it.
    pub subtask: Option<SubtaskId>,
    pub span: Range<usize>,
}

pub fn invalid_inputs(source: &Source, file: &raw::File) -> Result<Vec<InvalidInput>> {
    let checked = |entry: &At<TextOrTable<raw::InvalidInput>>| {
        let (content, subtask) = match &entry.value {
            TextOrTable::Text(path) => {
                (Content::File(paths::inside(source, &entry.with(path.clone()))?), None)
            }
            TextOrTable::Table(table) => (content(source, &entry.with(table))?, table.subtask.as_ref()),
        };
        let subtask = subtask.map(|wanted| subtask_id(source, file, wanted)).transpose()?;
        Ok(InvalidInput { content, subtask, span: entry.span.clone() })
    };
    file.input.iter().flat_map(|input| &input.invalid).map(checked).collect()
}

fn content(source: &Source, table: &At<&raw::InvalidInput>) -> Result<Content> {
    match (&table.text, &table.file) {
        // Without its last newline it would be refused whatever it held, and so would prove nothing.
        (Some(text), None) if !text.is_empty() && !text.ends_with('\n') => {
            Ok(Content::Text(format!("{text}\n")))
        }
        (Some(text), None) => Ok(Content::Text(text.clone())),
        (None, Some(path)) => paths::inside(source, path).map(Content::File),
        _ => {
            let help = r#"write it like { text = "0\n" } or { file = "bad.in", subtask = 1 }"#;
            source.refuse(&table.span, "an invalid input needs exactly one of `text` and `file`", help)
        }
    }
}
