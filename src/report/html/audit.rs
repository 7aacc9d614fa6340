//! The audit as one page: the matrix of solutions and tests, its findings, and times against the limit.

use std::collections::{BTreeSet, HashSet};

use minijinja::value::Serde;
use minijinja::{Value, context};

use crate::audit::SolutionResult;
use crate::diagnostic::{Diagnostic, command_in, keep_end, path_argument};
use crate::judge::{Grade, TestResult, main_result};
use crate::package::{Package, Test};
use crate::report::audit::{AuditReport, reuse, status};
use crate::report::findings::{FindingGroup, grouped};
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

fn finding_group(group: &FindingGroup) -> Value {
    context! {
        heading => group.heading(),
        level => group.level().name(),
        messages => Value::from_iter(group.0.iter().map(|finding| Serde(Message::of(&finding.diagnostic)))),
        help => group.common_help(),
        is_open => !group.is_waived(),
    }
}

/// Each as a group by itself, with no heading and no common help.
pub(super) fn single_findings<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Value {
    let alone = |diagnostic: &Diagnostic| {
        let messages = Serde([Message::of(diagnostic)]);
        context! { heading => (), level => diagnostic.level.name(), messages, help => (), is_open => true }
    };
    diagnostics.into_iter().map(alone).collect()
}

/// Of a test's runs under several conditions, a failure is the one to see.
pub(super) fn shown_result(results: &[TestResult]) -> Option<&TestResult> {
    results.iter().find(|result| result.run.verdict.is_failure()).or_else(|| main_result(results))
}

fn cell(package: &Package, result: &TestResult) -> Value {
    let (run, test) = (&result.run, &package.tests[result.test]);
    // A subtask is named only if the test ran under conditions that are not its own.
    let other_group =
        result.groups.first().filter(|_| test.group.is_some_and(|own| !result.groups.contains(&own)));
    let subtask = other_group.map(|&group| package.groups[group].subtask.number());
    let mut about = format!("{}: {}", test.name, run.verdict);
    let mut x = None;
    if run.verdict != Verdict::Skip {
        about += &format!(", {}, {}", seconds(run.time_ms), mebibytes(run.memory_kib));
        about.extend((!run.message.is_empty()).then(|| format!("; {}", run.message)));
        x = (!run.was_blocked).then(|| across(run.time_ms as f64 / result.limit_ms as f64));
    }
    context! { verdict => Serde(run.verdict), about, subtask, x }
}

fn row(package: &Package, folder: &str, graded: &SolutionResult) -> Value {
    let (path, (status, like)) = (graded.solution.path.as_str(), status(graded));
    let option = if package.interactor.is_some() { "--transcript " } else { "" };
    let results =
        graded.grade().into_iter().flat_map(|grade| &grade.tests).filter_map(|results| shown_result(results));
    let points = graded.grade().map(|grade| earned(package, grade.groups.iter()));
    context! {
        name => path,
        short_name => keep_end(path, 42),
        // It repeats a run, once a test's name is added.
        command => command_in(folder, &format!("run {option}{}", path_argument(path))),
        points => points.map_or("-".to_owned(), |points| points.to_string()),
        cells => Value::from_iter(results.map(|result| cell(package, result))),
        status,
        reuse => reuse(graded),
        is_fine => like == Verdict::Ok,
    }
}

/// The matrix's columns for one group's tests, each of which comes with its place in the suite.
fn columns(package: &Package, tests: &[(usize, &Test)], changed_answers: &HashSet<&str>) -> Value {
    let name = tests[0].1.group.map_or("samples".to_owned(), |group| format!("group {}", group.number()));
    let column = |&(index, test): &(usize, &Test)| {
        let has_changed_answer = changed_answers.contains(test.name.as_str());
        context! { index, has_changed_answer, name => &test.name, short_name => package.short_name(test) }
    };
    context! { name, tests => Value::from_iter(tests.iter().map(column)) }
}

pub(super) fn audit_title(package: &Package) -> String {
    format!("{}: the strength of its tests", package.title)
}

/// `task` is its place in the round, and `folder` the `-C` of its commands.
pub(super) fn audit_view(report: &AuditReport, task: usize, folder: &str) -> Value {
    let AuditReport { package, audit, .. } = report;
    let tests = Vec::from_iter(audit.suite.tests.iter().map(|test| &package.tests[test.id]).enumerate());
    let groups = tests.chunk_by(|(_, first), (_, second)| first.group == second.group);
    let results = audit.solutions.iter().filter_map(SolutionResult::grade).flat_map(Grade::results);
    let changed_answers = HashSet::from_iter(audit.changes.answers());
    context! {
        task,
        has_changed_answers => !changed_answers.is_empty(),
        title => audit_title(package),
        passed => report.has_passed,
        conclusion => report.conclusion(),
        findings => Value::from_iter(grouped(&audit.findings).iter().map(finding_group)),
        verdicts => Serde(BTreeSet::from_iter(results.map(|result| result.run.verdict))),
        groups => Value::from_iter(groups.map(|tests| columns(package, tests, &changed_answers))),
        rows => Value::from_iter(audit.solutions.iter().map(|graded| row(package, folder, graded))),
        timing => report.timing(),
        ticks => TICKS.map(|(share, label, kind)| context! { x => across(share), label, kind }),
    }
}
