//! Decides who is wrong on an input. The validators must take it, and the answer is the one that most of the correct
//! solutions pass against. All runs here are ordinary ones.

use std::sync::Arc;

use tempfile::NamedTempFile;

use super::solutions::{GradedSolution, GradedSolutions};
use crate::audit::line_kinds::unless_broken;
use crate::audit::search::{Candidate, Counterexample, InputTester, Judged, PreparedInput};
use crate::build::{Solver, StepError};
use crate::diagnostic::{IoContext, Result};
use crate::judge::{Judge, Options, judging_options};
use crate::program::Program;
use crate::score::Verdict;

/// In limits. The task's own judge may be faster than this machine, so a run is too slow only if it goes on past this.
pub const MARGIN: f64 = 2.0;
const MOST_WITNESSES: usize = 6;

pub struct InputVerifier<'a> {
    tester: &'a InputTester<'a>,
    solutions: &'a GradedSolutions,
    judge: Judge<'a>,
}

pub struct CrossCheck<'a> {
    prepared: PreparedInput<'a>,
    /// The witnesses that pass; the first wrote the answer.
    pub agreeing: Vec<&'a GradedSolution>,
    pub failing: Vec<(&'a GradedSolution, Counterexample)>,
    /// The checker has no verdict on their outputs, as when those beat the answer.
    disputing: Vec<&'a GradedSolution>,
}

enum RunOutcome {
    Passes,
    Fails(Box<Counterexample>),
    Disputes,
    /// It is near its time limit.
    Unclear,
}

impl CrossCheck<'_> {
    /// How many witnesses give another answer, or crash.
    pub fn dissent(&self) -> usize {
        self.failing.iter().filter(|(_, example)| !example.is_of_limits()).count()
    }

    /// Whether more witnesses pass than give other answers.
    pub fn has_majority(&self) -> bool {
        self.agreeing.len() > self.failing.iter().filter(|(_, example)| example.is_of_output()).count()
    }

    /// The input itself is the suspect if two witnesses are wrong, or if one crashes: authors assert what is promised.
    pub fn vouches_for_input(&self) -> bool {
        let has_crash = self.failing.iter().any(|(_, example)| example.run.verdict == Verdict::Re);
        self.has_majority() && self.dissent() <= 1 && !has_crash
    }

    pub fn is_unanimous(&self) -> bool {
        !self.agreeing.is_empty() && self.dissent() == 0 && self.disputing.is_empty()
    }

    pub fn answer(&self) -> Result<Option<Arc<Vec<u8>>>> {
        self.prepared
            .answer
            .as_ref()
            .map(|file| std::fs::read(file).on("read", file.path()).map(Arc::new))
            .transpose()
    }
}

impl<'a> InputVerifier<'a> {
    pub fn new(tester: &'a InputTester<'a>, solutions: &'a GradedSolutions) -> Result<InputVerifier<'a>> {
        let options = Options { patience: MARGIN, ..judging_options(tester.session) };
        Ok(InputVerifier { tester, solutions, judge: Judge::new(tester.session, options)? })
    }

    /// `accused` runs too if it is a witness. None if the input is invalid.
    pub fn verify<'h>(&'h self, candidate: &'h Candidate, accused: &str) -> Result<Option<CrossCheck<'h>>> {
        let Some(valid) = self.tester.validated(candidate)? else { return Ok(None) };
        let is_called =
            |(rank, witness): &(usize, &GradedSolution)| *rank < MOST_WITNESSES || witness.name() == accused;
        let panel = Vec::from_iter(
            self.solutions.witnesses().enumerate().filter(is_called).map(|(_, witness)| witness),
        );
        let mut first = None;
        for &author in panel.iter().filter(|_| self.tester.session.package.reference_writes_answers()) {
            if let Some(answer) = self.answer_by(author, &valid)? {
                first = Some((author, answer));
                break;
            }
        }
        let mut best = self.against(&valid, first, &panel)?;
        let rivals = best.failing.iter().filter(|(_, own)| own.run.verdict == Verdict::Wa);
        let rivals = rivals.map(|(rival, own)| (*rival, own.blames_reference));
        for (rival, may_be_better) in
            Vec::from_iter(rivals.chain(best.disputing.iter().map(|rival| (*rival, true))))
        {
            if best.agreeing.iter().all(|own| own.name() != rival.name())
                && let Some(answer) = self.answer_by(rival, &valid)?
            {
                let other = self.against(&valid, Some((rival, answer)), &panel)?;
                let is_better = may_be_better && other.disputing.is_empty() && !other.agreeing.is_empty();
                if is_better || other.agreeing.len() > best.agreeing.len() {
                    best = other;
                }
            }
        }
        Ok(Some(best))
    }

    /// How a program that is no witness fails against the cross-check's answer, if it clearly does.
    pub fn failure(&self, cross_check: &CrossCheck, program: &Program) -> Result<Option<Counterexample>> {
        Ok(match self.outcome(program, &cross_check.prepared)? {
            RunOutcome::Fails(example) => Some(*example),
            RunOutcome::Passes | RunOutcome::Disputes | RunOutcome::Unclear => None,
        })
    }

    /// None if it fails to write one.
    fn answer_by(&self, author: &GradedSolution, valid: &PreparedInput) -> Result<Option<NamedTempFile>> {
        let session = self.tester.session;
        let mut answer = session.store.temporary_file()?;
        match Solver::new(session, author.program.clone())?.write_answer(
            "a new input",
            valid.file.path(),
            answer.as_file_mut(),
        ) {
            Ok(()) => Ok(Some(answer)),
            Err(StepError::Program(_)) => Ok(None),
            Err(StepError::Fatal(error)) => Err(error),
        }
    }

    fn against<'h>(
        &self,
        valid: &PreparedInput<'h>,
        answer: Option<(&GradedSolution, NamedTempFile)>,
        panel: &[&'h GradedSolution],
    ) -> Result<CrossCheck<'h>> {
        let (author, answer) = answer.unzip();
        let prepared = PreparedInput { answer, ..self.tester.written(valid.candidate, valid.facts.clone())? };
        let outcomes = self
            .tester
            .session
            .workers
            .map_quietly(panel, |witness| self.outcome(&witness.program, &prepared))?;
        let mut cross_check =
            CrossCheck { prepared, agreeing: Vec::new(), failing: Vec::new(), disputing: Vec::new() };
        for (&witness, outcome) in panel.iter().zip(outcomes) {
            match outcome {
                RunOutcome::Passes => cross_check.agreeing.push(witness),
                RunOutcome::Fails(example) => cross_check.failing.push((witness, *example)),
                RunOutcome::Disputes => cross_check.disputing.push(witness),
                RunOutcome::Unclear => {}
            }
        }
        cross_check
            .agreeing
            .sort_by_key(|witness| author.is_none_or(|author| author.name() != witness.name()));
        Ok(cross_check)
    }

    fn outcome(&self, program: &Program, prepared: &PreparedInput) -> Result<RunOutcome> {
        Ok(match unless_broken(self.tester.run_by(&self.judge, program, prepared))? {
            Some(Judged::Ran(_, None)) => RunOutcome::Passes,
            Some(Judged::Ran(_, Some(example)))
                if example.run.verdict != Verdict::Tle || example.run.was_cut_off =>
            {
                RunOutcome::Fails(example)
            }
            Some(Judged::Ran(..)) => RunOutcome::Unclear,
            Some(Judged::CheckerFailed(_)) | None => RunOutcome::Disputes,
        })
    }
}
