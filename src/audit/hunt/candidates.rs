//! The inputs that a hunt tries, in order.

use std::io::{Cursor, Read, Seek};

use super::{Hunter, Target};
use crate::diagnostic::{Error, IoContext, Result};
use crate::notation::{EditableInput, RandomSettings, SeededRng};
use crate::package::show_command;

/// Cases of tiny inputs before the package's own tests get their turn.
const OPENING: u64 = 150;
/// Each class of size is eight times the one before and a quarter as likely, so none takes all the time.
const SMALLEST_CLASS: u64 = 200;
const CLASSES: usize = 6;
const BYTES_FOR_AN_ELEMENT: u64 = 40;

pub struct Candidate {
    pub input: Vec<u8>,
    pub subtask: usize,
    pub origin: String,
}

impl Hunter<'_> {
    fn read_test(&self, test: usize) -> Result<Vec<u8>> {
        let path = self.builder.store.path(self.built.tests[test].input.unwrap_or_default());
        std::fs::read(&path).on("read", &path)
    }

    fn is_in(&self, test: usize, subtask: usize) -> bool {
        let (package, state) = (self.builder.package, &self.built.tests[test]);
        state
            .facts
            .fits
            .get(subtask + 1)
            .copied()
            .unwrap_or_else(|| package.any_in_subtask(&state.groups, subtask))
    }

    pub(super) fn candidate(&self, target: &Target, case: u64) -> Result<Option<Candidate>> {
        let package = self.builder.package;
        if let Some(&(test, _)) = case
            .checked_sub(OPENING)
            .and_then(|index| self.tests.get(index as usize))
            .filter(|_| target.tries_tests)
        {
            let Some(&subtask) = target.subtasks.iter().rfind(|&&subtask| self.is_in(test, subtask)) else {
                return Ok(None);
            };
            return Ok(Some(Candidate {
                input: self.read_test(test)?,
                subtask,
                origin: format!("the test {}", package.tests[test].name),
            }));
        }
        let mut rng = SeededRng::new(self.seed, case);
        let Some(&subtask) = rng.pick(&target.subtasks) else { return Ok(None) };
        let class = (1..CLASSES).take_while(|_| case >= OPENING && rng.one_in(4)).count() as u32;
        let room = SMALLEST_CLASS * 8u64.pow(class);
        // Where no test is small, the smallest are all there is to start from.
        let own = self.tests.iter().filter(|(test, _)| self.is_in(*test, subtask)).enumerate();
        let small: Vec<usize> = own
            .filter(|(rank, (_, size))| *size <= room || (*rank < 2 && case.is_multiple_of(8)))
            .map(|(_, (test, _))| *test)
            .collect();
        let near_room = &small[if class > 0 { small.len() / 2 } else { 0 }..];
        let made = match (rng.below(3), rng.pick(near_room).copied()) {
            (source, Some(test)) if source == 0 || package.declaration.is_none() => {
                self.reseeded(test, subtask, &mut rng)?
            }
            (1, Some(test)) => {
                Some((self.read_test(test)?, format!("the test {}", package.tests[test].name), true))
            }
            _ => self
                .drawn(subtask, (room / BYTES_FOR_AN_ELEMENT).min(1 + case / 8), &mut rng)
                .map(|input| (input, "`random`".to_owned(), rng.one_in(3))),
        };
        Ok(made.map(|(input, origin, is_varied)| {
            match is_varied.then(|| self.varied(&input, subtask, &mut rng)).flatten() {
                Some(input) => Candidate { input, subtask, origin: format!("a change to {origin}") },
                None => Candidate { input, subtask, origin },
            }
        }))
    }

    pub(super) fn drawn(&self, subtask: usize, length: u64, rng: &mut SeededRng) -> Option<Vec<u8>> {
        let mut output = Cursor::default();
        self.builder
            .package
            .declaration
            .as_ref()?
            .notation
            .sample(subtask + 1, &RandomSettings::small(length, rng), &mut output)
            .ok()?
            .ok()?;
        Some(output.into_inner())
    }

    /// A few changes, each kept only if the input stays valid.
    pub(super) fn varied(&self, input: &[u8], subtask: usize, rng: &mut SeededRng) -> Option<Vec<u8>> {
        let notation = &self.builder.package.declaration.as_ref()?.notation;
        let (mut editable, mut bytes) = (EditableInput::read(notation, input)?, None);
        for _ in 0..=rng.below(4) {
            let mut changed = editable.clone();
            changed.vary(subtask + 1, rng);
            let text = changed.to_bytes();
            if notation.validate(&mut Cursor::new(&text), subtask + 1).is_ok_and(|verdict| verdict.is_ok()) {
                (editable, bytes) = (changed, Some(text));
            }
        }
        bytes
    }

    /// The input, its origin, and whether to change it further.
    fn reseeded(
        &self,
        test: usize,
        subtask: usize,
        rng: &mut SeededRng,
    ) -> Result<Option<(Vec<u8>, String, bool)>> {
        let (builder, declared) = (self.builder, &self.builder.package.tests[test]);
        let Some(words) =
            declared.seeded.as_ref().map(|command| command.with_seed(rng.below(1 << 31) as u32))
        else {
            return Ok(builder
                .package
                .declaration
                .is_some()
                .then(|| self.read_test(test))
                .transpose()?
                .map(|input| (input, format!("the test {}", declared.name), true)));
        };
        let generator = self
            .generators
            .get(words[0].as_str())
            .map(|generator| builder.with_named_files(generator, &words))
            .transpose()?;
        let mut file = builder.store.temporary_file()?;
        let _busy = builder.sandbox.share_machine();
        match builder.generate(declared, generator.as_ref(), &words, subtask + 1, file.as_file_mut()) {
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            // A generator need not work for every seed.
            Err(_) => return Ok(None),
            Ok(()) => {}
        }
        let mut input = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut input)).on("read", file.path())?;
        Ok(Some((input, format!("`{}`", show_command(&words)), rng.one_in(3))))
    }
}
