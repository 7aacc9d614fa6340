//! `new`: writes one of the packages in `examples/`, or its round.

mod ci;

use std::fs;
use std::path::{Path, PathBuf};

pub use ci::Service;
use clap::ValueEnum;
use schemars::JsonSchema;
use serde::Serialize;

use super::operation::Operation;
use crate::diagnostic::{Diagnostic, IoContext, Result, refuse};
use crate::package::{
    IGNORED_BY_GIT, MANIFEST, ROUND_IGNORED_BY_GIT, ROUND_MANIFEST, Round, RoundEditor, letters,
};
use crate::program::find_on_path;
use crate::store::{PendingFile, first_free, parent};
use crate::work::Workers;
use crate::work::litter::remove_abandoned;

/// Each file's path under `examples/`, and its text; `build.rs` lists them.
const EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum TaskKind {
    /// One input, one right answer
    Batch,
    /// Many right answers, and partial points
    Checker,
    /// An answer with a tolerance
    Floats,
    /// The solution talks to an interactor
    Interactive,
    /// The solution runs twice, and the second run gets what the first wrote
    RunTwice,
    /// Several copies of the solution talk to one interactor
    Communication,
    /// The solution is a function that the task's grader calls
    Grader,
    /// Named input and output files
    Files,
    /// Contestants hand in outputs
    OutputOnly,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Starter {
    Cpp,
    Rust,
    Python,
}

#[derive(clap::Args)]
pub struct NewRequest {
    /// The folder to make; its name becomes the id
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// The kind of task
    #[arg(long, default_value = "batch")]
    pub kind: TaskKind,
    /// The language of a batch task's programs [default: the first that is installed]
    #[arg(long)]
    pub language: Option<Starter>,
    /// Write a round of three tasks
    #[arg(long, conflicts_with_all = ["kind", "language"])]
    pub round: bool,
    /// Also write a job that checks it on every push; in an existing package or round, only that
    #[arg(long, value_name = "SERVICE")]
    pub ci: Option<Service>,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct NewPackage {
    pub id: String,
    pub folder: String,
    pub files: Vec<String>,
    /// What they make: a task, a round, or only a job.
    pub what: &'static str,
    /// The id of the round that the task has joined.
    pub joined: Option<String>,
}

fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn example(request: &NewRequest) -> Result<String> {
    let installed = [(Starter::Cpp, "g++"), (Starter::Rust, "rustc"), (Starter::Python, "python3")]
        .into_iter()
        .find(|(_, compiler)| find_on_path(compiler, Path::new(".")).is_some());
    match (request.kind, request.language) {
        (TaskKind::Batch, language) => Ok(format!(
            "batch-{}",
            name_of(&language.or(installed.map(|(language, _)| language)).unwrap_or(Starter::Cpp))
        )),
        (kind, None | Some(Starter::Cpp)) => Ok(name_of(&kind)),
        _ => refuse(
            "only the batch kind comes in several languages",
            "leave out --language, and replace the programs with your own",
        ),
    }
}

/// A task's ends in a letter, so that a test's group can be told from it.
fn id_for(folder: &Path, is_round: bool) -> String {
    let name = std::path::absolute(folder)
        .unwrap_or_default()
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let plain: String = name.chars().filter(char::is_ascii_alphanumeric).take(32).collect();
    Some(plain.trim_matches(|letter: char| letter.is_ascii_digit() && !is_round))
        .filter(|id| !id.is_empty())
        .unwrap_or(if is_round { "round" } else { "task" })
        .to_owned()
}

/// A `.gitignore` that was there is the user's, and is left as it is.
fn note_unignored(workers: &Workers, path: &Path, wanted: &str) {
    let present = crate::text::read(path).unwrap_or_default();
    let missing: Vec<&str> =
        wanted.lines().filter(|wanted| present.lines().all(|line| line.trim() != *wanted)).collect();
    if !missing.is_empty() {
        let note =
            Diagnostic::note(format!("{} lacks the lines that keep built files out of git", path.display()));
        workers.report(note.output(missing.join("\n")).help("add them"));
    }
}

type NewFiles = Vec<(String, String)>;

/// The manifest comes last, so other files that are just as we write them may be from a run that was stopped.
fn write_all(folder: &Path, files: &NewFiles, manifest: &str) -> Result<()> {
    let mut missing = Vec::new();
    for (name, text) in files {
        let path = folder.join(name);
        remove_abandoned(parent(&path));
        if path.symlink_metadata().is_err() {
            missing.push((name == manifest, path, text));
        } else if name == manifest || fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
            let message = format!("{} exists already", path.display());
            return refuse(message, "choose a new folder; nothing was written");
        }
    }
    missing.sort_by_key(|(is_manifest, ..)| *is_manifest);
    missing
        .into_iter()
        .try_for_each(|(_, path, text)| PendingFile::beside(&path)?.with(text.as_bytes())?.create())
}

fn files_of(example: &str, manifest: &str, id: &str) -> NewFiles {
    let mut files = NewFiles::new();
    for (path, text) in EXAMPLES {
        let Some(name) = path.strip_prefix(example).and_then(|rest| rest.strip_prefix('/')) else { continue };
        let is_id = |line: &str| name == manifest && line.starts_with("id = ");
        let lines = text
            .split_inclusive('\n')
            .map(|line| if is_id(line) { format!("id = \"{id}\"\n") } else { line.to_owned() });
        files.push((name.to_owned(), lines.collect()));
        if let Some(task) = name.strip_suffix(MANIFEST).filter(|task| !task.is_empty()) {
            files.push((format!("{task}.gitignore"), IGNORED_BY_GIT.to_owned()));
        }
    }
    files
}

/// Makes `id` one that no other task of the round has. The editor holds the round until the task is written.
fn join_round(folder: &Path, id: &mut String, workers: &Workers) -> Result<Option<RoundEditor>> {
    let folder = path_clean::clean(std::path::absolute(folder).on("open", folder)?);
    let Some(round) = Round::above(&folder)? else { return Ok(None) };
    let mut editor = RoundEditor::open(&round.root, workers)?;
    editor.add_task(&folder)?;
    let taken = editor.round.task_ids();
    let lettered =
        |number: usize| if number == 1 { id.clone() } else { format!("{id}{}", letters(number - 1)) };
    *id = first_free(lettered, |id| !taken.contains(id));
    Ok(Some(editor))
}

/// So that the round's defaults apply.
fn leave_limits_to(round: &Round, files: &mut NewFiles) {
    let table = round.source.text.parse::<toml::Table>().unwrap_or_default();
    let has_default =
        |key: &&str| table.get("defaults").and_then(|defaults| defaults.get("limits")?.get(key)).is_some();
    let starts: Vec<String> =
        ["time", "memory"].into_iter().filter(has_default).map(|key| format!("{key} = ")).collect();
    for (_, text) in files.iter_mut().filter(|(name, _)| name == MANIFEST) {
        *text = text
            .split_inclusive('\n')
            .filter(|line| !starts.iter().any(|start| line.starts_with(start)))
            .collect();
    }
}

pub fn new(operation: &Operation, request: &NewRequest) -> Result<NewPackage> {
    let (folder, mut id) = (&request.folder, id_for(&request.folder, request.round));
    let exists = [MANIFEST, ROUND_MANIFEST].iter().any(|name| folder.join(name).exists());
    let (what, manifest, ignored) = match request.round {
        _ if exists && request.ci.is_some() => ("job", "", ""),
        true => ("round", ROUND_MANIFEST, ROUND_IGNORED_BY_GIT),
        false => ("task", MANIFEST, IGNORED_BY_GIT),
    };
    if exists && !manifest.is_empty() && !folder.join(manifest).exists() {
        let message = format!("{} is a package or a round already", folder.display());
        return refuse(message, "choose a new folder; nothing was written");
    }
    let editor = if manifest == MANIFEST { join_round(folder, &mut id, &operation.workers)? } else { None };
    let mut files = match manifest {
        MANIFEST => files_of(&example(request)?, manifest, &id),
        ROUND_MANIFEST => files_of("round", manifest, &id),
        _ => NewFiles::new(),
    };
    if !ignored.is_empty() && !folder.join(".gitignore").exists() {
        files.push((".gitignore".to_owned(), ignored.to_owned()));
    }
    files.extend(request.ci.map(Service::job).map(|(name, text)| (name.to_owned(), text.to_owned())));
    editor.iter().for_each(|editor| leave_limits_to(&editor.round, &mut files));
    write_all(folder, &files, manifest)?;
    let joined = editor.as_ref().map(|editor| editor.round.id.clone());
    editor.map(RoundEditor::save).transpose()?;
    note_unignored(&operation.workers, &folder.join(".gitignore"), ignored);
    Ok(NewPackage {
        id,
        folder: folder.to_string_lossy().into_owned(),
        files: files.into_iter().map(|(name, _)| name).collect(),
        what,
        joined,
    })
}
