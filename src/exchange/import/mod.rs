//! Turns another judge's package into one of ours. It runs nothing from the package.

mod draft;
mod languages;
pub mod manifest;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub use draft::{Draft, Expectation};
pub use languages::{LANGUAGES, by_preference, is_header, is_source, language_called, language_of};

use super::format::{Format, Import};
use super::losses::Losses;
use crate::diagnostic::{Diagnostic, Error, IoContext, Result, some_of};
use crate::package::{IGNORED_BY_GIT, MANIFEST, Package};
use crate::store::{NewFolder, Tree, file_name, parent};

pub struct Imported {
    pub format: &'static Format,
    pub package: Package,
    pub losses: Losses,
}

/// A package in a tree.
struct Found {
    format: &'static Format,
    import: &'static Import,
    /// With its slash; empty for the top.
    folder: String,
}

fn detect(formats: &'static [Format], tree: &Tree, source: &Path) -> Result<Found> {
    let importable = || formats.iter().filter_map(|format| Some((format, format.import.as_ref()?)));
    let found_in = |folder: String| {
        let is_there = |sign: &&str| {
            let start = format!("{folder}{sign}");
            tree.files.range(start.clone()..).next().is_some_and(|(name, _)| name.starts_with(&start))
        };
        let (format, import) = importable().find(|(_, import)| import.signs.iter().any(is_there))?;
        Some(Found { format, import, folder })
    };
    if let Some(found) = found_in(String::new()) {
        return Ok(found);
    }
    let folders: BTreeSet<String> =
        tree.files.keys().filter_map(|name| Some(format!("{}/", name.split_once('/')?.0))).collect();
    let mut found: Vec<Found> = folders.into_iter().filter_map(found_in).collect();
    let error = match found.len() {
        1 => return Ok(found.remove(0)),
        0 => {
            let names = some_of(importable().map(|(format, _)| format.name), usize::MAX);
            let signs = some_of(importable().map(|(_, import)| import.signs[0]), usize::MAX);
            Diagnostic::error(format!(
                "{} is not a package in any of these formats: {names}",
                source.display()
            ))
            .help(format!("such a package has one of {signs}"))
        }
        count => Diagnostic::error(format!("{} holds {count} packages", source.display()))
            .help("import them one at a time"),
    };
    Err(error.into())
}

/// `target` appears whole, or not at all.
pub fn import(formats: &'static [Format], source: &Path, target: &Path) -> Result<Imported> {
    let pending = NewFolder::at(target)?;
    let (mut tree, made) = (Tree::open(source, pending.scratch())?, pending.content());
    tree.follow_links();
    let Found { format, import, folder } = detect(formats, &tree, source)?;
    tree.descend(&folder);
    let name = if folder.is_empty() {
        source.canonicalize().on("open", source)?.to_string_lossy().into_owned()
    } else {
        folder
    };
    let mut draft = Draft::new(&tree);
    (import.read)(&mut draft, file_name(name.trim_end_matches('/')).split('.').next().unwrap_or(""))?;
    for (link, _) in &tree.links {
        draft.losses.add(format!("the link {link} is left out: it leads outside the package, or nowhere"));
    }
    place_files(&draft.files, pending.scratch(), &made, target)?;
    for (name, text) in [(MANIFEST, draft.manifest.text()?.as_str()), (".gitignore", IGNORED_BY_GIT)] {
        fs::write(made.join(name), text).on("write", &target.join(name))?;
    }
    let explained = |fault: &Diagnostic| Diagnostic {
        message: format!("the {} package does not translate: {}", format.name, fault.message),
        ..fault.clone()
    };
    let package = Package::open(made)
        .map_err(|error| Error::Broken(error.diagnostics().iter().map(explained).collect()))?;
    pending.finish()?;
    Ok(Imported { format, package, losses: draft.losses })
}

/// What was unpacked into `scratch` is moved, and the rest is copied.
fn place_files(files: &BTreeMap<String, PathBuf>, scratch: &Path, folder: &Path, shown: &Path) -> Result<()> {
    let mut moved: HashMap<&PathBuf, PathBuf> = HashMap::new();
    for (name, original) in files {
        let path = folder.join(name);
        fs::create_dir_all(parent(&path)).on("write", &shown.join(name))?;
        if original.starts_with(scratch) && !moved.contains_key(original) {
            fs::rename(original, &path).on("write", &shown.join(name))?;
            moved.insert(original, path);
        } else {
            let mut file = File::open(moved.get(original).unwrap_or(original)).on("read", original)?;
            File::create_new(&path)
                .and_then(|mut copy| io::copy(&mut file, &mut copy))
                .on("write", &shown.join(name))?;
        }
    }
    Ok(())
}
