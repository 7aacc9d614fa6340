//! `contest` and `merge`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;

use super::contest_hunt::{ContestHunt, ContestHunter};
use super::operation::Operation;
use super::session::Session;
use super::workspace::Workspace;
use crate::build::{Goal, Recording, Selection};
use crate::contest::{
    self, Collector, Contest, Decisions, Intake, Results, ResultsFolder, Roster, Shard, Task, share_name,
    slurm,
};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::program::Compiler;
use crate::sandbox::Policy;
use crate::work::Workers;

pub struct ContestRequest {
    pub submissions: PathBuf,
    pub out: PathBuf,
    pub all_tests: bool,
    pub part: Part,
    pub roster: Option<PathBuf>,
    pub decisions: Option<PathBuf>,
    /// How many levels of folders lie above the contestants'.
    pub depth: Option<usize>,
    /// How long to look for inputs that break submissions.
    pub hunt: Option<Duration>,
    pub seed: Option<u64>,
}

#[derive(Clone, Copy)]
pub enum Part {
    Whole,
    Share(Shard),
    /// Slurm grades it all, in so many shares with so many cores each.
    Slurm {
        shares: usize,
        cores: usize,
    },
}

pub enum ContestResult {
    Ranked(Box<Ranked>),
    Share { path: PathBuf, results: Results, graded: usize },
    Submitted { folder: String, shares: usize, array_job: String, merge_job: String },
}

/// The results of a whole round, with the folder for its ranking, which stays locked while this lives.
pub struct Ranked {
    pub results: Results,
    pub out: ResultsFolder,
    /// How many different submissions this run had to work on; none for a merge.
    pub graded: Option<usize>,
    pub hunt: Option<ContestHunt>,
}

pub fn contest(
    workspaces: &[Workspace],
    operation: &Operation,
    request: &ContestRequest,
) -> Result<ContestResult> {
    request.submissions.metadata().on("open", &request.submissions)?;
    super::round::require_different_ids(workspaces)?;
    let sessions = workspaces
        .iter()
        .map(|workspace| Session::begin(workspace, operation))
        .collect::<Result<Vec<_>>>()?;
    let compilers: Vec<Compiler> = sessions.iter().map(Session::compiler).collect();
    let tasks = (workspaces.iter().zip(&sessions).zip(&compilers))
        .map(|((workspace, session), compiler)| task(workspace, session, compiler, operation));
    let tasks = tasks.collect::<Result<Vec<_>>>()?;
    let roster = request.roster.as_deref().map(Roster::read).transpose()?.unwrap_or_default();
    let decisions = request
        .decisions
        .as_deref()
        .map(|path| Decisions::read(path, &tasks))
        .transpose()?
        .unwrap_or_default();
    let shard = if let Part::Share(shard) = request.part { shard } else { Shard::WHOLE };
    let out = ResultsFolder::open(&request.out, shard, &operation.workers)?;
    out.check(request.hunt.is_some())?;
    let own: Vec<&Path> = [&request.out]
        .into_iter()
        .chain(&request.roster)
        .chain(&request.decisions)
        .map(PathBuf::as_path)
        .collect();
    let collector = Collector { tasks: &tasks, roster: &roster, decisions: &decisions, depth: request.depth };
    let collected = collector.collect(&request.submissions, &out.scratch, &own)?;
    collected.remarks.into_iter().for_each(|remark| operation.workers.report(remark));
    if let Part::Slurm { shares, cores } = request.part {
        // A share of an earlier round must not stand in for one that fails now.
        out.remove_others("share-", &HashSet::new())?;
        let folder = full_path(&request.out)?;
        let arguments = arguments_of_shares(workspaces, operation, request)?;
        let [array_job, merge_job] = slurm::submit_round(&arguments, Path::new(&folder), shares, cores)?;
        return Ok(ContestResult::Submitted { folder, shares, array_job, merge_job });
    }
    let works = shard.select(collected.works.iter().map(|(id, work)| (*id, work)));
    let Operation { workers, sandbox, .. } = operation;
    let contest = Contest { tasks: &tasks, out: &out, sandbox, workers, all_tests: request.all_tests };
    let (outcomes, graded) = contest.grade(&works)?;
    let round = Intake {
        tasks: tasks.iter().map(|task| task.facts.clone()).collect(),
        contestants: collected.contestants,
        not_graded: collected.not_graded,
        columns: roster.columns,
        has_jury_files: request.roster.is_some() || request.decisions.is_some(),
    };
    let results = Results { format: 1, shard, round, outcomes };
    if let Part::Share(_) = request.part {
        let (name, path) = (share_name(shard), request.out.join(share_name(shard)));
        out.write(&name, &serde_json::to_vec(&results).on("write", &path)?)?;
        return Ok(ContestResult::Share { path, results, graded });
    }
    let hunter = ContestHunter {
        operation,
        contest: &contest,
        workspaces,
        sessions: &sessions,
        compilers: &compilers,
    };
    let hunt = request.hunt.map(|time| hunter.hunt(&results, &works, time, request.seed)).transpose()?;
    Ok(ContestResult::Ranked(Box::new(Ranked { hunt, ..ranked(results, out, Some(graded), workers) })))
}

