//! A package as it is being put together from another judge's: the lines of `package.toml`, and the files to copy.

use std::collections::BTreeMap;
use std::path::PathBuf;

use indexmap::IndexMap;

use crate::exchange::{Losses, quoted};
use crate::package::{Points, Size, Time};
use crate::store::{Tree, extension, file_name, folder_of, stem};

/// In the order in which they are preferred for the reference.
const SOURCES: [&str; 7] = ["cpp", "cc", "cxx", "c", "rs", "java", "py"];
const HEADERS: [&str; 4] = ["h", "hpp", "hh", "inc"];

pub fn is_source(path: &str) -> bool {
    SOURCES.contains(&extension(path).as_str())
}

pub fn is_header(path: &str) -> bool {
    HEADERS.contains(&extension(path).as_str())
}

pub fn language_of(extension: &str) -> Option<&'static str> {
    Some(match extension {
        "cpp" | "cc" | "cxx" => "cpp",
        "c" => "c",
        "rs" | "rust" => "rust",
        "py" | "python3" | "python" => "python",
        "java" => "java",
        _ => return None,
    })
}

pub fn list(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!("[{}]", words.into_iter().map(|word| quoted(word.as_ref())).collect::<Vec<_>>().join(", "))
}

/// Other judges' commands mean their braces as text.
pub fn run(command: &str) -> String {
    format!("run = {}", quoted(&command.replace('{', "{{").replace('}', "}}")))
}

pub fn time(millis: f64) -> String {
    format!(
        "time = \"{}\"",
        Time(std::time::Duration::from_millis(millis.round().clamp(1.0, 86_400_000.0) as u64))
    )
}

pub fn memory(bytes: f64) -> String {
    format!("memory = \"{}\"", Size(bytes.clamp(1.0, (1u64 << 40) as f64) as u64))
}

pub fn number(points: &Points) -> String {
    if Points::parse(&points.to_string()).as_ref() == Some(points) {
        points.to_string()
    } else {
        quoted(&points.exact())
    }
}

/// A test is the inside of its table, such as `file = "a.in"`.
pub struct Group {
    pub points: Points,
    pub tests: Vec<Vec<String>>,
}

#[derive(Default)]
pub struct Subtask {
    pub groups: Vec<Group>,
    /// Numbers from 1, and `"samples"`.
    pub include: Vec<String>,
    pub lines: Vec<String>,
}

/// What the original says of a solution.
pub enum Expectation {
    Correct,
    /// Anything but full points.
    Flawed,
    Unknown,
    Line(String),
}

pub struct Draft<'a> {
    pub tree: &'a Tree,
    pub losses: Losses,
    /// Each file of the new package, and where its bytes are.
    pub files: BTreeMap<String, PathBuf>,
    pub samples: Vec<Vec<String>>,
    pub subtasks: Vec<Subtask>,
    tables: IndexMap<String, Vec<String>>,
    solutions: Vec<(String, Expectation)>,
}

