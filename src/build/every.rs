//! The tests of `every`: each valid input within some words, in as few files as the format allows.

use std::io::Write;

use super::error::StepError;
use super::validate::InputValidator;
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::ids::Scope;
use crate::notation::{CaseLayout, Enumeration, Facts, PackedFile, SingleCase};
use crate::package::Test;
use crate::program::Session;
use crate::store::Hash;
use crate::work::Event;

const MOST_FILES: usize = 500;
const MOST_CASES: usize = 200_000;
/// Where the author's programs must be run on each input by itself.
const MOST_JUDGED: usize = 20_000;

/// Makes the files of one `every`. An error that is the author's words' fault is a `StepError::Program`.
pub struct EveryPacker<'a> {
    pub session: &'a Session,
    pub validator: &'a InputValidator<'a>,
    pub scope: Scope,
    pub most_files: usize,
}

/// The files of a test's `every`, in the store.
pub fn every_files(session: &Session, test: &Test, words: &[String]) -> Result<Vec<Hash>> {
    let Session { package, store, workers, .. } = session;
    let Some(declaration) = &package.declaration else {
        let message = "`every` goes through the declared input, and there is none";
        return package.source.refuse(&test.span, message, "add [input] with its `format`");
    };
    let scope = test.group.map_or(Scope::Task, |group| package.groups[group].subtask.into());
    let validator = &InputValidator::for_test(session, test)?;
    let make = || -> Result<Vec<Hash>, StepError> {
        workers.send(Event::Doing(&format!("listing {}", test.describe_origin())));
        let enumeration =
            Enumeration::new(&declaration.notation, scope, words).map_err(StepError::Program)?;
        let packer = EveryPacker { session, validator, scope, most_files: MOST_FILES };
        let most = match enumeration.case_layout() {
            None if !validator.runs_programs(scope) => MOST_FILES,
            Some(_) if !validator.has_answer_pattern(scope) => MOST_CASES,
            _ => MOST_JUDGED,
        };
        let files = packer.files(&enumeration, enumeration.all(most).map_err(StepError::Program)?)?;
        let keep = |packed: &PackedFile| {
            let mut file = store.temporary_file()?;
            file.write_all(&packed.input).on("write", file.path())?;
            store.keep(file)
        };
        Ok(files.iter().map(keep).collect::<Result<_>>()?)
    };
    let key = Hash::key("every", &(declaration.key, words, scope, validator.key(scope)));
    let is_stored = |files: &Vec<Hash>| files.iter().all(|&hash| store.has(hash));
    store.steps().get_or_compute_if(key, is_stored, make).map_err(|error| match error {
        StepError::Program(fault) => {
            let message = format!("for `{}`: {}", test.describe_origin(), fault.message);
            Diagnostic { message, ..fault }.at(package.source.place(&test.span)).into()
        }
        StepError::Fatal(error) => error,
    })
}

impl EveryPacker<'_> {
    /// `inputs` are those of `enumeration`. The validators and `answer_matches` have their say here.
    pub fn files(
        &self,
        enumeration: &Enumeration,
        inputs: Vec<(Vec<u8>, Facts)>,
    ) -> Result<Vec<PackedFile>, StepError> {
        let files = match enumeration.case_layout() {
            Some(layout) => {
                let single = |(input, facts)| layout.single(input, &facts);
                let cases = inputs.into_iter().map(single).collect::<Option<_>>();
                let unknown = || Diagnostic::error("cannot tell how much room a case takes in its file");
                self.packed(&layout, cases.ok_or_else(|| StepError::Program(unknown()))?)?
            }
            None => {
                let files = inputs.into_iter().map(|(input, _)| PackedFile { input, cases: 1 }).collect();
                self.valid(files, |file| &file.input)?
            }
        };
        match files.len() {
            0 => {
                let fault = Diagnostic::error("no valid input meets these words");
                Err(StepError::Program(fault.help("widen them, or list it under another subtask")))
            }
            count if count > self.most_files => Err(self.too_many(count, count)),
            _ => Ok(files),
        }
    }

    fn packed(&self, layout: &CaseLayout, mut cases: Vec<SingleCase>) -> Result<Vec<PackedFile>, StepError> {
        // A validator that takes the files takes their cases, which saves a run for each. An answer says less of its parts.
        if !self.validator.has_answer_pattern(self.scope)
            && let Ok(dealt) = layout.deal(&cases, self.most_files)
        {
            let files = dealt.iter().map(|file| PackedFile { input: layout.joined(file), cases: file.len() });
            let valid = self.valid(files.collect(), |file| &file.input)?;
            if valid.len() == dealt.len() {
                return Ok(valid);
            }
        }
        if self.validator.runs_programs(self.scope) && cases.len() > MOST_JUDGED {
            let count = cases.len();
            let message =
                format!("there are {count} such cases, and at most {MOST_JUDGED} are validated one by one");
            return Err(StepError::Program(Diagnostic::error(message).help("narrow the words")));
        }
        cases = self.valid(cases, |case| &case.input)?;
        let mut open =
            layout.deal(&cases, self.most_files).map_err(|files| self.too_many(cases.len(), files))?;
        let mut files = Vec::new();
        open.reverse();
        while let Some(file) = open.pop() {
            let input = layout.joined(&file);
            if file.len() == 1 || self.validator.accepts(&input, self.scope)? {
                files.push(PackedFile { input, cases: file.len() });
            } else {
                open.extend(file.chunks(file.len().div_ceil(2)).rev().map(<[_]>::to_vec));
            }
            if files.len() + open.len() > self.most_files {
                return Err(self.too_many(cases.len(), files.len() + open.len()));
            }
        }
        Ok(files)
    }

    /// The declaration accepts them all already.
    fn valid<T: Sync>(&self, items: Vec<T>, input: impl Fn(&T) -> &[u8] + Sync) -> Result<Vec<T>, Error> {
        if !self.validator.runs_programs(self.scope) {
            return Ok(items);
        }
        let accepted = self
            .session
            .workers
            .map_quietly(&items, |item| self.validator.accepts(input(item), self.scope))?;
        Ok(items.into_iter().zip(accepted).filter_map(|(item, is_valid)| is_valid.then_some(item)).collect())
    }

    fn too_many(&self, inputs: usize, files: usize) -> StepError {
        let most = self.most_files;
        let message = format!(
            "there are {inputs} such inputs, which take {files} files or more, and at most {most} are made"
        );
        let help = match self.validator.has_answer_pattern(self.scope) {
            true => {
                "narrow the words; and if `answer_matches` is for one case, write it as `(...)+` so that files hold many"
            }
            false => "narrow the words; cases share a file where the format is `t` and then `t times:`",
        };
        StepError::Program(Diagnostic::error(message).help(help))
    }
}
