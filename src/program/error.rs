//! Why a source did not become a program.

use crate::diagnostic::{Diagnostic, Error, Result};

/// The compiler's words, or ours where it was not asked.
#[derive(Debug, Clone)]
pub struct CompileError(pub String);

/// What came of a source, when olympack itself had no trouble.
#[derive(Debug, Clone)]
pub enum Prepared<T> {
    Ready(T),
    Rejected(CompileError),
    NoCompiler(Diagnostic),
}

/// Whatever stops the steps of preparing.
#[derive(Debug, Clone)]
pub enum Failure {
    Rejected(CompileError),
    NoCompiler(Diagnostic),
    Fatal(Error),
}

impl Failure {
    pub fn rejected(words: impl Into<String>) -> Failure {
        Failure::Rejected(CompileError(words.into()))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Fatal(error)
    }
}

impl CompileError {
    pub fn diagnostic(&self, name: &str) -> Diagnostic {
        let is_refused = self.0.contains("Permission denied");
        let help = "the compiler runs in a sandbox; for a listed program, `reads` in [sandbox] names further folders";
        let error = Diagnostic::error(format!("{name} does not compile")).output(&self.0);
        if is_refused { error.help(help) } else { error }
    }
}

impl<T> Prepared<T> {
    pub(super) fn of(result: Result<T, Failure>) -> Result<Prepared<T>> {
        match result {
            Ok(value) => Ok(Prepared::Ready(value)),
            Err(Failure::Rejected(error)) => Ok(Prepared::Rejected(error)),
            Err(Failure::NoCompiler(missing)) => Ok(Prepared::NoCompiler(missing)),
            Err(Failure::Fatal(error)) => Err(error),
        }
    }

    pub fn ready(&self) -> Option<&T> {
        if let Prepared::Ready(value) = self { Some(value) } else { None }
    }

    pub fn compile_error(&self) -> Option<&str> {
        if let Prepared::Rejected(error) = self { Some(&error.0) } else { None }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Prepared<U> {
        match self {
            Prepared::Ready(value) => Prepared::Ready(change(value)),
            Prepared::Rejected(error) => Prepared::Rejected(error),
            Prepared::NoCompiler(missing) => Prepared::NoCompiler(missing),
        }
    }

    /// For a program that is needed; `name` is its name in the error.
    pub fn require(self, name: &str) -> Result<T, Diagnostic> {
        match self {
            Prepared::Ready(value) => Ok(value),
            Prepared::Rejected(error) => Err(error.diagnostic(name)),
            Prepared::NoCompiler(missing) => {
                Err(Diagnostic { message: format!("cannot build {name}: {}", missing.message), ..missing })
            }
        }
    }
}
