//! Validates a new input, writes its files, and gets its answer.

use std::fs::File;
use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use tempfile::NamedTempFile;

use super::candidates::Candidate;
use super::counts::{InputLedger, ValidationOutcome};
use crate::audit::usage::{Amount, SoughtMeasure};
use crate::build::{Built, InputFile, InputValidator, Solver, rejected_path};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::ids::SubtaskId;
use crate::judge::{Case, Evidence, Judge, Options, Run, Written};
use crate::notation::{Facts, Fit, Validity};
use crate::package::{Limits, Package, TestCommand};
use crate::program::{Program, Session};
use crate::score::Verdict;
use crate::store::Hash;
use crate::work::lock;

const SHOWN_OUTPUT: u64 = 2000;
const NAME: &str = "a new input";

/// A valid input on which a program fails.
#[derive(Clone)]
pub struct Counterexample {
    pub input: Arc<Vec<u8>>,
    pub subtask: SubtaskId,
    /// Every subtask whose limits it meets.
    pub fits: Vec<SubtaskId>,
    pub run: Run,
    /// The start of each.
    pub expected: Option<Vec<u8>>,
    pub got: Vec<u8>,
    /// Both at their first difference.
    pub written: Written,
    /// The file of its picture, once that is drawn.
    pub picture: Option<PathBuf>,
    pub origin: String,
    /// It makes an input that fails in the same way: this one, or the one that this was shrunk from.
    pub command: Option<TestCommand>,
    pub is_shrunk: bool,
    /// The checker holds the program's output to be the better one, so `run` tells against the reference.
    pub blames_reference: bool,
}

impl Counterexample {
    /// Whether, once saved, it would be a test of `subtask` under the same conditions.
    pub fn reaches(&self, package: &Package, subtask: SubtaskId) -> bool {
        would_hold(package, subtask, self.subtask, self.fits.contains(&subtask))
    }

    /// As SVG.
    pub fn drawn(&self, package: &Package) -> Option<String> {
        package.declaration.as_ref()?.notation.picture(self.input.as_slice(), self.subtask.into())
    }

    pub fn is_of_limits(&self) -> bool {
        matches!(self.run.verdict, Verdict::Tle | Verdict::Mle)
    }

    pub fn is_of_output(&self) -> bool {
        matches!(self.run.verdict, Verdict::Wa | Verdict::Partial)
    }

    pub fn candidate(&self) -> Candidate {
        Candidate {
            input: self.input.clone(),
            subtask: self.subtask,
            origin: self.origin.clone(),
            command: self.command.clone(),
            facts: None,
        }
    }
}

/// Whether `subtask` would hold, under the same conditions, a test that is listed in `own`.
pub fn would_hold(package: &Package, subtask: SubtaskId, own: SubtaskId, fits: bool) -> bool {
    subtask == own
        || (fits && package.subtasks[subtask].takes_what_fits() && package.judges_alike(subtask, own))
}

/// An ordinary run, and what it took.
#[derive(Clone)]
pub struct Usage {
    pub run: Run,
    /// As parts of their limits.
    pub time: f64,
    pub memory: f64,
    /// Of the measure that is sought, which has no known limit.
    pub amount: Option<Amount>,
}

impl Usage {
    pub fn of(run: Run, program: &Program, limits: Limits) -> Usage {
        let time = run.time_ms as f64 / limits.time.as_millis().max(1) as f64;
        let memory = (run.memory_kib << 10) as f64 / (limits.memory + program.memory_allowance) as f64;
        Usage { run, time, memory, amount: None }
    }
}

/// An input in a file, with its answer once that is known.
pub struct PreparedInput<'c> {
    pub candidate: &'c Candidate,
    pub file: NamedTempFile,
    pub facts: Facts,
    pub answer: Option<NamedTempFile>,
    /// Programs run on it though the author's validators have not been asked.
    pub is_unvalidated: bool,
}

