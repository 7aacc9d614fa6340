//! The files beside a source that it names, found by reading it and running nothing.

use std::collections::HashSet;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::family::Family;
use super::language::Language;
use crate::package::{Content, MANIFEST, Package, TESTS_DATA, Tool};
use crate::store::{CACHE, parent};

const MOST_FILES: usize = 1000;
pub const LARGEST_SOURCE: u64 = 16 << 20;

/// Which of the named files a source may have.
pub enum Access<'a> {
    /// Its own file and nothing else.
    Nothing,
    /// Headers and modules under its folder that are not the package's programs or tests.
    Visitor(&'a Secrets),
    /// Any file under `base`.
    Author,
}

/// The package's programs and tests, known by inode so that no link leads to them.
pub struct Secrets {
    files: HashSet<(u64, u64)>,
    folders: Vec<PathBuf>,
    root: PathBuf,
}

impl Secrets {
    pub fn of(package: &Package) -> Secrets {
        let solutions = package.solutions.iter().map(|solution| &solution.path);
        let tools = package.tools().flat_map(Tool::files);
        let typed = package.tests.iter().flat_map(|test| {
            test.typed_file().into_iter().chain(test.answer.as_ref().and_then(Content::file))
        });
        let named = solutions
            .chain(tools)
            .chain(typed)
            .chain(
                package
                    .generators
                    .values()
                    .flat_map(|generator| generator.header.iter().chain(&generator.footer)),
            )
            .map(|path| path.as_str())
            .chain([MANIFEST, TESTS_DATA, CACHE]);
        let root = package.root.canonicalize().unwrap_or_else(|_| package.root.clone());
        let mut secrets = Secrets { files: HashSet::new(), folders: Vec::new(), root };
        for path in named.filter_map(|path| package.root.join(path).canonicalize().ok()) {
            match path.metadata() {
                Ok(file) if file.is_file() => drop(secrets.files.insert((file.dev(), file.ino()))),
                _ => secrets.folders.push(path),
            }
        }
        secrets
    }

    /// A source in a folder above the package gets none of it: a header may be half the reference.
    fn covers(&self, real: &Path, base: &Path) -> bool {
        (real.starts_with(&self.root) && !base.starts_with(&self.root))
            || self.folders.iter().any(|folder| real.starts_with(folder))
            || real.metadata().is_ok_and(|file| self.files.contains(&(file.dev(), file.ino())))
    }
}

/// The paths, relative to `base`, of all that `source` names directly or through others. Both are real paths.
pub fn named_by(source: &Path, base: &Path, family: Family, access: &Access) -> Vec<PathBuf> {
    let mut files = vec![source.to_owned()];
    let mut next = 0;
    while let Some(file) = files.get(next).cloned().filter(|_| !matches!(access, Access::Nothing)) {
        next += 1;
        let is_small = file.metadata().is_ok_and(|file| file.len() <= LARGEST_SOURCE);
        let text = if is_small { crate::text::read(&file).unwrap_or_default() } else { String::new() };
        let mut names = family.rules().named_files(&text, &file);
        if matches!(access, Access::Author) && family.rules().is_script() && !text.contains('\0') {
            names.extend(mentioned(&text, parent(&file), base));
        }
        for path in names.iter().flat_map(|name| {
            [parent(&file), parent(source)].map(|folder| path_clean::clean(folder.join(name)))
        }) {
            if files.len() < MOST_FILES
                && path.starts_with(base)
                && !files.contains(&path)
                && is_allowed(&path, base, family, access)
            {
                files.push(path);
            }
        }
    }
    let mut named: Vec<PathBuf> =
        files.iter().skip(1).filter_map(|path| Some(path.strip_prefix(base).ok()?.to_owned())).collect();
    named.sort();
    named
}

/// The other files of the package that one of the author's sources names.
pub fn files_used_by(package: &Package, source: &Path, language: &Language) -> Vec<PathBuf> {
    named_by(source, &package.root, language.family, &Access::Author)
}

fn is_allowed(path: &Path, base: &Path, family: Family, access: &Access) -> bool {
    let Some(real) = path.canonicalize().ok().filter(|real| real.is_file()) else { return false };
    let extension = real.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_module = family.rules().is_module(&extension);
    match access {
        Access::Visitor(secrets) => is_module && real.starts_with(base) && !secrets.covers(&real, base),
        _ => true,
    }
}

/// A script finds its files as it runs, so it gets each one beside it whose name it holds, and every
/// Python file of the package if it changes where modules are sought.
fn mentioned(text: &str, folder: &Path, base: &Path) -> Vec<PathBuf> {
    let tokens: HashSet<&str> = text
        .split(|letter: char| !letter.is_alphanumeric() && !"._-/".contains(letter))
        .map(|token| token.trim_start_matches('/'))
        .collect();
    let beside = tokens
        .into_iter()
        .filter(|token| token.contains('.') && *token != MANIFEST && !token.starts_with(TESTS_DATA))
        .map(|token| folder.join(token));
    let mut files: Vec<PathBuf> = beside.filter(|path| path.is_file()).collect();
    if ["sys.path", "importlib", "__import__"].iter().any(|sign| text.contains(sign)) {
        let is_ours = |entry: &walkdir::DirEntry| {
            entry.depth() == 0
                || !(entry.file_name().as_encoded_bytes().starts_with(b".")
                    || entry.path().join("pyvenv.cfg").exists())
        };
        let all =
            WalkDir::new(base).into_iter().filter_entry(is_ours).flatten().map(walkdir::DirEntry::into_path);
        files.extend(all.filter(|path| path.extension().is_some_and(|extension| extension == "py")));
    }
    files
}
