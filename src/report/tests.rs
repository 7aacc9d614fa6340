//! What a build made, and what validation found.

use super::json;
use super::output::{PackageResult, Report};
use super::table::Table;
use super::wording::{bytes, safe, subtask_label, subtask_numbers};
use crate::audit::answer_mix::AnswerMix;
use crate::build::{ChecksumMode, Goal};
use crate::diagnostic::{counted, keep_start, one_line, some_of};
use crate::engine::building::{BuildResult, ListedTest, ValidatedFile};
use crate::ids::GroupId;
use crate::notation::Validity;
use crate::package::Package;

const ANSWER_PREVIEW_BYTES: usize = 24;

pub struct ValidationReport<'a>(pub &'a [ValidatedFile]);

fn answer_start(listed: &ListedTest) -> Option<String> {
    Some(one_line(listed.answer_start.as_ref()?.trim_ascii_end(), ANSWER_PREVIEW_BYTES))
}

/// Such as "61 YES, 39 NO". None for fewer than two answers.
fn mix_text(mix: &AnswerMix) -> Option<String> {
    let counts = mix.counts();
    // Two numbers side by side would be hard to tell apart.
    let part =
        |(word, count): &(String, u64)| format!("{count} {}{word}", if word == "-1" { "times " } else { "" });
    (counts.iter().map(|(_, count)| count).sum::<u64>() > 1)
        .then(|| Vec::from_iter(counts.iter().map(part)).join(", "))
}

fn entries(package: &Package, tests: &[ListedTest]) -> Vec<json::TestEntry> {
    let value = |text: &String| {
        serde_json::from_str(text)
            .map_or_else(|_| json::NumberOrText::Text(text.clone()), json::NumberOrText::Number)
    };
    let entry = |listed: &ListedTest| {
        let test = &package.tests[listed.id];
        json::TestEntry {
            name: test.name.clone(),
            group: test.group.map(GroupId::number),
            subtasks: subtask_numbers(&listed.subtasks),
            origin: test.describe_origin(),
            values: listed.values.iter().map(|(name, text)| (name.clone(), value(text))).collect(),
            input: test.input_path(),
            input_bytes: listed.input_bytes,
            input_sha256: listed.input,
            answer: listed.answer_start.as_ref().map(|_| test.answer_path()),
            answer_start: answer_start(listed),
            answer_mix: listed.answer_mix.counts().into_iter().collect(),
        }
    };
    tests.iter().map(entry).collect()
}

/// A line for each test.
impl Report for PackageResult<'_, Vec<ListedTest>> {
    type Json = json::TestList;

    fn text(&self) -> String {
        let mut table = Table::new(["test", ">size", "values", "subtasks", "answer", "from"]);
        for listed in self.result {
            let test = &self.package.tests[listed.id];
            let values: Vec<String> =
                listed.values.iter().map(|(name, value)| format!("{name}={value}")).collect();
            let subtasks = some_of(subtask_numbers(&listed.subtasks), 12).replace(", ", ",");
            table.row([
                test.name.clone(),
                bytes(listed.input_bytes),
                keep_start(&values.join(" "), 40),
                if listed.subtasks.is_empty() { "sample".to_owned() } else { subtasks },
                mix_text(&listed.answer_mix).or_else(|| answer_start(listed)).unwrap_or_default(),
                safe(&test.describe_origin()),
            ]);
        }
        let of_subtask = |subtask| {
            let held = self.result.iter().filter(|listed| listed.subtasks.contains(&subtask));
            let mix = mix_text(&AnswerMix::sum(held.map(|listed| &listed.answer_mix)))?;
            Some(format!("answers in {}: {mix}\n", safe(&self.package.describe_subtask(subtask))))
        };
        table.text() + &String::from_iter(self.package.subtasks.keys().filter_map(of_subtask))
    }

    fn json(&self) -> json::TestList {
        json::TestList { tests: entries(self.package, self.result) }
    }
}

/// A line for each group, and what changed.
impl Report for PackageResult<'_, BuildResult> {
    type Json = json::Build;

    fn text(&self) -> String {
        let (package, BuildResult { goal, checksums, tests, changes }) = (self.package, self.result);
        let mut table = Table::new(["group", "subtask", ">points", ">tests", ">inputs", ""]);
        for own in
            tests.chunk_by(|first, second| package.tests[first.id].group == package.tests[second.id].group)
        {
            let (first, last) = (&package.tests[own[0].id], &package.tests[own[own.len() - 1].id]);
            let mut row = match first.group {
                Some(group) => {
                    let subtask = subtask_label(package, package.groups[group].subtask);
                    vec![group.number().to_string(), subtask, package.group_points(group).to_string()]
                }
                None => vec!["samples".to_owned(), String::new(), String::new()],
            };
            let names =
                if own.len() == 1 { first.name.clone() } else { format!("{} .. {}", first.name, last.name) };
            row.extend([
                own.len().to_string(),
                bytes(own.iter().map(|listed| listed.input_bytes).sum()),
                names,
            ]);
            table.row(row);
        }
        let mut text = table.text() + "\n";
        if *checksums == ChecksumMode::Update {
            text.extend(changes.describe(12).into_iter().map(|line| line + "\n"));
        }
        let state = match goal {
            Goal::Inputs => "generated",
            Goal::Validity => "valid",
            Goal::Answers => "built",
        };
        format!("{text}{} {state}\n", counted(tests.len(), "test"))
    }

    fn json(&self) -> json::Build {
        json::Build { tests: entries(self.package, &self.result.tests), changes: self.result.changes.clone() }
    }
}

impl Report for ValidationReport<'_> {
    type Json = json::ValidatedFiles;

    fn text(&self) -> String {
        let line = |file: &ValidatedFile| {
            let state = match &file.validity {
                Validity::Valid(fitted) if fitted.is_empty() => "valid, but in no subtask".to_owned(),
                Validity::Valid(fitted) => {
                    format!("valid, in subtasks {}", some_of(subtask_numbers(fitted), 20))
                }
                Validity::Invalid(_) => "invalid".to_owned(),
            };
            format!("{}: {state}\n", safe(&file.name))
        };
        self.0.iter().map(line).collect()
    }

    fn json(&self) -> json::ValidatedFiles {
        let entry = |file: &ValidatedFile| {
            let (subtasks, error) = match &file.validity {
                Validity::Valid(fitted) => (Some(subtask_numbers(fitted)), None),
                Validity::Invalid(fault) => (None, Some(json::Message::of(fault))),
            };
            json::FileEntry { file: file.name.clone(), valid: error.is_none(), subtasks, error }
        };
        json::ValidatedFiles { files: self.0.iter().map(entry).collect() }
    }
}
