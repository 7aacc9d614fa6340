//! A round's check as one page: how ready each task is, and then each one's audit.

use serde::Serialize;

use super::audit::{AuditPage, Findings};
use super::pages::Pages;
use super::panel::{self, StandingAlone};
use crate::diagnostic::Result;
use crate::engine::previews::TestPreview;
use crate::report::round::{READINESS, RoundAudit};
use crate::score::Verdict;

#[derive(Serialize)]
pub(super) struct RoundPage {
    title: String,
    passed: bool,
    conclusion: String,
    headings: [&'static str; 8],
    findings: Vec<Findings>,
    tasks: Vec<Task>,
}

#[derive(Serialize)]
struct Task {
    cells: Vec<String>,
    like: Verdict,
    audit: Option<AuditPage>,
    errors: Vec<Findings>,
}

impl RoundPage {
    pub fn of(report: &RoundAudit) -> RoundPage {
        let tasks = report.tasks.iter().enumerate().map(|(index, task)| {
            let (cells, like) = report.readiness(index);
            let errors = task.result.as_ref().err().map_or(&[][..], |error| error.diagnostics());
            let audit = report.of_task(index).map(|own| AuditPage::of(&own, index, &task.folder));
            Task { cells, like, audit, errors: Findings::of(errors) }
        });
        RoundPage {
            title: report.round.title.clone(),
            passed: report.has_passed(),
            conclusion: report.conclusion(),
            headings: READINESS.map(|heading| heading.trim_start_matches('>')),
            findings: Findings::of(&report.findings),
            tasks: tasks.collect(),
        }
    }
}

/// `tests` has a list for each task.
pub fn round_page(report: &RoundAudit, tests: &[Vec<Option<TestPreview>>]) -> Result<String> {
    let (pages, page, mut parts) = (Pages::new()?, RoundPage::of(report), Vec::new());
    for (index, tests) in tests.iter().enumerate() {
        if let Some(own) = report.of_task(index) {
            parts.extend(panel::embedded(&pages, &own, index, tests)?);
        }
    }
    pages.render("round.html", &StandingAlone { title: &page.title, page: &page, parts })
}
