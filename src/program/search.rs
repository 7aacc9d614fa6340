//! What the folders that a compiler searches hold, so that a new header which hides an old one is noticed.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::language::Language;
use crate::store::{Hash, extension, relative_to};

/// No `#include` goes through more folders.
const DEEPEST: usize = 8;

/// The files that the compiler read.
type Inputs = [(PathBuf, Hash)];

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Searched {
    /// Relative ones are in the package.
    folders: Vec<PathBuf>,
    listing: Hash,
}

impl Searched {
    pub fn of(mut folders: Vec<PathBuf>, read: &Inputs, root: &Path, language: &Language) -> Searched {
        folders.sort();
        folders.dedup();
        Searched { listing: listing(&folders, read, root, language), folders }
    }

    pub fn is_unchanged(&self, read: &Inputs, root: &Path, language: &Language) -> bool {
        listing(&self.folders, read, root, language) == self.listing
    }
}

/// Every header, and whatever has the name of a file or folder that was read.
fn listing(folders: &[PathBuf], read: &Inputs, root: &Path, language: &Language) -> Hash {
    let names: HashSet<&OsStr> = read.iter().flat_map(|(path, _)| path.iter()).collect();
    let matters = |name: &OsStr| {
        let extension = extension(&name.to_string_lossy());
        names.contains(name) || language.is_module(&extension) || extension == "gch"
    };
    let mut found = Vec::new();
    for folder in folders {
        let walk = WalkDir::new(root.join(folder)).follow_links(true).max_depth(DEEPEST).sort_by_file_name();
        let entries = walk.into_iter().filter_entry(|entry| entry.depth() == 0 || matters(entry.file_name()));
        let files = entries.flatten().filter(|entry| entry.file_type().is_file());
        found.extend(files.map(|file| relative_to(file.path(), root).as_os_str().to_owned()));
    }
    Hash::key("searched", &found)
}
