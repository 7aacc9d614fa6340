//! Finds the real compiler behind a name, and knows when it has changed without starting it.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::error::{Failure, Prepared};
use super::language::Language;
use crate::diagnostic::{Diagnostic, Result};
use crate::package::MANIFEST;
use crate::sandbox::{self, Request, Sandbox, Streams};
use crate::store::{Cache, Hash, Stamp, Watched, home, parent};

/// What rustup, pyenv and their like look at to choose a version.
const SELECTING_VARIABLES: [&str; 8] = [
    "HOME",
    "PYTHONUSERBASE",
    "RUSTUP_TOOLCHAIN",
    "RUSTUP_HOME",
    "PYENV_VERSION",
    "PYENV_ROOT",
    "PYTHONHOME",
    "JAVA_HOME",
];
const SELECTING_FILES: [&str; 5] =
    ["rust-toolchain", "rust-toolchain.toml", ".python-version", ".java-version", ".tool-versions"];

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Toolchain {
    pub path: PathBuf,
    pub version: String,
    /// What it reads outside the system's own folders.
    pub reads: Vec<PathBuf>,
    /// What its programs need of the user's environment.
    pub environment: Vec<(String, String)>,
    /// The modules that a source of the same name would hide, with spaces between.
    pub module_names: String,
    parts: Vec<Watched>,
}

/// A name with a slash is taken from `folder`.
pub fn find_on_path(name: &str, folder: &Path) -> Option<PathBuf> {
    let folder = std::path::absolute(folder).ok()?;
    std::path::absolute(which::which_in(name, env::var_os("PATH"), folder).ok()?).ok()
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Toolchain {
    /// `parts` are the other files whose change makes it another compiler.
    pub(super) fn new(
        path: PathBuf,
        version: String,
        mut reads: Vec<PathBuf>,
        parts: &[PathBuf],
    ) -> Toolchain {
        let parts = parts.iter().chain([&path]).map(|part| Watched::at(part)).collect();
        reads.push(real(&path));
        reads.retain(|path| path.exists());
        Toolchain { path, version, reads, parts, ..Toolchain::default() }
    }

    pub fn identity(&self) -> Hash {
        let parts: Vec<_> = self.parts.iter().map(|Watched(path, stamp)| (path.as_os_str(), stamp)).collect();
        Hash::key("toolchain", &(&self.version, parts))
    }

    /// Its version and flags, for the record.
    pub fn describe(&self, language: &Language) -> String {
        format!("{} {}", self.version, language.flags.join(" ")).trim().to_owned()
    }

    /// For a script, or with none for a binary. Only the author may choose a whole installation to be read.
    pub fn of_interpreter(path: Option<PathBuf>, is_authors: bool) -> Toolchain {
        let parts = path.iter().map(|path| Watched::at(path)).collect();
        let mut reads = path.as_deref().filter(|_| is_authors).map(installation).unwrap_or_default();
        reads.extend(path.clone());
        Toolchain { path: path.unwrap_or_default(), reads, parts, ..Toolchain::default() }
    }

    /// Asks the compiler anew, past any cache.
    pub fn probe(language: &Language, folder: &Path, sandbox: &Sandbox) -> Result<Prepared<Toolchain>> {
        Prepared::of(Toolchain::find(language, folder, sandbox, None))
    }

    /// Version managers choose by the `folder`.
    pub(super) fn find(
        language: &Language,
        folder: &Path,
        sandbox: &Sandbox,
        cache: Option<Cache>,
    ) -> Result<Toolchain, Failure> {
        let find = |name: &str| Toolchain::find_as(name, language, folder, sandbox, cache);
        let found = find(&language.compiler);
        if !matches!(found, Err(Failure::NoCompiler(_))) {
            return found;
        }
        let others = language.family.rules().other_names(&language.compiler);
        let mut results = others.iter().map(|name| find(name));
        results.find(|other| !matches!(other, Err(Failure::NoCompiler(_)))).unwrap_or(found)
    }

    fn find_as(
        name: &str,
        language: &Language,
        folder: &Path,
        sandbox: &Sandbox,
        cache: Option<Cache>,
    ) -> Result<Toolchain, Failure> {
        let Some(found) = find_on_path(name, folder) else {
            let message = format!("`{name}` is not installed, and {} programs need it", language.name);
            let help = format!("install it, or name another in `[languages.{}] compiler`", language.name);
            return Err(Failure::NoCompiler(Diagnostic::error(message).help(help)));
        };
        let probe = Probe { sandbox, folder, found: &found, language: &language.name };
        let ask = || language.family.rules().probe(&probe);
        let Some(cache) = cache else { return ask() };
        let inputs = (language.family, found.as_os_str(), Stamp::at(&found), selection(folder));
        let is_unchanged = |known: &Toolchain| known.parts.iter().all(Watched::is_unchanged);
        cache.get_or_compute_if(Hash::key("compiler", &inputs), is_unchanged, ask)
    }
}

/// The folder that `variable` names, or else `default` in the user's home.
pub fn home_of_tool(variable: &str, default: &str) -> PathBuf {
    env::var_os(variable).map_or_else(|| home().unwrap_or_default().join(default), PathBuf::from)
}

fn selection(folder: &Path) -> impl Serialize {
    let of_rustup = home_of_tool("RUSTUP_HOME", ".rustup").join("settings.toml");
    let of_pyenv = home_of_tool("PYENV_ROOT", ".pyenv").join("version");
    let local = folder.ancestors().flat_map(|folder| SELECTING_FILES.map(|name| folder.join(name)));
    let stamps: Vec<_> = local.chain([of_rustup, of_pyenv]).map(|path| Stamp::at(&path)).collect();
    (SELECTING_VARIABLES.map(env::var_os), stamps)
}

/// Puts questions to a compiler.
pub struct Probe<'a> {
    sandbox: &'a Sandbox,
    folder: &'a Path,
    language: &'a str,
    pub found: &'a Path,
}

