//! Every tiny case: chooses the words of `every` that give the most cases for a few files.

use std::time::Instant;

use indexmap::IndexSet;

use crate::build::{EveryPacker, InputValidator, StepError};
use crate::diagnostic::Result;
use crate::ids::Scope;
use crate::notation::{Enumeration, Notation, PackedFile, TinyLimits};
use crate::program::Session;

/// How far above their least the sizes may be, at each step.
const GROWTHS: [i128; 17] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 15, 20, 30, 50];
/// How many different values the cases may have at some growth. Few values allow long cases, and many allow every order.
const VALUES: [fn(i128) -> i128; 3] = [|_| 2, |_| 3, |growth| (growth + 1).max(2)];
/// Two ways of limiting values are the same if their words are at this growth.
const TELLING_GROWTH: i128 = 8;
const TRIES_FOR_A_CASE: usize = 10;
const MOST_OF_A_SIZE: usize = 1200;

pub struct TinyCases<'a> {
    pub session: &'a Session,
    pub validator: &'a InputValidator<'a>,
    pub scope: Scope,
    /// For all the entries together.
    pub most_files: usize,
    pub most_cases: usize,
    /// After it, only the first entry is made.
    pub deadline: Option<Instant>,
}

/// One entry of `tests`, with what it makes.
pub struct EveryTest {
    limits: TinyLimits,
    pub words: Vec<String>,
    pub files: Vec<PackedFile>,
}

impl EveryTest {
    fn covers(&self, limits: TinyLimits) -> bool {
        self.limits.growth >= limits.growth && self.limits.values >= limits.values
    }
}

impl TinyCases<'_> {
    /// None unless a file holds many cases.
    pub fn tests(&self) -> Result<Vec<EveryTest>> {
        let declared = self.session.package.declaration.as_ref().map(|declaration| &declaration.notation);
        let Some(notation) = declared.filter(|notation| notation.case_layout(self.scope).is_some()) else {
            return Ok(Vec::new());
        };
        let mut ways = VALUES.to_vec();
        ways.dedup_by_key(|values| {
            notation
                .tiny_words(self.scope, TinyLimits { growth: TELLING_GROWTH, values: values(TELLING_GROWTH) })
        });
        let mut tests: Vec<EveryTest> = Vec::new();
        for (index, &values) in ways.iter().enumerate().take_while(|(index, _)| {
            *index == 0 || self.deadline.is_none_or(|deadline| Instant::now() < deadline)
        }) {
            let used: usize = tests.iter().map(|test| test.files.len()).sum();
            let most_files = (self.most_files - used) / (ways.len() - index);
            let steps = GROWTHS.map(|growth| TinyLimits { growth, values: values(growth) });
            let new_steps =
                steps.into_iter().filter(|&limits| tests.iter().all(|known| !known.covers(limits)));
            if let Some(test) =
                self.largest(notation, new_steps.collect(), most_files, self.most_cases / ways.len())?
            {
                tests.retain(|known| !test.covers(known.limits));
                tests.push(test);
            }
        }
        Ok(tests)
    }

    fn largest(
        &self,
        notation: &Notation,
        steps: Vec<TinyLimits>,
        most_files: usize,
        most_cases: usize,
    ) -> Result<Option<EveryTest>> {
        let listed = |words: &[String]| {
            let enumeration = Enumeration::new(notation, self.scope, words).ok()?;
            enumeration.up_to(most_cases, most_cases * TRIES_FOR_A_CASE).map(|inputs| (enumeration, inputs))
        };
        let worded =
            steps.into_iter().filter_map(|limits| Some((limits, notation.tiny_words(self.scope, limits)?)));
        let mut steps: Vec<(TinyLimits, Vec<String>)> = worded.collect();
        steps.dedup_by(|later, earlier| later.1 == earlier.1);
        let fitting = steps.iter().take_while(|(_, words)| most_files > 0 && listed(words).is_some()).count();
        let packer =
            EveryPacker { session: self.session, validator: self.validator, scope: self.scope, most_files };
        // Cases may be costly to judge, so each further try has clearly fewer.
        let mut ceiling = most_cases;
        for (limits, words) in steps[..fitting].iter().rev() {
            self.session.workers.cancel.check()?;
            let Some((enumeration, inputs)) = listed(words).filter(|(_, inputs)| inputs.len() <= ceiling)
            else {
                continue;
            };
            ceiling = inputs.len() * 2 / 3;
            match packer.files(&enumeration, inputs) {
                Ok(files) => return Ok(Some(EveryTest { limits: *limits, words: words.clone(), files })),
                Err(StepError::Program(_)) => {}
                Err(StepError::Fatal(error)) => return Err(error),
            }
        }
        Ok(None)
    }
}

/// The tiniest inputs, in the order of their sizes, as far as there are few enough of a size to try them all.
pub struct TinyInputs<'a> {
    notation: &'a Notation,
    scope: Scope,
    growths: std::array::IntoIter<i128, { GROWTHS.len() }>,
    /// Those that have not yet given too many.
    ways: Vec<fn(i128) -> i128>,
    listed: IndexSet<Vec<u8>>,
    taken: usize,
}

impl<'a> TinyInputs<'a> {
    pub fn new(notation: &'a Notation, scope: Scope) -> TinyInputs<'a> {
        TinyInputs {
            notation,
            scope,
            growths: GROWTHS.into_iter(),
            ways: VALUES.to_vec(),
            listed: IndexSet::new(),
            taken: 0,
        }
    }
}

impl Iterator for TinyInputs<'_> {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        let TinyInputs { notation, scope, growths, ways, listed, taken } = self;
        while *taken == listed.len() {
            let growth = growths.next()?;
            ways.retain(|values| {
                let words = notation.tiny_words(*scope, TinyLimits { growth, values: values(growth) });
                let enumeration = words.and_then(|words| Enumeration::new(notation, *scope, &words).ok());
                let all =
                    enumeration.and_then(|own| own.up_to(MOST_OF_A_SIZE, MOST_OF_A_SIZE * TRIES_FOR_A_CASE));
                all.map(|all| listed.extend(all.into_iter().map(|(input, _)| input))).is_some()
            });
        }
        *taken += 1;
        listed.get_index(*taken - 1).cloned()
    }
}
