//! Holds an input's bytes to the declaration.
//!
//! A valid input is read once, with simple bounds checked against each variable's least and greatest
//! value at the end. An invalid one is read again to find its first fault, and then to find the place.

mod explain;
mod fit;
mod plan;
mod reader;
mod scanner;

use std::io::{self, Read, Seek};

pub use fit::{Facts, Fit, Undecided};
use plan::{Precision, ValidationPlan};
use reader::{Halt, InputReader};
use serde::{Deserialize, Serialize};

use super::model::Notation;
use crate::diagnostic::Place;
use crate::ids::Scope;

/// What an input turned out to be.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Validity<Fault = Violation, Known = Facts> {
    Valid(Known),
    Invalid(Fault),
}

impl<Fault, Known> Validity<Fault, Known> {
    pub fn is_valid(&self) -> bool {
        matches!(self, Validity::Valid(_))
    }

    #[cfg(test)]
    pub fn into_result(self) -> Result<Known, Fault> {
        match self {
            Validity::Valid(known) => Ok(known),
            Validity::Invalid(fault) => Err(fault),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Violation {
    pub message: String,
    pub help: String,
    /// Its file is left empty.
    pub place: Place,
    /// The scope and the index of the broken constraint; none for a fault of form.
    pub rule: Option<(Scope, usize)>,
    /// The file ends where the format wants an empty line.
    pub lacks_empty_line: bool,
}

impl Notation {
    /// All the values of an input that has the declared form, whatever its constraints say.
    pub(super) fn read_whole(&self, input: &mut impl Read) -> Option<super::data::Data> {
        let plan = ValidationPlan::new(self, &[], Precision::FormOnly);
        let mut reader = InputReader::new(self, &plan, input);
        reader.read().ok().map(|()| reader.evaluator.data)
    }

    /// Whether the format has a `:line`.
    pub fn has_free_lines(&self) -> bool {
        self.vars.iter().any(|var| var.has_free_spaces)
    }

    /// The rising indices of the lines that end in a `:line`, as far as the input has the declared form. Other lines
    /// may end in spaces too.
    pub fn free_lines(&self, input: &mut impl Read) -> io::Result<Vec<usize>> {
        let plan = ValidationPlan::new(self, &[], Precision::FormOnly);
        let mut reader = InputReader::new(self, &plan, input);
        reader.free_lines = Some(Vec::new());
        match reader.read() {
            Err(Halt::Io(error)) => Err(error),
            _ => Ok(reader.free_lines.unwrap_or_default()),
        }
    }

    /// Whether it is known to be valid.
    pub fn accepts(&self, input: &[u8], scope: Scope) -> bool {
        matches!(self.validate(&mut io::Cursor::new(input), scope), Ok(Ok(Validity::Valid(_))))
    }

    /// The input must meet the task's limits and those of `scope`.
    pub fn validate(
        &self,
        input: &mut (impl Read + Seek),
        scope: Scope,
    ) -> io::Result<Result<Validity, Undecided>> {
        let required = [Scope::Task, scope];
        let mut found = None;
        for precision in [Precision::Quick, Precision::Exact] {
            input.rewind()?;
            let plan = ValidationPlan::new(self, &required, precision);
            let mut reader = InputReader::new(self, &plan, input);
            match reader.read() {
                Ok(()) => {
                    let facts = reader.facts();
                    for scope in required {
                        if let Some(Fit::Undecided(undecided)) = facts.fit(scope) {
                            return Ok(Err(undecided.clone()));
                        }
                    }
                    return Ok(Ok(Validity::Valid(facts)));
                }
                Err(Halt::Io(error)) => return Err(error),
                Err(halt) => found = Some(explain::fault(halt, &mut reader.evaluator, &required)),
            }
        }
        Ok(Ok(Validity::Invalid(found.ok_or(io::ErrorKind::InvalidData)?.locate(self, input)?)))
    }
}
