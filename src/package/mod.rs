//! `package.toml` as checked types, with the source span of each value.

mod answer_pattern;
mod arguments;
mod assumed;
mod at;
mod command;
mod conditions;
mod constants;
mod defaults;
mod editor;
mod expand;
mod files;
mod inclusion;
mod invalid;
mod judging;
mod load;
mod model;
mod modes;
mod naming;
mod paths;
mod programs;
mod ranges;
pub mod raw;
mod round;

mod shared;
mod solutions;
mod source;
mod statements;
mod steps;
mod subtasks;
mod validators;
mod values;
mod waivers;

use std::path::{Path, PathBuf};

pub use assumed::{ASSUMED_LIMIT, ASSUMED_POINTS};
pub use at::{At, PackagePath};
pub use command::{CommandTemplate, Names, TestCommand, join_words, show_command};
pub use conditions::Arguments;
pub use editor::{PackageEditor, RoundEditor};
pub use inclusion::Inclusion;
pub use invalid::InvalidInput;
pub use model::*;
pub use modes::{Clock, IncludeAs, MemoryMeasure, Rounding, TimeScoring};
pub use naming::{is_sample_name, letters};
pub use ranges::Picker;
pub use raw::Builtin;
pub use round::{ROUND_MANIFEST, Round, RoundFile, SHARED};
pub use shared::shown_files_in;
pub use source::Source;
pub use statements::{Document, ShownSample, Wording, is_language_code};
pub use validators::INPUT_NAME;
pub use values::{Size, Time, Words};
pub use waivers::{FindingKind, Waiver};

use crate::diagnostic::{Diagnostic, IoContext, Result, one_line};
use crate::ids::{GroupId, Scope, SubtaskId, TestId};
use crate::score::Points;
use crate::store::{Hash, Ledger};

pub const MANIFEST: &str = "package.toml";
pub const TESTS_DATA: &str = "tests-data";
pub const INPUTS: &str = "tests-data/in";
pub const ANSWERS: &str = "tests-data/out";
pub const IGNORED_BY_GIT: &str =
    "/.olympack/\n/tests-data/in/\n/tests-data/out/\n/tests-data/edited/\n/tests-data/.built\n";
pub const ROUND_IGNORED_BY_GIT: &str = "/.olympack/\n/.built\n/*/shared/\n";
/// Chooses among the binaries of a solution that is a Cargo package.
pub const SOLUTION_BINARY: &str = "solution";
/// The built-in generator.
pub const RANDOM: &str = "random";

fn round_of(root: &Path) -> Result<Option<Round>> {
    Ok(Round::above(root)?.filter(|round| round.lists(root)))
}

