//! A check as one page: a task's audit, or how ready each task of a round is and then each one's audit.

use std::path::Path;

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::audit::{audit_title, audit_view, single_findings};
use super::pages::Pages;
use super::panel;
use crate::diagnostic::{Error, Result};
use crate::engine::previews::TestPreview;
use crate::package::Round;
use crate::report::project::{ProjectAudit, READINESS};

/// It has either a `round` or an `audit`.
pub(super) fn check_view(report: &ProjectAudit) -> Value {
    context! {
        round => report.results.project.round.as_ref().map(|round| round_view(report, round)),
        audit => report.of_lone_task().map(|alone| audit_view(&alone, 0, &report.results.command_folder)),
    }
}

fn round_view(report: &ProjectAudit, round: &Round) -> Value {
    let tasks = report.results.tasks.iter().enumerate().map(|(index, task)| {
        let (cells, like) = report.readiness(index);
        let folder = Path::new(&report.results.command_folder).join(&task.folder);
        let audit = report.of_task(index).map(|own| audit_view(&own, index, &folder.to_string_lossy()));
        context! { cells, like => Serde(like), audit, errors => single_findings(task.diagnostics()) }
    });
    context! {
        title => &round.title,
        passed => report.has_passed(),
        has_changed_answers => (0..report.results.tasks.len()).filter_map(|index| report.of_task(index)).any(|own| !own.audit.changes.answers().is_empty()),
        conclusion => report.conclusion(),
        headings => READINESS.map(|heading| heading.trim_start_matches('>')),
        findings => single_findings(&report.findings),
        tasks => Value::from_iter(tasks),
    }
}

/// `tests` has a list for each task.
pub fn check_page(report: &ProjectAudit, tests: &[Vec<Option<TestPreview>>]) -> Result<String> {
    let (pages, mut parts) = (Pages::new()?, Vec::new());
    for (index, tests) in tests.iter().enumerate() {
        if let Some(own) = report.of_task(index) {
            parts.extend(panel::embedded(&pages, &own, index, tests)?);
        }
    }
    let title = match &report.results.project.round {
        Some(round) => round.title.clone(),
        None => report.of_task(0).map(|alone| audit_title(alone.package)).unwrap_or_default(),
    };
    pages.render("audit.html", context! { title, page => check_view(report), parts => Serde(parts) })
}

/// It takes the place of an earlier page, which would otherwise go on saying that all is well.
pub fn stopped_page(error: &Error) -> Result<String> {
    let page = context! { title => "Stopped by an error", findings => single_findings(error.diagnostics()) };
    Pages::new()?.render("stopped.html", page)
}
