//! Whether tests put each kind of line of a `one of` to use.

use std::fs;
use std::io::{Cursor, Write};

use serde::{Deserialize, Serialize};

use super::weakness::Weakness;
use crate::build::{InputValidator, Solver, StepError};
use crate::diagnostic::{Error, IoContext, Result, counted};
use crate::ids::{Scope, SubtaskId};
use crate::notation::{EditableInput, LineKind, Notation, RandomSettings, SeededRng};
use crate::program::Session;

/// So many draws of about this length show which kinds a subtask allows, and how many of each.
const DRAWS: u64 = 8;
const DRAWN_LENGTH: u64 = 150;
/// A kind is scarce if the busiest test has this many times more lines than any test has of that kind.
const SCARCE: usize = 50;
/// The lines of a larger input are not taken out.
const LARGEST_TRIED: usize = 8 << 20;

/// What taking out all lines of one kind does to an input's answer.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Effect {
    Changes,
    Nothing,
    /// What is left is invalid, or cannot be made or answered.
    Unknown,
}

pub struct LineEffects<'a> {
    pub session: &'a Session,
    pub notation: &'a Notation,
    pub validator: &'a InputValidator<'a>,
    /// None where the reference writes no answers.
    pub solver: Option<&'a Solver<'a>>,
    pub kinds: Vec<LineKind>,
}

/// None if one of the author's programs broke on an input that we made up, which is no fault of the package's tests.
pub fn unless_broken<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::Broken(_)) => Ok(None),
        other => other.map(Some),
    }
}

impl<'a> LineEffects<'a> {
    /// None if the input has no kinds of line.
    pub fn new(
        session: &'a Session,
        validator: &'a InputValidator<'a>,
        solver: Option<&'a Solver<'a>>,
    ) -> Option<LineEffects<'a>> {
        let notation = &session.package.declaration.as_ref()?.notation;
        let kinds = notation.line_kinds();
        (!kinds.is_empty()).then_some(LineEffects { session, notation, validator, solver, kinds })
    }

    /// How many lines of each kind a valid input has.
    pub fn counts(&self, input: impl std::io::Read) -> Vec<usize> {
        self.notation.count_lines(&self.kinds, input).unwrap_or_default()
    }

    pub fn effect(&self, kind: &LineKind, input: &[u8]) -> Result<Effect> {
        let editable =
            (input.len() <= LARGEST_TRIED).then(|| EditableInput::read(self.notation, input)).flatten();
        let Some(rest) = editable.and_then(|editable| editable.without(kind)) else {
            return Ok(Effect::Unknown);
        };
        if unless_broken(self.validator.accepts(&rest, Scope::Task))? != Some(true) {
            return Ok(Effect::Unknown);
        }
        Ok(match self.answer(input)?.zip(self.answer(&rest)?) {
            Some((with, without)) if with == without => Effect::Nothing,
            Some(_) => Effect::Changes,
            None => Effect::Unknown,
        })
    }

    fn answer(&self, input: &[u8]) -> Result<Option<Vec<u8>>> {
        let Some(solver) = self.solver.filter(|solver| solver.reference.outputs.is_none()) else {
            return Ok(None);
        };
        let (mut file, mut answer) =
            (self.session.store.temporary_file()?, self.session.store.temporary_file()?);
        file.write_all(input).on("write", file.path())?;
        match solver.write_answer("a changed input", file.path(), answer.as_file_mut()) {
            Ok(()) => fs::read(answer.path()).on("read", answer.path()).map(Some),
            Err(StepError::Program(_)) => Ok(None),
            Err(StepError::Fatal(error)) => Err(error),
        }
    }

    /// `tests` has the `counts` of each of the subtask's tests. `effect` gets the index of one of them, and that of a kind.
    pub fn weaknesses(
        &self,
        subtask: SubtaskId,
        tests: &[&[usize]],
        effect: impl Fn(usize, usize) -> Result<Effect>,
    ) -> Result<Vec<Weakness>> {
        let Some(busiest) = tests.iter().map(|counts| counts.iter().sum::<usize>()).max() else {
            return Ok(Vec::new());
        };
        let mut found = Vec::new();
        for (kind, allowed) in
            self.allowed(subtask).into_iter().enumerate().filter(|(_, allowed)| *allowed > 0)
        {
            let mut having: Vec<(usize, usize)> = tests
                .iter()
                .enumerate()
                .filter_map(|(test, counts)| Some((*counts.get(kind).filter(|count| **count > 0)?, test)))
                .collect();
            having.sort_unstable();
            let (most, mut useful) = (having.last().map_or(0, |&(count, _)| count), 0);
            while let Some((count, test)) = having.pop().filter(|_| useful == 0) {
                useful = if effect(test, kind)? == Effect::Nothing { 0 } else { count };
            }
            let opening = &self.kinds[kind].opening;
            let message = match useful {
                0 if most == 0 => format!("no test has a `{opening}` line"),
                0 => format!("no test's answer changes when its `{opening}` lines are taken out"),
                _ if useful * SCARCE < busiest && 2 * useful < allowed => format!(
                    "no test whose answer rests on `{opening}` lines has more than {} of them, though one has {}",
                    useful,
                    counted(busiest, "line")
                ),
                _ => continue,
            };
            found.push(Weakness { message, cure: self.cure().to_owned() });
        }
        Ok(found)
    }

    fn cure(&self) -> &'static str {
        match self.session.package.validators.is_empty() {
            true => {
                "list a test in which they matter; `random` takes a weight for each kind, as in `mix=1:3`"
            }
            false => {
                "declare what such a line needs, with `state` and `[input.steps]`; or list a generator's test in which they matter"
            }
        }
    }

    /// For each kind, the most lines that a few draws have of it. A subtask's constraints may allow few or none.
    fn allowed(&self, subtask: SubtaskId) -> Vec<usize> {
        let mut most = vec![0; self.kinds.len()];
        for seed in 0..DRAWS {
            let settings = RandomSettings::small(DRAWN_LENGTH, &mut SeededRng::new(seed, 0));
            let mut drawn = Cursor::default();
            if self.notation.sample(subtask.into(), &settings, &mut drawn).is_ok() {
                let counts = self.counts(drawn.get_ref().as_slice());
                most.iter_mut().zip(counts).for_each(|(most, count)| *most = count.max(*most));
            }
        }
        most
    }
}
