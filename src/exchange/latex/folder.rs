//! The files that a source can read. Their names start at the source's folder.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::store::Tree;

const LARGEST_TEXT: u64 = 16 << 20;

pub trait Folder {
    fn has(&self, name: &str) -> bool;
    /// None if it is missing or cannot be read.
    fn text(&self, name: &str) -> Option<String>;
}

/// One of another judge's package.
pub struct TreeFolder<'a> {
    pub tree: &'a Tree,
    /// With its slash.
    pub path: &'a str,
}

impl Folder for TreeFolder<'_> {
    fn has(&self, name: &str) -> bool {
        self.tree.has(&format!("{}{name}", self.path))
    }

    fn text(&self, name: &str) -> Option<String> {
        self.tree.text(&format!("{}{name}", self.path)).ok().flatten()
    }
}

/// One of our package.
pub struct PackageFolder<'a> {
    pub root: &'a Path,
    pub path: &'a Path,
}

impl PackageFolder<'_> {
    /// None if it is missing, or a link leads out of the package.
    pub fn file(&self, name: &str) -> Option<PathBuf> {
        self.path.join(name).canonicalize().ok().filter(|real| real.starts_with(self.root) && real.is_file())
    }
}

impl Folder for PackageFolder<'_> {
    fn has(&self, name: &str) -> bool {
        self.file(name).is_some()
    }

    fn text(&self, name: &str) -> Option<String> {
        let mut bytes = Vec::new();
        std::fs::File::open(self.file(name)?).ok()?.take(LARGEST_TEXT + 1).read_to_end(&mut bytes).ok()?;
        (bytes.len() as u64 <= LARGEST_TEXT).then(|| crate::text::decode(&bytes).into_owned())
    }
}
