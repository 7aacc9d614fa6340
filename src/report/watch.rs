//! What `watch` prints: all of the first check, and then only what each save changes.

use std::collections::{HashMap, HashSet};

use console::style;

use super::audit::AuditReport;
use super::diagnostics::{self, Stream};
use super::findings::{FindingGroup, grouped};
use super::json::{Message, WatchEvent};
use super::output::Report;
use super::project::ProjectAudit;
use super::wording::{colored, mebibytes, safe, seconds};
use crate::audit::{Audit, Finding, SolutionResult};
use crate::diagnostic::{Diagnostic, Level, some_of};
use crate::engine::TaskResult;
use crate::engine::checking::{CheckRequest, Checked};
use crate::engine::watch::WatchUpdate;
use crate::judge::TestResult;
use crate::package::Package;

/// In place of a task, for an error that ended a whole pass. No task's folder starts so.
const FAILED: &str = "/";

fn audit_report<'a>(package: &'a Package, audit: &'a Audit) -> AuditReport<'a> {
    AuditReport { package, audit, has_passed: audit.passes(false), shows_stops: false }
}

pub fn project_report(checked: &Checked) -> ProjectAudit<'_> {
    ProjectAudit::new(checked, &CheckRequest::default())
}

fn reports(checked: &Checked) -> impl Iterator<Item = (&str, AuditReport<'_>)> {
    checked.tasks.iter().filter_map(|task| {
        let (package, audit) = task.result.as_ref().ok()?;
        Some((task.folder.as_str(), audit_report(package, audit)))
    })
}

fn errors(checked: &Checked) -> impl Iterator<Item = &Diagnostic> {
    checked.tasks.iter().flat_map(TaskResult::diagnostics)
}

fn first_result(audit: &Audit) -> Option<(&str, &TestResult)> {
    let entry = audit.solutions.first()?;
    Some((&entry.solution.path, entry.grade()?.results().next()?))
}

fn within(task: &str, path: &str) -> String {
    if task.is_empty() { path.to_owned() } else { format!("{task}/{path}") }
}

pub fn first_verdict(task: &str, package: &Package, audit: &Audit) -> String {
    let Some((path, TestResult { test, run, .. })) = first_result(audit) else { return String::new() };
    let (name, test, verdict) =
        (safe(&within(task, path)), &package.tests[*test].name, colored(run.verdict, run.verdict));
    let figures = format!("{}  {}", seconds(run.time_ms), mebibytes(run.memory_kib));
    format!("{name} on {test}: {verdict}  {figures}  {}", safe(&run.message)).trim_end().to_owned() + "\n"
}

fn rendered<'a>(errors: impl IntoIterator<Item = &'a Diagnostic>) -> String {
    errors.into_iter().map(|error| diagnostics::render(error, Stream::Out)).collect()
}

/// Remembers what the reader has been told.
#[derive(Default)]
pub struct Log {
    /// Rows, findings and errors, as of the last pass that ended.
    known: HashSet<String>,
    /// The same, within this pass.
    told: HashSet<String>,
    /// For each task, the last warning that its answers have changed.
    changed_answers: HashMap<String, Option<Diagnostic>>,
    has_checked: bool,
    /// No file that is known to matter has changed, so this pass speaks only if it finds a difference.
    is_unasked: bool,
}

fn key_of_row(task: &str, entry: &SolutionResult) -> String {
    let groups = entry.grade().map(|grade| &grade.groups);
    let results = groups
        .into_iter()
        .flatten()
        .map(|group| (group.points.exact(), group.weakest.map(|(_, verdict)| verdict)));
    format!("{task} {} {} {:?}", entry.solution.path.value, entry.is_as_declared, results.collect::<Vec<_>>())
}

fn key_of(task: &str, diagnostic: &Diagnostic) -> String {
    format!("{task} {:?} {} {}", diagnostic.level, diagnostic.message, diagnostic.output)
}

fn keys<'a>(task: &'a str, audit: &'a Audit) -> impl Iterator<Item = String> {
    let rows = audit.solutions.iter().map(move |entry| key_of_row(task, entry));
    rows.chain(audit.findings.iter().map(move |finding| key_of(task, &finding.diagnostic)))
}

