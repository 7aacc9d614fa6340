//! What kind of answer an input has. One that gives a stock answer, such as `NO` or 0, shows little of a program.

use foldhash::HashMap;

/// Past so many, words are taken for the results of a computation.
const MOST_STOCK_WORDS: usize = 6;
const LONGEST_STOCK_WORD: usize = 20;
const STOCK_NUMBERS: [&str; 3] = ["0", "-1", "1"];
/// Of a long answer, so many words are looked at.
const MOST_WORDS: usize = 20_000;

#[derive(Clone, Default)]
pub struct AnswerSummary {
    /// The word or the special number that nearly all of it is.
    pub stock: Option<String>,
    /// All of it is.
    pub is_all_stock: bool,
    /// Its least and its greatest number.
    pub numbers: Option<[f64; 2]>,
    pub length: u64,
}

impl AnswerSummary {
    pub fn of(text: &[u8]) -> AnswerSummary {
        let words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).take(MOST_WORDS);
        let (mut counts, mut numbers, mut total) = (HashMap::<&str, usize>::default(), None::<[f64; 2]>, 0);
        for word in words.map(|word| str::from_utf8(word).unwrap_or("")) {
            let number = word.parse::<f64>().ok().filter(|number| number.is_finite());
            if let Some(number) = number {
                numbers =
                    Some(numbers.map_or([number; 2], |[least, most]| [least.min(number), most.max(number)]));
            }
            if STOCK_NUMBERS.contains(&word) || (number.is_none() && word.len() <= LONGEST_STOCK_WORD) {
                *counts.entry(word).or_default() += 1;
            }
            total += 1;
        }
        let is_all_stock = counts.values().any(|&count| count == total);
        let stock =
            counts.into_iter().find(|&(_, count)| 10 * count > 9 * total).map(|(word, _)| word.to_owned());
        AnswerSummary { stock, is_all_stock, numbers, length: text.len() as u64 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum AnswerKind {
    /// A word such as `NO`, by its place among the subtask's stock answers.
    Stock(usize),
    Computed,
}

/// How often each kind of answer has come up in a subtask.
#[derive(Default)]
pub struct AnswerCounts {
    stock: Vec<(String, usize)>,
    others: usize,
}

impl AnswerCounts {
    pub fn note(&mut self, answer: &AnswerSummary) {
        let room = MOST_STOCK_WORDS + STOCK_NUMBERS.len();
        match (self.stock_index(answer), &answer.stock) {
            (Some(kind), _) => self.stock[kind].1 += 1,
            (None, Some(word)) if self.stock.len() < room => self.stock.push((word.clone(), 1)),
            (None, _) => self.others += 1,
        }
    }

    pub fn kind(&self, answer: &AnswerSummary) -> AnswerKind {
        self.stock_index(answer).map_or(AnswerKind::Computed, AnswerKind::Stock)
    }

    fn stock_index(&self, answer: &AnswerSummary) -> Option<usize> {
        self.stock.iter().position(|(word, _)| Some(word) == answer.stock.as_ref())
    }

    /// Whether it has come up often enough to be a kind of its own.
    pub fn recurs(&self, answer: &AnswerSummary) -> bool {
        self.stock_index(answer)
            .is_none_or(|kind| self.stock[kind].1 > 2 || self.stock.len() <= MOST_STOCK_WORDS)
    }

    /// Whether it is no stock answer or, where all are, not the commonest.
    pub fn is_informative(&self, answer: &AnswerSummary) -> bool {
        let Some(kind) = self.stock_index(answer) else { return true };
        let counts = || self.stock.iter().map(|(_, count)| *count);
        20 * self.others < counts().sum() && Some(self.stock[kind].1) < counts().max()
    }

    pub fn has_stock_answers(&self) -> bool {
        10 * self.stock.iter().map(|(_, count)| count).sum::<usize>() > self.others
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rare_answer_is_the_informative_one() {
        let mut answers = AnswerCounts::default();
        let [no, yes, sum] = ["NO\n", "YES\n", "12 -40\n"].map(|text| AnswerSummary::of(text.as_bytes()));
        [&no, &no, &no, &yes].into_iter().for_each(|answer| answers.note(answer));
        assert_eq!([&no, &yes].map(|answer| answers.is_informative(answer)), [false, true]);
        answers.note(&sum);
        assert_eq!([&no, &yes, &sum].map(|answer| answers.is_informative(answer)), [false, false, true]);
        assert_eq!(sum.numbers, Some([-40.0, 12.0]));
    }
}
