//! From the lists of tests as written (sets, sweeps and counts) to single tests.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::at::At;
use super::command::{CommandTemplate, Names, TestCommand, words_of_every};
use super::model::{Content, ForSolution, Generator, Origin, Overrides, SolutionFile, Test};
use super::naming::is_sample_name;
use super::raw::{self, TextOrTable};
use super::source::Source;
use super::{RANDOM, paths};
use crate::diagnostic::{Result, suggest};
use crate::ids::GroupId;
use crate::notation::{Scalar, is_name};

const MOST_TESTS: usize = 100_000;
/// Of all tests' commands and typed texts together.
const MOST_BYTES: usize = 64 << 20;
const DEEPEST_SETS: usize = 8;

pub struct Expander<'a> {
    pub root: &'a std::path::Path,
    pub source: &'a Source,
    pub file: &'a raw::File,
    pub generators: &'a IndexMap<String, Generator>,
    pub tests: Vec<Test>,
    /// Empty sets add no test, so the work needs a bound of its own.
    pub visits: usize,
    pub bytes: usize,
}

/// What an entry takes over from the lists and sweeps around it.
#[derive(Clone, Copy)]
struct ExpansionScope<'a> {
    group: Option<GroupId>,
    names: &'a Names,
    /// How many sets it lies in.
    depth: usize,
}

