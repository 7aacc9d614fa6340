//! The page of `watch`: what it knows now, and the parts that a browser asks for.

use std::collections::BTreeMap;
use std::sync::Arc;

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::audit::single_findings;
use super::check::check_view;
use super::pages::Pages;
use crate::diagnostic::{Diagnostic, Error, Result, some_of};
use crate::engine::checking::Checked;
use crate::engine::previews::Preview;
use crate::engine::watch::WatchUpdate;
use crate::report::audit::AuditReport;
use crate::report::project::ProjectAudit;
use crate::report::watch::{first_verdict, project_report};
use crate::score::Verdict;

/// The statements and editorials of one task.
#[derive(Clone)]
struct Documents {
    previews: Arc<Vec<Preview>>,
    /// The pass under way, or else the last one, has drawn them.
    is_redrawn: bool,
    /// The last pass that ended did not get so far.
    is_outdated: bool,
}

/// Copying it is cheap, so a slow page holds up no check.
#[derive(Clone, Default)]
pub struct LiveState {
    /// Rises with every change.
    pub version: u64,
    /// What is being done; empty between passes.
    doing: String,
    changed: String,
    latest: String,
    /// What was reported on the way since the last save.
    messages: Vec<Diagnostic>,
    /// What stopped the last pass that ended, or some of its tasks. It stays until another has ended.
    errors: Vec<Diagnostic>,
    /// For each task that has any, the warning that tells of them.
    changed_answers: BTreeMap<String, Diagnostic>,
    /// The last pass that ended gave no results, so `checked` is older.
    has_failed: bool,
    pub checked: Option<Arc<Checked>>,
    checked_at: u64,
    documents: BTreeMap<String, Documents>,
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
                self.documents.values_mut().for_each(|documents| documents.is_redrawn = false);
                self.doing = "checking".to_owned();
            }
            WatchUpdate::FirstVerdict { task, package, audit } => {
                self.latest =
                    console::strip_ansi_codes(first_verdict(task, package, audit).trim_end()).into_owned();
            }
            WatchUpdate::Answers { task, warning: Some(warning), .. } => {
                self.changed_answers.insert(task.to_owned(), warning);
            }
            WatchUpdate::Answers { task, warning: None, .. } => _ = self.changed_answers.remove(task),
            WatchUpdate::Graded { .. } => {}
            WatchUpdate::Previews { task, previews } => {
                if self.documents.get(task).is_none_or(|old| old.is_outdated || *old.previews != previews) {
                    self.previewed_at = self.version;
                }
                let documents =
                    Documents { previews: Arc::new(previews), is_redrawn: true, is_outdated: false };
                self.documents.insert(task.to_owned(), documents);
            }
            WatchUpdate::Checked(checked) => {
                let is_listed = |folder: &String| checked.tasks.iter().any(|task| task.folder == *folder);
                if !self.documents.keys().all(is_listed) {
                    self.documents.retain(|folder, _| is_listed(folder));
                    self.previewed_at = self.version;
                }
                self.changed_answers.retain(|folder, _| is_listed(folder));
                self.end_pass(checked.errors().flat_map(Error::diagnostics).cloned().collect());
                (self.checked, self.checked_at, self.has_failed) = (Some(checked), self.version, false);
            }
            WatchUpdate::Failed(error) => {
                self.end_pass(error.diagnostics().to_vec());
                self.has_failed = true;
            }
        }
    }

    fn end_pass(&mut self, errors: Vec<Diagnostic>) {
        (self.doing, self.errors) = (String::new(), errors);
        for documents in self.documents.values_mut().filter(|own| !own.is_redrawn && !own.is_outdated) {
            (documents.is_outdated, self.previewed_at) = (true, self.version);
        }
    }

    pub fn note(&mut self, diagnostic: Diagnostic) {
        if !self.messages.contains(&diagnostic) {
            self.messages.push(diagnostic);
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

    /// None while the results are older than the files.
    fn current_report(&self) -> Option<ProjectAudit<'_>> {
        self.checked.as_deref().filter(|_| self.doing.is_empty() && !self.has_failed).map(project_report)
    }

    /// As JSON. The versions tell the browser which parts to fetch again.
    pub fn state(&self, pages: &Pages) -> Result<String> {
        let LiveState { doing, changed, latest, .. } = self;
        let report = self.current_report();
        let (summary, like) = match &report {
            Some(report) if !report.has_passed() => ("failed", Verdict::Wa),
            Some(_) if !self.changed_answers.is_empty() => ("answers changed", Verdict::Tle),
            Some(_) => ("passed", Verdict::Ok),
            None if self.has_failed && doing.is_empty() => ("stopped", Verdict::Wa),
            None => ("checking", Verdict::Skip),
        };
        let status = context! {
            summary,
            like => Serde(like),
            conclusion => report.as_ref().map(ProjectAudit::conclusion),
            has_errors => !self.errors.is_empty(),
            doing,
            changed,
            latest,
            findings => single_findings(self.errors.iter().chain(self.changed_answers.values())),
        };
        let messages = context! { findings => single_findings(&self.messages) };
        let state = serde_json::json!({
            "version": self.version,
            "summary": summary,
            "status": pages.render_part("status.html", status)?,
            "messages": pages.render_part("messages.html", messages)?,
            "is_stale": report.is_none(),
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
        let documents = self.documents.iter().flat_map(|(task, Documents { previews, is_outdated, .. })| {
            previews.iter().map(move |preview| {
                let name = format!("{task}/{}", preview.path).trim_start_matches('/').to_owned();
                context! { name, is_outdated => *is_outdated, page => &preview.page, findings => single_findings(&preview.faults) }
            })
        });
        pages.render_part("statements.html", context! { documents => Value::from_iter(documents) })
    }
}
