//! Puts the package's tests through their steps, with no barrier between one step and the next.

use std::collections::HashMap;
use std::sync::OnceLock;

use typed_index_collections::TiVec;

use super::answer::{Answer, answer};
use super::every::every_files;
use super::generate::InputGenerator;
use super::publish::{forget_rejected, publish, report_strays, show_input};
use super::select::Selection;
use super::solve::Solver;
use super::state::{Built, ChecksumMode, Goal, TestState};
use super::typed::typed_input;
use super::validate::{InputValidator, TestValidity, in_file};
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::ids::TestId;
use crate::judge::{Judge, Options};
use crate::notation::Validity;
use crate::package::{Content, Inclusion, Origin, Package, Test, Tool};
use crate::program::{Prepared, Session};
use crate::store::Hash;
use crate::work::{StepGraph, StepId, fill};

/// Where the steps of one test leave their results.
#[derive(Default)]
struct Slots {
    input: OnceLock<Hash>,
    placement: OnceLock<TestValidity>,
    answer: OnceLock<Answer>,
}

/// Nothing in `tests-data` changes unless the whole of it succeeds.
pub fn build(session: &Session, goal: Goal, selection: &Selection, checksums: ChecksumMode) -> Result<Built> {
    let Session { package, store, workers, .. } = session;
    let wanted: Vec<TestId> =
        package.tests.keys().filter(|&test| selection.wants_input(package, test)).collect();
    check_needs(package, goal, selection, &wanted)?;
    if goal >= Goal::Validity && !package.validates() {
        let help = "declare them in [input], or add a [validator]";
        workers.report(Diagnostic::warning("nothing checks the inputs").help(help));
    }

    let changes = OnceLock::new();
    let built = store.building(|| {
        let built = collect(session, run_steps(session, goal, selection, &wanted)?)?;
        fill(&changes, publish(session, &built, checksums))?;
        Ok(built)
    })?;
    report_strays(session);
    Ok(Built { changes: changes.into_inner().unwrap_or_default(), ..built })
}

/// Given answers can do without its compiler.
fn compile_solver<'a>(session: &'a Session, wanted: &[TestId]) -> Result<Option<Solver<'a>>> {
    let package = &session.package;
    let Some(reference) = package.reference().filter(|_| package.reference_writes_answers()) else {
        return Ok(None);
    };
    let program = match session.compile_listed(reference)? {
        Prepared::NoCompiler(_) if !package.needs_reference(wanted.iter().copied()) => return Ok(None),
        prepared => session.require(&reference.path, prepared)?,
    };
    Solver::new(session, program).map(Some)
}

fn input(session: &Session, id: TestId, generator: &InputGenerator) -> Result<Hash> {
    let test = &session.package.tests[id];
    match &test.origin {
        Origin::Typed { content, is_verbatim } => typed_input(session, content, *is_verbatim),
        Origin::Run(command) => generator.printed(test, command, session.package.scope_of(id)),
        Origin::Every { file: Some(file), .. } if session.store.has(file.content) => Ok(file.content),
        // Another process has swept the cache since the files were listed.
        Origin::Every { words, file } => {
            let files = every_files(session, test, words)?;
            let same = file.map(|file| file.content).filter(|content| files.contains(content));
            let changed =
                || Diagnostic::error(format!("{} changed during the build", test.name)).help("run it again");
            Ok(same.ok_or_else(changed)?)
        }
        Origin::Written { words, name, .. } => generator.written(test, words, name),
    }
}

