//! The tables that name the author's tools, graders and languages.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Text, ToolArgs};
use crate::notation::Scalar;
use crate::package::at::At;
use crate::package::values::{Decimal, Size, Words};
use crate::protocol::Protocol;
use crate::score::{Points, Verdict};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Generator {
    /// Its source, Cargo package or executable.
    pub path: Text,
    /// The commands that a search may give it, such as "{n:1..N} {kind:yes|near} {seed}".
    pub args: Option<Text>,
    /// A file that goes before each test that it prints.
    pub header: Option<Text>,
    /// A file that goes after each test that it prints.
    pub footer: Option<Text>,
    /// Files that it reads as it runs.
    #[serde(default)]
    pub needs: Vec<Text>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Validator {
    /// Its source, Cargo package or executable.
    pub path: Text,
    /// How it is called, and how it answers.
    pub protocol: Option<Protocol>,
    /// Further arguments for it.
    pub args: Option<At<ToolArgs>>,
    /// Files that it reads as it runs.
    #[serde(default)]
    pub needs: Vec<Text>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct ExtraValidator {
    /// Its source, Cargo package or executable.
    pub path: Text,
    /// With one, it is called as [validator] is. Without, it gets only its `args`, and accepts with exit code 0.
    pub protocol: Option<Protocol>,
    /// Its arguments; "{input}" is the name of the input's file.
    pub args: Option<At<ToolArgs>>,
    /// Files that it reads as it runs.
    #[serde(default)]
    pub needs: Vec<Text>,
    /// Numbers or names of subtasks, and "samples"; by default, all.
    pub subtasks: Option<Vec<At<Scalar>>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Scorer {
    /// Its source, Cargo package or executable.
    pub path: Text,
}

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(extend("enum" = ["oi", "tokens", "exact", "case-insensitive", "floats", "float"]))]
pub enum Builtin {
    Oi,
    Tokens,
    Exact,
    CaseInsensitive,
    #[serde(alias = "float")]
    Floats,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Checker {
    /// Its source, Cargo package or executable.
    pub path: Option<Text>,
    /// How it is called, and how it answers.
    pub protocol: Option<Protocol>,
    /// A comparison that needs no program.
    pub builtin: Option<Builtin>,
    /// For "floats": sets both `absolute` and `relative`.
    pub tolerance: Option<Decimal>,
    /// For "floats": the largest difference allowed.
    pub absolute: Option<Decimal>,
    /// For "floats": the largest difference allowed, as a share of the answer.
    pub relative: Option<Decimal>,
    /// For "floats": other words may differ in case.
    #[serde(default)]
    pub ignore_case: bool,
    /// The score that a testlib checker's `quitp`, or a Kattis one's score.txt, gives for full points.
    pub full_score: Option<At<Points>>,
    /// For "testlib": `quitp` gives points of the test's group, and not a share.
    #[serde(default)]
    pub gives_points: bool,
    /// Further arguments for it.
    pub args: Option<At<ToolArgs>>,
    /// Files that it reads as it runs.
    #[serde(default)]
    pub needs: Vec<Text>,
    /// Outputs with the verdicts that they must get.
    #[serde(default)]
    pub test: Vec<At<CheckerTest>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct CheckerTest {
    /// The input itself.
    pub input: Option<Text>,
    /// A file with the input.
    pub input_file: Option<Text>,
    /// The output to judge.
    pub output: Option<Text>,
    /// A file with the output to judge.
    pub output_file: Option<Text>,
    /// By default the reference writes it.
    pub answer: Option<Text>,
    /// A file with the answer.
    pub answer_file: Option<Text>,
    /// What the checker must say: "OK", "PARTIAL" or "WA".
    pub verdict: At<Verdict>,
    /// For PARTIAL: the share of the points, from 0 to 1.
    pub score: Option<Points>,
    /// The subtask whose `checker_args` apply.
    pub subtask: Option<At<Scalar>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Interactor {
    /// Its source, Cargo package or executable.
    pub path: Text,
    /// How it is called, and how it answers.
    pub protocol: Protocol,
    /// An interactor in C++, C or Python that contestants get, with a tester; it may be the same file.
    pub public: Option<Text>,
    /// The tester gets `args` and the subtasks' `interactor_args` too.
    #[serde(default)]
    pub public_args: bool,
    /// How many copies of the solution run at once.
    pub copies: Option<At<u32>>,
    /// For "cms": the solution gets the paths of its pipes as arguments.
    #[serde(default)]
    pub pipe_args: bool,
    /// For "cms": it writes to the first pipe of each pair, and the solution reads from its second.
    #[serde(default)]
    pub swap_pipes: bool,
    /// With a checker: a test's answer is what the interactor writes when it talks to the reference.
    #[serde(default)]
    pub writes_answers: bool,
    /// The score that a testlib interactor's `quitp`, or a Kattis one's score.txt, gives for full points.
    pub full_score: Option<At<Points>>,
    /// For "testlib": `quitp` gives points of the test's group, and not a share.
    #[serde(default)]
    pub gives_points: bool,
    /// Further arguments for it.
    pub args: Option<At<ToolArgs>>,
    /// Files that it reads as it runs.
    #[serde(default)]
    pub needs: Vec<Text>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Grader {
    /// Sources, headers and modules that go with every solution.
    #[serde(default)]
    pub files: Vec<Text>,
    /// The file in which the program starts, if not the solution.
    pub main: Option<Text>,
    /// The name under which `main` finds the solution; "solution" by default.
    pub module: Option<Text>,
    /// The files keep their paths below this folder; by default they all lie beside the solution.
    pub root: Option<Text>,
    /// The program may start processes of its own, as a driver does that runs the solution afresh.
    #[serde(default)]
    pub forks: bool,
    /// What contestants get.
    #[serde(default)]
    pub public: Vec<Text>,
    /// A solution for contestants to start from; `check` compiles it with the public files.
    pub template: Option<Text>,
}

#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Grants {
    /// Further files and folders that they may read, such as "/opt/solver" or "../common".
    #[serde(default)]
    pub reads: Vec<String>,
    /// Those that they may change too.
    #[serde(default)]
    pub writes: Vec<String>,
    /// The names of the user's environment variables that they get.
    #[serde(default)]
    pub environment: Vec<String>,
}

#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Language {
    /// Those of its sources, without the dot.
    pub extensions: Option<Vec<String>>,
    /// The compiler or interpreter: a name on the PATH, or a path.
    pub compiler: Option<String>,
    /// In place of the compiler's usual flags.
    pub flags: Option<Words>,
    /// A command, with {compiler}, {flags}, {source}, {sources}, {binary} and {out}.
    pub compile: Option<Words>,
    /// A command, with {compiler}, {flags}, {source}, {binary}, {out} and {memory} (in MiB).
    pub run: Option<Words>,
    /// Files and folders that the sandbox must let it read.
    #[serde(default)]
    pub reads: Vec<String>,
    /// Memory that its runtime may use on top of the limit.
    pub memory_allowance: Option<Size>,
    /// The source of a program that does nothing. It is tried before a solution is blamed for not compiling or starting.
    pub trivial: Option<String>,
}
