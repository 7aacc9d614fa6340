//! Adds a found input to `package.toml`, leaving the rest of the file as its author wrote it.

use std::fs;

use toml_edit::{Array, DocumentMut, InlineTable, Item, Value};

use super::Counterexample;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::{MANIFEST, Package, Source, TESTS_DATA};
use crate::store::{Hash, PendingFile};

const LONGEST_INLINE: usize = 120;

/// Returns the new entry. The test goes last in the subtask's first group, whose conditions the hunt used.
pub fn save(package: &Package, example: &Counterexample) -> Result<String> {
    let path = package.root.join(MANIFEST).canonicalize().on("open", &package.root.join(MANIFEST))?;
    // Read anew: the author may have edited it during the hunt.
    let source = Source::read(&path)?;
    let changed =
        || Diagnostic::error(format!("{MANIFEST} has changed too much to add the test")).help("hunt again");
    let mut document: DocumentMut = source.text.parse().map_err(|_| changed())?;
    let entry = entry(package, &example.input)?;
    let subtask = document
        .get_mut("subtask")
        .and_then(|subtasks| subtasks.get_mut(usize::from(example.subtask)))
        .ok_or_else(changed)?;
    let has_groups = subtask.get("group").is_some();
    let holder = if has_groups {
        subtask.get_mut("group").and_then(|groups| groups.get_mut(0)).ok_or_else(changed)?
    } else {
        subtask
    };
    match holder
        .as_table_like_mut()
        .ok_or_else(changed)?
        .entry("tests")
        .or_insert(toml_edit::value(Array::new()))
    {
        Item::ArrayOfTables(tables) => tables.push(entry.clone().into_table()),
        Item::Value(Value::Array(list)) => append(list, entry.clone()),
        _ => return Err(changed().into()),
    }
    let edited = source.encode(&document.to_string());
    let mut pending = PendingFile::beside(&path)?.with(&edited)?;
    let file = pending.file();
    path.metadata()
        .and_then(|old| file.set_permissions(old.permissions()))
        .and_then(|()| file.sync_all())
        .on("write", &path)?;
    pending.replace()?;
    Ok(entry.to_string().trim().to_owned())
}

fn entry(package: &Package, input: &[u8]) -> Result<InlineTable> {
    let mut entry = InlineTable::new();
    let inline = str::from_utf8(input).ok().filter(|text| text.len() <= LONGEST_INLINE);
    // JSON's escapes are TOML's too, and keep the test on one line.
    if let Some(text) = inline.and_then(|text| serde_json::to_string(text).ok()?.parse::<Value>().ok()) {
        entry.insert("text", text);
        return Ok(entry);
    }
    let name = format!("{TESTS_DATA}/manual/hunt-{}.in", &Hash::of(input).to_string()[..8]);
    let path = package.root.join(&name);
    if fs::read(&path).ok().as_deref() != Some(input) {
        PendingFile::beside(&path)?.with(input)?.create()?;
    }
    entry.insert("file", name.into());
    Ok(entry)
}

/// A comment after the last test stays with that test.
fn append(list: &mut Array, entry: InlineTable) {
    let text = |raw: Option<&toml_edit::RawString>| raw.and_then(|raw| raw.as_str()).unwrap_or("").to_owned();
    let mut after = text(Some(list.trailing()));
    let mut indent = None;
    if let Some(last) = list.iter_mut().last() {
        after.insert_str(0, &text(last.decor().suffix()));
        last.decor_mut().set_suffix("");
        indent = text(last.decor().prefix()).rsplit_once('\n').map(|(_, indent)| indent.to_owned());
    }
    let mut value = Value::from(entry);
    match after.rsplit_once('\n') {
        Some((comments, closing)) => {
            value
                .decor_mut()
                .set_prefix(format!("{comments}\n{}", indent.unwrap_or_else(|| "  ".to_owned())));
            list.set_trailing(format!("\n{closing}"));
            list.set_trailing_comma(true);
        }
        None => value.decor_mut().set_prefix(match indent {
            Some(indent) => format!("\n{indent}"),
            None => " ".repeat(usize::from(!list.is_empty())),
        }),
    }
    list.push_formatted(value);
}
