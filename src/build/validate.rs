//! Checks an input against the format, the constraints and the `answer_matches` in `package.toml`, and runs the author's
//! validators on it.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use rustix::fd::AsFd;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use signal_hook::consts::SIGABRT;
use typed_index_collections::TiVec;

use super::answer_rule::AnswerRule;
use crate::diagnostic::{Diagnostic, Error, IoContext, Place, Result, one_line};
use crate::ids::{GroupId, Scope, SubtaskId, TestId};
use crate::notation::{Facts, Fit, Notation, Undecided, Validity};
use crate::package::{DeclaredValidator, Inclusion, Limits, MANIFEST, Test};
use crate::program::{Call, Program, Session, sandbox_cure};
use crate::protocol::ValidatorInput;
use crate::sandbox::{End, Streams};
use crate::store::Hash;
use crate::work::Budget;

/// A constraint may need a whole array in memory, so large inputs take turns.
static BYTES_BEING_VALIDATED: Budget = Budget::new(32 << 20);

const SHOWN_INPUT: usize = 100;

/// An input being examined.
#[derive(Clone, Copy)]
pub struct InputFile<'a> {
    /// For messages.
    pub name: &'a str,
    pub path: &'a Path,
    /// The hash of the file's contents. Validation results are cached only if it is given.
    pub hash: Option<Hash>,
    /// The reference's answer, if it is at hand. Otherwise the reference is run for each `answer_matches`.
    pub answer: Option<&'a Path>,
}

/// The result of validating a test. A valid one has its `Facts` and the groups that contain it, its own group first.
pub type TestValidity = Validity<Diagnostic, (Facts, Vec<GroupId>)>;

/// How the author's validator ended when it refused an input, and its words.
#[derive(Serialize, Deserialize)]
struct Refusal {
    ending: String,
    words: String,
}

/// Checks inputs against the package's declared constraints, and with the author's compiled validators.
pub struct InputValidator<'a> {
    session: &'a Session,
    programs: Vec<(&'a DeclaredValidator, Program)>,
    /// None if no subtask has `answer_matches`.
    answer_rule: Option<AnswerRule<'a>>,
    /// The test whose arguments the programs get, where the inputs are to become that test.
    test: Option<&'a Test>,
    limits: Limits,
}

pub fn validate_in_turn(
    notation: &Notation,
    file: &mut File,
    scope: Scope,
) -> io::Result<Result<Validity, Undecided>> {
    BYTES_BEING_VALIDATED.spend(file.metadata()?.len(), || notation.validate(file, scope))
}

impl<'a> InputValidator<'a> {
    /// Compiles the author's validators, and the reference if `answer_matches` needs it.
    pub fn new(session: &'a Session) -> Result<InputValidator<'a>> {
        let validators = session.package.validators.iter();
        let programs = validators.map(|validator| Ok((validator, session.compile_tool(&validator.tool)?)));
        Ok(InputValidator {
            session,
            programs: programs.collect::<Result<_>>()?,
            answer_rule: AnswerRule::of(session)?,
            test: None,
            limits: session.package.tool_limits,
        })
    }

    /// For inputs that are likely to be invalid, on which a validator may never end.
    pub fn within(self, time: Duration) -> InputValidator<'a> {
        InputValidator { limits: Limits { time: self.limits.time.min(time), ..self.limits }, ..self }
    }

    /// Whether one of the author's validators is asked about `scope`.
    pub fn has_program_for(&self, scope: Scope) -> bool {
        self.programs.iter().any(|(validator, _)| validator.is_for(scope))
    }

