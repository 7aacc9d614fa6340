//! Writes a test's answer with the reference, or holds the reference to a given one.

use std::fs::File;
use std::path::Path;

use super::Builder;
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::judge::Judge;
use crate::package::Origin;
use crate::program::Program;
use crate::store::Hash;
use crate::work::Event;

pub struct Answer {
    pub hash: Option<Hash>,
    /// How the reference falls short of a given answer.
    pub disagreement: Option<Diagnostic>,
}

impl Builder<'_> {
    /// Runs the reference under the limits of the author's tools.
    pub fn write_answer(
        &self,
        judge: &Judge,
        reference: &Program,
        name: &str,
        input: &Path,
        output: &mut File,
    ) -> Result<()> {
        let limits = self.package.tool_limits;
        if let Some(outputs) = &reference.outputs {
            let path = outputs.get(name).ok_or_else(|| {
                Diagnostic::error(format!("the reference {} has no file {name}.out", reference.name))
                    .help("add it")
            })?;
            return File::open(path)
                .and_then(|mut file| std::io::copy(&mut file, output))
                .map(drop)
                .on("make a copy of", path);
        }
        let outcome = judge.run_on(reference.request([""; 0], limits), input, output, None)?;
        let subject = format!("on {name}, the reference {}", reference.name);
        match &self.package.output_file {
            _ if !outcome.succeeded() => {
                Err(Error::Wrong(vec![reference.failure(&subject, &outcome, limits)]))
            }
            Some(file) if !outcome.has_output => Err(Error::Wrong(vec![
                Diagnostic::error(format!("{subject} did not write {file}"))
                    .help("[task] names it as `output_file`"),
            ])),
            _ => Ok(()),
        }
    }

    pub(super) fn answer(
        &self,
        index: usize,
        input: Hash,
        reference: Option<&Program>,
        judge: &Judge,
    ) -> Result<Answer> {
        let (package, test) = (self.package, &self.package.tests[index]);
        let is_verbatim = matches!(test.origin, Origin::Typed { is_verbatim: true, .. });
        let given =
            test.answer.as_ref().map(|content| self.given_answer(content, is_verbatim)).transpose()?;
        let Some(reference) = reference else { return Ok(Answer { hash: given, disagreement: None }) };
        let key = Hash::key(
            "solve",
            &(
                reference.identity,
                input,
                package.tool_limits,
                &package.input_file,
                &package.output_file,
                reference.outputs.is_some().then_some(&test.name),
            ),
        );
        let written = self.file_step(key, |file| {
            self.workers.send(Event::Doing(&format!("solving {}", test.name)));
            self.write_answer(judge, reference, &test.name, &self.store.path(input), file)
        });
        let place = || package.source.place(&test.span);
        let written = match written {
            Err(Error::Wrong(mut failure)) if given.is_some() => {
                return Ok(Answer {
                    hash: given,
                    disagreement: failure.pop().map(|failure| failure.at(place())),
                });
            }
            Err(Error::Wrong(failure)) => {
                return Err(Error::Broken(
                    failure
                        .into_iter()
                        .map(|failure| self.with_input(failure.at(place()), index, input))
                        .collect(),
                ));
            }
            other => other?,
        };
        let answer = given.unwrap_or(written);
        let disagreement = match self.objection(index, [input, answer, written], judge)? {
            Some((comment, _)) if given.is_some() => {
                let message = format!(
                    "on {}, the reference {} is not accepted against the given answer: {comment}",
                    test.name, reference.name
                );
                Some(
                    Diagnostic::error(message)
                        .at(place())
                        .help("the given answer is kept; correct it, or the reference"),
                )
            }
            Some((comment, true)) => {
                let message =
                    format!("on {}, the checker rejects the reference's own answer: {comment}", test.name);
                let error = Diagnostic::error(message).at(place()).help("this is the package's fault, so no verdict was given: correct the checker or the reference");
                return Err(self.with_input(error, index, input).into());
            }
            _ => None,
        };
        Ok(Answer { hash: Some(answer), disagreement })
    }

    /// What the checker says against the reference's output, and whether it gives no points at all.
    fn objection(&self, index: usize, files: [Hash; 3], judge: &Judge) -> Result<Option<(String, bool)>> {
        // The first of several runs is not yet an answer.
        if self.package.runs > 1 || (files[1] == files[2] && self.package.checker_program().is_none()) {
            return Ok(None);
        }
        let (test, [input, answer, written]) =
            (&self.package.tests[index], files.map(|hash| self.store.path(hash)));
        let case = judge.case(&test.name, &input, Some(&answer), test.group, "");
        let key =
            Hash::key("objection", &(judge.rules(), files, case.checker_args, self.package.tool_limits));
        if let Some(known) = self.store.recall(key, |_| true)? {
            return Ok(known);
        }
        let ruling = judge.check_file(&case, &written)?;
        let is_accepted = ruling.score.is_one() || (ruling.is_absolute && !ruling.score.is_zero());
        let objection = (!is_accepted).then(|| (ruling.comment, ruling.score.is_zero()));
        self.store.steps.put(key, &objection).map(|()| objection)
    }

    fn with_input(&self, error: Diagnostic, index: usize, input: Hash) -> Diagnostic {
        Diagnostic {
            help: format!(
                "{}; the input is {}",
                error.help,
                self.publisher().show_input(&self.package.tests[index], input)
            ),
            ..error
        }
    }
}
