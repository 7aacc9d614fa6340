//! `package.toml` as checked types, with the source span of each value.

mod command;
mod constants;
mod expand;
mod inclusion;
mod load;
mod model;
mod naming;
mod paths;
mod programs;
pub mod raw;
mod source;
mod subtasks;
mod values;

use std::path::{Path, PathBuf};

pub use inclusion::Inclusion;
pub use model::*;
pub use naming::{is_sample_name, letters};
pub use values::{Points, Size, Time, Words, exactly};

use crate::diagnostic::{Diagnostic, IoContext, Result, one_line};
use crate::notation::TASK;
use crate::store::Ledger;
pub use source::Source;

pub const MANIFEST: &str = "package.toml";
pub const TESTS_DATA: &str = "tests-data";
pub const INPUTS: &str = "tests-data/in";
pub const ANSWERS: &str = "tests-data/out";
pub const IGNORED_BY_GIT: &str =
    "/.olympack/\n/tests-data/in/\n/tests-data/out/\n/tests-data/edited/\n/tests-data/.built\n";
/// The built-in generator.
pub const RANDOM: &str = "random";

impl Package {
    /// The given folder, or else the nearest one upward that has a `package.toml`.
    pub fn find(given: Option<&Path>) -> Result<PathBuf> {
        let start = given.unwrap_or(Path::new("."));
        let start = start.canonicalize().on("open the folder", start)?;
        let mut folders = start.ancestors().take(if given.is_some() { 1 } else { usize::MAX });
        folders.find(|folder| folder.join(MANIFEST).is_file()).map(Path::to_owned).ok_or_else(|| {
            let message = format!(
                "there is no {MANIFEST} in {}{}",
                start.display(),
                if given.is_some() { "" } else { " or above it" }
            );
            Diagnostic::error(message)
                .help("name a package's folder with `-C DIR`, or start one with `olympack new DIR`")
                .into()
        })
    }

    pub fn open(root: PathBuf) -> Result<Package> {
        let source = Source::read(&root.join(MANIFEST))?;
        load::load(root, source)
    }

    /// Replaces each `files` pattern with a test for each name that `matching` gives.
    pub fn expand_patterns(&mut self, matching: impl Fn(&Test) -> Vec<String>) {
        for mut test in std::mem::take(&mut self.tests) {
            // Letters are dealt again, since there may now be more tests.
            if !self.sample_names.iter().any(|name| test.name.strip_prefix(&self.id) == Some(name)) {
                test.name.clear();
            }
            match &test.origin {
                Origin::Written { words, is_pattern: true, .. } => {
                    let names = matching(&test);
                    let name = if names.len() == 1 { test.name.clone() } else { String::new() };
                    for written in names {
                        let answer =
                            test.answer.as_ref().and_then(|answer| self.answer_for(answer, &written));
                        let origin = Origin::Written {
                            words: words.clone(),
                            name: written,
                            is_pattern: false,
                            except: None,
                        };
                        self.tests.push(Test { name: name.clone(), origin, answer, ..test.clone() });
                    }
                }
                _ => self.tests.push(test),
            }
        }
        naming::name_tests(&self.id, &mut self.tests);
    }

    /// A `*` in the path stands for the written file's name without its extension, where such an answer exists.
    fn answer_for(&self, answer: &Content, written: &str) -> Option<Content> {
        let Some(path) = answer.file().filter(|path| path.contains('*')) else { return Some(answer.clone()) };
        let value = path.replace('*', &Path::new(written).file_stem()?.to_string_lossy());
        self.root.join(&value).exists().then(|| Content::File(path.with(value)))
    }

    /// What we have written in `tests-data`, and exported.
    pub fn ledger(&self) -> Result<Ledger> {
        Ledger::of_package(&self.root, &self.root.join(TESTS_DATA))
    }

    pub fn reference(&self) -> Option<&Solution> {
        self.solutions.iter().find(|solution| solution.is_reference)
    }

    pub fn subtask_of(&self, test: usize) -> Option<usize> {
        self.tests[test].group.map(|group| self.groups[group].subtask)
    }

    /// The limits that a test must meet: its subtask's, or for a sample the task's.
    pub fn scope_of(&self, test: usize) -> usize {
        self.subtask_of(test).map_or(TASK, |subtask| subtask + 1)
    }

    /// Whether one of these groups is a part of `subtask`.
    pub fn any_in_subtask(&self, groups: &[usize], subtask: usize) -> bool {
        groups.iter().any(|&group| self.groups[group].subtask == subtask)
    }

    /// With no group, as for a sample, the task's own.
    pub fn limits_of(&self, group: Option<usize>, language: &str) -> Limits {
        group.map_or(&self.limits, |group| &self.groups[group].limits).for_language(language)
    }

    pub fn find_subtask(&self, wanted: &str) -> Result<usize> {
        let names = self.subtasks.iter().map(|subtask| subtask.name.as_deref());
        Ok(subtasks::find_subtask(wanted, names)
            .map_err(|help| Diagnostic::error(format!("no subtask matches `{wanted}`")).help(help))?)
    }

