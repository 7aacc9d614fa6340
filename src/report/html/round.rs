//! A round's check as one page: how ready each task is, and then each one's audit.

use serde::Serialize;

use super::audit::AuditPage;
use super::pages::Pages;
use crate::diagnostic::Result;
use crate::report::json::Message;
use crate::report::round::{READINESS, RoundAudit};
use crate::score::Verdict;

#[derive(Serialize)]
struct RoundPage<'a> {
    title: &'a str,
    passed: bool,
    conclusion: String,
    headings: [&'static str; 8],
    findings: Vec<Message>,
    tasks: Vec<Task>,
}

#[derive(Serialize)]
struct Task {
    cells: Vec<String>,
    like: Verdict,
    audit: Option<AuditPage>,
    errors: Vec<Message>,
}

pub fn round_page(report: &RoundAudit) -> Result<String> {
    let tasks = report.tasks.iter().enumerate().map(|(index, task)| {
        let (cells, like) = report.readiness(index);
        let errors = task.result.as_ref().err().map_or(&[][..], |error| error.diagnostics());
        let audit = report.of_task(index).map(|own| AuditPage::of(&own));
        Task { cells, like, audit, errors: errors.iter().map(Message::of).collect() }
    });
    let page = RoundPage {
        title: &report.round.title,
        passed: report.has_passed(),
        conclusion: report.conclusion(),
        headings: READINESS.map(|heading| heading.trim_start_matches('>')),
        findings: report.findings.iter().map(Message::of).collect(),
        tasks: tasks.collect(),
    };
    Pages::new()?.render("round.html", &page)
}
