//! Lists of files with their hashes, in the form of `sha256sum`.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::Path;

use super::Hash;
use crate::diagnostic::{IoContext, Result};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Sums(pub Vec<(String, Hash)>);

impl Sums {
    /// A missing file is an empty list. Lines that are not sums, such as the marks of a merge, are passed over.
    pub fn read(path: &Path) -> Result<Sums> {
        let text = match crate::text::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
            other => other.on("read", path)?,
        };
        let entry = |line: &str| {
            let (hash, name) = line.split_once(' ')?;
            Some((name.trim_start_matches([' ', '*']).trim_end().to_owned(), Hash::parse(hash)?))
        };
        Ok(Sums(text.lines().filter_map(entry).collect()))
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|(name, hash)| format!("{hash}  {name}\n")).collect()
    }

    /// Every hash of each name, in order.
    pub fn all_by_name(&self) -> HashMap<String, Vec<Hash>> {
        let mut hashes: HashMap<String, Vec<Hash>> = HashMap::new();
        for (name, hash) in &self.0 {
            hashes.entry(name.clone()).or_default().push(*hash);
        }
        hashes
    }

    /// The last hash of each name.
    pub fn by_name(&self) -> HashMap<&str, Hash> {
        self.0.iter().map(|(name, hash)| (name.as_str(), *hash)).collect()
    }
}
