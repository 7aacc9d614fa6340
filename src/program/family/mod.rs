//! What a language needs beyond its commands.
//!
//! A family is one file that implements [`FamilyRules`], and a line in [`Family`]. Nothing else matches on one.

mod c;
mod java;
mod kind;
mod kotlin;
mod native;
mod node;
mod other;
mod python;
mod rust;
mod scan;

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::error::Failure;
use super::job::CompileJob;
use super::language::Language;
use super::recipe::Purpose;
use super::toolchain::{Probe, Toolchain};
use crate::diagnostic::{Diagnostic, Error};
use crate::sandbox::Outcome;

pub use java::{LOCALE as JVM_LOCALE, files_of as jvm_files, sizes as jvm_sizes};

pub use kind::Family;

impl Family {
    pub const ALL: [Family; 7] =
        [Family::C, Family::Rust, Family::Python, Family::Java, Family::Kotlin, Family::Native, Family::Node];

    pub fn rules(self) -> &'static dyn FamilyRules {
        match self {
            Family::C => &c::C,
            Family::Rust => &rust::Rust,
            Family::Python => &python::Python,
            Family::Java => &java::Java,
            Family::Kotlin => &kotlin::Kotlin,
            Family::Native => &native::Native,
            Family::Node => &node::NodeRules,
            Family::Other => &other::Other,
        }
    }
}

/// What a family adds to a compiler's call.
pub struct CompilerCall {
    pub flags: Vec<String>,
    pub environment: Vec<(OsString, OsString)>,
}

/// For planting bugs.
pub struct Grammar {
    pub language: tree_sitter::Language,
    /// A number never changes its type without a cast.
    pub needs_casts: bool,
}

pub trait FamilyRules: Sync {
    fn built_in(&self) -> Vec<Language> {
        Vec::new()
    }

    /// The names and paths under which the same compiler is sought if `compiler` is missing or does not work.
    fn other_names(&self, _compiler: &str) -> Vec<String> {
        Vec::new()
    }

    /// Changes its commands to those that this version of the compiler understands.
    fn suit_to(&self, _language: &mut Language, _toolchain: &Toolchain) {}

    /// Asks the compiler that was found what it is and where its parts are.
    fn probe(&self, probe: &Probe) -> Result<Toolchain, Failure> {
        // Not every compiler knows the flag.
        let version =
            probe.optional_line(&["--version"])?.unwrap_or_else(|| "of an unknown version".to_owned());
        Ok(Toolchain::new(probe.found.to_owned(), version, probe.installation(), &[]))
    }

    /// The files that `text` may name, from its own folder. Too many do no harm: what is no file is dropped.
    fn named_files(&self, _text: &str, _file: &Path) -> HashSet<PathBuf> {
        HashSet::new()
    }

    /// Whether a file is source text that a stranger's program may bring along.
    fn is_module(&self, _extension: &str) -> bool {
        false
    }