impl Expander<'_> {
    pub fn group(&mut self, group: GroupId, entries: &raw::Tests, names: &Names) -> Result<()> {
        let first = self.tests.len();
        self.list(entries, ExpansionScope { group: Some(group), names, depth: 0 })?;
        let mut seen = HashSet::new();
        for test in &self.tests[first..] {
            if let Origin::Run(command) = &test.origin
                && !seen.insert(command)
            {
                let message = format!("group {} has the command `{command}` twice", group.number());
                let help = "for several tests from one command, write `{ run = \"... {seed}\", count = 2 }`";
                return self.source.refuse(&test.span, message, help);
            }
        }
        Ok(())
    }

    pub fn samples(&mut self, samples: &[At<raw::Test>], names: &Names) -> Result<()> {
        for sample in samples {
            let first = self.tests.len();
            let mut unnamed = sample.clone();
            unnamed.value.name = None;
            self.entry(&unnamed, ExpansionScope { group: None, names, depth: 0 })?;
            let Some(name) = &sample.name else { continue };
            let is_taken = self.tests.iter().any(|other| other.label.as_ref() == Some(&name.value));
            let fault = match &self.tests[first..] {
                _ if !is_sample_name(name) => Some("is not a sample's name"),
                [_] => is_taken.then_some("names two samples"),
                _ => Some("can name one test only"),
            };
            if let Some(fault) = fault {
                let help = "samples are named 0, 0a, 0b, or 1ocen, 2ocen and so on";
                return self.source.refuse(&name.span, format!("`{}` {fault}", name.value), help);
            }
            self.tests[first].label = Some(name.value.clone());
        }
        Ok(())
    }

    fn list(&mut self, entries: &raw::Tests, context: ExpansionScope) -> Result<()> {
        for entry in entries {
            let test = match &entry.value {
                TextOrTable::Table(table) => table.clone(),
                TextOrTable::Text(command) => {
                    raw::Test { run: Some(entry.with(command.clone())), ..raw::Test::default() }
                }
            };
            self.entry(&entry.with(test), context)?;
        }
        Ok(())
    }

    fn entry(&mut self, entry: &At<raw::Test>, context: ExpansionScope) -> Result<()> {
        let kinds =
            [&entry.run, &entry.every, &entry.file, &entry.text, &entry.set].into_iter().flatten().count();
        let has_answer = entry.answer.is_some() || entry.answer_file.is_some();
        let has_star = |text: &Option<At<String>>| text.as_ref().is_some_and(|text| text.contains('*'));
        let shares_an_answer = has_star(&entry.files) && !has_star(&entry.answer_file);
        let fault = match &entry.value {
            _ if kinds != 1 => Some("a test needs exactly one of `run`, `every`, `file`, `text` and `set`"),
            raw::Test { name: Some(_), .. } => Some("only samples have a `name`"),
            raw::Test { answer: Some(_), answer_file: Some(_), .. } => {
                Some("a test has `answer` or `answer_file`, not both")
            }
            raw::Test { run: None, .. } if entry.count.is_some() || entry.files.is_some() => {
                Some("`count` and `files` go with `run`")
            }
            raw::Test { then: Some(_), .. } if entry.run.is_none() || entry.files.is_some() => {
                Some("`then` goes with a `run` that prints its test")
            }
            _ if has_answer && (entry.set.is_some() || entry.every.is_some() || shares_an_answer) => Some(
                "several tests have no single answer; with `files`, a `*` in `answer_file` stands for each one's name",
            ),
            raw::Test { text: Some(_), each: Some(_), .. } => Some("`each` cannot change a `text`"),
            _ => None,
        };
        if let Some(fault) = fault {
            return self.source.refuse(
                &entry.span,
                fault,
                "a test looks like \"gen 5 {seed}\", { run = \"...\", count = 3 } or { file = \"a.in\" }",
            );
        }
        let sweeps: Vec<_> = entry.each.iter().flatten().collect();
        self.sweep(entry, &sweeps, context)
    }

    /// The first key changes slowest. A value may use the keys before it.
    fn sweep(
        &mut self,
        entry: &At<raw::Test>,
        sweeps: &[(&String, &At<Vec<Scalar>>)],
        context: ExpansionScope,
    ) -> Result<()> {
        let Some(((name, values), rest)) = sweeps.split_first() else { return self.single(entry, context) };
        if values.is_empty() || !is_name(name) || *name == "seed" || sweeps.len() > 20 {
            let help =
                "write `each = { n = [1, 70] }`: at most 20 names, other than `seed`, each with some values";
            return self.source.refuse(&values.span, format!("`{name}` cannot be swept like this"), help);
        }
        for value in values.iter() {
            let mut names = context.names.clone();
            names.set(name, self.fill(&values.with(value.to_string()), context.names)?);
            self.sweep(entry, rest, ExpansionScope { names: &names, ..context })?;
        }
        Ok(())
    }

    fn fill(&self, text: &At<String>, names: &Names) -> Result<String> {
        Ok(names.fill(text).map_err(|mistake| self.source.mistake(text, mistake))?)
    }

    fn file(&self, path: &At<String>, names: &Names) -> Result<Content> {
        let filled = path.with(self.fill(path, names)?);
        paths::source_of_test(self.source, &filled).map(Content::File)
    }

    fn single(&mut self, entry: &At<raw::Test>, context: ExpansionScope) -> Result<()> {
        let ExpansionScope { group, names, depth } = context;
        let count = entry.count.as_ref().map_or(1, |count| count.value);
        self.visits += count.max(1) as usize;
        if self.visits > MOST_TESTS {
            let message = format!("the package has more than {MOST_TESTS} tests");
            return self.source.refuse(&entry.span, message, "lower `count`, or sweep fewer values");
        }
        let given = [&entry.validator_args, &entry.checker_args, &entry.interactor_args];
        let files = entry.solution_files.iter().map(|path| self.solution_file(path));
        let overrides = Overrides {
            limits: entry.limits,
            solution: ForSolution {
                arguments: entry.solution_args.clone(),
                files: files.collect::<Result<_>>()?,
            },
            part: entry.part.clone(),
            ..super::subtasks::arguments(self.source, self.file, &names.numbers, given)?
        };
        let mut file_names = HashSet::new();
        if let Some(twice) =
            entry.solution_files.iter().find(|path| !file_names.insert(crate::store::file_name(path)))
        {
            let help = "the solution gets them in one folder; rename one";
            return self.source.refuse(&twice.span, "two of these files have one name", help);
        }
        if let Some(set) = &entry.set {
            if overrides != Overrides::default() {
                let message = "a `set` has no limits or arguments of its own";
                return self.source.refuse(&entry.span, message, "give them to its tests, or to the subtask");
            }
            let Some(entries) = self.file.sets.get(&set.value) else {
                let help = suggest(set, self.file.sets.keys().map(String::as_str));
                return self.source.refuse(&set.span, format!("unknown set `{}`", set.value), help);
            };
            if depth == DEEPEST_SETS {
                let message = format!("the set `{}` holds itself", set.value);
                return self.source.refuse(&set.span, message, "sets nest at most 8 deep");
            }
            return self.list(entries, ExpansionScope { depth: depth + 1, ..context });
        }
        let answer = match (&entry.answer, &entry.answer_file) {
            (Some(answer), _) => Some(Content::Text(answer.to_string())),
            (_, Some(path)) => Some(self.file(path, names)?),
            _ => None,
        };
        let command = entry.run.as_ref().map(|run| self.command(run, names)).transpose()?;
        let then = entry.then.as_ref().map(|then| self.then(then, names)).transpose()?;
        let texts = entry
            .text
            .iter()
            .chain(&entry.every)
            .map(|text| text.len())
            .chain(answer.iter().map(Content::size));
        let named =
            entry.file.iter().chain(&entry.files).map(|name| self.fill(name, names).map(|name| name.len()));
        let others =
            named.sum::<Result<usize>>()? + entry.except.iter().flatten().map(String::len).sum::<usize>();
        self.bytes += (command.iter().chain(&then).map(CommandTemplate::size).chain(texts).sum::<usize>()
            + others)
            * count as usize;
        if self.bytes > MOST_BYTES {
            let help = "put long data in a file and name that, or lower `count`";
            let message = "the tests' commands and texts take more than 64 MiB in all";
            return self.source.refuse(&entry.span, message, help);
        }
        let typed = |content| (vec![Origin::Typed { content, is_verbatim: entry.verbatim }], None);
        let (origins, seeded) = match (command, &entry.every, &entry.file, &entry.text) {
            (Some(command), ..) => {
                let is_seeded = command.has_seed() && entry.files.is_none();
                (self.runs(entry, &command, then.as_ref(), names)?, is_seeded.then_some(command))
            }
            (_, Some(every), ..) => {
                let words =
                    words_of_every(every, names).map_err(|mistake| self.source.mistake(every, mistake))?;
                (vec![Origin::Every { words, file: None }], None)
            }
            (.., Some(path), _) => typed(self.file(path, names)?),
            (.., text) => typed(Content::Text(text.as_deref().cloned().unwrap_or_default())),
        };
        let test = |origin| Test {
            overrides: overrides.clone(),
            name: String::new(),
            label: None,
            group,
            origin,
            seeded: seeded.clone(),
            then: then.clone(),
            answer: answer.clone(),
            span: entry.span.clone(),
        };
        self.tests.extend(origins.into_iter().map(test));
        Ok(())
    }

    fn command(&self, run: &At<String>, names: &Names) -> Result<CommandTemplate> {
        let command =
            CommandTemplate::parse(run, names).map_err(|mistake| self.source.mistake(run, mistake))?;
        let generator = command.words(0).remove(0);
        if generator != RANDOM && !self.generators.contains_key(&generator) {
            let advice = suggest(&generator, self.generators.keys().map(String::as_str).chain([RANDOM]));
            let help = format!("{advice} (generators are named in [generators])");
            return self.source.refuse(&run.span, format!("unknown generator `{generator}`"), help);
        }
        Ok(command)
    }

    fn then(&self, then: &At<String>, names: &Names) -> Result<CommandTemplate> {
        let command = self.command(then, names)?;
        if !self.generators.contains_key(command.generator()) {
            let help = "name one of your [generators]; it gets what `run` prints as its standard input";
            return self.source.refuse(&then.span, "`random` reads no input, so it cannot be a `then`", help);
        }
        Ok(command)
    }

    fn runs(
        &self,
        entry: &raw::Test,
        command: &CommandTemplate,
        then: Option<&CommandTemplate>,
        names: &Names,
    ) -> Result<Vec<Origin>> {
        let has_seed = command.has_seed() || then.is_some_and(CommandTemplate::has_seed);
        if let Some(count) =
            entry.count.as_ref().filter(|count| count.value == 0 || (count.value > 1 && !has_seed))
        {
            let help =
                "`count` is at least 1, and above that the command needs `{seed}` for the tests to differ";
            let message = format!("this command cannot give {} different tests", count.value);
            return self.source.refuse(&count.span, message, help);
        }
        let pattern = entry.files.as_ref().map(|pattern| self.fill(pattern, names)).transpose()?;
        let origin = |repeat| match &pattern {
            Some(name) => Origin::Written {
                words: command.words(repeat),
                name: name.clone(),
                is_pattern: true,
                except: entry.except.clone(),
            },
            None => Origin::Run(TestCommand {
                words: command.words(repeat),
                then: then.map(|then| then.words(repeat)),
            }),
        };
        Ok((0..entry.count.as_ref().map_or(1, |count| count.value)).map(origin).collect())
    }

    fn solution_file(&self, path: &At<String>) -> Result<SolutionFile> {
        let name = paths::inside(self.source, path)?.value;
        let real = self.root.join(&name).canonicalize().ok().filter(|real| real.starts_with(self.root));
        match real.and_then(|real| crate::store::Hash::of_file(&real).ok()) {
            Some(content) => Ok(SolutionFile { name, content }),
            None => self.source.refuse(
                &path.span,
                format!("`{name}` is no file of the package"),
                "check the path",
            ),
        }
    }
}
