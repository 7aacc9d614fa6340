//! One compile, as it is asked for.

use super::language::Language;
use super::layout::Layout;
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
    pub name: &'a str,
    /// It gets a line in the log.
    pub is_logged: bool,
    /// It is the author's own, who would want to know.
    pub shows_warnings: bool,
    pub language: &'a Language,
    pub toolchain: &'a Toolchain,
    pub layout: &'a Layout,
    pub reach: Reach,
    /// A failure counts only if a second compile fails too.
    pub confirms_failure: bool,
    /// An earlier product will not do.
    pub is_afresh: bool,
}
