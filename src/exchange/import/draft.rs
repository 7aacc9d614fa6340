//! A package as it is being put together from another judge's: its manifest, and the files to write.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::languages::{LANGUAGES, is_header};
use super::manifest::{Bounds, GraderTable, LanguageTable, Manifest, TestTable, ToolTable};
use super::new_tests::TestNaming;
use super::ranges::StatedCommand;
use super::time_rule::TimeRule;
use crate::diagnostic::{IoContext, Result};
use crate::exchange::latex::LatexSources;
use crate::exchange::losses::Losses;
use crate::program::Language;
use crate::protocol::Protocol;
use crate::store::{Hash, Tree, extension, file_name, first_free, folder_of, stem};

const JUDGES_HEADERS: [&str; 2] = ["oi.h", "testlib.h"];

#[derive(Clone, PartialEq)]
pub enum DraftContent {
    /// One after another.
    Files(Vec<PathBuf>),
    Text(String),
}

/// What a program of the original did in the sandbox.
pub struct TrialOutput {
    pub printed: String,
    /// The names of the files that it wrote.
    pub written: Vec<String>,
}

/// Runs a source, confined, in an empty folder.
pub type TrialRunner<'a> = &'a dyn Fn(&Path) -> Result<TrialOutput>;

pub struct Draft<'a> {
    pub tree: &'a Tree,
    pub losses: Losses,
    pub naming: TestNaming,
    pub manifest: Manifest,
    /// Each file of the new package.
    pub files: BTreeMap<String, DraftContent>,
    /// The commands that the original runs its sources with, where their first lines do not decide.
    pub interpreters: HashMap<String, String>,
    /// The original dates from when `python` meant Python 2.
    pub plain_python_is_2: bool,
    /// How its judge derives the time limit, if the original states none.
    pub time_rule: Option<TimeRule>,
    pub(super) latex: LatexSources,
    pub(super) used: HashSet<&'a str>,
    /// How the original made the test in each of these files of the new package.
    pub(super) commands: IndexMap<String, StatedCommand>,
    /// The name in `[generators]` of each of the original's sources.
    pub(super) generator_names: HashMap<String, String>,
    /// The links for which something else stands.
    pub(super) followed_links: Vec<String>,
    /// The original's names of the programs that are carried.
    pub(super) programs: Vec<String>,
    /// By the hashes of the input and the answer.
    tests: HashMap<[Option<Hash>; 2], TestTable>,
    hashes: HashMap<&'a PathBuf, Hash>,
    scratch: &'a Path,
    runner: TrialRunner<'a>,
}

/// The start of a name, in the letters that an id may have.
pub fn plain_id(name: &str) -> String {
    name.chars().filter(|letter| letter.is_ascii_alphanumeric() || "-_".contains(*letter)).take(60).collect()
}

