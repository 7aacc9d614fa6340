//! Tests the author's own programs: the validator on invalid inputs, and the checker on all sorts of outputs.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use super::Audit;
use crate::build::{Builder, InputFile};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result, some_of};
use crate::judge::{BuiltTest, Judge, Ruling};
use crate::notation::TASK;
use crate::package::{CheckerTest, Content, Package, PackagePath, Verdict};
use crate::store::Hash;

/// The checker is probed on so many tests, the smallest of different groups.
const PROBED_TESTS: usize = 5;

pub fn files(package: &Package) -> impl Iterator<Item = &PackagePath> {
    let contents = package
        .checker_tests
        .iter()
        .flat_map(|test| [&test.input, &test.output].into_iter().chain(&test.answer));
    contents.filter_map(Content::file).chain(&package.invalid_inputs)
}

pub fn run(builder: &Builder, judge: &Judge, audit: &mut Audit) -> Result<()> {
    let package = builder.package;
    let validator = builder.validator()?;
    let accepted = builder.workers.map_quietly(&package.invalid_inputs, |file| {
        let path = package.require(file)?;
        let input = InputFile { name: file, path: &path, hash: builder.store.hash_of(&path).ok() };
        let message = format!("{} is listed as invalid, but validation accepts it", file.value);
        Ok(builder
            .validate(input, TASK, validator.as_ref())?
            .is_ok()
            .then(|| package.source.error(&file.span, message, "add the constraint that it breaks")))
    })?;
    audit.add("invalid-input", accepted.into_iter().flatten());
    let failed =
        builder.workers.map_quietly(&package.checker_tests, |test| checker_test(builder, judge, test))?;
    audit.add("checker-test", failed.into_iter().flatten());
    if package.checker_program().is_some() && package.interactor.is_none() && package.runs == 1 {
        let accepted = probe_checker(builder, judge, &audit.suite.tests)?;
        audit.add("checker-probe", accepted);
    }
    Ok(())
}

fn verdict_of(ruling: &Ruling, is_partial: bool) -> Verdict {
    match &ruling.score {
        score if score.is_zero() => Verdict::Wa,
        score if (score.is_one() && !ruling.is_absolute) || (ruling.is_absolute && !is_partial) => {
            Verdict::Ok
        }
        _ => Verdict::Partial,
    }
}

fn checker_test(builder: &Builder, judge: &Judge, test: &CheckerTest) -> Result<Option<Diagnostic>> {
    let (package, store) = (builder.package, builder.store);
    let place = package.source.place(&test.span);
    let name = format!("the checker's test at line {}", place.line);
    let (input, output) =
        (store.path(builder.typed(&test.input, false)?), store.path(builder.verbatim(&test.output)?));
    let mut written = store.temporary_file()?;
    let answer = match (&test.answer, package.reference()) {
        (Some(answer), _) => store.path(builder.given_answer(answer, false)?),
        // An interactive solution writes no answer, so this one stays empty.
        (None, _) if package.interactor.is_some() => written.path().to_owned(),
        (None, Some(reference)) => {
            let reference = builder
                .compilers
                .demand(&reference.path, builder.compilers.listed_solution(&reference.path)?)?;
            builder
                .write_answer(judge, &reference, &name, &input, written.as_file_mut())
                .map_err(Error::into_broken)?;
            written.path().to_owned()
        }
        (None, None) => {
            return Err(Diagnostic::error("this test has no answer, and there is no reference to write one")
                .at(place)
                .help("add `answer`")
                .into());
        }
    };
    let group = test.subtask.map(|subtask| package.subtasks[subtask].groups.start);
    let ruling = judge.check_file(&judge.case(&name, &input, Some(&answer), group, ""), &output)?;
    let is_short =
        group.map_or(test.verdict == Verdict::Partial, |group| ruling.score < package.groups[group].points);
    let verdict = verdict_of(&ruling, is_short);
    let message = match &test.score {
        _ if verdict != test.verdict => {
            format!("the checker should say {}, but says {verdict}", test.verdict)
        }
        Some(score) if *score != ruling.score => {
            format!("the checker should give {}, but gives {}", score.exact(), ruling.score.exact())
        }
        _ => return Ok(None),
    };
    Ok(Some(
        Diagnostic::error(message).at(place).output(ruling.comment).help("correct the checker or its test"),
    ))
}

type Spoil = fn(&mut File, u64, &mut File) -> io::Result<()>;

/// Each writes a spoilt copy of an answer, given the length of all but its last word.
const SPOILS: [(&str, Spoil); 5] = [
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

/// A crash is the judge's error that it would be in a contest; an acceptance is only suspicious.
fn probe_checker(builder: &Builder, judge: &Judge, tests: &[BuiltTest]) -> Result<Vec<Diagnostic>> {
    let (package, store) = (builder.package, builder.store);
    let size = |hash: Hash| store.size_of(hash);
    let mut chosen: Vec<(&BuiltTest, Hash)> =
        tests.iter().filter_map(|test| Some((test, test.answer?))).collect();
    chosen.sort_by_cached_key(|(test, answer)| {
        (package.tests[test.index].group, size(*answer) < 5, size(test.input))
    });
    chosen.dedup_by_key(|(test, _)| package.tests[test.index].group);
    let probes: Vec<_> = SPOILS
        .iter()
        .flat_map(|spoil| chosen.iter().take(PROBED_TESTS).map(move |test| (spoil, test)))
        .collect();
    let accepted = builder.workers.map_quietly(&probes, |((kind, spoil), (test, answer))| {
        let (declared, input, answer_path) =
            (&package.tests[test.index], store.path(test.input), store.path(*answer));
        let name = format!("{} with {kind}", declared.name);
        let case = judge.case(&name, &input, Some(&answer_path), declared.group, "");
        let key = Hash::key("probe", &(judge.rules(), kind, test.input, answer, case.checker_args));
        if let Some(known) = store.steps.get(key) {
            return Ok(known);
        }
        let Some(length) = last_word(&answer_path).on("read", &answer_path)? else { return Ok(false) };
        let mut output = store.temporary_file()?;
        File::open(&answer_path)
            .and_then(|mut answer| spoil(&mut answer, length, output.as_file_mut()))
            .on("write", output.path())?;
        let is_accepted = !judge.check_file(&case, output.path())?.score.is_zero();
        store.steps.put(key, &is_accepted).map(|()| is_accepted)
    })?;
    let warning = |(kind, _): &(&str, Spoil)| {
        let hits =
            probes.iter().zip(&accepted).filter(|((spoil, _), accepted)| spoil.0 == *kind && **accepted);
        let names = some_of(hits.map(|((_, (test, _)), _)| &package.tests[test.index].name), PROBED_TESTS);
        (!names.is_empty()).then(|| {
            Diagnostic::warning(format!("the checker gives points for {kind}, on {names}"))
                .help("make it check every value that it reads, and that nothing follows the last")
        })
    };
    Ok(SPOILS.iter().filter_map(warning).collect())
}