impl PreparedInput<'_> {
    pub fn case<'a>(&'a self, package: &'a Package, program: &Program) -> Case<'a> {
        self.case_in(package, program.language())
    }

    pub fn case_in<'a>(&'a self, package: &'a Package, language: Option<&str>) -> Case<'a> {
        let group = Some(package.subtasks[self.candidate.subtask].first_group());
        Case::new(package, NAME, self.file.path(), self.answer.as_ref().map(NamedTempFile::path), group)
            .with_limits(package.limits_of(group, language))
    }

    fn input(&self) -> InputFile<'_> {
        InputFile {
            name: NAME,
            path: self.file.path(),
            hash: None,
            answer: self.answer.as_ref().map(NamedTempFile::path),
        }
    }
}

pub struct InputTester<'a> {
    pub session: &'a Session,
    pub validator: InputValidator<'a>,
    /// None in an interactive task.
    pub solver: Option<Solver<'a>>,
    pub judge: Judge<'a>,
    pub inputs: Mutex<InputLedger>,
    /// Whether measured time and memory may steer the search, which can then not be repeated.
    pub uses_clock: bool,
    pub sought: Option<SoughtMeasure>,
    /// The latest valid input to which the reference wrote no answer, or on which the checker gave no verdict.
    pub unsettled: Mutex<Option<Candidate>>,
}

