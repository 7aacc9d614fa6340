//! The built samples, and for an interactive task what was said in a real run.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::diagnostic::{Diagnostic, IoContext, Result, path_argument};
use crate::ids::Scope;
use crate::judge::{BuiltTest, Case, Judge, Options, Suite};
use crate::package::{Package, ShownSample, Solution};
use crate::program::{Program, Session};
use crate::public;
use crate::score::Verdict;
use crate::store::Hash;

const MOST_PRINTED_BYTES: u64 = 3000;
const MOST_PRINTED_LINES: usize = 40;
const LONGEST_PRINTED_LINE: usize = 80;

/// A side is none if it is too large to print.
#[derive(Clone, Default)]
pub struct Sample {
    pub name: String,
    /// Without the task's id.
    pub short_name: String,
    pub input: Option<String>,
    /// Empty where there is no answer.
    pub output: Option<String>,
    /// In the form of `run --transcript`.
    pub transcript: Option<String>,
    /// False if the author has it shown otherwise.
    pub is_as_judged: bool,
    /// The input as SVG, if the author asks for it and it can be drawn.
    pub picture: Option<String>,
}

impl Sample {
    /// A side that the author leaves out stays as it is judged.
    fn show_as(&mut self, shown: &ShownSample) {
        self.input = shown.input.clone().or(self.input.take());
        self.output = shown.output.clone().or(self.output.take());
        self.transcript = shown.transcript.clone();
        self.is_as_judged = false;
    }
}

fn start_of(file: File, name: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    file.take(MOST_PRINTED_BYTES + 1).read_to_end(&mut bytes).on("read", name)?;
    Ok(crate::diagnostic::printable(
        crate::text::with_unix_line_ends(&crate::text::decode(&bytes)).as_bytes(),
    ))
}

fn is_printable(text: &str) -> bool {
    text.len() as u64 <= MOST_PRINTED_BYTES
        && text.lines().count() <= MOST_PRINTED_LINES
        && text.lines().all(|line| line.chars().count() <= LONGEST_PRINTED_LINE)
}

/// In an interactive task, a correct solution is run for each transcript.
pub fn samples(session: &Session, suite: &Suite) -> Result<Vec<Sample>> {
    let package = &session.package;
    let interaction = match package.interactor {
        Some(_) => {
            Some((Judge::new(session, Options::USUAL)?, session.compile_required(right_solution(package)?)?))
        }
        None => None,
    };
    let mut samples = Vec::new();
    for test in suite.tests.iter().filter(|test| package.tests[test.id].group.is_none()) {
        let mut sample = sample(session, suite, test)?;
        if let Some(shown) = package.texts.shown.get(&sample.short_name) {
            sample.show_as(shown);
        } else if let Some((judge, solution)) = &interaction {
            sample.transcript = Some(transcript(session, test, judge, solution)?);
        }
        samples.push(sample);
    }
    Ok(samples)
}

fn right_solution(package: &Package) -> Result<&Solution> {
    let right = || package.solutions.iter().find(|solution| solution.is_correct(&package.max_points()));
    let missing = Diagnostic::error("a transcript for the statement needs a correct solution")
        .help("list one as a [[solution]]");
    Ok(package.reference().or_else(right).ok_or(missing)?)
}

fn printed(session: &Session, hash: Hash) -> Result<Option<String>> {
    let path = session.store.path(hash);
    let text = start_of(File::open(&path).on("read", &path)?, &path)?;
    Ok(Some(text).filter(|text| session.store.size_of(hash) <= MOST_PRINTED_BYTES && is_printable(text)))
}

fn sample(session: &Session, suite: &Suite, test: &BuiltTest) -> Result<Sample> {
    let (package, declared) = (&session.package, &session.package.tests[test.id]);
    if let Some(twin) = public::scored_twin(package, suite, test) {
        let message =
            format!("the statement would print the answer of {}, which has this sample's input", twin.name);
        let help = "give the sample an input that earns no points";
        return package.source.refuse(&declared.span, message, help);
    }
    let answer = public::answer(package, suite, test);
    Ok(Sample {
        name: declared.name.clone(),
        short_name: package.short_name(declared).to_owned(),
        input: printed(session, test.input)?,
        output: answer.map_or(Ok(Some(String::new())), |answer| printed(session, answer))?,
        transcript: None,
        is_as_judged: true,
        picture: picture(session, test)?,
    })
}

fn picture(session: &Session, test: &BuiltTest) -> Result<Option<String>> {
    let (package, path) = (&session.package, session.store.path(test.input));
    let declared = &package.tests[test.id];
    let names = [package.short_name(declared), &declared.name];
    let is_wanted = package.texts.pictures.iter().any(|name| names.contains(&name.as_str()));
    let Some(declaration) = package.declaration.as_ref().filter(|_| is_wanted) else { return Ok(None) };
    Ok(declaration.notation.picture(File::open(&path).on("read", &path)?, Scope::Task))
}

fn transcript(session: &Session, test: &BuiltTest, judge: &Judge, solution: &Program) -> Result<String> {
    let (package, declared) = (&session.package, &session.package.tests[test.id]);
    let name = &declared.name;
    // Under the sample's own limits, a solution that waits for ever costs no more here than where it is judged.
    let case = Case::of_test(package, declared, (test.input, test.answer), None, solution.language());
    let case = Case { keeps_output: true, ..case };
    judge.remembered(session.store.steps(), "transcript", (solution, case), |judge, solution, case| {
        let (run, evidence) = judge.judge(solution, case)?;
        let Some(file) = evidence.output.filter(|_| run.verdict == Verdict::Ok) else {
            let message = format!(
                "{} gets {} on {name}, so the statement has no transcript",
                solution.name, run.verdict
            );
            return Err(Diagnostic::error(message)
                .help(format!("see `olympack run {} {name}`", path_argument(&solution.name)))
                .into());
        };
        let text = start_of(file, Path::new("the transcript"))?;
        let mut lines: Vec<&str> = text.lines().collect();
        let is_cut = text.len() as u64 > MOST_PRINTED_BYTES || lines.len() > MOST_PRINTED_LINES;
        if is_cut {
            lines.truncate(MOST_PRINTED_LINES.min(lines.len() - 1));
        }
        // Copies race one another, so each is shown by itself.
        lines.sort_by_key(|line| line.split(['<', '>']).next().and_then(|copy| copy.parse::<u32>().ok()));
        lines.extend(is_cut.then_some("< \u{2026}"));
        Ok(lines.join("\n"))
    })
}
