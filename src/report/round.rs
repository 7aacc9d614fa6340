//! What `build` and `check` found in a round: each task's own report, and then how ready each is.

use console::style;

use super::audit::AuditReport;
use super::diagnostics::{self, Stream};
use super::json::{self, Message};
use super::output::Report;
use super::table::Table;
use super::tests::BuildReport;
use super::wording::{colored, safe};
use crate::audit::Audit;
use crate::diagnostic::{Diagnostic, Level, counted};
use crate::engine::building::BuildResult;
use crate::engine::round::TaskResult;
use crate::package::{Document, Package, Round};
use crate::score::Verdict;

pub const READINESS: [&str; 8] =
    ["task", ">tests", ">points", ">solutions", "statements", "editorials", "findings", ""];

pub struct RoundBuild<'a> {
    pub round: &'a Round,
    pub tasks: &'a [TaskResult<BuildResult>],
}

pub struct RoundAudit<'a> {
    pub round: &'a Round,
    pub tasks: &'a [TaskResult<Audit>],
    /// Those of the round itself.
    pub findings: Vec<Diagnostic>,
    pub is_strict: bool,
    pub shows_stops: bool,
}

fn section(name: &str, text: &str) -> String {
    format!("{}\n{text}\n", style(format!("== {}", safe(name))).bold())
}

fn sections<T, R: Report>(tasks: &[TaskResult<T>], report: impl Fn(usize) -> Option<R>) -> String {
    let text = |index: usize| report(index).map_or("it stopped with an error\n".to_owned(), |own| own.text());
    tasks.iter().enumerate().map(|(index, task)| section(&task.folder, &text(index))).collect()
}

fn entries<T, R: Report>(
    tasks: &[TaskResult<T>],
    report: impl Fn(usize) -> Option<R>,
) -> Vec<json::RoundTask<R::Json>> {
    let entry = |(index, task): (usize, &TaskResult<T>)| json::RoundTask {
        folder: task.folder.clone(),
        result: report(index).map(|own| own.json()),
        errors: task
            .result
            .as_ref()
            .err()
            .iter()
            .flat_map(|error| error.diagnostics())
            .map(Message::of)
            .collect(),
    };
    tasks.iter().enumerate().map(entry).collect()
}

impl RoundBuild<'_> {
    fn of_task(&self, index: usize) -> Option<BuildReport<'_>> {
        let (workspace, result) = self.tasks[index].result.as_ref().ok()?;
        Some(BuildReport { package: workspace.package(), result })
    }
}

impl Report for RoundBuild<'_> {
    type Json = json::RoundBuild;

    fn text(&self) -> String {
        let done = self.tasks.iter().filter(|task| task.result.is_ok()).count();
        sections(self.tasks, |index| self.of_task(index))
            + &format!("{done} of {} done\n", counted(self.tasks.len(), "task"))
    }

    fn json(&self) -> json::RoundBuild {
        json::RoundBuild {
            round: self.round.id.clone(),
            tasks: entries(self.tasks, |index| self.of_task(index)),
        }
    }
}

impl RoundAudit<'_> {
    pub fn of_task(&self, index: usize) -> Option<AuditReport<'_>> {
        let (workspace, audit) = self.tasks[index].result.as_ref().ok()?;
        let has_passed = audit.passes(self.is_strict);
        Some(AuditReport { package: workspace.package(), audit, has_passed, shows_stops: self.shows_stops })
    }

    fn reports(&self) -> impl Iterator<Item = AuditReport<'_>> {
        (0..self.tasks.len()).filter_map(|index| self.of_task(index))
    }

    fn passed(&self) -> usize {
        self.reports().filter(|report| report.has_passed).count()
    }

    pub fn has_passed(&self) -> bool {
        self.passed() == self.tasks.len() && self.findings.iter().all(|finding| finding.level != Level::Error)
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
        let folder = safe(&self.tasks[index].folder);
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
        format!(
            "{}\n",
            colored(self.conclusion(), if self.has_passed() { Verdict::Ok } else { Verdict::Wa }).bold()
        )
    }

    pub fn conclusion(&self) -> String {
        let word = if self.has_passed() { "passed" } else { "failed" };
        format!("the round's check {word}: {} of {} passed", self.passed(), counted(self.tasks.len(), "task"))
    }
}

impl Report for RoundAudit<'_> {
    type Json = json::RoundCheck;

    fn text(&self) -> String {
        let mut table = Table::new(READINESS);
        for (mut cells, like) in (0..self.tasks.len()).map(|index| self.readiness(index)) {
            let state = cells.pop().map(|state| colored(state, like).to_string());
            table.row(cells.into_iter().chain(state));
        }
        let findings: String =
            self.findings.iter().map(|finding| diagnostics::render(finding, Stream::Out) + "\n").collect();
        format!(
            "{}{findings}{}\n{}",
            sections(self.tasks, |index| self.of_task(index)),
            table.text(),
            self.colored_conclusion()
        )
    }

    fn json(&self) -> json::RoundCheck {
        json::RoundCheck {
            round: self.round.id.clone(),
            passed: self.has_passed(),
            tasks: entries(self.tasks, |index| self.of_task(index)),
            findings: self.findings.iter().map(Message::of).collect(),
        }
    }
}
