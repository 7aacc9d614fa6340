//! What a command is pointed at: a round, or a task by itself, which is treated as a round of one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::operation::Operation;
use crate::diagnostic::{Diagnostic, Error, Result, refuse};
use crate::package::{MANIFEST, Package, ROUND_MANIFEST, Round, TESTS_DATA};
use crate::program::Session;
use crate::store::Ledger;

#[derive(Clone)]
pub struct Project {
    root: PathBuf,
    /// None for a task by itself.
    pub round: Option<Arc<Round>>,
}

pub struct TaskResult<T> {
    /// The task's folder, relative to the round's folder. It is empty for a task outside a round.
    pub folder: String,
    pub result: Result<(Arc<Package>, T)>,
}

/// What came of each task, in the round's order.
pub struct ProjectResults<T> {
    pub project: Project,
    pub tasks: Vec<TaskResult<T>>,
    /// As [`Operation`] has it.
    pub command_folder: String,
}

impl Project {
    /// What a command needs as its `-C` to mean the project that `given` means, or a task of that round.
    pub fn command_folder(given: Option<&Path>) -> String {
        if let Some(given) = given {
            return given.to_string_lossy().into_owned();
        }
        let here = std::env::current_dir().unwrap_or_default();
        let mut below_package = here.ancestors().take_while(|folder| !folder.join(MANIFEST).is_file());
        let depth = below_package.position(|folder| folder.join(ROUND_MANIFEST).is_file());
        vec![".."; depth.unwrap_or(0)].join("/")
    }

    /// The one in `folder`, or else the nearest one upward.
    pub fn find(folder: Option<&Path>) -> Result<Project> {
        Ok(match Round::find(folder)? {
            Some(round) => Project { root: round.root.clone(), round: Some(Arc::new(round)) },
            None => Project { root: Package::find(folder)?, round: None },
        })
    }

    /// Opens the record of the files that olympack wrote for this project, and may therefore overwrite.
    pub fn ledger(&self) -> Result<Ledger> {
        match &self.round {
            Some(round) => Ledger::of_results(&round.root),
            None => Ledger::open(&self.root.join(TESTS_DATA)),
        }
    }

    /// The tasks' folders, as [`TaskResult`] has them.
    pub fn folders(&self) -> Result<Vec<&str>> {
        let Some(round) = &self.round else { return Ok(vec![""]) };
        if round.tasks.is_empty() {
            let message = format!("{ROUND_MANIFEST} lists no task");
            return refuse(message, "add one with `olympack new NAME` in the round's folder");
        }
        Ok(round.tasks.iter().map(|task| task.as_str()).collect())
    }

    fn package(&self, folder: &str) -> Result<Package> {
        self.round.iter().try_for_each(|round| round.require_task(folder))?;
        let root = self.root.join(folder).components().collect();
        Package::open(root).map_err(|error| error.within(folder))
    }

    /// Every task with its folder, for a command that needs them all. An error names the faults of each.
    pub fn packages(&self) -> Result<Vec<(&str, Package)>> {
        let packages =
            all_or_faults(self.folders()?.into_iter().map(|folder| Ok((folder, self.package(folder)?))))?;
        require_different_ids(packages.iter().map(|(_, package)| package))?;
        Ok(packages)
    }

    /// Runs `job` on each task, and gives it the task's folder. Those that `is_urgent` accepts start first.
    ///
    /// The tasks of a round share the workers, and the failure of one stops no other. The failure of a task by itself
    /// is that of the whole command.
    pub fn for_each_task<T: Send + Sync>(
        &self,
        operation: &Operation,
        is_urgent: impl Fn(&Path) -> bool,
        job: impl Fn(&str, &Session) -> Result<T> + Sync,
    ) -> Result<ProjectResults<T>> {
        let run = |folder: &str, operation: &Operation| {
            let session = operation.begin_task(folder, self.package(folder)?)?;
            Ok((session.package.clone(), job(folder, &session).map_err(|error| error.within(folder))?))
        };
        let results = |tasks| ProjectResults {
            project: self.clone(),
            tasks,
            command_folder: operation.command_folder.clone(),
        };
        if self.round.is_none() {
            let task = TaskResult { folder: String::new(), result: Ok(run("", operation)?) };
            return Ok(results(vec![task]));
        }
        let (folders, pool) =
            (self.folders()?, Operation { workers: operation.workers.pooled(), ..operation.clone() });
        let mut order = folders.clone();
        order.sort_by_key(|folder| !is_urgent(&self.root.join(folder)));
        let mut tasks = operation.workers.map("tasks", &order, |&folder| match run(folder, &pool) {
            Err(Error::Interrupted) => Err(Error::Interrupted),
            result => Ok(TaskResult { folder: folder.to_owned(), result }),
        })?;
        tasks.sort_by_key(|task| folders.iter().position(|folder| *folder == task.folder));
        Ok(results(tasks))
    }
}

impl<T> TaskResult<T> {
    /// Why it failed, if it did.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.result.as_ref().err().map_or(&[], Error::diagnostics)
    }
}

impl<T> ProjectResults<T> {
    pub fn of_task(&self, index: usize) -> Option<(&Package, &T)> {
        let (package, value) = self.tasks.get(index)?.result.as_ref().ok()?;
        Some((package, value))
    }

    /// For results whose errors are shown with them. An error that ends the command gets its `-C` in `cli`.
    pub fn with_offered_commands(mut self) -> ProjectResults<T> {
        for error in self.tasks.iter_mut().filter_map(|task| task.result.as_mut().err()) {
            *error = error.clone().offered_in(&self.command_folder);
        }
        self
    }

    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        self.tasks.iter().filter_map(|task| task.result.as_ref().err())
    }

    /// What is wrong with the round itself.
    pub fn findings_of_round(&self) -> Vec<Diagnostic> {
        let Some(round) = &self.project.round else { return Vec::new() };
        let loaded = (0..self.tasks.len()).filter_map(|index| Some(self.of_task(index)?.0));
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
}

/// All the values, or else one error with the faults of every result that failed.
pub(super) fn all_or_faults<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let (mut values, mut faults) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => faults.extend_from_slice(error.diagnostics()),
        }
    }
    if faults.is_empty() { Ok(values) } else { Err(Error::Broken(faults)) }
}

pub fn require_different_ids<'a>(packages: impl IntoIterator<Item = &'a Package>) -> Result<()> {
    let mut ids = HashSet::new();
    let Some(twice) = packages.into_iter().find(|package| !ids.insert(package.id.to_lowercase())) else {
        return Ok(());
    };
    let message = format!("two tasks have the id `{}`", twice.id);
    refuse(message, "name each package once, and give each an id of its own")
}
