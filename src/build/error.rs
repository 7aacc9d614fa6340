//! How a step that runs one of the author's programs can fail.

use crate::diagnostic::{Diagnostic, Error};

pub enum StepError {
    /// The program failed, which some callers can live with.
    Program(Diagnostic),
    Fatal(Error),
}

impl From<Error> for StepError {
    fn from(error: Error) -> StepError {
        StepError::Fatal(error)
    }
}

impl From<StepError> for Error {
    fn from(error: StepError) -> Error {
        match error {
            StepError::Program(fault) => fault.into(),
            StepError::Fatal(error) => error,
        }
    }
}
