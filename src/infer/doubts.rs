//! Where the validators have a rule that the declaration lacks, that rule may be what refused a probe.

use super::learner::Learner;
use super::oracle::Answer;
use super::rules::{Certainty, draw};
use crate::diagnostic::Result;
use crate::notation::RandomSettings;

const DRAWS: u64 = 12;
const LEAST_REFUSED: usize = 3;
const LARGEST_DRAW: u64 = 20_000;

/// As authors choose bounds: with two digits at most before the zeros, or next to such a number or to a power of two.
fn is_round(value: i128) -> bool {
    let is_plain = |size: u128| size.is_power_of_two() || size.to_string().trim_end_matches('0').len() <= 2;
    let size = value.unsigned_abs();
    is_plain(size) || (size > 1000 && [size - 1, size + 1].into_iter().any(is_plain)) || size == 999
}

/// If the validators refuse many draws, only round bounds and usual conditions stay confirmed.
pub fn lower_marks(learner: &mut Learner) -> Result<()> {
    let Some(notation) = learner.rules.notation(learner.questions, None).filter(|_| learner.oracle.exists())
    else {
        return Ok(());
    };
    let mut doubtful = 0;
    for length in 0..DRAWS {
        if let Some(input) =
            draw(&notation, &RandomSettings::small(2 + length, &mut learner.rng), LARGEST_DRAW)
        {
            doubtful += usize::from(learner.oracle.ask(&input)? != Answer::Takes);
        }
    }
    if doubtful < LEAST_REFUSED {
        return Ok(());
    }
    for bound in learner.rules.bounds.iter_mut().flatten().flatten() {
        if bound.mark == Certainty::Confirmed && !is_round(bound.value) {
            bound.mark = Certainty::Seen;
        }
    }
    for (&condition, mark) in &mut learner.rules.conditions {
        if *mark == Certainty::Confirmed && learner.questions.conditions[condition].needs_proof {
            *mark = Certainty::Seen;
        }
    }
    Ok(())
}
