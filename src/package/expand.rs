//! From the lists of tests as written (sets, sweeps and counts) to single tests.

use std::collections::HashSet;
use std::ops::Range;

use indexmap::IndexMap;

use super::command::{Command, Names};
use super::model::{Content, Origin, Test, Tool};
use super::raw::{self, At, Short};
use super::source::Source;
use super::{RANDOM, paths};
use crate::diagnostic::{Result, suggest};
use crate::notation::is_name;

pub const MOST_TESTS: usize = 100_000;
const DEEPEST_SETS: usize = 8;

pub struct Expander<'a> {
    pub source: &'a Source,
    pub sets: &'a IndexMap<String, raw::Tests>,
    pub generators: &'a IndexMap<String, Tool>,
    pub tests: Vec<Test>,
    /// Empty sets add no test, so the work needs a bound of its own.
    pub visits: usize,
}

impl Expander<'_> {
    pub fn group(&mut self, group: usize, entries: &raw::Tests, names: &Names) -> Result<()> {
        let first = self.tests.len();
        self.list(Some(group), entries, names, 0)?;
        let mut seen = HashSet::new();
        for test in &self.tests[first..] {
            if let Origin::Run(words) = &test.origin
                && !seen.insert(words)
            {
                let message =
                    format!("group {} has the command `{}` twice", group + 1, shell_words::join(words));
                let help = "for several tests from one command, write `{ run = \"... {seed}\", count = 2 }`";
                return Err(self.source.error(&test.span, message, help).into());
            }
        }
        Ok(())
    }

    pub fn samples(&mut self, samples: &[At<raw::Test>], names: &Names) -> Result<()> {
        for sample in samples {
            let first = self.tests.len();
            self.entry(None, &raw::Test { name: None, ..sample.value.clone() }, &sample.span, names, 0)?;
            let Some(name) = &sample.name else { continue };
            let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
            let is_zero =
                name.strip_prefix('0').is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_lowercase()));
            let fault = match &self.tests[first..] {
                _ if name.len() > 20 || !(is_zero || name.strip_suffix("ocen").is_some_and(digits)) => {
                    Some("is not a sample's name")
                }
                [_] => self.tests.iter().any(|other| other.name == name.value).then_some("names two samples"),
                _ => Some("can name one test only"),
            };
            if let Some(fault) = fault {
                return Err(self
                    .source
                    .error(
                        &name.span,
                        format!("`{}` {fault}", name.value),
                        "samples are named 0, 0a, 0b, or 1ocen, 2ocen and so on",
                    )
                    .into());
            }
            self.tests[first].name = name.value.clone();
        }
        Ok(())
    }

    fn list(
        &mut self,
        group: Option<usize>,
        entries: &raw::Tests,
        names: &Names,
        depth: usize,
    ) -> Result<()> {
        entries.iter().try_for_each(|entry| match &entry.value {
            Short::Table(table) => self.entry(group, table, &entry.span, names, depth),
            Short::Text(command) => {
                let run = Some(At { value: command.clone(), span: entry.span.clone() });
                self.entry(group, &raw::Test { run, ..raw::Test::default() }, &entry.span, names, depth)
            }
        })
    }

    fn entry(
        &mut self,
        group: Option<usize>,
        entry: &raw::Test,
        span: &Range<usize>,
        names: &Names,
        depth: usize,
    ) -> Result<()> {
        let kinds = [&entry.run, &entry.file, &entry.text, &entry.set].into_iter().flatten().count();
        let has_answer = entry.answer.is_some() || entry.answer_file.is_some();
        let fault = match entry {
            _ if kinds != 1 => Some("a test needs exactly one of `run`, `file`, `text` and `set`"),
            raw::Test { name: Some(_), .. } => Some("only samples have a `name`"),
            raw::Test { answer: Some(_), answer_file: Some(_), .. } => {
                Some("a test has `answer` or `answer_file`, not both")
            }
            raw::Test { run: None, .. } if entry.count.is_some() || entry.files.is_some() => {
                Some("`count` and `files` go with `run`")
            }
            _ if has_answer
                && (entry.set.is_some()
                    || entry.files.as_ref().is_some_and(|pattern| {
                        pattern.contains('*')
                            && entry.answer_file.as_ref().is_none_or(|path| !path.contains('*'))
                    })) =>
            {
                Some(
                    "several tests have no single answer; with `files`, a `*` in `answer_file` stands for each one's name",
                )
            }
            raw::Test { text: Some(_), each: Some(_), .. } => Some("`each` cannot change a `text`"),
            _ => None,
        };
        if let Some(fault) = fault {
            return Err(self
                .source
                .error(
                    span,
                    fault,
                    "a test looks like \"gen 5 {seed}\", { run = \"...\", count = 3 } or { file = \"a.in\" }",
                )
                .into());
        }
        let sweeps: Vec<_> = entry.each.iter().flatten().collect();
        self.sweep(&sweeps, names, &mut |expander, names| expander.single(group, entry, span, names, depth))
    }

    /// The first key changes slowest. A value may use the keys before it.
    fn sweep(
        &mut self,
        sweeps: &[(&String, &At<Vec<raw::Scalar>>)],
        names: &Names,
        act: &mut dyn FnMut(&mut Self, &Names) -> Result<()>,
    ) -> Result<()> {
        let Some(((name, values), rest)) = sweeps.split_first() else { return act(self, names) };
        if values.is_empty() || !is_name(name) || *name == "seed" || sweeps.len() > 20 {
            let help =
                "write `each = { n = [1, 70] }`: at most 20 names, other than `seed`, each with some values";
            return Err(self
                .source
                .error(&values.span, format!("`{name}` cannot be swept like this"), help)
                .into());
        }
        for value in values.iter() {
            let mut inner = names.clone();
            inner.set(name, self.fill(&At { value: value.to_string(), span: values.span.clone() }, names)?);
            self.sweep(rest, &inner, act)?;
        }
        Ok(())
    }

    fn fill(&self, text: &At<String>, names: &Names) -> Result<String> {
        Ok(names.fill(text).map_err(|mistake| self.source.mistake(text, mistake))?)
    }

    fn file(&self, path: &At<String>, names: &Names) -> Result<Content> {
        let filled = At { value: self.fill(path, names)?, span: path.span.clone() };
        paths::source_of_test(self.source, &filled).map(Content::File)
    }

    fn single(
        &mut self,
        group: Option<usize>,
        entry: &raw::Test,
        span: &Range<usize>,
        names: &Names,
        depth: usize,
    ) -> Result<()> {
        let count = entry.count.as_ref().map_or(1, |count| count.value);
        self.visits += count.max(1) as usize;
        if self.visits > MOST_TESTS {
            return Err(self
                .source
                .error(
                    span,
                    format!("the package has more than {MOST_TESTS} tests"),
                    "lower `count`, or sweep fewer values",
                )
                .into());
        }
        if let Some(set) = &entry.set {
            let unknown = || {
                self.source.error(
                    &set.span,
                    format!("unknown set `{}`", set.value),
                    suggest(set, self.sets.keys().map(String::as_str)),
                )
            };
            let entries = self.sets.get(&set.value).ok_or_else(unknown)?;
            if depth == DEEPEST_SETS {
                return Err(self
                    .source
                    .error(
                        &set.span,
                        format!("the set `{}` holds itself", set.value),
                        "sets nest at most 8 deep",
                    )
                    .into());
            }
            return self.list(group, entries, names, depth + 1);
        }
        let answer = match (&entry.answer, &entry.answer_file) {
            (Some(answer), _) => Some(Content::Text(answer.to_string())),
            (_, Some(path)) => Some(self.file(path, names)?),
            _ => None,
        };
        let typed = |content| vec![Origin::Typed { content, is_verbatim: entry.verbatim }];
        let origins = match (&entry.run, &entry.file, &entry.text) {
            (Some(run), ..) => self.runs(entry, run, names)?,
            (_, Some(path), _) => typed(self.file(path, names)?),
            (.., text) => {
                typed(Content::Text(text.as_ref().map(|text| text.value.clone()).unwrap_or_default()))
            }
        };
        let command = entry
            .run
            .as_ref()
            .filter(|_| entry.files.is_none())
            .and_then(|run| Command::parse(run, names).ok());
        let seeded = command.filter(Command::has_seed);
        let test = |origin| Test {
            name: String::new(),
            group,
            origin,
            seeded: seeded.clone(),
            answer: answer.clone(),
            span: span.clone(),
        };
        self.tests.extend(origins.into_iter().map(test));
        Ok(())
    }

    fn runs(&self, entry: &raw::Test, run: &At<String>, names: &Names) -> Result<Vec<Origin>> {
        let command = Command::parse(run, names).map_err(|mistake| self.source.mistake(run, mistake))?;
        let generator = command.words(0).remove(0);
        if generator != RANDOM && !self.generators.contains_key(&generator) {
            let advice = suggest(&generator, self.generators.keys().map(String::as_str).chain([RANDOM]));
            return Err(self
                .source
                .error(
                    &run.span,
                    format!("unknown generator `{generator}`"),
                    format!("{advice} (generators are named in [generators])"),
                )
                .into());
        }
        if let Some(count) =
            entry.count.as_ref().filter(|count| count.value == 0 || (count.value > 1 && !command.has_seed()))
        {
            let help =
                "`count` is at least 1, and above that the command needs `{seed}` for the tests to differ";
            return Err(self
                .source
                .error(&count.span, format!("this command cannot give {} different tests", count.value), help)
                .into());
        }
        let pattern = entry.files.as_ref().map(|pattern| self.fill(pattern, names)).transpose()?;
        let origin = |repeat| match &pattern {
            Some(name) => Origin::Written {
                words: command.words(repeat),
                name: name.clone(),
                is_pattern: true,
                except: entry.except.clone(),
            },
            None => Origin::Run(command.words(repeat)),
        };
        Ok((0..entry.count.as_ref().map_or(1, |count| count.value)).map(origin).collect())
    }
}

