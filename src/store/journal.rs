//! A table of results that survives `kill -9`: one appended line for each, the latest winning.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Hash, PendingFile};
use crate::diagnostic::{IoContext, Result};
use crate::work::lock;

pub struct Journal {
    path: PathBuf,
    state: Mutex<Option<JournalState>>,
}

#[derive(Default)]
struct JournalState {
    entries: HashMap<Hash, Record>,
    lines: usize,
    appender: Option<File>,
}

struct Record {
    json: Box<str>,
    line: usize,
    is_used: bool,
}

impl Journal {
    /// The file is read when it is first needed.
    pub fn new(path: PathBuf) -> Journal {
        Journal { path, state: Mutex::default() }
    }

    fn with<T>(&self, act: impl FnOnce(&mut JournalState) -> T) -> T {
        act(lock(&self.state).get_or_insert_with(|| {
            let mut state = JournalState::default();
            let lines = File::open(&self.path)
                .into_iter()
                .flat_map(|file| BufReader::with_capacity(64 << 10, file).split(b'\n'));
            for line in lines.map_while(Result::ok) {
                // A line that was cut short fails here or in `get`, and its step is simply redone.
                let parts =
                    str::from_utf8(&line).ok().and_then(|line| line.strip_suffix(';')?.split_once(' '));
                if let Some((key, json)) = parts.and_then(|(key, json)| Some((Hash::parse(key)?, json))) {
                    state.insert(key, json, false);
                }
            }
            state
        }))
    }

    /// For when another process may have written to it.
    pub fn reload(&self) {
        *lock(&self.state) = None;
    }

    pub fn get<T: DeserializeOwned>(&self, key: Hash) -> Option<T> {
        self.with(|state| {
            let entry = state.entries.get_mut(&key)?;
            entry.is_used = true;
            serde_json::from_str(&entry.json).ok()
        })
    }

    pub fn put(&self, key: Hash, value: &impl Serialize) -> Result<()> {
        let json = serde_json::to_string(value).on("write", &self.path)?;
        self.with(|state| {
            let appender = match &mut state.appender {
                Some(file) => file,
                none => none.insert(File::options().append(true).create(true).open(&self.path)?),
            };
            // The newline comes first, so that it also ends a line that a crash left unfinished.
            appender.write_all(format!("\n{key} {json};").as_bytes())?;
            state.insert(key, &json, true);
            Ok::<(), std::io::Error>(())
        })
        .on("write", &self.path)
    }

    pub fn was_written(&self) -> bool {
        lock(&self.state).as_ref().is_some_and(|state| state.appender.is_some())
    }

    /// Past `most` lines, keeps what this process used and the newest half. Nobody else may be writing.
    pub fn compact(&self, most: usize, staging: &Path) -> Result<()> {
        if !self.was_written() || self.with(|state| state.lines <= most) {
            return Ok(());
        }
        let text = self.with(|state| {
            let is_kept = |entry: &Record| entry.is_used || entry.line + most / 2 > state.lines;
            let mut kept: Vec<_> = state.entries.iter().filter(|(_, entry)| is_kept(entry)).collect();
            kept.sort_by_key(|(_, entry)| (entry.is_used, entry.line));
            kept.into_iter().map(|(key, entry)| format!("\n{key} {};", entry.json)).collect::<String>()
        });
        self.reload();
        PendingFile::staged_in(staging, &self.path)?.with(text.as_bytes())?.replace()
    }
}

impl JournalState {
    fn insert(&mut self, key: Hash, json: &str, is_used: bool) {
        self.lines += 1;
        self.entries.insert(key, Record { json: json.into(), line: self.lines, is_used });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_cut_at_any_byte_loses_only_itself() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        let [first, second, third] = [b"1", b"2", b"3"].map(|name| Hash::of(name));
        Journal::new(path.clone()).put(first, &111).unwrap();
        let intact = std::fs::read(&path).unwrap().len();
        Journal::new(path.clone()).put(second, &222).unwrap();
        let whole = std::fs::read(&path).unwrap();
        for cut in intact..whole.len() {
            std::fs::write(&path, &whole[..cut]).unwrap();
            Journal::new(path.clone()).put(third, &333).unwrap();
            let journal = Journal::new(path.clone());
            assert_eq!([first, second, third].map(|key| journal.get(key)), [Some(111), None, Some(333)]);
        }
    }
}
