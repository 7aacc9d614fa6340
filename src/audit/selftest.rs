//! Tests the author's own programs: the validator on invalid inputs, and the checker on all sorts of outputs.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::build::{InputFile, InputValidator, Solver, typed_answer, typed_input, verbatim_copy};
use crate::diagnostic::{Diagnostic, IoContext, Result, some_of};
use crate::ids::Scope;
use crate::judge::{BuiltTest, Case, Judge};
use crate::notation::Validity;
use crate::package::{CheckerTest, InvalidInput, Package, PackagePath};
use crate::program::Session;
use crate::protocol::Ruling;
use crate::score::{Score, Verdict};
use crate::store::Hash;

/// The checker is probed on so many tests, the smallest of different groups.
const PROBED_TESTS: usize = 5;

pub fn files(package: &Package) -> impl Iterator<Item = &PackagePath> {
    let invalid = package.invalid_inputs.iter().filter_map(|own| own.content.file());
    package.checker_tests.iter().flat_map(CheckerTest::files).chain(invalid)
}

pub fn accepted_invalid_inputs(session: &Session) -> Result<Vec<Diagnostic>> {
    let (Session { package, store, workers, .. }, validator) = (session, InputValidator::new(session)?);
    let faults =
        workers.map_quietly(&package.invalid_inputs, |InvalidInput { content, subtask, span }| {
            let (name, hash) =
                (content.file().map_or("this input", |file| file), verbatim_copy(session, content)?);
            let input = InputFile { name, path: &store.path(hash), hash: Some(hash), answer: None };
            let fault = |message: String, help: &str| Some(package.source.error(span, message, help));
            let cure = "add the constraint that it breaks";
            let owner = subtask.map(|subtask| (subtask, package.describe_subtask(subtask)));
            Ok(match (validator.validate(input, Scope::Task)?, owner) {
                (Validity::Invalid(_), None) => None,
                (Validity::Valid(_), None) => {
                    fault(format!("{name} is listed as invalid, but validation accepts it"), cure)
                }
                (Validity::Invalid(refusal), Some((_, owner))) => {
                    let message = format!("{name} shows nothing of {owner}, since the whole task refuses it");
                    let help = "make it break only that subtask's rules, or remove `subtask`";
                    fault(message, help).map(|fault| fault.output(refusal.message))
                }
                (Validity::Valid(_), Some((subtask, owner)))
                    if validator.validate(input, subtask.into())?.is_valid() =>
                {
                    fault(format!("{name} is listed as invalid for {owner}, but that accepts it"), cure)
                }
                (Validity::Valid(_), Some(_)) => None,
            })
        })?;
    Ok(faults.into_iter().flatten().collect())
}

type Corruption = fn(&mut File, u64, &mut File) -> io::Result<()>;

/// Each writes a corrupted copy of an answer, given the length of all but its last word.
const CORRUPTIONS: [(&str, Corruption); 5] = [
    ("an empty output", |_, _, _| Ok(())),
    ("the answer without its last word", |answer, length, output| {
        io::copy(&mut answer.take(length), output).map(drop)
    }),
    ("the answer with more words after it", |answer, _, output| {
        io::copy(answer, output).and_then(|_| output.write_all(b"\n7 junk\n"))
    }),
    ("junk bytes", |_, _, output| output.write_all(b"\xff\xfe\0junk \x1b[0m nan %s%n\n")),
    ("huge numbers", |_, _, output| {
        output.write_all("-1000000007 2147483647 99999999999999999999999\n".repeat(3).as_bytes())
    }),
];

/// Where the last word of a file starts; none if it has no word.
fn last_word(path: &Path) -> io::Result<Option<u64>> {
    let (mut start, mut previous) = (None, b' ');
    for (offset, byte) in (0..).zip(io::BufReader::new(File::open(path)?).bytes()) {
        let byte = byte?;
        start =
            if previous.is_ascii_whitespace() && !byte.is_ascii_whitespace() { Some(offset) } else { start };
        previous = byte;
    }
    Ok(start)
}

/// The reference writes the answers that the tests leave out.
pub fn failed_checker_tests(session: &Session, judge: &Judge) -> Result<Vec<Diagnostic>> {
    let tests = &session.package.checker_tests;
    let needs_answers = tests.iter().any(|test| test.answer.is_none());
    let solver = if needs_answers { Solver::of_reference(session)? } else { None };
    let failed =
        session.workers.map_quietly(tests, |test| failure_of(session, judge, test, solver.as_ref()))?;
    Ok(failed.into_iter().flatten().collect())
}

