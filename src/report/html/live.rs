//! The page of `watch`: what it knows now, and the parts that a browser asks for.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use super::audit::FindingGroup;
use super::check::CheckPage;
use super::pages::Pages;
use super::panel;
use crate::diagnostic::{Diagnostic, Level, Result, some_of};
use crate::engine::checking::Checked;
use crate::engine::previews::{Preview, TestPreview};
use crate::engine::watch::WatchUpdate;
use crate::report::audit::AuditReport;
use crate::report::watch::{first_verdict, project_report};

/// Copying it is cheap, so a slow page holds up no check.
#[derive(Clone, Default)]
pub struct LiveState {
    /// Rises with every change.
    pub version: u64,
    /// What is being done; empty between passes.
    doing: String,
    changed: String,
    latest: String,
    /// Errors and warnings since the last save.
    messages: Vec<Diagnostic>,
    has_failed: bool,
    pub checked: Option<Arc<Checked>>,
    checked_at: u64,
    previews: BTreeMap<String, Arc<Vec<Preview>>>,
    previewed_at: u64,
}

#[derive(Serialize)]
struct StatusView<'a> {
    doing: &'a str,
    changed: &'a str,
    latest: &'a str,
    has_failed: bool,
    findings: Vec<FindingGroup>,
}

#[derive(Serialize)]
struct StateMessage {
    version: u64,
    status: String,
    is_stale: bool,
    audit: u64,
    statements: u64,
}

#[derive(Serialize)]
struct DocumentView<'a> {
    name: String,
    page: Option<&'a str>,
    findings: Vec<FindingGroup>,
}

impl LiveState {
    pub fn take(&mut self, update: WatchUpdate) {
        self.version += 1;
        match update {
            WatchUpdate::Began(changed) => {
                if !changed.is_empty() {
                    (self.changed, self.latest) = (some_of(changed, 4), String::new());
                    self.messages.clear();
                }
                self.doing = "checking".to_owned();
            }
            WatchUpdate::FirstVerdict { task, package, audit } => {
                self.latest =
                    console::strip_ansi_codes(first_verdict(task, package, audit).trim_end()).into_owned();
            }
            WatchUpdate::Graded { .. } => {}
            WatchUpdate::Previews { task, previews }
                if self.previews.get(task).is_some_and(|old| **old == previews) => {}
            WatchUpdate::Previews { task, previews } => {
                self.previews.insert(task.to_owned(), Arc::new(previews));
                self.previewed_at = self.version;
            }
            WatchUpdate::Checked(checked) => {
                self.previews.retain(|folder, _| checked.tasks.iter().any(|task| task.folder == *folder));
                self.messages.retain(|message| message.level != Level::Error);
                (self.checked, self.checked_at) = (Some(checked), self.version);
                (self.doing, self.has_failed) = (String::new(), false);
            }
            WatchUpdate::Failed(error) => {
                self.messages.retain(|message| message.level != Level::Error);
                error.diagnostics().iter().for_each(|fault| self.note(fault));
                (self.doing, self.has_failed) = (String::new(), true);
            }
        }
    }

    pub fn note(&mut self, diagnostic: &Diagnostic) {
        if !self.messages.contains(diagnostic) {
            self.messages.push(diagnostic.clone());
            self.version += 1;
        }
    }

    pub fn show_progress(&mut self, doing: String) {
        (self.doing, self.version) = (doing, self.version + 1);
    }

    pub fn report(&self, task: usize) -> Option<AuditReport<'_>> {
        project_report(self.checked.as_ref()?).of_task(task)
    }

    pub fn frame(pages: &Pages, title: &str) -> Result<String> {
        pages.render("live.html", &BTreeMap::from([("title", title)]))
    }

    /// As JSON. The versions tell the browser which parts to fetch again.
    pub fn state(&self, pages: &Pages) -> Result<String> {
        let LiveState { doing, changed, latest, .. } = self;
        let status = StatusView {
            doing,
            changed,
            latest,
            has_failed: self.has_failed,
            findings: FindingGroup::of(&self.messages),
        };
        let state = StateMessage {
            version: self.version,
            status: pages.render_part("status.html", &status)?,
            is_stale: self.has_failed || !doing.is_empty(),
            audit: self.checked_at,
            statements: self.previewed_at,
        };
        Ok(serde_json::json!(state).to_string())
    }

    pub fn audit(&self, pages: &Pages) -> Result<String> {
        let page = self.checked.as_ref().map(|checked| CheckPage::of(&project_report(checked)));
        page.map_or(Ok(String::new()), |page| pages.render_part("checked.html", &page))
    }

    pub fn statements(&self, pages: &Pages) -> Result<String> {
        let documents = self.previews.iter().flat_map(|(task, previews)| {
            previews.iter().map(move |preview| DocumentView {
                name: format!("{task}/{}", preview.path).trim_start_matches('/').to_owned(),
                page: preview.page.as_deref(),
                findings: FindingGroup::of(&preview.faults),
            })
        });
        pages.render_part("statements.html", &BTreeMap::from([("documents", Vec::from_iter(documents))]))
    }

    pub fn run(&self, pages: &Pages, [task, solution, test]: [usize; 3]) -> Option<Result<String>> {
        Some(panel::run_part(pages, &self.report(task)?, solution, test))
    }

    pub fn test(
        &self,
        pages: &Pages,
        [task, test]: [usize; 2],
        preview: &TestPreview,
    ) -> Option<Result<String>> {
        Some(panel::test_part(pages, &self.report(task)?, test, preview))
    }
}
