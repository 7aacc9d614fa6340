//! Finds the real compiler behind a name, and knows when it has changed without starting it.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::language::{Family, Language};
use crate::diagnostic::{Diagnostic, Result};
use crate::sandbox::{Limits, Request, Sandbox, Streams};
use crate::store::{Hash, Stamp, Store, parent};

/// What rustup, pyenv and their like look at to choose a version.
const SELECTING_VARIABLES: [&str; 6] =
    ["RUSTUP_TOOLCHAIN", "RUSTUP_HOME", "PYENV_VERSION", "PYENV_ROOT", "PYTHONHOME", "JAVA_HOME"];
const SELECTING_FILES: [&str; 5] =
    ["rust-toolchain", "rust-toolchain.toml", ".python-version", ".java-version", ".tool-versions"];
const DESCRIBE_PYTHON: &str = "import sys, sysconfig; print(sys.executable, sys.implementation.name, sys.version.split()[0], sys.prefix, sys.base_prefix, sysconfig.get_path('purelib'), sep='\\n')";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Toolchain {
    pub path: PathBuf,
    pub version: String,
    /// What it reads outside the system's own folders.
    pub reads: Vec<PathBuf>,
    parts: Vec<(PathBuf, Option<Stamp>)>,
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
    pub fn identity(&self) -> Hash {
        let parts: Vec<_> = self.parts.iter().map(|(path, stamp)| (path.as_os_str(), stamp)).collect();
        Hash::key("toolchain", &(&self.version, parts))
    }

    /// Its version and flags, for the record.
    pub fn describe(&self, language: &Language) -> String {
        format!("{} {}", self.version, language.flags.join(" ")).trim().to_owned()
    }

    /// For a script, or with none for a binary.
    pub fn of_interpreter(path: Option<PathBuf>) -> Toolchain {
        let parts = path.iter().map(|path| (path.clone(), Stamp::at(path))).collect();
        Toolchain {
            reads: path.iter().cloned().collect(),
            path: path.unwrap_or_default(),
            version: String::new(),
            parts,
        }
    }

    /// The inner error says why the language cannot be used here.
    pub fn locate(
        language: &Language,
        folder: &Path,
        sandbox: &Sandbox,
        store: Option<&Store>,
    ) -> Result<Result<Toolchain, Diagnostic>> {
        let Some(found) = find_on_path(&language.compiler, folder) else {
            let message =
                format!("`{}` is not installed, and {} programs need it", language.compiler, language.name);
            return Ok(Err(Diagnostic::error(message)
                .help(format!("install it, or name another in `[languages.{}] compiler`", language.name))));
        };
        let key = Hash::key(
            "compiler",
            &(language.family, found.as_os_str(), Stamp::at(&found), selection(folder)),
        );
        let is_unchanged =
            |known: &Toolchain| known.parts.iter().all(|(path, stamp)| Stamp::at(path) == *stamp);
        if let Some(known) = store.and_then(|store| store.steps.get(key)).filter(is_unchanged) {
            return Ok(Ok(known));
        }
        let probed = Probe { sandbox, folder, found: &found }.run(language.family)?;
        if let (Ok(toolchain), Some(store)) = (&probed, store) {
            store.steps.put(key, toolchain)?;
        }
        Ok(probed.map_err(|words| {
            let message =
                format!("`{}` does not work, and {} programs need it", found.display(), language.name);
            Diagnostic::error(message).output(words).help("repair or reinstall it")
        }))
    }
}

fn selection(folder: &Path) -> impl Serialize {
    let home = |variable: &str, default: &str| {
        env::var_os(variable).map_or_else(|| env::home_dir().unwrap_or_default().join(default), PathBuf::from)
    };
    let global =
        [home("RUSTUP_HOME", ".rustup").join("settings.toml"), home("PYENV_ROOT", ".pyenv").join("version")];
    let local = folder.ancestors().flat_map(|folder| SELECTING_FILES.map(|name| folder.join(name)));
    (
        SELECTING_VARIABLES.map(env::var_os),
        local.chain(global).map(|path| Stamp::at(&path)).collect::<Vec<_>>(),
    )
}

struct Probe<'a> {
    sandbox: &'a Sandbox,
    folder: &'a Path,
    found: &'a Path,
}