fn run_steps(
    session: &Session,
    goal: Goal,
    selection: &Selection,
    wanted: &[TestId],
) -> Result<TiVec<TestId, Slots>> {
    let (package, generator) = (&session.package, &InputGenerator::new(session));
    let (validator, solver, judge) = (&OnceLock::new(), &OnceLock::new(), &OnceLock::new());
    let inclusion = &Inclusion::of(package);
    let all_slots: TiVec<TestId, Slots> = package.tests.iter().map(|_| Slots::default()).collect();

    // The compiles come first, so that they start first.
    let mut graph = StepGraph::default();
    let mut generator_steps: HashMap<&str, StepId> = HashMap::new();
    for name in wanted.iter().flat_map(|&test| package.tests[test].generators()) {
        generator_steps
            .entry(name)
            .or_insert_with(|| graph.add(&[], move || generator.program(name).map(drop)));
    }
    let validator_step =
        (goal >= Goal::Validity).then(|| graph.add(&[], || fill(validator, InputValidator::new(session))));
    // For a pattern, the validator compiles the reference, and once is enough.
    let after_patterns = Vec::from_iter(validator_step.filter(|_| package.has_answer_patterns()));
    let answer_steps = (goal == Goal::Answers).then(|| {
        [
            graph.add(&after_patterns, || fill(solver, compile_solver(session, wanted))),
            graph.add(&[], move || fill(judge, Judge::new(session, Options::USUAL))),
        ]
    });

    for &id in wanted {
        let (test, slots) = (&package.tests[id], &all_slots[id]);
        let after = Vec::from_iter(test.generators().map(|name| generator_steps[name]));
        let generated = graph.add(&after, move || fill(&slots.input, input(session, id, generator)));
        let Some(validator_step) = validator_step else { continue };
        let placed = graph.add(&[generated, validator_step], move || {
            fill(&slots.placement, validator.wait().place_test(id, *slots.input.wait(), inclusion))
        });
        let Some([solver_step, judge_step]) = answer_steps else { continue };
        graph.add(&[placed, solver_step, judge_step], move || match slots.placement.wait() {
            Validity::Valid((_, groups)) if selection.wants(package, groups) => {
                let (solver, input) = (solver.wait().as_ref(), *slots.input.wait());
                fill(&slots.answer, answer(session, judge.wait(), solver, test, input))
            }
            _ => Ok(()),
        });
    }
    graph.run(&session.workers, Some("building"))?;
    Ok(all_slots)
}

/// Refuses before any work, and names every missing file at once.
fn check_needs(package: &Package, goal: Goal, selection: &Selection, wanted: &[TestId]) -> Result<()> {
    let tests = || wanted.iter().map(|&test| &package.tests[test]);
    let generators = tests().flat_map(Test::generators).filter_map(|name| package.generators.get(name));
    let mut paths: Vec<_> = generators
        .flat_map(|generator| generator.tool.files().chain(&generator.header).chain(&generator.footer))
        .chain(tests().filter_map(Test::typed_file))
        .collect();
    if goal >= Goal::Validity {
        paths.extend(package.validators.iter().flat_map(|validator| validator.tool.files()));
    }
    if goal < Goal::Answers {
        return package.require_all(paths);
    }
    paths.extend(tests().filter_map(|test| test.answer.as_ref().and_then(Content::file)));
    paths.extend(package.reference().map(|reference| &reference.path));
    paths.extend(package.judging_tools().flat_map(Tool::files));
    paths.extend(package.graders.values().flat_map(|grader| &grader.files));
    package.require_all(paths)?;
    Inclusion::of(package)
        .check_groups(|subtask| selection.tests.is_empty() && selection.has_subtask(subtask))?;
    if package.reference().is_none() && package.needs_reference(wanted.iter().copied()) {
        let error = Diagnostic::error("the package has no reference to write the answers");
        return Err(error.help("add `reference = true` to one [[solution]]").into());
    }
    Ok(())
}

fn collect(session: &Session, all_slots: TiVec<TestId, Slots>) -> Result<Built> {
    forget_rejected(session);
    let (mut built, mut faults) = (Built::default(), Vec::new());
    for (test, slots) in session.package.tests.iter().zip(all_slots) {
        let mut state = TestState { input: slots.input.into_inner(), ..TestState::default() };
        match slots.placement.into_inner().zip(state.input) {
            Some((Validity::Valid((facts, groups)), _)) => (state.facts, state.groups) = (facts, groups),
            Some((Validity::Invalid(mut fault), input)) => {
                if !test.commands().is_empty() {
                    fault.help += &format!("\nit comes from `{}`", test.describe_origin());
                }
                faults.push(in_file(fault, &show_input(session, test, input)));
            }
            None => state.groups.extend(test.group),
        }
        if let Some(answer) = slots.answer.into_inner() {
            (state.is_solved, state.answer) = (true, answer.hash);
            built.disagreements.extend(answer.disagreement);
        }
        built.tests.push(state);
    }
    if faults.is_empty() { Ok(built) } else { Err(Error::Wrong(faults)) }
}
