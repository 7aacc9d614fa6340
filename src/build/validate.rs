//! Holds an input to the declaration and to the author's validator.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::path::Path;

use signal_hook::consts::SIGABRT;

use super::Builder;
use crate::diagnostic::{Diagnostic, IoContext, Place, Result};
use crate::judge::KATTIS_ACCEPTED;
use crate::notation::{Facts, TASK};
use crate::package::{Include, Inclusion, MANIFEST, Protocol};
use crate::program::Program;
use crate::sandbox::{End, Streams};
use crate::store::Hash;

/// A constraint may need a whole array in memory, so large inputs take turns.
pub const MOST_BYTES_AT_ONCE: u64 = 32 << 20;

/// An input being examined.
#[derive(Clone, Copy)]
pub struct InputFile<'a> {
    /// For messages.
    pub name: &'a str,
    pub path: &'a Path,
    /// With it, results are remembered.
    pub hash: Option<Hash>,
}

/// The inner error says why the input is invalid; its place, if any, has no file yet.
pub type Validity<T> = Result<Result<T, Diagnostic>>;

impl Builder<'_> {
    pub fn validator(&self) -> Result<Option<Program>> {
        self.package
            .validator
            .as_ref()
            .map(|validator| self.compilers.tool(&validator.tool, "validator"))
            .transpose()
    }

    fn remembered<T: serde::Serialize + serde::de::DeserializeOwned>(
        &self,
        key: Option<Hash>,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let Some(key) = key else { return compute() };
        if let Some(known) = self.store.recall(key, |_| true)? {
            return Ok(known);
        }
        compute().and_then(|result| self.store.steps.put(key, &result).map(|()| result))
    }

    fn describe_scope(&self, scope: usize) -> String {
        scope.checked_sub(1).map_or("the task".to_owned(), |subtask| self.package.describe_subtask(subtask))
    }

    /// Against the task's limits and those of `scope`.
    pub fn validate(&self, input: InputFile, scope: usize, validator: Option<&Program>) -> Validity<Facts> {
        let facts = match self.by_declaration(input, scope)? {
            Ok(facts) => facts,
            invalid => return Ok(invalid),
        };
        // In the judges' protocols, a run for a subtask covers the task's limits too.
        let is_plain = self.package.validator.as_ref().is_some_and(|validator| validator.protocol.is_none());
        for scope in (is_plain && scope != TASK).then_some(TASK).into_iter().chain([scope]) {
            if let Err(refusal) = self.by_validator(input, scope, validator)? {
                return Ok(Err(refusal));
            }
        }
        Ok(Ok(facts))
    }

    /// Lets `validate` read the file once there is memory for it.
    pub(super) fn in_turn<T>(
        &self,
        file: &mut File,
        validate: impl FnOnce(&mut File) -> io::Result<T>,
    ) -> io::Result<T> {
        self.bytes_being_validated.spend(file.metadata()?.len(), || validate(file))
    }

    fn by_declaration(&self, input: InputFile, scope: usize) -> Validity<Facts> {
        let Some(declaration) = &self.package.declaration else { return Ok(Ok(Facts::default())) };
        let key = input.hash.map(|hash| Hash::key("validate", &(declaration.key, hash, scope)));
        let verdict = self.remembered(key, || {
            File::open(input.path)
                .and_then(|mut file| {
                    self.in_turn(&mut file, |file| declaration.notation.validate(file, scope))
                })
                .on("read", input.path)
        })?;
        Ok(verdict.map_err(|fault| {
            let help = fault.rule.map_or(fault.help, |(scope, index)| {
                let line = self.package.source.place(&declaration.spans[scope][index]).line;
                format!(
                    "this is a limit of {} ({MANIFEST}:{line}); correct the input or the limit",
                    self.describe_scope(scope)
                )
            });
            Diagnostic::error(format!("{} is invalid: {}", input.name, fault.message))
                .at(fault.place)
                .help(help)
        }))
    }

    fn by_validator(&self, input: InputFile, scope: usize, program: Option<&Program>) -> Validity<()> {
        let is_own_test =
            |test: usize| self.package.tests[test].name == input.name && self.package.scope_of(test) == scope;
        let (Some(program), Some(validator)) = (program, &self.package.validator) else { return Ok(Ok(())) };
        let takes_name = matches!(validator.protocol, Some(Protocol::Sinol | Protocol::Cms));
        let name = if takes_name && (0..self.package.tests.len()).any(is_own_test) {
            format!("{}.in", input.name)
        } else {
            self.package.name_for_validator(scope)
        };
        let words = self.package.validator_words(scope, &name).unwrap_or_default();
        let key = input.hash.map(|hash| {
            Hash::key(
                "validator",
                &(program.identity, validator.protocol, hash, &words, self.package.tool_limits),
            )
        });
        let refusal: Option<(String, String)> = self.remembered(key, || {
            let mut request = program.request(&words, self.package.tool_limits);
            let path = std::path::absolute(input.path).on("read", input.path)?;
            request.links.extend(takes_name.then(|| (name.into(), path.into())));
            let file = File::open(input.path).on("read", input.path)?;
            let outcome =
                self.sandbox.run(request, Streams { input: Some(file.as_fd()), ..Streams::default() })?;
            let valid = if validator.protocol == Some(Protocol::Kattis) { KATTIS_ACCEPTED } else { 0 };
            match outcome.end {
                End::Exited(code) if code == valid => Ok(None),
                // A failed assertion is how most validators refuse.
                End::Exited(_) | End::Signaled(SIGABRT) => {
                    Ok(Some((outcome.end.describe(), outcome.words())))
                }
                _ => Err(program
                    .failure(
                        &format!("on {}, the validator {}", input.name, program.name),
                        &outcome,
                        self.package.tool_limits,
                    )
                    .into()),
            }
        })?;
        Ok(refusal.map_or(Ok(()), |(ending, words)| {
            let message = format!(
                "{} is invalid for {}: {} {ending}",
                input.name,
                self.describe_scope(scope),
                program.name
            );
            Err(Diagnostic::error(message).output(words).help("correct the input or the validator"))
        }))
    }

    /// Whether an input that is valid for the task meets a subtask's limits too.
    pub fn fits(
        &self,
        input: InputFile,
        facts: &Facts,
        subtask: usize,
        validator: Option<&Program>,
    ) -> Result<bool> {
        Ok(facts.fits.get(subtask + 1).is_none_or(|&fits| fits)
            && self.by_validator(input, subtask + 1, validator)?.is_ok())
    }

    /// Validates a test, and finds the groups that hold it, its own first.
    pub(super) fn place_test(
        &self,
        index: usize,
        hash: Hash,
        inclusion: &Inclusion,
        validator: Option<&Program>,
    ) -> Validity<(Facts, Vec<usize>)> {
        let (package, path) = (self.package, self.store.path(hash));
        let input = InputFile { name: &package.tests[index].name, path: &path, hash: Some(hash) };
        let own = package.subtask_of(index);
        let facts = match self.validate(input, package.scope_of(index), validator)? {
            Ok(facts) => facts,
            Err(fault) => return Ok(Err(fault)),
        };
        let mut fits = vec![false; package.subtasks.len()];
        for (subtask, _) in package
            .subtasks
            .iter()
            .enumerate()
            .filter(|(_, subtask)| own.is_some() && matches!(subtask.include, Include::Auto))
        {
            fits[subtask] = own == Some(subtask) || self.fits(input, &facts, subtask, validator)?;
        }
        let mut groups = Vec::from_iter(package.tests[index].group);
        for subtask in
            (0..fits.len()).filter(|&subtask| inclusion.borrows(subtask, index, &|other| fits[other]))
        {
            if !fits[subtask]
                && !self.fits(input, &facts, subtask, validator)?
                && let Err(fault) = self.validate(input, subtask + 1, validator)?
            {
                return Ok(Err(Diagnostic {
                    help: format!(
                        "{} holds it through `include`; {}",
                        package.describe_subtask(subtask),
                        fault.help
                    ),
                    ..fault
                }));
            }
            groups.extend(package.subtasks[subtask].groups.clone());
        }
        Ok(Ok((facts, groups)))
    }
}

/// Says which file an input's fault is in.
pub fn in_file(fault: Diagnostic, file: &str) -> Diagnostic {
    match &fault.place {
        Some(place) => fault.clone().at(Place { file: file.to_owned(), ..*place.clone() }),
        None => Diagnostic { help: format!("the input is {file}; {}", fault.help), ..fault },
    }
}
