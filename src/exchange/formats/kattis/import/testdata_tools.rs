//! Reads a script that makes the tests with the `gen.sh` of testdata_tools, as Kattis olympiads do.
//!
//! Such a script has variables, loops and functions, so it is run, confined, with functions that only record their calls.

use std::collections::HashMap;

use super::super::config::LEGACY_GROUP_FILE;
use super::plan::{Invocation, Origin, Plan, PlannedTest};
use crate::diagnostic::{Result, one_line};
use crate::exchange::import::{Draft, SEED, TrialOutput};
use crate::score::Points;
use crate::store::{extension, file_name, folder_of, normalized, stem};

const RECORDER: &str = include_str!("record.sh");
const END_OF_CALL: char = '\u{1e}';
const END_OF_WORD: char = '\u{1f}';
const LIBRARY: &str = "gen.sh";
const DIGITS_OF_SEED: usize = 6;
const LONGEST_COMMAND_SHOWN: usize = 60;

struct GeneratorScriptReader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    plan: Plan,
    has_scores: bool,
    total: Points,
    /// The source of each compiled program.
    sources: HashMap<String, String>,
    /// The tests so far, by their names.
    tests: HashMap<String, PlannedTest>,
    /// The names of each group's tests.
    groups: HashMap<String, Vec<String>>,
    group: String,
    /// That group's folder, with its slash.
    folder: String,
    /// How many secret tests there are so far.
    count: usize,
}

/// The script in `data/` that loads the library.
pub fn script_of<'a>(draft: &Draft<'a>) -> Option<&'a str> {
    let loads_library = |line: &str| {
        let mut words = line.split_whitespace();
        matches!(words.next(), Some("." | "source"))
            && words.any(|word| word.trim_matches('"').ends_with(LIBRARY))
    };
    let is_script =
        |name: &&str| folder_of(name) == "data/" && ["sh", "bash"].contains(&extension(name).as_str());
    draft.tree.names("data/").filter(is_script).find(|name| draft.text_of(name).lines().any(loads_library))
}

/// A path as the script means it.
fn from_data(path: &str) -> String {
    normalized(&format!("data/{path}")).unwrap_or_default()
}

/// It becomes a part of a path in the new package.
fn is_name(word: &str) -> bool {
    !word.is_empty() && !word.starts_with('.') && !word.contains(['/', '\\'])
}

impl GeneratorScriptReader<'_, '_> {
    fn doubt(&mut self, command: &str, fault: &str) {
        self.plan.doubts.push(format!("`{}` {fault}", one_line(command.as_bytes(), LONGEST_COMMAND_SHOWN)));
    }

    fn write_settings(&mut self, folder: &str, lines: &str) {
        *self.plan.settings.entry(format!("{folder}{LEGACY_GROUP_FILE}")).or_default() +=
            &format!("{lines}\n");
    }

    fn take(&mut self, call: &[&str]) -> Result<()> {
        match *call {
            ["source", path, scoring] if file_name(path) == LIBRARY => self.start(path, scoring != "0"),
            ["compile", path, ref options @ ..] => {
                self.compile(from_data(path), options.first().unwrap_or(&""))
            }
            ["use_solution", path, ..] => {
                self.plan.reference = normalized(&format!("submissions/accepted/{path}"))
            }
            ["samplegroup"] => self.folder = "data/sample/".to_owned(),
            ["sample" | "sample_manual", name] if is_name(name) => self.sample(name),
            ["group", name, points] if is_name(name) && Points::parse(points).is_some() => {
                self.begin_group(name, points)
            }
            ["limits", ref flags @ ..] => self.set_flags("input_validator_flags", flags),
            ["output_validator_flags", ref flags @ ..] => self.set_flags("output_validator_flags", flags),
            ["include_group", ref groups @ ..]
                if groups.iter().all(|group| self.groups.contains_key(*group)) =>
            {
                let names: Vec<String> =
                    groups.iter().flat_map(|group| self.groups[*group].clone()).collect();
                names.iter().try_for_each(|name| self.reuse(name))?
            }
            ["tc", _, name] if self.tests.contains_key(name) => self.reuse(name)?,
            ["tc", _, name, "cat", path] if is_name(name) => self.add(name, Origin::Copy(from_data(path)))?,
            ["tc_manual", path, ..] if is_name(stem(path)) => {
                self.add(stem(path), Origin::Copy(from_data(path)))?
            }
            ["tg_manual", folder] => self.add_folder(folder)?,
            ["tc", hash, name, generator, ref arguments @ ..] if is_name(name) => {
                match self.invocation(hash, generator, arguments) {
                    Some(invocation) => self.add(name, Origin::Run(invocation))?,
                    None => self.doubt(&format!("tc {name} {generator}"), "names no generator that is there"),
                }
            }
            ["failed", command] => self.doubt(command, "fails here"),
            _ => self.doubt(&call.join(" "), "is not understood"),
        }
        Ok(())
    }

