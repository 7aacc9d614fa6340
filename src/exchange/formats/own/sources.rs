//! Which files of a task's folder are its sources: those that the manifest names, and those that they name.

use std::collections::BTreeSet;
use std::path::Path;

use walkdir::{DirEntry, WalkDir};
use wildmatch::WildMatch;

use crate::diagnostic::{IoContext, Result};
use crate::package::{IGNORED_BY_GIT, MANIFEST, Package, SHARED};
use crate::program::{Languages, files_used_by};
use crate::public;
use crate::store::{extension, file_name, folder_of, normalized};

/// Taken though nothing names them.
const USUAL: [&str; 8] = [
    "README*",
    "LICENSE*",
    ".gitignore",
    ".gitattributes",
    ".gitlab-ci.yml",
    ".github/workflows/*",
    "tests-data/SHA256SUMS",
    "tests-data/STATEMENTS",
];
/// The files that may name others, besides programs.
const NAMING: [&str; 8] = ["md", "markdown", "typ", "tex", "html", "toml", "rs", "sh"];
const CARGO: [&str; 2] = ["Cargo.toml", "Cargo.lock"];

pub struct Sources {
    pub taken: BTreeSet<String>,
    /// A folder of which nothing is taken stands for its files.
    pub left: BTreeSet<String>,
}

pub fn sources(package: &Package, languages: &Languages) -> Result<Sources> {
    let all = all_files(&package.root)?;
    let mut names: Vec<String> = package.named_files().map(str::to_owned).collect();
    for language in languages.all() {
        names.extend(language.files_of_package().filter_map(|path| normalized(&path.to_string_lossy())));
    }
    names.push(SHARED.to_owned());
    let mut pending: Vec<&String> = names.iter().flat_map(|name| named(&all, name)).collect();
    let mut taken = BTreeSet::new();
    while let Some(name) = pending.pop() {
        if taken.insert(name.clone()) {
            let used = used_by(package, languages, name, &all)?;
            pending.extend(used.iter().filter(|name| !is_hidden(name)).flat_map(|name| named(&all, name)));
        }
    }
    taken.extend(USUAL.iter().flat_map(|name| named(&all, name)).cloned());
    let has_taken_in =
        |folder: &str| taken.range(folder.to_owned()..).next().is_some_and(|own| own.starts_with(folder));
    let shown = |name: &String| {
        let mut folders = name.match_indices('/').map(|(end, _)| &name[..=end]);
        folders.find(|folder| !has_taken_in(folder)).unwrap_or(name).to_owned()
    };
    let left = all.difference(&taken).map(shown).collect();
    Ok(Sources { taken, left })
}

/// But for the manifest and what is built.
fn all_files(root: &Path) -> Result<BTreeSet<String>> {
    let name_of = |entry: &DirEntry| {
        entry.path().strip_prefix(root).unwrap_or(entry.path()).to_string_lossy().into_owned()
    };
    let is_source = |entry: &DirEntry| {
        let name = name_of(entry);
        let is_built = IGNORED_BY_GIT.lines().any(|line| line.trim_matches('/') == name)
            || entry.path().join("CACHEDIR.TAG").exists();
        !is_built && entry.file_name() != ".git" && name != MANIFEST
    };
    let entries = WalkDir::new(root).min_depth(1).into_iter().filter_entry(is_source);
    let entries = entries.collect::<Result<Vec<_>, _>>().on("read", root)?;
    Ok(entries.iter().filter(|entry| !entry.file_type().is_dir()).map(name_of).collect())
}

fn is_hidden(name: &str) -> bool {
    name.split('/').any(|part| part.starts_with('.'))
}

/// The file, those that match the pattern, or those in the folder that are not hidden.
fn named<'a>(all: &'a BTreeSet<String>, name: &str) -> Vec<&'a String> {
    if name.contains('*') {
        let pattern = WildMatch::new(name);
        return all.iter().filter(|own| pattern.matches(own)).collect();
    }
    let folder = format!("{name}/");
    let within = all.range(folder.clone()..).map_while(|own| Some((own, own.strip_prefix(&folder)?)));
    all.get(name).into_iter().chain(within.filter(|(_, rest)| !is_hidden(rest)).map(|(own, _)| own)).collect()
}

fn used_by(
    package: &Package,
    languages: &Languages,
    name: &str,
    all: &BTreeSet<String>,
) -> Result<Vec<String>> {
    let (path, folder) = (package.root.join(name), folder_of(name));
    let of_program = languages.of_file(&path).map(|language| files_used_by(package, &path, language));
    let mut used: Vec<String> =
        of_program.iter().flatten().map(|path| path.to_string_lossy().into_owned()).collect();
    let is_cargo = file_name(name) == CARGO[0];
    if is_cargo {
        // Those of its workspace.
        let above = [""].into_iter().chain(folder.match_indices('/').map(|(end, _)| &folder[..=end]));
        used.extend(above.flat_map(|folder| CARGO.map(|file| format!("{folder}{file}"))));
        used.extend(["src", "build.rs"].map(|part| format!("{folder}{part}")));
    }
    if !NAMING.contains(&extension(name).as_str()) || !path.is_file() {
        return Ok(used);
    }
    let text = crate::text::read(&path).on("read", &path)?;
    let text = match extension(name).as_str() {
        "md" | "markdown" => public::Uncommented::of(&text).text,
        "tex" => String::from_utf8_lossy(&public::tex_without_comments(text.as_bytes())).into_owned(),
        _ => text,
    };
    let quoted = text.split(|letter: char| "\"'()[]{}<>\n".contains(letter));
    for word in quoted.flat_map(|part| part.split_whitespace().chain([part])) {
        let word = word.replace("%20", " ");
        for place in [format!("{folder}{word}"), word.trim_start_matches('/').to_owned()] {
            let Some(place) = normalized(&place).filter(|place| !place.contains('*')) else { continue };
            // LaTeX names files without their extensions.
            let endings =
                if extension(name) == "tex" { &["", ".tex", ".png", ".jpg", ".pdf"][..] } else { &[""] };
            used.extend(
                endings.iter().map(|ending| format!("{place}{ending}")).filter(|own| all.contains(own)),
            );
            used.extend(is_cargo.then(|| format!("{place}/{}", CARGO[0])));
        }
    }
    Ok(used)
}
