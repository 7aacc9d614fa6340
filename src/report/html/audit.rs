//! The audit as one page: the matrix of solutions and tests, and times against the limit.

use serde_json::{Value, json};

use super::Pages;
use crate::audit::SolutionResult;
use crate::diagnostic::{Result, keep_end};
use crate::judge::{TestResult, main_result};
use crate::package::Verdict;
use crate::report::audit::{Checked, status};
use crate::report::{diagnostics, mebibytes, seconds};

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

pub fn audit_page(checked: &Checked) -> Result<String> {
    let Checked { package, audit, .. } = checked;
    let group_of = |index: usize| package.tests[index].group;
    let mut groups: Vec<Option<usize>> = audit.suite.tests.iter().map(|test| group_of(test.index)).collect();
    groups.dedup();
    let mark = |result: &TestResult| {
        let (name, run) = (&package.tests[result.index].name, &result.run);
        let is_run = run.verdict != Verdict::Skip;
        let figures = if is_run {
            format!(", {}, {} {}", seconds(run.time_ms), mebibytes(run.memory_kib), run.message)
        } else {
            String::new()
        };
        json!({ "verdict": run.verdict, "about": format!("{name}: {}{figures}", run.verdict), "x": is_run.then(|| across(run.time_ms as f64 / result.limit_ms as f64)) })
    };
    let row = |entry: &SolutionResult| {
        let results: Vec<&TestResult> = entry
            .grade()
            .iter()
            .flat_map(|grade| &grade.tests)
            .filter_map(|results| main_result(results))
            .collect();
        let marks = |group: &Option<usize>| {
            results
                .iter()
                .filter(|result| group_of(result.index) == *group)
                .map(|result| mark(result))
                .collect::<Value>()
        };
        json!({
            "name": entry.solution.path.value,
            "short_name": keep_end(&entry.solution.path, 42),
            "points": entry.grade().map_or("-".to_owned(), |grade| grade.points().to_string()),
            "groups": groups.iter().map(marks).collect::<Value>(),
            "status": status(entry).0,
            "is_fine": status(entry).1 == Verdict::Ok,
        })
    };
    let mut verdicts: Vec<Verdict> = audit
        .entries
        .iter()
        .filter_map(SolutionResult::grade)
        .flat_map(|grade| grade.results())
        .map(|result| result.run.verdict)
        .collect();
    verdicts.sort_unstable();
    verdicts.dedup();
    Pages::new()?.render("audit.html", &json!({
        "title": format!("{}: the strength of its tests", package.title),
        "passed": checked.has_passed,
        "conclusion": checked.conclusion(),
        "findings": audit.findings.iter().map(|finding| diagnostics::json(&finding.diagnostic)).collect::<Value>(),
        "verdicts": verdicts,
        "groups": groups.iter().map(|group| group.map_or("samples".to_owned(), |group| format!("group {}", group + 1))).collect::<Value>(),
        "rows": audit.entries.iter().map(row).collect::<Value>(),
        "timing": checked.timing(),
        "ticks": TICKS.map(|(share, label, kind)| json!({ "x": across(share), "label": label, "kind": kind })),
    }))
}
