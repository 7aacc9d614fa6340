//! The command line, as clap definitions.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use crate::contest::Shard;
use crate::engine::new::{Kind, Service, Starter};
use crate::exchange::{FORMATS, Format};
use crate::package::{Clock, Size, Time};
use crate::report::json::SCHEMAS;

pub const EXAMPLES: &str = "\
Examples:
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

#[derive(Args, Default)]
pub struct Filter {
    /// Only this subtask, by number or name; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    pub subtask: Vec<String>,
    /// Only this test, such as abc1a, 1a or '1*'; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub test: Vec<String>,
}

#[derive(Args)]
pub struct Solutions {
    /// Only this listed solution, by path, file name or pattern; may be repeated
    #[arg(long, value_name = "NAME")]
    pub solution: Vec<String>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a small working package or round; inside a round, add a task to it
    #[command(
        after_help = "Examples:\n  olympack new sum\n  olympack new guess --kind interactive\n  olympack new day1 --round --ci github"
    )]
    New(New),
    /// Write the inputs
    #[command(after_help = "Examples:\n  olympack generate\n  olympack generate --subtask 2")]
    Generate(Filter),
    /// Check the package's inputs, or the given files exactly as they are
    #[command(after_help = "Examples:\n  olympack validate\n  olympack validate mine.in --subtask 2")]
    Validate(Validate),
    /// Write the reference's answers
    #[command(after_help = "Examples:\n  olympack solve\n  olympack solve --test 3b")]
    Solve(Filter),
    /// Generate, validate and solve
    #[command(after_help = "Examples:\n  olympack build\n  olympack build --locked")]
    Build(Build),
    /// List each test's command, values, subtasks and the start of its answer
    #[command(
        after_help = "Examples:\n  olympack tests\n  olympack tests 1a --svg 1a.svg\n  olympack tests --subtask 3"
    )]
    Tests(Tests),
    /// Give programs their points
    #[command(
        after_help = "Examples:\n  olympack grade attempt.cpp other.py\n  olympack grade ./a.out --subtask 2 --all-tests"
    )]
    Grade(Grade),
    /// Run one program on one input, under the judge's limits
    #[command(
        after_help = "Examples:\n  olympack run attempt.cpp 1a\n  olympack run greedy 2c --sanitize\n  olympack run attempt.cpp mine.in --debug\n  echo 2 3 | olympack run attempt.cpp"
    )]
    Run(Run),
    /// Build, hold every solution to its declared result, and report weak spots
    #[command(
        after_help = "Examples:\n  olympack check\n  olympack check --solution greedy.cpp --subtask 2\n  olympack check --strict --all-tests --html audit.html"
    )]
    Check(Check),
    /// Check again on every save, the edited solution first; with --port, on a live page too
    #[command(after_help = "Examples:\n  olympack watch\n  olympack watch --port 0")]
    Watch(Watch),
    /// Find and shrink a valid input on which a program fails
    #[command(
        after_help = "Examples:\n  olympack hunt attempt.cpp\n  olympack hunt greedy.cpp --subtask 2 --save\n  olympack hunt --for 5m\n  olympack hunt --slowest"
    )]
    Hunt(Hunt),
    /// Write strong tests for each subtask, from the declared input and the reference
    #[command(
        after_help = "Examples:\n  olympack strengthen\n  olympack strengthen --save\n  olympack strengthen --subtask 2 --for 5m --most 20 --save"
    )]
    Strengthen(Strengthen),
    /// Plant small bugs in the reference, and list those that the tests miss
    #[command(after_help = "Examples:\n  olympack mutate\n  olympack mutate --subtask 2 --save")]
    Mutate(Mutate),
    /// Grade everybody's submissions into a ranking
    #[command(
        after_help = "Examples:\n  olympack contest submissions --out results\n  olympack contest day1.zip --task abc --task xyz --out results\n  olympack contest submissions --roster pupils.csv --hunt 2m --out results\n  olympack contest submissions --out results --slurm 20"
    )]
    Contest(Contest),
    /// Join the shares of a contest into its ranking
    #[command(
        after_help = "Examples:\n  olympack merge results --out results\n  olympack merge a/share-1-of-2.json b/share-2-of-2.json --out results"
    )]
    Merge(Merge),
    /// Write the statement, or a round's booklet, as a PDF or a web page
    #[command(
        after_help = "Examples:\n  olympack statement --out abc.pdf\n  olympack statement --language pl --out abc.html\n  olympack statement --editorial --out build"
    )]
    Statement(Statement),
    /// Turn a sinol, Kattis, CMS, TPS or Polygon package into one of ours, and several into a round
    #[command(
        after_help = "Examples:\n  olympack import abc.tgz abc\n  olympack import problems/hello hello"
    )]
    Import(Import),
    /// Write the package for another judge, for contestants, or for the statement
    #[command(
        after_help = "Examples:\n  olympack export sinol --out abc.tgz\n  olympack export kattis --out build/abc\n  olympack export constants --out limits.tex"
    )]
    Export(Export),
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
        /// A command, for its --json; or errors; or a contest's results, share, finds or decisions; or round, for contest.toml
        #[arg(value_parser = SCHEMAS.map(|(name, _)| name))]
        output: Option<String>,
    },
}

