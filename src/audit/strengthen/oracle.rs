//! The programs that tell what an input is worth as a test: the reference, its mutants and the listed solutions.

use std::ops::ControlFlow;
use std::sync::Mutex;

use crate::audit::line_kinds::LineEffects;
use crate::audit::mutate::{MutantSchema, Probe};
use crate::audit::search::answer::AnswerSummary;
use crate::audit::search::{
    Counterexample, Examination, Merit, Outcome, Record, Role, Search, Searcher, Subject, SubjectRun,
    WatchedReference, cost,
};
use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::judge::ServedProgram;
use crate::notation::Facts;
use crate::package::{Package, TestCommand};
use crate::program::Program;
use crate::store::Hash;
use crate::work::lock;

/// A valid input on which a program fails that is declared to pass.
pub struct SolutionFault {
    pub program: Program,
    pub is_reference: bool,
    pub example: Counterexample,
}

impl SolutionFault {
    /// Whether the reference's answers cannot be trusted until it is mended.
    pub fn casts_doubt(&self) -> bool {
        self.is_reference || !self.example.is_of_limits()
    }
}

#[derive(Clone, Default)]
pub struct Observation {
    pub hash: Hash,
    pub size: u64,
    /// It makes the input, within the limits of that subtask.
    pub command: Option<(SubtaskId, TestCommand)>,
    pub facts: Facts,
    /// How many lines it has of each kind.
    pub lines: Vec<usize>,
    /// None until the validators have said which subtasks it fits.
    pub fits: Option<Vec<SubtaskId>>,
    pub answer: AnswerSummary,
    /// How often the reference took each branch that it took.
    pub counts: Vec<(u16, u32)>,
    /// The greatest magnitude at each probe in the reference.
    pub values: Vec<(u16, u64)>,
    /// The reference's, by the clock or else by its steps.
    pub time_ms: u64,
    pub memory_kib: u64,
    /// The mutants that it stops, of those that were tried on it. Each is known by its index among the subjects.
    pub kills: Vec<usize>,
    /// The same for the listed solutions, which are the first subjects.
    pub stops: Vec<usize>,
    /// The listed solutions that it does not stop, with their times.
    pub costs: Vec<(usize, u64)>,
}

impl Observation {
    pub fn steps(&self) -> u64 {
        self.counts.iter().map(|&(_, count)| u64::from(count)).sum()
    }

    pub fn is_known_to_fit(&self, subtask: SubtaskId) -> bool {
        self.fits.as_ref().is_some_and(|fits| fits.contains(&subtask))
    }
}

/// A listed solution, with the subtasks that its tests do not yet stop it in.
pub struct ListedSolution {
    pub program: Program,
    pub served: Option<ServedProgram>,
    pub should_pass: Vec<SubtaskId>,
    pub may_fail: Vec<SubtaskId>,
    pub should_fail: Vec<SubtaskId>,
}

pub struct Oracle<'a> {
    pub searcher: &'a Searcher<'a>,
    pub reference: WatchedReference<'a>,
    pub schema: Option<MutantSchema>,
    pub listed: Vec<ListedSolution>,
    /// None if the input has no kinds of line.
    pub lines: Option<LineEffects<'a>>,
    pub faults: Mutex<Vec<SolutionFault>>,
}

