//! Decides when the author's validators see an input that the declaration accepts.
//!
//! A validator often costs a hundred served runs, and most inputs show nothing new. So programs may run first. The
//! validators still see every input on which one fails, and every input that is kept or proposed as a test.

use crate::notation::SeededRng;

/// One input in so many is validated first in any event, so that refusals are noticed: of cheap ones, and of others.
const RARITY_OF_SAMPLES: [usize; 2] = [64, 16];
/// So are the first few, which are the plainest and the extremes.
const FIRST_SAMPLES: u64 = 3;
/// Above either share, every cheap input is validated first.
const MOST_REFUSED: f64 = 0.3;
const MOST_KEPT: f64 = 0.5;
/// What the latest input weighs in each share.
const WEIGHT_OF_LATEST: f64 = 0.05;

/// When the validators see an input, unless it is kept.
#[derive(Clone, Copy, PartialEq)]
pub enum ValidationTiming {
    /// They have accepted it already.
    Never,
    First,
    /// An ordinary run on an invalid input may take long to fail.
    BeforeOrdinaryRun,
    AfterFailure,
}

/// Of one subtask's recent inputs of one size.
pub struct ValidationPolicy {
    planned: u64,
    has_refused: bool,
    /// The share of the draws that were validated first.
    refused: f64,
    /// Only one input at a time is offered to the corpus, so a validator that runs then holds up the other workers.
    kept: f64,
}

impl Default for ValidationPolicy {
    fn default() -> ValidationPolicy {
        ValidationPolicy { planned: 0, has_refused: false, refused: 0.0, kept: 1.0 }
    }
}

fn note(share: &mut f64, is_so: bool) {
    *share += WEIGHT_OF_LATEST * (f64::from(is_so) - *share);
}

impl ValidationPolicy {
    /// For the next input.
    pub fn plan(&mut self, is_large: bool, rng: &mut SeededRng) -> ValidationTiming {
        self.planned += 1;
        let is_sample = self.planned <= FIRST_SAMPLES || rng.one_in(RARITY_OF_SAMPLES[usize::from(is_large)]);
        let is_needed =
            if is_large { self.has_refused } else { self.refuses_many() || self.kept > MOST_KEPT };
        match (is_sample || is_needed, self.has_refused) {
            (true, _) => ValidationTiming::First,
            (false, true) => ValidationTiming::BeforeOrdinaryRun,
            (false, false) => ValidationTiming::AfterFailure,
        }
    }

    pub fn has_refused(&self) -> bool {
        self.has_refused
    }

    pub fn refuses_many(&self) -> bool {
        self.refused > MOST_REFUSED
    }

    pub fn note_refusal(&mut self) {
        self.has_refused = true;
    }

    /// Only of a draw that was validated first, since the others are no fair sample.
    pub fn note_draw(&mut self, is_refused: bool) {
        note(&mut self.refused, is_refused);
    }

    pub fn note_offer(&mut self, is_kept: bool) {
        note(&mut self.kept, is_kept);
    }
}
