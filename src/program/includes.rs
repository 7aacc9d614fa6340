//! The files beside a source that it names, found by reading it and running nothing.

use std::collections::HashSet;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::LARGEST_SOURCE;
use super::language::Family;
use crate::package::{Content, MANIFEST, Package, TESTS_DATA};
use crate::store::{CACHE, parent};

const MOST_FILES: usize = 1000;
const HEADERS: [&str; 8] = ["h", "hh", "hpp", "hxx", "h++", "inc", "ipp", "tpp"];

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
        let tools = package.tools().flat_map(|(tool, _)| tool.files());
        let typed = package.tests.iter().flat_map(|test| {
            test.typed_file().into_iter().chain(test.answer.as_ref().and_then(Content::file))
        });
        let named = solutions
            .chain(tools)
            .chain(typed)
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

    /// From a source in a folder above the package, all of it is kept: a header may be half the reference.
    fn hold(&self, real: &Path, base: &Path) -> bool {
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
        let mut names = candidates(&text, &file, family);
        if matches!(access, Access::Author)
            && matches!(family, Family::Python | Family::Other)
            && !text.contains('\0')
        {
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
    files.into_iter().skip(1).filter_map(|path| Some(path.strip_prefix(base).ok()?.to_owned())).collect()
}

fn is_allowed(path: &Path, base: &Path, family: Family, access: &Access) -> bool {
    let Some(real) = path.canonicalize().ok().filter(|real| real.is_file()) else { return false };
    let extension = real.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_module = match family {
        Family::C => HEADERS.contains(&extension.as_str()),
        Family::Rust => extension == "rs",
        Family::Python => extension == "py",
        Family::Java => extension == "java",
        Family::Other => false,
    };
    match access {
        Access::Visitor(secrets) => is_module && real.starts_with(base) && !secrets.hold(&real, base),
        _ => true,
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// Too many does no harm: a name that is no file is dropped.
fn candidates(text: &str, file: &Path, family: Family) -> HashSet<PathBuf> {
    let quoted = |line: &str| line.split('"').skip(1).step_by(2).map(PathBuf::from).collect::<Vec<_>>();
    let lines_with = |word: &'static str| text.lines().filter(move |line| line.contains(word));
    let after = |keywords: &[&str]| {
        words(text)
            .zip(words(text).skip(1))
            .filter(|(first, _)| keywords.contains(first))
            .map(|(_, name)| name)
            .collect::<Vec<_>>()
    };
    match family {
        Family::C => lines_with("include").flat_map(quoted).collect(),
        Family::Rust => {
            let stem = file.file_stem().unwrap_or_default().to_string_lossy();
            let places = |name: &str| {
                [
                    format!("{name}.rs"),
                    format!("{name}/mod.rs"),
                    format!("{stem}/{name}.rs"),
                    format!("{stem}/{name}/mod.rs"),
                ]
            };
            after(&["mod"])
                .into_iter()
                .flat_map(places)
                .map(PathBuf::from)
                .chain(lines_with(".rs\"").flat_map(quoted))
                .collect()
        }
        Family::Python => python_modules(text),
        Family::Java => {
            let own = after(&["class", "interface", "enum", "record"]);
            words(text)
                .filter(|word| word.starts_with(char::is_uppercase) && !own.contains(word))
                .map(|word| format!("{word}.java").into())
                .collect()
        }
        Family::Other => HashSet::new(),
    }
}

fn python_modules(text: &str) -> HashSet<PathBuf> {
    let mut files = HashSet::new();
    let mut lines = text.lines();
    while let Some(line) = lines.find(|line| line.contains("import")) {
        let mut statement = line.to_owned();
        while (statement.ends_with('\\') || (statement.contains('(') && !statement.contains(')')))
            && let Some(more) = lines.next()
        {
            statement = statement + " " + more;
        }
        let names: Vec<&str> = statement
            .split(|letter: char| !letter.is_alphanumeric() && !"_.".contains(letter))
            .filter(|name| !name.is_empty())
            .collect();
        let package = names.windows(2).find(|pair| pair[0] == "from").map_or("", |pair| pair[1]);
        for module in names.iter().take(MOST_FILES).flat_map(|name| {
            [name.to_string(), format!("{package}{}{name}", if package.ends_with('.') { "" } else { "." })]
        }) {
            let mut path = PathBuf::from(
                "../".repeat((module.len() - module.trim_start_matches('.').len()).saturating_sub(1)),
            );
            for part in module.split('.').filter(|part| !part.is_empty()).take(20) {
                path.push(part);
                files.extend([path.with_extension("py"), path.join("__init__.py")]);
            }
        }
    }
    files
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
