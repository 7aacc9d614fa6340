//! `contest` and `merge`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::contest_hunt::{self, ContestHunt};
use super::operation::Operation;
use super::project::{Project, require_different_ids};
use super::suites::quiet_suite;
use crate::build::{ChecksumMode, Selection};
use crate::contest::{
    self, Collector, Contest, Decisions, Entries, Results, ResultsFolder, Roster, Shard, Task, share_name,
    slurm,
};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::judge::{Judge, judging_options};
use crate::package::{Package, Round, Time};
use crate::program::Session;
use crate::sandbox::Policy;
use crate::work::Workers;

#[derive(clap::Args)]
pub struct ContestRequest {
    /// A folder or a zip of name/ID.cpp, name_ID.cpp or name.cpp
    #[arg(value_name = "DIR")]
    pub submissions: PathBuf,
    /// The folder for the ranking; running again in it resumes
    #[arg(long, value_name = "OUT")]
    pub out: PathBuf,
    /// A task's package; may be repeated [default: the current package, or the round's tasks]
    #[arg(long, value_name = "PACKAGE")]
    pub task: Vec<PathBuf>,
    /// Run every test, even those that can no longer change the points
    #[arg(long)]
    pub all_tests: bool,
    /// A CSV file with a column `name`; all on it are ranked, with their other columns
    #[arg(long, value_name = "FILE")]
    pub roster: Option<PathBuf>,
    /// The jury's decisions, as TOML; `olympack schema decisions` describes them
    #[arg(long, value_name = "FILE")]
    pub decisions: Option<PathBuf>,
    /// How many levels of folders, such as classes, lie above the contestants' [default: as the paths suggest]
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// Look this long for inputs that break submissions in subtasks which they passed; it changes no points
    #[arg(long, value_name = "TIME", conflicts_with_all = ["shard", "slurm"])]
    pub hunt: Option<Time>,
    /// Start the hunt from this seed [default: a new one]
    #[arg(long, value_name = "N", requires = "hunt")]
    pub seed: Option<u64>,
    /// Put an input that the hunt found on the page of each contestant whom it breaks
    #[arg(long, requires = "hunt")]
    pub show_inputs: bool,
    /// Grade only this fixed share, for `merge` to join
    #[arg(long, value_name = "I/N", conflicts_with = "Publishing")]
    pub shard: Option<Shard>,
    /// Submit N shares to Slurm, and a merge that follows them
    #[arg(long, value_name = "N", conflicts_with_all = ["shard", "Publishing"], value_parser = clap::value_parser!(u16).range(1..=10_000))]
    pub slurm: Option<u16>,
    #[command(flatten)]
    pub publishing: Publishing,
    /// How many cores Slurm gives each share.
    #[arg(skip)]
    pub cores_of_share: usize,
}

