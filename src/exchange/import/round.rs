//! Turns a contest, or a folder of packages, into a round.

use std::fs;
use std::path::Path;

use serde::Serialize;

use super::draft::plain_id;
use super::{Imported, Importer, found_in, import_one, subfolders};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::exchange::format::Format;
use crate::exchange::losses::Losses;
use crate::exchange::yaml::{self, Any};
use crate::package::{ROUND_IGNORED_BY_GIT, ROUND_MANIFEST, Round, SHARED};
use crate::store::{Tree, file_name, first_free, is_archive};

/// CMS and DOMjudge both call it so.
const SETTINGS: &str = "contest.yaml";

pub struct ImportedRound {
    pub id: String,
    /// Each with its folder.
    pub tasks: Vec<(String, Imported)>,
    pub losses: Losses,
    /// The packages that were left out, each with the reason.
    pub failures: Vec<(String, Error)>,
}

#[derive(Serialize)]
struct RoundManifest {
    format: u32,
    contest: ImportedContest,
}

#[derive(Serialize)]
struct ImportedContest {
    id: String,
    title: Option<String>,
    tasks: Vec<String>,
}

/// The folders, with their slashes, and the archives at the top of `tree` that may each be a package.
pub(super) fn packages_in(formats: &'static [Format], tree: &Tree) -> Vec<String> {
    let mut names: Vec<String> =
        subfolders(tree).into_iter().filter(|folder| found_in(formats, tree, folder).is_some()).collect();
    if names.is_empty() {
        names
            .extend(tree.names("").filter(|name| !name.contains('/') && is_archive(name)).map(str::to_owned));
    }
    names.sort_by(|first, second| natord::compare(first, second));
    names
}

fn plain(name: &str) -> String {
    let name = plain_id(name.split(['.', '/']).next().unwrap_or(name));
    Some(name.trim_start_matches(['-', '_'])).filter(|name| !name.is_empty()).unwrap_or("unnamed").to_owned()
}

/// Its names, and its tasks in their order. Every other key is listed.
fn settings(tree: &Tree, name: &str, losses: &mut Losses) -> Result<ImportedContest> {
    let mut table = ImportedContest { id: plain(name), title: None, tasks: Vec::new() };
    let Some(text) = tree.text(SETTINGS)? else { return Ok(table) };
    let stated: indexmap::IndexMap<String, Any> = yaml::parse(SETTINGS, &text)?.unwrap_or_default();
    let has_id = stated.contains_key("id");
    for (key, value) in &stated {
        match (key.as_str(), value) {
            ("description" | "nome", _) => table.title = Some(value.describe()),
            ("name", _) if has_id => table.title = Some(value.describe()),
            ("id" | "name" | "nome_breve", _) => table.id = plain(&value.describe()),
            ("tasks" | "problemi", Any::List(tasks)) => {
                table.tasks = tasks.iter().map(Any::describe).collect()
            }
            _ => losses.add(format!("`{key}` in {SETTINGS} is left out")),
        }
    }
    Ok(table)
}

pub(super) fn import_round(tree: &Tree, name: &str, importer: &Importer) -> Result<ImportedRound> {
    let (mut packages, mut losses) = (packages_in(importer.formats, tree), Losses::default());
    let mut contest = settings(tree, name, &mut losses)?;
    let listed = std::mem::take(&mut contest.tasks);
    let position = |package: &String| listed.iter().position(|task| format!("{task}/") == *package);
    for task in listed.iter().filter(|task| !packages.contains(&format!("{task}/"))) {
        losses
            .changes_points("missing-task", format!("{SETTINGS} lists the task {task}, which is not there"));
    }
    packages.sort_by_key(|package| position(package).unwrap_or(usize::MAX));
    let mut others: indexmap::IndexSet<&str> =
        tree.names("").filter_map(|name| name.split_inclusive('/').next()).collect();
    others.retain(|other| *other != SETTINGS && !packages.iter().any(|package| package == other));
    others.iter().for_each(|other| losses.add(format!("{other} is left out: it is no package")));
    let (mut tasks, mut failures): (Vec<(String, Imported)>, _) = (Vec::new(), Vec::new());
    for package in &packages {
        let numbered =
            |number: usize| if number < 2 { plain(package) } else { format!("{}-{number}", plain(package)) };
        let folder =
            first_free(numbered, |name| name != SHARED && tasks.iter().all(|(taken, _)| taken != name));
        let scratch = importer.scratch.join(format!("task-{folder}"));
        let (made, shown) = (importer.made.join(&folder), importer.shown.join(&folder));
        let own = Importer { made, shown, scratch, ..*importer };
        [&own.made, &own.scratch].into_iter().try_for_each(fs::create_dir).on("write", &own.shown)?;
        let imported = part(tree, package, &own.scratch)
            .and_then(|part| import_one(part, Path::new(file_name(package.trim_end_matches('/'))), &own));
        let name = package.trim_end_matches('/');
        match imported {
            Ok(imported) => tasks.push((folder.clone(), imported)),
            Err(error @ (Error::Broken(_) | Error::Wrong(_))) if importer.means.takes_what_it_can => {
                [&own.made, &own.scratch]
                    .into_iter()
                    .try_for_each(fs::remove_dir_all)
                    .on("remove", &own.shown)?;
                failures.push((name.to_owned(), error));
                continue;
            }
            Err(error) => return Err(error.within(name)),
        }
        if listed.is_empty() || position(package).is_some() {
            contest.tasks.push(folder);
        } else {
            losses.add(format!(
                "{folder} is imported, and is not in the round, since {SETTINGS} does not list it"
            ));
        }
    }
    let text = toml::to_string(&RoundManifest { format: 1, contest })
        .map_err(|error| Diagnostic::error(format!("cannot write {ROUND_MANIFEST}: {error}")))?;
    importer.write(ROUND_MANIFEST, &text)?;
    importer.write(".gitignore", ROUND_IGNORED_BY_GIT)?;
    Ok(ImportedRound { id: Round::open(&importer.made)?.id, tasks, losses, failures })
}

fn part(tree: &Tree, package: &str, scratch: &Path) -> Result<Tree> {
    let mut part = match tree.files.get(package) {
        Some(archive) => tree.inner().open(archive, scratch)?,
        None => tree.clone(),
    };
    if package.ends_with('/') {
        part.descend(package);
    }
    part.follow_links();
    Ok(part)
}
