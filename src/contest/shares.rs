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

/// Each path is a share's file, or a folder that holds some.
pub fn merge(paths: &[PathBuf]) -> Result<Results> {
    let refusal = |message: String, help: &str| Diagnostic::error(message).help(help);
    let (mut whole, mut seen): (Option<Results>, BTreeMap<usize, PathBuf>) = (None, BTreeMap::new());
    for path in paths.iter().map(|path| files_in(path)).collect::<Result<Vec<_>>>()?.concat() {
        let read = serde_json::from_reader(BufReader::new(File::open(&path).on("read", &path)?)).ok();
        let share: Results = read.filter(is_sound).ok_or_else(|| {
            refusal(
                format!("{} is not a share that this olympack can read", path.display()),
                "grade it again with --shard",
            )
        })?;
        if let (Some(whole), Some(first)) = (&whole, seen.values().next()) {
            let tests = |results: &Results| {
                results.round.tasks.iter().map(|task| task.tests_sha256).collect::<Vec<_>>()
            };
            let differences = [
                (whole.shard.count != share.shard.count, "another number of shares"),
                (tests(whole) != tests(&share), "other tests"),
                (
                    whole.round.tasks != share.round.tasks,
                    "other limits, points or checkers, or another olympack,",
                ),
                (jury_part(whole) != jury_part(&share), "another roster or other decisions"),
                (whole.round != share.round, "other submissions"),
            ];
            if let Some((_, what)) = differences.iter().find(|(differs, _)| *differs) {
                return Err(refusal(
                    format!("{} was made with {what} than {}", path.display(), first.display()),
                    "grade the outdated share again, or remove it",
                )
                .into());
            }
        }
        if let Some(first) = seen.insert(share.shard.index, path.clone()) {
            return Err(refusal(
                format!(
                    "share {} is given twice: {} and {}",
                    share.shard.index,
                    first.display(),
                    path.display()
                ),
                "name each share once",
            )
            .into());
        }
        match &mut whole {
            Some(whole) => whole.outcomes.extend(share.outcomes),
            None => whole = Some(share),
        }
    }
    let whole = whole.ok_or_else(|| {
        refusal(
            "no share was found".to_owned(),
            "name the files that `contest --shard` wrote, or their folders",
        )
    })?;
    let missing = some_of((1..=whole.shard.count).filter(|index| !seen.contains_key(index)), 20);
    let is_complete = whole
        .round
        .contestants
        .iter()
        .flat_map(|contestant| contestant.entries.iter().flatten())
        .all(|entry| whole.outcomes.contains_key(&entry.work));
    match missing.as_str() {
        "" if is_complete => Ok(Results { shard: Shard::WHOLE, ..whole }),
        "" => Err(refusal("the shares lack some results".to_owned(), "grade them again with --shard").into()),
        _ => Err(refusal(
            format!("of {} shares, these are missing: {missing}", whole.shard.count),
            "grade them with --shard",
        )
        .into()),
    }
}
