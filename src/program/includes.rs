//! The files beside a source that it names, found by reading it and running nothing.

use std::collections::HashSet;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::family::Family;
use super::language::{Language, Languages};
use crate::package::{Content, MANIFEST, Package, ROUND_MANIFEST, SHARED, TESTS_DATA, Tool};
use crate::store::{CACHE, parent};

const MOST_FILES: usize = 1000;
pub const LARGEST_SOURCE: u64 = 16 << 20;

/// Which of the named files a source may have.
pub enum Access<'a> {
    /// Its own file and nothing else.
    Nothing,
    /// Headers and modules under its folder that are not the package's programs or tests.
    Visitor(&'a SecretFiles),
    /// Any file under `base`.
    Author,
}

/// The package's programs and tests, known by inode so that no link leads to them.
pub struct SecretFiles {
    files: HashSet<(u64, u64)>,
    folders: Vec<PathBuf>,
    root: PathBuf,
    /// The words of the package's programs and flags, among which is the name of each header that they may use.
    mentioned: HashSet<String>,
}

impl SecretFiles {
    pub fn of(package: &Package, languages: &Languages) -> SecretFiles {
        let solutions = package.solutions.iter().map(|solution| &solution.path);
        let tools = package.tools().flat_map(Tool::files);
        let typed = package.tests.iter().flat_map(|test| {
            test.typed_file().into_iter().chain(test.answer.as_ref().and_then(Content::file))
        });
        let frames = package
            .generators
            .values()
            .flat_map(|generator| generator.header.iter().chain(&generator.footer));
        let listed = solutions.chain(tools).chain(typed).chain(frames);
        let named = listed.map(|path| path.as_str()).chain([MANIFEST, TESTS_DATA, CACHE]);
        let root = package.root.canonicalize().unwrap_or_else(|_| package.root.clone());
        let mut sources = Vec::new();
        for (path, _) in package.programs() {
            let source = package.root.join(path.as_str());
            let used = languages.of_file(&source).map(|language| files_used_by(package, &source, language));
            sources.extend(used.into_iter().flatten().map(|name| package.root.join(name)).chain([source]));
        }
        let flags =
            languages.all().iter().flat_map(|language| language.flags.iter().chain(&language.compile));
        let texts = sources.iter().filter_map(|path| crate::text::read(path).ok()).chain(flags.cloned());
        let mentioned = texts.flat_map(|text| file_names_in(&text)).collect();
        let mut secrets = SecretFiles { files: HashSet::new(), folders: Vec::new(), root, mentioned };
        // A header may be used by one that only a flag or a macro names, so all in a folder of headers are secret.
        let search_folders = |language: &Language| language.family.rules().search_folders(&language.flags);
        let searched = languages.all().iter().filter_map(search_folders);
        let searched = searched.flatten().filter(|folder| folder.is_relative() && folder != Path::new("."));
        let paths =
            named.map(PathBuf::from).chain(searched).map(|path| package.root.join(path)).chain(sources);
        for path in paths.filter_map(|path| path.canonicalize().ok()) {
            match path.metadata() {
                Ok(file) if file.is_file() => drop(secrets.files.insert((file.dev(), file.ino()))),
                _ => secrets.folders.push(path),
            }
        }
        secrets
    }

    /// A header may be half the reference. A source in a folder above a package gets none of it, nor of its round's
    /// shared files, and one in it nothing that a listed program may use.
    fn covers(&self, real: &Path, base: &Path) -> bool {
        let is_closed = |folder: &Path| {
            folder.join(MANIFEST).exists()
                || (folder.ends_with(SHARED) && parent(folder).join(ROUND_MANIFEST).exists())
        };
        let name = real.file_name().unwrap_or_default().to_string_lossy();
        real.ancestors().take_while(|folder| !base.starts_with(folder)).any(is_closed)
            || (real.starts_with(&self.root) && self.mentioned.contains(&*name))
            || self.folders.iter().any(|folder| real.starts_with(folder))
            || real.metadata().is_ok_and(|file| self.files.contains(&(file.dev(), file.ino())))
    }
}

fn file_names_in(text: &str) -> Vec<String> {
    let words = text.split(|letter: char| !letter.is_alphanumeric() && !"._-+".contains(letter));
    words.filter(|word| word.contains('.')).map(str::to_owned).collect()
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
        // A link could lead to any of the user's files.
        _ => real.starts_with(base),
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
