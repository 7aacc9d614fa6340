//! What is asked of the compiler.

use std::path::Path;

use crate::package::SOLUTION_BINARY;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Author {
    /// The package lists it.
    Package,
    /// It gets the headers and modules that it names.
    Visitor,
    /// It gets its one file.
    Contestant,
}

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
pub enum Purpose {
    Judging,
    /// With checks that stop it at its first fault, and name the line.
    Sanitizing,
    /// Unoptimised, with its symbols.
    Debugging,
    /// As a fork server, for a search.
    Serving,
    /// The same, and it counts its edges and notes its comparisons.
    Tracing,
}

#[derive(Clone, Copy)]
pub struct CompileRequest<'a> {
    /// For messages.
    pub name: &'a str,
    pub path: &'a Path,
    pub author: Author,
    /// It gets the task's grader.
    pub is_solution: bool,
    /// Chooses among a Cargo package's binaries.
    pub binary: &'a str,
    pub purpose: Purpose,
    /// The object file that a program for a search is linked with.
    pub runtime: Option<&'a Path>,
    /// One of many, such as a mutant: it gets no line in the log, and no lasting place in the cache.
    pub is_temporary: bool,
    /// It tries the compiler as it is now, so an earlier product will not do.
    pub is_afresh: bool,
    /// It shows whether a compile would work if it could read everything.
    pub is_control: bool,
}

impl<'a> CompileRequest<'a> {
    pub fn solution(name: &'a str, path: &'a Path, author: Author) -> CompileRequest<'a> {
        CompileRequest {
            name,
            path,
            author,
            is_solution: true,
            binary: SOLUTION_BINARY,
            purpose: Purpose::Judging,
            runtime: None,
            is_temporary: false,
            is_afresh: false,
            is_control: false,
        }
    }

    /// The only program that is neither a solution nor lasting.
    pub fn is_trivial(&self) -> bool {
        !self.is_solution && self.is_temporary
    }

    /// The author's own, as it is judged: its warnings are shown, and it keeps its place in the cache.
    pub fn is_listed(&self) -> bool {
        self.author == Author::Package && self.purpose == Purpose::Judging && !self.is_temporary
    }

    pub fn temporary(self) -> CompileRequest<'a> {
        CompileRequest { is_temporary: true, ..self }
    }
}
