//! `package.toml` as it is written. The comments here are the descriptions in its JSON schema.

mod arguments;
mod programs;
mod steps;

pub use arguments::{Argument, ToolArgs};
pub use steps::Step;

use std::fmt;
use std::marker::PhantomData;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess};
use serde::{Deserialize, Deserializer};

use super::modes::{Clock, MemoryMeasure, Rounding, TimeScoring};
use super::values::{Size, Time};
use crate::notation::Scalar;
use crate::package::At;
use crate::score::{Points, Verdict};

/// A table, or a string that stands for its main key.
#[derive(Debug, Clone, JsonSchema)]
#[schemars(untagged, inline)]
pub enum TextOrTable<T> {
    Text(String),
    Table(T),
}

// By hand, since serde's untagged enums lose both the spans and the name of an unknown key.
impl<'de, T: Deserialize<'de>> Deserialize<'de> for TextOrTable<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<TextOrTable<T>, D::Error> {
        struct Visitor<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> de::Visitor<'de> for Visitor<T> {
            type Value = TextOrTable<T>;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a string or a table")
            }

            fn visit_str<E>(self, text: &str) -> Result<TextOrTable<T>, E> {
                Ok(TextOrTable::Text(text.to_owned()))
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<TextOrTable<T>, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map)).map(TextOrTable::Table)
            }
        }
        input.deserialize_any(Visitor(PhantomData))
    }
}

pub use self::programs::*;
pub use super::statements::{Typesetting, Wording};

pub type Constants = IndexMap<String, At<Scalar>>;
pub type Tests = Vec<At<TextOrTable<Test>>>;
type Text = At<String>;

