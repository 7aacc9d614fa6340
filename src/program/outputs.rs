//! The folder of outputs that stands for a program in an output-only task.

use std::collections::BTreeMap;
use std::path::Path;

use super::runnable::Program;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::Package;
use crate::store::{Hash, Store, Watched};

pub const OUTPUT_EXTENSIONS: [&str; 3] = ["out", "txt", "ans"];

/// Each test's output is `NAME.out`, `NAME.txt` or `NAME.ans`; the task's id may be left off.
pub fn outputs_in(folder: &Path, name: &str, package: &Package, store: &Store) -> Result<Program> {
    let mut present = BTreeMap::new();
    for entry in folder.read_dir().on("read", folder)?.flatten() {
        // A link could lead to the answers.
        if entry.file_type().is_ok_and(|kind| kind.is_file()) {
            present.insert(entry.file_name().to_string_lossy().to_lowercase(), entry.path());
        }
    }
    let (mut outputs, mut hashes, mut watched) = (BTreeMap::new(), Vec::new(), Vec::new());
    for test in &package.tests {
        let stems = [test.name.to_lowercase(), package.short_name(test).to_owned()];
        let names =
            stems.iter().flat_map(|stem| OUTPUT_EXTENSIONS.map(|extension| format!("{stem}.{extension}")));
        match names.filter_map(|name| present.get(&name)).collect::<Vec<_>>()[..] {
            [] => {}
            [path] => {
                watched.push(Watched::at(path));
                hashes.push((&test.name, store.hash_of(path).on("read", path)?));
                outputs.insert(test.name.clone(), path.clone());
            }
            [first, second, ..] => {
                let (first, second) = (first.display(), second.display());
                let message = format!("{first} and {second} are both outputs for {}", test.name);
                return Err(Diagnostic::error(message).help("remove one").into());
            }
        }
    }
    Ok(Program {
        name: name.to_owned(),
        identity: Hash::key("outputs", &hashes),
        outputs: Some(outputs),
        watched,
        ..Program::default()
    })
}
