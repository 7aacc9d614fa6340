//! What `check` found: points by subtask for each solution, then the findings.

use console::style;
use indexmap::IndexMap;

use super::findings::{FindingGroup, grouped};
use super::grade::{earned, grade_json};
use super::json;
use super::output::Report;
use super::table::Table;
use super::wording::{colored, conclusion_line, mebibytes, safe, seconds};
use crate::audit::advice::LanguageTiming;
use crate::audit::usage::usage;
use crate::audit::{Audit, Finding, SolutionResult};
use crate::diagnostic::{Level, counted, some_of};
use crate::ids::{GroupId, SubtaskId};
use crate::judge::{Grade, Run};
use crate::package::Package;
use crate::program::Prepared;
use crate::score::Verdict;

const REUSED: &str = "reused verdicts and times are from an earlier check; --fresh runs everything again";

pub struct AuditReport<'a> {
    pub package: &'a Package,
    pub audit: &'a Audit,
    pub has_passed: bool,
    /// Every test was run, so it is known which ones stop each solution.
    pub shows_stops: bool,
}

/// In words, and as the verdict whose colour it takes.
pub fn status(entry: &SolutionResult) -> (&'static str, Verdict) {
    match &entry.result {
        Prepared::NoCompiler(_) => ("skipped: no compiler", Verdict::Partial),
        Prepared::Rejected(_) => ("DOES NOT COMPILE", Verdict::Wa),
        Prepared::Ready(_) if entry.is_as_declared => ("as declared", Verdict::Ok),
        Prepared::Ready(_) => ("NOT AS DECLARED", Verdict::Wa),
    }
}

/// Those that were not skipped.
fn real_runs(grade: &Grade) -> impl Iterator<Item = &Run> {
    grade.results().map(|result| &result.run).filter(|run| run.verdict != Verdict::Skip)
}

/// Whether its verdicts and times come from an earlier check.
pub fn reuse(entry: &SolutionResult) -> &'static str {
    let runs = || entry.grade().into_iter().flat_map(real_runs);
    match runs().filter(|run| run.is_reused).count() {
        0 => "",
        reused if reused == runs().count() => "reused",
        _ => "partly reused",
    }
}

/// The points in one subtask, and the verdict that cost the rest.
fn cell(package: &Package, grade: &Grade, subtask: SubtaskId) -> (String, Verdict) {
    let groups = grade.of_subtask(package, subtask);
    match groups.clone().find_map(|group| group.weakest) {
        None => (earned(package, groups).to_string(), Verdict::Ok),
        Some((_, Verdict::Ok)) => (format!("{} slow", earned(package, groups)), Verdict::Partial),
        Some((_, verdict)) => (format!("{} {verdict}", earned(package, groups)), verdict),
    }
}

/// The time and the memory of its costliest runs. A run that was stopped gives only a lower bound.
fn greatest_use(grade: &Grade) -> [String; 2] {
    let runs = || real_runs(grade);
    let marked = |figure: String, was_stopped: bool| if was_stopped { format!("> {figure}") } else { figure };
    let time = runs().max_by_key(|run| (run.verdict == Verdict::Tle, run.time_ms)).map(|run| {
        match run.was_blocked {
            true => "blocked".to_owned(),
            false => marked(seconds(run.time_ms), run.was_cut_off),
        }
    });
    let memory = runs()
        .map(|run| run.memory_kib)
        .max()
        .map(|kib| marked(mebibytes(kib), runs().any(|run| run.verdict == Verdict::Mle)));
    [time, memory].map(Option::unwrap_or_default)
}

