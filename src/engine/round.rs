//! `build` and `check` for every task of a round, and what a round's other commands start from.

use std::collections::HashSet;

use super::operation::Operation;
use super::workspace::Workspace;
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::package::{MANIFEST, ROUND_MANIFEST, Round};
use crate::store::Ledger;

/// What came of one task. Its failure is its own, and stops no other.
pub struct TaskResult<T> {
    pub folder: String,
    pub result: Result<(Workspace, T)>,
}

/// The tasks share the workers, so one that waits for its last step leaves no core idle.
pub fn for_each_task<T: Send + Sync>(
    round: &Round,
    operation: &Operation,
    job: impl Fn(&Workspace, &Operation) -> Result<T> + Sync,
) -> Result<Vec<TaskResult<T>>> {
    for_each_task_first(round, operation, |_| false, |_, workspace, own| job(workspace, own))
}

/// The urgent tasks start first, and the results keep the round's order. `job` gets the task's folder too.
pub(super) fn for_each_task_first<T: Send + Sync>(
    round: &Round,
    operation: &Operation,
    is_urgent: impl Fn(&str) -> bool,
    job: impl Fn(&str, &Workspace, &Operation) -> Result<T> + Sync,
) -> Result<Vec<TaskResult<T>>> {
    if round.tasks.is_empty() {
        let error = Diagnostic::error(format!("{ROUND_MANIFEST} lists no task"));
        return Err(error.help("add one with `olympack new NAME` in the round's folder").into());
    }
    let pool =
        Operation { workers: operation.workers.pooled(), sandbox: operation.sandbox.clone(), ..*operation };
    let mut order = Vec::from_iter(&round.tasks);
    order.sort_by_key(|task| !is_urgent(task));
    let mut results = operation.workers.map("tasks", &order, |&task| {
        let own = pool.within(task);
        let result = round.require_task(task).and_then(|folder| {
            let done = Workspace::find(Some(&folder), &own).and_then(|workspace| {
                let value = job(task, &workspace, &own)?;
                Ok((workspace, value))
            });
            done.map_err(|error| error.within(task))
        });
        match result {
            Err(Error::Interrupted) => Err(Error::Interrupted),
            result => Ok(TaskResult { folder: task.value.clone(), result }),
        }
    })?;
    results.sort_by_key(|done| round.tasks.iter().position(|task| task.value == done.folder));
    Ok(results)
}

/// For a command that needs every task. It names the faults of all.
pub fn for_all_tasks<T: Send + Sync>(
    round: &Round,
    operation: &Operation,
    job: impl Fn(&Workspace, &Operation) -> Result<T> + Sync,
) -> Result<(Vec<Workspace>, Vec<T>)> {
    let (mut done, mut faults) = ((Vec::new(), Vec::new()), Vec::new());
    for task in for_each_task(round, operation, job)? {
        match task.result {
            Ok(both) => done.extend([both]),
            Err(error) => faults.extend_from_slice(error.diagnostics()),
        }
    }
    if !faults.is_empty() {
        return Err(Error::Broken(faults));
    }
    require_different_ids(&done.0)?;
    Ok(done)
}

pub fn workspaces(round: &Round, operation: &Operation) -> Result<Vec<Workspace>> {
    for_all_tasks(round, operation, |_, _| Ok(())).map(|(workspaces, _)| workspaces)
}

pub(super) fn require_different_ids<'a>(workspaces: impl IntoIterator<Item = &'a Workspace>) -> Result<()> {
    let mut ids = HashSet::new();
    match workspaces
        .into_iter()
        .map(Workspace::package)
        .find(|package| !ids.insert(package.id.to_lowercase()))
    {
        Some(twice) => Err(Diagnostic::error(format!("two tasks have the id `{}`", twice.id))
            .help("name each package once, and give each an id of its own")
            .into()),
        None => Ok(()),
    }
}

/// What is wrong with the round itself.
pub fn findings<T>(round: &Round, tasks: &[TaskResult<T>]) -> Vec<Diagnostic> {
    let loaded = tasks.iter().filter_map(|task| task.result.as_ref().ok()).map(|(workspace, _)| workspace);
    let mut found =
        require_different_ids(loaded).err().map_or(Vec::new(), |error| error.diagnostics().to_vec());
    let mut unlisted: Vec<_> = round.root.read_dir().into_iter().flatten().flatten().collect();
    unlisted.retain(|entry| entry.path().join(MANIFEST).is_file() && !round.lists(&entry.path()));
    unlisted.sort_by_key(|entry| entry.file_name());
    found.extend(unlisted.iter().map(|entry| {
        Diagnostic::note(format!("the task in {} is not in the round", entry.file_name().display()))
            .help(format!("if it should be, add it to `tasks` in {ROUND_MANIFEST}"))
    }));
    found
}

/// What we have written from the round.
pub fn ledger(round: &Round) -> Result<Ledger> {
    Ledger::of_results(&round.root)
}
