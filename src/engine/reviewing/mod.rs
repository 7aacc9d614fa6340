//! `review`: imports, infers and searches, in a copy of the source.

mod new_tests;
mod original;
mod own_package;
mod result;
mod workspace;

use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use result::{ReviewResult, SearchedTask, TaskReview};

use self::original::TaskCopy;
use self::workspace::Workspace;
use super::hunting::new_seed;
use super::inferring::{self, InferRequest};
use super::operation::Operation;
use crate::audit::review;
use crate::audit::search::{Budget, has_source_of_inputs};
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::infer::Inference;
use crate::package::{Package, Time};
use crate::store::NewFolder;
use crate::work::Event;

const USUAL_TIME: Duration = Duration::from_secs(120);
/// Where only `--runs` limits the review.
const LONGEST_INFERENCE: Duration = Duration::from_secs(600);
/// Of a task's time. What inference leaves of it goes to the search.
const SHARE_OF_INFERENCE: f64 = 0.35;

#[derive(clap::Args)]
pub struct ReviewRequest {
    /// A task or a contest, as a folder or an archive: anything that `import` reads, or one of ours
    pub source: PathBuf,
    /// How long to infer and search for each task, besides compiling and running its own tests [default: 2m, unless
    /// --runs is given]
    #[arg(long = "for", value_name = "TIME")]
    pub time: Option<Time>,
    /// Make so many inputs for each task in place of searching for a time
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(10..))]
    pub runs: Option<u64>,
    /// Also write the findings, with their pictures, as one page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write the tests that close the holes into this new folder, as the source's format wants them
    #[arg(long, value_name = "DIR")]
    pub tests: Option<PathBuf>,
    /// Make the copy that is searched in this new folder, and keep it [default: in the user's cache, for a week]
    #[arg(long, value_name = "DIR")]
    pub keep: Option<PathBuf>,
    /// Start the search from this seed [default: a new one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

pub fn review(operation: &Operation, request: &ReviewRequest) -> Result<ReviewResult> {
    operation.sandbox.admit_stranger()?;
    request.tests.iter().try_for_each(|folder| NewFolder::at(folder).map(drop))?;
    let (mut workspace, seed) =
        (Workspace::new(request.keep.as_deref())?, request.seed.unwrap_or_else(new_seed));
    let (mut tasks, mut originals) = (Vec::new(), Vec::new());
    let copies = workspace.fill(operation, &request.source)?;
    let is_contest = copies.len() > 1;
    for (name, original) in copies {
        let own = Operation {
            workers: operation.workers.within(if is_contest { &name } else { "" }),
            ..operation.clone()
        };
        match original
            .as_ref()
            .map_err(Error::clone)
            .and_then(|original| review_task(&own, original, request, seed))
        {
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            result => tasks.push(TaskReview { name, result }),
        }
        originals.push(original.ok());
    }
    let mut result = ReviewResult { tasks, seed, written_tests: None };
    // The commands that repeat the findings, and the errors' places, are in the copy.
    workspace.is_wanted =
        result.finding_count() > 0 || result.tasks.iter().any(|task| task.fault().is_some());
    if let Some(folder) = &request.tests {
        result.written_tests = Some((folder.clone(), new_tests::write(folder, &result.tasks, &originals)?));
    }
    Ok(result)
}

fn review_task(
    operation: &Operation,
    original: &TaskCopy,
    request: &ReviewRequest,
    seed: u64,
) -> Result<SearchedTask> {
    // What matters of those is among the notes.
    let operation = operation.overheard(|event| !matches!(event, Event::Diagnostic(_) | Event::Did(_)));
    let open = || operation.begin(Package::open(original.root.clone())?);
    let (mut session, mut notes) = (open()?, original.notes.clone());
    let mut time = request.time.map(|time| time.0).or(request.runs.is_none().then_some(USUAL_TIME));
    let mut inference: Option<Inference> = None;
    if session.package.declaration.is_none() {
        let (began, share) =
            (Instant::now(), time.map_or(LONGEST_INFERENCE, |time| time.mul_f64(SHARE_OF_INFERENCE)));
        match inferring::infer(&session, &InferRequest { time: Time(share), save: true })?.found {
            Ok(found) => inference = Some(found),
            Err(none) if has_source_of_inputs(&session.package) => {
                notes.push(format!("only the generators made new inputs: {}", none.fault.message));
            }
            Err(none) => {
                let message = format!("no new input can be made: {}", none.fault.message);
                return Err(Diagnostic { message, ..none.fault }.into());
            }
        }
        time = time.map(|time| time - began.elapsed().min(share));
        drop(session);
        session = open()?;
    }
    if inference.as_ref().is_some_and(|own| own.has_run_out_of_time) {
        notes.push("the time ran out before the validators had confirmed every limit".to_owned());
    }
    let mut review =
        review::review(&mut session, inference.as_ref(), Budget { time, runs: request.runs }, seed)?;
    if review.new_inputs == 0 && review.findings.is_empty() && review.fault.is_none() {
        let help = "`olympack infer` shows what the validators say of the draws; or search for longer";
        review.fault = Some(
            Diagnostic::error("nothing new was tried: each input was invalid, or a test already")
                .help(help)
                .into(),
        );
    }
    review.notes = Vec::from_iter(indexmap::IndexSet::<String>::from_iter([notes, review.notes].concat()));
    let trials = inference.map(|own| own.trials).unwrap_or_default();
    Ok(SearchedTask { package: session.package.clone(), review, trials })
}