impl AuditReport<'_> {
    /// For the solutions that are wanted.
    pub fn table(&self, is_wanted: impl Fn(&SolutionResult) -> bool) -> String {
        let subtasks = self.audit.suite.subtasks(self.package);
        let numbers = subtasks.iter().map(|subtask| format!(">{}", subtask.number()));
        let headings = [">total", ">time", ">memory", "", ""].map(str::to_owned);
        let mut table =
            Table::new(["solution \\ subtask".to_owned()].into_iter().chain(numbers).chain(headings));
        let wanted = self.audit.solutions.iter().filter(|entry| is_wanted(entry));
        wanted.for_each(|entry| table.row(self.row(entry, &subtasks)));
        table.text()
    }

    pub fn row(&self, entry: &SolutionResult, subtasks: &[SubtaskId]) -> Vec<String> {
        let mut row = vec![safe(&entry.solution.path) + if entry.solution.is_reference { " *" } else { "" }];
        match entry.grade() {
            Some(grade) => {
                for &subtask in subtasks {
                    let (text, verdict) = cell(self.package, grade, subtask);
                    row.push(colored(text, verdict).to_string());
                }
                row.push(earned(self.package, grade.groups.iter()).to_string());
                row.extend(greatest_use(grade));
            }
            None => row.extend(vec!["-".to_owned(); subtasks.len() + 3]),
        }
        let (status, like) = status(entry);
        row.push(colored(status, like).to_string());
        row.push(style(reuse(entry)).dim().to_string());
        row
    }

    /// The scored tests on which it loses points, within one subtask or in all.
    fn stops(&self, grade: &Grade, subtask: Option<SubtaskId>) -> Vec<&str> {
        let counts =
            |&group: &GroupId| subtask.is_none_or(|subtask| self.package.groups[group].subtask == subtask);
        let failures = grade
            .results()
            .filter(|result| result.run.verdict.is_failure() && result.groups.iter().any(counts));
        let mut names: Vec<&str> =
            failures.map(|result| self.package.tests[result.test].name.as_str()).collect();
        names.dedup();
        names
    }

    /// Fewest first, since those are the failures that one changed test could undo.
    fn stops_table(&self, subtasks: &[SubtaskId]) -> String {
        let graded = self.audit.solutions.iter().filter_map(|entry| Some((entry, entry.grade()?)));
        let mut rows: Vec<_> = graded
            .map(|(entry, grade)| (self.stops(grade, None), entry, grade))
            .filter(|(stops, ..)| !stops.is_empty())
            .collect();
        rows.sort_by_key(|(stops, ..)| stops.len());
        let mut table = Table::new(["solution", ">stopped by", "", "rests on one test"]);
        for (stops, entry, grade) in &rows {
            let alone = subtasks.iter().filter_map(|&subtask| {
                let [only] = self.stops(grade, Some(subtask))[..] else { return None };
                Some(format!("subtask {}: {only}", subtask.number()))
            });
            table.row([
                safe(&entry.solution.path),
                counted(stops.len(), "test"),
                some_of(stops, 4),
                style(some_of(alone, 4)).yellow().to_string(),
            ]);
        }
        table.text_unless_empty()
    }

    fn usage_table(&self, subtasks: &[SubtaskId]) -> String {
        let numbers = subtasks.iter().map(|subtask| format!(">{}", subtask.number()));
        let mut table = Table::new(["the most used", ""].map(str::to_owned).into_iter().chain(numbers));
        for entry in &self.audit.solutions {
            for (name, most) in entry.grade().into_iter().flat_map(|grade| usage(self.package, grade)) {
                let cells =
                    subtasks.iter().map(|subtask| most.get(subtask).map_or("-".to_owned(), f64::to_string));
                table.row([safe(&entry.solution.path), safe(name)].into_iter().chain(cells));
            }
        }
        table.text_unless_empty()
    }

    fn usage_json(&self, grade: &Grade) -> Vec<json::Usage> {
        let mut entries = Vec::new();
        for (name, values) in usage(self.package, grade) {
            entries.extend(values.into_iter().map(|(subtask, most)| json::Usage {
                name: name.to_owned(),
                subtask: subtask.number(),
                most,
            }));
        }
        entries
    }

    pub fn timing(&self) -> Vec<String> {
        let timing = &self.audit.timing;
        let marks = [
            ("slowest correct run", &timing.slowest_correct),
            ("fastest too-slow run", &timing.fastest_too_slow),
        ];
        let lines = marks
            .into_iter()
            .filter_map(|(title, mark)| Some(format!("{title}: {}", mark.as_ref()?.describe())));
        let advice = timing.languages.iter().filter(|_| timing.is_whole).map(LanguageTiming::describe);
        let has_reused = self.audit.solutions.iter().any(|entry| !reuse(entry).is_empty());
        lines.chain(advice).chain(has_reused.then(|| REUSED.to_owned())).collect()
    }

    pub fn conclusion(&self) -> String {
        let audit = self.audit;
        let graded = audit.solutions.iter().filter(|entry| entry.grade().is_some()).count();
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

impl Report for AuditReport<'_> {
    type Json = json::Check;

    fn text(&self) -> String {
        let subtasks = self.audit.suite.subtasks(self.package);
        let changes: String = self.audit.changes.describe(12).into_iter().map(|line| line + "\n").collect();
        let findings: Vec<String> = grouped(&self.audit.findings).iter().map(FindingGroup::text).collect();
        let stops = if self.shows_stops { self.stops_table(&subtasks) } else { String::new() };
        let timing: String = self.timing().iter().map(|line| safe(line) + "\n").collect();
        [self.table(|_| true), self.usage_table(&subtasks), stops, timing, changes]
            .into_iter()
            .chain(findings)
            .chain([conclusion_line(self.conclusion(), self.has_passed)])
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn json(&self) -> json::Check {
        let (audit, nothing) = (self.audit, Grade::nothing(&self.audit.suite));
        let solution = |entry: &SolutionResult| {
            let (name, grade) = (&entry.solution.path, entry.grade().unwrap_or(&nothing));
            let stops = entry.grade().filter(|_| self.shows_stops).map(|grade| self.stops(grade, None));
            json::CheckedSolution {
                grade: grade_json(self.package, &audit.suite, name, entry.result.compile_error(), grade),
                skipped: matches!(entry.result, Prepared::NoCompiler(_)),
                stopped_by: stops.map(|names| names.into_iter().map(str::to_owned).collect()),
                as_declared: entry.is_as_declared,
                used: self.usage_json(grade),
            }
        };
        let finding = |Finding { kind, diagnostic, waiver }: &Finding| {
            let mut subjects = IndexMap::<_, Vec<_>>::new();
            for (subject, value) in &diagnostic.subjects {
                subjects.entry(*subject).or_default().push(value.clone());
            }
            json::CheckFinding {
                message: json::Message::of(diagnostic),
                kind: *kind,
                subjects,
                waived: waiver.clone(),
            }
        };
        json::Check {
            passed: self.has_passed,
            changes: audit.changes.clone(),
            timing: audit.timing.clone(),
            results: audit.solutions.iter().map(solution).collect(),
            findings: audit.findings.iter().map(finding).collect(),
        }
    }
}
