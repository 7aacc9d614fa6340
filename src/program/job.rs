//! One compile, as it is asked for.

use super::language::Language;
use super::layout::Layout;
use super::recipe::{Author, CompileRequest};
use super::toolchain::Toolchain;

/// What changes a compiler's result from the user's environment.
pub const COMPILER_VARIABLES: [&str; 4] = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH"];

/// What a compiler may read, besides itself and the system's headers and libraries.
#[derive(Clone, Copy, PartialEq, serde::Serialize)]
pub enum Reach {
    /// A copy of a stranger's files.
    OwnFiles,
    /// The package, and what `[sandbox]` names.
    Package,
    /// Only to learn whether the sandbox is in the way, so neither its words nor its product may be used.
    Everything,
}

pub struct CompileJob<'a> {
    pub recipe: &'a CompileRequest<'a>,
    pub language: &'a Language,
    pub toolchain: &'a Toolchain,
    pub layout: &'a Layout,
}

impl CompileJob<'_> {
    pub fn reach(&self) -> Reach {
        match self.recipe.author {
            _ if self.recipe.is_control => Reach::Everything,
            Author::Package => Reach::Package,
            Author::Visitor | Author::Contestant => Reach::OwnFiles,
        }
    }
}
