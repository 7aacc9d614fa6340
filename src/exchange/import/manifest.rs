//! The parts of `package.toml` that an import writes. Whatever is none or empty is left out.

use std::time::Duration;

use indexmap::IndexMap;
use serde::{Serialize, Serializer};
use toml_edit::{DocumentMut, Item, Table};

use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::yaml::Amount;
use crate::package::{Builtin, Clock, MANIFEST, MemoryMeasure, Rounding, Size, Time, TimeScoring};
use crate::protocol::{Protocol, Role};
use crate::score::Points;

pub const MEBIBYTE: f64 = 1048576.0;
/// What a subtask has on its own lines, and not under headers.
const INLINE_IN_SUBTASK: [&str; 2] = ["limits", "tests"];

#[derive(Default, Serialize)]
pub struct Manifest {
    pub format: u32,
    pub task: TaskTable,
    pub limits: LimitsTable,
    pub scoring: Option<ScoringTable>,
    pub interactor: Option<ToolTable>,
    pub checker: Option<ToolTable>,
    pub validator: Option<ToolTable>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub generators: IndexMap<String, String>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub grader: IndexMap<String, GraderTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sample: Vec<TestTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub subtask: Vec<SubtaskTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub solution: Vec<SolutionTable>,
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
}

#[derive(Default, PartialEq, Serialize)]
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
    pub copies: Option<Amount>,
    pub pipe_args: Option<bool>,
    pub builtin: Option<Builtin>,
    pub ignore_case: Option<bool>,
    pub absolute: Option<f64>,
    pub relative: Option<f64>,
}

#[derive(Default, Serialize)]
pub struct GraderTable {
    pub files: Vec<String>,
    pub main: Option<String>,
    pub module: Option<String>,
}

#[derive(Clone, Default, Serialize)]
pub struct TestTable {
    pub name: Option<String>,
    pub run: Option<String>,
    pub files: Option<String>,
    pub except: Option<Vec<String>>,
    pub file: Option<String>,
    pub answer_file: Option<String>,
    pub verbatim: Option<bool>,
}

#[derive(Serialize)]
pub struct GroupTable {
    points: Exact,
    tests: Vec<TestTable>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Included {
    /// By its number.
    Subtask(usize),
    Word(&'static str),
}

#[derive(Default, Serialize)]
pub struct SubtaskTable {
    pub validator_args: Option<Vec<String>>,
    pub checker_args: Option<Vec<String>>,
    pub interactor_args: Option<Vec<String>>,
    pub limits: Option<LimitsTable>,
    pub include: Vec<Included>,
    #[serde(flatten)]
    pub only_group: Option<GroupTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub group: Vec<GroupTable>,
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
    pub points: Option<Total>,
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

    pub fn points(&self) -> Points {
        self.only_group.iter().chain(&self.group).map(|group| &group.points.0).sum()
    }
}

impl Manifest {
    pub fn set_tool(&mut self, role: Role, tool: ToolTable) {
        match role {
            Role::Validator => self.validator = Some(tool),
            Role::Checker => self.checker = Some(tool),
            Role::Interactor => self.interactor = Some(tool),
        }
    }

    /// Laid out as a person would write it.
    pub fn text(&self) -> Result<String> {
        let mut document: DocumentMut = toml_edit::ser::to_document(self)
            .map_err(|error| Diagnostic::error(format!("cannot write {MANIFEST}: {error}")))?;
        give_headers(&mut document, &[]);
        for (index, solution) in self.solution.iter().enumerate() {
            if let Some(comment) = solution.comment
                && let Some(points) = document["solution"][index]["points"].as_value_mut()
            {
                points.decor_mut().set_suffix(format!(" # {comment}"));
            }
        }
        Ok(document.to_string())
    }
}

fn give_headers(table: &mut Table, inline: &[&str]) {
    for (mut key, item) in table.iter_mut() {
        if inline.contains(&key.get()) {
            item.as_array_mut().into_iter().for_each(one_on_each_line);
            continue;
        }
        key.leaf_decor_mut().clear();
        *item = match std::mem::take(item).into_table() {
            Ok(inner) => Item::Table(inner),
            Err(other) => other.into_array_of_tables().map_or_else(|plain| plain, Item::ArrayOfTables),
        };
        match item {
            Item::Table(inner) => {
                inner.set_implicit(true);
                give_headers(inner, &[]);
            }
            Item::ArrayOfTables(tables) => {
                tables.iter_mut().for_each(|inner| give_headers(inner, &INLINE_IN_SUBTASK))
            }
            _ => {}
        }
    }
}

fn one_on_each_line(list: &mut toml_edit::Array) {
    list.iter_mut().for_each(|value| value.decor_mut().set_prefix("\n  "));
    list.set_trailing("\n");
    list.set_trailing_comma(true);
}
