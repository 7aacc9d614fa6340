//! Runs the reference on an input, and notes what that shows.

use std::collections::HashSet;
use std::io::{Read, Write};
use std::sync::Mutex;

use super::answer::AnswerSummary;
use crate::audit::hunt::{Candidate, Counterexample, Hunter, PreparedInput};
use crate::audit::line_kinds::LineEffects;
use crate::audit::mutate::{MutantSchema, branch_counts};
use crate::diagnostic::{IoContext, Result};
use crate::ids::SubtaskId;
use crate::judge::{Case, Judge};
use crate::notation::Facts;
use crate::package::{Package, TestCommand};
use crate::program::Program;
use crate::score::Verdict;
use crate::store::Hash;
use crate::work::lock;

/// Counting slows the reference down; past this share of a limit, the reference itself is run as well.
const WORRYING_SHARE: f64 = 0.8;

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
    pub fits: Vec<SubtaskId>,
    pub answer: AnswerSummary,
    /// How often the reference took each branch.
    pub counts: Vec<u64>,
    pub time_ms: u64,
    pub memory_kib: u64,
    /// The mutants that it stops, of those that were tried on it.
    pub kills: Vec<usize>,
    /// The same for the listed solutions.
    pub stops: Vec<usize>,
    /// The listed solutions that it does not stop, with their times.
    pub costs: Vec<(usize, u64)>,
}

pub struct Oracle<'a> {
    pub hunter: &'a Hunter<'a>,
    /// It counts CPU time, and repeats no close call.
    pub quick: Judge<'a>,
    pub reference: Program,
    pub schema: Option<MutantSchema>,
    pub listed: Vec<ListedSolution>,
    /// None if the input has no kinds of line.
    pub lines: Option<LineEffects<'a>>,
    pub faults: Mutex<Vec<SolutionFault>>,
    /// The mutants that have broken a limit, and so cost too much to try again.
    pub looping: Mutex<HashSet<usize>>,
}

impl<'a> Oracle<'a> {
    pub fn package(&self) -> &'a Package {
        &self.hunter.tester.session.package
    }

    pub fn has_reference_failed(&self) -> bool {
        lock(&self.faults).iter().any(|fault| fault.is_reference)
    }

    /// One is kept for each program.
    pub fn note_fault(&self, program: &Program, example: Counterexample) {
        let mut faults = lock(&self.faults);
        if faults.iter().all(|known| known.program.name != program.name) {
            let is_reference = program.name == self.reference.name;
            faults.push(SolutionFault { program: program.clone(), is_reference, example });
        }
    }

    /// None if the input is invalid, or the reference fails on it.
    pub fn observe<'c>(&self, candidate: &'c Candidate) -> Result<Option<(PreparedInput<'c>, Observation)>> {
        let (package, tester) = (self.package(), &self.hunter.tester);
        let prints_answer = package.interactor.is_none() && package.runs == 1;
        let prepared = if prints_answer { tester.prepare(candidate)? } else { tester.answered(candidate)? };
        let Some(mut prepared) = prepared else { return Ok(None) };
        let case = Case { keeps_output: true, ..prepared.case(package, &self.reference) };
        let counting = self.schema.as_ref().map_or(&self.reference, |schema| &schema.program);
        let (mut run, mut evidence) = self.quick.judge(counting, &case)?;
        let counts = branch_counts(&evidence.stderr);
        if run.verdict != Verdict::Ok
            || run.time_ms as f64 > WORRYING_SHARE * case.limits.time.as_millis() as f64
        {
            (run, evidence) = tester.judge.judge(&self.reference, &case)?;
        }
        if run.verdict != Verdict::Ok {
            if let (_, Some(failure)) = tester.run(&self.reference, &prepared)? {
                self.note_fault(&self.reference, failure);
            }
            return Ok(None);
        }
        let mut text = Vec::new();
        if let Some(mut output) = evidence.output {
            output.read_to_end(&mut text).on("read", prepared.file.path())?;
        }
        if prints_answer {
            let file = prepared.answer.insert(tester.session.store.temporary_file()?);
            file.write_all(&text).on("write", file.path())?;
        }
        let observation = Observation {
            hash: prepared.hash,
            command: candidate.command.clone().map(|command| (candidate.subtask, command)),
            lines: self.lines.iter().flat_map(|lines| lines.counts(candidate.input.as_slice())).collect(),
            size: candidate.input.len() as u64,
            facts: prepared.facts.clone(),
            fits: tester.fits(&prepared)?,
            answer: AnswerSummary::of(&text),
            counts,
            time_ms: run.time_ms,
            memory_kib: run.memory_kib,
            ..Observation::default()
        };
        Ok(Some((prepared, observation)))
    }
}

/// A listed solution, with the subtasks that its tests do not yet stop it in.
pub struct ListedSolution {
    pub program: Program,
    pub should_pass: Vec<SubtaskId>,
    pub may_fail: Vec<SubtaskId>,
    pub should_fail: Vec<SubtaskId>,
}
