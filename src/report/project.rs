//! What `build` and `check` found. A task by itself gets its own report; a round gets each task's, and then how
//! ready each is.

use console::style;

use super::audit::AuditReport;
use super::diagnostics::{self, Stream};
use super::json::{self, Message, OneOf};
use super::output::{PackageResult, Report};
use super::table::Table;
use super::wording::{colored, conclusion_line, safe};
use crate::audit::Audit;
use crate::diagnostic::{Diagnostic, Level, counted};
use crate::engine::building::BuildResult;
use crate::engine::checking::CheckRequest;
use crate::engine::{ProjectResults, TaskResult};
use crate::package::{Document, Package};
use crate::score::Verdict;

pub const READINESS: [&str; 8] =
    ["task", ">tests", ">points", ">solutions", "statements", "editorials", "findings", ""];

pub struct ProjectBuild<'a>(pub &'a ProjectResults<BuildResult>);

pub struct ProjectAudit<'a> {
    pub results: &'a ProjectResults<Audit>,
    /// Those of the round itself.
    pub findings: Vec<Diagnostic>,
    is_strict: bool,
    shows_stops: bool,
}

/// The report of a task by itself, or else that of each task under its name, and then the `summary`.
fn text_of<T, R: Report>(
    results: &ProjectResults<T>,
    report: impl Fn(usize) -> Option<R>,
    summary: impl Fn() -> String,
) -> String {
    let text = |index: usize| report(index).map_or("it stopped with an error\n".to_owned(), |own| own.text());
    if results.project.round.is_none() {
        return text(0);
    }
    let section = |(index, task): (usize, &TaskResult<T>)| {
        format!("{}\n{}\n", style(format!("== {}", safe(&task.folder))).bold(), text(index))
    };
    results.tasks.iter().enumerate().map(section).collect::<String>() + &summary()
}

/// The JSON of a task by itself, or else what `of_round` makes of the round's id and each task's JSON.
fn json_of<T, R: Report, Round>(
    results: &ProjectResults<T>,
    report: impl Fn(usize) -> Option<R>,
    of_round: impl Fn(String, Vec<json::RoundTask<R::Json>>) -> Round,
) -> OneOf<R::Json, Round> {
    let round = results.project.round.as_ref();
    if let Some(alone) = report(0).filter(|_| round.is_none()) {
        return OneOf::First(alone.json());
    }
    let entry = |(index, task): (usize, &TaskResult<T>)| json::RoundTask {
        folder: task.folder.clone(),
        result: report(index).map(|own| own.json()),
        errors: task.diagnostics().iter().map(Message::of).collect(),
    };
    let id = round.map(|round| round.id.clone()).unwrap_or_default();
    OneOf::Second(of_round(id, results.tasks.iter().enumerate().map(entry).collect()))
}

impl ProjectBuild<'_> {
    fn of_task(&self, index: usize) -> Option<PackageResult<'_, BuildResult>> {
        self.0.of_task(index).map(|(package, result)| PackageResult { package, result })
    }
}

impl Report for ProjectBuild<'_> {
    type Json = OneOf<json::Build, json::RoundBuild>;

    fn text(&self) -> String {
        let (count, failed) = (self.0.tasks.len(), self.0.errors().count());
        let summary = || format!("{} of {} done\n", count - failed, counted(count, "task"));
        text_of(self.0, |index| self.of_task(index), summary)
    }

    fn json(&self) -> Self::Json {
        json_of(self.0, |index| self.of_task(index), |round, tasks| json::RoundBuild { round, tasks })
    }
}

impl<'a> ProjectAudit<'a> {
    pub fn new(results: &'a ProjectResults<Audit>, request: &CheckRequest) -> ProjectAudit<'a> {
        let findings = results.findings_of_round();
        ProjectAudit { results, findings, is_strict: request.strict, shows_stops: request.all_tests }
    }

    pub fn of_task(&self, index: usize) -> Option<AuditReport<'a>> {
        let (package, audit) = self.results.of_task(index)?;
        let has_passed = audit.passes(self.is_strict);
        Some(AuditReport { package, audit, has_passed, shows_stops: self.shows_stops })
    }