#[derive(Args)]
pub struct New {
    /// The folder to make; its name becomes the id
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// The kind of task
    #[arg(long, default_value = "batch")]
    pub kind: Kind,
    /// The language of a batch task's programs [default: the first that is installed]
    #[arg(long)]
    pub language: Option<Starter>,
    /// Write a round of three tasks
    #[arg(long, conflicts_with_all = ["kind", "language"])]
    pub round: bool,
    /// Also write a job that checks it on every push; in an existing package or round, only that
    #[arg(long, value_name = "SERVICE")]
    pub ci: Option<Service>,
}

#[derive(Args)]
pub struct Validate {
    /// Inputs to check [default: the package's tests]
    #[arg(value_name = "FILE", conflicts_with = "test")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub filter: Filter,
}

#[derive(Args)]
pub struct Build {
    /// Exit with 1 instead of changing SHA256SUMS
    #[arg(long)]
    pub locked: bool,
    #[command(flatten)]
    pub filter: Filter,
}

#[derive(Args)]
pub struct Tests {
    /// A test, or a pattern such as '2*'
    pub name: Option<String>,
    /// Draw that test's input in this file
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    #[command(flatten)]
    pub filter: Filter,
}

#[derive(Args)]
pub struct Grade {
    /// Sources or ready executables
    #[arg(value_name = "PROGRAM", required_unless_present = "solution")]
    pub programs: Vec<PathBuf>,
    /// Run every test, even those that can no longer change the points
    #[arg(long)]
    pub all_tests: bool,
    #[command(flatten)]
    pub filter: Filter,
    #[command(flatten)]
    pub listed: Solutions,
}

#[derive(Args)]
pub struct Run {
    /// A source, a ready executable, or a listed solution's short name
    pub program: PathBuf,
    /// A test's name or a file [default: standard input]
    #[arg(value_name = "TEST or FILE")]
    pub input: Option<PathBuf>,
    /// The same as naming the test
    #[arg(long, value_name = "NAME", conflicts_with = "input")]
    pub test: Option<PathBuf>,
    /// Use this subtask's limits and arguments
    #[arg(long, value_name = "N")]
    pub subtask: Option<String>,
    /// Print what the program and the interactor say to each other
    #[arg(long)]
    pub transcript: bool,
    /// Compile it with checks that name the line of a crash, and give it more time and memory
    #[arg(long)]
    pub sanitize: bool,
    /// Start gdb, lldb or pdb on it with this input, outside the sandbox; a program that is not listed needs --no-sandbox
    #[arg(long, conflicts_with_all = ["transcript", "sanitize"])]
    pub debug: bool,
}

#[derive(Args)]
pub struct Check {
    /// Run every test, and show which ones stop each wrong solution
    #[arg(long)]
    pub all_tests: bool,
    /// Exit with 1 instead of changing SHA256SUMS
    #[arg(long)]
    pub locked: bool,
    /// Fail on warnings too
    #[arg(long)]
    pub strict: bool,
    /// Run the solutions again, even where nothing has changed
    #[arg(long)]
    pub fresh: bool,
    /// Look for undefined behaviour in the correct C++ and C solutions
    #[arg(long)]
    pub sanitize: bool,
    /// First write the results that the solutions get into package.toml, as their declared ones
    #[arg(long, conflicts_with_all = ["subtask", "test"])]
    pub record: bool,
    /// Also write the audit as one self-contained page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub filter: Filter,
    #[command(flatten)]
    pub listed: Solutions,
}

#[derive(Args)]
pub struct Watch {
    /// Also serve the audit and the statements on 127.0.0.1, and print the address; 0 picks a free port
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    /// Look at the files every second, on a disk that reports no changes, such as Windows' under WSL
    #[arg(long)]
    pub poll: bool,
}

