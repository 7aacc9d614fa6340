//! A package as it is being put together from another judge's: its manifest, and the files to copy.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use super::languages::{is_header, is_source};
use super::manifest::{Exact, GraderTable, Manifest, SolutionTable, TestTable, ToolTable, Total};
use crate::exchange::losses::Losses;
use crate::program::Language;
use crate::protocol::Protocol;
use crate::score::Points;
use crate::store::{Tree, extension, file_name, first_free, folder_of, stem};

/// What the original says of a solution.
pub enum Expectation {
    Correct,
    /// Anything but full points.
    Flawed,
    Unknown,
    /// These subtasks, by number, and no other.
    Passes(Vec<usize>),
    Earns(Points),
}

pub struct Draft<'a> {
    pub tree: &'a Tree,
    pub losses: Losses,
    pub manifest: Manifest,
    /// Each file of the new package, and where its bytes are.
    pub files: BTreeMap<String, PathBuf>,
    /// The first place of each original, since links give one file several names.
    places: HashMap<&'a PathBuf, String>,
}

impl<'a> Draft<'a> {
    pub fn new(tree: &'a Tree) -> Draft<'a> {
        let manifest = Manifest { format: 1, ..Manifest::default() };
        Draft { tree, losses: Losses::default(), manifest, files: BTreeMap::new(), places: HashMap::new() }
    }

    pub fn name(&mut self, id: &str, title: Option<String>) {
        let plain: String = id
            .chars()
            .filter(|letter| letter.is_ascii_alphanumeric() || "-_".contains(*letter))
            .take(60)
            .collect();
        let plain = plain.trim_start_matches(|first: char| !first.is_ascii_alphabetic());
        self.manifest.task.id = if plain.is_empty() { "task" } else { plain }.to_owned();
        self.manifest.task.title = title;
    }

    /// Copies a file to `wanted`, or beside it if that is taken, and returns where it went.
    pub fn copy(&mut self, name: &str, wanted: &str) -> String {
        let wanted = wanted.replace(|letter: char| "{}\\".contains(letter) || letter.is_control(), "_");
        let Some(source) = self.tree.files.get(name) else { return wanted };
        let place = first_free(
            |copy| {
                if copy == 1 {
                    wanted.clone()
                } else {
                    format!("{}{copy}-{}", folder_of(&wanted), file_name(&wanted))
                }
            },
            |place| self.files.get(place).is_none_or(|known| known == source),
        );
        self.files.insert(place.clone(), source.clone());
        self.places.entry(source).or_insert_with(|| place.clone());
        place
    }

    /// `folder`, or else a numbered one in it, where each file can have its own name: sources find each other by those.
    fn room_for(&self, folder: &str, files: &[(&str, &str)]) -> String {
        let fits = |folder: &str, (name, own): &(&str, &str)| {
            self.files
                .get(&format!("{folder}/{own}"))
                .is_none_or(|known| Some(known) == self.tree.files.get(*name))
        };
        first_free(
            |copy| if copy == 1 { folder.to_owned() } else { format!("{folder}/{copy}") },
            |folder| files.iter().all(|file| fits(folder, file)),
        )
    }

    /// Copies a program to `folder` with the headers and modules that lie beside it or in a folder below.
    fn program(&mut self, name: &str, folder: &str) -> String {
        let (tree, own_folder) = (self.tree, folder_of(name));
        let text = tree.text(name).ok().flatten().unwrap_or_default();
        let imported = || {
            let lines = text.lines().filter(|line| line.contains("import"));
            lines.flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && letter != '_'))
        };
        let is_needed = |&other: &&str| {
            let is_module = extension(name) == "py"
                && other.ends_with(".py")
                && imported().any(|word| word == stem(other));
            (is_header(other) && (!own_folder.is_empty() || !other.contains('/')))
                || (is_module && other != name)
        };
        let needed = tree.under(own_folder).into_iter().filter(is_needed);
        let needed: Vec<_> = needed.map(|other| (other, &other[own_folder.len()..])).collect();
        let folder = self.room_for(folder, &needed);
        for (other, own) in needed {
            self.copy(other, &format!("{folder}/{own}"));
        }
        self.copy(name, &format!("{folder}/{}", file_name(name)))
    }

    pub fn tool(&mut self, name: &str, folder: &str, protocol: Protocol) -> ToolTable {
        ToolTable { path: Some(self.program(name, folder)), protocol: Some(protocol), ..ToolTable::default() }
    }

    pub fn generator(&mut self, generator: &str, name: &str, folder: &str) {
        let path = self.program(name, folder);
        self.manifest.generators.insert(generator.to_owned(), path);
    }

    /// With those of its files that exist. One that serves several tests is copied once.
    pub fn test(&mut self, input: Option<&str>, answer: &str, name: &str) -> TestTable {
        let mut place = |original: &str, extension: &str| {
            let known = self.places.get(self.tree.files.get(original)?).cloned();
            Some(
                known
                    .unwrap_or_else(|| self.copy(original, &format!("tests-data/manual/{name}.{extension}"))),
            )
        };
        TestTable {
            file: input.and_then(|input| place(input, "in")),
            answer_file: place(answer, "out"),
            ..TestTable::default()
        }
    }

    pub fn statement(&mut self, candidates: Vec<&str>) {
        let rank =
            |name: &str| ["pdf", "tex", "md", "typ"].iter().position(|known| *known == extension(name));
        let known = candidates.into_iter().filter(|name| rank(name).is_some());
        if let Some(name) = known.min_by_key(|name| (rank(name), !name.contains("en"))) {
            self.manifest.task.statement = Some(self.copy(name, &format!("statement.{}", extension(name))));
        }
    }

    pub fn grader(&mut self, language: &Language, names: &[&str], main: Option<&str>) -> &mut GraderTable {
        let named: Vec<_> = names.iter().map(|&name| (name, file_name(name))).collect();
        let folder = self.room_for("grader", &named);
        let mut copy = |name: &str| self.copy(name, &format!("{folder}/{}", file_name(name)));
        let grader = GraderTable {
            files: names.iter().map(|name| copy(name)).collect(),
            main: main.map(copy),
            module: None,
        };
        self.manifest.grader.entry(language.name.clone()).or_insert(grader)
    }

    /// To be called once the subtasks are there. The first that is correct becomes the reference.
    pub fn solution(&mut self, name: &str, folder: &str, expectation: Expectation) {
        if !is_source(name) {
            return self
                .losses
                .add(format!("{name} is left out: its language is not built in; add one in [languages]"));
        }
        let mut solution = SolutionTable { path: self.program(name, folder), ..SolutionTable::default() };
        let manifest = &mut self.manifest;
        let total = Points(manifest.subtask.iter().map(|subtask| subtask.points().0).sum());
        let up_to = |most: Points| Some(Total::Range([Exact(Points::default()), Exact(most)]));
        match expectation {
            Expectation::Correct if manifest.solution.iter().any(|other| other.reference.is_some()) => {}
            Expectation::Correct => solution.reference = Some(true),
            Expectation::Flawed if manifest.subtask.len() == 1 => solution.passes = Some(Vec::new()),
            Expectation::Flawed => {
                let hundredths = (total.as_float() * 100.0 - 1.0).ceil().max(0.0);
                solution.points = up_to(Points::whole(hundredths as i64).share_of(&Points::whole(100)));
            }
            Expectation::Unknown => {
                (solution.points, solution.comment) = (up_to(total), Some("the original does not say"))
            }
            Expectation::Passes(subtasks) => solution.passes = Some(subtasks),
            Expectation::Earns(points) => solution.points = Some(Total::Exact(Exact(points))),
        }
        manifest.solution.push(solution);
    }
}
