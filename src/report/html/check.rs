//! A check as one page: a task's audit, or how ready each task of a round is and then each one's audit.

use serde::Serialize;

use super::audit::{AuditPage, FindingGroup};
use super::pages::Pages;
use super::panel::{self, SelfContainedPage};
use crate::diagnostic::Result;
use crate::engine::previews::TestPreview;
use crate::package::Round;
use crate::report::project::{ProjectAudit, READINESS};
use crate::score::Verdict;

/// It has one of the two.
#[derive(Serialize)]
pub(super) struct CheckPage {
    round: Option<RoundPage>,
    audit: Option<AuditPage>,
}

#[derive(Serialize)]
struct RoundPage {
    title: String,
    passed: bool,
    conclusion: String,
    headings: [&'static str; 8],
    findings: Vec<FindingGroup>,
    tasks: Vec<TaskRow>,
}

#[derive(Serialize)]
struct TaskRow {
    cells: Vec<String>,
    like: Verdict,
    audit: Option<AuditPage>,
    errors: Vec<FindingGroup>,
}

impl CheckPage {
    pub fn of(report: &ProjectAudit) -> CheckPage {
        let round = report.results.project.round.as_ref().map(|round| RoundPage::of(report, round));
        let audit = report.of_task(0).filter(|_| round.is_none()).map(|alone| AuditPage::of(&alone, 0, ""));
        CheckPage { round, audit }
    }
}

impl RoundPage {
    fn of(report: &ProjectAudit, round: &Round) -> RoundPage {
        let tasks = report.results.tasks.iter().enumerate().map(|(index, task)| {
            let (cells, like) = report.readiness(index);

            let audit = report.of_task(index).map(|own| AuditPage::of(&own, index, &task.folder));
            TaskRow { cells, like, audit, errors: FindingGroup::of(task.diagnostics()) }
        });
        RoundPage {
            title: round.title.clone(),
            passed: report.has_passed(),
            conclusion: report.conclusion(),
            headings: READINESS.map(|heading| heading.trim_start_matches('>')),
            findings: FindingGroup::of(&report.findings),
            tasks: tasks.collect(),
        }
    }
}

/// `tests` has a list for each task.
pub fn check_page(report: &ProjectAudit, tests: &[Vec<Option<TestPreview>>]) -> Result<String> {
    let (pages, page, mut parts) = (Pages::new()?, CheckPage::of(report), Vec::new());
    for (index, tests) in tests.iter().enumerate() {
        if let Some(own) = report.of_task(index) {
            parts.extend(panel::embedded(&pages, &own, index, tests)?);
        }
    }
    let titles =
        (page.round.as_ref().map(|round| &round.title), page.audit.as_ref().map(|audit| &audit.title));
    pages.render(
        "audit.html",
        &SelfContainedPage { title: titles.0.or(titles.1).map_or("", String::as_str), page: &page, parts },
    )
}
