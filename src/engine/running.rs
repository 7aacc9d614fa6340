//! `run`: one program on one input, judged or under a debugger.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Seek};
use std::path::{Path, PathBuf};

use super::building::can_solve;
use super::given::{find_file, find_program};
use super::stream::{GivenInput, STANDARD_INPUT};
use super::suites::build_for_use;
use crate::build::{Goal, Selection, no_such_test, tests_named};
use crate::diagnostic::{Diagnostic, Error, IoContext, Place, Result, refuse};
use crate::ids::TestId;
use crate::judge::{Case, Evidence, Judge, Run, Written, judging_options};
use crate::program::{Author, Program, Purpose, Session};
use crate::score::Verdict;
use crate::store::{Hash, file_name, parent, stem};

#[derive(clap::Args)]
pub struct RunRequest {
    /// A source, a ready executable, or a listed solution's short name
    pub program: PathBuf,
    /// A test's name or a file [default: standard input]
    #[arg(value_name = "TEST or FILE")]
    pub input: Option<PathBuf>,
    /// The same as naming the test
    #[arg(long, value_name = "NAME", conflicts_with = "input")]
    pub test: Option<PathBuf>,
    /// Judge the output against this file, for an input that is no test
    #[arg(long, value_name = "FILE", conflicts_with_all = ["test", "debug"])]
    pub answer: Option<PathBuf>,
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

impl RunRequest {
    /// None for standard input.
    fn input(&self) -> Option<&Path> {
        self.input.as_deref().or(self.test.as_deref()).filter(|path| *path != Path::new("-"))
    }
}

pub struct RunResult {
    pub run: Run,
    pub evidence: Evidence,
    pub written: Written,
    /// False if there was nothing to judge its output against.
    pub was_judged: bool,
    pub answer_file: Option<PathBuf>,
    /// A copy, if it is wrong or long.
    pub output_file: Option<PathBuf>,
    /// The line at which it crashed, or else how to learn that.
    pub crash: Option<Diagnostic>,
}

/// A command for the user's terminal.
pub struct Debugging {
    pub words: Vec<OsString>,
    /// Where the program finds its input file, in a task that names one.
    pub folder: Option<PathBuf>,
    /// In bytes, as the judge gives it.
    pub stack: Option<u64>,
}

/// An input, ready to be read.
struct RunInput {
    test: Option<TestId>,
    name: String,
    input: PathBuf,
    answer: Option<PathBuf>,
    _given: Option<GivenInput>,
}

/// The test that a word names, unless it is a file here that is not that test's input.
fn test_named(session: &Session, given: &Path) -> Result<Option<TestId>> {
    let (package, wanted) = (&session.package, given.to_string_lossy());
    let real = find_file(package, given).ok().and_then(|path| path.canonicalize().ok());
    if let Some(real) = real.filter(|real| !real.is_dir()) {
        return Ok(package.tests.position(|test| package.root.join(test.input_path()) == real));
    }
    match tests_named(package, &wanted)[..] {
        [test] => Ok(Some(test)),
        _ if given.starts_with("/dev") => Ok(None),
        [] => Err(Diagnostic {
            message: format!("`{wanted}` is neither a test nor a file"),
            ..no_such_test(package, &wanted)
        }
        .into()),
        _ => refuse(format!("`{wanted}` matches several tests"), "name one, or use `olympack grade --test`"),
    }
}

fn subject(session: &Session, request: &RunRequest) -> Result<RunInput> {
    let (package, given) = (&session.package, request.input().unwrap_or(Path::new(STANDARD_INPUT)));
    let Some(test) = test_named(session, given)? else {
        if given == Path::new(STANDARD_INPUT) && io::stdin().is_terminal() {
            session.workers.report(Diagnostic::note("type the input, and end it with Ctrl-D"));
        }
        let opened =
            GivenInput::open(&find_file(&session.package, given)?, &session.store, &session.workers.cancel)?;
        let name = given.to_string_lossy().into_owned();
        return Ok(RunInput {
            test: None,
            name,
            input: opened.path.clone(),
            answer: request.answer.as_deref().map(|answer| find_file(package, answer)).transpose()?,
            _given: Some(opened),
        });
    };
    if request.answer.is_some() {
        return refuse(
            format!("the test {} has its own answer", package.tests[test].name),
            "leave out --answer",
        );
    }
    let goal = if can_solve(package, [test]) { Goal::Answers } else { Goal::Validity };
    let built = build_for_use(session, goal, &Selection { tests: vec![test], ..Selection::default() })?;
    let path = |hash: Option<Hash>| hash.map(|hash| session.store.path(hash));
    Ok(RunInput {
        test: Some(test),
        name: package.tests[test].name.clone(),
        input: path(built.tests[test].input).unwrap_or_default(),
        answer: path(built.tests[test].answer),
        _given: None,
    })
}

fn compiled(session: &Session, purpose: Purpose, (name, source): &(String, PathBuf)) -> Result<Program> {
    session.compile_given_for(purpose, name, source)?.require(name).map_err(|error| Error::Wrong(vec![error]))
}

pub fn run(session: &Session, request: &RunRequest) -> Result<RunResult> {
    let package = &session.package;
    let (source, options) = (find_program(package, &request.program)?, judging_options(session));
    if request.transcript && package.interactor.is_none() {
        return refuse("only an interactive task has a transcript", "leave out --transcript");
    }
    let subtask = request.subtask.as_ref().map(|wanted| package.find_subtask(wanted)).transpose()?;
    let RunInput { test, name, input, answer, _given } = &subject(session, request)?;
    let program =
        compiled(session, if request.sanitize { Purpose::Sanitizing } else { Purpose::Judging }, &source)?;

    let own_group = test.and_then(|test| package.tests[test].group);
    let group = subtask.map(|subtask| package.subtasks[subtask].first_group()).or(own_group);
    let (language, files) = (program.language(), (input.as_path(), answer.as_deref()));
    let mut case = match *test {
        Some(test) => Case::of_test(package, &package.tests[test], files, group, language),
        None => Case::new(package, name, input.as_path(), answer.as_deref(), group)
            .with_limits(package.limits_of(group, language)),
    };
    if request.sanitize {
        case.limits = case.limits.for_sanitizers();
    }
    case.keeps_output = request.transcript || package.interactor.is_none();
    let (run, mut evidence) = Judge::new(session, options)?.judge(&program, &case)?;
    if let Some(worth) = case.worth.filter(|_| group == own_group) {
        run.check_scale(worth, name)?;
    }
    let written = Written::of(package, answer.as_deref(), &mut evidence)?;
    let is_whole = written.output.as_ref().is_none_or(|excerpt| excerpt.is_whole());
    let mut output_file = None;
    if let Some(output) = evidence.output.as_mut().filter(|_| run.verdict != Verdict::Ok || !is_whole) {
        output_file =
            session.store.exhibit(&format!("{}.{}.out", stem(&source.0), stem(name)), &mut *output)?;
        output.rewind().on("read", Path::new("the output"))?;
    }
    Ok(RunResult {
        crash: crash(&program, &source, &run, &evidence.stderr, request.sanitize),
        answer_file: test
            .filter(|_| answer.is_some())
            .map(|test| package.root.join(package.tests[test].answer_path())),
        was_judged: answer.is_some() || package.interactor.is_some(),
        run,
        evidence,
        written,
        output_file,
    })
}

fn crash(
    program: &Program,
    (name, source): &(String, PathBuf),
    run: &Run,
    stderr: &str,
    sanitizes: bool,
) -> Option<Diagnostic> {
    if !matches!(run.verdict, Verdict::Re | Verdict::Mle) {
        return None;
    }
    let place = program.failing_line(stderr, file_name(name)).and_then(|number| {
        let text = crate::text::with_unix_line_ends(&crate::text::read(source).ok()?);
        let start: usize = text.split_inclusive('\n').take(number.checked_sub(1)?).map(str::len).sum();
        let line = text[start..].lines().next()?;
        let indent = line.len() - line.trim_start().len();
        Some(Place::in_text(name, &text, start + indent..start + line.len()))
    });
    match place {
        Some(place) => Some(Diagnostic::note(format!("{name} crashed at line {}", place.line)).at(place)),
        None => (run.verdict == Verdict::Re && !sanitizes && program.may_be_undefined())
            .then(|| Diagnostic::note("--sanitize names the line of a crash, and --debug starts a debugger")),
    }
}

/// The debugger is the user's own, and nothing confines it or the program.
pub fn debugging(session: &Session, request: &RunRequest) -> Result<Debugging> {
    let package = &session.package;
    let source = find_program(package, &request.program)?;
    if package.interactor.is_some() {
        let help = "--transcript shows what they say, and --sanitize names the line of a crash";
        return refuse("a program that talks to another cannot be held in a debugger", help);
    }
    if session.sandbox.confines() && session.author_of(&source.1)? != Author::Package {
        let message = format!(
            "a debugger would run {} outside the sandbox, and the package does not list it",
            source.0
        );
        let help =
            "if you trust it, add --no-sandbox; --sanitize names the line of a crash, and stays confined";
        return refuse(message, help);
    }
    if request.input().is_none() {
        let help = "name a test or a file";
        return refuse("the debugger needs the terminal, so the input cannot come from there", help);
    }
    let subject = subject(session, request)?;
    let program = compiled(session, Purpose::Debugging, &source)?;
    // The cache may drop its files while the debugger runs.
    let name = package.input_file.clone().unwrap_or_else(|| format!("{}.in", stem(&subject.name)));
    let Some(input) = session.store.exhibit(&name, File::open(&subject.input).on("read", &subject.input)?)?
    else {
        return refuse("--debug needs to write in the package's folder", "work in a copy of the package");
    };
    let limits =
        package.limits_of(subject.test.and_then(|test| package.tests[test].group), program.language());
    Ok(Debugging {
        words: program.debugger(&source.1.canonicalize().on("open", &source.1)?, &input)?,
        folder: (package.input_file.is_some() || package.output_file.is_some())
            .then(|| parent(&input).to_owned()),
        stack: program.request([""; 0], limits).limits.stack,
    })
}
