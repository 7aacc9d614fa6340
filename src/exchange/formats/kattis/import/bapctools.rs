//! Reads BAPCtools' `generators/generators.yaml`.

use std::collections::HashMap;
use std::sync::LazyLock;

use regex::Regex;
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha512};

use super::super::config::{GROUP_FILE, LEGACY_GROUP_FILE};
use super::constants::KattisConstants;
use super::plan::{Invocation, Origin, Plan, PlannedTest, WRITTEN_STEM};
use super::programs::entry_of;
use crate::diagnostic::Result;
use crate::exchange::import::{Draft, SEED};
use crate::exchange::yaml;
use crate::store::{file_name, normalized};

pub const FILE: &str = "generators/generators.yaml";
/// An entry with one of these is a test, and any other table is a folder.
const KEYS_OF_TEST: [&str; 9] =
    ["copy", "generate", "count", "match", "in", "ans", "in.statement", "in.download", "interaction"];
/// As in BAPCtools.
const MOST_REPEATS: usize = 100;

static NUMBERED_SEED: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\{seed:[0-9]+\}").expect("the pattern is fixed"));

struct GeneratorsYamlReader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    constants: &'a KattisConstants,
    root: &'a Value,
    plan: Plan,
    /// The tests so far that each key stands for in an `include`.
    known: HashMap<String, Vec<PlannedTest>>,
    /// Tests in lists are numbered through the whole file.
    last_number: usize,
    digits: usize,
}

fn is_test(entry: &Value) -> bool {
    entry.as_object().is_none_or(|table| KEYS_OF_TEST.iter().any(|key| table.contains_key(*key)))
}

/// The entries of a folder, in the order in which BAPCtools takes them.
fn children(folder: &Value) -> Vec<(&String, &Value)> {
    let sorted = |table| {
        let mut entries = Vec::from_iter::<&Map<String, Value>>(table);
        entries.sort_by_key(|(key, _)| *key);
        entries
    };
    match &folder["data"] {
        Value::Array(items) => items.iter().filter_map(Value::as_object).flat_map(sorted).collect(),
        other => other.as_object().map(sorted).unwrap_or_default(),
    }
}

/// The values of `{count}` for which a test is repeated. None if it has no `count`.
fn counts(test: &Value) -> Option<Vec<i64>> {
    let range = |first: i64, last: i64| (first..=last).take(MOST_REPEATS).collect();
    match &test["count"] {
        Value::Number(count) => Some(range(1, count.as_i64()?)),
        Value::Array(items) => items.iter().map(Value::as_i64).collect(),
        Value::String(text) => text
            .split_once("..=")
            .and_then(|(first, last)| Some(range(first.parse().ok()?, last.parse().ok()?))),
        _ => None,
    }
}

fn numbered_tests(folder: &Value) -> usize {
    let within = |(_, entry): (&String, &Value)| match is_test(entry) {
        true if folder["data"].is_array() => counts(entry).map_or(1, |counts| counts.len()),
        true => 0,
        false => numbered_tests(entry),
    };
    children(folder).into_iter().map(within).sum()
}

fn numbered(number: usize, digits: usize, key: &str) -> String {
    format!("{number:0digits$}{}{key}", if key.is_empty() { "" } else { "-" })
}

/// The last 31 bits of a hash of the command.
fn seed_of(salt: &str, count: i64, command: &str) -> u32 {
    let repeat = if count == 1 { String::new() } else { format!(":{}", count.saturating_sub(1)) };
    let hash = Sha512::digest(format!("{salt}{repeat}{}", command.trim()));
    u32::from_be_bytes([hash[60], hash[61], hash[62], hash[63]]) & (u32::MAX >> 1)
}

impl GeneratorsYamlReader<'_, '_> {
    /// A generator is a list of files with a name, a folder or one file.
    fn source_of(&self, generator: &str) -> Option<String> {
        let tree = self.draft.tree;
        let listed = self.root["generators"][generator][0].as_str();
        let path = normalized(&format!("generators/{}", listed.unwrap_or(generator)))?;
        let in_folder = entry_of(&tree.under(&format!("{path}/"))).map(str::to_owned);
        in_folder.or(tree.has(&path).then_some(path))
    }

    fn invocation(&self, command: &str, salt: &str, count: Option<i64>) -> Option<Invocation> {
        let mut command = self.constants.fill(command);
        if let Some(count) = count {
            command = command.replace("{count}", &count.to_string());
        }
        let words = shell_words::split(&NUMBERED_SEED.replace_all(&command, SEED)).ok()?;
        let (generator, arguments) = words.split_first()?;
        Some(Invocation {
            generator: generator.clone(),
            source: self.source_of(generator)?,
            arguments: arguments.iter().map(|word| word.replace("{name}", WRITTEN_STEM)).collect(),
            seed: seed_of(salt, count.unwrap_or(1), &command),
        })
    }

    /// What stands in the entry comes first, then a file that it copies, and then its command.
    fn origin(&self, test: &Value, extension: &str) -> Option<Origin> {
        if let Some(text) = test[extension].as_str() {
            let end = if text.is_empty() || text.ends_with('\n') { "" } else { "\n" };
            return Some(Origin::Text(format!("{text}{end}")));
        }
        let copied = normalized(&format!("generators/{}.{extension}", test["copy"].as_str()?))?;
        self.draft.tree.has(&copied).then_some(Origin::Copy(copied))
    }

