//! A package in checked form. Subtasks, groups and tests refer to each other by id.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use typed_index_collections::TiVec;

use super::answer_pattern::AnswerPattern;
use super::at::{At, PackagePath};
use super::command::{CommandTemplate, TestCommand};
use super::modes::{Clock, IncludeAs, MemoryMeasure};
use super::ranges::ArgumentRanges;
use super::raw::{self, Bounds};
use super::source::Source;
use crate::ids::{GroupId, Scope, SubtaskId, TestId};
use crate::notation::{Constants, Notation};
use crate::protocol::Protocol;
use crate::score::{Points, Verdict};
use crate::store::Hash;

pub struct Package {
    pub root: PathBuf,
    pub source: Source,
    pub id: String,
    pub title: String,
    pub texts: super::statements::Statements,
    pub input_file: Option<String>,
    pub output_file: Option<String>,
    pub is_output_only: bool,
    pub runs: u32,
    pub limits: LimitTable,
    pub tool_limits: Limits,
    pub compile_limits: Limits,
    pub clock: Clock,
    pub memory_measure: MemoryMeasure,
    pub scoring: raw::Scoring,
    pub constants: Constants,
    pub declaration: Option<Declaration>,
    pub invalid_inputs: Vec<super::InvalidInput>,
    pub attachments: Vec<PackagePath>,
    /// Only `export olympack` takes them.
    pub other_sources: Vec<PackagePath>,
    pub generators: IndexMap<String, Generator>,
    /// `[validator]` first, if there is one.
    pub validators: Vec<DeclaredValidator>,
    pub checker: Checker,
    pub checker_tests: Vec<CheckerTest>,
    pub interactor: Option<Interactor>,
    pub scorer: Option<Tool>,
    pub graders: IndexMap<String, Grader>,
    pub languages: IndexMap<String, At<raw::Language>>,
    pub grants: raw::Grants,
    /// Every place where a language is named, to be held to the table of languages.
    pub named_languages: Vec<At<String>>,
    pub subtasks: TiVec<SubtaskId, Subtask>,
    pub groups: TiVec<GroupId, Group>,
    /// Samples, then by group, then as listed.
    pub tests: TiVec<TestId, Test>,
    pub solutions: Vec<Solution>,
    pub waivers: Vec<super::Waiver>,
}

pub struct Declaration {
    pub notation: Notation,
    /// For each scope, where each of its constraints is written.
    pub(super) spans: Vec<Vec<Range<usize>>>,
    /// For each scope, the constraints that it lists as `seen`.
    pub(super) seen: Vec<Vec<At<String>>>,
    pub key: Hash,
}

impl Declaration {
    pub fn span_of(&self, (scope, index): (Scope, usize)) -> &Range<usize> {
        &self.spans[scope.number()][index]
    }

    /// Those that are known only to hold in the tests: the task's, and then a subtask's own.
    pub fn seen_in(&self, scope: Scope) -> impl Iterator<Item = &At<String>> {
        let own = scope.subtask().map(|subtask| &self.seen[subtask.number()]);
        self.seen[0].iter().chain(own.into_iter().flatten())
    }

    pub fn all_seen(&self) -> impl Iterator<Item = &At<String>> {
        self.seen.iter().flatten()
    }