#[derive(Args)]
pub struct Search {
    /// Only this subtask, by number or name; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    pub subtask: Vec<String>,
    /// Add each input found to package.toml as a test
    #[arg(long)]
    pub save: bool,
    /// Start the search from this seed, as an earlier one printed it [default: a new one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

#[derive(Args)]
pub struct Hunt {
    /// A source or an executable [default: each listed solution, in the subtasks that it passes]
    #[arg(conflicts_with = "solution")]
    pub program: Option<PathBuf>,
    /// How long to search in all
    #[arg(long = "for", value_name = "TIME", default_value = "30s")]
    pub time: Time,
    /// Look only for the slowest input, even of a correct program [default program: the reference]
    #[arg(long)]
    pub slowest: bool,
    /// Also write the finds, with their pictures, as one page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write the first input found to this file
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub listed: Solutions,
}

#[derive(Args)]
pub struct Strengthen {
    /// How long to search in all, after compiling
    #[arg(long = "for", value_name = "TIME", default_value = "60s")]
    pub time: Time,
    /// How many tests it may add to one subtask
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub most: u16,
    /// How large the new inputs may be together
    #[arg(long, value_name = "SIZE", default_value = "95MiB")]
    pub room: Size,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Mutate {
    /// How long the hunt for the survivors goes on without a find
    #[arg(long = "for", value_name = "TIME", default_value = "3s")]
    pub time: Time,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Import {
    /// A folder, a .zip or a .tgz
    pub source: PathBuf,
    /// The new package's folder
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Go on in spite of these losses, which can change points; the refusal names them
    #[arg(long, value_name = "LOSS,...", value_delimiter = ',')]
    pub accept: Vec<String>,
}

fn export_format() -> impl TypedValueParser<Value = &'static Format> {
    let values = FORMATS
        .iter()
        .filter_map(|format| Some(PossibleValue::new(format.key()).help(format.export.as_ref()?.about)));
    PossibleValuesParser::new(values)
        .try_map(|key| FORMATS.iter().find(|format| format.key() == key).ok_or("unknown format"))
}

#[derive(Args)]
pub struct Statement {
    /// A code from [statement]; by default the first for a file, and all for a folder
    #[arg(long, value_name = "CODE")]
    pub language: Option<String>,
    /// Write the editorial instead
    #[arg(long)]
    pub editorial: bool,
    /// A .pdf, an .html, or a folder for both; a .typ gets the built-in template, to change
    #[arg(long, value_name = "PATH")]
    pub out: PathBuf,
}

#[derive(Args)]
pub struct Export {
    /// What to write
    #[arg(value_parser = export_format())]
    pub format: &'static Format,
    /// For kattis: legacy, the default, or 2025-09
    #[arg(long, value_name = "VERSION")]
    pub format_version: Option<String>,
    /// An archive if it ends in .zip, .tgz or .tar.gz, and otherwise a folder; .tex, .typ or .h for constants
    #[arg(long, value_name = "PATH")]
    pub out: PathBuf,
    /// Go on in spite of these losses, which can change points; the refusal names them
    #[arg(long, value_name = "LOSS,...", value_delimiter = ',')]
    pub accept: Vec<String>,
}

#[derive(Args)]
pub struct Contest {
    /// A folder or a zip of name/ID.cpp, name_ID.cpp or name.cpp
    #[arg(value_name = "DIR")]
    pub submissions: PathBuf,
    /// The folder for the ranking; running again in it resumes
    #[arg(long, value_name = "OUT")]
    pub out: PathBuf,
    /// A task's package; may be repeated [default: the current package, or the round's tasks]
    #[arg(long, value_name = "PACKAGE")]
    pub task: Vec<PathBuf>,
    /// Run every test, even those that can no longer change the points
    #[arg(long)]
    pub all_tests: bool,
    /// A CSV file with a column `name`; all on it are ranked, with their other columns
    #[arg(long, value_name = "FILE")]
    pub roster: Option<PathBuf>,
    /// The jury's decisions, as TOML; `olympack schema decisions` describes them
    #[arg(long, value_name = "FILE")]
    pub decisions: Option<PathBuf>,
    /// How many levels of folders, such as classes, lie above the contestants' [default: as the paths suggest]
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// Look this long for inputs that break submissions in subtasks which they passed; it changes no points
    #[arg(long, value_name = "TIME", conflicts_with_all = ["shard", "slurm"])]
    pub hunt: Option<Time>,
    /// Start the hunt from this seed [default: a new one]
    #[arg(long, value_name = "N", requires = "hunt")]
    pub seed: Option<u64>,
    /// Put an input that the hunt found on the page of each contestant whom it breaks
    #[arg(long, requires = "hunt")]
    pub show_inputs: bool,
    /// Grade only this fixed share, for `merge` to join
    #[arg(long, value_name = "I/N", conflicts_with = "Publishing")]
    pub shard: Option<Shard>,
    /// Submit N shares to Slurm, and a merge that follows them
    #[arg(long, value_name = "N", conflicts_with_all = ["shard", "Publishing"], value_parser = clap::value_parser!(u16).range(1..=10_000))]
    pub slurm: Option<u16>,
    #[command(flatten)]
    pub publishing: Publishing,
}

#[derive(Args)]
pub struct Publishing {
    /// Put the judge's messages on secret tests on the contestants' pages; they quote answers
    #[arg(long)]
    pub show_messages: bool,
    /// Put this column of the roster on the ranking's page; may be repeated
    #[arg(long, value_name = "HEADING")]
    pub show_column: Vec<String>,
    /// Replace the earlier results, even if their decisions, roster, tasks or submissions are lost
    #[arg(long)]
    pub replace: bool,
}

#[derive(Args)]
pub struct Merge {
    /// The shares' files, or folders that hold them
    #[arg(value_name = "SHARE", required = true)]
    pub shares: Vec<PathBuf>,
    /// The folder for the ranking
    #[arg(long, value_name = "OUT")]
    pub out: PathBuf,
    #[command(flatten)]
    pub publishing: Publishing,
}