impl Probe<'_> {
    /// The lines that it prints, or else its complaint.
    fn ask(&self, arguments: &[&str]) -> Result<Result<Vec<String>, String>> {
        let limits = Limits::new(Duration::from_secs(60), 2 << 30, 1 << 20);
        let request = Request::trusted(self.found, arguments, self.folder, limits);
        let outcome = self.sandbox.run(request, Streams::default())?;
        let printed = String::from_utf8_lossy(if outcome.stdout.is_empty() {
            &outcome.stderr
        } else {
            &outcome.stdout
        });
        let lines: Vec<String> =
            printed.lines().filter(|line| !line.trim().is_empty()).map(str::to_owned).collect();
        Ok(if outcome.succeeded() && !lines.is_empty() { Ok(lines) } else { Err(outcome.words()) })
    }

    fn first_line(&self, arguments: &[&str]) -> Result<Result<String, String>> {
        Ok(self.ask(arguments)?.map(|mut lines| lines.remove(0)))
    }

    fn run(&self, family: Family) -> Result<Result<Toolchain, String>> {
        let toolchain = |path: PathBuf, version, mut reads: Vec<PathBuf>, others: &[PathBuf]| {
            let parts = others.iter().chain([&path]).map(|part| (part.clone(), Stamp::at(part))).collect();
            reads.push(real(&path));
            reads.retain(|path| path.exists());
            Toolchain { path, version, reads, parts }
        };
        let found = self.found.to_owned();
        if family == Family::Python {
            return Ok(self.ask(&["-I", "-c", DESCRIBE_PYTHON])?.and_then(|lines| match &lines[..] {
                [.., path, name, version, own, base, packages] => {
                    let reads = [own, base].into_iter().flat_map(|prefix| {
                        ["lib", "lib64", "lib_pypy", "pyvenv.cfg"].map(|part| Path::new(prefix).join(part))
                    });
                    Ok(toolchain(
                        path.into(),
                        format!("{name} {version}"),
                        reads.collect(),
                        &[packages.into()],
                    ))
                }
                _ => Err(lines.join("\n")),
            }));
        }
        let version = match (self.first_line(&["--version"])?, family) {
            (Ok(version), _) => version,
            // Not every compiler knows the flag.
            (Err(_), Family::Other) => "of an unknown version".to_owned(),
            (Err(words), _) => return Ok(Err(words)),
        };
        Ok(match family {
            Family::Rust => self.first_line(&["--print", "sysroot"])?.map(PathBuf::from).map(|sysroot| {
                // rustup's proxy cannot run confined; any other wrapper is the user's choice.
                let size = |path: &Path| path.metadata().map(|file| file.len()).ok();
                let is_proxy = size(&found) == size(&found.with_file_name("rustup"));
                let own = sysroot.join("bin/rustc");
                let reads = vec![sysroot.join("lib"), own.clone()];
                toolchain(if is_proxy { own.clone() } else { found }, version, reads, &[own])
            }),
            Family::Java => self.ask(&["-J-XshowSettings:properties", "-J-version"])?.map(|lines| {
                let home =
                    lines.iter().find_map(|line| line.trim().strip_prefix("java.home = ")).map(PathBuf::from);
                let home = home.unwrap_or_else(|| parent(parent(&real(&found))).to_owned());
                // Distributions link a JDK's settings to /etc.
                let settings = Path::new("/etc").read_dir().into_iter().flatten().flatten();
                let settings = settings
                    .filter(|entry| entry.file_name().to_string_lossy().starts_with("java"))
                    .map(|entry| entry.path());
                let reads = ["bin", "lib", "conf", "release"]
                    .map(|part| home.join(part))
                    .into_iter()
                    .chain(settings)
                    .collect();
                toolchain(home.join("bin/javac"), version, reads, &[home.join("lib/modules")])
            }),
            Family::C => {
                let inner: Vec<PathBuf> = self
                    .first_line(&["-print-prog-name=cc1plus"])?
                    .into_iter()
                    .map(PathBuf::from)
                    .filter(|path| path.is_absolute())
                    .collect();
                Ok(toolchain(found.clone(), version, installation(&found), &inner))
            }
            _ => Ok(toolchain(found.clone(), version, installation(&found), &[])),
        })
    }
}

/// The folders of a compiler that is installed apart from the system, as in `/opt/gcc/bin/g++`.
fn installation(compiler: &Path) -> Vec<PathBuf> {
    let compiler = real(compiler);
    let (bin, prefix) = (parent(&compiler), parent(parent(&compiler)));
    if !bin.ends_with("bin")
        || ["/", "/usr"].map(Path::new).contains(&prefix)
        || env::home_dir().is_some_and(|home| home.starts_with(prefix))
    {
        return Vec::new();
    }
    let is_part = |name: &str| {
        ["bin", "lib", "lib64", "libexec", "include"].contains(&name) || name.contains("-linux-")
    };
    let entries = prefix.read_dir().into_iter().flatten().flatten();
    entries.filter(|entry| is_part(&entry.file_name().to_string_lossy())).map(|entry| entry.path()).collect()
}
