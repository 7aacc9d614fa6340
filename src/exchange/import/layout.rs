//! Writes a manifest as a person would lay it out.

use toml_edit::{Array, DocumentMut, Item, Table};

use super::manifest::Manifest;
use crate::diagnostic::{Diagnostic, Result, one_line};
use crate::package::{ASSUMED_LIMIT, ASSUMED_POINTS, MANIFEST};

/// These stay on their own lines, and get no headers.
const INLINE_IN_SUBTASK: [&str; 2] = ["limits", "tests"];
const LONG_LISTS: [&str; 4] = ["tests", "include_tests", "attachments", "invalid"];
const LONGEST_COMMENT: usize = 1000;

fn comment(item: &mut Item, text: &str) {
    if let Some(value) = item.as_value_mut() {
        value.decor_mut().set_suffix(format!(" # {text}"));
    }
}

impl Manifest {
    pub fn text(&self) -> Result<String> {
        let mut document: DocumentMut = toml_edit::ser::to_document(self)
            .map_err(|error| Diagnostic::error(format!("cannot write {MANIFEST}: {error}")))?;
        for (name, generator) in &self.generators {
            let entry = &mut document["generators"][name];
            if entry.as_table_like().is_some_and(|table| table.len() == 1) {
                *entry = toml_edit::value(&generator.path);
            }
        }
        give_headers(&mut document, &[]);
        for (index, solution) in self.solution.iter().enumerate() {
            if let Some(text) = solution.comment {
                comment(&mut document["solution"][index]["points"], text);
            }
        }
        if let Some(subtasks) = document.get_mut("subtask") {
            self.note_commands(subtasks);
        }
        for key in &self.assumed_limits {
            comment(&mut document["limits"][key], ASSUMED_LIMIT);
        }
        for (index, _) in self.subtask.iter().enumerate().filter(|(_, subtask)| subtask.has_assumed_points) {
            if let Some(table) = document["subtask"][index].as_table_mut() {
                table.decor_mut().set_suffix(format!(" # {ASSUMED_POINTS}"));
            }
        }
        let remarks: String = self.remarks.iter().map(|remark| format!("# {remark}\n")).collect();
        Ok(remarks + &document.to_string())
    }

    /// Above each test that is a file, in these subtasks or groups, goes the command that the original made it with.
    fn note_commands(&self, tables: &mut Item) {
        for table in tables.as_array_of_tables_mut().into_iter().flat_map(|tables| tables.iter_mut()) {
            table.get_mut("group").into_iter().for_each(|groups| self.note_commands(groups));
            for test in
                table.get_mut("tests").and_then(Item::as_array_mut).into_iter().flat_map(Array::iter_mut)
            {
                let file = test.as_inline_table().and_then(|test| test.get("file")?.as_str());
                if let Some(command) = file.and_then(|file| self.commands_of_files.get(file)) {
                    test.decor_mut().set_prefix(format!(
                        "\n  # made by: {}\n  ",
                        one_line(command.as_bytes(), LONGEST_COMMENT)
                    ));
                }
            }
        }
    }
}

fn give_headers(table: &mut Table, inline: &[&str]) {
    for (mut key, item) in table.iter_mut() {
        if LONG_LISTS.contains(&key.get()) {
            item.as_array_mut().into_iter().filter(|list| !list.is_empty()).for_each(one_on_each_line);
        }
        if inline.contains(&key.get()) {
            continue;
        }
        key.leaf_decor_mut().clear();
        *item = match std::mem::take(item).into_table() {
            Ok(inner) => Item::Table(inner),
            Err(other) => other.into_array_of_tables().map_or_else(|plain| plain, Item::ArrayOfTables),
        };
        match item {
            Item::Table(inner) => {
                inner.set_implicit(true);
                give_headers(inner, &[]);
            }
            Item::ArrayOfTables(tables) => {
                tables.iter_mut().for_each(|inner| give_headers(inner, &INLINE_IN_SUBTASK))
            }
            _ => {}
        }
    }
}

fn one_on_each_line(list: &mut Array) {
    list.iter_mut().for_each(|value| value.decor_mut().set_prefix("\n  "));
    list.set_trailing("\n");
    list.set_trailing_comma(true);
}
