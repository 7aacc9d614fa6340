//! The list of contestants, as a spreadsheet saves it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use indexmap::IndexMap;

use super::paths::tidy_name;
use crate::diagnostic::{Diagnostic, Result, some_of};
use crate::package::Source;
use crate::store::file_name;

const NAME_HEADINGS: [&str; 2] = ["name", "contestant"];
const MOST_TITLE_ROWS: usize = 10;
const MOST_COLUMNS: usize = 100;

#[derive(Default)]
pub struct Roster {
    /// All but that of the names.
    pub columns: Vec<String>,
    people: IndexMap<String, Vec<String>>,
}

/// For each name among the files that is on the roster, its name there.
pub type Matches = HashMap<String, String>;

fn rows(text: &str, separator: u8) -> impl Iterator<Item = csv::StringRecord> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Text in memory cannot fail to be read.
    reader.into_records().flatten().filter(|row| row.iter().any(|cell| !cell.trim().is_empty()))
}

/// Where a cell starts whose quotes are not closed at its end. The reader would take the rows below for its text.
fn open_quote(text: &str, separator: u8, columns: usize) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    let ends_cell = |byte: &u8| [separator, b'\r', b'\n'].contains(byte);
    while at < bytes.len() {
        let start = at;
        if bytes[start] == b'"' {
            while bytes.get(at) == Some(&b'"') {
                let Some(length) = memchr::memchr(b'"', &bytes[at + 1..]) else { return Some(start) };
                at += length + 2;
            }
            let is_row =
                |line: &str| columns > 1 && line.matches(char::from(separator)).count() + 1 == columns;
            let after = bytes[at..].iter().find(|byte| **byte != b' ');
            if after.is_some_and(|byte| !ends_cell(byte)) || text[start..at].lines().skip(1).any(is_row) {
                return Some(start);
            }
        }
        at += bytes[at..].iter().position(ends_cell)? + 1;
    }
    None
}

struct RosterHeader {
    separator: u8,
    /// Among the rows; a title may come before it.
    index: usize,
    headings: csv::StringRecord,
    /// That of the names.
    column: usize,
}

/// The separator depends on the spreadsheet's language.
fn find_header(text: &str) -> Option<RosterHeader> {
    let is_name = |heading: &str| NAME_HEADINGS.contains(&tidy_name(heading).to_lowercase().as_str());
    let with = |&separator: &u8| {
        rows(text, separator).take(MOST_TITLE_ROWS).enumerate().find_map(|(index, headings)| {
            let column = headings.iter().position(is_name)?;
            Some(RosterHeader { separator, index, headings, column })
        })
    };
    b",;\t".iter().filter_map(with).min_by_key(|header| header.index)
}

impl Roster {
    pub fn read(path: &Path) -> Result<Roster> {
        let source = Source::read(path)?;
        let start_of =
            |row: &csv::StringRecord| row.position().map_or(0, |position| position.byte() as usize);
        let refuse = |row: &csv::StringRecord, message: &str, help: &str| {
            source.refuse(&(start_of(row)..source.text.len()), message, help)
        };
        let header = find_header(&source.text);
        let Some(RosterHeader { separator, index: start, headings, column }) = header else {
            let help = "start it with a row of headings, such as `name,school`, and save it as CSV";
            return source.refuse(&(0..source.text.len()), "the roster has no column headed `name`", help);
        };
        let first_cell = start_of(&headings);
        if let Some(at) = open_quote(&source.text[first_cell..], separator, headings.len()) {
            let help = "close them at the cell's end, and write a quote within a cell twice";
            let at = first_cell + at;
            return source.refuse(&(at..at + 1), "this cell's quotes are not closed", help);
        }
        let others: Vec<usize> = (0..headings.len())
            .filter(|&index| index != column && !headings[index].trim().is_empty())
            .collect();
        if others.len() > MOST_COLUMNS {
            let message = format!("the roster has more than {MOST_COLUMNS} columns");
            return refuse(&headings, &message, "keep those that the results need");
        }
        let cell = |row: &csv::StringRecord, index: usize| {
            let text = row.get(index).unwrap_or("");
            // After a space, the reader does not take quotes for quotes.
            let quoted =
                text.strip_prefix(' ').and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'));
            tidy_name(quoted.unwrap_or(text))
        };
        let cells = |row: &csv::StringRecord| others.iter().map(|&index| cell(row, index)).collect();
        let mut roster = Roster { columns: cells(&headings), people: IndexMap::new() };
        let mut seen = BTreeSet::from([cell(&headings, column).to_lowercase()]);
        if let Some(twice) = roster.columns.iter().find(|heading| !seen.insert(heading.to_lowercase())) {
            return refuse(&headings, &format!("two columns are headed `{twice}`"), "rename or remove one");
        }
        // Lists that are pasted together repeat their headings.
        for row in rows(&source.text, separator).skip(start + 1).filter(|row| *row != headings) {
            let name = cell(&row, column);
            if !name.contains(char::is_alphanumeric)
                || name.contains(char::is_control)
                || row[column].trim().contains('\n')
            {
                let help = "fill it in, close its quotes, or remove the row";
                return refuse(&row, "this row has no name on one line", help);
            }
            if row.iter().skip(headings.len()).any(|cell| !cell.trim().is_empty()) {
                let help = "put quotes around a cell that holds the separator";
                return refuse(&row, "this row has more cells than there are headings", help);
            }
            if roster.people.insert(name.clone(), cells(&row)).is_some() {
                let help = "tell namesakes apart as their folders do, as in 3a/ann";
                return refuse(&row, &format!("`{name}` is on the roster twice"), help);
            }
        }
        Ok(roster)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.people.keys().map(String::as_str)
    }

    pub fn details_of(&self, name: &str) -> Vec<String> {
        self.people.get(name).cloned().unwrap_or_else(|| vec![String::new(); self.columns.len()])
    }

    /// `3a/ann` is the roster's `ann`, if no other group has one.
    pub fn matches(&self, people: &BTreeSet<&str>) -> Matches {
        let mut counts: HashMap<&str, usize> = HashMap::new();
        people.iter().for_each(|person| *counts.entry(file_name(person)).or_default() += 1);
        let listed = |person: &&str| {
            let short = Some(file_name(person)).filter(|short| counts[short] == 1);
            let name = [*person].into_iter().chain(short).find(|name| self.people.contains_key(*name))?;
            Some(((*person).to_owned(), name.to_owned()))
        };
        people.iter().filter_map(listed).collect()
    }

    pub fn strangers(&self, names: &[&str]) -> Option<Diagnostic> {
        let strangers: Vec<_> = names.iter().filter(|name| !self.people.contains_key(**name)).collect();
        (!self.people.is_empty() && !strangers.is_empty()).then(|| {
            Diagnostic::warning(format!("ranked, but not on the roster: {}", some_of(strangers, 10)))
                .help("add them to it, or say who they are with `same_as` in --decisions")
        })
    }
}

pub fn namesakes(names: &[&str]) -> Vec<Diagnostic> {
    let mut alike: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    names.iter().for_each(|name| alike.entry(name.to_lowercase()).or_default().push(name));
    let warning = |names: Vec<&str>| {
        let names = names.join(", ");
        Diagnostic::warning(format!("these names differ only in case, and are ranked apart: {names}"))
            .help("if they are one person, say so with `same_as` in --decisions")
    };
    alike.into_values().filter(|names| names.len() > 1).map(warning).collect()
}
