//! Decides when the author's validators see an input before any program does.
//!
//! A validator often costs a hundred served runs, and most inputs show nothing new. So an input that the declaration
//! accepts may be served first. The validators then see it only before an ordinary run, which is all that can accuse a
//! program, and before it is kept in the corpus or proposed as a test.

use crate::notation::SeededRng;

/// One input in so many is validated first in any event, so that the share of refusals stays known.
const RARITY_OF_SAMPLES: usize = 64;
/// Above either share, every input is validated first.
const MOST_REFUSED: f64 = 0.3;
const MOST_KEPT: f64 = 0.5;
/// What the latest input weighs in each share.
const WEIGHT_OF_LATEST: f64 = 0.05;

/// Of one subtask's recent inputs of one size.
pub struct Trust {
    /// The share of those that were validated first.
    refused: f64,
    /// Only one input at a time is offered to the corpus, so a validator that runs then holds up the other workers.
    kept: f64,
}

impl Default for Trust {
    fn default() -> Trust {
        Trust { refused: 0.0, kept: 1.0 }
    }
}

fn note(share: &mut f64, is_so: bool) {
    *share += WEIGHT_OF_LATEST * (f64::from(is_so) - *share);
}

impl Trust {
    pub fn validates_first(&self, rng: &mut SeededRng) -> bool {
        self.refuses_many() || self.kept > MOST_KEPT || rng.one_in(RARITY_OF_SAMPLES)
    }

    pub fn refuses_many(&self) -> bool {
        self.refused > MOST_REFUSED
    }

    /// Only of an input that was validated first, since the others are no fair sample.
    pub fn note_validation(&mut self, is_refused: bool) {
        note(&mut self.refused, is_refused);
    }

    pub fn note_offer(&mut self, is_kept: bool) {
        note(&mut self.kept, is_kept);
    }
}
