//! What a step is to make its input from. Planning one is cheap; making it may take long, and any worker does that.

use std::sync::Arc;

use super::answer::AnswerKind;
use super::candidates::{Candidate, Candidates};
use super::corpus::CorpusEntry;
use super::cost;
use super::sources::grown::grow;
use super::sources::packs::CasePacker;
use super::sources::ranges::Reach;
use super::tester::InputTester;
use crate::audit::line_kinds::LineEffects;
use crate::diagnostic::Result;
use crate::ids::{SubtaskId, TestId};
use crate::notation::SeededRng;
use crate::notation::recipes::Recipe;

/// So many cases are judged for one pack.
const CASES_JUDGED: usize = 100;
/// About so many lines are tried for one grown input, each by a run of the validator.
const LINES_VALIDATED: usize = 30;
/// The origin of a changed input starts so.
const CHANGED: &str = "a change to ";

pub enum Draft {
    Ready(Candidate),
    /// The same, if the validators have accepted it.
    Validated(Candidate),
    Test(TestId),
    /// With what the answer was, if this is a kept recipe with one value changed.
    Recipe(Recipe, Option<AnswerKind>),
    /// Values without any shape, in arrays of about this length.
    Uniform(u64),
    Changed(Arc<CorpusEntry>),
    /// Toward one of its comparisons.
    Steered(Arc<CorpusEntry>),
    ChangedTest(TestId),
    /// A kept input over and over, up to so many bytes.
    Repeated(Arc<CorpusEntry>, usize),
    /// A listed command with another seed, if its test has at most so many bytes.
    Regenerated(u64),
    Ranged,
    Pack,
    Grown,
}

impl Draft {
    pub fn recipe(&self) -> Option<&Recipe> {
        if let Draft::Recipe(recipe, _) = self { Some(recipe) } else { None }
    }

    pub fn is_generated(&self) -> bool {
        matches!(self, Draft::Ranged | Draft::Regenerated(_))
    }

    /// Of the programs that making it takes.
    pub fn cost_of_runs(&self, candidates: &Candidates) -> u64 {
        let runs = match self {
            _ if self.is_generated() => return candidates.cost_of_generating,
            Draft::Pack => CASES_JUDGED,
            Draft::Grown => LINES_VALIDATED,
            _ => 0,
        };
        runs as u64 * cost::of_ordinary_run(0, 0)
    }
}

/// What an input has by its source, and no recipe gives.
#[derive(Clone)]
pub struct Merit {
    /// The same for inputs that have the same.
    pub name: String,
    pub why: String,
}

pub struct InputMaker<'a> {
    pub candidates: &'a Candidates<'a>,
    pub tester: &'a InputTester<'a>,
    pub lines: Option<&'a LineEffects<'a>>,
    pub subtask: SubtaskId,
    /// For the generators' arguments.
    pub reach: Reach,
}

/// What an input was first made from.
pub fn first_origin(candidate: &Candidate) -> &str {
    candidate.origin.strip_prefix(CHANGED).unwrap_or(&candidate.origin)
}

impl InputMaker<'_> {
    /// None if the draft gives no input.
    pub fn make(&self, draft: &Draft, rng: &mut SeededRng) -> Result<Option<(Candidate, Option<Merit>)>> {
        let InputMaker { candidates, subtask, reach, .. } = *self;
        let changed =
            |input: Vec<u8>, origin: &str| Candidate::new(input, subtask, format!("{CHANGED}{origin}"));
        let candidate = match draft {
            Draft::Ready(candidate) | Draft::Validated(candidate) => Some(candidate.clone()),
            Draft::Test(test) => Some(candidates.test(*test, subtask)?),
            Draft::Recipe(recipe, _) => self.perhaps_followed(candidates.drawn_by(subtask, recipe), rng)?,
            Draft::Uniform(length) => {
                let drawn = candidates.drawn(subtask, *length, rng);
                self.perhaps_followed(
                    drawn.map(|input| Candidate::new(input, subtask, "`random`".to_owned())),
                    rng,
                )?
            }
            Draft::Changed(kept) => {
                let input = kept.input.as_ref().and_then(|input| candidates.varied(input, subtask, rng));
                input.map(|input| changed(input, &kept.origin))
            }
            Draft::Steered(kept) => {
                let aim = rng.pick(&kept.comparisons).copied().filter(|_| !rng.one_in(6));
                let input =
                    kept.input.as_ref().and_then(|input| candidates.steered(input, aim, subtask, rng));
                input.map(|input| changed(input, &kept.origin))
            }
            Draft::ChangedTest(test) => {
                let test = candidates.test(*test, subtask)?;
                candidates.varied(&test.input, subtask, rng).map(|input| changed(input, &test.origin))
            }
            Draft::Repeated(kept, bytes) => {
                let input =
                    kept.input.as_ref().and_then(|input| candidates.repeated(input, *bytes, subtask, rng));
                input.map(|input| changed(input, &kept.origin))
            }
            Draft::Regenerated(largest) => candidates.regenerated(subtask, *largest, rng)?,
            Draft::Ranged => candidates.ranged(subtask, reach, rng)?,
            Draft::Pack => return self.pack(rng),
            Draft::Grown => return self.grown(rng),
        };
        Ok(candidate.map(|candidate| (candidate, None)))
    }

    /// Now and then, a draw goes through one of the package's `then` commands.
    fn perhaps_followed(&self, drawn: Option<Candidate>, rng: &mut SeededRng) -> Result<Option<Candidate>> {
        match drawn {
            Some(drawn) if self.candidates.is_time_for_then(self.subtask, rng) => {
                self.candidates.followed(drawn, self.reach, rng)
            }
            drawn => Ok(drawn),
        }
    }

    fn pack(&self, rng: &mut SeededRng) -> Result<Option<(Candidate, Option<Merit>)>> {
        let InputMaker { candidates, tester, subtask, .. } = *self;
        Ok(CasePacker { candidates, tester, subtask }.pack(CASES_JUDGED, rng)?.map(|pack| {
            let why = format!("{} cases, each picked for its answer", pack.cases);
            (pack.candidate, Some(Merit { name: "pack".to_owned(), why }))
        }))
    }

    fn grown(&self, rng: &mut SeededRng) -> Result<Option<(Candidate, Option<Merit>)>> {
        let Some(effects) = self.lines else { return Ok(None) };
        Ok(grow(self.candidates, effects, self.subtask, rng)?.map(|grown| {
            let why = format!("its `{}` lines change the answer", grown.kind.opening);
            let candidate =
                Candidate::new(grown.input, self.subtask, "an input built line by line".to_owned());
            (candidate, Some(Merit { name: why.clone(), why }))
        }))
    }
}
