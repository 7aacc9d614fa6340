//! A program that is ready to run.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};
use walkdir::WalkDir;

use super::family::{Family, FamilyRules, Grammar, jvm_sizes};
use super::grants::{Grants, sandbox_cure};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::{Limits, Size, Time};
use crate::sandbox::{self, End, MachineFault, Outcome, Request};
use crate::store::{Hash, Store, Watched};

/// On top of the memory limit, so that endless recursion passes the limit before it meets the stack's end.
pub const STACK_MARGIN: u64 = 8 << 20;
/// The exit codes of shells and of the dynamic loader.
const CANNOT_EXECUTE: i32 = 126;
const NOT_FOUND: i32 = 127;
/// The search for leaks starts a process and traces it, which the sandbox forbids; and leaks cost no points.
const SANITIZER_OPTIONS: [(&str, &str); 2] = [
    ("ASAN_OPTIONS", "detect_leaks=0:handle_abort=1:handle_sigill=1"),
    ("UBSAN_OPTIONS", "print_stacktrace=1"),
];

#[derive(Debug, Clone, Default)]
pub struct Program {
    pub name: String,
    /// None for a folder of outputs.
    pub(super) language: Option<String>,
    pub(super) family: Family,
    /// Changes exactly when what runs does.
    pub identity: Hash,
    /// Of the package's files that went into it. Unlike `identity`, it is the same on every machine.
    pub sources: Hash,
    pub memory_allowance: u64,
    /// Where its own files are kept.
    pub folder: Option<OsString>,
    /// Its own files and its runtime's.
    pub reads: Vec<OsString>,
    /// For an output-only task: no command, but a file for each test.
    pub outputs: Option<BTreeMap<String, PathBuf>>,
    pub(super) words: Vec<OsString>,
    /// The system's programs and their data, which it may use as a tool.
    pub(super) commands: Vec<OsString>,
    /// What it has on top as a tool.
    pub(super) grants: Grants,
    pub(super) links: Vec<(OsString, OsString)>,
    /// The files in `links` and `outputs`, as they were when they went into `identity`.
    pub(super) watched: Vec<Watched>,
    /// What its runtime needs of the user's environment, in a run that gets no other part of it.
    pub bare_environment: Vec<(OsString, OsString)>,
    /// It can fail to start through no fault of its own.
    pub needs_runtime: bool,
    /// Its runtime tries sockets unasked.
    pub probes_sockets: bool,
    /// It reads its own memory map, and reserves terabytes of addresses.
    pub has_sanitizers: bool,
}

/// One run of a tool. It is both what the run is made from and what its result is kept under.
#[derive(Clone, Copy, Serialize)]
pub struct Call<'a> {
    pub program: &'a Program,
    pub arguments: &'a [String],
    pub limits: Limits,
}

impl Call<'_> {
    pub fn request(&self) -> Request {
        self.program.request(self.arguments, self.limits)
    }
}

/// As a part of a key.
impl Serialize for Program {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let Program {
            identity,
            language,
            memory_allowance,
            grants,
            probes_sockets,
            has_sanitizers,
            bare_environment,
            // These follow from `identity`, but for where the package lies.
            sources: _,
            family: _,
            folder: _,
            reads: _,
            outputs: _,
            words: _,
            commands: _,
            links: _,
            watched: _,
            needs_runtime: _,
            // Only messages have it.
            name: _,
        } = self;
        (identity, language, memory_allowance, grants, probes_sockets, has_sanitizers, bare_environment)
            .serialize(out)
    }
}

impl Program {
    pub fn language(&self) -> Option<&str> {
        self.language.as_deref()
    }

