//! Copies a package or a round of ours for a review, without what it grants its programs.

use std::fs;
use std::path::Path;

use toml_edit::{DocumentMut, Item, TableLike};

use super::original::{TaskCopies, TaskCopy};
use crate::diagnostic::{IoContext, Result};
use crate::package::{IGNORED_BY_GIT, MANIFEST, Package, ROUND_MANIFEST, Round};
use crate::store::{NewFolder, Tree, file_name, folder_of, parent, relative_to};

/// Whether a name, from the folder of a package or a round, is of something that a build makes again.
fn is_built(name: &str) -> bool {
    IGNORED_BY_GIT.lines().chain(["/.built"]).any(|line| format!("/{name}").contains(line))
}

/// Says whether there was any.
fn remove_grants(table: &mut dyn TableLike) -> bool {
    let mut had_any = table.remove("sandbox").is_some();
    for (_, language) in
        table.get_mut("languages").and_then(Item::as_table_like_mut).into_iter().flat_map(TableLike::iter_mut)
    {
        had_any |= language.as_table_like_mut().and_then(|language| language.remove("reads")).is_some();
    }
    had_any | table.get_mut("defaults").and_then(Item::as_table_like_mut).is_some_and(remove_grants)
}

/// A manifest that cannot be read is left for its loader to refuse.
fn without_grants(path: &Path) -> Option<String> {
    let mut document: DocumentMut = crate::text::read(path).ok()?.parse().ok()?;
    remove_grants(document.as_table_mut()).then(|| document.to_string())
}

/// The tree of the whole, with the one task that is meant if `source` is a task of a round.
fn own_tree(source: &Path, scratch: &Path) -> Result<Option<(Tree, Option<String>)>> {
    let round = source
        .join(MANIFEST)
        .is_file()
        .then(|| Package::open(source.to_owned())?.round())
        .transpose()?
        .flatten();
    let mut tree = Tree::open(round.as_ref().map_or(source, |round| &round.root), scratch)?;
    let is_manifest = |name: &&String| {
        [MANIFEST, ROUND_MANIFEST].contains(&file_name(name)) && name.matches('/').count() <= 1
    };
    let manifests = Vec::from_iter(tree.files.keys().filter(is_manifest));
    // Another tool's contest.toml comes with no package of ours.
    let top =
        manifests.iter().min_by_key(|name| name.matches('/').count()).map(|name| folder_of(name).to_owned());
    let Some(top) = top.filter(|_| tree.files.keys().any(|name| file_name(name) == MANIFEST)) else {
        return Ok(None);
    };
    if manifests.iter().any(|name| !name.starts_with(&top)) {
        return Ok(None);
    }
    tree.follow_links();
    tree.descend(&top);
    let real = source.canonicalize().on("open", source)?;
    Ok(Some((tree, round.map(|round| relative_to(&real, &round.root).to_string_lossy().into_owned()))))
}

/// None if `source` is in another format.
pub fn copy(source: &Path, target: &Path, confines: bool) -> Result<Option<TaskCopies>> {
    let folder = NewFolder::at(target)?;
    let Some((tree, only_task)) = own_tree(source, folder.scratch())? else { return Ok(None) };
    let caches = Vec::from_iter(
        tree.files.keys().filter(|name| file_name(name) == "CACHEDIR.TAG").map(|name| folder_of(name)),
    );
    let mut notes = Vec::new();
    for (name, file) in &tree.files {
        if is_built(name) || caches.iter().any(|cache| name.starts_with(cache)) {
            continue;
        }
        let path = folder.content().join(name);
        fs::create_dir_all(parent(&path)).and_then(|()| tree.allow_copy(file)).on("write in", target)?;
        let is_manifest = [MANIFEST, ROUND_MANIFEST].contains(&file_name(name));
        match (confines && is_manifest).then(|| without_grants(file)).flatten() {
            Some(text) => {
                notes.push(format!(
                    "the programs ran without the files and variables that {name} grants them"
                ));
                fs::write(&path, text).on("write in", target)?;
            }
            None => fs::copy(file, &path).map(drop).on("make a copy of", file)?,
        }
    }
    folder.finish()?;
    let names = match (only_task, tree.has(MANIFEST)) {
        (Some(task), _) => vec![task],
        (None, true) => {
            return Ok(Some(vec![(
                Package::open(target.to_owned())?.id,
                Ok(TaskCopy::own(target.to_owned(), notes)),
            )]));
        }
        (None, false) => Round::open(target)?.tasks.iter().map(|task| task.value.clone()).collect(),
    };
    Ok(Some(
        names
            .into_iter()
            .map(|name| (name.clone(), Ok(TaskCopy::own(target.join(name), notes.clone()))))
            .collect(),
    ))
}
