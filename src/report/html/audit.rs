//! The audit as one page: the matrix of solutions and tests, and times against the limit.

use std::collections::BTreeSet;

use serde::Serialize;

use super::pages::Pages;
use crate::audit::SolutionResult;
use crate::diagnostic::{Result, keep_end};
use crate::ids::GroupId;
use crate::judge::{Grade, TestResult, main_result};
use crate::package::Package;
use crate::report::audit::{AuditReport, reuse, status};
use crate::report::grade::earned;
use crate::report::json::Message;
use crate::report::wording::{mebibytes, seconds};
use crate::score::Verdict;

const PLOT_LEFT: f64 = 300.0;
const PLOT_WIDTH: f64 = 820.0;
/// In limits. The scale is logarithmic, since most runs take a small share of the limit.
const PLOT_RANGE: [f64; 2] = [0.001, 2.2];
const TICKS: [(f64, &str, &str); 6] = [
    (0.001, "0.1%", ""),
    (0.01, "1%", ""),
    (0.1, "10%", ""),
    (0.5, "half", "half"),
    (1.0, "limit", "limit"),
    (2.0, "twice", ""),
];

fn across(share: f64) -> u32 {
    let [least, most] = PLOT_RANGE;
    (PLOT_LEFT + PLOT_WIDTH * (share.clamp(least, most) / least).ln() / (most / least).ln()) as u32
}

#[derive(Serialize)]
pub(super) struct AuditPage {
    title: String,
    passed: bool,
    conclusion: String,
    findings: Vec<Message>,
    verdicts: BTreeSet<Verdict>,
    groups: Vec<String>,
    rows: Vec<Row>,
    timing: Vec<String>,
    ticks: Vec<Tick>,
}

#[derive(Serialize)]
struct Row {
    name: String,
    short_name: String,
    points: String,
    groups: Vec<Vec<Cell>>,
    status: &'static str,
    reuse: &'static str,
    is_fine: bool,
}

#[derive(Serialize)]
struct Cell {
    verdict: Verdict,
    about: String,
    /// None if it was not run.
    x: Option<u32>,
}

#[derive(Serialize)]
struct Tick {
    x: u32,
    label: &'static str,
    kind: &'static str,
}

fn cell(package: &Package, result: &TestResult) -> Cell {
    let run = &result.run;
    let mut cell = Cell {
        verdict: run.verdict,
        about: format!("{}: {}", package.tests[result.test].name, run.verdict),
        x: None,
    };
    if run.verdict != Verdict::Skip {
        cell.about += &format!(", {}, {} {}", seconds(run.time_ms), mebibytes(run.memory_kib), run.message);
        cell.x = Some(across(run.time_ms as f64 / result.limit_ms as f64));
    }
    cell
}

fn row(package: &Package, graded: &SolutionResult, groups: &[Option<GroupId>]) -> Row {
    let results: Vec<&TestResult> = graded
        .grade()
        .iter()
        .flat_map(|grade| &grade.tests)
        .filter_map(|results| main_result(results))
        .collect();
    let cells = |group: &Option<GroupId>| {
        results
            .iter()
            .filter(|result| package.tests[result.test].group == *group)
            .map(|result| cell(package, result))
            .collect()
    };
    let (status, like) = status(graded);
    Row {
        name: graded.solution.path.value.clone(),
        short_name: keep_end(&graded.solution.path, 42),
        points: graded
            .grade()
            .map_or("-".to_owned(), |grade| earned(package, grade.groups.iter()).to_string()),
        groups: groups.iter().map(cells).collect(),
        status,
        reuse: reuse(graded),
        is_fine: like == Verdict::Ok,
    }
}

pub fn audit_page(report: &AuditReport) -> Result<String> {
    Pages::new()?.render("audit.html", &AuditPage::of(report))
}

impl AuditPage {
    pub fn of(report: &AuditReport) -> AuditPage {
        let AuditReport { package, audit, .. } = report;
        let mut groups: Vec<Option<GroupId>> =
            audit.suite.tests.iter().map(|test| package.tests[test.id].group).collect();
        groups.dedup();
        let results = audit.solutions.iter().filter_map(SolutionResult::grade).flat_map(Grade::results);
        AuditPage {
            title: format!("{}: the strength of its tests", package.title),
            passed: report.has_passed,
            conclusion: report.conclusion(),
            findings: audit.findings.iter().map(|finding| Message::of(&finding.diagnostic)).collect(),
            verdicts: results.map(|result| result.run.verdict).collect(),
            groups: groups
                .iter()
                .map(|group| group.map_or("samples".to_owned(), |group| format!("group {}", group.number())))
                .collect(),
            rows: audit.solutions.iter().map(|graded| row(package, graded, &groups)).collect(),
            timing: report.timing(),
            ticks: TICKS.map(|(share, label, kind)| Tick { x: across(share), label, kind }).into(),
        }
    }
}
