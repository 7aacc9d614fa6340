//! The commands that work on every task of a round.

use super::args;
use super::commands::{AllIsWell, Invocation, check_request, page_at};
use crate::audit::Audit;
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::engine::building::{self, BuildRequest};
use crate::engine::checking;
use crate::engine::previews::test_previews;
use crate::engine::round::{self, TaskResult};
use crate::package::Round;
use crate::report::round::{RoundAudit, RoundBuild};
use crate::report::{diagnostics, html};

/// A test or a solution is one task's.
fn refuse_filters(lists: &[&[String]]) -> Result<()> {
    if lists.iter().all(|list| list.is_empty()) {
        return Ok(());
    }
    let error = Diagnostic::error("--subtask, --test and --solution need one task, and this is a round");
    Err(error.help("name the task's folder with `-C DIR`").into())
}

/// The exit status is the worst of the tasks'.
fn conclude<T>(tasks: &[TaskResult<T>], all_is_well: bool) -> Result<AllIsWell> {
    let errors = || tasks.iter().filter_map(|task| task.result.as_ref().err());
    if errors().any(|error| !matches!(error, Error::Wrong(_))) {
        return Err(Error::Broken(Vec::new()));
    }
    Ok(all_is_well && errors().next().is_none())
}

fn print_errors<T>(tasks: &[TaskResult<T>]) {
    let errors = tasks.iter().filter_map(|task| task.result.as_ref().err());
    errors.for_each(|error| crate::report::write_error(&diagnostics::render_all(error.diagnostics())));
}

impl Invocation<'_> {
    pub(super) fn build_round(&self, round: &Round, request: &BuildRequest) -> Result<AllIsWell> {
        refuse_filters(&[&request.filter.subtasks, &request.filter.tests])?;
        let tasks = round::for_each_task(round, self.operation, |workspace, own| {
            building::build(workspace, own, request)
        })?;
        print_errors(&tasks);
        self.print(&RoundBuild { round, tasks: &tasks }, true)?;
        conclude(&tasks, true)
    }

    pub(super) fn check_round(&self, round: &Round, args: args::Check) -> Result<AllIsWell> {
        refuse_filters(&[&args.filter.subtask, &args.filter.test, &args.listed.solution])?;
        let (ledger, mut request) = (round::ledger(round)?, check_request(&args));
        let page = page_at(&ledger, args.html.as_deref())?;
        let mut fresh = Vec::new();
        if args.record {
            let recorded = round::for_each_task(round, self.operation, |workspace, own| {
                checking::record_results(workspace, own, &request)
            })?;
            print_errors(&recorded);
            conclude(&recorded, true)?;
            fresh.extend(recorded.into_iter().flat_map(|task| task.result).map(|(_, names)| names));
            request.is_fresh = false;
        }
        let mut tasks = round::for_each_task(round, self.operation, |workspace, own| {
            checking::check(workspace, own, &request)
        })?;
        for (task, fresh) in tasks.iter_mut().zip(&fresh) {
            task.result.iter_mut().for_each(|(_, audit)| audit.unmark_reuse(fresh));
        }
        for TaskResult { folder, result } in &mut tasks {
            let findings = result.iter_mut().flat_map(|(_, audit)| &mut audit.findings);
            findings.for_each(|finding| finding.diagnostic.move_place_into(folder));
        }
        print_errors(&tasks);
        let findings = round::findings(round, &tasks);
        let report = RoundAudit {
            round,
            tasks: &tasks,
            findings,
            is_strict: args.strict,
            shows_stops: args.all_tests,
        };
        self.print(&report, true)?;
        if let Some(page) = page {
            let of_task = |task: &TaskResult<Audit>| match &task.result {
                Ok((workspace, audit)) => test_previews(self.operation, workspace.package(), audit),
                Err(_) => Ok(Vec::new()),
            };
            let tests = tasks.iter().map(of_task).collect::<Result<Vec<_>>>()?;
            page.write(html::round_page(&report, &tests)?.as_bytes())?;
        }
        conclude(&tasks, report.has_passed())
    }
}