/// `a` to `z`, then `aa`, `ab` and so on.
pub fn letters(index: usize) -> String {
    let before = if index < 26 { String::new() } else { letters(index / 26 - 1) };
    format!("{before}{}", (b'a' + (index % 26) as u8) as char)
}

/// Names each test. A sample that has a name holds it without the task's id until now.
pub fn name_tests(id: &str, tests: &mut [Test]) {
    for sample in tests
        .iter_mut()
        .filter(|test| test.group.is_none() && test.name.starts_with(|first: char| first.is_ascii_digit()))
    {
        sample.name.insert_str(0, id);
    }
    let taken: HashSet<String> =
        tests.iter().filter(|test| test.group.is_none()).map(|test| test.name.clone()).collect();
    for run in tests.chunk_by_mut(|first, second| first.group == second.group) {
        let (group, is_alone) = (run[0].group, run.len() == 1);
        let number = group.map_or(0, |group| group + 1);
        let suffixes =
            (0..).map(|index| if group.is_none() && is_alone { String::new() } else { letters(index) });
        let mut free =
            suffixes.map(|suffix| format!("{id}{number}{suffix}")).filter(|name| !taken.contains(name));
        for test in run.iter_mut().filter(|test| group.is_some() || test.name.is_empty()) {
            test.name = free.next().unwrap_or_default();
        }
    }
}
