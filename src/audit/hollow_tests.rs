//! `check`'s warnings of tests that exercise less than they seem to.

use std::fs::{self, File};
use std::io::Cursor;

use super::line_kinds::{LineEffects, unless_broken};
use super::weakness::Weakness;
use crate::build::{InputFile, InputValidator, Solver};
use crate::diagnostic::{Diagnostic, IoContext, Result, Subject};
use crate::ids::{Scope, SubtaskId};
use crate::judge::Suite;
use crate::notation::{RandomSettings, SeededRng};
use crate::package::{Package, RANDOM};
use crate::program::Session;
use crate::store::Hash;

const DRAWS: u64 = 16;
const DRAWN_LENGTH: u64 = 60;

fn warning(package: &Package, subtask: SubtaskId, Weakness { message, cure }: Weakness) -> Diagnostic {
    let message = format!("in {}, {message}", package.describe_subtask(subtask));
    package
        .source
        .warning(&package.subtasks[subtask].span, message, &cure)
        .about(Subject::Subtask, [subtask.number()])
}

pub fn idle_lines(session: &Session, suite: &Suite) -> Result<Vec<Diagnostic>> {
    let Session { package, store, workers, .. } = session;
    let Some(declaration) = package.declaration.as_ref().filter(|own| !own.notation.line_kinds().is_empty())
    else {
        return Ok(Vec::new());
    };
    // Given answers need no reference, and so its compiler may be missing.
    let needs_reference = package.needs_reference(suite.tests.iter().map(|test| test.id));
    let solver = if needs_reference { Solver::of_reference(session)? } else { None };
    let validator = InputValidator::new(session)?;
    let Some(effects) = LineEffects::new(session, &validator, solver.as_ref()) else { return Ok(Vec::new()) };
    let counts = workers.map_quietly(&suite.tests, |test| {
        let path = store.path(test.input);
        let count = || File::open(&path).on("read", &path).map(|file| effects.counts(file));
        store.steps().get_or_compute(Hash::key("kinds of line", &(declaration.key, test.input)), count)
    })?;
    let rules = (declaration.key, validator.key(Scope::Task), solver.as_ref().map(Solver::key));
    let mut warnings = Vec::new();
    for subtask in suite.subtasks(package) {
        let held =
            suite.tests.iter().zip(&counts).filter(|(test, _)| package.any_in_subtask(&test.groups, subtask));
        let (inputs, counts): (Vec<Hash>, Vec<&[usize]>) =
            held.map(|(test, counts)| (test.input, &counts[..])).unzip();
        let effect = |test: usize, kind: usize| {
            let path = store.path(inputs[test]);
            let find = || effects.effect(&effects.kinds[kind], &fs::read(&path).on("read", &path)?);
            store.steps().get_or_compute(Hash::key("effect of lines", &(rules, inputs[test], kind)), find)
        };
        let found = effects.weaknesses(subtask, &counts, effect)?;
        warnings.extend(found.into_iter().map(|weakness| warning(package, subtask, weakness)));
    }
    Ok(warnings)
}

/// Only for a subtask whose own generated tests all come straight from `random`.
pub fn refused_draws(session: &Session, suite: &Suite) -> Result<Vec<Diagnostic>> {
    let Session { package, store, workers, .. } = session;
    let Some(declaration) = package.declaration.as_ref().filter(|_| !package.validators.is_empty()) else {
        return Ok(Vec::new());
    };
    let rests_on_draws = |subtask: &SubtaskId| {
        let own = package.tests.iter_enumerated().filter(|(id, _)| package.subtask_of(*id) == Some(*subtask));
        let generators: Vec<&str> = own.flat_map(|(_, test)| test.generators()).collect();
        !generators.is_empty()
            && generators.iter().all(|&name| name == RANDOM && !package.generators.contains_key(name))
    };
    let subtasks: Vec<SubtaskId> = suite.subtasks(package).into_iter().filter(rests_on_draws).collect();
    let validator = InputValidator::new(session)?;
    let found = workers.map_quietly(&subtasks, |&subtask| {
        let count = || -> Result<(u64, u64)> {
            let (mut refused, mut draws) = (0, 0);
            for seed in 0..DRAWS {
                let settings = RandomSettings::small(DRAWN_LENGTH, &mut SeededRng::new(seed, 0));
                let (mut drawn, file) = (Cursor::default(), store.temporary_file()?);
                if declaration.notation.sample(subtask.into(), &settings, &mut drawn).is_ok() {
                    fs::write(file.path(), drawn.get_ref()).on("write", file.path())?;
                    let input = InputFile { name: "a draw", path: file.path(), hash: None, answer: None };
                    let validity = unless_broken(validator.validate_input(input, subtask.into()))?;
                    refused += u64::from(!validity.is_some_and(|validity| validity.is_valid()));
                    draws += 1;
                }
            }
            Ok((refused, draws))
        };
        let key = Hash::key("refused draws", &(declaration.key, subtask, validator.key(subtask.into())));
        let (refused, draws) = store.steps().get_or_compute(key, count)?;
        Ok(Weakness::of_refusals(refused, draws).map(|weakness| warning(package, subtask, weakness)))
    })?;
    Ok(found.into_iter().flatten().collect())
}
