//! The families of languages, which each share a way of compiling and running.

use serde::Serialize;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub enum Family {
    C,
    Rust,
    Python,
    Java,
    Kotlin,
    Native,
    Node,
    /// Scripts, executables, and the languages that a package adds.
    #[default]
    Other,
}