pub fn merge(operation: &Operation, shares: &[PathBuf], out: &Path) -> Result<Ranked> {
    let results = contest::merge(shares)?;
    Ok(ranked(results, ResultsFolder::open(out, Shard::WHOLE, &operation.workers)?, None, &operation.workers))
}

/// The tests must be those that `SHA256SUMS` lists.
fn task<'a>(
    workspace: &'a Workspace,
    session: &'a Session,
    compiler: &'a Compiler<'a>,
    operation: &Operation,
) -> Result<Task<'a>> {
    let (package, everything) = (workspace.package(), Selection::default());
    operation.sandbox.admit_stranger()?;
    let options = operation.judging(package);
    let built =
        session.build(compiler, Goal::Answers, &everything, Recording::Locked).map_err(Error::into_broken)?;
    let (suite, judge) = (everything.suite(package, &built)?, session.judge(compiler, options)?);
    Task::new(package, workspace.languages(), &session.store, suite, judge)
}

fn ranked(results: Results, out: ResultsFolder, graded: Option<usize>, workers: &Workers) -> Ranked {
    let processors = results.mixed_processors();
    if !processors.is_empty() {
        let warning = Diagnostic::warning(format!(
            "submissions were timed on different processors: {}",
            processors.join("; ")
        ));
        workers.report(
            warning
                .help("their times are not comparable; use one kind of machine, or `--clock instructions`"),
        );
    }
    Ranked { results, out, graded, hunt: None }
}

fn full_path(path: &Path) -> Result<String> {
    Ok(path.canonicalize().on("open", path)?.to_string_lossy().into_owned())
}

/// What makes `contest` do the same from another folder.
fn arguments_of_shares(
    workspaces: &[Workspace],
    operation: &Operation,
    request: &ContestRequest,
) -> Result<Vec<String>> {
    let mut arguments = vec![full_path(&request.submissions)?, "--out".to_owned(), full_path(&request.out)?];
    for workspace in workspaces {
        arguments.extend(["--task".to_owned(), full_path(&workspace.package().root)?]);
    }
    for (flag, path) in [("--roster", &request.roster), ("--decisions", &request.decisions)] {
        arguments.extend(path.as_deref().map(full_path).transpose()?.map(|path| format!("{flag}={path}")));
    }
    arguments.extend(request.depth.map(|depth| format!("--depth={depth}")));
    if request.all_tests {
        arguments.push("--all-tests".to_owned());
    }
    match operation.settings.policy {
        Policy::Full => {}
        Policy::Partial => arguments.push("--partial-sandbox".to_owned()),
        Policy::Off => arguments.push("--no-sandbox".to_owned()),
    }
    if let Some(clock) = operation.settings.clock.and_then(|clock| clock.to_possible_value()) {
        arguments.push(format!("--clock={}", clock.get_name()));
    }
    Ok(arguments)
}
