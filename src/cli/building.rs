//! `generate`, `validate`, `solve`, `build` and `tests`.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::path::Path;

use serde_json::json;
use tempfile::NamedTempFile;

use super::AllIsWell;
use super::args::{self, Filter};
use super::session::{Session, locate};
use crate::build::{Builder, Goal, InputFile, Recording, Selection, in_file};
use crate::diagnostic::{Diagnostic, IoContext, Result, some_of};
use crate::notation::TASK;
use crate::program::Program;
use crate::report::tests::{Summary, Tests};
use crate::report::{Plain, diagnostics, safe};

pub fn build(session: &Session, goal: Goal, filter: &Filter, recording: Recording) -> Result<AllIsWell> {
    session.in_package(|builder| {
        let selection = Selection::new(builder.package, &filter.subtask, &filter.test, false)?;
        let built = builder.build(goal, &selection, recording)?;
        session.warn_of_disagreements(&built);
        session.print(&Summary {
            tests: Tests { builder, built: &built, selection: &selection },
            goal,
            shows_changes: recording == Recording::Update,
        })?;
        Ok(true)
    })
}

/// Tests can be listed and run before the reference is written.
pub fn can_solve(builder: &Builder, tests: impl IntoIterator<Item = usize>) -> bool {
    match builder.package.reference() {
        Some(reference) => builder.package.require(&reference.path).is_ok(),
        None => !builder.needs_reference(tests),
    }
}

pub fn tests(session: &Session, mut args: args::Tests) -> Result<AllIsWell> {
    args.filter.test.extend(args.name);
    session.in_package(|builder| {
        let package = builder.package;
        let selection = Selection::new(package, &args.filter.subtask, &args.filter.test, true)?;
        let can_solve = can_solve(builder, 0..package.tests.len());
        let goal =
            if can_solve && package.check_groups(&|_| true).is_ok() { Goal::Answers } else { Goal::Validity };
        let built = session.build_for_use(builder, goal, &selection)?;
        selection.suite(package, &built)?;
        session.print(&Tests { builder, built: &built, selection: &selection }).map(|()| true)
    })
}

/// A pipe can be read only once, and an input is read several times.
pub fn copy_of_stream(builder: &Builder, path: &Path) -> Result<Option<NamedTempFile>> {
    if path.is_file() && !path.starts_with("/dev") {
        return Ok(None);
    }
    let mut copy = builder.store.temporary_file()?;
    let opened = match path == Path::new("/dev/stdin") {
        true => std::io::stdin().as_fd().try_clone_to_owned().map(File::from),
        false => File::open(path),
    };
    let (mut stream, mut buffer) = (opened.on("read", path)?, vec![0; 64 << 10]);
    loop {
        // Ctrl-C must work while somebody is typing.
        builder.workers.cancel.wait_for(stream.as_fd())?;
        match stream.read(&mut buffer).on("read", path)? {
            0 => return Ok(Some(copy)),
            count => copy.write_all(&buffer[..count]).on("make a copy of", path)?,
        }
    }
}

/// The subtasks that a valid file fits.
fn examine(
    builder: &Builder,
    file: &Path,
    scopes: &[usize],
    validator: Option<&Program>,
) -> Result<Result<Vec<usize>, Diagnostic>> {
    let (name, path) = (file.to_string_lossy(), locate(builder.package, file)?);
    let copy = copy_of_stream(builder, &path)?;
    let input = InputFile { name: &name, path: copy.as_ref().map_or(&path, |copy| copy.path()), hash: None };
    let mut facts = Default::default();
    for &scope in scopes {
        match builder.validate(input, scope, validator)? {
            Ok(found) => facts = found,
            Err(fault) => return Ok(Err(in_file(fault, &name))),
        }
    }
    let mut fitting = Vec::new();
    for subtask in 0..builder.package.subtasks.len() {
        fitting.extend(builder.fits(input, &facts, subtask, validator)?.then_some(subtask + 1));
    }
    Ok(Ok(fitting))
}

pub fn validate_files(session: &Session, args: &args::Validate) -> Result<AllIsWell> {
    session.in_package(|builder| {
        let package = builder.package;
        if package.declaration.is_none() && package.validator.is_none() {
            return Err(Diagnostic::error("nothing checks the inputs of this package").help("declare them in [input], or add a [validator]").into());
        }
        let scopes = args.filter.subtask.iter().map(|wanted| Ok(package.find_subtask(wanted)? + 1)).collect::<Result<Vec<_>>>()?;
        let scopes = if scopes.is_empty() { vec![TASK] } else { scopes };
        let validator = builder.validator()?;
        let verdicts = builder.workers.map("validating", &args.files, |file| examine(builder, file, &scopes, validator.as_ref()))?;
        let (mut text, mut files) = (String::new(), Vec::new());
        for (file, verdict) in args.files.iter().map(|file| file.to_string_lossy()).zip(&verdicts) {
            let state = match verdict {
                Ok(fitting) if fitting.is_empty() => "valid, but in no subtask".to_owned(),
                Ok(fitting) => format!("valid, in subtasks {}", some_of(fitting, 20)),
                Err(fault) => {
                    session.workers.report(fault.clone());
                    "invalid".to_owned()
                }
            };
            text += &format!("{}: {state}\n", safe(&file));
            files.push(json!({ "file": file, "valid": verdict.is_ok(), "subtasks": verdict.as_ref().ok(), "error": verdict.as_ref().err().map(diagnostics::json) }));
        }
        session.print(&Plain(text, json!({ "files": files })))?;
        Ok(verdicts.iter().all(Result::is_ok))
    })
}