    /// The extension that a source needs in order to be loaded by a grader, if not all of the language's will do.
    fn module_extension(&self) -> Option<&'static str> {
        None
    }

    /// Its modules are compiled apart and linked, so a grader is just more sources, with headers.
    fn is_linked(&self) -> bool {
        false
    }

    /// It finds files as it runs, so an author's program gets those whose names it mentions.
    fn is_script(&self) -> bool {
        false
    }

    /// Whether an author's source is compiled where it lies, and not from a copy.
    fn compiles_in_place(&self, _has_grader: bool) -> bool {
        false
    }

    /// A program that does nothing, with which to try a compiler. Empty if none is known.
    fn trivial_source(&self) -> &'static str {
        ""
    }

    /// For a compiler that insists on a name: those to try for a source with this stem, the likeliest first. Its
    /// modules are then given to it as sources too.
    fn likely_names(&self, _stem: &str) -> Vec<String> {
        Vec::new()
    }

    /// The name that such a compiler asks for, in `words`, in place of `name`.
    fn name_asked_for(&self, _words: &str, _name: &str) -> Option<String> {
        None
    }

    /// Whether the compiler would refuse this source for a byte that is not UTF-8, even in a comment.
    fn needs_utf8(&self, _language: &Language, _source: &[u8]) -> bool {
        false
    }

    /// The folders that these flags add to the search for modules; none if a new file can never hide an old one.
    fn search_folders(&self, _flags: &[String]) -> Option<Vec<PathBuf>> {
        None
    }

    /// The files that these flags may make the compiler read, and that it does not list.
    fn files_in_flags(&self, _flags: &[String]) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Makes the compiler list the files that it reads in `listing`, as Make's rules.
    fn list_dependencies(&self, _toolchain: &Toolchain, _listing: &str, _call: &mut CompilerCall) {}

    /// The header that is worth precompiling for this language and compiler.
    fn precompiled_header(&self, _language: &Language, _toolchain: &Toolchain) -> Option<&'static str> {
        None
    }

    /// The value of `{main}`, from the compiler's output in `out`.
    fn main_of(&self, _out: &Path, _entry: &str) -> Result<Option<String>, Failure> {
        Ok(None)
    }

    /// Changes its flags or commands for a purpose other than judging.
    fn instrument(&self, _language: &mut Language, _purpose: Purpose) {}

    /// For a family with a grammar: the flags that give its linker these arguments, and with `traces`, those that
    /// make it call the search's runtime at each edge and comparison.
    fn search_flags(&self, _linker_arguments: &[String], _traces: bool) -> Vec<String> {
        Vec::new()
    }

    /// Whether a program can be wrong in a way that only sanitizers show.
    fn has_undefined_behaviour(&self) -> bool {
        false
    }

    /// Adds what this system or compiler needs, with any file for that in `work`. The flags that a package and
    /// its results record stay the same everywhere.
    fn adapt(&self, _job: &CompileJob, _work: &Path, _flags: &mut Vec<String>) -> Result<(), Error> {
        Ok(())
    }

    /// What to add to these flags so that the compiler warns of likely mistakes.
    fn warning_flags(&self, _flags: &[String]) -> &'static [&'static str] {
        &[]
    }

    /// The command that runs a program under a debugger, with `input` on its standard input.
    fn debugger(
        &self,
        _words: &[OsString],
        _source: &Path,
        _input: &Path,
    ) -> Result<Vec<OsString>, Diagnostic> {
        Err(Diagnostic::error("--debug knows no debugger for this program").help(
            "it takes a source in C++, C, Rust or Python; without it, `run` shows what a crash printed",
        ))
    }

    /// The line of the file `name` at which a run failed, from what it printed.
    fn failing_line(&self, stderr: &str, name: &str) -> Option<usize> {
        scan::numbers_after(stderr, &format!("{name}:")).next()
    }

    fn grammar(&self) -> Option<Grammar> {
        None
    }

    /// What a running program reads beyond the system's libraries.
    fn runtime_files(&self, toolchain: &Toolchain) -> Vec<PathBuf> {
        toolchain.reads.clone()
    }

    fn environment(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }

    /// It makes its own stacks, and tries sockets unasked.
    fn has_virtual_machine(&self) -> bool {
        false
    }

    /// Whether a run ended with an uncaught exception, under an exit code that protocols read as a verdict.
    fn has_thrown(&self, _outcome: &Outcome) -> bool {
        false
    }

    /// The same, for a runtime that could not load the program or its modules.
    fn failed_to_start(&self, _outcome: &Outcome) -> bool {
        false
    }

    /// Whether its runtime ended the run for lack of memory.
    fn ran_out_of_memory(&self, _outcome: &Outcome) -> bool {
        false
    }

    /// The kind of an uncaught exception, without its text: reports go to contestants, and it could quote a test.
    fn exception(&self, _stderr: &str) -> Option<String> {
        None
    }
}
