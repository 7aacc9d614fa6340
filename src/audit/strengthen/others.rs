//! When the exploration takes an input from another source than the recipes.

use std::time::Instant;

use super::corpus::Merit;
use super::explore::{Explorer, LEAST_STEPS, SearchInput};
use crate::audit::hunt::Candidate;
use crate::audit::sources::grown::grow;
use crate::audit::sources::packs::CasePacker;
use crate::audit::sources::ranges::Reach;
use crate::diagnostic::Result;
use crate::notation::SeededRng;

/// One pack may judge so many cases, in one of so many parts of the time that is left.
const CASES_JUDGED: usize = 200;
const PARTS_OF_TIME: u32 = 6;
const NEAR: [u64; 6] = [2, 4, 6, 8, 12, 50];

#[derive(Clone, Copy)]
pub enum OtherSource {
    Ranges,
    Packs,
    Lines,
}

pub const OTHER_SOURCES: [OtherSource; 3] = [OtherSource::Ranges, OtherSource::Packs, OtherSource::Lines];

fn reach(is_large: bool, rng: &mut SeededRng) -> Reach {
    if is_large { Reach::Far } else { Reach::Near(NEAR[rng.below(NEAR.len())]) }
}

impl Explorer<'_> {
    /// One step in so many goes to this source. None if it has nothing to give.
    fn rarity(&self, source: OtherSource, is_large: bool) -> Option<usize> {
        let (package, hunter) = (self.oracle.package(), self.oracle.hunter);
        let has_cases =
            || package.declaration.iter().any(|own| own.notation.case_layout(self.subtask.into()).is_some());
        match source {
            OtherSource::Ranges => hunter.candidates.has_ranges().then_some(4),
            // A pack takes the time of many steps.
            OtherSource::Packs if hunter.tester.solver.is_none() || !has_cases() => None,
            OtherSource::Packs if hunter.tester.validator.has_answer_pattern(self.subtask.into()) => Some(25),
            OtherSource::Packs => self.corpus(|corpus| corpus.answers.has_stock_answers()).then_some(80),
            OtherSource::Lines => {
                (self.oracle.lines.is_some() && !package.validators.is_empty() && !is_large).then_some(8)
            }
        }
    }

    /// The source of a step, if that is not the recipes. Each has one of the steps that are taken whatever the clock says.
    pub fn other_source(&self, number: u64, is_large: bool, rng: &mut SeededRng) -> Option<OtherSource> {
        let turn = number.checked_sub(LEAST_STEPS)?;
        let is_due =
            |&source: &OtherSource| self.rarity(source, is_large).is_some_and(|rarity| rng.one_in(rarity));
        OTHER_SOURCES.get(turn as usize).copied().or_else(|| OTHER_SOURCES.into_iter().find(is_due))
    }

    pub fn other_input(
        &self,
        source: OtherSource,
        is_large: bool,
        deadline: Instant,
        rng: &mut SeededRng,
    ) -> Result<Option<SearchInput>> {
        let (candidates, subtask) = (&self.oracle.hunter.candidates, self.subtask);
        let with_merit = |candidate, merit| SearchInput { merit: Some(merit), ..SearchInput::new(candidate) };
        Ok(match (source, &self.oracle.lines) {
            _ if self.rarity(source, is_large).is_none() => None,
            (OtherSource::Ranges, _) => {
                candidates.ranged(subtask, reach(is_large, rng), rng)?.map(SearchInput::new)
            }
            (OtherSource::Packs, _) => {
                let packer = CasePacker { candidates, tester: &self.oracle.hunter.tester, subtask };
                let time = deadline.saturating_duration_since(Instant::now()) / PARTS_OF_TIME;
                packer.pack(CASES_JUDGED, Some(Instant::now() + time), rng)?.map(|pack| {
                    with_merit(
                        pack.candidate,
                        Merit::new("pack", format!("{} cases, each picked for its answer", pack.cases)),
                    )
                })
            }
            (OtherSource::Lines, Some(effects)) => grow(candidates, effects, subtask, rng)?.map(|grown| {
                let why = format!("its `{}` lines change the answer", grown.kind.opening);
                let candidate =
                    Candidate::new(grown.input, subtask, "an input built line by line".to_owned());
                with_merit(candidate, Merit::new(&why, why.clone()))
            }),
            (OtherSource::Lines, None) => None,
        })
    }

    /// A recipe's draw, now and then after one of the package's `then` commands.
    pub fn perhaps_followed(
        &self,
        input: SearchInput,
        is_large: bool,
        rng: &mut SeededRng,
    ) -> Result<Option<SearchInput>> {
        let candidates = &self.oracle.hunter.candidates;
        if input.recipe.is_none() || !candidates.is_time_for_then(self.subtask, rng) {
            return Ok(Some(input));
        }
        let followed = candidates.followed(input.candidate, reach(is_large, rng), rng)?;
        Ok(followed.map(|candidate| SearchInput { recipe: input.recipe, ..SearchInput::new(candidate) }))
    }
}
