//! Asks outright for an input at each bound that the search has not met.

use super::explore::Explorer;
use super::pool::Pool;
use crate::audit::save::{TestSpec, as_written};
use crate::audit::search::{Budget, PerStage};
use crate::diagnostic::Result;
use crate::notation::recipes::{Scale, Tally};
use crate::notation::{Constants, SeededRng};

const TRIES: u64 = 8;

/// `text` with each constant's name put through `write`.
fn with_constants(text: &str, constants: &Constants, write: impl Fn(&str) -> String) -> String {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let part = |part: &str| {
        let name = part.trim_end_matches(|letter| !is_letter(letter));
        if constants.contains_key(name) { write(name) + &part[name.len()..] } else { part.to_owned() }
    };
    text.split_inclusive(|letter| !is_letter(letter)).map(part).collect()
}

impl Explorer<'_> {
    pub fn reach_bounds(&mut self) -> Result<()> {
        let Pool { oracle, catalogue, subtask, top, .. } = self.builder.pool;
        let (candidates, constants) =
            (&oracle.searcher.candidates, &oracle.package().subtasks[subtask].constants);
        let touches: Vec<String> =
            self.builder.pool.unreached(|_| true).into_iter().map(|bound| bound.touch).collect();
        let drawn = oracle.searcher.session.workers.map_quietly(&touches, |touch| {
            let filled = with_constants(touch, constants, |name| format!("({})", constants[name]));
            let braced = with_constants(touch, constants, |name| format!("({{{name}}})"));
            let written = shell_words::quote(&braced);
            for number in 0..TRIES {
                let rng = &mut SeededRng::new(candidates.seed, number);
                let scale = if number < 4 { top } else { Scale::Small(3) };
                // Sizes that are set may leave the bound out of reach, so every other try sets none.
                let mut words = match number % 2 {
                    0 => [vec!["random".to_owned()], catalogue.last_words(number)].concat(),
                    _ => catalogue.words(&catalogue.random(scale, &Tally::default(), rng)),
                };
                let rest = as_written(&words[1..]);
                words.insert(1, filled.clone());
                if let Some(candidate) = candidates.commanded(subtask, words) {
                    return Ok(Some((candidate, TestSpec::Command(format!("random {written} {rest}")))));
                }
            }
            Ok(None)
        })?;
        self.gather(drawn.into_iter().flatten().collect(), PerStage::default(), Budget::ENDLESS).map(drop)
    }
}