    /// None in a round.
    pub fn of_lone_task(&self) -> Option<AuditReport<'a>> {
        self.of_task(0).filter(|_| self.results.project.round.is_none())
    }

    fn reports(&self) -> impl Iterator<Item = AuditReport<'_>> {
        (0..self.results.tasks.len()).filter_map(|index| self.of_task(index))
    }

    fn passed(&self) -> usize {
        self.reports().filter(|report| report.has_passed).count()
    }

    pub fn has_passed(&self) -> bool {
        self.passed() == self.results.tasks.len()
            && self.findings.iter().all(|finding| finding.level != Level::Error)
    }

    /// Its own, and then those that only other tasks have.
    fn languages(&self, package: &Package, documents: fn(&Package) -> &[Document]) -> String {
        let codes = |package| documents(package).iter().map(|document| document.language.as_str());
        let own: Vec<&str> = codes(package).collect();
        let mut lacking: indexmap::IndexSet<&str> =
            self.reports().flat_map(|report| codes(report.package)).collect();
        lacking.retain(|code| !own.contains(code));
        let lacking = (!lacking.is_empty()).then(|| format!("(no {})", Vec::from_iter(lacking).join(", ")));
        own.into_iter().chain(lacking.as_deref()).collect::<Vec<_>>().join(" ")
    }

    /// The cells under `READINESS`, and the verdict whose colour the last one takes.
    pub fn readiness(&self, index: usize) -> (Vec<String>, Verdict) {
        let folder = safe(&self.results.tasks[index].folder);
        let Some(AuditReport { package, audit, has_passed, .. }) = self.of_task(index) else {
            let blanks = vec!["-".to_owned(); READINESS.len() - 2];
            return ([vec![folder], blanks, vec!["STOPPED".to_owned()]].concat(), Verdict::Wa);
        };
        let findings = [(Level::Error, "error"), (Level::Warning, "warning")]
            .into_iter()
            .filter(|(level, _)| audit.count(*level) > 0)
            .map(|(level, noun)| counted(audit.count(level), noun));
        let as_declared = audit.solutions.iter().filter(|entry| entry.is_as_declared).count();
        let cells = vec![
            folder,
            audit.suite.tests.len().to_string(),
            package.max_points().to_string(),
            format!("{as_declared} of {}", audit.solutions.len()),
            self.languages(package, |package| &package.texts.statements),
            self.languages(package, |package| &package.texts.editorials),
            findings.collect::<Vec<_>>().join(", "),
            (if has_passed { "passed" } else { "FAILED" }).to_owned(),
        ];
        (cells, if has_passed { Verdict::Ok } else { Verdict::Wa })
    }

    pub fn colored_conclusion(&self) -> String {
        conclusion_line(self.conclusion(), self.has_passed())
    }

    pub fn conclusion(&self) -> String {
        if let Some(alone) = self.of_lone_task() {
            return alone.conclusion();
        }
        let word = if self.has_passed() { "passed" } else { "failed" };
        format!(
            "the round's check {word}: {} of {} passed",
            self.passed(),
            counted(self.results.tasks.len(), "task")
        )
    }

    fn summary(&self) -> String {
        let mut table = Table::new(READINESS);
        for (mut cells, like) in (0..self.results.tasks.len()).map(|index| self.readiness(index)) {
            let state = cells.pop().map(|state| colored(state, like).to_string());
            table.row(cells.into_iter().chain(state));
        }
        let findings: String =
            self.findings.iter().map(|finding| diagnostics::render(finding, Stream::Out) + "\n").collect();
        format!("{findings}{}\n{}", table.text(), self.colored_conclusion())
    }
}

impl Report for ProjectAudit<'_> {
    type Json = OneOf<json::Check, json::RoundCheck>;

    fn text(&self) -> String {
        text_of(self.results, |index| self.of_task(index), || self.summary())
    }

    fn json(&self) -> Self::Json {
        let of_round = |round, tasks| {
            let findings = self.findings.iter().map(Message::of).collect();
            json::RoundCheck { round, passed: self.has_passed(), tasks, findings }
        };
        json_of(self.results, |index| self.of_task(index), of_round)
    }
}