    pub fn rules(&self) -> &'static dyn FamilyRules {
        self.family.rules()
    }

    /// Its one file, if that runs by itself on any Linux with this processor.
    pub fn static_executable(&self) -> Option<PathBuf> {
        let [path] = &self.words[..] else { return None };
        Some(PathBuf::from(path)).filter(|path| super::executable::is_static(path))
    }

    #[cfg(test)]
    pub fn named(name: &str) -> Program {
        Program { name: name.to_owned(), words: vec![name.into()], ..Program::default() }
    }

    /// Makes a file or folder of the package a part of the program, which finds it at the same path.
    pub fn add_need(&mut self, store: &Store, root: &Path, name: &str) -> Result<()> {
        let path = &root.join(name);
        if self.links.iter().any(|(known, _)| Path::new(name).starts_with(known)) {
            return Ok(());
        }
        for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
            let entry = entry.on("read", path)?;
            let real = entry.path().canonicalize().on("open", entry.path())?;
            if !real.starts_with(root) && !self.grants.lets_read(&real) {
                let error =
                    Diagnostic::error(format!("`{name}` leads to {}, outside the package", real.display()));
                let help = "copy the file into the package, or name it in `reads` in [sandbox]";
                return Err(error.help(help).into());
            }
            self.watched.push(Watched::at(entry.path()));
            if entry.file_type().is_file() {
                let hash = store.hash_of(entry.path()).on("read", entry.path())?;
                let need = (name, entry.path().strip_prefix(path).ok().map(Path::as_os_str), hash);
                self.identity = Hash::key("need", &(self.identity, need));
                self.sources = Hash::key("need", &(self.sources, need));
            }
        }
        self.links.retain(|(known, _)| !Path::new(known).starts_with(name));
        self.links.push((name.into(), path.into()));
        Ok(())
    }

    /// Refuses what came of a run if a file that it reads was edited meanwhile.
    pub fn check_needs(&self) -> Result<()> {
        self.watched.iter().try_for_each(Watched::check)
    }

    /// For one of the author's programs whose exit code is no protocol's verdict.
    pub fn check_undisturbed(&self, outcome: &Outcome) -> Result<()> {
        if let End::Exited(code) = outcome.end
            && let Some(signal) = sandbox::outside_signal_of_code(code)
        {
            return Err(MachineFault::Killed(signal).into_error(&self.name));
        }
        if outcome.succeeded() {
            self.check_not_refused(outcome)?;
        }
        self.check_needs()
    }

    /// For a checker or an interactor. Only a shell goes on after a refusal, and another program may be quoting a solution.
    pub fn check_as_referee(&self, outcome: &Outcome) -> Result<()> {
        if self.family == Family::Other && self.needs_runtime {
            self.check_not_refused(outcome)?;
        }
        self.check_needs()
    }

    /// A script that was refused a file goes on without it, and its result means nothing.
    fn check_not_refused(&self, outcome: &Outcome) -> Result<()> {
        let stderr = String::from_utf8_lossy(&outcome.stderr);
        let is_refusal = |line: &&str| line.ends_with(": Permission denied") && line.contains('/');
        let Some(line) = stderr.lines().find(is_refusal) else { return Ok(()) };
        let error = Diagnostic::error(format!("{} was refused a file, and went on without it", self.name));
        Err(error.output(line).help(sandbox_cure(line).unwrap_or_default()).into())
    }

    /// Whether its runtime, its loader or its shell gave up before it could say anything.
    pub fn failed_to_start(&self, outcome: &Outcome) -> bool {
        matches!(outcome.end, End::Exited(CANNOT_EXECUTE | NOT_FOUND))
            || self.rules().failed_to_start(outcome)
    }

    /// A run as a tool, which ends at the limits.
    pub fn request(
        &self,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
        limits: Limits,
    ) -> Request {
        let mib = limits.memory.div_ceil(1 << 20);
        let sizes: Vec<(&str, u64)> = [("{memory}", mib)].into_iter().chain(jvm_sizes(mib)).collect();
        let fill = |word: String, (name, size): &(&str, u64)| word.replace(name, &size.to_string());
        let sized = |word: &OsString| match word.to_str().filter(|word| word.contains('{')) {
            Some(word) => sizes.iter().fold(word.to_owned(), fill).into(),
            None => word.clone(),
        };
        let rules = self.rules();
        let variables =
            rules.environment().iter().chain(SANITIZER_OPTIONS.iter().filter(|_| self.has_sanitizers));
        let mut request = Request {
            name: self.name.clone(),
            words: self.words.iter().map(sized).chain(arguments.into_iter().map(Into::into)).collect(),
            environment: variables.map(|(name, value)| (name.into(), value.into())).collect(),
            bare_environment: self.bare_environment.clone(),
            reads: [&self.reads[..], &self.commands].concat(),
            links: self.links.clone(),
            reads_own_proc: self.has_sanitizers,
            sets_modes: self.needs_runtime && !self.probes_sockets,
            limits: sandbox::Limits {
                stack: (!rules.has_virtual_machine()).then_some(limits.memory + STACK_MARGIN),
                ..sandbox::Limits::new(limits.time, limits.memory + self.memory_allowance, limits.output)
            },
            ..Request::default()
        };
        self.grants.give_to(&mut request);
        request
    }

    pub fn exception(&self, stderr: &str) -> Option<String> {
        let is_sanitizers = self.has_sanitizers
            && ["Sanitizer:", ": runtime error: "].iter().any(|sign| stderr.contains(sign));
        if is_sanitizers { Some("a sanitizer stopped it".to_owned()) } else { self.rules().exception(stderr) }
    }

    pub fn may_be_undefined(&self) -> bool {
        self.rules().has_undefined_behaviour()
    }

    pub fn debugger(&self, source: &Path, input: &Path) -> Result<Vec<OsString>> {
        Ok(self.rules().debugger(&self.words, source, input)?)
    }

    pub fn failing_line(&self, stderr: &str, name: &str) -> Option<usize> {
        self.rules().failing_line(stderr, name)
    }

    pub fn grammar(&self) -> Option<Grammar> {
        self.rules().grammar()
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
            End::Signaled(libc::SIGSEGV) if words.is_empty() => {
                format!(
                    "correct {}; if it opens a file outside its folder, as `tmpfile` does, name that in [sandbox]",
                    self.name
                )
            }
            _ => sandbox_cure(&words).map_or_else(|| format!("correct {}", self.name), str::to_owned),
        };
        Diagnostic::error(format!("{subject} {}", outcome.end.describe())).output(words).help(help)
    }
}