#[derive(clap::Args)]
pub struct Publishing {
    /// Put the judge's messages on secret tests on the contestants' pages; they quote answers
    #[arg(long)]
    pub show_messages: bool,
    /// Put this column of the roster on the ranking's page; may be repeated
    #[arg(long, value_name = "HEADING")]
    pub show_column: Vec<String>,
    /// Replace the earlier results, even if their decisions, roster, tasks or submissions are lost
    #[arg(long)]
    pub replace: bool,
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

/// `folder` has the package or the round, unless the request names the tasks.
pub fn contest(
    folder: Option<&Path>,
    operation: &Operation,
    request: &ContestRequest,
) -> Result<ContestResult> {
    let (folders, packages): (Vec<String>, Vec<Package>) = if request.task.is_empty() {
        Project::find(folder)?.packages()?.into_iter().map(|(own, package)| (own.to_owned(), package)).unzip()
    } else {
        let open = |folder: &PathBuf| {
            let (root, folder) = (Package::find(Some(folder))?, folder.to_string_lossy().into_owned());
            let package = Package::open(root).map_err(|error| error.offered_in(&folder))?;
            Ok((folder, package))
        };
        request.task.iter().map(open).collect::<Result<_>>()?
    };
    let title = title_of_round(&packages)?;
    request.submissions.metadata().on("open", &request.submissions)?;
    require_different_ids(&packages)?;
    let sessions =
        packages.into_iter().map(|package| operation.begin(package)).collect::<Result<Vec<_>>>()?;
    let tasks = sessions
        .iter()
        .zip(&folders)
        .map(|(session, folder)| task(session).map_err(|error| error.offered_in(folder)));
    let tasks = tasks.collect::<Result<Vec<_>>>()?;
    let roster = request.roster.as_deref().map(Roster::read).transpose()?.unwrap_or_default();
    let decisions = match &request.decisions {
        Some(path) => Decisions::read(path, &tasks)?,
        None => Decisions::default(),
    };
    let shard = request.shard.unwrap_or(Shard::WHOLE);
    let out = ResultsFolder::open(&request.out, shard, &operation.workers)?;
    out.check(request.hunt.is_some())?;
    let mut own = vec![request.out.as_path()];
    own.extend(request.roster.iter().chain(&request.decisions).map(PathBuf::as_path));
    let collector = Collector { tasks: &tasks, roster: &roster, decisions: &decisions, depth: request.depth };
    let collected = collector.collect(&request.submissions, &out.scratch, &own)?;
    collected.remarks.into_iter().for_each(|remark| operation.workers.report(remark));
    if let Some(shares) = request.slurm.map(usize::from) {
        // A share of an earlier round must not stand in for one that fails now.
        out.remove_others("share-", &HashSet::new())?;
        let folder = full_path(&request.out)?;
        let arguments = arguments_of_shares(&sessions, operation, request)?;
        let [array_job, merge_job] =
            slurm::submit_round(&arguments, Path::new(&folder), shares, request.cores_of_share)?;
        return Ok(ContestResult::Submitted { folder, shares, array_job, merge_job });
    }
    let works = shard.select(collected.works.iter().map(|(id, work)| (*id, work)));
    let workers = &operation.workers;
    let contest = Contest { tasks: &tasks, out: &out, workers, all_tests: request.all_tests };
    let (outcomes, graded) = contest.grade(&works)?;
    let round = Entries {
        title,
        tasks: tasks.iter().map(|task| task.facts.clone()).collect(),
        contestants: collected.contestants,
        not_graded: collected.not_graded,
        columns: roster.columns,
        has_jury_files: request.roster.is_some() || request.decisions.is_some(),
    };
    let results = Results { format: 1, shard, round, outcomes };
    if request.shard.is_some() {
        let (name, path) = (share_name(shard), request.out.join(share_name(shard)));
        out.write(&name, &serde_json::to_vec(&results).on("write", &path)?)?;
        return Ok(ContestResult::Share { path, results, graded });
    }
    let hunt = request
        .hunt
        .map(|time| contest_hunt::hunt(&contest, &results, &works, time.0, request.seed))
        .transpose()?;
    Ok(ContestResult::Ranked(Box::new(Ranked { hunt, ..ranked(results, out, Some(graded), workers) })))
}

pub fn merge(operation: &Operation, shares: &[PathBuf], out: &Path) -> Result<Ranked> {
    let results = contest::merge(shares)?;
    Ok(ranked(results, ResultsFolder::open(out, Shard::WHOLE, &operation.workers)?, None, &operation.workers))
}

/// None unless one round lists them all.
fn title_of_round(packages: &[Package]) -> Result<Option<String>> {
    let round = packages.first().map(|first| Round::above(&first.root)).transpose()?.flatten();
    Ok(round
        .filter(|round| packages.iter().all(|package| round.lists(&package.root)))
        .map(|round| round.title))
}

/// The tests must be those that `SHA256SUMS` lists.
fn task(session: &Session) -> Result<Task<'_>> {
    session.sandbox.admit_stranger()?;
    let options = judging_options(session);
    let suite = quiet_suite(session, &Selection::default(), ChecksumMode::Locked)?;
    Task::new(session, suite, Judge::new(session, options)?)
}

fn ranked(results: Results, out: ResultsFolder, graded: Option<usize>, workers: &Workers) -> Ranked {
    let processors = results.mixed_processors();
    if !processors.is_empty() {
        let message = format!("submissions were timed on different processors: {}", processors.join("; "));
        let help = "their times are not comparable; use one kind of machine, or `--clock instructions`";
        workers.report(Diagnostic::warning(message).help(help));
    }
    Ranked { results, out, graded, hunt: None }
}

fn full_path(path: &Path) -> Result<String> {
    Ok(path.canonicalize().on("open", path)?.to_string_lossy().into_owned())
}

/// What makes `contest` do the same from another folder.
fn arguments_of_shares(
    sessions: &[Session],
    operation: &Operation,
    request: &ContestRequest,
) -> Result<Vec<String>> {
    let mut arguments = vec![full_path(&request.submissions)?, "--out".to_owned(), full_path(&request.out)?];
    for session in sessions {
        arguments.extend(["--task".to_owned(), full_path(&session.package.root)?]);
    }
    for (flag, path) in [("--roster", &request.roster), ("--decisions", &request.decisions)] {
        arguments.extend(path.as_deref().map(full_path).transpose()?.map(|path| format!("{flag}={path}")));
    }
    arguments.extend(request.depth.map(|depth| format!("--depth={depth}")));
    if request.all_tests {
        arguments.push("--all-tests".to_owned());
    }
    match operation.sandbox.policy() {
        Policy::Full => {}
        Policy::Partial => arguments.push("--partial-sandbox".to_owned()),
        Policy::Off => arguments.push("--no-sandbox".to_owned()),
    }
    if let Some(clock) = operation.clock.and_then(|clock| clock.to_possible_value()) {
        arguments.push(format!("--clock={}", clock.get_name()));
    }
    Ok(arguments)
}
