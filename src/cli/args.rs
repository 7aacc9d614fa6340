//! The commands, as clap definitions. Most take a request of `engine`, whose comments are the help of its options.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::build::Filter;
use crate::engine::checking::CheckRequest;
use crate::engine::contest::{ContestRequest, Publishing};
use crate::engine::drawing::RandomRequest;
use crate::engine::exchanging::{ExportRequest, ImportRequest};
use crate::engine::grading::GradeRequest;
use crate::engine::hunting::{HuntRequest, MutateRequest};
use crate::engine::inferring::InferRequest;
use crate::engine::new::NewRequest;
use crate::engine::reviewing::ReviewRequest;
use crate::engine::running::RunRequest;
use crate::engine::statements::StatementRequest;
use crate::engine::strengthening::StrengthenRequest;
use crate::engine::watch::WatchRequest;
use crate::package::Clock;
use crate::report::json::SCHEMAS;

pub const EXAMPLES: &str = "\
Examples:
  olympack review abc.zip         find the holes in the tests of a task that you have
  olympack new sum && cd sum      start a task
  olympack check                  build the tests and hold every solution to its declared result
  olympack grade attempt.cpp      give a program its points";
pub const EXIT_STATUS: &str =
    "0, all is well; 1, the thing examined is wrong; 2, the command could not do its job.";

/// Builds, checks and grades test packages for olympiad tasks
#[derive(Parser)]
#[command(name = "olympack", version, after_help = format!("{EXAMPLES}\n\nExit status: {EXIT_STATUS}"), max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten, next_help_heading = "Common options")]
    pub common: Common,
}

