//! How often each verdict-like word, such as `YES`, stands alone on a line of an answer.

use std::cmp::Reverse;
use std::fs::File;
use std::io::{self, BufRead, BufReader};

use serde::{Deserialize, Serialize};

use crate::diagnostic::{IoContext, Result};
use crate::store::{Hash, Store};

/// With more different words, they are results of a computation and no verdicts.
const MOST_WORDS: usize = 4;
const LONGEST_WORD: usize = 20;

/// Each word with its count, the commonest first.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct AnswerMix(Vec<(String, u64)>);

impl AnswerMix {
    pub fn of_stored(store: &Store, answer: Hash) -> Result<AnswerMix> {
        let path = store.path(answer);
        let count =
            || File::open(&path).and_then(|file| AnswerMix::of(BufReader::new(file))).on("read", &path);
        store.steps().get_or_compute(Hash::key("mix of answers", &answer), count)
    }

    fn of(answer: impl BufRead) -> io::Result<AnswerMix> {
        let mut mix = AnswerMix::default();
        for line in answer.split(b'\n') {
            let line = line?;
            let word = line.trim_ascii();
            if word == b"-1"
                || ((1..=LONGEST_WORD).contains(&word.len()) && word.iter().all(u8::is_ascii_alphabetic))
            {
                mix.add(&String::from_utf8_lossy(word), 1);
            }
        }
        Ok(mix)
    }

    /// One word past the most is kept, to remember that there were too many.
    fn add(&mut self, word: &str, count: u64) {
        match self.0.iter().position(|(own, _)| own == word) {
            Some(index) => self.0[index].1 += count,
            None if self.0.len() <= MOST_WORDS => self.0.push((word.to_owned(), count)),
            None => {}
        }
    }

    pub fn sum<'a>(mixes: impl IntoIterator<Item = &'a AnswerMix>) -> AnswerMix {
        let mut sum = AnswerMix::default();
        mixes.into_iter().flat_map(|mix| &mix.0).for_each(|(word, count)| sum.add(word, *count));
        sum
    }

    /// The commonest first. Empty if the words are too many to be verdicts.
    pub fn counts(&self) -> Vec<(String, u64)> {
        let mut counts = if self.0.len() > MOST_WORDS { Vec::new() } else { self.0.clone() };
        counts.sort_by_key(|(_, count)| Reverse(*count));
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_few_lone_words_make_a_mix() {
        let counts = |answer: &str| AnswerMix::of(answer.as_bytes()).unwrap().counts();
        assert_eq!(counts("NO\nYES\n1 2\nYES\na b\n7\n"), [("YES".to_owned(), 2), ("NO".to_owned(), 1)]);
        assert_eq!(counts("a\nb\nc\nd\ne\nf\na\n"), []);
    }
}
