//! What `contest --hunt` found, as `hunt.json` has it and the pages show it.

use std::collections::HashMap;

use serde_json::{Map, Value};

use crate::contest::{HUNT, HUNT_INPUTS, HUNT_PAGE, Standing};
use crate::diagnostic::{Result, printable};
use crate::engine::contest_hunt::{ContestFind, ContestHunt};
use crate::report::html::{self, Pages};
use crate::report::json::{Broken, HuntFile, HuntedInput, PlaceAfterHunt};

const LARGEST_SHOWN: usize = 4096;

fn input(number: usize, find: &ContestFind, hunt: &ContestHunt, ranking: &[Standing]) -> HuntedInput {
    let (task, example) = (&hunt.results.round.tasks[find.task], &find.example);
    let broken = |standing: &Standing| {
        let (submission, _) = standing.tasks[find.task].result?;
        let failure = find.breaks.get(&submission.work)?;
        Some(Broken {
            contestant: standing.contestant.name.clone(),
            file: submission.file.clone(),
            verdict: failure.run.verdict,
            message: failure.run.message.clone(),
            output: printable(&failure.got),
        })
    };
    HuntedInput {
        task: task.id.clone(),
        tests_sha256: task.tests_sha256,
        subtasks: find.subtasks.iter().map(|subtask| subtask.number()).collect(),
        file: format!("{HUNT_INPUTS}{}-{number}.in", task.id),
        input: (example.input.len() <= LARGEST_SHOWN).then(|| printable(&example.input)),
        expected: example.expected.as_deref().map(printable),
        breaks: ranking.iter().filter_map(broken).collect(),
    }
}

/// `ranking` is the true one.
pub fn hunt_file(hunt: &ContestHunt, ranking: &[Standing]) -> HuntFile {
    let now: HashMap<&str, &Standing> =
        ranking.iter().map(|standing| (standing.contestant.name.as_str(), standing)).collect();
    let place = |after: Standing| {
        let now = now[after.contestant.name.as_str()];
        PlaceAfterHunt {
            place: after.place,
            contestant: after.contestant.name.clone(),
            total: after.total,
            place_now: now.place,
            total_now: now.total,
        }
    };
    HuntFile {
        seed: hunt.seed,
        tried: hunt.tried,
        inputs: (1..).zip(&hunt.finds).map(|(number, find)| input(number, find, hunt, ranking)).collect(),
        ranking: hunt.results.ranking().into_iter().map(place).collect(),
        not_searched: hunt.gaps.clone(),
        is_outdated: false,
    }
}

/// What replaces `hunt.html` and `hunt.json` once the results have changed. The inputs stay, since they took long to
/// find. Without an earlier `hunt.json`, the page only says that it is outdated.
pub fn outdated_hunt(earlier: Option<&[u8]>) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let earlier = earlier.and_then(|bytes| serde_json::from_slice::<Map<String, Value>>(bytes).ok());
    let has_file = earlier.is_some();
    let mut hunt = earlier.unwrap_or_default();
    hunt.insert("is_outdated".to_owned(), true.into());
    let mut files = vec![(HUNT_PAGE, html::hunt_page(&Pages::new()?, &hunt, Vec::new())?.into_bytes())];
    files.extend(has_file.then(|| (HUNT, Value::Object(hunt).to_string().into_bytes())));
    Ok(files)
}
