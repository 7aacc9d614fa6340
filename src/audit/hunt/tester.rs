//! Tries one new input on one program.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use tempfile::NamedTempFile;

use super::candidates::Candidate;
use crate::build::{InputFile, Publisher, Solver, Validator};
use crate::diagnostic::{Error, IoContext, Result};
use crate::ids::SubtaskId;
use crate::judge::{Case, Judge, Run};
use crate::notation::Validity;
use crate::package::Package;
use crate::program::Program;
use crate::score::Verdict;
use crate::store::Store;

const SHOWN_OUTPUT: u64 = 2000;
const NAME: &str = "a new input";

/// A valid input on which a program fails.
#[derive(Clone)]
pub struct Counterexample {
    pub input: Vec<u8>,
    pub subtask: SubtaskId,
    /// Every subtask whose limits it meets.
    pub fits: Vec<SubtaskId>,
    pub run: Run,
    /// The start of each.
    pub expected: Option<Vec<u8>>,
    pub got: Vec<u8>,
    pub origin: String,
}

impl Counterexample {
    /// Whether, once saved, it would be a test of `subtask` under the same conditions.
    pub fn reaches(&self, package: &Package, subtask: SubtaskId) -> bool {
        let is_shared = package.subtasks[subtask].takes_what_fits() && self.fits.contains(&subtask);
        subtask == self.subtask || (is_shared && package.judges_alike(subtask, self.subtask))
    }

    pub fn with_input(&self, input: Vec<u8>) -> Candidate {
        Candidate { input, subtask: self.subtask, origin: self.origin.clone() }
    }
}

pub struct InputTester<'a> {
    pub package: &'a Package,
    pub store: &'a Store,
    pub validator: Validator<'a>,
    /// None in an interactive task.
    pub solver: Option<Solver<'a>>,
    pub judge: Judge<'a>,
    pub publisher: Publisher<'a>,
    /// How many valid inputs have been tried.
    pub tried: AtomicU64,
}

impl InputTester<'_> {
    /// None if the input is invalid, or the program is right on it.
    pub fn try_input(&self, program: &Program, candidate: &Candidate) -> Result<Option<Counterexample>> {
        let mut file = self.store.temporary_file()?;
        file.write_all(&candidate.input).on("write", file.path())?;
        let input = InputFile { name: NAME, path: file.path(), hash: None };
        let Validity::Valid(facts) = self.validator.validate(input, candidate.subtask.into())? else {
            return Ok(None);
        };
        self.tried.fetch_add(1, Ordering::Relaxed);
        let keeping = |error| self.keeping_input(error, candidate);
        let answer = self.answer(input.path).map_err(keeping)?;
        let group = Some(self.package.subtasks[candidate.subtask].first_group());
        let case = Case::new(self.package, NAME, input.path, answer.as_ref().map(NamedTempFile::path), group)
            .with_limits(self.package.limits_of(group, program.language()));
        let (run, evidence) =
            self.judge.judge(program, &Case { keeps_output: true, ..case }).map_err(keeping)?;
        if run.verdict == Verdict::Ok {
            return Ok(None);
        }
        Ok(Some(Counterexample {
            input: candidate.input.clone(),
            subtask: candidate.subtask,
            fits: self.validator.subtasks_fitted(input, &facts)?,
            run,
            expected: answer.and_then(|answer| answer.reopen().ok()).map(start_of),
            got: evidence.output.map(start_of).unwrap_or_default(),
            origin: candidate.origin.clone(),
        }))
    }

    fn answer(&self, input: &Path) -> Result<Option<NamedTempFile>> {
        let Some(solver) = &self.solver else { return Ok(None) };
        let mut answer = self.store.temporary_file()?;
        solver.write_answer(NAME, input, answer.as_file_mut())?;
        Ok(Some(answer))
    }

    /// An input on which the package's own programs fail is the best find of all.
    fn keeping_input(&self, error: Error, candidate: &Candidate) -> Error {
        let (path, shown) = self.publisher.rejected("hunt");
        let keep = || self.store.pending(&path)?.with(&candidate.input)?.replace();
        if matches!(error, Error::Interrupted) || keep().is_err() {
            return error;
        }
        let note = format!("the input is valid, and is in {shown}; it comes from {}", candidate.origin);
        Error::Broken(
            error
                .diagnostics()
                .iter()
                .map(|fault| fault.clone().help(format!("{}\n{note}", fault.help)))
                .collect(),
        )
    }
}

fn start_of(file: File) -> Vec<u8> {
    let mut start = Vec::new();
    // It is only shown, so a part will do.
    let _ = file.take(SHOWN_OUTPUT).read_to_end(&mut start);
    start
}