    /// For inputs that are to become `test`, and so are judged with its arguments.
    pub fn for_test(session: &'a Session, test: &'a Test) -> Result<InputValidator<'a>> {
        Ok(InputValidator { test: Some(test), ..InputValidator::new(session)? })
    }

    fn test_arguments(&self) -> Option<&'a [String]> {
        self.test?.overrides.validator_args.as_deref()
    }

    pub fn has_answer_pattern(&self, scope: Scope) -> bool {
        scope.subtask().is_some_and(|subtask| self.session.package.subtasks[subtask].answer_matches.is_some())
    }

    /// Whether more than the declaration decides what is valid in `scope`.
    pub fn runs_programs(&self, scope: Scope) -> bool {
        !self.programs.is_empty() || self.has_answer_pattern(scope)
    }

    /// Of all that decides it besides the declaration.
    pub fn key(&self, scope: Scope) -> Hash {
        let package = &self.session.package;
        let calls = self.programs.iter().map(|(validator, program)| {
            let words =
                |scope| package.validator_words(validator, scope, &package.name_for_validator(scope), None);
            (program, words(Scope::Task), words(scope), validator.valid_code())
        });
        let pattern = scope.subtask().and_then(|subtask| package.subtasks[subtask].answer_matches.as_ref());
        let rule = pattern.zip(self.answer_rule.as_ref()).map(|(pattern, rule)| {
            (pattern.shown(), rule.solver.key(), self.test.map(|test| rule.solver.arguments(test)))
        });
        Hash::key("validation", &(Vec::from_iter(calls), self.test_arguments(), rule, self.limits))
    }

    /// Whether an input that is in no file is valid. Nothing is kept.
    pub fn accepts(&self, input: &[u8], scope: Scope) -> Result<bool> {
        self.in_a_file(input, |file| Ok(self.validate(file, scope)?.is_valid()))
    }

    /// Why the author's validators refuse an input that is in no file, if they do.
    pub fn refusal(&self, input: &[u8], scope: Scope) -> Result<Option<Diagnostic>> {
        self.in_a_file(input, |file| self.by_all_programs(file, scope, None))
    }

    fn in_a_file<T>(&self, input: &[u8], ask: impl FnOnce(InputFile) -> Result<T>) -> Result<T> {
        let mut file = self.session.store.temporary_file()?;
        file.write_all(input).on("write", file.path())?;
        let name = format!("the input `{}`", one_line(input, SHOWN_INPUT));
        ask(InputFile { name: &name, path: file.path(), hash: None, answer: None })
    }

    /// Checks the input against the constraints of the task and of `scope`.
    /// An error's position has no file name yet; [`in_file`] adds it.
    pub fn validate(&self, input: InputFile, scope: Scope) -> Result<Validity<Diagnostic>> {
        self.validate_with(input, scope, self.test_arguments())
    }

    /// The same but for `answer_matches`, so the reference is not run.
    pub fn validate_input(&self, input: InputFile, scope: Scope) -> Result<Validity<Diagnostic>> {
        self.by_input(input, scope, None)
    }

    /// Why a valid input is not of `scope`, if its answer says so.
    pub fn answer_fault(&self, input: InputFile, scope: Scope) -> Result<Option<Diagnostic>> {
        let Some((rule, subtask)) = self.answer_rule.as_ref().zip(scope.subtask()) else { return Ok(None) };
        rule.fault(input.name, input.path, input.answer, subtask, self.test)
    }

    fn validate_with(
        &self,
        input: InputFile,
        scope: Scope,
        of_test: Option<&[String]>,
    ) -> Result<Validity<Diagnostic>> {
        match self.by_input(input, scope, of_test)? {
            Validity::Valid(facts) => {
                Ok(self.answer_fault(input, scope)?.map_or(Validity::Valid(facts), Validity::Invalid))
            }
            invalid => Ok(invalid),
        }
    }

    /// `of_test` is the test's own list of validator arguments. If given, it replaces the subtask's list.
    fn by_input(
        &self,
        input: InputFile,
        scope: Scope,
        of_test: Option<&[String]>,
    ) -> Result<Validity<Diagnostic>> {
        let validity = self.by_declaration(input, scope)?;
        if !validity.is_valid() {
            return Ok(validity);
        }
        Ok(self.by_all_programs(input, scope, of_test)?.map_or(validity, Validity::Invalid))
    }

    /// As `by_programs`, but for the task's limits too where those take a run of their own.
    fn by_all_programs(
        &self,
        input: InputFile,
        scope: Scope,
        of_test: Option<&[String]>,
    ) -> Result<Option<Diagnostic>> {
        if let Some(first) = self.programs.first().filter(|(first, _)| first.needs_run_for_task())
            && scope != Scope::Task
            && let Some(fault) = self.by_program(first, input, Scope::Task, None)?
        {
            return Ok(Some(fault));
        }
        self.by_programs(input, scope, of_test)
    }

    /// Whether an input that is valid for the task meets a subtask's limits too.
    fn fits(&self, input: InputFile, facts: &Facts, subtask: SubtaskId) -> Result<bool> {
        let declared = facts.fit(subtask.into());
        if declared == Some(&Fit::No)
            || self.by_programs(input, subtask.into(), None)?.is_some()
            || self.answer_fault(input, subtask.into())?.is_some()
        {
            return Ok(false);
        }
        match declared {
            Some(Fit::Undecided(undecided)) => Err(self.cannot_tell(input, undecided)),
            _ => Ok(true),
        }
    }

    fn cannot_tell(&self, input: InputFile, undecided: &Undecided) -> Error {
        let (package, error) = (&self.session.package, undecided.diagnostic(input.name));
        let Some(declaration) = &package.declaration else { return error.into() };
        error.at(package.source.place(declaration.span_of(undecided.rule))).into()
    }

    pub fn subtasks_fitted(&self, input: InputFile, facts: &Facts) -> Result<Vec<SubtaskId>> {
        self.subtasks_fitted_from(Scope::Task, input, facts)
    }

    /// The same for an input that is known to be valid in `own`, which spares the validators a run.
    pub fn subtasks_fitted_from(
        &self,
        own: Scope,
        input: InputFile,
        facts: &Facts,
    ) -> Result<Vec<SubtaskId>> {
        let mut fitted = Vec::new();
        for subtask in self.session.package.subtasks.keys() {
            if own == subtask.into() || self.fits(input, facts, subtask)? {
                fitted.push(subtask);
            }
        }
        Ok(fitted)
    }

    pub(super) fn place_test(&self, test: TestId, hash: Hash, inclusion: &Inclusion) -> Result<TestValidity> {
        let (package, path) = (&self.session.package, self.session.store.path(hash));
        let input =
            InputFile { name: &package.tests[test].name, path: &path, hash: Some(hash), answer: None };
        let of_test = package.tests[test].overrides.validator_args.as_deref();
        let facts = match self.by_input(input, package.scope_of(test), of_test)? {
            Validity::Valid(facts) => facts,
            Validity::Invalid(fault) => return Ok(Validity::Invalid(fault)),
        };
        let answer =
            self.answer_rule.as_ref().map(|rule| rule.answer_to(&package.tests[test], hash)).transpose()?;
        let input = InputFile { answer: answer.as_deref(), ..input };
        if let Some(fault) = self.answer_fault(input, package.scope_of(test))? {
            return Ok(Validity::Invalid(fault));
        }
        let mut fits = TiVec::<SubtaskId, bool>::new();
        for (id, subtask) in package.subtasks.iter_enumerated() {
            fits.push(match package.subtask_of(test) {
                Some(own) if subtask.takes_what_fits() => own == id || self.fits(input, &facts, id)?,
                _ => false,
            });
        }
        let mut groups = Vec::from_iter(package.tests[test].group);
        for subtask in fits.keys().filter(|&subtask| inclusion.borrows(subtask, test, |other| fits[other])) {
            if !fits[subtask]
                && !self.fits(input, &facts, subtask)?
                && let Validity::Invalid(fault) = self.validate_with(input, subtask.into(), of_test)?
            {
                let holder = package.describe_subtask(subtask);
                let help = format!("{holder} holds it through `include`; {}", fault.help);
                return Ok(Validity::Invalid(fault.help(help)));
            }
            groups.extend(&package.subtasks[subtask].groups);
        }
        Ok(Validity::Valid((facts, groups)))
    }

    fn describe(&self, scope: Scope) -> String {
        let package = &self.session.package;
        scope.subtask().map_or("the task".to_owned(), |subtask| package.describe_subtask(subtask))
    }

    /// With no key, nothing is looked up or kept.
    fn cached<T: Serialize + DeserializeOwned>(
        &self,
        key: Option<Hash>,
        run: impl Fn() -> Result<T>,
    ) -> Result<T> {
        let Some(key) = key else { return run() };
        self.session.store.steps().get_or_compute(key, run)
    }

    fn by_declaration(&self, input: InputFile, scope: Scope) -> Result<Validity<Diagnostic>> {
        let Some(declaration) = &self.session.package.declaration else {
            return Ok(Validity::Valid(Facts::default()));
        };
        let validate = || {
            let mut file = File::open(input.path).on("read", input.path)?;
            validate_in_turn(&declaration.notation, &mut file, scope).on("read", input.path)
        };
        let key = input.hash.map(|hash| Hash::key("validate", &(declaration.key, hash, scope)));
        let validity = self.cached(key, validate)?;
        let fault = match validity.map_err(|undecided| self.cannot_tell(input, &undecided))? {
            Validity::Valid(facts) => return Ok(Validity::Valid(facts)),
            Validity::Invalid(fault) => fault,
        };
        let help = fault.rule.map_or(fault.help, |rule| {
            let line = self.session.package.source.place(declaration.span_of(rule)).line;
            let owner = self.describe(rule.0);
            match declaration.is_seen(rule) {
                true => format!("this limit of {owner} ({MANIFEST}:{line}) was only seen in the tests; widen it if the input is right"),
                false => format!("this is a limit of {owner} ({MANIFEST}:{line}); correct the input or the limit"),
            }
        });
        let error = Diagnostic::error(format!("{} is invalid: {}", input.name, fault.message));
        Ok(Validity::Invalid(error.at(fault.place).help(help)))
    }

    /// Why one of the author's validators refuses the input, if any does.
    fn by_programs(
        &self,
        input: InputFile,
        scope: Scope,
        of_test: Option<&[String]>,
    ) -> Result<Option<Diagnostic>> {
        let mut results = self.programs.iter().map(|one| self.by_program(one, input, scope, of_test));
        results.find_map(Result::transpose).transpose()
    }

    fn by_program(
        &self,
        (validator, program): &(&DeclaredValidator, Program),
        input: InputFile,
        scope: Scope,
        of_test: Option<&[String]>,
    ) -> Result<Option<Diagnostic>> {
        let (package, takes_file) = (&self.session.package, validator.input() != ValidatorInput::Unnamed);
        let is_own_test =
            |test: TestId| package.tests[test].name == input.name && package.scope_of(test) == scope;
        let name = if takes_file && package.tests.keys().any(is_own_test) {
            format!("{}.in", input.name)
        } else {
            package.name_for_validator(scope)
        };
        let Some(words) = package.validator_words(validator, scope, &name, of_test) else { return Ok(None) };
        let call = Call { program, arguments: &words, limits: self.limits };
        let (valid_code, link) = (validator.valid_code(), takes_file.then_some(&name));
        let key = input.hash.map(|hash| Hash::key("validator", &(call, valid_code, hash, link)));
        let refusal = self.cached(key, || self.run(call, valid_code, input, link))?;
        Ok(refusal.map(|Refusal { ending, words }| {
            let message =
                format!("{} is invalid for {}: {} {ending}", input.name, self.describe(scope), program.name);
            let cure = sandbox_cure(&words).filter(|_| words.contains("denied"));
            let help = cure.unwrap_or("correct the input or the validator");
            Diagnostic::error(message).output(words).help(help)
        }))
    }

    fn run(
        &self,
        call: Call,
        valid_code: i32,
        input: InputFile,
        link: Option<&String>,
    ) -> Result<Option<Refusal>> {
        let (Call { program, limits, .. }, mut request) = (call, call.request());
        let path = std::path::absolute(input.path).on("read", input.path)?;
        request.links.extend(link.map(|name| (name.into(), path.into())));
        let file = File::open(input.path).on("read", input.path)?;
        let streams = Streams { input: Some(file.as_fd()), ..Streams::default() };
        let outcome = self.session.sandbox.run_sharing(request, streams)?;
        program.check_undisturbed(&outcome)?;
        match outcome.end {
            End::Exited(code) if code == valid_code => Ok(None),
            // A failed assertion is how most validators refuse.
            End::Exited(_) | End::Signaled(SIGABRT) if !program.failed_to_start(&outcome) => {
                Ok(Some(Refusal { ending: outcome.end.describe(), words: outcome.words() }))
            }
            _ => Err(program
                .failure(&format!("on {}, the validator {}", input.name, program.name), &outcome, limits)
                .into()),
        }
    }
}

/// Says which file an input's fault is in.
pub fn in_file(fault: Diagnostic, file: &str) -> Diagnostic {
    match &fault.place {
        Some(place) => fault.clone().at(Place { file: file.to_owned(), ..*place.clone() }),
        None => Diagnostic { help: format!("the input is {file}; {}", fault.help), ..fault },
    }
}
