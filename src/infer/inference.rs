//! The steps of an inference, from a package's tests to a proposal that takes them all.

use std::time::{Duration, Instant};

use super::evidence::{self, Evidence, TestFile};
use super::learner::LearntRules;
use super::names::{NameHints, Names};
use super::novelty::TestProperties;
use super::oracle::Oracle;
use super::proposal::{Proposal, ProposalWriter};
use super::questions::Questions;
use super::rules::{Certainty, Side};
use super::subtasks::{SubtaskLearner, ValidatorGroup};
use super::trial::{self, Trial};
use super::{formats, merge};
use crate::build::{Built, InputValidator};
use crate::diagnostic::{Diagnostic, IoContext, Result, refuse};
use crate::ids::Scope;
use crate::notation::{Fit, Notation, Validity};
use crate::package::{Inclusion, Package};
use crate::program::Session;

/// A validator that takes longer on one input is taken to have failed.
const LONGEST_VALIDATION: Duration = Duration::from_secs(10);
/// The rest of the time is for the trial.
const SHARE_OF_LEARNING: f64 = 0.8;
const MOST_CORRECTIONS: usize = 8;

pub struct Inference {
    pub proposal: Proposal,
    pub test_count: usize,
    /// How many inputs the validators were asked about.
    pub asked: usize,
    pub has_run_out_of_time: bool,
    /// For each subtask that has tests.
    pub trials: Vec<Trial>,
    pub unchecked: Vec<UncheckedBound>,
    /// Each subtask that the validators do not tell from a later one, with the last such.
    pub twins: Vec<(Scope, Scope)>,
    pub habits: TestProperties,
}

/// A constraint that the tests keep to, though the validators take inputs that plainly break it.
pub struct UncheckedBound {
    pub text: String,
    pub scopes: Vec<Scope>,
}

pub struct NoDeclaration {
    /// The start of the format, if any was found.
    pub format: Option<String>,
    pub fault: Diagnostic,
}

/// Of the tests that a proposal was held to.
enum Verification {
    /// With whether all are strict.
    Passed(bool),
    /// These tests break it.
    Failed(Vec<usize>),
}

/// `built` has the inputs, and knows their groups if some subtask takes whatever fits. `time` is for asking the validators.
pub fn infer(session: &Session, built: &Built, time: Duration) -> Result<Result<Inference, NoDeclaration>> {
    let Session { package, workers, .. } = session;
    let tests = test_files(session, built)?;
    let (questions, mut evidence) = match formats::find(&tests, package.scopes().count(), workers)? {
        Ok(found) => found,
        Err(none) => {
            return Ok(Err(NoDeclaration {
                format: none.start.map(|own| Names::plain(&own).put_in(&own.text)),
                fault: none.fault,
            }));
        }
    };
    let validator = InputValidator::new(session)?.within(LONGEST_VALIDATION);
    let (families, began) = (families(package, &validator, &evidence), Instant::now());
    let deadline = began + time.mul_f64(SHARE_OF_LEARNING);
    for _ in 0..MOST_CORRECTIONS {
        let learnt = SubtaskLearner { questions: &questions, tests: &tests, evidence: &evidence, workers }
            .learn(&families, deadline)?;
        let (mut proposal, names) = propose(package, &questions, &learnt, &evidence[0]);
        let declared = package.edited(|document| proposal.write(document))?;
        let Some(notation) = declared.declaration.map(|declaration| declaration.notation) else { break };
        let is_strict = match verify(session, &notation, &tests)? {
            Verification::Passed(is_strict) => is_strict,
            Verification::Failed(breaking) => {
                add_evidence(
                    &questions,
                    &mut evidence,
                    &Vec::from_iter(breaking.iter().map(|&index| &tests[index])),
                )?;
                continue;
            }
        };
        proposal.loose_whitespace = !is_strict;
        let has_run_out_of_time = families.iter().any(|family| family.oracle.has_run_out());
        let deadline = (began + time).max(Instant::now() + time.mul_f64(1.0 - SHARE_OF_LEARNING));
        families.iter().for_each(|family| family.oracle.set_deadline(deadline));
        let mut scopes = Vec::from_iter(
            families
                .iter()
                .flat_map(|family| family.scopes.iter().map(move |&scope| (scope, &family.oracle))),
        );
        scopes.sort_by_key(|(scope, _)| scope.number());
        return Ok(Ok(Inference {
            proposal,
            test_count: tests.len(),
            has_run_out_of_time,
            trials: workers
                .map("drawing", &scopes, |(scope, oracle)| trial::run(&notation, *scope, oracle))?,
            asked: families.iter().map(|family| family.oracle.asked()).sum(),
            unchecked: unchecked(&questions, &names, &learnt),
            twins: learnt.iter().filter_map(|own| Some((own.scope, own.twin?))).collect(),
            habits: TestProperties { evidence, questions, names, tests },
        }));
    }
    let format = Some(Names::plain(&questions.format).put_in(&questions.format.text));
    Ok(Err(NoDeclaration {
        format,
        fault: Diagnostic::error("the format takes every test, but the constraints that were found do not"),
    }))
}

