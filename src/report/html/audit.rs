//! The audit as one page: the matrix of solutions and tests, its findings, and times against the limit.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::audit::SolutionResult;
use crate::diagnostic::{Diagnostic, Level, keep_end};
use crate::judge::{Grade, TestResult, main_result};
use crate::package::{Package, show_command};
use crate::report::audit::{AuditReport, reuse, status};
use crate::report::findings::{SameCause, grouped};
use crate::report::grade::earned;
use crate::report::json::Message;
use crate::report::wording::{mebibytes, seconds};
use crate::score::Verdict;

const PLOT_LEFT: f64 = 300.0;
const PLOT_WIDTH: f64 = 820.0;
/// In limits. The scale is logarithmic, since most runs take a small share of the limit.
const PLOT_RANGE: [f64; 2] = [0.001, 1.7];
const TICKS: [(f64, &str, &str); 5] =
    [(0.001, "0.1%", ""), (0.01, "1%", ""), (0.1, "10%", ""), (0.5, "half", "half"), (1.0, "limit", "limit")];

fn across(share: f64) -> u32 {
    let [least, most] = PLOT_RANGE;
    (PLOT_LEFT + PLOT_WIDTH * (share.clamp(least, most) / least).ln() / (most / least).ln()) as u32
}

#[derive(Serialize)]
pub(super) struct AuditPage {
    /// Its place in the round.
    task: usize,
    pub title: String,
    passed: bool,
    conclusion: String,
    findings: Vec<FindingGroup>,
    verdicts: BTreeSet<Verdict>,
    groups: Vec<Columns>,
    rows: Vec<Row>,
    timing: Vec<String>,
    ticks: Vec<Tick>,
}

/// Of one cause.
#[derive(Serialize)]
pub(super) struct FindingGroup {
    heading: Option<String>,
    level: Level,
    messages: Vec<Message>,
    help: Option<String>,
    is_open: bool,
}

#[derive(Serialize)]
struct Columns {
    name: String,
    tests: Vec<TestColumn>,
}

#[derive(Serialize)]
struct TestColumn {
    index: usize,
    name: String,
    short_name: String,
}

#[derive(Serialize)]
struct Row {
    name: String,
    short_name: String,
    /// Repeats a run, once a test's name is added.
    command: String,
    points: String,
    /// For each test, unless it does not compile.
    cells: Vec<Cell>,
    status: &'static str,
    reuse: &'static str,
    is_fine: bool,
}

#[derive(Serialize)]
struct Cell {
    verdict: Verdict,
    about: String,
    /// The one whose conditions it ran under, if not the test's own.
    subtask: Option<usize>,
    /// None if it has no time to speak of.
    x: Option<u32>,
}

#[derive(Serialize)]
struct Tick {
    x: u32,
    label: &'static str,
    kind: &'static str,
}

impl FindingGroup {
    fn of_group(group: &SameCause) -> FindingGroup {
        FindingGroup {
            heading: Some(group.heading()),
            level: group.level(),
            messages: group.0.iter().map(|finding| Message::of(&finding.diagnostic)).collect(),
            help: group.common_help().map(str::to_owned),
            is_open: !group.is_waived(),
        }
    }

    /// Each by itself.
    pub fn of<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<FindingGroup> {
        let alone = |diagnostic: &Diagnostic| FindingGroup {
            heading: None,
            level: diagnostic.level,
            messages: vec![Message::of(diagnostic)],
            help: None,
            is_open: true,
        };
        diagnostics.into_iter().map(alone).collect()
    }
}

/// Of a test's runs under several conditions, a failure is the one to see.
pub(super) fn shown_result(results: &[TestResult]) -> Option<&TestResult> {
    results.iter().find(|result| result.run.verdict.is_failure()).or_else(|| main_result(results))
}

fn cell(package: &Package, result: &TestResult) -> Cell {
    let (run, test) = (&result.run, &package.tests[result.test]);
    let other_group =
        result.groups.first().filter(|_| test.group.is_some_and(|own| !result.groups.contains(&own)));
    let mut cell = Cell {
        verdict: run.verdict,
        about: format!("{}: {}", test.name, run.verdict),
        subtask: other_group.map(|&group| package.groups[group].subtask.number()),
        x: None,
    };
    if run.verdict != Verdict::Skip {
        cell.about += &format!(", {}, {}", seconds(run.time_ms), mebibytes(run.memory_kib));
        cell.about.extend((!run.message.is_empty()).then(|| format!("; {}", run.message)));
        cell.x = (!run.was_blocked).then(|| across(run.time_ms as f64 / result.limit_ms as f64));
    }
    cell
}

fn row(package: &Package, folder: &str, graded: &SolutionResult) -> Row {
    let (path, (status, like)) = (graded.solution.path.as_str(), status(graded));
    let mut words = vec!["olympack"];
    words.extend(["-C", folder].into_iter().filter(|_| !folder.is_empty()));
    words.push("run");
    words.extend(package.interactor.is_some().then_some("--transcript"));
    let argument = if path.starts_with('-') { format!("./{path}") } else { path.to_owned() };
    words.push(&argument);
    let results =
        graded.grade().into_iter().flat_map(|grade| &grade.tests).filter_map(|results| shown_result(results));
    Row {
        name: path.to_owned(),
        short_name: keep_end(path, 42),
        command: show_command(&Vec::from_iter(words.into_iter().map(str::to_owned))),
        points: graded
            .grade()
            .map_or("-".to_owned(), |grade| earned(package, grade.groups.iter()).to_string()),
        cells: results.map(|result| cell(package, result)).collect(),
        status,
        reuse: reuse(graded),
        is_fine: like == Verdict::Ok,
    }
}

impl AuditPage {
    pub fn of(report: &AuditReport, task: usize, folder: &str) -> AuditPage {
        let AuditReport { package, audit, .. } = report;
        let tests = Vec::from_iter(audit.suite.tests.iter().map(|test| &package.tests[test.id]).enumerate());
        let groups =
            tests.chunk_by(|(_, first), (_, second)| first.group == second.group).map(|own| Columns {
                name: own[0]
                    .1
                    .group
                    .map_or("samples".to_owned(), |group| format!("group {}", group.number())),
                tests: own
                    .iter()
                    .map(|&(index, test)| TestColumn {
                        index,
                        name: test.name.clone(),
                        short_name: package.short_name(test).to_owned(),
                    })
                    .collect(),
            });
        let results = audit.solutions.iter().filter_map(SolutionResult::grade).flat_map(Grade::results);
        AuditPage {
            task,
            title: format!("{}: the strength of its tests", package.title),
            passed: report.has_passed,
            conclusion: report.conclusion(),
            findings: grouped(&audit.findings).iter().map(FindingGroup::of_group).collect(),
            verdicts: results.map(|result| result.run.verdict).collect(),
            groups: groups.collect(),
            rows: audit.solutions.iter().map(|graded| row(package, folder, graded)).collect(),
            timing: report.timing(),
            ticks: TICKS.map(|(share, label, kind)| Tick { x: across(share), label, kind }).into(),
        }
    }
}
