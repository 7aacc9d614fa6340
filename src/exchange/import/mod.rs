//! Turns another judge's package into one of ours. It runs nothing from the package.

mod cms;
mod draft;
mod kattis;
mod polygon;
mod sinol;
mod yaml;

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::Losses;
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::package::{IGNORED_BY_GIT, MANIFEST, Package};
use crate::store::{Tree, file_name, parent};
use draft::Draft;

type Reader = fn(&mut Draft, &str) -> Result<()>;

/// Each format, the files by which it is known, and its reader.
const FORMATS: [(&str, &[&str], Reader); 4] = [
    ("Polygon", &["problem.xml"], polygon::read),
    ("Kattis", &["problem.yaml", "data/secret/"], kattis::read),
    ("CMS", &["task.yaml"], cms::read),
    ("sinol", &["config.yml", "prog/", "in/"], sinol::read),
];

pub struct Imported {
    pub format: &'static str,
    pub package: Package,
    pub losses: Losses,
}

/// The format, and the folder of the tree in which the package is.
fn detect(tree: &Tree, source: &Path) -> Result<(&'static str, Reader, String)> {
    let mut folders: Vec<String> =
        tree.files.keys().filter_map(|name| Some(format!("{}/", name.split_once('/')?.0))).collect();
    folders.dedup();
    let format_of = |folder: &String| {
        let is_there = |sign: &&str| {
            tree.files
                .range(format!("{folder}{sign}")..)
                .next()
                .is_some_and(|(name, _)| name.starts_with(&format!("{folder}{sign}")))
        };
        FORMATS
            .iter()
            .find(|(_, signs, _)| signs.iter().any(is_there))
            .map(|(name, _, reader)| (*name, *reader, folder.clone()))
    };
    let mut found = format_of(&String::new())
        .map_or_else(|| folders.iter().filter_map(format_of).collect(), |top| vec![top]);
    match found.len() {
        1 => Ok(found.remove(0)),
        0 => Err(Diagnostic::error(format!(
            "{} is not a sinol, Kattis, CMS or Polygon package",
            source.display()
        ))
        .help("such a package has config.yml, problem.yaml, task.yaml or problem.xml")
        .into()),
        count => Err(Diagnostic::error(format!("{} holds {count} packages", source.display()))
            .help("import them one at a time")
            .into()),
    }
}

/// `target` appears whole, or not at all.
pub fn import(source: &Path, target: &Path) -> Result<Imported> {
    if target.symlink_metadata().is_ok()
        && !target.read_dir().is_ok_and(|mut entries| entries.next().is_none())
    {
        return Err(Diagnostic::error(format!("{} exists already", target.display()))
            .help("name a new or empty folder")
            .into());
    }
    let is_new = !target.exists();
    fs::create_dir_all(target).on("make", target)?;
    let imported = import_into(source, target);
    if imported.is_err() && is_new {
        let _ = fs::remove_dir(target);
    }
    imported
}

fn import_into(source: &Path, target: &Path) -> Result<Imported> {
    let work = tempfile::Builder::new().prefix(".olympack-").tempdir_in(target).on("write in", target)?;
    let (mut tree, made) = (Tree::open(source, work.path())?, work.path().join("package"));
    tree.follow_links();
    let (format, read, folder) = detect(&tree, source)?;
    tree.descend(&folder);
    let name = if folder.is_empty() {
        source.canonicalize().on("open", source)?.to_string_lossy().into_owned()
    } else {
        folder
    };
    let mut draft = Draft::new(&tree);
    read(&mut draft, file_name(name.trim_end_matches('/')).split('.').next().unwrap_or(""))?;
    tree.links.iter().for_each(|(link, _)| {
        draft.losses.add(format!("the link {link} is left out: it leads outside the package, or nowhere"))
    });

    let mut moved: HashMap<&PathBuf, PathBuf> = HashMap::new();
    for (name, original) in &draft.files {
        let path = made.join(name);
        let mut place = || {
            fs::create_dir_all(parent(&path))?;
            match moved.get(original) {
                None if original.starts_with(work.path()) => {
                    fs::rename(original, moved.entry(original).or_insert(path.clone()))
                }
                earlier => std::io::copy(
                    &mut File::open(earlier.unwrap_or(original))?,
                    &mut File::create_new(&path)?,
                )
                .map(drop),
            }
        };
        place().on("write", &target.join(name))?;
    }
    let write = |name: &str, text: &str| {
        fs::create_dir_all(&made)
            .and_then(|()| fs::write(made.join(name), text))
            .on("write", &target.join(name))
    };
    write(MANIFEST, &draft.manifest())?;
    write(".gitignore", IGNORED_BY_GIT)?;
    let explained = |fault: &Diagnostic| Diagnostic {
        message: format!("the {format} package does not translate: {}", fault.message),
        ..fault.clone()
    };
    let package = Package::open(made.clone())
        .map_err(|error| Error::Broken(error.diagnostics().iter().map(explained).collect()))?;
    for entry in made.read_dir().on("read", &made)?.flatten() {
        fs::rename(entry.path(), target.join(entry.file_name())).on("write in", target)?;
    }
    Ok(Imported { format, package, losses: draft.losses })
}
