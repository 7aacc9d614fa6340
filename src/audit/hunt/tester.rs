//! Tries one new input on programs.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use tempfile::NamedTempFile;

use super::candidates::Candidate;
use super::counts::{Fate, InputLedger};
use crate::audit::usage::{Amount, SoughtMeasure};
use crate::build::{InputFile, InputValidator, Solver, rejected_path};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::ids::SubtaskId;
use crate::judge::{Case, Judge, Run, Written};
use crate::notation::{Facts, Validity};
use crate::package::{Package, TestCommand};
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

/// A run's time and memory, as parts of their limits.
#[derive(Clone, Copy)]
pub struct FractionOfLimits {
    pub time: f64,
    pub memory: f64,
    /// Of the measure that is sought, which has no known limit.
    pub amount: Option<Amount>,
}

impl FractionOfLimits {
    /// What a climb follows first: the measure that is sought, or else the time.
    pub fn sought(&self) -> f64 {
        self.amount.map_or(self.time, |amount| amount.value)
    }

    pub fn greater(&self) -> f64 {
        self.sought().max(self.memory)
    }
}

/// A run that took more of something than any other.
#[derive(Clone)]
pub struct Peak {
    pub used: FractionOfLimits,
    pub run: Run,
    pub subtask: SubtaskId,
    pub origin: String,
    pub command: Option<TestCommand>,
    /// It is kept only for what the search is after.
    pub input: Option<Arc<Vec<u8>>>,
}

#[derive(Clone)]
pub struct Peaks {
    pub time: Peak,
    pub memory: Peak,
    /// For the measure that is sought, in each subtask.
    pub most: BTreeMap<SubtaskId, Peak>,
}

/// A valid input in a file, with its answer once that is known.
pub struct PreparedInput<'c> {
    pub candidate: &'c Candidate,
    pub hash: Hash,
    pub file: NamedTempFile,
    pub facts: Facts,
    pub answer: Option<NamedTempFile>,
}

impl PreparedInput<'_> {
    pub fn case<'a>(&'a self, package: &'a Package, program: &Program) -> Case<'a> {
        let group = Some(package.subtasks[self.candidate.subtask].first_group());
        Case::new(package, NAME, self.file.path(), self.answer.as_ref().map(NamedTempFile::path), group)
            .with_limits(package.limits_of(group, program.language()))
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
    pub keeps_slowest: bool,
    pub sought: Option<SoughtMeasure>,
    /// By each program's identity.
    pub peaks: Mutex<HashMap<Hash, Peaks>>,
}