/// With its round's defaults.
fn source_of(root: &Path) -> Result<Source> {
    let mut source = Source::read(&root.join(MANIFEST))?;
    if let Some(round) = round_of(root)? {
        let depth = root.components().count() - round.root.components().count();
        source.inherit(format!("{}{ROUND_MANIFEST}", "../".repeat(depth)), round.source.text);
    }
    Ok(source)
}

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
            let help = if start.join(ROUND_MANIFEST).is_file() {
                "this is a round, and the command needs one task: name its folder with `-C DIR`"
            } else {
                "name a package's folder with `-C DIR`, or start one with `olympack new DIR`"
            };
            Diagnostic::error(message).help(help).into()
        })
    }

    /// It only reads.
    pub fn open(root: PathBuf) -> Result<Package> {
        let root = root.canonicalize().on("open the folder", &root)?;
        let source = source_of(&root)?;

        load::load(root, source)
    }

    /// The round that lists it.
    pub fn round(&self) -> Result<Option<Round>> {
        round_of(&self.root)
    }

    /// Replaces each `files` pattern with a test for each name that `matching` gives.
    pub fn expand_patterns(&mut self, matching: impl Fn(&Test) -> Vec<String>) {
        for test in std::mem::take(&mut self.tests) {
            let Origin::Written { words, is_pattern: true, .. } = &test.origin else {
                self.tests.push(test);
                continue;
            };
            let names = matching(&test);
            let label = test.label.clone().filter(|_| names.len() == 1);
            for name in names {
                let answer = test.answer.as_ref().and_then(|answer| self.answer_for(answer, &name));
                let origin = Origin::Written { words: words.clone(), name, is_pattern: false, except: None };
                self.tests.push(Test { label: label.clone(), origin, answer, ..test.clone() });
            }
        }
        // Letters are dealt again, since there may now be more tests.
        naming::name_tests(&self.id, &mut self.tests.raw);
    }

    /// Replaces each `every` with a test for each of its files, which `files` has under the index of the test.
    pub fn expand_every(&mut self, files: &[(TestId, Vec<Hash>)]) {
        for (id, test) in std::mem::take(&mut self.tests).into_iter_enumerated() {
            let (Origin::Every { words, .. }, Some((_, own))) =
                (&test.origin, files.iter().find(|(own, _)| *own == id))
            else {
                self.tests.push(test);
                continue;
            };
            for (index, &content) in own.iter().enumerate() {
                let file = Some(EveryFile { index, count: own.len(), content });
                let label = test.label.clone().filter(|_| own.len() == 1);
                self.tests.push(Test {
                    label,
                    origin: Origin::Every { words: words.clone(), file },
                    ..test.clone()
                });
            }
        }
        naming::name_tests(&self.id, &mut self.tests.raw);
    }

    /// A `*` in the path stands for the written file's name without its extension, where such an answer exists.
    fn answer_for(&self, answer: &Content, written: &str) -> Option<Content> {
        let Some(path) = answer.file().filter(|path| path.contains('*')) else { return Some(answer.clone()) };
        let value = path.replace('*', &Path::new(written).file_stem()?.to_string_lossy());
        self.root.join(&value).exists().then(|| Content::File(path.with(value)))
    }

    /// What we have written in `tests-data`, and exported.
    pub fn ledger(&self) -> Result<Ledger> {
        Ledger::open(&self.root.join(TESTS_DATA))
    }

    pub fn reference(&self) -> Option<&Solution> {
        self.solutions.iter().find(|solution| solution.is_reference)
    }

    /// Such as `1a`.
    pub fn short_name<'a>(&self, test: &'a Test) -> &'a str {
        &test.name[self.id.len()..]
    }

    pub fn subtask_of(&self, test: TestId) -> Option<SubtaskId> {
        self.tests[test].group.map(|group| self.groups[group].subtask)
    }

    /// The limits that a test must meet: its subtask's, or for a sample the task's.
    pub fn scope_of(&self, test: TestId) -> Scope {
        self.subtask_of(test).map_or(Scope::Task, Scope::Subtask)
    }

    pub fn scopes(&self) -> impl Iterator<Item = Scope> {
        [Scope::Task].into_iter().chain(self.subtasks.keys().map(Scope::Subtask))
    }

    /// Whether one of these groups is a part of `subtask`.
    pub fn any_in_subtask(&self, groups: &[GroupId], subtask: SubtaskId) -> bool {
        groups.iter().any(|&group| self.groups[group].subtask == subtask)
    }

    /// Whether a new test would get the same limits and arguments in both.
    pub fn judges_alike(&self, first: SubtaskId, second: SubtaskId) -> bool {
        let conditions = |subtask: SubtaskId| {
            let group = self.subtasks[subtask].first_group();
            (&self.groups[group].limits, self.arguments_of(Some(group)))
        };
        conditions(first) == conditions(second)
    }

    pub fn find_subtask(&self, wanted: &str) -> Result<SubtaskId> {
        let names = self.subtasks.iter().map(|subtask| subtask.name.as_deref());
        Ok(subtasks::find_subtask(wanted, names)
            .map_err(|help| Diagnostic::error(format!("no subtask matches `{wanted}`")).help(help))?)
    }

    pub fn describe_subtask(&self, subtask: SubtaskId) -> String {
        let name = self.subtasks[subtask].name.as_ref().map_or(String::new(), |name| format!(" \"{name}\""));
        format!("subtask {}{name}", subtask.number())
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
    pub fn group_points(&self, group: GroupId) -> Points {
        self.rounded(self.groups[group].points.clone())
    }

    pub fn points_of(&self, groups: impl IntoIterator<Item = GroupId>) -> Points {
        Points(groups.into_iter().map(|group| self.group_points(group).0).sum())
    }

    pub fn subtask_points(&self, subtask: SubtaskId) -> Points {
        self.points_of(self.subtasks[subtask].groups.iter().copied())
    }

    pub fn max_points(&self) -> Points {
        self.points_of(self.groups.keys())
    }

    pub fn checker_program(&self) -> Option<&Referee> {
        if let Checker::Program(referee) = &self.checker { Some(referee) } else { None }
    }

    /// Whether the reference has a say in which tests a subtask holds.
    pub fn has_answer_patterns(&self) -> bool {
        self.subtasks.iter().any(|subtask| subtask.answer_matches.is_some())
    }

    pub fn has_tolerance(&self) -> bool {
        matches!(self.checker, Checker::Builtin(Comparison::Tokens { tolerance: Some(_), .. }))
    }

    /// The checker and the interactor.
    pub fn referees(&self) -> impl Iterator<Item = &Referee> {
        self.checker_program().into_iter().chain(self.interactor.iter().map(|interactor| &interactor.referee))
    }

    /// The author's programs that are not solutions.
    pub fn tools(&self) -> impl Iterator<Item = &Tool> {
        let generators = self.generators.values().map(|generator| &generator.tool);
        let validators = self.validators.iter().map(|validator| &validator.tool);
        generators.chain(validators).chain(self.judging_tools())
    }

    /// The checker, the interactor and the scorer.
    pub fn judging_tools(&self) -> impl Iterator<Item = &Tool> {
        self.referees().map(|referee| &referee.tool).chain(&self.scorer)
    }

    /// Every listed program's source, with the binary that it would be of a Cargo package.
    pub fn programs(&self) -> impl Iterator<Item = (&PackagePath, &str)> {
        let solutions = self.solutions.iter().map(|solution| (&solution.path, SOLUTION_BINARY));
        self.tools().map(|tool| (&tool.path, tool.binary.as_str())).chain(solutions)
    }

    /// An interactive task's answers are not its output, unless its interactor writes them.
    pub fn reference_writes_answers(&self) -> bool {
        self.interactor.as_ref().is_none_or(|interactor| interactor.writes_answers)
    }

    /// Whether some of these tests have no answer until the reference writes one.
    pub fn needs_reference(&self, tests: impl IntoIterator<Item = TestId>) -> bool {
        self.reference_writes_answers() && tests.into_iter().any(|test| self.tests[test].answer.is_none())
    }
}