fn failure_of(
    session: &Session,
    judge: &Judge,
    test: &CheckerTest,
    solver: Option<&Solver>,
) -> Result<Option<Diagnostic>> {
    let Session { package, store, .. } = session;
    let place = package.source.place(&test.span);
    let name = format!("the checker's test at line {}", place.line);

    let input = store.path(typed_input(session, &test.input, false)?);
    let mut written = store.temporary_file()?;
    let mut answer = written.path().to_owned();
    match (&test.answer, solver) {
        (Some(given), _) => answer = store.path(typed_answer(session, given, false)?),
        // An interactive solution writes no answer, so this one stays empty.
        (None, _) if package.interactor.is_some() => {}
        (None, Some(solver)) => solver.write_answer(&name, &input, written.as_file_mut())?,
        (None, None) => {
            let message = "this test has no answer, and there is no reference to write one";
            return package.source.refuse(&test.span, message, "add `answer`");
        }
    }
    let group = test.subtask.map(|subtask| package.subtasks[subtask].first_group());
    let case = Case::new(package, &name, input.as_path(), Some(&answer), group);
    let Ruling { score, comment } =
        judge.check_file(&case, &store.path(verbatim_copy(session, &test.output)?))?;
    let verdict = score.verdict(case.worth);
    // With no subtask to give the scale, any points may be a part.
    let may_be_partial = matches!(score, Score::Points(_)) && case.worth.is_none() && verdict == Verdict::Ok;
    let message = match &test.score {
        _ if verdict != test.verdict && !(may_be_partial && test.verdict == Verdict::Partial) => {
            format!("the checker should say {}, but says {verdict}", test.verdict)
        }
        Some(wanted) if wanted != score.value() => {
            format!("the checker should give {}, but gives {}", wanted.exact(), score.value().exact())
        }
        _ => return Ok(None),
    };
    Ok(Some(Diagnostic::error(message).at(place).output(comment).help("correct the checker or its test")))
}

/// A crash is the judge's error that it would be in a contest; an acceptance is only suspicious.
pub fn accepted_probes(session: &Session, judge: &Judge, tests: &[BuiltTest]) -> Result<Vec<Diagnostic>> {
    let Session { package, store, workers, .. } = session;
    if package.checker_program().is_none() || package.interactor.is_some() || package.runs > 1 {
        return Ok(Vec::new());
    }
    let mut chosen: Vec<(&BuiltTest, Hash)> =
        tests.iter().filter_map(|test| Some((test, test.answer?))).collect();
    chosen.sort_by_cached_key(|(test, answer)| {
        (package.tests[test.id].group, store.size_of(*answer) < 5, store.size_of(test.input))
    });
    chosen.dedup_by_key(|(test, _)| package.tests[test.id].group);
    chosen.truncate(PROBED_TESTS);
    let mut warnings = Vec::new();
    for (kind, corrupt) in CORRUPTIONS {
        let accepted = workers
            .map_quietly(&chosen, |&(test, answer)| accepts(session, judge, (kind, corrupt), test, answer))?;
        let hits = chosen.iter().zip(accepted).filter(|(_, is_accepted)| *is_accepted);
        let names = some_of(hits.map(|((test, _), _)| &package.tests[test.id].name), PROBED_TESTS);
        if !names.is_empty() {
            let help = "make it check every value that it reads, and that nothing follows the last";
            warnings.push(
                Diagnostic::warning(format!("the checker gives points for {kind}, on {names}")).help(help),
            );
        }
    }
    Ok(warnings)
}

fn accepts(
    session: &Session,
    judge: &Judge,
    (kind, corrupt): (&str, Corruption),
    test: &BuiltTest,
    answer: Hash,
) -> Result<bool> {
    let (declared, answer_path) = (&session.package.tests[test.id], session.store.path(answer));
    let name = format!("{} with {kind}", declared.name);
    let case = Case {
        name: &name,
        ..Case::of_test(&session.package, declared, (test.input, Some(answer)), declared.group, None)
    };
    judge.remembered(session.store.steps(), "probe", (kind, case), |judge, _, case| {
        let Some(length) = last_word(&answer_path).on("read", &answer_path)? else { return Ok(false) };
        let mut output = session.store.temporary_file()?;
        File::open(&answer_path)
            .and_then(|mut answer| corrupt(&mut answer, length, output.as_file_mut()))
            .on("write", output.path())?;
        Ok(!judge.check_file(case, output.path())?.score.value().is_zero())
    })
}