    pub fn describe_subtask(&self, index: usize) -> String {
        let name = self.subtasks[index].name.as_ref().map_or(String::new(), |name| format!(" \"{name}\""));
        format!("subtask {}{name}", index + 1)
    }

    pub fn rounded(&self, points: Points) -> Points {
        Points(match self.scoring.round {
            None => points.0,
            Some(Rounding::Up) => points.0.ceil(),
            Some(Rounding::Down) => points.0.floor(),
            Some(Rounding::Nearest) => points.0.round(),
        })
    }

    /// The most that a group can earn, after rounding.
    pub fn group_points(&self, index: usize) -> Points {
        self.rounded(self.groups[index].points.clone())
    }

    pub fn points_of(&self, groups: impl IntoIterator<Item = usize>) -> Points {
        Points(groups.into_iter().map(|group| self.group_points(group).0).sum())
    }

    pub fn subtask_points(&self, index: usize) -> Points {
        self.points_of(self.subtasks[index].groups.clone())
    }

    pub fn max_points(&self) -> Points {
        self.points_of(0..self.groups.len())
    }

    pub fn checker_program(&self) -> Option<&Referee> {
        if let Checker::Program(referee) = &self.checker { Some(referee) } else { None }
    }

    /// The checker and the interactor.
    pub fn referees(&self) -> impl Iterator<Item = &Referee> {
        self.checker_program().into_iter().chain(self.interactor.iter().map(|interactor| &interactor.referee))
    }

    /// The author's programs that are not solutions, each with the binary that it would be of a Cargo package.
    pub fn tools(&self) -> impl Iterator<Item = (&Tool, &str)> {
        let generators = self.generators.iter().map(|(name, tool)| (tool, name.as_str()));
        generators
            .chain(self.validator.iter().map(|validator| (&validator.tool, "validator")))
            .chain(self.checker_program().map(|checker| (&checker.tool, "checker")))
            .chain(self.interactor.iter().map(|interactor| (&interactor.referee.tool, "interactor")))
    }

    /// Every listed program's source, with its binary as in `tools`.
    pub fn programs(&self) -> impl Iterator<Item = (&PackagePath, &str)> {
        let solutions = self.solutions.iter().map(|solution| (&solution.path, "solution"));
        self.tools().map(|(tool, binary)| (&tool.path, binary)).chain(solutions)
    }

    /// The name under which a validator sees an input. In sinol's protocol it tells the group.
    pub fn name_for_validator(&self, scope: usize) -> String {
        scope.checked_sub(1).map_or(format!("{}0.in", self.id), |subtask| {
            format!("{}{}a.in", self.id, self.subtasks[subtask].groups.start + 1)
        })
    }

    /// The validator's arguments for a scope (0 is the task's own limits) and a file's name.
    pub fn validator_words(&self, scope: usize, file_name: &str) -> Option<Vec<String>> {
        let validator = self.validator.as_ref()?;
        let own = scope.checked_sub(1).map_or(&[][..], |subtask| &self.subtasks[subtask].validator_args);
        let given: Vec<String> = validator.tool.args.iter().chain(own).cloned().collect();
        let words = |words: &[&str]| words.iter().map(|word| word.to_string()).collect::<Vec<_>>();
        Some(match validator.protocol {
            None => [words(&[&scope.to_string()]), given].concat(),
            Some(Protocol::Testlib) if scope > 0 && given.is_empty() => {
                words(&["--group", &scope.to_string()])
            }
            Some(Protocol::Testlib | Protocol::Kattis) => given,
            Some(Protocol::Sinol) => [words(&[file_name]), given].concat(),
            Some(Protocol::Cms) => [words(&[file_name, &scope.to_string()]), given].concat(),
        })
    }
}

impl Test {
    pub fn input_path(&self) -> String {
        format!("{INPUTS}/{}.in", self.name)
    }

    pub fn answer_path(&self) -> String {
        format!("{ANSWERS}/{}.out", self.name)
    }

    pub fn command(&self) -> Option<&[String]> {
        if let Origin::Run(words) | Origin::Written { words, .. } = &self.origin { Some(words) } else { None }
    }

    pub fn typed_file(&self) -> Option<&PackagePath> {
        if let Origin::Typed { content, .. } = &self.origin { content.file() } else { None }
    }

    /// Where it comes from, in one line.
    pub fn describe_origin(&self) -> String {
        match &self.origin {
            Origin::Run(words) => show_command(words),
            Origin::Written { words, name, .. } => format!("{name} from {}", show_command(words)),
            Origin::Typed { content: Content::File(path), .. } => path.value.clone(),
            Origin::Typed { content: Content::Text(text), .. } => {
                format!("text \"{}\"", one_line(text.trim_end().as_bytes(), 40))
            }
        }
    }
}

/// Quotes only where a reader would otherwise split or expand a word.
pub fn show_command(words: &[String]) -> String {
    let is_plain = |word: &str| {
        !word.is_empty()
            && word.chars().all(|letter| letter.is_alphanumeric() || "-_=+.,:/%@^".contains(letter))
    };
    words
        .iter()
        .map(|word| if is_plain(word) { word.into() } else { shell_words::quote(word) })
        .collect::<Vec<_>>()
        .join(" ")
}