/// From the smallest.
fn test_files(session: &Session, built: &Built) -> Result<Vec<TestFile>> {
    let (Session { package, store, .. }, mut files) = (session, Vec::new());
    let inclusion = Inclusion::of(package);
    for (id, state) in built.tests.iter_enumerated() {
        let Some(input) = state.input else { continue };
        let is_holder = |&subtask: &_| {
            package.any_in_subtask(&state.groups, subtask) || inclusion.borrows(subtask, id, |_| false)
        };
        let of_samples = package.subtask_of(id).is_none().then_some(Scope::Task);
        let scopes = of_samples
            .into_iter()
            .chain(package.subtasks.keys().filter(is_holder).map(Scope::from))
            .collect();
        files.push(TestFile {
            name: package.tests[id].name.clone(),
            path: store.path(input),
            size: store.size_of(input),
            scopes,
        });
    }
    files.sort_by_key(|file| file.size);
    if files.last().is_none_or(|file| file.size == 0) {
        return refuse("there is no test to learn from", "list some tests first, or write [input] by hand");
    }
    Ok(files)
}

/// Of the subtasks that have tests, or else of the samples.
fn families<'a>(
    package: &Package,
    validator: &'a InputValidator,
    evidence: &[Evidence],
) -> Vec<ValidatorGroup<'a>> {
    let mut scopes =
        Vec::from_iter(package.scopes().skip(1).filter(|scope| evidence[scope.number()].test_count > 0));
    scopes.extend(scopes.is_empty().then_some(Scope::Task));
    let mut families: Vec<ValidatorGroup> = Vec::new();
    for scope in scopes {
        if let Some(family) =
            families.iter_mut().find(|family| validator.key(family.scopes[0]) == validator.key(scope))
        {
            family.scopes.push(scope);
            continue;
        }
        let refusal = move |input: &[u8]| Ok(validator.refusal(input, scope)?.map(|fault| fault.output));
        let oracle =
            if validator.has_program_for(scope) { Oracle::new(Box::new(refusal)) } else { Oracle::default() };
        families.push(ValidatorGroup { scopes: vec![scope], oracle });
    }
    families
}

fn propose(
    package: &Package,
    questions: &Questions,
    learnt: &[LearntRules],
    samples: &Evidence,
) -> (Proposal, Names) {
    let paths = package
        .validators
        .iter()
        .map(|validator| &validator.tool.path)
        .chain(package.reference().map(|reference| &reference.path));
    // A program that is no text only gives no names.
    let sources =
        Vec::from_iter(paths.filter_map(|path| crate::text::read(&package.root.join(&**path)).ok()));
    let constants =
        package.constants.keys().chain(package.subtasks.iter().flat_map(|subtask| subtask.constants.keys()));
    let hints = NameHints {
        sources: &sources,
        complaints: learnt.iter().flat_map(|own| &own.complaints).collect(),
        conditions: learnt.iter().flat_map(|own| own.rules.conditions.keys().copied()).collect(),
        taken: constants.map(String::as_str).collect(),
    };
    let (names, task) = (Names::of(questions, &hints), merge::of_task(questions, learnt, samples));
    let rules_of = |scope| learnt.iter().find(|own| own.scope == scope).map_or(&task, |own| &own.rules);
    let subtasks = Vec::from_iter(
        package.scopes().skip(1).map(|scope| merge::further(questions, rules_of(scope), &task)),
    );
    (ProposalWriter { questions, names: &names, taken: &hints.taken }.proposal(&task, &subtasks), names)
}

