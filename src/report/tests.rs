//! What a build made.

use std::fs::File;
use std::io::Read;

use serde_json::{Value, json};

use super::{Report, Table, safe, subtask_label};
use crate::build::{Builder, Built, Goal, Selection, TestState};
use crate::diagnostic::{counted, keep_start, one_line, some_of};
use crate::store::Hash;

const ANSWER_START: usize = 24;

pub struct Tests<'a> {
    pub builder: &'a Builder<'a>,
    pub built: &'a Built,
    pub selection: &'a Selection,
}

impl Tests<'_> {
    fn each(&self) -> impl Iterator<Item = (usize, &TestState, Hash)> {
        let wanted = self
            .built
            .tests
            .iter()
            .enumerate()
            .filter(|(_, state)| self.selection.wants(self.builder.package, &state.groups));
        wanted.filter_map(|(index, state)| Some((index, state, state.input?)))
    }

    fn subtasks(&self, state: &TestState) -> Vec<usize> {
        let mut numbers: Vec<usize> =
            state.groups.iter().map(|&group| self.builder.package.groups[group].subtask + 1).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    fn answer_start(&self, state: &TestState) -> Option<String> {
        let mut start = Vec::new();
        File::open(self.builder.store.path(state.answer?))
            .and_then(|file| file.take(4 * ANSWER_START as u64).read_to_end(&mut start))
            .ok()?;
        Some(one_line(start.trim_ascii_end(), ANSWER_START))
    }
}

pub fn bytes(size: u64) -> String {
    match size {
        0..1000 => format!("{size} B"),
        1000..1_000_000 => format!("{:.1} kB", size as f64 / 1e3),
        _ => format!("{:.1} MB", size as f64 / 1e6),
    }
}

impl Report for Tests<'_> {
    fn text(&self) -> String {
        let mut table = Table::new(["test", ">size", "values", "subtasks", "answer", "from"]);
        for (index, state, input) in self.each() {
            let test = &self.builder.package.tests[index];
            let values: Vec<String> =
                state.facts.scalars.iter().map(|(name, value)| format!("{name}={value}")).collect();
            let subtasks = if state.groups.is_empty() {
                "sample".to_owned()
            } else {
                some_of(self.subtasks(state), 12).replace(", ", ",")
            };
            let answer = self.answer_start(state).unwrap_or_default();
            table.row([
                test.name.clone(),
                bytes(self.builder.store.size_of(input)),
                keep_start(&values.join(" "), 40),
                subtasks,
                answer,
                safe(&test.describe_origin()),
            ]);
        }
        table.text()
    }

    fn json(&self) -> Value {
        let test = |(index, state, input): (usize, &TestState, Hash)| {
            let test = &self.builder.package.tests[index];
            let number_or_text = |text: &String| {
                serde_json::from_str::<serde_json::Number>(text).map_or_else(|_| json!(text), Value::Number)
            };
            json!({
                "name": test.name,
                "group": test.group.map(|group| group + 1),
                "subtasks": self.subtasks(state),
                "origin": test.describe_origin(),
                "values": state.facts.scalars.iter().map(|(name, value)| (name.clone(), number_or_text(value))).collect::<serde_json::Map<_, _>>(),
                "input": test.input_path(),
                "input_bytes": self.builder.store.size_of(input),
                "input_sha256": input,
                "answer": state.answer.map(|_| test.answer_path()),
                "answer_start": self.answer_start(state),
            })
        };
        json!({ "tests": self.each().map(test).collect::<Vec<_>>() })
    }
}

/// A line for each group, and what changed.
pub struct Summary<'a> {
    pub tests: Tests<'a>,
    pub goal: Goal,
    pub shows_changes: bool,
}

impl Report for Summary<'_> {
    fn text(&self) -> String {
        let package = self.tests.builder.package;
        let all: Vec<(usize, u64)> = self
            .tests
            .each()
            .map(|(index, _, input)| (index, self.tests.builder.store.size_of(input)))
            .collect();
        let mut table = Table::new(["group", "subtask", ">points", ">tests", ">inputs", ""]);
        for own in all.chunk_by(|first, second| package.tests[first.0].group == package.tests[second.0].group)
        {
            let [first, last] = [own[0].0, own[own.len() - 1].0].map(|index| &package.tests[index]);
            let [number, subtask, points] =
                first.group.map_or(["samples".to_owned(), String::new(), String::new()], |index| {
                    [
                        (index + 1).to_string(),
                        subtask_label(package, package.groups[index].subtask),
                        package.group_points(index).to_string(),
                    ]
                });
            let names =
                if own.len() == 1 { first.name.clone() } else { format!("{} .. {}", first.name, last.name) };
            table.row([
                number,
                subtask,
                points,
                own.len().to_string(),
                bytes(own.iter().map(|(_, size)| size).sum()),
                names,
            ]);
        }
        let state = match self.goal {
            Goal::Inputs => "generated",
            Goal::Validity => "valid",
            Goal::Answers => "built",
        };
        let changes = self
            .tests
            .built
            .changes
            .describe(12)
            .into_iter()
            .filter(|_| self.shows_changes)
            .map(|line| line + "\n");
        format!("{}\n{}{} {state}\n", table.text(), changes.collect::<String>(), counted(all.len(), "test"))
    }

    fn json(&self) -> Value {
        let mut fields = self.tests.json();
        fields["changes"] = json!(self.tests.built.changes);
        fields
    }
}