    fn start(&mut self, library: &str, has_scores: bool) {
        self.has_scores = has_scores;
        if self.draft.tree.has(&from_data(library)) {
            self.doubt(library, "is the problem's own, and may differ from the usual one");
        }
    }

    fn compile(&mut self, source: String, option: &str) {
        if self.draft.tree.has(&source) {
            // Its first line is not read: the library starts the interpreter, and its usual one has changed over time.
            let version = ["python2", "pypy2", "python3", "pypy3", "pypy"]
                .into_iter()
                .find(|name| option.contains(name));
            self.draft.interpreters.insert(source.clone(), version.unwrap_or("python").to_owned());
            self.sources.insert(stem(&source).to_owned(), source);
        }
    }

    /// The seed is the last argument.
    fn invocation(&self, hash: &str, generator: &str, arguments: &[&str]) -> Option<Invocation> {
        let source = self.sources.get(generator)?.clone();
        Some(Invocation {
            generator: file_name(&source).to_owned(),
            source,
            arguments: arguments.iter().chain([&SEED]).map(|word| word.to_string()).collect(),
            seed: u32::from_str_radix(hash.get(..DIGITS_OF_SEED)?, 16).ok()?,
        })
    }

    fn sample(&mut self, name: &str) {
        let stem = format!("data/sample/{name}");
        let input = Origin::Copy(format!("{stem}.in"));
        self.tests.insert(name.to_owned(), PlannedTest { stem, input, answer: None });
        self.groups.entry("sample".to_owned()).or_default().push(name.to_owned());
    }

    fn begin_group(&mut self, name: &str, points: &str) {
        (self.group, self.folder) = (name.to_owned(), format!("data/secret/{name}/"));
        self.total = [&self.total, &Points::parse(points).unwrap_or_default()].into_iter().sum();
        let settings =
            format!("on_reject: break\naccept_score: {points}\nrange: 0 {points}\ngrader_flags: min");
        self.write_settings(&self.folder.clone(), &settings);
    }

    fn set_flags(&mut self, key: &str, flags: &[&str]) {
        let folder = if self.has_scores { self.folder.clone() } else { "data/".to_owned() };
        self.write_settings(&folder, &format!("{key}: {}", flags.join(" ")));
    }

    fn add(&mut self, name: &str, input: Origin) -> Result<()> {
        self.count += 1;
        let stem = format!("{}{:03}-{name}", self.folder, self.count);
        self.tests.insert(name.to_owned(), PlannedTest { stem, input, answer: None });
        self.reuse(name)
    }

    fn add_folder(&mut self, folder: &str) -> Result<()> {
        let path = format!("{}/", from_data(folder));
        let is_test = |name: &&str| folder_of(name) == path && extension(name) == "in" && is_name(stem(name));
        let tests: Vec<&str> = self.draft.tree.names(&path).filter(is_test).collect();
        if tests.is_empty() {
            self.doubt(folder, "holds no test");
        }
        tests.into_iter().try_for_each(|name| self.add(stem(name), Origin::Copy(name.to_owned())))
    }

    /// Puts a known test into the group at hand.
    fn reuse(&mut self, name: &str) -> Result<()> {
        let test = self.tests[name].clone();
        let stem = format!("{}{}", self.folder, file_name(&test.stem));
        if !self.plan.tests.contains_key(&stem) {
            self.groups.entry(self.group.clone()).or_default().push(name.to_owned());
            self.plan.add(stem, test)?;
        }
        Ok(())
    }

    /// What the library writes for the folders above the groups.
    fn finish(mut self) -> Plan {
        if self.has_scores {
            let start = format!("on_reject: continue\nrange: 0 {}\ngrader_flags:", self.total);
            self.write_settings("data/", &format!("{start} ignore_sample"));
            self.write_settings("data/secret/", &format!("{start} first_error accept_if_any_accepted"));
        }
        self.plan
    }
}

pub fn read(draft: &mut Draft, script: &str) -> Result<Plan> {
    let text = draft.text_of(script).replace("\r\n", "\n");
    let TrialOutput { printed, written } =
        draft.try_script(file_name(script), &format!("{RECORDER}{text}"))?;
    draft.mark_used(script);
    let mut reader = GeneratorScriptReader {
        draft,
        plan: Plan::of_file(script),
        has_scores: true,
        total: Points::default(),
        sources: HashMap::new(),
        tests: HashMap::new(),
        groups: HashMap::new(),
        group: String::new(),
        folder: "data/secret/".to_owned(),
        count: 0,
    };
    for call in printed.split_terminator(END_OF_CALL) {
        reader.take(&Vec::from_iter(call.split_terminator(END_OF_WORD)))?;
    }
    written.iter().for_each(|name| reader.doubt(name, "is written by the script itself"));
    Ok(reader.finish())
}
