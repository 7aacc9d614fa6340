//! What `check` found: points by subtask for each solution, then the findings.

use console::style;
use serde_json::{Value, json};

use super::diagnostics::{self, Stream};
use super::grade::{self, colored, earned, graded_subtasks};
use super::{Report, Table, mebibytes, safe, seconds};
use crate::audit::{Audit, Entry};
use crate::diagnostic::{Level, counted};
use crate::judge::Grade;
use crate::package::{Package, Verdict};
use crate::program::Unbuilt;

pub struct Checked<'a> {
    pub package: &'a Package,
    pub audit: &'a Audit<'a>,
    pub has_passed: bool,
}

/// The points in one subtask, and the verdict that cost the rest.
pub fn cell(package: &Package, grade: &Grade, subtask: usize) -> (String, Verdict) {
    let groups = grade.of_subtask(package, subtask);
    match groups.clone().find_map(|group| group.weakest) {
        None => (earned(groups).to_string(), Verdict::Ok),
        Some((_, Verdict::Ok)) => (format!("{} slow", earned(groups)), Verdict::Partial),
        Some((_, verdict)) => (format!("{} {verdict}", earned(groups)), verdict),
    }
}

impl Checked<'_> {
    fn row(&self, entry: &Entry, subtasks: &[usize]) -> Vec<String> {
        let mut row = vec![safe(&entry.solution.path) + if entry.solution.is_reference { " *" } else { "" }];
        match entry.grade() {
            Some(grade) => {
                row.extend(
                    subtasks
                        .iter()
                        .map(|&subtask| cell(self.package, grade, subtask))
                        .map(|(text, verdict)| colored(text, verdict).to_string()),
                );
                let passed = || grade.results().filter(|result| result.run.verdict == Verdict::Ok);
                let (time, memory) = (
                    passed().map(|result| result.run.time_ms).max(),
                    passed().map(|result| result.run.memory_kib).max(),
                );
                row.extend([
                    grade.points().to_string(),
                    time.map(seconds).unwrap_or_default(),
                    memory.map(mebibytes).unwrap_or_default(),
                ]);
            }
            None => row.extend(vec!["-".to_owned(); subtasks.len() + 3]),
        }
        let status = match &entry.result {
            Err(Unbuilt::NoCompiler(_)) => style("skipped: no compiler").yellow(),
            Err(Unbuilt::Rejected(_)) => style("DOES NOT COMPILE").red().bold(),
            Ok(_) if entry.faults.is_empty() => style("as declared").green(),
            Ok(_) => style("NOT AS DECLARED").red().bold(),
        };
        row.push(status.to_string());
        row
    }

    pub fn conclusion(&self) -> String {
        let audit = self.audit;
        let graded = audit.entries.iter().filter(|entry| entry.grade().is_some()).count();
        let counts = [
            (audit.suite.tests.len(), "test"),
            (graded, "solution"),
            (audit.count(Level::Error), "error"),
            (audit.count(Level::Warning), "warning"),
        ];
        format!(
            "check {}: {}",
            if self.has_passed { "passed" } else { "failed" },
            counts.map(|(count, noun)| counted(count, noun)).join(", ")
        )
    }
}

impl Report for Checked<'_> {
    fn text(&self) -> String {
        let subtasks = graded_subtasks(self.package, &self.audit.suite);
        let numbers = subtasks.iter().map(|subtask| format!(">{}", subtask + 1));
        let mut table = Table::new(
            ["solution \\ subtask".to_owned()]
                .into_iter()
                .chain(numbers)
                .chain([">total", ">time", ">memory", ""].map(str::to_owned)),
        );
        self.audit.entries.iter().for_each(|entry| table.row(self.row(entry, &subtasks)));
        let changes: String =
            self.audit.built.changes.describe(12).into_iter().map(|line| line + "\n").collect();
        let findings =
            self.audit.findings.iter().map(|finding| diagnostics::render(&finding.diagnostic, Stream::Out));
        let conclusion = colored(self.conclusion(), if self.has_passed { Verdict::Ok } else { Verdict::Wa })
            .bold()
            .to_string()
            + "\n";
        [changes, table.text()]
            .into_iter()
            .chain(findings)
            .chain([conclusion])
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn json(&self) -> Value {
        let (audit, nothing) = (self.audit, Grade::nothing(&self.audit.suite));
        let entry = |entry: &Entry| {
            let words =
                if let Err(Unbuilt::Rejected(words)) = &entry.result { Some(words.as_str()) } else { None };
            let mut fields = grade::json(
                self.package,
                &audit.suite,
                &entry.solution.path,
                words,
                entry.grade().unwrap_or(&nothing),
            );
            fields["skipped"] = json!(matches!(entry.result, Err(Unbuilt::NoCompiler(_))));
            fields["as_declared"] = json!(entry.result.is_ok() && entry.faults.is_empty());
            fields
        };
        let finding = |finding: &crate::audit::Finding| {
            let mut fields = diagnostics::json(&finding.diagnostic);
            fields["kind"] = json!(finding.kind);
            fields
        };
        json!({
            "passed": self.has_passed,
            "changes": audit.built.changes,
            "results": audit.entries.iter().map(entry).collect::<Vec<_>>(),
            "findings": audit.findings.iter().map(finding).collect::<Vec<_>>(),
        })
    }
}
