//! A search: its programs, what it has learnt so far, and what it gives to its objective.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::answer::AnswerKind;
use super::cost;
use super::counts::TriedInputs;
use super::draft::{Draft, Merit};
use super::examiner::{Examiner, WatchedReference};
use super::observation::Examination;
use super::schedule::{PerStage, STAGES, Schedule, Stage};
use super::searcher::Searcher;
use super::subject::{Record, Subject};
use super::subtask_search::SubtaskSearch;
use crate::audit::line_kinds::LineEffects;
use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::judge::{ForkServers, ServedProgram};
use crate::notation::recipes::Recipe;

/// A run on an input of more bytes is costly, and the corpus does not keep the input itself.
pub const LARGEST_CHEAP: usize = 20_000;

/// A draft that the caller wants tried.
pub struct GivenDraft {
    pub subtask: SubtaskId,
    pub stage: Stage,
    pub draft: Draft,
    /// It is a test, or is to be one, and so is examined in full, even if the search has met it.
    pub is_held: bool,
}

/// What the objective learns of an input.
pub struct Finding {
    pub examination: Examination,
    /// Else only the declaration has accepted it. No program has then failed on it, or cost more than ever at its size.
    pub is_validated: bool,
    pub stage: Stage,
    /// Its place among the given drafts, if it is one.
    pub given: Option<usize>,
    pub recipe: Option<Recipe>,
    /// For a recipe with one value changed: what the answer was without that change.
    pub flawed_from: Option<AnswerKind>,
    pub merit: Option<Merit>,
}

/// It may close subtasks in the subjects' records, and end the search.
pub trait Objective: FnMut(Finding, &mut [Record]) -> Result<ControlFlow<()>> + Send {}
impl<T: FnMut(Finding, &mut [Record]) -> Result<ControlFlow<()>> + Send> Objective for T {}

pub struct Search<'a> {
    pub(super) searcher: &'a Searcher<'a>,
    pub(super) examiner: Examiner<'a>,
    pub(super) lines: Option<&'a LineEffects<'a>>,
    pub(super) tried: Mutex<TriedInputs>,
    pub(super) state: SearchState<'a>,
}

/// All that planning rests on.
pub(super) struct SearchState<'a> {
    pub subtasks: Vec<SubtaskSearch<'a>>,
    /// One for each subject.
    pub records: Vec<Record>,
    pub reference: Record,
    /// Of making the inputs, and of the reference.
    pub own_cost: PerStage<u64>,
    pub schedule: Schedule,
    pub planned: u64,
    pub absorbed: u64,
}

impl<'a> Search<'a> {
    /// Each subject comes with the subtasks that it is to be tried in.
    pub fn new(
        searcher: &'a Searcher<'a>,
        subtasks: &[SubtaskId],
        subjects: Vec<(Subject, Vec<SubtaskId>)>,
    ) -> Search<'a> {
        let (subjects, records) =
            subjects.into_iter().map(|(subject, open)| (subject, Record::open_in(open))).unzip();
        let (tester, servers) = (&searcher.tester, Box::new(ForkServers::new(searcher.session)));
        let subtasks =
            subtasks.iter().map(|&subtask| SubtaskSearch::new(&searcher.candidates, subtask)).collect();
        let (reference, schedule) = (Record::default(), Schedule::default());
        Search {
            searcher,
            examiner: Examiner { tester, servers, served_reference: None, watched: None, subjects },
            lines: None,
            tried: Mutex::default(),
            state: SearchState {
                subtasks,
                records,
                reference,
                own_cost: PerStage::default(),
                schedule,
                planned: 0,
                absorbed: 0,
            },
        }
    }

    /// Makes the reference itself worth searching for, even where no subject is left.
    pub fn watch(&mut self, reference: &'a WatchedReference<'a>, lines: Option<&'a LineEffects<'a>>) {
        (self.examiner.watched, self.lines) = (Some(reference), lines);
    }

    pub fn serve_reference(&mut self, served: Option<ServedProgram>) {
        self.examiner.served_reference = served;
    }

    #[cfg(test)]
    pub fn serve_by(&mut self, executor: impl super::Executor + 'a) {
        self.examiner.servers = Box::new(executor);
    }

    pub fn subjects(&mut self) -> &mut [Subject] {
        &mut self.examiner.subjects
    }

    pub fn records(&mut self) -> &mut [Record] {
        &mut self.state.records
    }

    /// Finds out how large each subtask's inputs get, which takes a draw of that size. Larger stages need it.
    pub fn survey(&mut self) -> Result<()> {
        let Searcher { session, candidates, .. } = self.searcher;
        let SearchState { subtasks, schedule, .. } = &mut self.state;
        let ids: Vec<SubtaskId> = subtasks.iter().map(|own| own.subtask).collect();
        let tops =
            session.workers.map_quietly(&ids, |&subtask| Ok(candidates.top_scale(subtask).cloned()))?;
        subtasks.iter_mut().zip(tops).for_each(|(own, top)| own.top = top.and_then(Result::ok));
        for stage in STAGES {
            let bytes = subtasks.iter().map(|own| own.bytes(stage)).max().unwrap_or(0);
            schedule.guess(stage, (cost::of_making(bytes) + 2 * cost::of_served_run(bytes, 0)) as f64);
        }
        Ok(())
    }
}