    pub fn is_seen(&self, rule: (Scope, usize)) -> bool {
        self.seen_in(rule.0).any(|text| text.span == *self.span_of(rule))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Limits {
    pub time: Duration,
    pub memory: u64,
    pub output: u64,
}

impl Limits {
    /// Sanitizers make a program several times slower and larger.
    pub fn for_sanitizers(self) -> Limits {
        Limits { time: self.time * 10, memory: self.memory * 4 + (512 << 20), ..self }
    }

    pub(super) fn with(self, bounds: &Bounds) -> Limits {
        Limits {
            time: bounds.time.map_or(self.time, |time| time.0),
            memory: bounds.memory.map_or(self.memory, |size| size.0),
            output: bounds.output.map_or(self.output, |size| size.0),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct LimitTable {
    pub base: Limits,
    /// From the least specific to the most.
    pub languages: Vec<(String, Bounds)>,
}

impl LimitTable {
    pub fn for_language(&self, language: Option<&str>) -> Limits {
        self.adapted(self.base, language)
    }

    pub(super) fn adapted(&self, base: Limits, language: Option<&str>) -> Limits {
        self.languages
            .iter()
            .filter(|(name, _)| Some(name.as_str()) == language)
            .fold(base, |limits, (_, bounds)| limits.with(bounds))
    }
}

/// One of the author's programs that is not a solution.
#[derive(Debug, Clone)]
pub struct Tool {
    pub path: PackagePath,
    /// Chooses among the binaries of a Cargo package.
    pub binary: String,
    pub needs: Vec<PackagePath>,
    pub args: Vec<String>,
}

impl Tool {
    pub fn files(&self) -> impl Iterator<Item = &PackagePath> {
        [&self.path].into_iter().chain(&self.needs)
    }
}

pub struct Generator {
    pub tool: Tool,
    /// What goes before and after each test that it prints.
    pub header: Option<PackagePath>,
    pub footer: Option<PackagePath>,
    /// The commands that a search may give it.
    pub ranges: Option<At<ArgumentRanges>>,
}

pub struct DeclaredValidator {
    pub tool: Tool,
    pub protocol: Option<Protocol>,
    /// It is an `[[extra_validator]]`.
    pub is_extra: bool,
    /// None for all. The task's own scope stands for the samples.
    pub scopes: Option<Vec<Scope>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub enum Comparison {
    Oi,
    Exact,
    Tokens { ignores_case: bool, tolerance: Option<Tolerance> },
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Tolerance {
    pub absolute: f64,
    pub relative: f64,
}

/// A checker or an interactor.
pub struct Referee {
    pub tool: Tool,
    pub protocol: Protocol,
    pub full_score: Option<Points>,
    /// The package says that its scores are points, though its protocol has shares.
    pub scores_in_points: bool,
}

impl Referee {
    /// Whether its scores may be points, and not shares.
    pub fn gives_points(&self) -> bool {
        self.protocol.rules().gives_points || self.scores_in_points
    }
}

pub enum Checker {
    Builtin(Comparison),
    Program(Referee),
}

pub struct CheckerTest {
    pub input: Content,
    pub output: Content,
    pub answer: Option<Content>,
    pub verdict: Verdict,
    pub score: Option<Points>,
    pub subtask: Option<SubtaskId>,
    pub span: Range<usize>,
}

impl CheckerTest {
    pub fn files(&self) -> impl Iterator<Item = &PackagePath> {
        [&self.input, &self.output].into_iter().chain(&self.answer).filter_map(Content::file)
    }
}

pub struct Interactor {
    /// The one that contestants get.
    pub public: Option<PackagePath>,
    pub has_public_args: bool,
    pub referee: Referee,
    pub copies: u32,
    pub has_pipe_args: bool,
    pub swaps_pipes: bool,
    pub writes_answers: bool,
}

pub struct Grader {
    pub template: Option<PackagePath>,
    /// `main` is among them.
    pub files: Vec<PackagePath>,
    pub main: Option<PackagePath>,
    pub module: String,
    pub root: Option<PackagePath>,
    pub forks: bool,
    pub public: Vec<PackagePath>,
}

impl Grader {
    /// The name under which the solution's compiler or runtime sees one of its files.
    pub fn name_of<'a>(&self, file: &'a str) -> &'a str {
        self.root.as_ref().map_or(crate::store::file_name(file), |root| &file[root.len() + 1..])
    }
}

pub enum Include {
    Auto,
    Listed { subtasks: Vec<SubtaskId>, samples: bool },
}

pub struct Subtask {
    pub name: Option<String>,
    pub span: Range<usize>,
    /// At least one.
    pub groups: Vec<GroupId>,
    pub include: Include,
    pub include_as: IncludeAs,
    /// Each is a test's file or its command.
    pub included_tests: Vec<At<String>>,
    pub constants: Constants,
    /// What the reference's answer to each of its tests must be like.
    pub answer_matches: Option<AnswerPattern>,
    pub validator_args: Vec<String>,
    pub checker_args: Vec<String>,
    pub interactor_args: Vec<String>,
    pub scorer_args: Option<Vec<String>>,
}

impl Subtask {
    /// The one whose conditions a new input is tried under.
    pub fn first_group(&self) -> GroupId {
        self.groups[0]
    }

    /// Whether it holds every other subtask's test that meets its limits.
    pub fn takes_what_fits(&self) -> bool {
        matches!(self.include, Include::Auto)
    }
}

pub struct Group {
    pub subtask: SubtaskId,
    pub points: Points,
    pub limits: LimitTable,
    pub span: Range<usize>,
}

#[derive(Debug, Clone)]
pub enum Content {
    Text(String),
    File(PackagePath),
}

impl Content {
    /// Of its text, or of its file's name.
    pub(super) fn size(&self) -> usize {
        match self {
            Content::Text(text) => text.len(),
            Content::File(path) => path.len(),
        }
    }

    pub fn file(&self) -> Option<&PackagePath> {
        if let Content::File(path) = self { Some(path) } else { None }
    }
}

#[derive(Debug, Clone)]
pub enum Origin {
    Run(TestCommand),
    /// Each valid input within these words. Building turns it into a test for each file.
    Every {
        words: Vec<String>,
        file: Option<EveryFile>,
    },
    /// The files, matching `name`, that a generator writes. Building turns a pattern into names.
    Written {
        words: Vec<String>,
        name: String,
        is_pattern: bool,
        /// With a list, even an empty one, a pattern may match nothing.
        except: Option<Vec<String>>,
    },
    Typed {
        content: Content,
        is_verbatim: bool,
    },
}

/// One of the files that an `every` makes.
#[derive(Debug, Clone, Copy)]
pub struct EveryFile {
    pub index: usize,
    pub count: usize,
    pub content: Hash,
}

#[derive(Debug, Clone)]
pub struct Test {
    pub name: String,
    /// The name that the author gave to a sample, without the task's id.
    pub(super) label: Option<String>,
    /// None for a sample.
    pub group: Option<GroupId>,
    pub origin: Origin,
    /// Its command, if that takes a seed and so can give more tests like it.
    pub seeded: Option<CommandTemplate>,
    /// Its `then`, before any seed is filled in.
    pub then: Option<CommandTemplate>,
    pub answer: Option<Content>,
    pub overrides: Overrides,
    pub span: Range<usize>,
}

/// What a test has in place of its subtask's and its group's.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Overrides {
    pub limits: Bounds,
    pub validator_args: Option<Vec<String>>,
    pub checker_args: Option<Vec<String>>,
    pub interactor_args: Option<Vec<String>>,
    pub solution: ForSolution,
    pub part: Option<String>,
}

/// What a solution gets with a test, besides the input.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize)]
pub struct ForSolution {
    pub arguments: Vec<String>,
    pub files: Vec<SolutionFile>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
pub struct SolutionFile {
    /// In the package.
    pub name: String,
    pub content: Hash,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Expect {
    Pass,
    Fail,
    Either,
}

#[derive(Clone)]
pub struct Solution {
    /// The least and the most, in the subtasks for which it declares them.
    pub earns: Vec<(SubtaskId, [Points; 2])>,
    pub path: PackagePath,
    pub is_reference: bool,
    pub expected: TiVec<SubtaskId, Expect>,
    pub total: Option<[Points; 2]>,
    pub fails_with: Option<Vec<Verdict>>,
    pub span: Range<usize>,
}

impl Solution {
    /// The least and the most that `earns` lets it have in a subtask.
    pub fn declared_in(&self, package: &Package, subtask: SubtaskId) -> [Points; 2] {
        match self.earns.iter().find(|(own, _)| *own == subtask) {
            Some((_, range)) => range.clone(),
            None => [Points::default(), package.subtask_points(subtask)],
        }
    }

    /// Whether it is declared to earn every point.
    pub fn is_correct(&self, max_points: &Points) -> bool {
        match &self.total {
            Some([least, _]) => least >= max_points,
            None => self.expected.iter().all(|&expect| expect == Expect::Pass),
        }
    }
}
