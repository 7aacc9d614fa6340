//! The files that a contest writes: `ranking.csv`, `results.json` and the pages.

use std::collections::{HashMap, HashSet};

use super::cells::csv;
use super::hunt::hunt_file;
use super::moves::Earlier;
use crate::contest::{
    Entries, ExactPoints, HUNT, HUNT_PAGE, INDEX, RANKING, RESULTS, Results, Standing, TaskFacts, Ungraded,
    total,
};
use crate::diagnostic::{IoContext, Result};
use crate::engine::contest_hunt::{ContestFind, ContestHunt};
use crate::public::Disclosure;
use crate::report::html::{self, Pages};
use crate::report::json::{
    ContestantEntry, HuntFile, Move, ResultsFile, SubmissionEntry, SubtaskPoints, TaskEntry, TaskPoints,
};
use crate::report::output::versioned;
use crate::score::Shown;

pub struct ResultPages<'a> {
    round: &'a Entries,
    pub(super) ranking: &'a [Standing<'a>],
    file: ResultsFile<'a>,
    /// In this run.
    pub(super) moves: Vec<Move>,
    pub hunt: Option<HuntFile>,
    finds: &'a [ContestFind],
}

fn submissions<'a>(tasks: &'a [TaskFacts], standing: &Standing<'a>) -> Vec<SubmissionEntry<'a>> {
    let handed_in = tasks.iter().zip(&standing.tasks).filter_map(|(task, own)| Some((task, own.result?)));
    let subtask = |(number, (earned, most)): (usize, (&ExactPoints, &ExactPoints))| SubtaskPoints {
        number,
        points: Shown::out_of(&earned.0, &most.0),
        max_points: Shown::of(&most.0),
    };
    let entries = handed_in.map(|(task, (submission, outcome))| SubmissionEntry {
        task: &task.id,
        file: &submission.file,
        points: outcome.points(task),
        max_points: Shown::of(&total(&task.subtasks)),
        source_sha256: submission.source_sha256,
        tests_sha256: task.tests_sha256,
        language: &outcome.language,
        compiler: &outcome.compiler,
        machines: &outcome.machines,
        compile_error: outcome.compile_error.as_deref(),
        is_error_secret: outcome.is_error_secret,
        judge_error: outcome.judge_error.as_deref(),
        subtasks: (1..).zip(outcome.subtasks.iter().zip(&task.subtasks)).map(subtask).collect(),
        tests: &outcome.tests,
    });
    entries.collect()
}

impl<'a> ResultPages<'a> {
    pub fn new(
        results: &'a Results,
        ranking: &'a [Standing<'a>],
        earlier: &Earlier,
        hunt: Option<&'a ContestHunt>,
    ) -> ResultPages<'a> {
        let round = &results.round;
        let tasks = round.tasks.iter().map(|task| TaskEntry {
            id: &task.id,
            title: &task.title,
            max_points: Shown::of(&total(&task.subtasks)),
            tests_sha256: task.tests_sha256,
            rules_sha256: task.rules_sha256,
            tests: &task.tests,
        });
        let contestants = ranking.iter().map(|standing| ContestantEntry {
            place: standing.place,
            name: &standing.contestant.name,
            total: standing.total,
            page: html::page_of(&standing.contestant.name),
            disqualified: standing.contestant.is_disqualified(),
            details: round.columns.iter().zip(&standing.contestant.details).collect(),
            decisions: &standing.contestant.decisions,
            tasks: (round.tasks.iter().zip(&standing.tasks))
                .map(|(task, own)| TaskPoints { task: &task.id, status: own.status, points: own.points })
                .collect(),
            results: submissions(&round.tasks, standing),
        });
        let contestants: Vec<_> = contestants.collect();
        let moves = earlier.moves_to(&contestants);
        // A run that moves nothing keeps the record of the last one that did.
        let moved = if moves.is_empty() { earlier.moved.clone() } else { moves.clone() };
        ResultPages {
            round,
            ranking,
            file: ResultsFile { tasks: tasks.collect(), contestants, not_graded: &round.not_graded, moved },
            moves,
            hunt: hunt.map(|hunt| hunt_file(hunt, ranking)),
            finds: hunt.map_or(&[], |hunt| &hunt.finds),
        }
    }

    /// The names of the contestants' pages.
    pub fn pages(&self) -> HashSet<String> {
        self.file.contestants.iter().map(|contestant| contestant.page.clone()).collect()
    }

    /// The content of `results.json`.
    pub fn results_file(&self) -> Result<Vec<u8>> {
        versioned(&self.file)
    }

    /// Gives `write` the name and the content of each file.
    pub fn write(&self, shown: &Disclosure, write: impl Fn(&str, &[u8]) -> Result<()>) -> Result<()> {
        let pages = Pages::new()?;
        let index = html::ranking_page(&pages, self.round, self.ranking, &self.file.moved, &shown.columns)?;
        let mut ungraded: HashMap<Option<&str>, Vec<&Ungraded>> = HashMap::new();
        for file in &self.round.not_graded {
            ungraded.entry(file.contestant.as_deref()).or_default().push(file);
        }
        for contestant in &self.file.contestants {
            let not_graded = ungraded.get(&Some(contestant.name)).map_or(&[][..], Vec::as_slice);
            let inputs = self.hunt.as_ref().filter(|_| shown.inputs).map_or(&[][..], |hunt| &hunt.inputs);
            let page = html::contestant_page(
                &pages,
                self.round,
                contestant,
                not_graded,
                &self.file.moved,
                inputs,
                shown.messages,
            )?;
            write(&contestant.page, page.as_bytes())?;
        }
        if let Some(hunt) = &self.hunt {
            for (input, find) in hunt.inputs.iter().zip(self.finds) {
                write(&input.file, &find.example.input)?;
            }
            let pictures = self.finds.iter().map(|find| find.picture.as_deref()).collect();
            write(HUNT_PAGE, html::hunt_page(&pages, hunt, pictures)?.as_bytes())?;
            write(HUNT, &versioned(hunt)?)?;
        }
        // First, so that a ranking never stands without the record that guards it.
        write(RESULTS, &self.results_file()?)?;
        write(INDEX, index.as_bytes())?;
        write(RANKING, &csv(self.round, self.ranking).on("write", RANKING.as_ref())?)
    }
}