impl Test {
    pub fn input_path(&self) -> String {
        format!("{INPUTS}/{}.in", self.name)
    }

    pub fn answer_path(&self) -> String {
        format!("{ANSWERS}/{}.out", self.name)
    }

    /// Its generator's command, and then that of its `then`.
    pub fn commands(&self) -> Vec<&[String]> {
        match &self.origin {
            Origin::Run(command) => command.stages().collect(),
            Origin::Written { words, .. } => vec![words],
            Origin::Every { .. } | Origin::Typed { .. } => Vec::new(),
        }
    }

    /// The command that prints it.
    pub fn run(&self) -> Option<&TestCommand> {
        if let Origin::Run(command) = &self.origin { Some(command) } else { None }
    }

    /// The names of the generators that make it.
    pub fn generators(&self) -> impl Iterator<Item = &str> {
        self.commands().into_iter().map(|words| words[0].as_str())
    }

    pub fn typed_file(&self) -> Option<&PackagePath> {
        if let Origin::Typed { content, .. } = &self.origin { content.file() } else { None }
    }

    /// How `include_tests` names it: by its file, or by its command.
    pub fn key(&self) -> Option<String> {
        match &self.origin {
            Origin::Run(command) => Some(command.to_string()),
            Origin::Every { words, .. } => Some(format!("every {}", words.join(" "))),
            _ => self.typed_file().map(|path| path.value.clone()),
        }
    }

    /// Where it comes from, in one line.
    pub fn describe_origin(&self) -> String {
        match &self.origin {
            Origin::Run(command) => command.to_string(),
            Origin::Every { words, file } => {
                let part = file
                    .filter(|file| file.count > 1)
                    .map(|file| format!(" ({} of {})", file.index + 1, file.count));
                format!("every {}{}", words.join(" "), part.unwrap_or_default())
            }
            Origin::Written { words, name, .. } => format!("{name} from {}", show_command(words)),
            Origin::Typed { content: Content::File(path), .. } => path.value.clone(),
            Origin::Typed { content: Content::Text(text), .. } => {
                format!("text \"{}\"", one_line(text.trim_end().as_bytes(), 40))
            }
        }
    }
}
