//! What `contest --hunt` found, as `hunt.json` has it and the pages show it.

use std::collections::HashMap;

use crate::contest::{HUNT_INPUTS, Standing};
use crate::diagnostic::printable;
use crate::engine::contest_hunt::{ContestFind, ContestHunt};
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
    }
}