impl<'a> InputTester<'a> {
    pub fn new(
        session: &'a Session,
        built: &Built,
        solver: Option<Solver<'a>>,
        options: Options,
        uses_clock: bool,
    ) -> Result<InputTester<'a>> {
        let (validator, judge) = (InputValidator::new(session)?, Judge::new(session, options)?);
        let inputs = Mutex::new(InputLedger::new(&session.package, built));
        Ok(InputTester {
            session,
            validator,
            solver,
            judge,
            inputs,
            uses_clock,
            sought: None,
            unsettled: Mutex::default(),
        })
    }

    pub fn file_of(&self, bytes: &[u8]) -> Result<NamedTempFile> {
        let mut file = self.session.store.temporary_file()?;
        file.write_all(bytes).on("write", file.path()).map(|()| file)
    }

    pub fn written<'c>(&self, candidate: &'c Candidate, facts: Facts) -> Result<PreparedInput<'c>> {
        let file = self.file_of(&candidate.input)?;
        Ok(PreparedInput { candidate, file, facts, answer: None, is_unvalidated: false })
    }

    /// None unless there is a declaration, and it accepts the input.
    pub fn declared_facts(&self, candidate: &Candidate) -> Option<Facts> {
        let notation = &self.session.package.declaration.as_ref()?.notation;
        candidate.facts.clone().or_else(|| {
            match notation.validate(&mut Cursor::new(&*candidate.input), candidate.subtask.into()) {
                Ok(Ok(Validity::Valid(facts))) => Some(facts),
                _ => None,
            }
        })
    }

    /// Fills in the facts, and the answer too if the subtask has a pattern for it.
    pub fn validate(&self, prepared: &mut PreparedInput) -> Result<ValidationOutcome> {
        let (candidate, scope) = (prepared.candidate, prepared.candidate.subtask.into());
        prepared.is_unvalidated = false;
        let is_all_declared = self.session.package.validators.is_empty();
        prepared.facts = match is_all_declared.then(|| self.declared_facts(candidate)).flatten() {
            Some(facts) => facts,
            None => match self.validator.validate_input(prepared.input(), scope)? {
                Validity::Valid(facts) => facts,
                Validity::Invalid(_) if self.declared_facts(candidate).is_some() => {
                    return Ok(ValidationOutcome::RefusedByValidator);
                }
                Validity::Invalid(_) => return Ok(ValidationOutcome::Invalid),
            },
        };
        if self.validator.has_answer_pattern(scope) {
            self.add_answer(prepared)?;
        }
        Ok(self
            .validator
            .answer_fault(prepared.input(), scope)?
            .map_or(ValidationOutcome::Valid, |_| ValidationOutcome::OtherAnswer))
    }

    /// None if it is invalid, or its answer is not the subtask's.
    pub fn validated<'c>(&self, candidate: &'c Candidate) -> Result<Option<PreparedInput<'c>>> {
        let mut prepared = self.written(candidate, Facts::default())?;
        Ok((!self.validate(&mut prepared)?.is_refusal()).then_some(prepared))
    }

    /// The same with its answer. It counts among the inputs that were made.
    pub fn answered<'c>(&self, candidate: &'c Candidate) -> Result<Option<PreparedInput<'c>>> {
        let mut prepared = self.written(candidate, Facts::default())?;
        let outcome = self.validate(&mut prepared)?;
        lock(&self.inputs).note(candidate.subtask, Hash::of(&candidate.input), outcome, candidate.is_draw());
        if outcome.is_refusal() { Ok(None) } else { self.add_answer(&mut prepared).map(|()| Some(prepared)) }
    }

    pub fn add_answer(&self, prepared: &mut PreparedInput) -> Result<()> {
        if prepared.answer.is_none() {
            let answer = self.answer(prepared.file.path());
            prepared.answer = answer.map_err(|error| self.keeping_input(error, prepared))?;
        }
        Ok(())
    }

    /// Every subtask whose limits a valid input meets.
    pub fn fits(&self, prepared: &PreparedInput) -> Result<Vec<SubtaskId>> {
        self.validator.subtasks_fitted_from(
            prepared.candidate.subtask.into(),
            prepared.input(),
            &prepared.facts,
        )
    }

    /// The same, if the declaration alone decides that.
    pub fn declared_fits(&self, facts: &Facts) -> Option<Vec<SubtaskId>> {
        let mut fits = Vec::new();
        for subtask in self.session.package.subtasks.keys() {
            match facts.fit(subtask.into())? {
                Fit::No => {}
                Fit::Yes if !self.validator.runs_programs(subtask.into()) => fits.push(subtask),
                _ => return None,
            }
        }
        Some(fits)
    }

    pub fn counterexample(
        &self,
        prepared: &PreparedInput,
        run: Run,
        mut evidence: Evidence,
    ) -> Result<Counterexample> {
        let (candidate, answer) = (prepared.candidate, prepared.answer.as_ref());
        Ok(Counterexample {
            input: candidate.input.clone(),
            subtask: candidate.subtask,
            fits: self.fits(prepared)?,
            run,
            written: Written::of(&self.session.package, answer.map(NamedTempFile::path), &mut evidence)?,
            picture: None,
            expected: answer.and_then(|answer| answer.reopen().ok()).map(start_of),
            got: evidence.output.map(start_of).unwrap_or_default(),
            origin: candidate.origin.clone(),
            command: candidate.command.clone(),
            is_shrunk: false,
            blames_reference: false,
        })
    }

    fn answer(&self, input: &Path) -> Result<Option<NamedTempFile>> {
        let Some(solver) = &self.solver else { return Ok(None) };
        let mut answer = self.session.store.temporary_file()?;
        solver.write_answer(NAME, input, answer.as_file_mut())?;
        Ok(Some(answer))
    }

    /// A valid input on which the package's own programs fail is the best find of all.
    pub fn keeping_input(&self, error: Error, prepared: &PreparedInput) -> Error {
        let PreparedInput { candidate, is_unvalidated, .. } = *prepared;
        if is_unvalidated {
            return error;
        }
        *lock(&self.unsettled) = Some(candidate.clone());
        let (path, shown) = rejected_path(self.session, "hunt");
        let keep = || self.session.store.pending(&path)?.with(&candidate.input)?.replace();
        if matches!(error, Error::Interrupted) || keep().is_err() {
            return error;
        }
        let note = format!("the input is valid, and is in {shown}; it comes from {}", candidate.origin);
        let noted = |fault: &Diagnostic| fault.clone().help(format!("{}\n{note}", fault.help));
        Error::Broken(error.diagnostics().iter().map(noted).collect())
    }
}

fn start_of(file: File) -> Vec<u8> {
    let mut start = Vec::new();
    // It is only shown, so a part will do.
    let _ = file.take(SHOWN_OUTPUT).read_to_end(&mut start);
    start
}