impl Log {
    /// None if it is not worth telling.
    pub fn text(&mut self, update: &WatchUpdate) -> Option<String> {
        match update {
            WatchUpdate::Began(changed) => {
                self.told.clear();
                self.is_unasked = changed.is_empty();
                let heading = style(format!("== {}", safe(&some_of(*changed, 6)))).bold();
                (!self.is_unasked).then(|| format!("\n{heading}\n"))
            }
            WatchUpdate::FirstVerdict { task, package, audit } => Some(first_verdict(task, package, audit)),
            WatchUpdate::Graded { task, package, audit } => {
                self.told.extend(keys(task, audit));
                let findings: String = grouped(&audit.findings).iter().map(FindingGroup::text).collect();
                Some(audit_report(package, audit).table(|_| true) + &findings)
            }
            WatchUpdate::Answers { task, warning, .. } => {
                let earlier = self.changed_answers.insert(task.to_string(), warning.clone());
                let is_due = !self.is_unasked || earlier.as_ref() != Some(warning);
                let warning = warning.as_ref().filter(|_| is_due)?;
                self.told.insert(key_of(task, warning)).then(|| rendered([warning]))
            }
            WatchUpdate::Previews { .. } => None,
            WatchUpdate::Checked(checked) => self.checked(checked),
            WatchUpdate::Failed(error) => {
                let keys: Vec<String> =
                    error.diagnostics().iter().map(|fault| key_of(FAILED, fault)).collect();
                let is_old = keys.iter().all(|key| self.known.contains(key));
                self.known.retain(|key| !key.starts_with(FAILED));
                self.known.extend(keys);
                (!self.is_unasked || !is_old)
                    .then(|| rendered(error.diagnostics()) + "waiting for a change\n")
            }
        }
    }

    fn checked(&mut self, checked: &Checked) -> Option<String> {
        let of_tasks = reports(checked).flat_map(|(task, report)| keys(task, report.audit));
        let answers =
            self.changed_answers.iter().filter_map(|(task, warning)| Some(key_of(task, warning.as_ref()?)));
        let now: HashSet<String> =
            of_tasks.chain(errors(checked).map(|error| key_of("", error))).chain(answers).collect();
        let text = match std::mem::replace(&mut self.has_checked, true) {
            true if self.is_unasked && now == self.known => return None,
            true => self.differences(checked) + &project_report(checked).colored_conclusion(),
            false => rendered(errors(checked)) + &project_report(checked).text(),
        };
        self.known = now;
        Some(text)
    }

    /// New rows and warnings, and every error that stands.
    fn differences(&self, checked: &Checked) -> String {
        let is_new = |key: String| !self.known.contains(&key) && !self.told.contains(&key);
        let mut text = rendered(errors(checked));
        for (task, report) in reports(checked) {
            let is_changed = |entry: &SolutionResult| is_new(key_of_row(task, entry));
            let is_shown = |Finding { diagnostic, .. }: &&Finding| {
                let key = key_of(task, diagnostic);
                (diagnostic.level == Level::Error && !self.told.contains(&key)) || is_new(key)
            };
            let table = report.audit.solutions.iter().any(is_changed).then(|| report.table(is_changed));
            let findings = grouped(report.audit.findings.iter().filter(is_shown));
            let own: String = table.into_iter().chain(findings.iter().map(FindingGroup::text)).collect();
            if !own.is_empty() && !task.is_empty() {
                text += &format!("{}\n", style(format!("in {}:", safe(task))).bold());
            }
            text += &own;
        }
        text
    }
}

pub fn event(update: &WatchUpdate) -> Option<WatchEvent> {
    let folder = |task: &str| (!task.is_empty()).then(|| task.to_owned());
    Some(match update {
        WatchUpdate::Began(changed) => WatchEvent::Changed { files: changed.to_vec() },
        WatchUpdate::FirstVerdict { task, package, audit } => {
            let (path, TestResult { test, run, .. }) = first_result(audit)?;
            let (solution, test) = (path.to_owned(), package.tests[*test].name.clone());
            WatchEvent::Verdict {
                task: folder(task),
                solution,
                test,
                verdict: run.verdict,
                time_ms: run.time_ms,
                message: run.message.clone(),
            }
        }
        WatchUpdate::Graded { task, package, audit } => {
            WatchEvent::Graded { task: folder(task), result: Box::new(audit_report(package, audit).json()) }
        }
        WatchUpdate::Answers { task, changed, .. } => WatchEvent::Answers {
            task: folder(task),
            tests: changed.iter().map(|name| name.to_string()).collect(),
        },
        WatchUpdate::Previews { .. } => return None,
        WatchUpdate::Checked(checked) => {
            WatchEvent::Checked { result: Box::new(project_report(checked).json()) }
        }
        WatchUpdate::Failed(error) => {
            WatchEvent::Failed { errors: error.diagnostics().iter().map(Message::of).collect() }
        }
    })
}