impl<'a> Draft<'a> {
    pub fn new(tree: &'a Tree) -> Draft<'a> {
        let tables = ["task", "limits"].map(|name| (name.to_owned(), Vec::new())).into();
        Draft {
            tree,
            losses: Losses::default(),
            files: BTreeMap::new(),
            samples: Vec::new(),
            subtasks: Vec::new(),
            tables,
            solutions: Vec::new(),
        }
    }

    pub fn set(&mut self, table: &str, line: impl Into<String>) {
        self.tables.entry(table.to_owned()).or_default().push(line.into());
    }

    pub fn name(&mut self, id: &str, title: Option<String>) {
        let plain: String = id
            .chars()
            .filter(|letter| letter.is_ascii_alphanumeric() || "-_".contains(*letter))
            .take(60)
            .collect();
        let plain = Some(plain.trim_start_matches(|first: char| !first.is_ascii_alphabetic()))
            .filter(|plain| !plain.is_empty())
            .unwrap_or("task");
        self.set("task", format!("id = {}", quoted(plain)));
        title.into_iter().for_each(|title| self.set("task", format!("title = {}", quoted(&title))));
    }

    /// Copies a file to `wanted`, or beside it if that is taken, and returns where it went.
    pub fn copy(&mut self, name: &str, wanted: &str) -> String {
        let wanted: String = wanted
            .chars()
            .map(|letter| if "{}\\".contains(letter) || letter.is_control() { '_' } else { letter })
            .collect();
        let Some(source) = self.tree.files.get(name) else { return wanted };
        let (folder, own) = (folder_of(&wanted), file_name(&wanted));
        let places =
            (1..).map(|copy| if copy == 1 { wanted.clone() } else { format!("{folder}{copy}-{own}") });
        let place = { places }
            .find(|place| self.files.get(place).is_none_or(|known| known == source))
            .unwrap_or_default();
        self.files.insert(place.clone(), source.clone());
        place
    }

    /// `folder`, or else a numbered one in it, where each file can have its own name: sources find each other by those.
    fn room_for(&self, folder: &str, files: &[(&str, &str)]) -> String {
        let is_free = |folder: &String| {
            files.iter().all(|(name, own)| {
                self.files
                    .get(&format!("{folder}/{own}"))
                    .is_none_or(|known| Some(known) == self.tree.files.get(*name))
            })
        };
        let mut folders =
            (1..).map(|copy| if copy == 1 { folder.to_owned() } else { format!("{folder}/{copy}") });
        folders.find(is_free).unwrap_or_default()
    }

    /// Copies a program to `folder` with the headers and modules that lie beside it or in a folder below.
    pub fn program(&mut self, name: &str, folder: &str) -> String {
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

    pub fn tool(&mut self, table: &str, name: &str, protocol: &str) {
        let path = self.program(name, table);
        self.set(table, format!("path = {}\nprotocol = \"{protocol}\"", quoted(&path)));
    }

    /// The original's bytes are kept, unless `tidies`. A file that serves several tests is copied once.
    pub fn test(&mut self, input: &str, answer: &str, name: &str, tidies: bool) -> Vec<String> {
        let mut lines = Vec::new();
        for (key, original, extension) in [("file", input, "in"), ("answer_file", answer, "out")] {
            let Some(source) = self.tree.files.get(original) else { continue };
            let known =
                self.copied_tests().find(|(_, known)| *known == source).map(|(place, _)| place.clone());
            lines.push(format!(
                "{key} = {}",
                quoted(&known.unwrap_or_else(|| {
                    self.copy(original, &format!("tests-data/manual/{name}.{extension}"))
                }))
            ));
        }
        lines.extend((!tidies).then(|| "verbatim = true".to_owned()));
        lines
    }

    fn copied_tests(&self) -> impl Iterator<Item = (&String, &PathBuf)> {
        // Only links share a file, and searching is not worth it in a very large package.
        self.files.iter().take_while(|_| self.files.len() < 5000)
    }

    pub fn statement(&mut self, candidates: Vec<&str>) {
        let rank =
            |name: &&str| ["pdf", "tex", "md", "typ"].iter().position(|known| *known == extension(name));
        if let Some(name) = candidates
            .into_iter()
            .filter(|name| rank(name).is_some())
            .min_by_key(|name| (rank(name), !name.contains("en")))
        {
            let path = self.copy(name, &format!("statement.{}", extension(name)));
            self.set("task", format!("statement = {}", quoted(&path)));
        }
    }

    pub fn grader(&mut self, language: &str, names: &[&str], main: Option<&str>) {
        let named: Vec<_> = names.iter().map(|&name| (name, file_name(name))).collect();
        let folder = self.room_for("grader", &named);
        let mut copy = |name: &str| self.copy(name, &format!("{folder}/{}", file_name(name)));
        let files: Vec<String> = names.iter().map(|name| copy(name)).collect();
        let main = main.map(|name| format!("\nmain = {}", quoted(&copy(name))));
        self.set(
            &format!("grader.{language}"),
            format!("files = {}{}", list(files), main.unwrap_or_default()),
        );
    }

    /// The first that is correct becomes the reference.
    pub fn solution(&mut self, name: &str, folder: &str, expectation: Expectation) {
        if !is_source(name) {
            return self
                .losses
                .add(format!("{name} is left out: its language is not built in; add one in [languages]"));
        }
        let path = self.program(name, folder);
        self.solutions.push((path, expectation));
    }

    fn subtask_text(subtask: &Subtask) -> String {
        let tests = |group: &Group| {
            format!(
                "points = {}\ntests = [\n{}]\n",
                number(&group.points),
                group.tests.iter().map(|test| format!("  {{ {} }},\n", test.join(", "))).collect::<String>()
            )
        };
        let head = format!(
            "\n[[subtask]]\n{}include = [{}]\n",
            subtask.lines.iter().map(|line| format!("{line}\n")).collect::<String>(),
            subtask.include.join(", ")
        );
        match &subtask.groups[..] {
            [only] => head + &tests(only),
            several => {
                head + &several
                    .iter()
                    .map(|group| format!("\n[[subtask.group]]\n{}", tests(group)))
                    .collect::<String>()
            }
        }
    }

    pub fn manifest(&self) -> String {
        let mut text = "format = 1\n".to_owned();
        text.extend(self.tables.iter().map(|(name, lines)| format!("\n[{name}]\n{}\n", lines.join("\n"))));
        text.extend(self.samples.iter().map(|lines| format!("\n[[sample]]\n{}\n", lines.join("\n"))));
        text.extend(self.subtasks.iter().map(Draft::subtask_text));
        let total: Points =
            self.subtasks.iter().flat_map(|subtask| &subtask.groups).map(|group| &group.points).sum();
        let reference =
            self.solutions.iter().position(|(_, expectation)| matches!(expectation, Expectation::Correct));
        for (index, (path, expectation)) in self.solutions.iter().enumerate() {
            let lines = match expectation {
                Expectation::Correct if Some(index) == reference => "reference = true\n".to_owned(),
                Expectation::Correct => String::new(),
                Expectation::Flawed if self.subtasks.len() == 1 => "passes = []\n".to_owned(),
                Expectation::Flawed => {
                    format!("points = [0, {}]\n", (total.as_float() * 100.0 - 1.0).ceil().max(0.0) / 100.0)
                }
                Expectation::Unknown => {
                    format!("points = [0, {}] # the original does not say\n", number(&total))
                }
                Expectation::Line(line) => format!("{line}\n"),
            };
            text += &format!("\n[[solution]]\npath = {}\n{lines}", quoted(path));
        }
        text
    }
}

/// Sources first in the languages that make the best reference.
pub fn by_preference(mut names: Vec<&str>) -> Vec<&str> {
    names.sort_by_key(|name| {
        SOURCES.iter().position(|known| *known == extension(name)).unwrap_or(SOURCES.len())
    });
    names
}
