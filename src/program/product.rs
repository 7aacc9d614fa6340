//! A finished compile, and whether it is still that of its sources.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::error::Failure;
use super::search::Searched;
use crate::diagnostic::{Diagnostic, Error};
use crate::package::{Limits, Size, Time};
use crate::sandbox::{self, End, Outcome};
use crate::store::{Folder, Hash, Stamp, Store};
use crate::work::Workers;

pub const BINARY: &str = "program";
pub const NO_MAIN: &str = "it compiles to no program: there is no `main`";

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Product {
    /// The key under which it is kept.
    pub step: Hash,
    pub folder: Folder,
    /// The files that were read beyond those in the key. Relative ones are in the package, so that a copy of
    /// the package looks at its own.
    pub inputs: Vec<(PathBuf, Hash)>,
    /// A file was saved while the compiler ran, so this may be of the older text.
    pub is_doubtful: bool,
    pub searched: Option<Searched>,
    pub main: Option<String>,
    /// Of the package's files that it was made from.
    pub sources: Hash,
    pub is_static: bool,
    pub lacked_static_libraries: bool,
}

impl Product {
    pub fn add_inputs(&mut self, read: Vec<PathBuf>, began: SystemTime, root: &Path, store: &Store) {
        for path in read {
            let full = root.join(&path);
            match store.hash_of(&full) {
                Ok(hash) if Stamp::at(&full).is_some_and(|stamp| stamp.changed() <= began) => {
                    self.inputs.push((path, hash))
                }
                _ => self.is_doubtful = true,
            }
        }
    }

    /// `given` are the files that the compiler was handed, beside which it read `inputs`.
    pub fn note_sources(&mut self, given: &[(&str, Hash)]) {
        let read = self.inputs.iter().filter(|(path, _)| path.is_relative() && !path.ends_with("Cargo.lock"));
        let all: BTreeSet<Hash> =
            read.map(|(_, hash)| *hash).chain(given.iter().map(|(_, hash)| *hash)).collect();
        self.sources = Hash::key("sources", &all);
    }

    pub fn is_current(&self, root: &Path, store: &Store) -> bool {
        let is_same =
            |(path, hash): &(PathBuf, Hash)| store.hash_of(&root.join(path)).is_ok_and(|now| now == *hash);
        !self.is_doubtful && self.inputs.iter().all(is_same) && store.has_folder(&self.folder)
    }
}

/// The prerequisites in a file of Make's rules.
pub fn dependencies(rules: &str) -> Vec<PathBuf> {
    let rules = rules.replace("\\\n", " ").replace("\\ ", "\0").replace("\\#", "#").replace("$$", "$");
    let lists =
        rules.lines().filter(|line| !line.starts_with('#')).filter_map(|line| Some(line.split_once(": ")?.1));
    let words = lists.flat_map(|list| list.split(' ')).filter(|word| !word.is_empty());
    let mut paths: Vec<PathBuf> = words.map(|word| word.replace('\0', " ").into()).collect();
    paths.sort();
    paths.dedup();
    paths
}

fn words_of(outcome: &Outcome, work: &Path) -> String {
    outcome.words().replace(&format!("{}/", work.join("source").display()), "")
}

/// Of a compile that succeeded. It is not repeated until the source changes, so they are seen once.
pub fn report_warnings(workers: &Workers, name: &str, outcome: &Outcome, work: &Path) {
    let words = words_of(outcome, work);
    if words.to_lowercase().contains("warning") {
        workers.report(Diagnostic::warning(format!("the compiler warns about {name}")).output(words));
    }
}

/// Why a compiler failed. Trouble with this machine is an error of ours, never the source's.
pub fn compile_failure(outcome: &Outcome, work: &Path, limits: Limits, was_watched: bool) -> Failure {
    let words = words_of(outcome, work);
    if let Some(trouble) = sandbox::fault_of_compiler(&words, work, limits.output, was_watched) {
        let error = trouble.into_error("the compiler");
        let with_words = error.diagnostics().iter().map(|fault| fault.clone().output(&words));
        return Failure::Fatal(Error::Machine(with_words.collect()));
    }
    let ending = match outcome.end {
        End::Exited(_) => return Failure::rejected(words),
        End::OutOfCpuTime | End::OutOfWallTime => format!("took more than {}", Time(limits.time)),
        End::OutOfMemory(_) => format!("needed more than {} of memory", Size(limits.memory)),
        _ => outcome.end.describe(),
    };
    Failure::rejected(format!("the compiler {ending}\n{words}").trim_end())
}