impl<'a> Draft<'a> {
    pub fn new(tree: &'a Tree, scratch: &'a Path, runner: TrialRunner<'a>) -> Draft<'a> {
        Draft {
            tree,
            losses: Losses::default(),
            naming: TestNaming::default(),
            manifest: Manifest { format: 1, ..Manifest::default() },
            files: BTreeMap::new(),
            interpreters: HashMap::new(),
            plain_python_is_2: false,
            time_rule: None,
            latex: LatexSources::default(),
            used: HashSet::new(),
            commands: IndexMap::new(),
            generator_names: HashMap::new(),
            followed_links: Vec::new(),
            programs: Vec::new(),
            tests: HashMap::new(),
            hashes: HashMap::new(),
            scratch,
            runner,
        }
    }

    pub fn name(&mut self, id: &str, title: Option<String>) {
        let plain = plain_id(id);
        let plain = plain.trim_start_matches(|first: char| !first.is_ascii_alphabetic());
        self.manifest.task.id = if plain.is_empty() { "task" } else { plain }.to_owned();
        self.manifest.task.title = title;
    }

    /// Each is what the original states, and what stands in for that. In milliseconds and bytes.
    pub fn limits(&mut self, time: (Option<f64>, f64), memory: (Option<f64>, f64)) {
        let bounds = Bounds::new(time.0.or(Some(time.1)), memory.0.or(Some(memory.1)));
        for (key, stated, value) in [("time", time.0, &bounds.time), ("memory", memory.0, &bounds.memory)] {
            if stated.is_none() {
                self.manifest.assumed_limits.push(key);
                let value = value.as_deref().unwrap_or("");
                let loss = format!("the original states no {key} limit, so {value} is assumed");
                let is_derived = key == "time" && self.time_rule.is_some();
                self.losses
                    .may_change_points_if(self.manifest.task.output_only.is_none() && !is_derived, loss);
            }
        }
        self.manifest.limits.bounds = bounds;
    }

    /// Puts a file at `wanted`, or beside it if that is taken, and returns where it went.
    pub fn place(&mut self, wanted: &str, content: DraftContent) -> String {
        let wanted = wanted.replace(|letter: char| "{}\\".contains(letter) || letter.is_control(), "_");
        let numbered = |copy| match copy {
            1 => wanted.clone(),
            _ => format!("{}{copy}-{}", folder_of(&wanted), file_name(&wanted)),
        };
        let place = first_free(numbered, |place| self.files.get(place).is_none_or(|known| *known == content));
        self.files.insert(place.clone(), content);
        place
    }

    /// Those of these files that exist, as one.
    pub fn joined(&mut self, names: &[&str]) -> DraftContent {
        names.iter().for_each(|name| self.mark_used(name));
        DraftContent::Files(names.iter().filter_map(|name| self.tree.files.get(*name).cloned()).collect())
    }

    /// If there is no such file, the package names it all the same, and its commands say that it is missing.
    pub fn copy(&mut self, name: &str, wanted: &str) -> String {
        if !self.tree.has(name) {
            self.losses.changes_points(
                "missing-file",
                format!("the original names {name}, and has no such file; put it at {wanted}"),
            );
            return wanted.to_owned();
        }
        let content = self.joined(&[name]);
        self.place(wanted, content)
    }

    /// `folder`, or else a numbered one in it, where each file can have its own name: sources find each other by those.
    pub(super) fn room_for(&self, folder: &str, files: &[(&str, &str)]) -> String {
        let fits = |folder: &str, (name, own): &(&str, &str)| {
            let content = DraftContent::Files(self.tree.files.get(*name).cloned().into_iter().collect());
            self.files.get(&format!("{folder}/{own}")).is_none_or(|known| *known == content)
        };
        first_free(
            |copy| if copy == 1 { folder.to_owned() } else { format!("{folder}/{copy}") },
            |folder| files.iter().all(|file| fits(folder, file)),
        )
    }

    /// Empty if it is missing or cannot be read.
    pub fn text_of(&self, name: &str) -> String {
        self.tree.text(name).ok().flatten().unwrap_or_default()
    }

    /// The headers and modules that a source may use: beside it, or in a folder below.
    pub fn companions(&self, name: &str) -> Vec<&'a str> {
        let (tree, own_folder) = (self.tree, folder_of(name));
        let mut found: Vec<&str> = Vec::new();
        let mut next = 0;
        while let Some(user) = if next == 0 { Some(name) } else { found.get(next - 1).copied() } {
            let text = self.text_of(user);
            let lines: Vec<&str> =
                text.lines().filter(|line| line.contains("import") || line.contains("include")).collect();
            let is_named = |other: &&str| match extension(other).as_str() {
                "py" => {
                    extension(user).starts_with("py")
                        && lines.iter().any(|line| crate::text::words(line).any(|word| word == stem(other)))
                }
                _ => lines.iter().any(|line| {
                    ['"', '>'].iter().any(|end| line.contains(&format!("{}{end}", file_name(other))))
                }),
            };
            let beside = tree
                .names(own_folder)
                .filter(|other| !own_folder.is_empty() || !other.contains('/') || is_header(other));
            let named: Vec<&str> =
                beside.filter(|other| *other != name && !found.contains(other)).filter(is_named).collect();
            found.extend(named);
            next += 1;
        }
        found
    }

    /// Copies a program to `folder` with its companions.
    pub(super) fn program(&mut self, name: &str, folder: &str) -> String {
        let start = folder_of(name).len();
        let needed: Vec<_> =
            self.companions(name).into_iter().map(|other| (other, &other[start..])).collect();
        let folder = self.room_for(folder, &needed);
        let text = self.text_of(name);
        for header in JUDGES_HEADERS.iter().filter(|header| text.contains(&format!("#include \"{header}\"")))
        {
            self.losses.may_change_points_if(
                needed.iter().all(|(_, own)| own != header),
                format!("{name} includes {header}, which its judge supplies; put a copy in {folder}/"),
            );
        }
        for (other, own) in needed {
            self.copy(other, &format!("{folder}/{own}"));
        }
        self.programs.push(name.to_owned());
        self.copy(name, &format!("{folder}/{}", self.name_by_language(name)))
    }

