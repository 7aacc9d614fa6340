//! Adds new tests to `package.toml`.

use std::fs;
use std::sync::Arc;

use toml_edit::{Array, DocumentMut, InlineTable, Item, Value};

use super::hunt::Counterexample;
use super::manifest::{self, changed_meanwhile};
use crate::diagnostic::{Result, one_line};
use crate::ids::SubtaskId;
use crate::package::{Package, TESTS_DATA};
use crate::store::{Hash, PendingFile};

const LONGEST_INLINE: usize = 120;
const LONGEST_COMMENT: usize = 200;

#[derive(Clone)]
pub enum Making {
    /// As it is to stand in the manifest, where braces are filled in.
    Command(String),
    Input(Arc<Vec<u8>>),
}

#[derive(Clone)]
pub struct NewTest {
    pub subtask: SubtaskId,
    /// Among the subtask's. A search runs under the conditions of the first.
    pub group: usize,
    pub making: Making,
    /// Its comment.
    pub why: Option<String>,
}

impl Making {
    pub fn of_words(words: &[String]) -> Making {
        let is_plain = |word: &str| {
            word.chars().all(|letter| letter.is_alphanumeric() || "-_=+.,:/()*".contains(letter))
        };
        let quoted = words.iter().map(|word| match is_plain(word) && !word.is_empty() {
            true => word.into(),
            false => shell_words::quote(word),
        });
        Making::Command(quoted.collect::<Vec<_>>().join(" ").replace('{', "{{").replace('}', "}}"))
    }

    /// As an entry of `tests`.
    pub fn entry(&self) -> Value {
        let input = match self {
            Making::Command(command) => return command.into(),
            Making::Input(input) => input,
        };
        let inline = str::from_utf8(input).ok().filter(|text| text.len() <= LONGEST_INLINE);
        // JSON's escapes are TOML's too, and keep the test on one line.
        let text = inline.and_then(|text| serde_json::to_string(text).ok()?.parse::<Value>().ok());
        let file = || format!("{TESTS_DATA}/manual/hunt-{}.in", &Hash::of(input).to_string()[..8]);
        InlineTable::from_iter([text.map_or_else(|| ("file", file().into()), |text| ("text", text))]).into()
    }
}

impl NewTest {
    /// A short input is written out, and a long one by its command. None if the subtask lists that command.
    pub fn of_example(package: &Package, example: &Counterexample) -> Option<NewTest> {
        match example.command.as_ref().filter(|_| example.input.len() > LONGEST_INLINE) {
            Some(words) => NewTest::of_command(package, example.subtask, words, None),
            None => Some(NewTest {
                subtask: example.subtask,
                group: 0,
                making: Making::Input(example.input.clone()),
                why: None,
            }),
        }
    }

    pub fn of_command(
        package: &Package,
        subtask: SubtaskId,
        words: &[String],
        why: Option<String>,
    ) -> Option<NewTest> {
        let is_it =
            |test| package.subtask_of(test) == Some(subtask) && package.tests[test].command() == Some(words);
        (!package.tests.keys().any(is_it)).then(|| NewTest {
            subtask,
            group: 0,
            making: Making::of_words(words),
            why,
        })
    }
}

/// Returns the new entries. Each goes last in its group.
pub fn save(package: &Package, tests: &[NewTest]) -> Result<Vec<String>> {
    if tests.is_empty() {
        return Ok(Vec::new());
    }
    manifest::edit(package, |document| {
        tests.iter().try_for_each(|test| add(document, test)).ok_or_else(changed_meanwhile)?;
        tests.iter().try_for_each(|test| write_file(package, &test.making))
    })?;
    Ok(tests.iter().map(|test| test.making.entry().to_string().trim().to_owned()).collect())
}

fn write_file(package: &Package, making: &Making) -> Result<()> {
    let entry = making.entry();
    let name = entry.as_inline_table().and_then(|table| table.get("file")?.as_str());
    if let (Making::Input(input), Some(path)) = (making, name.map(|name| package.root.join(name)))
        && fs::read(&path).ok().as_ref() != Some(input)
    {
        PendingFile::beside(&path)?.with(input)?.create()?;
    }
    Ok(())
}

fn add(document: &mut DocumentMut, test: &NewTest) -> Option<()> {
    let subtask = document.get_mut("subtask")?.get_mut(usize::from(test.subtask))?;
    let holder =
        if subtask.get("group").is_some() { subtask.get_mut("group")?.get_mut(test.group)? } else { subtask };
    let comment = test.why.as_ref().map(|why| format!("# {}", one_line(why.as_bytes(), LONGEST_COMMENT)));
    match holder.as_table_like_mut()?.entry("tests").or_insert(toml_edit::value(Array::new())) {
        Item::ArrayOfTables(tables) => {
            let mut table = match test.making.entry() {
                Value::InlineTable(table) => table.into_table(),
                command => InlineTable::from_iter([("run", command)]).into_table(),
            };
            comment.into_iter().for_each(|comment| table.decor_mut().set_prefix(format!("\n{comment}\n")));
            tables.push(table);
        }
        Item::Value(Value::Array(list)) => append(list, test.making.entry(), comment),
        _ => return None,
    }
    Some(())
}

/// A comment after the last test stays with that test, and the new one's goes on the line before it.
fn append(list: &mut Array, mut value: Value, comment: Option<String>) {
    let text = |raw: Option<&toml_edit::RawString>| raw.and_then(|raw| raw.as_str()).unwrap_or("").to_owned();
    let mut after = text(Some(list.trailing()));
    let mut indent = None;
    if let Some(last) = list.iter_mut().last() {
        after.insert_str(0, &text(last.decor().suffix()));
        last.decor_mut().set_suffix("");
        indent = text(last.decor().prefix()).rsplit_once('\n').map(|(_, indent)| indent.to_owned());
    }
    if comment.is_some() && !after.contains('\n') {
        after = "\n".to_owned();
    }
    match after.rsplit_once('\n') {
        Some((comments, closing)) => {
            let indent = indent.unwrap_or_else(|| "  ".to_owned());
            let own = comment.map_or(String::new(), |comment| format!("{comment}\n{indent}"));
            value.decor_mut().set_prefix(format!("{comments}\n{indent}{own}"));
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