    fn test(
        &mut self,
        stem: String,
        entry: &Value,
        salt: &str,
        count: Option<i64>,
    ) -> Result<Option<PlannedTest>> {
        let test = match entry.as_str() {
            Some(text) => {
                text.strip_suffix(".in").map_or(json!({"generate": text}), |path| json!({"copy": path}))
            }
            None => entry.clone(),
        };
        let salt = test["random_salt"].as_str().unwrap_or(salt);
        let run = || self.invocation(test["generate"].as_str()?, salt, count).map(Origin::Run);
        let Some(input) = self.origin(&test, "in").or_else(run) else {
            // A sample may have only what the statement shows.
            self.plan
                .doubts
                .extend(stem.starts_with("data/secret/").then(|| format!("nothing here can make {stem}")));
            return Ok(None);
        };
        self.settings(format!("{stem}.yaml"), &test["yaml"]);
        self.note_solution(&stem, &test);
        let planned = PlannedTest { stem: stem.clone(), input, answer: self.origin(&test, "ans") };
        self.plan.add(stem, planned.clone())?;
        Ok(Some(planned))
    }

    /// JSON is YAML too.
    fn settings(&mut self, name: String, settings: &Value) {
        if !settings.is_null() {
            self.plan.settings.insert(name, settings.as_str().map_or(settings.to_string(), str::to_owned));
        }
    }

    fn note_solution(&mut self, path: &str, entry: &Value) {
        let Some(solution) = entry["solution"].as_str().map(|solution| solution.trim_start_matches('/'))
        else {
            return;
        };
        if self.plan.reference.get_or_insert_with(|| solution.to_owned()) != solution {
            self.plan.doubts.push(format!("{path} has a solution of its own, {solution}"));
        }
    }

    /// Returns the tests under it, the included ones too. `path` has its slash.
    fn folder(&mut self, path: &str, folder: &Value, salt: &str) -> Result<Vec<PlannedTest>> {
        let salt = folder["random_salt"].as_str().unwrap_or(salt);
        self.note_solution(path, folder);
        for name in [GROUP_FILE, LEGACY_GROUP_FILE] {
            self.settings(format!("{path}{name}"), &folder[name]);
        }
        let mut tests = self.included(path, folder)?;
        let (entries, is_numbered) = (children(folder), folder["data"].is_array());
        let digits = entries.iter().filter(|(_, entry)| !is_test(entry)).count().to_string().len();
        let mut folders = 0;
        for (key, entry) in entries {
            // A key becomes a part of a path in the new package.
            if key.contains(['/', '\\']) || key.starts_with('.') {
                self.plan.doubts.push(format!("`{key}` is no name for a test"));
                continue;
            }
            let doubts = self.plan.doubts.len();
            let own = if is_test(entry) {
                self.repeated(path, is_numbered, (key, entry), salt)?
            } else {
                folders += 1;
                let name = if is_numbered { numbered(folders, digits, key) } else { key.clone() };
                self.folder(&format!("{path}{name}/"), entry, salt)?
            };
            // The other folders hold tests of the validators.
            if path == "data/" && !["sample", "secret"].contains(&key.as_str()) {
                self.plan.doubts.truncate(doubts);
                let is_lost = !own.is_empty() && self.draft.tree.under(&format!("{path}{key}/")).is_empty();
                self.draft.losses.add_if(is_lost, format!("the tests under `{key}` in {FILE} are left out"));
            }
            tests.extend(own.iter().cloned());
            self.known.insert(key.clone(), own);
        }
        Ok(tests)
    }

    fn included(&mut self, path: &str, folder: &Value) -> Result<Vec<PlannedTest>> {
        let mut tests = Vec::new();
        for key in folder["include"].as_array().into_iter().flatten() {
            let Some(known) = key.as_str().and_then(|key| self.known.get(key)) else {
                self.plan.doubts.push(format!("{path} includes {key}, which is no earlier test or folder"));
                continue;
            };
            for test in known {
                let stem = format!("{path}{}", file_name(&test.stem));
                if !self.plan.tests.contains_key(&stem) {
                    self.plan.add(stem, test.clone())?;
                    tests.push(test.clone());
                }
            }
        }
        Ok(tests)
    }

    /// The tests of one entry.
    fn repeated(
        &mut self,
        path: &str,
        is_numbered: bool,
        (key, entry): (&str, &Value),
        salt: &str,
    ) -> Result<Vec<PlannedTest>> {
        let counts = counts(entry);
        let width = counts.iter().flatten().map(|count| count.to_string().len()).max().unwrap_or(0);
        let mut tests = Vec::new();
        for count in counts.map_or(vec![None], |counts| counts.into_iter().map(Some).collect()) {
            self.last_number += usize::from(is_numbered);
            let name =
                if is_numbered { numbered(self.last_number, self.digits, key) } else { key.to_owned() };
            let repeat = count.map(|count| format!("-{count:0width$}")).unwrap_or_default();
            tests.extend(self.test(format!("{path}{name}{repeat}"), entry, salt, count)?);
        }
        Ok(tests)
    }
}

pub fn read(draft: &mut Draft, constants: &KattisConstants) -> Result<Plan> {
    let text = draft.read(FILE)?.unwrap_or_default();
    let root: Value = yaml::parse(FILE, &text)?.unwrap_or_default();
    let digits = numbered_tests(&root).to_string().len();
    let mut reader = GeneratorsYamlReader {
        draft,
        constants,
        root: &root,
        plan: Plan::of_file(FILE),
        known: HashMap::new(),
        last_number: 0,
        digits,
    };
    reader.folder("data/", &root, "")?;
    Ok(reader.plan)
}
