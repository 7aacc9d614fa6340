//! The files that the package hands to contestants. One that is a secret by its place or its bytes stops the kit.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::judge::Suite;
use crate::package::{Content, MANIFEST, Package, PackagePath, Tool};
use crate::program::{Languages, files_used_by};
use crate::store::{Hash, Store, file_name};

pub struct PublicFile {
    /// In the kit.
    pub name: String,
    pub path: PathBuf,
}

/// What each secret is called, by its bytes.
struct Secrets {
    /// Never handed out.
    strict: HashMap<Hash, String>,
    /// Handed out only if a list names that very file, as an output-only task's checker may be.
    unless_named: HashMap<Hash, String>,
}

/// The attachments, and the graders' public files and templates. A folder keeps its shape.
pub fn files(
    package: &Package,
    languages: &Languages,
    store: &Store,
    suite: &Suite,
) -> Result<Vec<PublicFile>> {
    let of_graders = package.graders.values().flat_map(|grader| grader.public.iter().chain(&grader.template));
    let listed: Vec<&PackagePath> = of_graders.chain(&package.attachments).collect();
    if listed.is_empty() {
        return Ok(Vec::new());
    }
    package.require_all(listed.iter().copied())?;
    let (secrets, mut files, mut faults) =
        (Secrets::of(package, languages, store, suite)?, Vec::new(), Vec::new());
    for given in listed {
        let top = package.root.join(given.as_str());
        for path in files_at(&top)? {
            let within = path.strip_prefix(&top).unwrap_or(&path).to_string_lossy();
            let suffix = if within.is_empty() { String::new() } else { format!("/{within}") };
            let shown = given.with(format!("{}{suffix}", given.value));
            let hash = fingerprint(store, &package.require(&shown)?)?;
            let unnamed = || secrets.unless_named.get(&hash).filter(|_| !suffix.is_empty());
            match secrets.strict.get(&hash).or_else(unnamed) {
                Some(secret) => faults.push(leak(package, &shown, secret)),
                None => files.push(PublicFile { name: format!("{}{suffix}", file_name(given)), path }),
            }
        }
    }
    if faults.is_empty() { Ok(files) } else { Err(Error::Broken(faults)) }
}

/// The same for copies of a small text that differ only in their spaces and line ends.
fn fingerprint(store: &Store, path: &Path) -> Result<Hash> {
    const LARGEST_TEXT: u64 = 256 << 10;
    if path.metadata().on("read", path)?.len() > LARGEST_TEXT {
        return store.hash_of(path).on("read", path);
    }
    let text = crate::text::read(path).on("read", path)?;
    Ok(Hash::of(text.split_whitespace().collect::<Vec<_>>().join(" ").as_bytes()))
}

fn leak(package: &Package, path: &PackagePath, secret: &str) -> Diagnostic {
    let message = format!("contestants would get {}, which is {secret}", path.value);
    package.source.error(&path.span, message, "take it off this list, or out of this folder")
}

/// The file itself, or those in the folder that are not hidden.
fn files_at(top: &Path) -> Result<Vec<PathBuf>> {
    let is_shown = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut files = Vec::new();
    for entry in WalkDir::new(top).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_shown) {
        let entry = entry.on("read", top)?;
        if entry.file_type().is_file() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

impl Secrets {
    fn of(package: &Package, languages: &Languages, store: &Store, suite: &Suite) -> Result<Secrets> {
        let hashes = |name: &str| -> Result<Vec<Hash>> {
            let path = package.root.join(name);
            let top = if path.join("Cargo.toml").exists() { path.join("src") } else { path };
            let files = if top.exists() { files_at(&top)? } else { Vec::new() };
            files.iter().map(|file| fingerprint(store, file)).collect()
        };
        let add = |table: &mut HashMap<Hash, String>, name: &str, what: String| {
            hashes(name).map(|all| table.extend(all.into_iter().map(|hash| (hash, what.clone()))))
        };
        let (mut strict, mut unless_named) = (HashMap::new(), HashMap::new());
        add(&mut strict, MANIFEST, format!("{MANIFEST}, from which every test can be made"))?;
        for solution in &package.solutions {
            let is_correct = solution.is_reference || solution.is_correct(&package.max_points());
            let table = if is_correct { &mut strict } else { &mut unless_named };
            add(table, &solution.path, format!("the solution {}", solution.path.value))?;
        }
        for editorial in &package.texts.editorials {
            add(&mut strict, &editorial.path, format!("the editorial {}", editorial.path.value))?;
        }
        let of_graders = package.graders.values().flat_map(|grader| &grader.files);
        for path in package.tools().flat_map(Tool::files).chain(of_graders) {
            add(&mut unless_named, path, format!("the jury's {}", path.value))?;
        }
        for (path, _) in package.programs() {
            let source = package.root.join(path.as_str());
            let used = languages.of_file(&source).map(|language| files_used_by(package, &source, language));
            for name in used.iter().flatten().map(|name| name.to_string_lossy()) {
                add(&mut unless_named, &name, format!("{name}, a part of {}", path.value))?;
            }
        }
        for path in package.graders.values().flat_map(|grader| &grader.public) {
            hashes(path)?.iter().for_each(|hash| _ = unless_named.remove(hash));
        }
        let mut public = vec![Hash::of(b"")];
        for test in &suite.tests {
            let declared = &package.tests[test.id];
            let typed_answer = declared.answer.as_ref().and_then(Content::file);
            let sides = [
                ("input", Some(test.input), super::input(package, test), declared.typed_file()),
                ("answer", test.answer, super::answer(package, suite, test), typed_answer),
            ];
            for (side, built, shown, typed) in sides {
                let built = built.map(|hash| fingerprint(store, &store.path(hash))).transpose()?;
                // A typed file may have other line ends than the test that is made of it.
                let all = built.into_iter().chain(typed.map_or(Ok(Vec::new()), |path| hashes(path))?);
                match shown {
                    Some(_) => public.extend(all),
                    None => strict.extend(all.map(|hash| (hash, format!("the {side} of {}", declared.name)))),
                }
            }
        }
        public.iter().for_each(|hash| _ = strict.remove(hash));
        Ok(Secrets { strict, unless_named })
    }
}
