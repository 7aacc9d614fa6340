//! One run of a solution that reads its input and writes its output.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use super::attempt::{Attempt, memory_file};
use super::case::Case;
use super::checker::OutputChecker;
use super::clock::Metering;
use super::launch::{run_solution, solution_request, valgrind_log};
use crate::diagnostic::{IoContext, Result};
use crate::program::{Program, Session};
use crate::protocol::Ruling;
use crate::sandbox::End;
use crate::text;

/// An output that may be larger goes to the disk.
const LARGEST_OUTPUT_IN_MEMORY: u64 = 64 << 20;
/// The most bytes of a saved file that become one byte of output: CRLF in UTF-16.
const MOST_SAVED_PER_BYTE: u64 = 4;

pub fn attempt(
    session: &Session,
    checker: &OutputChecker,
    program: &Program,
    case: &Case,
    metering: Metering,
) -> Result<Attempt> {
    let (mut output, path) = if checker.referee().is_some() || case.limits.output > LARGEST_OUTPUT_IN_MEMORY {
        let (file, path) = session.store.temporary_file()?.into_parts();
        (file, Some(path))
    } else {
        (memory_file()?, None)
    };
    let mut attempt = match &program.outputs {
        Some(outputs) => {
            let attempt = handed_in(outputs.get(case.name), case, &mut output)?;
            program.check_needs().map(|()| attempt)?
        }
        None => run(session, program, case, metering, &output)?,
    };
    if attempt.end == End::Exited(0) && attempt.ruling.is_none() && case.answer.is_some() {
        let path = path.as_deref().unwrap_or(Path::new("the output"));
        let (ruling, next_input) = checker.check(case, &mut output, path)?;
        attempt = Attempt { ruling: Some(ruling), next_input, ..attempt };
    }
    attempt.output = case.keeps_output.then_some(output);
    Ok(attempt)
}

fn run(
    session: &Session,
    program: &Program,
    case: &Case,
    metering: Metering,
    output: &File,
) -> Result<Attempt> {
    let mut log = valgrind_log(metering)?;
    let request = solution_request(session, program, case, metering, &[]);
    let outcome = run_solution(session, request, case.input, output, log.as_ref())?;
    let mut attempt = Attempt::of(program, &outcome, log.as_mut());
    if let Some(name) =
        session.package.output_file.as_ref().filter(|_| attempt.end == End::Exited(0) && !outcome.has_output)
    {
        attempt.ruling = Some(Ruling::wrong(&format!("it did not write the file {name}")));
    }
    Ok(attempt)
}

fn handed_in(given: Option<&PathBuf>, case: &Case, output: &mut File) -> Result<Attempt> {
    let Some(given) = given else {
        let ruling = Ruling::wrong(&format!("there is no file {}.out", case.name));
        return Ok(Attempt { ruling: Some(ruling), ..Attempt::without_run(End::Exited(0)) });
    };
    // An answer with carriage returns of its own is compared as it is.
    let is_verbatim =
        case.answer.map(|answer| text::has_carriage_return(answer).on("read", answer)).transpose()?;
    let mut file = File::open(given).on("read", given)?.take(MOST_SAVED_PER_BYTE * (case.limits.output + 2));
    let copied = if is_verbatim == Some(true) {
        io::copy(&mut file, output).map(drop)
    } else {
        text::copy_as_unix_text(file, &mut *output)
    };
    let size = copied.and_then(|()| output.stream_position()).on("make a copy of", given)?;
    Ok(Attempt::without_run(if size > case.limits.output { End::TooMuchOutput } else { End::Exited(0) }))
}