impl InputTester<'_> {
    /// None if the input is invalid, or the program is right on it.
    pub fn try_input(&self, program: &Program, candidate: &Candidate) -> Result<Option<Counterexample>> {
        Ok(self.measure(program, candidate)?.and_then(|(_, failure)| failure))
    }

    /// None if the input is invalid.
    pub fn measure(
        &self,
        program: &Program,
        candidate: &Candidate,
    ) -> Result<Option<(FractionOfLimits, Option<Counterexample>)>> {
        self.answered(candidate)?.map(|prepared| self.run(program, &prepared)).transpose()
    }

    /// None if the input is invalid, or its answer is not the subtask's.
    pub fn prepare<'c>(&self, candidate: &'c Candidate) -> Result<Option<PreparedInput<'c>>> {
        let mut file = self.session.store.temporary_file()?;
        file.write_all(&candidate.input).on("write", file.path())?;
        let hash = Hash::of(&candidate.input);
        let mut prepared = PreparedInput { candidate, hash, file, facts: Facts::default(), answer: None };
        let fate = self.examine(&mut prepared)?;
        lock(&self.inputs).note(candidate, hash, fate);
        Ok((fate == Fate::Valid).then_some(prepared))
    }

    /// Fills in the facts, and the answer too if the subtask has a pattern for it.
    fn examine(&self, prepared: &mut PreparedInput) -> Result<Fate> {
        let (candidate, scope) = (prepared.candidate, prepared.candidate.subtask.into());
        prepared.facts = match candidate.facts.clone().filter(|_| self.session.package.validators.is_empty())
        {
            Some(facts) => facts,
            None => match self.validator.validate_input(prepared.input(), scope)? {
                Validity::Valid(facts) => facts,
                Validity::Invalid(_) => return Ok(Fate::Invalid),
            },
        };
        if self.validator.has_answer_pattern(scope) {
            self.add_answer(prepared)?;
        }
        Ok(self.validator.answer_fault(prepared.input(), scope)?.map_or(Fate::Valid, |_| Fate::OtherAnswer))
    }

    pub fn answered<'c>(&self, candidate: &'c Candidate) -> Result<Option<PreparedInput<'c>>> {
        let Some(mut prepared) = self.prepare(candidate)? else { return Ok(None) };
        self.add_answer(&mut prepared).map(|()| Some(prepared))
    }

    fn add_answer(&self, prepared: &mut PreparedInput) -> Result<()> {
        if prepared.answer.is_none() {
            let answer = self.answer(prepared.file.path());
            prepared.answer = answer.map_err(|error| self.keeping_input(error, prepared.candidate))?;
        }
        Ok(())
    }

    pub fn fits(&self, prepared: &PreparedInput) -> Result<Vec<SubtaskId>> {
        self.validator.subtasks_fitted(prepared.input(), &prepared.facts)
    }

    pub fn run(
        &self,
        program: &Program,
        prepared: &PreparedInput,
    ) -> Result<(FractionOfLimits, Option<Counterexample>)> {
        let candidate = prepared.candidate;
        let case = Case { keeps_output: true, ..prepared.case(&self.session.package, program) };
        let (run, mut evidence) =
            self.judge.judge(program, &case).map_err(|error| self.keeping_input(error, candidate))?;
        let transcript = evidence.output.as_ref().filter(|_| self.session.package.interactor.is_some());
        let used = FractionOfLimits {
            amount: self.sought.as_ref().map(|sought| sought.amount(&run, transcript)).transpose()?.flatten(),
            time: run.time_ms as f64 / case.limits.time.as_millis().max(1) as f64,
            memory: (run.memory_kib << 10) as f64 / (case.limits.memory + program.memory_allowance) as f64,
        };
        self.note_peak(program, candidate, &run, used);
        if run.verdict == Verdict::Ok {
            return Ok((used, None));
        }
        let failure = Counterexample {
            input: candidate.input.clone(),
            subtask: candidate.subtask,
            fits: self.fits(prepared)?,
            run,
            written: Written::of(&self.session.package, case.answer, &mut evidence)?,
            picture: None,
            expected: prepared.answer.as_ref().and_then(|answer| answer.reopen().ok()).map(start_of),
            got: evidence.output.map(start_of).unwrap_or_default(),
            origin: candidate.origin.clone(),
            command: candidate.command.clone(),
            is_shrunk: false,
        };
        Ok((used, Some(failure)))
    }

    fn note_peak(&self, program: &Program, candidate: &Candidate, run: &Run, used: FractionOfLimits) {
        let peak = || {
            let (origin, command) = (candidate.origin.clone(), candidate.command.clone());
            Peak { used, run: run.clone(), subtask: candidate.subtask, origin, command, input: None }
        };
        let slowest = || Peak { input: self.keeps_slowest.then(|| candidate.input.clone()), ..peak() };
        let mut all = lock(&self.peaks);
        let peaks = all.entry(program.identity).or_insert_with(|| Peaks {
            time: slowest(),
            memory: peak(),
            most: BTreeMap::new(),
        });
        if used.time > peaks.time.used.time {
            peaks.time = slowest();
        }
        if used.memory > peaks.memory.used.memory {
            peaks.memory = peak();
        }
        if used.amount.is_some()
            && peaks.most.get(&candidate.subtask).is_none_or(|best| used.sought() > best.used.sought())
        {
            peaks.most.insert(candidate.subtask, Peak { input: Some(candidate.input.clone()), ..peak() });
        }
    }

    fn answer(&self, input: &Path) -> Result<Option<NamedTempFile>> {
        let Some(solver) = &self.solver else { return Ok(None) };
        let mut answer = self.session.store.temporary_file()?;
        solver.write_answer(NAME, input, answer.as_file_mut())?;
        Ok(Some(answer))
    }

    /// An input on which the package's own programs fail is the best find of all.
    fn keeping_input(&self, error: Error, candidate: &Candidate) -> Error {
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
