//! `new`: writes one of the packages in `examples/`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use schemars::JsonSchema;
use serde::Serialize;

use super::operation::Operation;
use crate::diagnostic::{Diagnostic, Result};
use crate::package::{IGNORED_BY_GIT, MANIFEST};
use crate::program::find_on_path;
use crate::store::{PendingFile, parent};
use crate::work::Workers;
use crate::work::litter::remove_abandoned;

/// Each file's path under `examples/`, and its text; `build.rs` lists them.
const EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Kind {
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

pub struct NewRequest {
    pub folder: PathBuf,
    pub kind: Kind,
    pub language: Option<Starter>,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct NewPackage {
    pub id: String,
    pub folder: String,
    pub files: Vec<&'static str>,
}

fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn example(request: &NewRequest) -> Result<String> {
    let installed = [(Starter::Cpp, "g++"), (Starter::Rust, "rustc"), (Starter::Python, "python3")]
        .into_iter()
        .find(|(_, compiler)| find_on_path(compiler, Path::new(".")).is_some());
    match (request.kind, request.language) {
        (Kind::Batch, language) => Ok(format!(
            "batch-{}",
            name_of(&language.or(installed.map(|(language, _)| language)).unwrap_or(Starter::Cpp))
        )),
        (kind, None | Some(Starter::Cpp)) => Ok(name_of(&kind)),
        _ => Err(Diagnostic::error("only the batch kind comes in several languages")
            .help("leave out --language, and replace the programs with your own")
            .into()),
    }
}

/// Ends in a letter, so that a test's group can be told from it.
fn id_for(folder: &Path) -> String {
    let name = std::path::absolute(folder)
        .unwrap_or_default()
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let plain: String = name.chars().filter(char::is_ascii_alphanumeric).take(32).collect();
    Some(plain.trim_matches(|letter: char| letter.is_ascii_digit()))
        .filter(|id| !id.is_empty())
        .unwrap_or("task")
        .to_owned()
}

/// A `.gitignore` that was there is the user's, and is left as it is.
fn note_unignored(workers: &Workers, path: &Path) {
    let present = crate::text::read(path).unwrap_or_default();
    let missing: Vec<&str> =
        IGNORED_BY_GIT.lines().filter(|wanted| present.lines().all(|line| line.trim() != *wanted)).collect();
    if !missing.is_empty() {
        let note =
            Diagnostic::note(format!("{} lacks the lines that keep built files out of git", path.display()));
        workers.report(note.output(missing.join("\n")).help("add them"));
    }
}

pub fn new(operation: &Operation, request: &NewRequest) -> Result<NewPackage> {
    let folder = &request.folder;
    let (example, id) = (example(request)?, id_for(folder));
    let own = EXAMPLES
        .iter()
        .filter_map(|(path, text)| Some((path.strip_prefix(&example)?.strip_prefix('/')?, *text)));
    let ignore = (!folder.join(".gitignore").exists()).then_some((".gitignore", IGNORED_BY_GIT));
    let files: Vec<(&str, &str)> = own.chain(ignore).collect();
    let content = |name: &str, text: &str| -> String {
        let is_id = |line: &str| name == MANIFEST && line.starts_with("id = ");
        text.split_inclusive('\n')
            .map(|line| if is_id(line) { format!("id = \"{id}\"\n") } else { line.to_owned() })
            .collect()
    };
    // The manifest comes last, so other files that are just as we write them may be from a run that was stopped.
    let mut missing: Vec<(PathBuf, String)> = Vec::new();
    for (name, text) in &files {
        let (path, text) = (folder.join(name), content(name, text));
        remove_abandoned(parent(&path));
        if path.symlink_metadata().is_err() {
            missing.push((path, text));
        } else if *name == MANIFEST || fs::read(&path).ok() != Some(text.into_bytes()) {
            let error = Diagnostic::error(format!("{} exists already", path.display()));
            return Err(error.help("choose a new folder; nothing was written").into());
        }
    }
    missing.sort_by_key(|(path, _)| path.ends_with(MANIFEST));
    for (path, text) in missing {
        PendingFile::beside(&path)?.with(text.as_bytes())?.create()?;
    }
    note_unignored(&operation.workers, &folder.join(".gitignore"));
    Ok(NewPackage {
        id,
        folder: folder.to_string_lossy().into_owned(),
        files: files.iter().map(|(name, _)| *name).collect(),
    })
}
