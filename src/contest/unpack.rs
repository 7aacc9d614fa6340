//! The files among the submissions, with those inside their zips.

use std::fs;
use std::path::{Path, PathBuf};

use super::Ungraded;
use super::paths::{KnownNames, without_platforms};
use crate::diagnostic::{Error, IoContext, Result};
use crate::store::{Tree, extension, folder_of, stem};

pub struct UnpackedFile {
    /// As the jury knows it.
    pub shown: String,
    /// As it would be in a plain folder.
    pub name: String,
    pub path: PathBuf,
    pub is_from_platform: bool,
}

pub struct SubmissionUnpacker<'a> {
    pub names: &'a KnownNames<'a>,
    pub skipped: &'a mut Vec<Ungraded>,
    /// Those that were not UTF-8.
    pub spelt_out: Vec<String>,
}

impl SubmissionUnpacker<'_> {
    fn skip(&mut self, file: String, reason: &str) {
        self.skipped.push(Ungraded { file, contestant: None, reason: reason.to_owned() });
    }

    /// A link could lead to a rival's source.
    fn files_of(&mut self, tree: Tree, prefix: &str) -> Vec<(String, PathBuf)> {
        tree.links.iter().for_each(|(name, _)| self.skip(format!("{prefix}{name}"), "it is a link"));
        self.spelt_out.extend(tree.spelt_out);
        tree.files.into_iter().collect()
    }

    /// A zip that is all there is holds everybody; any other is one person's, whatever names are in it.
    pub fn unpack(&mut self, tree: Tree, is_archive: bool, scratch: &Path) -> Result<Vec<UnpackedFile>> {
        let archives = tree.inner();
        let (files, names) = (self.files_of(tree, ""), self.names);
        let is_named = |name: &str| names.is_task(stem(name));
        let top = files.first().and_then(|(name, _)| name.split_inclusive('/').next()).filter(|top| {
            let is_deep = |(name, _): &(String, PathBuf)| {
                name.strip_prefix(top).is_some_and(|rest| rest.contains('/') || !is_named(rest))
            };
            is_archive
                && top.ends_with('/')
                && !top.contains("_assignsubmission_")
                && files.iter().all(is_deep)
        });
        let top = top.map_or(0, str::len);
        let plain = without_platforms(&files.iter().map(|(name, _)| &name[top..]).collect::<Vec<_>>());
        let is_alone = files.iter().filter(|(name, _)| !name.starts_with('.')).count() == 1 && !is_archive;
        let mut found = Vec::new();
        for (index, ((shown, path), plain)) in files.into_iter().zip(plain).enumerate() {
            let (is_from_platform, name) =
                (plain.is_some(), plain.unwrap_or_else(|| shown[top..].to_owned()));
            if extension(&name) != "zip" {
                found.push(UnpackedFile { shown, name, path, is_from_platform });
                continue;
            }
            let folder = scratch.join(format!("zip{index}"));
            fs::create_dir(&folder).on("make", &folder)?;
            match archives.open(&path, &folder) {
                Ok(inner)
                    if is_alone
                        && !name.contains('/')
                        && !inner.files.keys().any(|name| !name.contains('/') && is_named(name)) =>
                {
                    return self.unpack(inner, true, &folder);
                }
                Ok(inner) => {
                    // Below a folder, a zip may be a pupil's in a class, or a part of one person's files.
                    let owner = match folder_of(&name) {
                        "" => names.read(&name, false).person.unwrap_or_default(),
                        folder => format!("{folder}{}", stem(&name)),
                    };
                    for (own, path) in self.files_of(inner, &format!("{shown}/")) {
                        let (shown, name) = (format!("{shown}/{own}"), format!("{owner}/{own}"));
                        found.push(UnpackedFile { shown, name, path, is_from_platform });
                    }
                }
                Err(error @ (Error::Machine(_) | Error::Interrupted)) => return Err(error),
                Err(_) => {
                    fs::remove_dir_all(&folder).on("remove", &folder)?;
                    self.skip(shown, "it cannot be unpacked: it is damaged, or too large")
                }
            }
        }
        Ok(found)
    }
}