/// `loose` takes loose whitespace.
fn verify(session: &Session, loose: &Notation, tests: &[TestFile]) -> Result<Verification> {
    let mut strict = loose.clone();
    strict.has_loose_whitespace = false;
    let fits = |notation: &Notation, test: &TestFile| -> Result<bool> {
        Ok(match notation.validate(&mut test.open()?, Scope::Task).on("read", &test.path)? {
            Ok(Validity::Valid(facts)) => {
                test.scopes.iter().all(|&scope| facts.fit(scope) == Some(&Fit::Yes))
            }
            _ => false,
        })
    };
    let results = session.workers.map("validating", tests, |test| {
        Ok(if fits(&strict, test)? { Some(true) } else { fits(loose, test)?.then_some(false) })
    })?;
    let breaking = Vec::from_iter((0..tests.len()).filter(|&index| results[index].is_none()));
    Ok(if breaking.is_empty() {
        Verification::Passed(results.iter().all(|own| *own == Some(true)))
    } else {
        Verification::Failed(breaking)
    })
}

/// Large tests were only measured at first. These are now asked every condition that still holds somewhere.
fn add_evidence(questions: &Questions, evidence: &mut [Evidence], tests: &[&TestFile]) -> Result<()> {
    for test in tests {
        let asked = std::collections::BTreeSet::from_iter(
            test.scopes.iter().flat_map(|scope| evidence[scope.number()].holding.iter().copied()),
        );
        if let Ok(own) = evidence::of_test(questions, test, asked.into_iter().collect())? {
            test.scopes.iter().for_each(|scope| evidence[scope.number()].add(&own));
        }
    }
    Ok(())
}

fn unchecked(questions: &Questions, names: &Names, learnt: &[LearntRules]) -> Vec<UncheckedBound> {
    let mut all = Vec::new();
    for (quantity, side) in
        (0..questions.quantities.len()).flat_map(|quantity| Side::BOTH.map(|side| (quantity, side)))
    {
        let bounds = learnt.iter().filter_map(|own| {
            Some((
                own.scope,
                own.rules.bound(quantity, side).filter(|bound| bound.mark == Certainty::Unchecked)?.value,
            ))
        });
        if let Some((_, value)) = bounds.clone().max_by_key(|(_, value)| side.sign() * value) {
            all.push(UncheckedBound {
                text: names.put_in(&questions.bound_text(quantity, side, value)),
                scopes: bounds.map(|(scope, _)| scope).collect(),
            });
        }
    }
    for variable in 0..questions.format.variables.len() {
        let own = learnt.iter().filter(|own| own.rules.letters[variable].1 == Certainty::Unchecked);
        let letters = own.clone().flat_map(|own| &own.rules.letters[variable].0).copied().collect();
        let scopes = Vec::from_iter(own.map(|own| own.scope));
        all.extend((!scopes.is_empty()).then(|| UncheckedBound {
            text: names.put_in(&questions.letters_text(variable, &letters)),
            scopes,
        }));
    }
    for (index, condition) in questions.conditions.iter().enumerate() {
        let own = learnt.iter().filter(|own| own.rules.conditions.get(&index) == Some(&Certainty::Unchecked));
        let scopes = Vec::from_iter(own.map(|own| own.scope));
        all.extend(
            (!scopes.is_empty()).then(|| UncheckedBound { text: names.put_in(&condition.text), scopes }),
        );
    }
    all
}