impl Probe<'_> {
    pub fn broken(&self, words: String) -> Failure {
        let message =
            format!("`{}` does not work, and {} programs need it", self.found.display(), self.language);
        Failure::NoCompiler(Diagnostic::error(message).output(words).help("repair or reinstall it"))
    }

    /// The package brings this compiler, or gives a version manager the path of one.
    fn is_packages_own(&self) -> bool {
        let names_path = |name: &&str| {
            let text = crate::text::read(&self.folder.join(name)).unwrap_or_default();
            text.lines().any(|line| {
                !line.trim_start().starts_with('#') && line.contains(['/', '\\']) || line.contains("path")
            })
        };
        let is_package = self.folder.join(MANIFEST).exists();
        is_package && (self.real_path().starts_with(self.folder) || SELECTING_FILES.iter().any(names_path))
    }

    /// The lines that it prints, of which there is at least one.
    pub fn lines(&self, arguments: &[&str]) -> Result<Vec<String>, Failure> {
        let limits = sandbox::Limits::new(Duration::from_secs(60), 2 << 30, 1 << 20);
        let mut request = Request::command(self.found, arguments, self.folder, limits);
        if self.is_packages_own() {
            request.reads = super::system::commands();
            request.reads.push(self.folder.into());
            request.reads.extend(self.installation().into_iter().map(Into::into));
        } else {
            // A version manager may keep its parts anywhere. Like every tool, it changes nothing and has no network.
            (request.reads, request.inherits_environment) = (vec!["/".into()], true);
        }
        let outcome = self.sandbox.run(request, Streams::default())?;
        let stream = if outcome.stdout.is_empty() { &outcome.stderr } else { &outcome.stdout };
        let printed = String::from_utf8_lossy(stream);
        let lines: Vec<String> =
            printed.lines().filter(|line| !line.trim().is_empty()).map(str::to_owned).collect();
        if outcome.succeeded() && !lines.is_empty() { Ok(lines) } else { Err(self.broken(outcome.words())) }
    }

    pub fn first_line(&self, arguments: &[&str]) -> Result<String, Failure> {
        Ok(self.lines(arguments)?.remove(0))
    }

    /// None if the compiler does not understand the question.
    pub fn optional_line(&self, arguments: &[&str]) -> Result<Option<String>> {
        Ok(Prepared::of(self.first_line(arguments))?.ready().cloned())
    }

    pub fn real_path(&self) -> PathBuf {
        real(self.found)
    }

    pub fn installation(&self) -> Vec<PathBuf> {
        installation(self.found)
    }
}

/// The folders of a compiler that is installed apart from the system, as in `/opt/gcc/bin/g++`.
fn installation(compiler: &Path) -> Vec<PathBuf> {
    let compiler = real(compiler);
    let (bin, prefix) = (parent(&compiler), parent(parent(&compiler)));
    if !bin.ends_with("bin")
        || ["/", "/usr"].map(Path::new).contains(&prefix)
        || home().is_some_and(|home| home.starts_with(prefix))
    {
        return Vec::new();
    }
    let is_part = |name: &str| {
        ["bin", "lib", "lib64", "libexec", "include"].contains(&name) || name.contains("-linux-")
    };
    let entries = prefix.read_dir().into_iter().flatten().flatten();
    entries.filter(|entry| is_part(&entry.file_name().to_string_lossy())).map(|entry| entry.path()).collect()
}

/// A command whose first word is a full path.
pub fn located(words: Vec<String>, folder: &Path) -> Vec<OsString> {
    let mut words: Vec<OsString> = words.into_iter().map(Into::into).collect();
    if let Some(first) = words.first_mut().filter(|first| Path::new(first).is_relative())
        && let Some(found) = find_on_path(&first.to_string_lossy(), folder)
    {
        *first = found.into();
    }
    words
}
