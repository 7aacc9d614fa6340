//! Asks outright for an input at each bound that the search has not met.

use std::time::Instant;

use super::explore::{Explorer, SearchInput};
use crate::audit::save::{TestSpec, as_written};
use crate::diagnostic::Result;
use crate::notation::recipes::{Scale, Tally};
use crate::notation::{Constants, SeededRng};
use crate::work::Workers;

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
    pub fn reach_bounds(&self, workers: &Workers) -> Result<()> {
        let constants = &self.oracle.package().subtasks[self.subtask].constants;
        let touches: Vec<String> =
            self.corpus(|corpus| corpus.unreached(|_| true).into_iter().map(|bound| bound.touch).collect());
        workers.map_quietly(&touches, |touch| {
            let filled = with_constants(touch, constants, |name| format!("({})", constants[name]));
            let braced = with_constants(touch, constants, |name| format!("({{{name}}})"));
            let written = shell_words::quote(&braced);
            for number in 0..TRIES {
                let rng = &mut SeededRng::new(self.oracle.hunter.candidates.seed, number);
                let scale = if number < 4 { self.corpus(|corpus| corpus.top) } else { Scale::Small(3) };
                // Sizes that are set may leave the bound out of reach, so every other try sets none.
                let mut words = match number % 2 {
                    0 => [vec!["random".to_owned()], self.catalogue.last_words(number)].concat(),
                    _ => self.catalogue.words(&self.catalogue.random(scale, &Tally::default(), rng)),
                };
                let rest = as_written(&words[1..]);
                words.insert(1, filled.clone());
                if let Some(candidate) = self.oracle.hunter.candidates.commanded(self.subtask, words) {
                    let spec = TestSpec::Command(format!("random {written} {rest}"));
                    let input = SearchInput { spec, ..SearchInput::new(candidate) };
                    return self.follow(input, Instant::now(), rng);
                }
            }
            Ok(())
        })?;
        Ok(())
    }
}
