//! What a confined program or compiler may read.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::family::{Family, jvm_files};
use super::job::COMPILER_VARIABLES;
use super::language::Language;
use super::system::{COMPILER_PARTS, libraries};
use super::toolchain::{Toolchain, find_on_path};
use crate::diagnostic::{Diagnostic, Result};
use crate::package::Package;
use crate::sandbox::Request;
use crate::store::parent;

const LIBRARY_PATH: &str = "LD_LIBRARY_PATH";
/// Node and Free Pascal do not start without theirs.
const SETTINGS_OF_RUNTIMES: [&str; 2] = ["/etc/ssl/openssl.cnf", "/etc/fpc.cfg"];

pub fn is_library(path: &Path) -> bool {
    path.is_absolute()
        && path.canonicalize().is_ok_and(|real| libraries().iter().any(|folder| real.starts_with(folder)))
}

/// The folders of libraries in `LD_LIBRARY_PATH`, which a compiler or a runtime from `module load` needs.
fn library_path(package: &Package) -> Vec<PathBuf> {
    let has_library = |folder: &PathBuf| {
        let mut entries = folder.read_dir().into_iter().flatten().flatten();
        entries.any(|entry| entry.file_name().to_string_lossy().split('.').skip(1).any(|part| part == "so"))
    };
    let is_apart = |folder: &PathBuf| {
        let holds_home = crate::store::home().is_some_and(|home| home.starts_with(folder));
        !holds_home && !package.root.starts_with(folder) && !folder.starts_with(&package.root)
    };
    let list = std::env::var_os(LIBRARY_PATH).unwrap_or_default();
    let given = std::env::split_paths(&list).filter(|folder| folder.is_absolute());
    given.filter_map(|folder| folder.canonicalize().ok()).filter(is_apart).filter(has_library).collect()
}

/// Lets a confined program use the libraries in `LD_LIBRARY_PATH`.
pub fn add_library_path(
    package: &Package,
    reads: &mut Vec<OsString>,
    environment: &mut Vec<(OsString, OsString)>,
) {
    let folders = library_path(package);
    if let Some(list) = std::env::join_paths(&folders).ok().filter(|list| !list.is_empty()) {
        reads.extend(folders.iter().map(Into::into));
        environment.push((LIBRARY_PATH.into(), list));
    }
}

/// The `java` on the `PATH`, for an added language that runs on it.
fn java_of(language: &Language) -> Option<PathBuf> {
    find_on_path(language.run.first().filter(|word| *word == "java")?, Path::new("."))?.canonicalize().ok()
}

/// What both its compiler and its programs may read.
fn of_language(language: &Language) -> impl Iterator<Item = OsString> {
    let settings = matches!(language.family, Family::Other | Family::Node | Family::Native)
        .then_some(SETTINGS_OF_RUNTIMES);
    let of_java = java_of(language).into_iter().flat_map(|java| jvm_files(parent(parent(&java))));
    libraries()
        .into_iter()
        .chain(of_java.map(Into::into))
        .chain(settings.into_iter().flatten().map(Into::into))
        .chain(language.reads.iter().map(Into::into))
}

pub fn of_runtime(toolchain: &Toolchain, language: &Language) -> Vec<OsString> {
    of_language(language)
        .chain(language.family.rules().runtime_files(toolchain).into_iter().map(Into::into))
        .collect()
}

pub fn of_compiler(toolchain: &Toolchain, language: &Language) -> Vec<OsString> {
    of_language(language)
        .chain(COMPILER_PARTS.map(Into::into))
        .chain(toolchain.reads.iter().map(Into::into))
        .collect()
}

/// What a confined compiler needs in order to find its own parts.
pub fn environment_of_compiler(toolchain: &Toolchain, language: &Language) -> Vec<(OsString, OsString)> {
    let (own, java) = (parent(&toolchain.path), java_of(language));
    let mut path = OsString::new();
    for folder in java.iter().map(|java| parent(java)).chain([own]) {
        path.extend([folder.as_os_str(), ":".as_ref()]);
    }
    path.push("/usr/local/bin:/usr/bin:/bin");
    let conda = parent(own).join("conda-meta").is_dir().then(|| ("CONDA_PREFIX".into(), parent(own).into()));
    [("PATH".into(), path)].into_iter().chain(conda).collect()
}

/// The user's own settings for where programs, headers and libraries are, and the folders of the last two.
pub fn add_search_paths(request: &mut Request) {
    // A compiler may be a script that starts the next one of its name.
    let path = request.bare_environment.iter_mut().find(|(name, _)| name == "PATH");
    if let (Some((_, path)), Some(mut users)) = (path, std::env::var_os("PATH")) {
        users.extend([":".as_ref(), path.as_os_str()]);
        *path = users;
    }
    for name in COMPILER_VARIABLES {
        if let Some(list) = std::env::var_os(name) {
            request.reads.extend(std::env::split_paths(&list).map(Into::into));
            request.bare_environment.push((name.into(), list));
        }
    }
}

/// Whether a program is in a folder of commands, and not the package's.
pub fn is_installed(program: &Path, package: &Package) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let usual = ["/bin", "/usr/bin", "/usr/local/bin"].map(PathBuf::from);
    let mut folders = std::env::split_paths(&path).filter(|folder| folder.is_absolute()).chain(usual);
    folders.any(|folder| program.parent() == Some(&folder))
        && program.canonicalize().is_ok_and(|real| !real.starts_with(&package.root))
}

/// A rule covers all beneath its folder, so the package must not be there.
pub fn check_is_apart(reads: &[OsString], package: &Package) -> Result<()> {
    let holds_package = |path: &&OsString| {
        package.root.starts_with(Path::new(path).canonicalize().unwrap_or_else(|_| path.into()))
    };
    let Some(path) = reads.iter().find(holds_package) else { return Ok(()) };
    let message =
        format!("the package is inside {}, which confined programs must be able to read", path.display());
    let help = "move the package elsewhere, or pass --no-sandbox if you trust the programs";
    Err(Diagnostic::error(message).help(help).into())
}
