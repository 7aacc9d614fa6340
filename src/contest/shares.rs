//! A round split among machines, and joined again.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use super::shard::Shard;
use super::{Entries, Results};
use crate::diagnostic::{Diagnostic, IoContext, Result, some_of};

pub fn share_name(shard: Shard) -> String {
    format!("share-{}-of-{}.json", shard.index, shard.count)
}

fn files_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let is_share = |name: &str| name.starts_with("share-") && name.ends_with(".json");
    let mut files: Vec<PathBuf> = path
        .read_dir()
        .on("read", path)?
        .flatten()
        .filter(|entry| is_share(&entry.file_name().to_string_lossy()))
        .map(|entry| entry.path())
        .collect();
    files.sort();
    Ok(files)
}

/// A share comes from another machine, and the ranking relies on its shape.
fn is_sound(share: &Results) -> bool {
    let Entries { tasks, contestants, columns, .. } = &share.round;
    share.format == 1
        && share.shard.exists()
        && contestants.iter().all(|contestant| {
            contestant.entries.len() == tasks.len() && contestant.details.len() == columns.len()
        })
}

fn jury_part(results: &Results) -> (bool, Vec<&super::Decision>, Vec<&String>) {
    let Entries { contestants, has_jury_files, .. } = &results.round;
    let decisions = contestants.iter().flat_map(|contestant| &contestant.decisions).collect();
    (*has_jury_files, decisions, contestants.iter().flat_map(|contestant| &contestant.details).collect())
}

/// Why two shares are not of the same round, if they are not.
fn difference(first: &Results, second: &Results) -> Option<&'static str> {
    let tests =
        |results: &Results| results.round.tasks.iter().map(|task| task.tests_sha256).collect::<Vec<_>>();
    let differences = [
        (first.shard.count != second.shard.count, "another number of shares"),
        (tests(first) != tests(second), "other tests"),
        (first.round.tasks != second.round.tasks, "other limits, points or checkers, or another olympack,"),
        (jury_part(first) != jury_part(second), "another roster or other decisions"),
        (first.round.title != second.round.title, "another title of the round"),
        (first.round != second.round, "other submissions"),
    ];
    differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
}

/// Each path is a share's file, or a folder that holds some.
pub fn merge(paths: &[PathBuf]) -> Result<Results> {
    let refuse = |message: &str, help: &str| Err(Diagnostic::error(message).help(help).into());
    let (mut whole, mut seen): (Option<Results>, BTreeMap<usize, PathBuf>) = (None, BTreeMap::new());
    for path in paths.iter().map(|path| files_in(path)).collect::<Result<Vec<_>>>()?.concat() {
        let read = serde_json::from_reader(BufReader::new(File::open(&path).on("read", &path)?)).ok();
        let Some(share) = read.filter(is_sound) else {
            let message = format!("{} is not a share that this olympack can read", path.display());
            return refuse(&message, "grade it again with --shard");
        };
        if let (Some(whole), Some(first)) = (&whole, seen.values().next())
            && let Some(what) = difference(whole, &share)
        {
            let message = format!("{} was made with {what} than {}", path.display(), first.display());
            return refuse(&message, "grade the outdated share again, or remove it");
        }
        let index = share.shard.index;
        if let Some(first) = seen.insert(index, path.clone()) {
            let message = format!("share {index} is given twice: {} and {}", first.display(), path.display());
            return refuse(&message, "name each share once");
        }
        match &mut whole {
            Some(whole) => whole.outcomes.extend(share.outcomes),
            None => whole = Some(share),
        }
    }
    let Some(whole) = whole else {
        return refuse("no share was found", "name the files that `contest --shard` wrote, or their folders");
    };
    let missing = some_of((1..=whole.shard.count).filter(|index| !seen.contains_key(index)), 20);
    if !missing.is_empty() {
        let message = format!("of {} shares, these are missing: {missing}", whole.shard.count);
        return refuse(&message, "grade them with --shard");
    }
    if !whole.submissions().all(|entry| whole.outcomes.contains_key(&entry.work)) {
        return refuse("the shares lack some results", "grade them again with --shard");
    }
    Ok(Results { shard: Shard::WHOLE, ..whole })
}
