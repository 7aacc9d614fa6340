//! Turns another judge's package into one of ours. It runs nothing from the package outside the sandbox.

mod accounting;
mod commands;
mod conversion;
mod draft;
mod examples;
mod generators;
mod languages;
mod layout;
mod links;
pub mod manifest;
mod new_tests;
mod python;
mod ranges;
mod round;
mod sharing;
mod solutions;
mod statements;
mod time_rule;
mod timing;
mod trials;
mod typesetting;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub use draft::{Draft, DraftContent, TrialOutput};
pub use languages::{LANGUAGES, by_preference, is_header, is_source, language_called, language_of};
pub use new_tests::{NewTestName, NewTestPlace, NewTestRule, TestNaming};
pub use ranges::{SEED, StatedCommand};
pub use round::ImportedRound;
pub use solutions::{CRASHES, Expectation};
pub use time_rule::TimeRule;
use trials::ScratchPackage;
pub use trials::{ImportContext, ImportStep, reason_of};

use super::format::{Format, Import};
use super::losses::Losses;
use crate::diagnostic::{Diagnostic, Error, IoContext, Result, printable, some_of};
use crate::package::{IGNORED_BY_GIT, MANIFEST, Package};
use crate::store::{NewFolder, Tree, file_name, parent};

/// Imported tests are taken byte for byte, so a checkout must not change their line ends.
const KEPT_AS_BYTES: &str = "* -text\n";
const MOST_NAMES_SHOWN: usize = 12;

pub struct Imported {
    pub format: &'static Format,
    pub package: Package,
    pub losses: Losses,
    pub naming: TestNaming,
}

pub enum ImportResult {
    Task(Box<Imported>),
    Round(Box<ImportedRound>),
}

struct Importer<'a> {
    formats: &'static [Format],
    means: ImportContext<'a>,
    /// The names of the losses that do not stop it.
    accepted: &'a [String],
    /// Where the import is put together.
    made: PathBuf,
    /// Where it will be.
    shown: PathBuf,
    /// Files that were unpacked here are moved, not copied.
    scratch: PathBuf,
}

impl Importer<'_> {
    fn require_accepted(&self, losses: &Losses) -> Result<()> {
        if self.means.takes_what_it_can { Ok(()) } else { losses.require_accepted(self.accepted, "here") }
    }

    fn write(&self, name: &str, text: &str) -> Result<()> {
        fs::write(self.made.join(name), text).on("write", &self.shown.join(name))
    }
}

/// A package in a tree.
struct FoundPackage {
    format: &'static Format,
    import: &'static Import,
    /// With its slash; empty for the top.
    folder: String,
}

fn importable(formats: &'static [Format]) -> impl Iterator<Item = (&'static Format, &'static Import)> {
    formats.iter().filter_map(|format| Some((format, format.import.as_ref()?)))
}

fn found_in(formats: &'static [Format], tree: &Tree, folder: &str) -> Option<FoundPackage> {
    let is_there = |sign: &&str| {
        let start = format!("{folder}{sign}");
        tree.files.range(start.clone()..).next().is_some_and(|(name, _)| name.starts_with(&start))
    };
    let (format, import) = importable(formats).find(|(_, import)| import.signs.iter().any(is_there))?;
    Some(FoundPackage { format, import, folder: folder.to_owned() })
}

fn subfolders(tree: &Tree) -> BTreeSet<String> {
    tree.files.keys().filter_map(|name| Some(format!("{}/", name.split_once('/')?.0))).collect()
}

fn names_of(formats: &'static [Format]) -> String {
    some_of(importable(formats).map(|(format, _)| format.name), usize::MAX)
}

/// The files and folders at its top, for people.
fn top_of(tree: &Tree) -> String {
    let names: BTreeSet<&str> = tree.names("").filter_map(|name| name.split_inclusive('/').next()).collect();
    if names.is_empty() {
        "no file".to_owned()
    } else {
        printable(some_of(names, MOST_NAMES_SHOWN).as_bytes())
    }
}

/// Other formats use the same names for their settings, so a package with no test at all may be in one of those.
fn no_tests(formats: &'static [Format], found: &FoundPackage, tree: &Tree) -> Error {
    let (name, tests) = (found.format.name, found.import.tests);
    let message = format!(
        "the package has no tests where {name} keeps them, so it may be in a format that olympack does not read"
    );
    let seen =
        format!("it was taken for {name}, which has its tests in {tests}; at its top are {}", top_of(tree));
    Diagnostic::error(message)
        .output(seen)
        .help(format!("add the tests; the formats that are read are {}", names_of(formats)))
        .into()
}

fn detect(formats: &'static [Format], tree: &Tree, source: &Path) -> Result<FoundPackage> {
    if let Some(found) = found_in(formats, tree, "") {
        return Ok(found);
    }
    let mut found: Vec<FoundPackage> =
        subfolders(tree).iter().filter_map(|folder| found_in(formats, tree, folder)).collect();
    let error = match found.len() {
        1 => return Ok(found.remove(0)),
        0 if tree.files.keys().any(|name| file_name(name) == MANIFEST) => {
            Diagnostic::error(format!("{} is in olympack's own format", source.display()))
                .help("unpack it, and use it as it is")
        }
        0 => {
            let message = format!(
                "{} is not a package in any of these formats: {}",
                source.display(),
                names_of(formats)
            );
            let signs = some_of(importable(formats).map(|(_, import)| import.signs[0]), usize::MAX);
            Diagnostic::error(message)
                .help(format!("such a package has one of {signs}; this one has {}", top_of(tree)))
        }
        count => Diagnostic::error(format!("{} holds {count} packages", source.display()))
            .help("import them one at a time"),
    };
    Err(error.into())
}

