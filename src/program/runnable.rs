//! A program that is ready to run.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::Compilers;
use super::language::Family;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::{Limits, Size, Time};
use crate::sandbox::{self, End, Outcome, Request};
use crate::store::Hash;

/// On top of the memory limit, so that endless recursion passes the limit before it meets the stack's end.
pub const STACK_MARGIN: u64 = 8 << 20;
/// The size of the young generation in Java's `run` command, which holds nothing for long.
const JAVA_NURSERY_MIB: u64 = 16;
const JAVA_LARGEST_STACK_MIB: u64 = 1024;

#[derive(Debug, Clone, Default)]
pub struct Program {
    pub name: String,
    pub language: String,
    pub family: Family,
    /// Its compiler's version and flags.
    pub compiler: String,
    /// Changes exactly when what runs does.
    pub identity: Hash,
    pub memory_allowance: u64,
    /// Its own files and its runtime's.
    pub reads: Vec<OsString>,
    /// For an output-only task: no command, but a file for each test.
    pub outputs: Option<BTreeMap<String, PathBuf>>,
    pub(super) words: Vec<OsString>,
    pub(super) links: Vec<(OsString, OsString)>,
}

impl Program {
    /// Makes a file or folder of the package a part of the program, which finds it at the same path.
    pub fn add_need(&mut self, compilers: &Compilers, name: &str, path: &Path) -> Result<()> {
        if self.links.iter().any(|(known, _)| Path::new(name).starts_with(known)) {
            return Ok(());
        }
        for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
            let entry = entry.on("read", path)?;
            if entry.file_type().is_file() {
                let hash = compilers.store.hash_of(entry.path()).on("read", entry.path())?;
                self.identity = Hash::key(
                    "need",
                    &(self.identity, name, entry.path().strip_prefix(path).ok().map(Path::as_os_str), hash),
                );
            }
        }
        self.links.retain(|(known, _)| !Path::new(known).starts_with(name));
        self.links.push((name.into(), path.into()));
        Ok(())
    }

    /// A run with the user's environment and no jail, which ends at the limits.
    pub fn request(
        &self,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
        limits: Limits,
    ) -> Request {
        let mib = limits.memory.div_ceil(1 << 20);
        let sized = |word: &OsString| match word.to_str().filter(|word| word.contains('{')) {
            Some(word) => {
                let sizes = [
                    ("{memory}", mib),
                    ("{heap}", mib + JAVA_NURSERY_MIB),
                    ("{stack}", mib.min(JAVA_LARGEST_STACK_MIB)),
                ];
                sizes
                    .iter()
                    .fold(word.to_owned(), |word, (name, size)| word.replace(name, &size.to_string()))
                    .into()
            }
            None => word.clone(),
        };
        // Otherwise the order of a set, and so a generator's bytes, would change from run to run.
        let python = [("PYTHONHASHSEED", "0"), ("PYTHONUTF8", "1")]
            .into_iter()
            .filter(|_| matches!(self.family, Family::Python | Family::Other));
        Request {
            words: self.words.iter().map(sized).chain(arguments.into_iter().map(Into::into)).collect(),
            environment: python.map(|(name, value)| (name.into(), value.into())).collect(),
            inherits_environment: true,
            links: self.links.clone(),
            limits: sandbox::Limits {
                // Java makes its own stacks.
                stack: (self.family != Family::Java).then_some(limits.memory + STACK_MARGIN),
                ..sandbox::Limits::new(limits.time, limits.memory + self.memory_allowance, limits.output)
            },
            ..Request::default()
        }
    }

    /// Python and Java end with exit code 1 on an uncaught exception, which protocols read as a verdict.
    pub fn has_thrown(&self, outcome: &Outcome) -> bool {
        let says = |sign: &str| memchr::memmem::find(&outcome.stderr, sign.as_bytes()).is_some();
        outcome.end == End::Exited(1)
            && match self.family {
                Family::Python => says("Traceback (most recent call last)"),
                Family::Java => says("Exception in thread \"main\""),
                _ => false,
            }
    }

    /// The error for one of the author's programs that did not end well. `subject` starts the sentence.
    pub fn failure(&self, subject: &str, outcome: &Outcome, limits: Limits) -> Diagnostic {
        let raise = |key: &str, limit: String| {
            format!("its limit is {limit}; correct it, or raise `{key}` in [limits.tools]")
        };
        let words = outcome.words();
        let help = match outcome.end {
            End::OutOfCpuTime | End::OutOfWallTime => raise("time", Time(limits.time).to_string()),
            End::OutOfMemory(_) => raise("memory", Size(limits.memory).to_string()),
            End::TooMuchOutput => raise("output", Size(limits.output).to_string()),
            _ if words.contains("No such file") => {
                "it runs in an empty folder; list the files that it reads in its `needs`".to_owned()
            }
            _ => format!("correct {}", self.name),
        };
        Diagnostic::error(format!("{subject} {}", outcome.end.describe())).output(words).help(help)
    }
}
