//! The page of `watch`: what it knows now, and the parts that a browser asks for.

use std::collections::BTreeMap;
use std::sync::Arc;

use minijinja::{Value, context};

use super::audit::single_findings;
use super::check::check_view;
use super::pages::Pages;
use crate::diagnostic::{Diagnostic, Level, Result, some_of};
use crate::engine::checking::Checked;
use crate::engine::previews::Preview;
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
        pages.render("live.html", context! { title })
    }

    /// As JSON. The versions tell the browser which parts to fetch again.
    pub fn state(&self, pages: &Pages) -> Result<String> {
        let LiveState { doing, changed, latest, has_failed, messages, .. } = self;
        let status = context! { doing, changed, latest, has_failed, findings => single_findings(messages) };
        let state = serde_json::json!({
            "version": self.version,
            "status": pages.render_part("status.html", status)?,
            "is_stale": self.has_failed || !doing.is_empty(),
            "audit": self.checked_at,
            "statements": self.previewed_at,
        });
        Ok(state.to_string())
    }

    pub fn audit(&self, pages: &Pages) -> Result<String> {
        let page = self.checked.as_ref().map(|checked| check_view(&project_report(checked)));
        page.map_or(Ok(String::new()), |page| pages.render_part("checked.html", page))
    }

    pub fn statements(&self, pages: &Pages) -> Result<String> {
        let documents = self.previews.iter().flat_map(|(task, previews)| {
            previews.iter().map(move |preview| {
                let name = format!("{task}/{}", preview.path).trim_start_matches('/').to_owned();
                context! { name, page => &preview.page, findings => single_findings(&preview.faults) }
            })
        });
        pages.render_part("statements.html", context! { documents => Value::from_iter(documents) })
    }
}