/// `target` appears whole, or not at all.
pub fn import(
    formats: &'static [Format],
    source: &Path,
    target: &Path,
    accepted: &[String],
    means: ImportContext,
) -> Result<ImportResult> {
    let pending = NewFolder::at(target)?;
    let scratch = pending.scratch().to_owned();
    let (made, shown) = (pending.content(), target.to_owned());
    let importer = Importer { formats, means, accepted, made, shown, scratch };
    let mut tree = Tree::open(source, &importer.scratch)?;
    tree.follow_links();
    links::follow_to_shared_modules(&mut tree, source);
    let name = source.canonicalize().on("open", source)?;
    let is_round =
        |tree: &Tree| found_in(formats, tree, "").is_none() && round::packages_in(formats, tree).len() > 1;
    // An archive of a contest has it in one folder.
    if let [top] = &Vec::from_iter(subfolders(&tree))[..]
        && found_in(formats, &tree, "").is_none()
    {
        let mut inner = tree.clone();
        inner.descend(top);
        if is_round(&inner) {
            tree = inner;
        }
    }

    let result = if is_round(&tree) {
        let round = round::import_round(&tree, file_name(&name.to_string_lossy()), &importer)?;
        let of_tasks = round.tasks.iter().map(|(folder, task)| (folder.as_str(), &task.losses));
        let mut losses = Losses::default();
        losses.add_those_of(&Vec::from_iter(of_tasks.chain([(round.id.as_str(), &round.losses)])));
        importer.require_accepted(&losses)?;
        ImportResult::Round(Box::new(round))
    } else {
        let task = import_one(tree, &name, &importer)?;
        importer.require_accepted(&task.losses)?;
        ImportResult::Task(Box::new(task))
    };
    pending.finish().map(|()| result)
}

fn import_one(mut tree: Tree, source: &Path, importer: &Importer) -> Result<Imported> {
    let found = detect(importer.formats, &tree, source)?;
    let FoundPackage { format, import, ref folder } = found;
    tree.descend(folder);
    let name = if folder.is_empty() { source.to_string_lossy().into_owned() } else { folder.clone() };
    let mut draft = Draft::new(&tree, &importer.scratch, importer.means.runner);
    (import.read)(&mut draft, file_name(name.trim_end_matches('/')).split('.').next().unwrap_or(""))?;
    if draft.manifest.tests_mut().next().is_none() {
        return Err(no_tests(importer.formats, &found, &tree));
    }
    draft.losses.changes_points_if(
        "missing-tests",
        draft.manifest.subtask.is_empty(),
        "the original has no secret tests, so there is no subtask; generate them with its own tools, and import it again",
    );
    draft.choose_pypy();
    let trials = ScratchPackage::new(importer.means, &importer.made, &importer.scratch);
    if !trials.skips(ImportStep::Statements) {
        draft.complete_statements()?;
    }
    draft.list_unused_files(import.harmless);
    place_files(&draft.files, &tree, importer)?;
    importer.write(".gitignore", IGNORED_BY_GIT)?;
    importer.write(".gitattributes", KEPT_AS_BYTES)?;
    let explained = |fault: &Diagnostic| Diagnostic {
        message: format!("the {} package does not translate: {}", format.name, fault.message),
        ..fault.clone()
    };
    let open = |draft: &Draft| {
        importer.write(MANIFEST, &draft.manifest.text()?)?;
        Package::open(importer.made.clone())
            .map_err(|error| Error::Broken(error.diagnostics().iter().map(explained).collect()))
    };
    draft.unlist_broken_documents(&open(&draft)?);
    if !trials.skips(ImportStep::Statements) {
        draft.convert_statements(&open(&draft)?, importer.means, &importer.scratch)?;
    }
    // These steps are slow, and an import that will be refused has no use for them.
    if importer.require_accepted(&draft.losses).is_ok() {
        timing::derive_time_limit(&mut draft, &trials)?;
        commands::replace_files(&mut draft, &trials, &importer.made)?;
    }
    let package = open(&draft)?;
    // A ready-made statement is true of the package as it came, so any later change can be held against it.
    if let Some((name, record)) = crate::statement::first_record(&package)? {
        fs::create_dir_all(parent(&importer.made.join(&name))).on("write in", &importer.shown)?;
        importer.write(&name, &record)?;
    }
    Ok(Imported { format, package, losses: draft.losses, naming: draft.naming })
}

/// What was unpacked into `scratch` is moved, and the rest is copied.
fn place_files(files: &BTreeMap<String, DraftContent>, tree: &Tree, importer: &Importer) -> Result<()> {
    let Importer { made: folder, shown, scratch, .. } = importer;
    let mut moved: HashMap<&PathBuf, PathBuf> = HashMap::new();
    for (name, content) in files {
        let (path, shown) = (folder.join(name), shown.join(name));
        fs::create_dir_all(parent(&path)).on("write", &shown)?;
        match content {
            DraftContent::Text(text) => fs::write(&path, text).on("write", &shown)?,
            DraftContent::Files(parts) => match &parts[..] {
                [original] if original.starts_with(scratch) && !moved.contains_key(original) => {
                    fs::rename(original, &path).on("write", &shown)?;
                    moved.insert(original, path);
                }
                _ => {
                    let mut copy = File::create_new(&path).on("write", &shown)?;
                    for original in parts {
                        let original = moved.get(original).unwrap_or(original);
                        tree.allow_copy(original).on("write", &shown)?;
                        let mut file = File::open(original).on("read", original)?;
                        io::copy(&mut file, &mut copy).on("write", &shown)?;
                    }
                }
            },
        }
    }
    Ok(())
}
