//! The parts of `package.toml` that an import writes. Whatever is none or empty is left out.

use std::time::Duration;

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use crate::exchange::yaml::Amount;
use crate::package::{
    Builtin, Clock, IncludeAs, MemoryMeasure, Rounding, Size, Time, TimeScoring, show_command,
};
use crate::protocol::{Protocol, Role};
use crate::score::{Points, Verdict};

pub const MEBIBYTE: f64 = 1048576.0;

#[derive(Default, Serialize)]
pub struct Manifest {
    pub format: u32,
    pub task: TaskTable,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub statement: IndexMap<String, String>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub editorial: IndexMap<String, String>,
    #[serde(skip_serializing_if = "TypesettingTable::is_empty")]
    pub typesetting: TypesettingTable,
    pub limits: LimitsTable,
    pub scoring: Option<ScoringTable>,
    pub input: Option<InputTable>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub languages: IndexMap<String, LanguageTable>,
    pub interactor: Option<ToolTable>,
    pub checker: Option<ToolTable>,
    pub scorer: Option<ToolTable>,
    pub validator: Option<ToolTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub extra_validator: Vec<ToolTable>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub generators: IndexMap<String, GeneratorTable>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub grader: IndexMap<String, GraderTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sample: Vec<TestTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub subtask: Vec<SubtaskTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub solution: Vec<SolutionTable>,
    /// Comments at the top.
    #[serde(skip)]
    pub remarks: Vec<String>,
    /// The original's command for the test in each of these files. It becomes a comment.
    #[serde(skip)]
    pub commands_of_files: IndexMap<String, String>,
    /// The keys of `[limits]` that the original does not state.
    #[serde(skip)]
    pub assumed_limits: Vec<&'static str>,
}

#[derive(Default, Serialize)]
pub struct TaskTable {
    pub id: String,
    pub title: Option<String>,
    pub statement: Option<String>,
    pub input_file: Option<String>,
    pub output_file: Option<String>,
    pub output_only: Option<bool>,
    pub runs: Option<Amount>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<String>,
}

#[derive(Default, Serialize)]
pub struct TypesettingTable {
    pub shown: IndexMap<String, ShownTable>,
}

impl TypesettingTable {
    fn is_empty(&self) -> bool {
        self.shown.is_empty()
    }
}

#[derive(Default, PartialEq, Serialize)]
pub struct ShownTable {
    pub input: Option<String>,
    pub output: Option<String>,
    pub transcript: Option<String>,
}

#[derive(Default, Serialize)]
pub struct InputTable {
    pub invalid: Vec<String>,
}

#[derive(Default, Serialize)]
pub struct LanguageTable {
    pub compiler: Option<String>,
    pub flags: Option<Vec<String>>,
}

#[derive(Default, Serialize)]
pub struct GeneratorTable {
    pub path: String,
    pub args: Option<String>,
    pub header: Option<String>,
    pub footer: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub needs: Vec<String>,
}

#[derive(Serialize)]
pub struct CheckerTestTable {
    pub input_file: String,
    pub output_file: String,
    pub answer_file: String,
    pub verdict: Verdict,
}

#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Bounds {
    pub time: Option<String>,
    pub memory: Option<String>,
    pub output: Option<String>,
}

#[derive(Default, PartialEq, Serialize)]
pub struct LimitsTable {
    #[serde(flatten)]
    pub bounds: Bounds,
    pub clock: Option<Clock>,
    pub memory_measure: Option<MemoryMeasure>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub language: IndexMap<String, Bounds>,
}

#[derive(Serialize)]
pub struct ScoringTable {
    pub round: Rounding,
    pub time: Option<TimeScoring>,
}

/// A validator, a checker or an interactor.
#[derive(Default, Serialize)]
pub struct ToolTable {
    pub path: Option<String>,
    pub protocol: Option<Protocol>,
    pub args: Option<Vec<String>>,
    pub full_score: Option<u32>,
    pub gives_points: Option<bool>,
    pub subtasks: Option<Vec<Included>>,
    pub copies: Option<Amount>,
    pub pipe_args: Option<bool>,
    pub swap_pipes: Option<bool>,
    pub writes_answers: Option<bool>,
    pub builtin: Option<Builtin>,
    pub ignore_case: Option<bool>,
    pub absolute: Option<f64>,
    pub relative: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub test: Vec<CheckerTestTable>,
}

#[derive(Default, Serialize)]
pub struct GraderTable {
    pub files: Vec<String>,
    pub main: Option<String>,
    pub module: Option<String>,
    pub root: Option<String>,
    pub forks: Option<bool>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize)]
pub struct TestTable {
    pub name: Option<String>,
    pub run: Option<String>,
    pub files: Option<String>,
    pub except: Option<Vec<String>>,
    pub file: Option<String>,
    pub answer_file: Option<String>,
    pub verbatim: Option<bool>,
    pub limits: Option<Bounds>,
    pub validator_args: Option<Vec<String>>,
    pub checker_args: Option<Vec<String>>,
    pub interactor_args: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub solution_args: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub solution_files: Vec<String>,
    pub part: Option<String>,
}