#[derive(Args)]
pub struct Common {
    /// The folder of the package or the round [default: the nearest one upward]
    #[arg(short = 'C', value_name = "DIR", global = true)]
    pub package: Option<PathBuf>,
    /// How many things to do at once [default: the number of cores]
    #[arg(short, long, value_name = "N", global = true, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Print the result as one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// Run and compile programs without containment; only for those that you trust
    #[arg(long, global = true)]
    pub no_sandbox: bool,
    /// On a machine that lacks a protection, grade strangers' programs with those that remain
    #[arg(long, global = true)]
    pub partial_sandbox: bool,
    /// How to time solutions [default: the package's]
    #[arg(long, global = true)]
    pub clock: Option<Clock>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a small working package or round; inside a round, add a task to it
    #[command(
        after_help = "Examples:\n  olympack new sum\n  olympack new guess --kind interactive\n  olympack new day1 --round --ci github"
    )]
    New(NewRequest),
    /// Write the inputs
    #[command(after_help = "Examples:\n  olympack generate\n  olympack generate --subtask 2")]
    Generate(Filter),
    /// Check the package's inputs, or the given files exactly as they are
    #[command(after_help = "Examples:\n  olympack validate\n  olympack validate mine.in --subtask 2")]
    Validate(ValidateArgs),
    /// Write the reference's answers
    #[command(after_help = "Examples:\n  olympack solve\n  olympack solve --test 3b")]
    Solve(Filter),
    /// Generate, validate and solve
    #[command(after_help = "Examples:\n  olympack build\n  olympack build --locked")]
    Build(BuildArgs),
    /// List each test's command, values, subtasks and the start of its answer
    #[command(
        after_help = "Examples:\n  olympack tests\n  olympack tests 1a --svg 1a.svg\n  olympack tests --subtask 3"
    )]
    Tests(TestsArgs),
    /// Print one input, drawn from the declaration
    #[command(
        after_help = "Examples:\n  olympack random n=8 a=sorted\n  olympack random --subtask 2 n=max tree=path --seed 5\n  olympack random n=6 --then 'plant 3'"
    )]
    Random(RandomRequest),
    /// Give programs their points
    #[command(
        after_help = "Examples:\n  olympack grade attempt.cpp other.py\n  olympack grade ./a.out --subtask 2 --all-tests"
    )]
    Grade(GradeRequest),
    /// Run one program on one input, under the judge's limits
    #[command(
        after_help = "Examples:\n  olympack run attempt.cpp 1a\n  olympack run greedy 2c --sanitize\n  olympack run attempt.cpp mine.in --debug\n  echo 2 3 | olympack run attempt.cpp"
    )]
    Run(RunRequest),
    /// Build, hold every solution to its declared result, and report weak spots
    #[command(
        after_help = "Examples:\n  olympack check\n  olympack check --solution greedy.cpp --subtask 2\n  olympack check --strict --all-tests --html audit.html"
    )]
    Check(CheckRequest),
    /// Check again on every save, the edited solution first; with --port, on a live page too
    #[command(after_help = "Examples:\n  olympack watch\n  olympack watch --port 0")]
    Watch(WatchRequest),
    /// Find and shrink a valid input on which a program fails
    #[command(
        after_help = "Examples:\n  olympack hunt attempt.cpp\n  olympack hunt greedy.cpp --subtask 2 --save\n  olympack hunt --for 5m\n  olympack hunt --slowest\n  olympack hunt --most queries"
    )]
    Hunt(HuntRequest),
    /// Write strong tests for each subtask, from the declared input and the reference
    #[command(
        after_help = "Examples:\n  olympack strengthen\n  olympack strengthen --save\n  olympack strengthen --subtask 2 --for 5m --most 20 --save"
    )]
    Strengthen(StrengthenRequest),
    /// Plant small bugs in the reference, and list those that the tests miss
    #[command(after_help = "Examples:\n  olympack mutate\n  olympack mutate --subtask 2 --save")]
    Mutate(MutateRequest),
    /// Work out [input] from the tests and the validators
    #[command(after_help = "Examples:\n  olympack infer\n  olympack infer --save")]
    Infer(InferRequest),
    /// Find the holes in the tests of any task or contest, and leave it as it is
    #[command(
        after_help = "Examples:\n  olympack review problems/hello\n  olympack review day1.zip --for 5m --html review.html --tests new-tests"
    )]
    Review(ReviewRequest),
    /// Grade everybody's submissions into a ranking
    #[command(
        after_help = "Examples:\n  olympack contest submissions --out results\n  olympack contest day1.zip --task abc --task xyz --out results\n  olympack contest submissions --roster pupils.csv --hunt 2m --out results\n  olympack contest submissions --out results --slurm 20"
    )]
    Contest(ContestRequest),
    /// Join the shares of a contest into its ranking
    #[command(
        after_help = "Examples:\n  olympack merge results --out results\n  olympack merge a/share-1-of-2.json b/share-2-of-2.json --out results"
    )]
    Merge(MergeArgs),
    /// Write the statement, or a round's booklet, as a PDF or a web page
    #[command(
        after_help = "Examples:\n  olympack statement --out abc.pdf\n  olympack statement --language pl --out abc.html\n  olympack statement --editorial --out build"
    )]
    Statement(StatementRequest),
    /// Turn a sinol, Kattis, CMS, TPS or Polygon package into one of ours, and several into a round
    #[command(
        after_help = "Examples:\n  olympack import abc.tgz abc\n  olympack import problems/hello hello"
    )]
    Import(ImportRequest),
    /// Write the package for another judge, for contestants, or for the statement
    #[command(
        after_help = "Examples:\n  olympack export sinol --out abc.tgz\n  olympack export kattis --out build/abc\n  olympack export constants --out limits.tex\n  olympack export reader --out input.hpp"
    )]
    Export(ExportRequest),
    /// Show this machine's compilers, clock and protections
    #[command(after_help = "Example:\n  olympack doctor")]
    Doctor,
    /// Print the script that completes commands in a shell
    #[command(after_help = "Example:\n  source <(olympack completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  olympack man | man -l -")]
    Man,
    /// Print the JSON schema of package.toml, or of what a command prints
    #[command(after_help = "Examples:\n  olympack schema > package.schema.json\n  olympack schema grade")]
    Schema {
        /// What to describe: a command's --json output; errors; a contest's results, share, finds or decisions file;
        /// or round, which is contest.toml
        #[arg(value_parser = SCHEMAS.map(|(name, _)| name))]
        output: Option<String>,
    },
}

#[derive(Args)]
pub struct ValidateArgs {
    /// Inputs to check [default: the package's tests]
    #[arg(value_name = "FILE", conflicts_with = "test")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub filter: Filter,
}

#[derive(Args)]
pub struct BuildArgs {
    /// Exit with 1 instead of changing SHA256SUMS
    #[arg(long)]
    pub locked: bool,
    #[command(flatten)]
    pub filter: Filter,
}

#[derive(Args)]
pub struct TestsArgs {
    /// A test, or a pattern such as '2*'
    pub name: Option<String>,
    /// Draw that test's input in this file
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    #[command(flatten)]
    pub filter: Filter,
}

#[derive(Args)]
pub struct MergeArgs {
    /// The files that `contest --shard` wrote, or folders that hold them
    #[arg(value_name = "SHARE", required = true)]
    pub shares: Vec<PathBuf>,
    /// The folder for the ranking
    #[arg(long, value_name = "OUT")]
    pub out: PathBuf,
    #[command(flatten)]
    pub publishing: Publishing,
}