impl<'a> Oracle<'a> {
    pub fn package(&self) -> &'a Package {
        &self.searcher.session.package
    }

    pub fn search(&'a self, subtask: SubtaskId) -> Result<Search<'a>> {
        let faults = lock(&self.faults);
        let listed = self.listed.iter().map(|listed| {
            let declared = [&listed.should_pass, &listed.may_fail, &listed.should_fail];
            let is_in = declared.iter().any(|own| own.contains(&subtask))
                && faults.iter().all(|fault| fault.program.name != listed.program.name);
            let role = if listed.should_pass.contains(&subtask) { Role::Suspect } else { Role::Rival };
            (
                Subject { served: listed.served.clone(), ..Subject::of(&listed.program, role) },
                Vec::from_iter(is_in.then_some(subtask)),
            )
        });
        let mutants = self.schema.iter().flat_map(|schema| {
            let changing = schema.mutants.iter().filter(|(_, own)| own.probe != Some(Probe::Index));
            changing.map(|(&number, own)| {
                schema.subject(number, Role::Mutant { probe: own.probe, needs_size: own.needs_size })
            })
        });
        let subjects = listed.chain(mutants.map(|mutant| (mutant, vec![subtask]))).collect();
        let mut search = Search::new(self.searcher, &[subtask], subjects);
        search.watch(&self.reference, self.lines.as_ref());
        search.serve_reference(self.schema.as_ref().and_then(|schema| schema.served.clone()));
        search.survey().map(|()| search)
    }

    pub fn probe(&self, number: u16) -> Option<Probe> {
        self.schema.as_ref()?.mutants.get(&number.into())?.probe
    }

    pub fn has_reference_failed(&self) -> bool {
        lock(&self.faults).iter().any(|fault| fault.is_reference)
    }

    pub fn flow(&self) -> ControlFlow<()> {
        if self.has_reference_failed() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// One is kept for each program.
    fn note_fault(&self, program: &Program, example: &Counterexample) {
        let mut faults = lock(&self.faults);
        if faults.iter().all(|known| known.program.name != program.name) {
            let is_reference = program.name == self.reference.program.name;
            faults.push(SolutionFault { program: program.clone(), is_reference, example: example.clone() });
        }
    }

    /// Each `then` has one, and so has each generator with `args` for each choice of its words that are no numbers.
    pub fn merit_of(&self, command: &TestCommand) -> Option<Merit> {
        let words = command.then.as_ref().unwrap_or(&command.words);
        let generator = self.package().generators.get(&words[0])?;
        let name = words.join(" ").replace(|letter: char| letter.is_ascii_digit() || letter == '-', "");
        let why = if command.then.is_some() { "a draw changed by" } else { "from the ranges of" };
        (command.then.is_some() || generator.ranges.is_some())
            .then(|| Merit { name, why: format!("{why} `{}`", words[0]) })
    }

    /// Steps are there for every input, so they come before the clock, which only some have.
    fn time_ms(&self, run: &SubjectRun) -> u64 {
        match run.usage.as_ref().filter(|_| self.searcher.tester.uses_clock && run.trace.edges.is_empty()) {
            Some(usage) => usage.run.time_ms,
            None => cost::of_steps(run.trace.steps()) / 1000,
        }
    }

    /// None if the reference fails on it. A solution that should pass and does not is noted, and tried no more.
    pub fn observe(&self, examination: &Examination, records: &mut [Record]) -> Option<Observation> {
        let Examination { candidate, reference, .. } = examination;
        if let Some(failure) = reference.failure() {
            self.note_fault(&self.reference.program, failure);
            return None;
        }
        let measured = reference.usage.as_ref().filter(|_| self.searcher.tester.uses_clock);
        let mut seen = Observation {
            hash: examination.hash,
            size: examination.size(),
            command: candidate.command.clone().map(|command| (candidate.subtask, command)),
            facts: examination.facts.clone(),
            lines: self.lines.iter().flat_map(|lines| lines.counts(candidate.input.as_slice())).collect(),
            fits: examination.fits.clone(),
            answer: examination.answer.clone(),
            counts: reference.trace.edges.clone(),
            values: reference.trace.values.clone(),
            time_ms: self.time_ms(reference),
            memory_kib: measured.map_or(0, |usage| usage.run.memory_kib),
            ..Observation::default()
        };
        for (subject, run) in &examination.runs {
            match (self.listed.get(*subject), &run.outcome) {
                (Some(listed), Outcome::Failed(failure))
                    if failure.blames_reference || listed.should_pass.contains(&candidate.subtask) =>
                {
                    self.note_fault(&listed.program, failure);
                    records[*subject].open.clear();
                }
                (Some(_), Outcome::Failed(_)) => seen.stops.push(*subject),
                (Some(_), _) => seen.costs.push((*subject, self.time_ms(run))),
                (None, Outcome::Killed | Outcome::Overran) => seen.kills.push(*subject),
                (None, _) => {}
            }
        }
        Some(seen)
    }
}