    pub fn tool(&mut self, name: &str, folder: &str, protocol: Option<Protocol>) -> ToolTable {
        ToolTable { path: Some(self.program(name, folder)), protocol, ..ToolTable::default() }
    }

    /// For what only a program of the original can tell.
    pub fn try_program(&self, name: &str) -> Result<TrialOutput> {
        let folder = tempfile::tempdir_in(self.scratch).on("write in", self.scratch)?;
        let place_of = |other: &str| folder.path().join(&other[folder_of(name).len()..]);
        let source = folder.path().join(self.name_by_language(name));
        let companions = self.companions(name).into_iter().map(|other| (other, place_of(other)));
        for (other, path) in companions.chain([(name, source.clone())]) {
            std::fs::create_dir_all(crate::store::parent(&path))
                .and_then(|()| std::fs::copy(&self.tree.files[other], &path))
                .on("make a copy of", Path::new(other))?;
        }
        (self.runner)(&source)
    }

    /// The same for a script that is given as its text.
    pub fn try_script(&self, name: &str, text: &str) -> Result<TrialOutput> {
        let folder = tempfile::tempdir_in(self.scratch).on("write in", self.scratch)?;
        let source = folder.path().join(name);
        std::fs::write(&source, text).on("make a copy of", Path::new(name))?;
        (self.runner)(&source)
    }

    fn hash_of(&mut self, name: &str) -> Result<Option<Hash>> {
        let Some((name, path)) = self.tree.files.get_key_value(name) else { return Ok(None) };
        self.used.insert(name);
        if !self.hashes.contains_key(path) {
            self.hashes.insert(path, Hash::of_file(path).on("read", Path::new(name))?);
        }
        Ok(Some(self.hashes[path]))
    }

    /// With those of its files that exist. A copy of an earlier test gets that one's files.
    pub fn test(&mut self, input: Option<&str>, answer: &str, name: &str) -> Result<TestTable> {
        let hashes = [self.hash_of(input.unwrap_or(""))?, self.hash_of(answer)?];
        if let Some(known) = self.tests.get(&hashes).filter(|_| hashes[0].is_some()) {
            return Ok(known.clone());
        }
        let mut place = |original: &str, extension: &str| {
            self.tree
                .has(original)
                .then(|| self.copy(original, &format!("tests-data/manual/{name}.{extension}")))
        };
        let file = input.and_then(|input| place(input, "in"));
        let test = TestTable { file, answer_file: place(answer, "out"), ..TestTable::default() };
        self.tests.insert(hashes, test.clone());
        Ok(test)
    }

    /// With a `root`, the files keep their paths below it.
    pub fn grader(
        &mut self,
        language: &Language,
        names: &[&str],
        main: Option<&str>,
        root: Option<&str>,
    ) -> &mut GraderTable {
        let root = root.filter(|root| names.iter().any(|name| name[root.len()..].contains('/')));
        let own = |name: &str| root.map_or(file_name(name), |root| &name[root.len()..]).to_owned();
        let owned: Vec<String> = names.iter().map(|name| own(name)).collect();
        let named: Vec<_> = names.iter().copied().zip(owned.iter().map(String::as_str)).collect();
        let folder = self.room_for("grader", &named);
        let mut texts = names.iter().map(|name| self.text_of(name));
        let forks = texts.any(|text| text.contains("fork(") || text.contains("fork ("));
        let mut copy = |name: &str| self.copy(name, &format!("{folder}/{}", own(name)));
        let grader = GraderTable {
            files: names.iter().map(|name| copy(name)).collect(),
            main: main.map(copy),
            root: root.map(|_| folder.clone()),
            forks: forks.then_some(true),
            module: None,
        };
        self.manifest.grader.entry(language.name.clone()).or_insert(grader)
    }

    /// For formats in which a language without a grader is compiled by itself.
    pub fn allow_all_languages(&mut self) {
        if !self.manifest.grader.is_empty() {
            for language in LANGUAGES.all() {
                self.manifest.grader.entry(language.name.clone()).or_default();
            }
        }
    }

    pub fn add_flags(&mut self, language: &Language, flags: &[String]) {
        if !flags.is_empty() {
            let own = self.language_table(&language.name).flags.get_or_insert_with(|| language.flags.clone());
            own.extend_from_slice(flags);
        }
    }

    pub(super) fn language_table(&mut self, language: &str) -> &mut LanguageTable {
        self.manifest.languages.entry(language.to_owned()).or_default()
    }
}