/// An olympack package: one task, its tests and its programs.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
#[schemars(title = "package.toml")]
pub struct File {
    /// The version of this file's format: 1.
    #[schemars(extend("const" = 1))]
    #[expect(dead_code, reason = "`Source` checks it")]
    format: i64,
    /// The task's names, and the shape of its solutions.
    pub task: Task,
    /// The statement's source in each language, such as `en`; the first is the primary one.
    #[serde(default)]
    pub statement: IndexMap<String, Text>,
    /// The same for the editorial, which contestants never get.
    #[serde(default)]
    pub editorial: IndexMap<String, Text>,
    /// How statements look, in every language.
    #[serde(default)]
    pub typesetting: Typesetting,
    /// For each language, the author's own words in place of those that olympack writes.
    #[serde(default)]
    pub wording: IndexMap<String, At<Wording>>,
    /// What a solution, a tool and a compiler may use.
    pub limits: At<TaskLimits>,
    /// How results become points.
    #[serde(default)]
    pub scoring: Scoring,
    /// Numbers for constraints, and for {expressions} in commands.
    #[serde(default)]
    pub constants: Constants,
    /// What a valid input is.
    pub input: Option<Input>,
    /// Each generator's source file, or its folder with a Cargo.toml.
    #[serde(default)]
    pub generators: IndexMap<String, At<TextOrTable<Generator>>>,
    /// Lists of tests that several subtasks use, each with its own constants.
    #[serde(default)]
    pub sets: IndexMap<String, Tests>,
    /// Checks what the notation cannot say.
    pub validator: Option<At<Validator>>,
    /// Further validators, each for the whole task or for some subtasks.
    #[serde(default)]
    pub extra_validator: Vec<At<ExtraValidator>>,
    /// Judges an output against the answer.
    pub checker: Option<At<Checker>>,
    /// Talks to the solution.
    pub interactor: Option<At<Interactor>>,
    /// Turns the score of a kattis checker or interactor into points, as a Kattis grader does.
    pub scorer: Option<At<Scorer>>,
    /// For each language, the files that are compiled in with a solution.
    #[serde(default)]
    pub grader: IndexMap<String, At<Grader>>,
    /// Changes to the built-in languages, and new ones.
    #[serde(default)]
    pub languages: IndexMap<String, At<Language>>,
    /// What the package's own tools and compiles need beyond the sandbox. Graded solutions never get it.
    #[serde(default)]
    pub sandbox: Grants,
    /// Tests that are run and shown, but worth no points.
    #[serde(default)]
    pub sample: Vec<At<Test>>,
    /// The parts of the task, each with its points and tests.
    #[serde(default)]
    pub subtask: Vec<At<Subtask>>,
    /// The solutions, each with the result that it must get.
    #[serde(default)]
    pub solution: Vec<At<Solution>>,
    /// Warnings of `check` that are accepted, each with its reason.
    #[serde(default)]
    pub waive: Vec<super::Waiver>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Task {
    /// The short name that starts each test's name.
    #[schemars(pattern("^[A-Za-z][-A-Za-z0-9_]{0,63}$"))]
    pub id: Text,
    /// The task's name; the id by default.
    pub title: Option<String>,
    /// A single statement: a PDF, LaTeX, Typst or Markdown file. [statement] takes one for each language.
    pub statement: Option<Text>,
    /// The file that a solution reads in place of standard input.
    pub input_file: Option<Text>,
    /// The file that a solution writes in place of standard output.
    pub output_file: Option<Text>,
    /// Contestants hand in a folder of outputs, not a program.
    #[serde(default)]
    pub output_only: bool,
    /// The most times that a solution is run on one test, each time on what the judge made of the last.
    pub runs: Option<At<u32>>,
    /// Files and folders that contestants get with the statement.
    #[serde(default)]
    pub attachments: Vec<Text>,
    /// Files and folders that `export olympack` takes, though nothing else names them.
    #[serde(default)]
    pub sources: Vec<Text>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct TaskLimits {
    /// CPU time.
    pub time: Time,
    /// Memory, such as "256MiB".
    pub memory: Size,
    /// How much a solution may print; 50MiB by default.
    pub output: Option<Size>,
    /// How solutions are timed.
    #[serde(default)]
    pub clock: Clock,
    /// What counts as a solution's memory.
    #[serde(default)]
    pub memory_measure: MemoryMeasure,
    /// Limits for one language; they beat all others.
    #[serde(default)]
    pub language: IndexMap<String, At<Bounds>>,
    /// For generators, validators, checkers, interactors, and the reference while it writes answers.
    #[serde(default)]
    pub tools: Bounds,
    /// For a compiler.
    #[serde(default)]
    pub compile: Bounds,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Bounds {
    /// CPU time, such as "2s".
    pub time: Option<Time>,
    /// Memory, such as "256MiB".
    pub memory: Option<Size>,
    /// How much it may print.
    pub output: Option<Size>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct GroupLimits {
    /// CPU time, such as "2s".
    pub time: Option<Time>,
    /// Memory, such as "256MiB".
    pub memory: Option<Size>,
    /// How much a solution may print.
    pub output: Option<Size>,
    /// Limits for one language; they beat all others.
    #[serde(default)]
    pub language: IndexMap<String, At<Bounds>>,
}

#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Scoring {
    /// Makes each group's points whole.
    pub round: Option<Rounding>,
    /// "oi" lowers the score of a run that takes more than half of the time limit.
    pub time: Option<TimeScoring>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Input {
    /// One line for each line of the input, such as `n m` or `m lines: u v`.
    pub format: Option<Text>,
    /// What must hold in every test, such as "1 <= n <= 1e6".
    #[serde(default)]
    pub constraints: Vec<Text>,
    /// Constraints that are known only to hold in the tests. They count as the others do, and what rests on one says so.
    #[serde(default)]
    pub seen: Vec<Text>,
    /// Tests may have any blanks between their values, CRLF, and empty lines.
    pub loose_whitespace: Option<At<bool>>,
    /// What the lines change, by its name: "set", "multiset", "stack", "queue", "counter" or "graph(n)", perhaps with "from a".
    #[serde(default)]
    pub state: IndexMap<String, Text>,
    /// What each kind of line needs of the states and does to them, by the literal that starts it.
    #[serde(default)]
    pub steps: IndexMap<String, At<Step>>,
    /// What indices, vertices and permutations count from: 1 or 0.
    #[schemars(range(min = 0, max = 1))]
    pub base: Option<At<i64>>,
    /// The version of the sampler that `random` draws with: from 1, the default, to 3, the latest.
    #[schemars(range(min = 1, max = 3))]
    pub sampler: Option<At<i64>>,
    /// Inputs that validation must refuse: files, or tables.
    #[serde(default)]
    pub invalid: Vec<At<TextOrTable<InvalidInput>>>,
}

#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Test {
    /// For a sample: "0", "0a" or "1ocen".
    pub name: Option<Text>,
    /// A generator's command.
    pub run: Option<Text>,
    /// A second generator's command: it reads what `run` prints, and prints the test.
    pub then: Option<Text>,
    /// Each valid input within these words, such as "n<=7 a=1..3", in as few files as the format allows.
    pub every: Option<Text>,
    /// An input typed by hand.
    pub file: Option<Text>,
    /// The input itself.
    pub text: Option<Text>,
    /// The name of one of the [sets].
    pub set: Option<Text>,
    /// Repeats `run` with other seeds.
    pub count: Option<At<u32>>,
    /// Repeats the test for every combination of these values.
    pub each: Option<IndexMap<String, At<Vec<Scalar>>>>,
    /// `run` writes files and prints nothing; those that match this pattern are the tests.
    pub files: Option<Text>,
    /// Names that `files` passes over. With this key, it may match nothing.
    pub except: Option<Vec<String>>,
    /// Uses `file` byte for byte, without tidying it.
    #[serde(default)]
    pub verbatim: bool,
    /// The test's answer; by default the reference writes it.
    pub answer: Option<At<Scalar>>,
    /// A file with the test's answer.
    pub answer_file: Option<Text>,
    /// In place of its group's, wherever the test is held.
    #[serde(default)]
    pub limits: Bounds,
    /// In place of its subtask's.
    pub validator_args: Option<At<ToolArgs>>,
    /// In place of its subtask's, wherever the test is held.
    pub checker_args: Option<At<ToolArgs>>,
    /// In place of its subtask's, wherever the test is held.
    pub interactor_args: Option<At<ToolArgs>>,
    /// Arguments for the solution.
    #[serde(default)]
    pub solution_args: Vec<String>,
    /// Files that the solution finds in its folder.
    #[serde(default)]
    pub solution_files: Vec<Text>,
    /// The tests of a group that name the same part count as one, with the mean of their scores.
    pub part: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct InvalidInput {
    /// The input itself.
    pub text: Option<String>,
    /// A file with the input.
    pub file: Option<Text>,
    /// The subtask that must refuse it, by its number or name; the task must then accept it.
    pub subtask: Option<At<Scalar>>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected \"auto\", or a list such as [1, \"samples\"]")]
pub enum Include {
    Word(#[schemars(extend("const" = "auto"))] String),
    List(Vec<Scalar>),
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Subtask {
    /// Accepted wherever the subtask's number is.
    pub name: Option<Text>,
    /// For a subtask of one group.
    pub points: Option<At<Points>>,
    /// What must hold in its tests, on top of the task's constraints.
    #[serde(default)]
    pub constraints: Vec<Text>,
    /// Such constraints that are known only to hold in its tests.
    #[serde(default)]
    pub seen: Vec<Text>,
    /// A regular expression that the reference's whole answer must match in each of its tests.
    pub answer_matches: Option<Text>,
    /// Other values for constants; the task's constraints must hold with these too.
    #[serde(default)]
    pub constants: Constants,
    /// For a subtask of one group: generators' commands, or tables.
    pub tests: Option<At<Tests>>,
    /// "auto" for every other subtask's test that fits, or a list of subtasks and "samples".
    pub include: Option<At<Include>>,
    /// Single tests of other subtasks, or samples, that it holds too: each one's `file`, or its command.
    #[serde(default)]
    pub include_tests: Vec<Text>,
    /// How the tests count that it holds of other subtasks.
    #[serde(default)]
    pub include_as: super::IncludeAs,
    /// In place of the task's.
    #[serde(default)]
    pub limits: GroupLimits,
    /// Further arguments for the validator.
    pub validator_args: Option<At<ToolArgs>>,
    /// Further arguments for the checker.
    pub checker_args: Option<At<ToolArgs>>,
    /// Further arguments for the interactor.
    pub interactor_args: Option<At<ToolArgs>>,
    /// The scorer's arguments. A subtask without them does not use it.
    pub scorer_args: Option<At<ToolArgs>>,
    /// Parts that are scored alone.
    #[serde(default)]
    pub group: Vec<At<Group>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Group {
    /// It earns these times the lowest result among its tests.
    pub points: Points,
    /// Generators' commands, or tables.
    #[serde(default)]
    pub tests: Tests,
    /// In place of the subtask's.
    #[serde(default)]
    pub limits: GroupLimits,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected points, or a range such as [40, 60]")]
pub enum Total {
    Exact(Points),
    Range([Points; 2]),
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Solution {
    /// Its source, Cargo package or executable.
    pub path: Text,
    /// It writes the answers.
    pub reference: Option<At<bool>>,
    /// It earns all points of these subtasks, and not of the others; by default, all.
    pub passes: Option<Vec<At<Scalar>>>,
    /// Subtasks where either result is fine.
    #[serde(default)]
    pub may_pass: Vec<At<Scalar>>,
    /// The only verdicts that it may fail with.
    pub fails_with: Option<Vec<At<Verdict>>>,
    /// In place of `passes`: the range of its total.
    pub points: Option<At<Total>>,
    /// Its points, or their range, in single subtasks, by their numbers or names.
    #[serde(default)]
    pub earns: IndexMap<String, At<Total>>,
}