#[derive(Serialize)]
pub struct GroupTable {
    points: Exact,
    pub tests: Vec<TestTable>,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
pub enum Included {
    /// By its number.
    Subtask(usize),
    Word(&'static str),
}

#[derive(Default, Serialize)]
pub struct SubtaskTable {
    pub name: Option<String>,
    pub validator_args: Option<Vec<String>>,
    pub checker_args: Option<Vec<String>>,
    pub interactor_args: Option<Vec<String>>,
    pub scorer_args: Option<Vec<String>>,
    pub limits: Option<LimitsTable>,
    pub include: Vec<Included>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub include_tests: Vec<String>,
    pub include_as: Option<IncludeAs>,
    #[serde(flatten)]
    pub only_group: Option<GroupTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub group: Vec<GroupTable>,
    /// The original does not state its points, or how its tests share them.
    #[serde(skip)]
    pub has_assumed_points: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Total {
    Exact(Exact),
    Range([Exact; 2]),
}

#[derive(Default, Serialize)]
pub struct SolutionTable {
    pub path: String,
    pub reference: Option<bool>,
    pub passes: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub may_pass: Vec<usize>,
    pub points: Option<Total>,
    pub fails_with: Option<Vec<Verdict>>,
    /// Follows `points`.
    #[serde(skip)]
    pub comment: Option<&'static str>,
}

/// A number where two decimals hold it, and otherwise a fraction in quotes.
pub struct Exact(pub Points);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        if (&self.0 * &Points::whole(100)).as_integer().is_some() {
            self.0.serialize(out)
        } else {
            out.serialize_str(&self.0.exact())
        }
    }
}

impl Included {
    pub const SAMPLES: Included = Included::Word("samples");
}

impl Bounds {
    /// Kept within what a package may state.
    pub fn new(millis: Option<f64>, bytes: Option<f64>) -> Bounds {
        let time =
            millis.map(|millis| Time(Duration::from_millis(millis.round().clamp(1.0, 86_400_000.0) as u64)));
        let memory = bytes.map(|bytes| Size(bytes.clamp(1.0, (1u64 << 40) as f64) as u64));
        Bounds {
            time: time.map(|time| time.to_string()),
            memory: memory.map(|size| size.to_string()),
            output: None,
        }
    }
}

impl TestTable {
    /// The original's bytes are kept.
    pub fn verbatim(self) -> TestTable {
        TestTable { verbatim: Some(true), ..self }
    }

    pub fn arguments(&mut self, role: Role) -> &mut Option<Vec<String>> {
        match role {
            Role::Validator => &mut self.validator_args,
            Role::Checker => &mut self.checker_args,
            Role::Interactor => &mut self.interactor_args,
        }
    }

    /// How `include_tests` would name it.
    pub fn key(&self) -> Option<String> {
        let command = self.run.as_ref().filter(|run| self.files.is_none() && !run.contains(['{', '}']));
        let command = command.and_then(|run| shell_words::split(run).ok()).map(|words| show_command(&words));
        self.file.clone().or(command)
    }

    /// Other judges' commands mean their braces as text.
    pub fn running(self, command: &str) -> TestTable {
        TestTable { run: Some(command.replace('{', "{{").replace('}', "}}")), ..self }
    }
}

impl GroupTable {
    pub fn new(points: Points, tests: Vec<TestTable>) -> GroupTable {
        GroupTable { points: Exact(points), tests }
    }
}

impl SubtaskTable {
    pub fn of(mut groups: Vec<GroupTable>) -> SubtaskTable {
        let only_group = if groups.len() == 1 { groups.pop() } else { None };
        SubtaskTable { only_group, group: groups, ..SubtaskTable::default() }
    }

    /// With a name, if that can be one here.
    pub fn named(self, name: &str, earlier: &[SubtaskTable]) -> SubtaskTable {
        let is_free = !["", "samples", "auto"].contains(&name)
            && earlier.iter().all(|other| other.name.as_deref() != Some(name));
        SubtaskTable { name: (is_free && name.parse::<i64>().is_err()).then(|| name.to_owned()), ..self }
    }

    pub fn tests_mut(&mut self) -> impl Iterator<Item = &mut TestTable> {
        self.only_group.iter_mut().chain(&mut self.group).flat_map(|group| &mut group.tests)
    }

    pub fn arguments(&mut self, role: Role) -> &mut Option<Vec<String>> {
        match role {
            Role::Validator => &mut self.validator_args,
            Role::Checker => &mut self.checker_args,
            Role::Interactor => &mut self.interactor_args,
        }
    }

    pub fn points(&self) -> Points {
        self.only_group.iter().chain(&self.group).map(|group| &group.points.0).sum()
    }
}

impl Manifest {
    pub fn tool(&mut self, role: Role) -> &mut Option<ToolTable> {
        match role {
            Role::Validator => &mut self.validator,
            Role::Checker => &mut self.checker,
            Role::Interactor => &mut self.interactor,
        }
    }

    pub fn add_checker_test(&mut self, files: [String; 3], verdict: Verdict) {
        let [input_file, output_file, answer_file] = files;
        let checker = self.checker.get_or_insert_default();
        checker.test.push(CheckerTestTable { input_file, output_file, answer_file, verdict });
    }

    /// The first one is `[validator]`.
    pub fn add_validator(&mut self, tool: ToolTable) {
        match self.validator {
            Some(_) => self.extra_validator.push(tool),
            None => self.validator = Some(tool),
        }
    }

    /// One that gets only these arguments. Its subtasks are gathered in one table.
    pub fn add_validator_for(&mut self, subtask: Included, tool: ToolTable) {
        let known = self
            .extra_validator
            .iter_mut()
            .find(|known| (&known.path, &known.args) == (&tool.path, &tool.args));
        match known {
            Some(known) => known.subtasks.iter_mut().for_each(|subtasks| subtasks.push(subtask.clone())),
            None => self.extra_validator.push(ToolTable { subtasks: Some(vec![subtask]), ..tool }),
        }
    }
}
